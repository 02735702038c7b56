// SPDX-License-Identifier: GPL-2.0-only
/*
 * The state in which the chip shows the picture that firmware left, until the
 * first drawing. The RAM has the only copy of it. So there is no refresh and no
 * reset, the supplies stay on, and only brightness, on and off are sent.
 */

#include "state.h"

int ssd131x_logo_update(struct ssd131x_core *core, bool lit)
{
	struct ssd131x_ctrl *ctrl = &core->ctrl;
	struct ssd131x_held *held = &core->held;
	int ret;

	if (!lit) {
		held->dark = true;
		ssd131x_ctrl_darken(ctrl);
		return ssd131x_link_finish(&ctrl->link);
	}

	if (core->fault.attempts)
		ssd131x_ctrl_resync(ctrl);

	if (core->wanted.light_stated) {
		ssd131x_ctrl_drive(ctrl, core->wanted.effects.set[SSD131X_SET_DIM]);
		ssd131x_ctrl_contrast(ctrl, core->wanted.contrast);
	}
	if (held->dark)
		ssd131x_ctrl_light(ctrl);

	ret = ssd131x_link_finish(&ctrl->link);
	if (!ret)
		held->dark = false;

	return ret;
}

/* Returns whether there was a logo. Nothing of the chip is known afterwards. */
bool ssd131x_logo_end(struct ssd131x_core *core)
{
	if (!core->logo)
		return false;

	/* A converter runs after reset, and firmware may not have known to stop it. */
	core->held.pump_in_doubt = !core->panel.pump_on;
	core->logo = false;
	return true;
}
