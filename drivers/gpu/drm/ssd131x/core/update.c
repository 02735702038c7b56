// SPDX-License-Identifier: GPL-2.0-only
/* Sending a powered chip the difference between what it holds and what is wanted. */

#include <linux/moduleparam.h>
#include <linux/string.h>

#include "state.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* Beyond this the old edge column would be plain to see. */
#define SSD131X_LONGEST_SHIFT_US	50000

static const char * const addressing_names[] = {
	[SSD131X_ADDRESSING_AUTO] = "auto",
	[SSD131X_ADDRESSING_PAGE] = "page",
	[SSD131X_ADDRESSING_HORIZONTAL] = "horizontal",
};

static enum ssd131x_addressing addressing = SSD131X_ADDRESSING_AUTO;

static int ssd131x_addressing_set(const char *text, const struct kernel_param *kp)
{
	int index = sysfs_match_string(addressing_names, text);

	if (index < 0) {
		pr_err("ssd131x: addressing must be auto, page or horizontal\n");
		return index;
	}

	WRITE_ONCE(addressing, index);
	return 0;
}

static int ssd131x_addressing_get(char *buffer, const struct kernel_param *kp)
{
	return scnprintf(buffer, PAGE_SIZE, "%s\n", addressing_names[addressing]);
}

static const struct kernel_param_ops ssd131x_addressing_ops = {
	.set = ssd131x_addressing_set,
	.get = ssd131x_addressing_get,
};

module_param_cb(addressing, &ssd131x_addressing_ops, NULL, 0644);
MODULE_PARM_DESC(addressing, "Addressing mode: auto (default), page or horizontal");

static bool start_line_scroll = true;
module_param(start_line_scroll, bool, 0644);
MODULE_PARM_DESC(start_line_scroll,
		 "Use the start line for vertical motion and for flips (default: on)");

static bool column_shift;
module_param(column_shift, bool, 0644);
MODULE_PARM_DESC(column_shift, "Follow horizontal motion with content scroll (default: off)");

/*
 * Pictures that come faster than the wait would queue up behind it. Counting
 * from the end of the last one catches a client that only the last wait slowed.
 */
static bool ssd131x_may_shift(struct ssd131x_core *core, ktime_t now)
{
	unsigned int us = core->panel.settle_us;

	if (!READ_ONCE(column_shift) || us > SSD131X_LONGEST_SHIFT_US)
		return false;

	return ktime_us_delta(now, core->held.written_at) > us;
}

/* The chip would also light the scanned rows outside the picture, until they are rewritten. */
static bool ssd131x_chip_inverts(const struct ssd131x_core *core)
{
	return core->wanted.effects.set[SSD131X_SET_INVERT] &&
	       core->panel.rows == core->panel.layout.height;
}

/* What the chip and the bus can do, less what the parameters and the effects forbid. */
static void ssd131x_update_rules(struct ssd131x_core *core, struct ssd131x_plan_rules *rules,
				 ktime_t now)
{
	ssd131x_ctrl_rules(&core->ctrl, rules);
	if (rules->addressing == SSD131X_ADDRESSING_AUTO)
		rules->addressing = READ_ONCE(addressing);

	/* On a bridge the bytes that page mode saves are nothing beside its further messages. */
	if (rules->addressing == SSD131X_ADDRESSING_AUTO && rules->costs.mixes &&
	    ssd131x_dear(&rules->costs))
		rules->addressing = SSD131X_ADDRESSING_HORIZONTAL;

	if (!READ_ONCE(start_line_scroll) || core->wanted.effects.set[SSD131X_SET_SCROLL])
		rules->move_start_line = false;
	if (!ssd131x_may_shift(core, now))
		rules->shift_bytes = 0;

	rules->settling = ktime_before(now, core->held.settled_at);
	rules->inverted = ssd131x_chip_inverts(core);
}

/* Whether the chip has been through a reset of ours since it was last updated. */
static bool ssd131x_was_reset(const struct ssd131x_core *core)
{
	if (core->held.dark && core->power.vdd.regulator)
		return true;

	return core->power.reset && (core->held.dark || core->fault.attempts);
}

static void ssd131x_update_registers(struct ssd131x_core *core, ktime_t now)
{
	struct ssd131x_ram *ram = &core->held.ram;
	struct ssd131x_plan_rules rules;

	ssd131x_update_rules(core, &rules, now);

	/* The plan keeps the chip's start line and the hidden rows, so nothing flickers. */
	if (ssd131x_was_reset(core))
		ram->start_line = 0;
	ram->valid = false;
	ram->page_mode = rules.addressing == SSD131X_ADDRESSING_PAGE;
	ssd131x_ctrl_configure(&core->ctrl, ram->page_mode);
}

static void ssd131x_update_scan(struct ssd131x_core *core)
{
	bool invert = core->wanted.effects.set[SSD131X_SET_INVERT];
	struct ssd131x_vector offset = core->held.offset;
	unsigned int page, col;

	/* What surrounds the picture must be dark after the inversion. */
	ssd131x_compose(&core->scan, &core->wanted.picture, &core->panel.layout,
			offset.dx, offset.dy, invert);

	if (invert && !ssd131x_chip_inverts(core))
		for (page = 0; page < SSD131X_MAX_PAGES; page++)
			for (col = 0; col < SSD131X_MAX_COLS; col++)
				core->scan.bytes[page][col] ^= 0xff;
}

/* Returns whether the picture is whole. */
static bool ssd131x_update_ram(struct ssd131x_core *core, ktime_t now)
{
	struct ssd131x_ram *ram = &core->held.ram;
	unsigned int start_line = ram->start_line;
	struct ssd131x_plan *plan = &core->plan;
	struct ssd131x_plan_rules rules;
	bool whole;

	ssd131x_update_rules(core, &rules, now);
	ssd131x_update_scan(core);
	whole = ssd131x_plan(plan, ram, &core->scan, &rules);
	ssd131x_ctrl_run(&core->ctrl, plan, ram);

	if (plan->set_start_line) {
		/* A chip that never heard of the new line recovers under the old one. */
		if (ssd131x_link_flush(&core->ctrl.link) && !plan->start_line_first)
			ram->start_line = start_line;
		core->held.settled_at = ktime_add_us(ktime_get(), core->panel.settle_us);
	}
	if (plan->cost)
		core->held.written_at = ktime_get();

	return whole;
}

static bool ssd131x_differs(const struct ssd131x_core *core, enum ssd131x_setting setting)
{
	return !core->held.known ||
	       core->wanted.effects.set[setting] != core->held.effects.set[setting];
}

/*
 * The RAM may not be touched while the chip scrolls, and is lost when it stops. Returns
 * false if the rest has to wait until the start line has settled.
 */
static bool ssd131x_update_picture(struct ssd131x_core *core, ktime_t now)
{
	struct ssd131x_vector offset = ssd131x_orbit_offset(&core->wanted.effects, now);
	enum ssd131x_scroll scroll = core->wanted.effects.set[SSD131X_SET_SCROLL];

	if (!core->wanted.changed && !ssd131x_differs(core, SSD131X_SET_INVERT) &&
	    offset.dx == core->held.offset.dx && offset.dy == core->held.offset.dy &&
	    !ssd131x_differs(core, SSD131X_SET_SCROLL) &&
	    !(scroll && ssd131x_differs(core, SSD131X_SET_SCROLL_FRAMES)))
		return true;

	if (core->held.known && core->held.effects.set[SSD131X_SET_SCROLL]) {
		ssd131x_ctrl_scroll_stop(&core->ctrl);
		core->held.ram.valid = false;
	}

	core->held.offset = offset;
	if (!ssd131x_update_ram(core, now))
		return false;

	if (scroll)
		ssd131x_ctrl_scroll_start(&core->ctrl, scroll,
					  core->wanted.effects.set[SSD131X_SET_SCROLL_FRAMES]);
	return true;
}

static void ssd131x_update_contrast(struct ssd131x_core *core)
{
	if (!core->held.known || core->wanted.contrast != core->held.contrast)
		ssd131x_ctrl_contrast(&core->ctrl, core->wanted.contrast);

	core->held.contrast = core->wanted.contrast;
}

static void ssd131x_update_look(struct ssd131x_core *core)
{
	const unsigned int *set = core->wanted.effects.set;

	if (ssd131x_differs(core, SSD131X_SET_DIM))
		ssd131x_ctrl_drive(&core->ctrl, set[SSD131X_SET_DIM]);

	ssd131x_update_contrast(core);

	if (ssd131x_differs(core, SSD131X_SET_INVERT))
		ssd131x_ctrl_invert(&core->ctrl, ssd131x_chip_inverts(core));

	if (core->panel.chip->has_fade &&
	    (ssd131x_differs(core, SSD131X_SET_FADE) ||
	     (set[SSD131X_SET_FADE] && ssd131x_differs(core, SSD131X_SET_FADE_FRAMES))))
		ssd131x_ctrl_fade(&core->ctrl, set[SSD131X_SET_FADE], set[SSD131X_SET_FADE_FRAMES]);
}

static int ssd131x_update_light(struct ssd131x_core *core)
{
	int ret = ssd131x_power_drive(&core->power);

	if (ret)
		return ret;

	if (core->held.dark)
		ssd131x_watch_dark(core);

	core->held.dark = false;
	ssd131x_ctrl_light(&core->ctrl);
	ret = ssd131x_link_finish(&core->ctrl.link);
	if (!ret)
		ssd131x_watch_lit(core);

	return ret;
}

static void ssd131x_update_stats(struct ssd131x_core *core, unsigned int bytes)
{
	const struct ssd131x_layout *layout = &core->panel.layout;
	unsigned int whole = layout->width * DIV_ROUND_UP(layout->height, SSD131X_PAGE_ROWS);

	core->stats.updates++;
	if (bytes < whole)
		core->stats.bytes_saved += whole - bytes;

	trace_ssd131x_update(core->card, bytes, core->held.ram.start_line);
}

/* Leave the rest of an update for later. Only the brightness need not wait with it. */
static int ssd131x_update_pause(struct ssd131x_core *core)
{
	int ret;

	ssd131x_update_contrast(core);
	ret = ssd131x_link_finish(&core->ctrl.link);

	core->wanted.changed = true;
	core->held.known = !ret;
	core->waiting = !ret;
	return ret;
}

/*
 * Make a powered chip show what is wanted. If what it holds is not known, as after an
 * error, all of it is written, and the display goes on last so that the RAM's noise
 * never shows.
 */
int ssd131x_update(struct ssd131x_core *core, ktime_t now)
{
	const struct ssd131x_family *family = core->panel.chip->family;
	struct ssd131x_wanted *wanted = &core->wanted;
	struct ssd131x_link *link = &core->ctrl.link;
	struct ssd131x_held *held = &core->held;
	u64 bytes = link->bytes;
	int ret;

	if (!held->known)
		ssd131x_update_registers(core, now);

	if (!ssd131x_update_picture(core, now)) {
		core->update_bytes += link->bytes - bytes;
		return ssd131x_update_pause(core);
	}

	ssd131x_update_look(core);

	/* This may flicker, so it comes late, and a mere refresh leaves it out. */
	if ((core->fault.attempts || held->pump_in_doubt) && family->recover_pump)
		family->recover_pump(&core->ctrl);
	ret = ssd131x_link_finish(link);

	if (!ret && !held->known) {
		held->known_since = now;
		ret = ssd131x_update_light(core);
	}

	held->known = !ret;
	if (ret)
		return ret;

	if (wanted->drawn)
		ssd131x_update_stats(core, core->update_bytes + link->bytes - bytes);

	core->update_bytes = 0;
	held->pump_in_doubt = false;
	held->effects = wanted->effects;
	wanted->drawn = false;
	wanted->changed = false;
	return 0;
}
