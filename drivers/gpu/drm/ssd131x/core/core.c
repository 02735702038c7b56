// SPDX-License-Identifier: GPL-2.0-only
/* The front ends' wishes, each recorded under the lock and then acted on. */

#include <linux/device.h>

#include <drm/drm_device.h>
#include <drm/drm_file.h>
#include <drm/drm_managed.h>

#include "state.h"

static int ssd131x_core_check_spi(const struct ssd131x_bus *bus, const struct ssd131x_chip *chip)
{
	if (bus->spi_lacks_dc && chip->spi_needs_dc)
		return dev_err_probe(bus->dev, -EINVAL,
				     "dc-gpios is missing: the %s has no 3-wire SPI\n", chip->name);

	return 0;
}

static void ssd131x_core_info(const struct ssd131x_panel *panel, struct ssd131x_info *info)
{
	bool turned = panel->layout.rotation % 180;

	*info = (struct ssd131x_info) {
		.width = turned ? panel->layout.height : panel->layout.width,
		.height = turned ? panel->layout.width : panel->layout.height,
		.width_mm = turned ? panel->height_mm : panel->width_mm,
		.height_mm = turned ? panel->width_mm : panel->height_mm,
		.frame_us = panel->frame_us,
		.brightness = panel->brightness,
		.boot_on = panel->boot_on,
		.pump_on = panel->pump_on,
		.pump_kept_off = panel->pump_kept_off,
		.described = panel->described,
	};
}

/*
 * Read a panel's description, and see that its chip answers. The core lasts as long as
 * @drm, and @bus must last until ssd131x_core_stop(). An error has been logged.
 */
struct ssd131x_core *ssd131x_core_create(struct drm_device *drm, struct ssd131x_bus *bus,
					 const struct ssd131x_chip *chip,
					 struct ssd131x_info *info)
{
	struct ssd131x_core *core = drmm_kzalloc(drm, sizeof(*core), GFP_KERNEL);
	int ret;

	if (!core)
		return ERR_PTR(-ENOMEM);

	core->dev = bus->dev;
	core->card = drm->primary->index;
	core->ctrl.link.bus = bus;
	core->ctrl.panel = &core->panel;

	ret = ssd131x_panel_read(&core->panel, bus->dev, chip) ?:
	      ssd131x_core_check_spi(bus, core->panel.chip) ?:
	      ssd131x_power_init(&core->power, bus->dev, &core->panel) ?:
	      ssd131x_state_init(core);
	if (ret)
		return ERR_PTR(ret);

	if (bus->spi_hz > core->panel.chip->spi_max_hz)
		dev_notice(bus->dev, "spi-max-frequency is %u Hz, above the datasheet's %u\n",
			   bus->spi_hz, core->panel.chip->spi_max_hz);

	ssd131x_core_info(&core->panel, info);
	return core;
}

/* The idle clock does not run while the panel is switched off. */
void ssd131x_core_note_wish(struct ssd131x_core *core)
{
	struct ssd131x_wanted *wanted = &core->wanted;
	bool active = core->logo ? wanted->logo_active : wanted->active;

	if (!wanted->on)
		wanted->idle_since = ktime_get();

	wanted->on = active && (wanted->backlight_on || wanted->override.wake) && !wanted->stopped;
	wanted->effects = wanted->settings;
	ssd131x_effects_override(&wanted->effects, &core->panel, &wanted->override);
}

/* This does not wait for the panel. */
void ssd131x_core_restart(struct ssd131x_core *core)
{
	mutex_lock(&core->lock);
	core->wanted.stopped = false;
	ssd131x_core_note_wish(core);
	mod_delayed_work(system_long_wq, &core->timer, 0);
	mutex_unlock(&core->lock);
}

/* Take new pixels for the next ssd131x_core_show(). @source is not read after this call. */
void ssd131x_core_draw(struct ssd131x_core *core, const struct ssd131x_source *source,
		       const struct drm_rect *damage)
{
	struct ssd131x_wanted *wanted = &core->wanted;
	bool changed;

	mutex_lock(&core->lock);
	changed = ssd131x_convert(&wanted->picture, &core->panel.layout, source, damage,
				  wanted->effects.set[SSD131X_SET_DITHER]);
	if (ssd131x_logo_end(core)) {
		wanted->active = wanted->logo_active;
		changed = true;
	}
	core->stats.drawings++;
	wanted->drawn = true;
	wanted->changed |= changed;
	if (changed)
		wanted->idle_since = ktime_get();
	mutex_unlock(&core->lock);
}

/* Unless the bus fails, this returns after the last byte. */
void ssd131x_core_show(struct ssd131x_core *core, bool active)
{
	mutex_lock(&core->lock);
	core->wanted.active = active;
	ssd131x_core_note_wish(core);
	ssd131x_sync(core);
	ssd131x_await(core);
	mutex_unlock(&core->lock);
}

/* Do the same with the firmware's picture, if that is still there. */
void ssd131x_core_show_logo(struct ssd131x_core *core, bool active)
{
	mutex_lock(&core->lock);
	core->wanted.logo_active = active;
	ssd131x_core_note_wish(core);
	ssd131x_sync(core);
	mutex_unlock(&core->lock);
}

void ssd131x_core_set_light(struct ssd131x_core *core, bool on, u8 brightness)
{
	mutex_lock(&core->lock);
	core->wanted.backlight_on = on;
	core->wanted.contrast = brightness;
	core->wanted.light_stated = true;
	ssd131x_core_note_wish(core);
	ssd131x_sync(core);
	mutex_unlock(&core->lock);
}

/* This replaces the last override. One that is all zeros ends it. */
void ssd131x_core_override(struct ssd131x_core *core, const struct ssd131x_override *override)
{
	mutex_lock(&core->lock);
	if (core->wanted.override.wake)
		core->wanted.idle_since = ktime_get();
	core->wanted.override = *override;
	ssd131x_core_note_wish(core);
	ssd131x_sync(core);
	mutex_unlock(&core->lock);
}

unsigned int ssd131x_core_get(struct ssd131x_core *core, enum ssd131x_setting setting)
{
	return READ_ONCE(core->wanted.settings.set[setting]);
}

struct ssd131x_stats ssd131x_core_stats(struct ssd131x_core *core)
{
	struct ssd131x_stats stats;

	mutex_lock(&core->lock);
	stats = core->stats;
	stats.bytes = core->ctrl.link.bytes;
	mutex_unlock(&core->lock);

	return stats;
}
