// SPDX-License-Identifier: GPL-2.0-only
/* The wishes and questions that only sysfs has, and that a build without it leaves out. */

#include "state.h"

bool ssd131x_core_has(const struct ssd131x_core *core, enum ssd131x_setting setting)
{
	return ssd131x_effects_has(&core->panel, setting);
}

/* A new dither applies to what is drawn afterwards. Returns -EINVAL if the panel cannot do that. */
int ssd131x_core_set(struct ssd131x_core *core, enum ssd131x_setting setting, unsigned int value)
{
	int ret;

	mutex_lock(&core->lock);
	ret = ssd131x_effects_set(&core->wanted.settings, &core->panel, setting, value);
	if (!ret) {
		core->wanted.light_stated |= setting == SSD131X_SET_DIM;
		if (setting == SSD131X_SET_IDLE_SECS)
			core->wanted.idle_since = ktime_get();
		ssd131x_core_note_wish(core);
		ssd131x_sync(core);
	}
	mutex_unlock(&core->lock);

	return ret;
}

/* Send everything again now, since the chip may have been reset behind our back. */
void ssd131x_core_refresh(struct ssd131x_core *core)
{
	mutex_lock(&core->lock);
	if (core->power.on && !core->wanted.stopped)
		ssd131x_power_set_reset(&core->power, false);
	core->held.known = false;
	ssd131x_sync(core);
	mutex_unlock(&core->lock);
}

/* Write what was last drawn into the page at @pbm, and return its length. */
size_t ssd131x_core_picture(struct ssd131x_core *core, char *pbm)
{
	size_t length;

	mutex_lock(&core->lock);
	length = ssd131x_to_pbm(pbm, &core->wanted.picture, &core->panel.layout);
	mutex_unlock(&core->lock);

	return length;
}

/* This does not take the lock, which a transfer that is timing out would hold. */
unsigned long ssd131x_core_bus_errors(const struct ssd131x_core *core)
{
	return READ_ONCE(core->ctrl.link.failures);
}
