// SPDX-License-Identifier: GPL-2.0-only
/* The commands that the families of chips share. */

#include <linux/delay.h>
#include <linux/minmax.h>

#include "opcodes.h"

/* Sends what is queued, which may end in a shift, and gives the chip time for it. */
static void ssd131x_ctrl_await_shift(struct ssd131x_ctrl *ctrl)
{
	unsigned int us = ctrl->panel->settle_us;

	/* A sleep counted in jiffies ends early if they are catching up after a stall. */
	ctrl->shift_cut = ssd131x_link_flush(&ctrl->link);
	if (!ctrl->shift_cut)
		usleep_range(us, us + 100);
}

/*
 * A message that was cut short, in this boot or the last, leaves the chip waiting for
 * arguments. It takes these as their values, all of which are written again before
 * they matter, and otherwise ignores them.
 */
void ssd131x_ctrl_resync(struct ssd131x_ctrl *ctrl)
{
	unsigned int i;

	for (i = 0; i < SSD131X_MIN_PAYLOAD - 1; i++)
		ssd131x_command(ctrl, SSD131X_NOP);

	if (ctrl->shift_cut)
		ssd131x_ctrl_await_shift(ctrl);

	if (ctrl->panel->chip->has_lock)
		ssd131x_command(ctrl, SSD131X_LOCK, SSD131X_LOCK_OPEN);
}

void ssd131x_ctrl_start_line(struct ssd131x_ctrl *ctrl, unsigned int line)
{
	if (ctrl->panel->chip->long_start_line)
		ssd131x_command(ctrl, SSD131X_LONG_START_LINE, line);
	else
		ssd131x_command(ctrl, SSD131X_START_LINE | line);
}

void ssd131x_ctrl_addressing(struct ssd131x_ctrl *ctrl, bool page_mode)
{
	ssd131x_command(ctrl, SSD131X_ADDRESSING,
			page_mode ? SSD131X_PAGE_MODE : SSD131X_HORIZONTAL_MODE);
}

void ssd131x_ctrl_pins(struct ssd131x_ctrl *ctrl)
{
	ssd131x_command(ctrl, SSD131X_PINS, SSD131X_PINS_FIXED |
			FIELD_PREP(SSD131X_PINS_ALTERNATING, !ctrl->panel->sequential_pins) |
			FIELD_PREP(SSD131X_PINS_SWAPPED, ctrl->panel->swapped_pins));
}

/* Switch the display and the pump off, from any state. */
void ssd131x_ctrl_darken(struct ssd131x_ctrl *ctrl)
{
	ssd131x_ctrl_resync(ctrl);
	ssd131x_command(ctrl, SSD131X_DISPLAY_OFF);
	ctrl->panel->chip->family->set_pump(ctrl, false);
}

void ssd131x_ctrl_light(struct ssd131x_ctrl *ctrl)
{
	ctrl->panel->chip->family->set_pump(ctrl, true);
	ssd131x_command(ctrl, SSD131X_DISPLAY_ON);
}

/*
 * Write the registers that no setting changes, from any state. Those of features that
 * the driver does not use are written too, since a board with no reset line keeps them
 * across a reboot. Nothing flickers on a chip that holds these values already.
 */
void ssd131x_ctrl_configure(struct ssd131x_ctrl *ctrl, bool page_mode)
{
	const struct ssd131x_panel *panel = ctrl->panel;

	ssd131x_ctrl_resync(ctrl);
	panel->chip->family->configure(ctrl, page_mode);

	ssd131x_command(ctrl, SSD131X_MULTIPLEX, panel->multiplex - 1);
	ssd131x_command(ctrl, SSD131X_DISPLAY_OFFSET, panel->com_offset);
	ssd131x_command(ctrl, panel->seg_remap ? SSD131X_SEG_REMAP : SSD131X_SEG_NORMAL);
	ssd131x_command(ctrl, panel->com_reverse ? SSD131X_COM_REVERSE : SSD131X_COM_NORMAL);
	ssd131x_command(ctrl, SSD131X_CLOCK,
			FIELD_PREP(SSD131X_CLOCK_OSCILLATOR, panel->oscillator) |
			FIELD_PREP(SSD131X_CLOCK_DIVIDER, panel->divider->code));
	ssd131x_command(ctrl, SSD131X_SHOW_RAM);
}

void ssd131x_ctrl_contrast(struct ssd131x_ctrl *ctrl, u8 contrast)
{
	contrast = max(contrast, ctrl->panel->chip->min_contrast);
	ssd131x_command(ctrl, SSD131X_CONTRAST, contrast);
}

/* With @dim, the precharge period and the VCOMH level are the least that is legal. */
void ssd131x_ctrl_drive(struct ssd131x_ctrl *ctrl, bool dim)
{
	const struct ssd131x_panel *panel = ctrl->panel;

	ssd131x_command(ctrl, SSD131X_PRECHARGE,
			FIELD_PREP(SSD131X_PRECHARGE_PHASE2, dim ? 1 : panel->phase2) |
			FIELD_PREP(SSD131X_PRECHARGE_PHASE1, dim ? 1 : panel->phase1));
	if (panel->vcomh >= 0)
		ssd131x_command(ctrl, SSD131X_VCOMH, dim ? 0 : panel->vcomh);
}

void ssd131x_ctrl_invert(struct ssd131x_ctrl *ctrl, bool invert)
{
	ssd131x_command(ctrl, invert ? SSD131X_INVERSE : SSD131X_NORMAL);
}

/* Tell the planner all that the chip and the bus can do. The caller may forbid some of it. */
void ssd131x_ctrl_rules(const struct ssd131x_ctrl *ctrl, struct ssd131x_plan_rules *rules)
{
	const struct ssd131x_costs *costs = &ctrl->link.bus->costs;
	const struct ssd131x_chip *chip = ctrl->panel->chip;

	*rules = (struct ssd131x_plan_rules) {
		.costs = *costs,
		.cols = ctrl->panel->cols,
		.pages = chip->rows / SSD131X_PAGE_ROWS,
		.rows = ctrl->panel->rows,
		.mode_bytes = 2,
		.page_bytes = 1,
		.column_bytes = 2,
		.range_bytes = 3,
		.frame_ns = (u64)ctrl->panel->frame_us * NSEC_PER_USEC,
	};

	if (!chip->scans_columns) {
		rules->start_line_bytes = chip->long_start_line ? 2 : 1;
		rules->move_start_line = true;
	}

	if (chip->page_mode_only || costs->repeats)
		rules->addressing = SSD131X_ADDRESSING_PAGE;

	/* Of all that a plan can hold, only a shift does harm if it is done twice. */
	if (ctrl->panel->can_shift && !costs->repeats)
		rules->shift_bytes = chip->scroll_form == SSD131X_FORM_SPACED ? 8 : 7;
}

/*
 * The page pointer is still right after a write to the same pages: page mode never
 * moves it, and the last byte of a window brings it back to the window's first page.
 */
static void ssd131x_ctrl_address(struct ssd131x_ctrl *ctrl, const struct ssd131x_write *write)
{
	const struct ssd131x_window *window = &write->window;

	if (write->set_mode)
		ssd131x_ctrl_addressing(ctrl, write->page_mode);

	if (write->page_mode) {
		if (write->set_pages)
			ssd131x_command(ctrl, SSD131X_PAGE | window->page0);
		ssd131x_command(ctrl, SSD131X_COLUMN_LOW | (window->col0 & 0x0f));
		ssd131x_command(ctrl, SSD131X_COLUMN_HIGH | window->col0 >> 4);
	} else {
		ssd131x_command(ctrl, SSD131X_COLUMN_RANGE, window->col0, window->col1);
		if (write->set_pages)
			ssd131x_command(ctrl, SSD131X_PAGE_RANGE, window->page0, window->page1);
	}
}

static void ssd131x_ctrl_write(struct ssd131x_ctrl *ctrl, struct ssd131x_write write,
			       const struct ssd131x_image *image)
{
	struct ssd131x_link *link = &ctrl->link;

	if (!link->bus->costs.repeats) {
		ssd131x_ctrl_address(ctrl, &write);
		ssd131x_link_data(link, image, &write.window);
		return;
	}

	write.set_pages = true;
	while (write.window.col0 <= write.window.col1 && !ssd131x_link_flush(link)) {
		ssd131x_ctrl_address(ctrl, &write);
		write.window.col0 += ssd131x_link_addressed(link, image, &write.window);
	}
}

/* Carry out @plan, after which the chip holds @ram. */
void ssd131x_ctrl_run(struct ssd131x_ctrl *ctrl, const struct ssd131x_plan *plan,
		      const struct ssd131x_ram *ram)
{
	unsigned int i;

	if (plan->shift) {
		ctrl->panel->chip->family->shift(ctrl, plan->shift, &plan->shifted);
		ssd131x_ctrl_await_shift(ctrl);
	}

	if (plan->set_start_line && plan->start_line_first)
		ssd131x_ctrl_start_line(ctrl, ram->start_line);

	for (i = 0; i < plan->count; i++)
		ssd131x_ctrl_write(ctrl, plan->writes[i], &ram->image);

	if (plan->set_start_line && !plan->start_line_first)
		ssd131x_ctrl_start_line(ctrl, ram->start_line);
}
