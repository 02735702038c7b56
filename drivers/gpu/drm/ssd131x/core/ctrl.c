// SPDX-License-Identifier: GPL-2.0-only
/* The controllers' command set. */

#include <linux/bitfield.h>
#include <linux/bits.h>
#include <linux/delay.h>
#include <linux/minmax.h>

#include "ctrl.h"

#define SSD131X_COLUMN_LOW		0x00
#define SSD131X_COLUMN_HIGH		0x10
#define SSD131X_ADDRESSING		0x20
#define   SSD131X_HORIZONTAL_MODE	0x00
#define   SSD131X_PAGE_MODE		0x02
#define SSD131X_COLUMN_RANGE		0x21
#define SSD131X_PAGE_RANGE		0x22
#define SSD131X_FADE			0x23
#define   SSD131X_FADE_MODE		GENMASK(5, 4)
#define   SSD131X_FADE_INTERVAL		GENMASK(3, 0)
#define SSD131X_HORIZONTAL_RIGHT	0x26
#define SSD131X_HORIZONTAL_LEFT		0x27
#define SSD131X_DIAGONAL_RIGHT		0x29
#define SSD131X_DIAGONAL_LEFT		0x2a
#define SSD131X_SHIFT_RIGHT		0x2c
#define SSD131X_SHIFT_LEFT		0x2d
#define   SSD131X_SHIFT_INTERVAL	0x01
#define SSD131X_SCROLL_STOP		0x2e
#define SSD131X_SCROLL_START		0x2f
#define SSD131X_START_LINE		0x40
#define SSD131X_CONTRAST		0x81
#define SSD131X_CHARGE_PUMP		0x8d
#define   SSD131X_CHARGE_PUMP_OFF	0x10
#define SSD131X_PULSES			0x91
#define SSD131X_SEG_NORMAL		0xa0
#define SSD131X_SEG_REMAP		0xa1
#define SSD131X_LONG_START_LINE		0xa2
#define SSD131X_SCROLL_AREA		0xa3
#define SSD131X_SHOW_RAM		0xa4
#define SSD131X_NORMAL			0xa6
#define SSD131X_INVERSE			0xa7
#define SSD131X_MULTIPLEX		0xa8
#define SSD131X_IREF			0xad
#define SSD131X_CONVERTER		0xad
#define   SSD131X_CONVERTER_ON		BIT(0)
#define   SSD131X_CONVERTER_NONE	0x8e
#define SSD131X_DISPLAY_OFF		0xae
#define SSD131X_DISPLAY_ON		0xaf
#define SSD131X_PAGE			0xb0
#define SSD131X_COM_NORMAL		0xc0
#define SSD131X_COM_REVERSE		0xc8
#define SSD131X_DISPLAY_OFFSET		0xd3
#define SSD131X_CLOCK			0xd5
#define   SSD131X_CLOCK_OSCILLATOR	GENMASK(7, 4)
#define   SSD131X_CLOCK_DIVIDER		GENMASK(3, 0)
#define SSD131X_ZOOM			0xd6
#define   SSD131X_ZOOM_OFF		0x00
#define SSD131X_COLOR			0xd8
#define   SSD131X_COLOR_AREAS		0x30
#define   SSD131X_COLOR_LOW_POWER	0x05
#define SSD131X_PRECHARGE		0xd9
#define   SSD131X_PRECHARGE_PHASE2	GENMASK(7, 4)
#define   SSD131X_PRECHARGE_PHASE1	GENMASK(3, 0)
#define SSD131X_PINS			0xda
#define   SSD131X_PINS_SWAPPED		BIT(5)
#define   SSD131X_PINS_ALTERNATING	BIT(4)
#define   SSD131X_PINS_FIXED		0x02
#define SSD131X_VCOMH			0xdb
#define SSD131X_START_COLUMN		0xdc
#define SSD131X_GPIO			0xdc
#define   SSD131X_GPIO_LOW		0x02
#define SSD131X_LOCK			0xfd
#define   SSD131X_LOCK_OPEN		0x12

#define ssd131x_command(ctrl, ...) ({						\
	const u8 command[] = { __VA_ARGS__ };					\
										\
	ssd131x_link_command(&(ctrl)->link, command, sizeof(command));		\
})

/* Sends what is queued, which may end in a shift, and gives the chip time for it. */
static void ssd131x_ctrl_await_shift(struct ssd131x_ctrl *ctrl)
{
	unsigned int us = ssd131x_ctrl_shift_us(ctrl);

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

static void ssd131x_ctrl_start_line(struct ssd131x_ctrl *ctrl, unsigned int line)
{
	if (ctrl->panel->chip->turned)
		ssd131x_command(ctrl, SSD131X_START_COLUMN, line);
	else if (ctrl->panel->chip->long_start_line)
		ssd131x_command(ctrl, SSD131X_LONG_START_LINE, line);
	else
		ssd131x_command(ctrl, SSD131X_START_LINE | line);
}

static void ssd131x_ctrl_addressing(struct ssd131x_ctrl *ctrl, bool page_mode)
{
	/* On a turned chip the bare opcode chooses page mode, over its vertical one. */
	if (ctrl->panel->chip->turned)
		ssd131x_command(ctrl, SSD131X_ADDRESSING);
	else if (!ctrl->panel->chip->page_mode_only)
		ssd131x_command(ctrl, SSD131X_ADDRESSING,
				page_mode ? SSD131X_PAGE_MODE : SSD131X_HORIZONTAL_MODE);
}

/* Switch the display and the pump off, from any state. */
void ssd131x_ctrl_darken(struct ssd131x_ctrl *ctrl)
{
	const struct ssd131x_panel *panel = ctrl->panel;

	ssd131x_ctrl_resync(ctrl);
	ssd131x_command(ctrl, SSD131X_DISPLAY_OFF);
	if (panel->chip->converter_off)
		ssd131x_command(ctrl, SSD131X_CONVERTER, panel->chip->converter_off |
				FIELD_PREP(SSD131X_CONVERTER_ON, panel->pump_on));
	else if (panel->pump)
		ssd131x_command(ctrl, SSD131X_CHARGE_PUMP, SSD131X_CHARGE_PUMP_OFF);
}

/*
 * Write the registers that no setting changes, from any state. Those of features that
 * the driver does not use are written too, since a board with no reset line keeps them
 * across a reboot. Nothing flickers on a chip that holds these values already.
 */
void ssd131x_ctrl_configure(struct ssd131x_ctrl *ctrl, const struct ssd131x_ram *ram)
{
	const struct ssd131x_panel *panel = ctrl->panel;
	const struct ssd131x_chip *chip = panel->chip;

	ssd131x_ctrl_resync(ctrl);
	ssd131x_ctrl_scroll_stop(ctrl, ram->start_line);
	if (chip->has_zoom)
		ssd131x_command(ctrl, SSD131X_ZOOM, SSD131X_ZOOM_OFF);
	if (chip->has_gpio)
		ssd131x_command(ctrl, SSD131X_GPIO, SSD131X_GPIO_LOW);

	ssd131x_command(ctrl, SSD131X_MULTIPLEX, panel->multiplex - 1);
	ssd131x_command(ctrl, SSD131X_DISPLAY_OFFSET, panel->com_offset);
	ssd131x_command(ctrl, panel->seg_remap ? SSD131X_SEG_REMAP : SSD131X_SEG_NORMAL);
	ssd131x_command(ctrl, panel->com_reverse ? SSD131X_COM_REVERSE : SSD131X_COM_NORMAL);
	if (!chip->turned)
		ssd131x_command(ctrl, SSD131X_PINS, SSD131X_PINS_FIXED |
				FIELD_PREP(SSD131X_PINS_ALTERNATING, !panel->sequential_pins) |
				FIELD_PREP(SSD131X_PINS_SWAPPED, panel->swapped_pins));

	ssd131x_command(ctrl, SSD131X_CLOCK,
			FIELD_PREP(SSD131X_CLOCK_OSCILLATOR, panel->oscillator) |
			FIELD_PREP(SSD131X_CLOCK_DIVIDER, panel->divider->code));
	if (panel->iref || chip->iref_code || (chip->iref_currents.count && !chip->iref_optional))
		ssd131x_command(ctrl, SSD131X_IREF, panel->iref);

	/* A converter's voltage is an opcode of its own. */
	if (chip->converter_off && panel->pump->code)
		ssd131x_command(ctrl, panel->pump->code);

	if (chip->has_color) {
		ssd131x_command(ctrl, SSD131X_CONVERTER, SSD131X_CONVERTER_NONE);
		ssd131x_command(ctrl, SSD131X_COLOR, (panel->area_color ? SSD131X_COLOR_AREAS : 0) |
				(panel->low_power ? SSD131X_COLOR_LOW_POWER : 0));
		ssd131x_command(ctrl, SSD131X_PULSES, panel->pulses[0], panel->pulses[1],
				panel->pulses[2], panel->pulses[3]);
	}

	ssd131x_command(ctrl, SSD131X_SHOW_RAM);
	ssd131x_ctrl_addressing(ctrl, ram->page_mode);
}

void ssd131x_ctrl_light(struct ssd131x_ctrl *ctrl)
{
	if (ctrl->panel->pump && !ctrl->panel->chip->converter_off)
		ssd131x_command(ctrl, SSD131X_CHARGE_PUMP, ctrl->panel->pump->code);
	ssd131x_command(ctrl, SSD131X_DISPLAY_ON);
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

void ssd131x_ctrl_fade(struct ssd131x_ctrl *ctrl, enum ssd131x_fade fade, unsigned int units)
{
	static const u8 modes[] = { [SSD131X_FADE_OUT] = 2, [SSD131X_FADE_BLINK] = 3 };
	u8 code = 0;

	if (!ctrl->panel->chip->has_fade)
		return;

	if (fade != SSD131X_FADE_OFF)
		code = FIELD_PREP(SSD131X_FADE_MODE, modes[fade]) |
		       FIELD_PREP(SSD131X_FADE_INTERVAL, units - 1);

	ssd131x_command(ctrl, SSD131X_FADE, code);
}

/*
 * Right is taken to mean higher column addresses, whichever way they are mapped
 * to the pins: the datasheets' example shifts left and then writes the highest
 * one, with no word of the mapping.
 */
static void ssd131x_ctrl_move(struct ssd131x_ctrl *ctrl, u8 opcode, u8 interval,
			      const struct ssd131x_window *window)
{
	switch (ctrl->panel->chip->scroll_form) {
	case SSD131X_FORM_SHORT:
		ssd131x_command(ctrl, opcode, 1, window->page0, interval, window->page1);
		break;
	case SSD131X_FORM_DUMMIES:
		ssd131x_command(ctrl, opcode, 0, window->page0, interval, window->page1, 0, 0xff);
		break;
	case SSD131X_FORM_SPACED:
		ssd131x_command(ctrl, opcode, 0, window->page0, interval, window->page1,
				0, window->col0, window->col1);
		break;
	default:
		ssd131x_command(ctrl, opcode, 0, window->page0, interval, window->page1,
				window->col0, window->col1);
	}
}

static void ssd131x_ctrl_diagonal(struct ssd131x_ctrl *ctrl, struct ssd131x_vector step,
				  u8 interval, const struct ssd131x_window *window)
{
	enum ssd131x_scroll_form form = ctrl->panel->chip->scroll_form;
	const u8 command[] = {
		step.dx < 0 ? SSD131X_DIAGONAL_LEFT : SSD131X_DIAGONAL_RIGHT,
		step.dx && form != SSD131X_FORM_DUMMIES,
		window->page0, interval, window->page1, ssd131x_scroll_rows(ctrl->panel, step),
		window->col0, window->col1,
	};
	bool columns = form == SSD131X_FORM_COLUMNS || form == SSD131X_FORM_SPACED;

	ssd131x_link_command(&ctrl->link, command, sizeof(command) - (columns ? 0 : 2));
}

/*
 * The chip must not be scrolling, and its start line must be 0. All columns go round,
 * also those that narrow glass does not show. Only the picture's rows do.
 */
void ssd131x_ctrl_scroll_start(struct ssd131x_ctrl *ctrl, struct ssd131x_vector step,
			       unsigned int interval)
{
	const struct ssd131x_layout *layout = &ctrl->panel->layout;
	bool left = step.dx < 0;
	const struct ssd131x_window window = {
		.col1 = ctrl->panel->chip->cols - 1,
		.page0 = layout->top / SSD131X_PAGE_ROWS,
		.page1 = (layout->top + layout->height - 1) / SSD131X_PAGE_ROWS,
	};

	if (step.dy) {
		ssd131x_command(ctrl, SSD131X_SCROLL_AREA, layout->top, layout->height);
		ssd131x_ctrl_diagonal(ctrl, step, interval, &window);
	} else {
		ssd131x_ctrl_move(ctrl, left ? SSD131X_HORIZONTAL_LEFT : SSD131X_HORIZONTAL_RIGHT,
				  interval, &window);
	}

	ssd131x_command(ctrl, SSD131X_SCROLL_START);
}

/* The RAM must be rewritten afterwards. */
void ssd131x_ctrl_scroll_stop(struct ssd131x_ctrl *ctrl, unsigned int start_line)
{
	if (ctrl->panel->chip->scroll_form != SSD131X_FORM_NONE) {
		ssd131x_command(ctrl, SSD131X_SCROLL_STOP);
		/* The start line must lie within this area, even while nothing scrolls. */
		ssd131x_command(ctrl, SSD131X_SCROLL_AREA, 0, ctrl->panel->chip->rows);
	}
	ssd131x_ctrl_start_line(ctrl, start_line);
}

/* Tell the planner all that the chip and the bus can do. The caller may forbid some of it. */
void ssd131x_ctrl_rules(const struct ssd131x_ctrl *ctrl, struct ssd131x_plan_rules *rules)
{
	const struct ssd131x_chip *chip = ctrl->panel->chip;

	*rules = (struct ssd131x_plan_rules) {
		.costs = ctrl->link.bus->costs,
		.cols = ctrl->panel->cols,
		.pages = chip->rows / SSD131X_PAGE_ROWS,
		.rows = ctrl->panel->rows,
		.addressing = chip->page_mode_only ? SSD131X_ADDRESSING_PAGE :
						     SSD131X_ADDRESSING_AUTO,
		.start_line_bytes = chip->long_start_line ? 2 : 1,
		.move_start_line = !chip->turned,
	};

	if (chip->has_shift)
		rules->shift_bytes = chip->scroll_form == SSD131X_FORM_SPACED ? 8 : 7;
}

/* How long the chip may take to shift by a column, or 0 if that is not known. */
unsigned int ssd131x_ctrl_shift_us(const struct ssd131x_ctrl *ctrl)
{
	return 2 * ssd131x_panel_longest_frame_us(ctrl->panel);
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

/* Carry out @plan, after which the chip holds @ram. */
void ssd131x_ctrl_run(struct ssd131x_ctrl *ctrl, const struct ssd131x_plan *plan,
		      const struct ssd131x_ram *ram)
{
	/* With rows to spare, the new ones are written out of sight and then scrolled in. */
	bool spare_rows = ctrl->panel->rows < ctrl->panel->chip->rows;
	unsigned int i;

	if (plan->shift) {
		ssd131x_ctrl_move(ctrl, plan->shift < 0 ? SSD131X_SHIFT_LEFT : SSD131X_SHIFT_RIGHT,
				  SSD131X_SHIFT_INTERVAL, &plan->shifted);
		ssd131x_ctrl_await_shift(ctrl);
	}

	if (plan->set_start_line && !spare_rows)
		ssd131x_ctrl_start_line(ctrl, ram->start_line);

	for (i = 0; i < plan->count; i++) {
		ssd131x_ctrl_address(ctrl, &plan->writes[i]);
		ssd131x_link_data(&ctrl->link, &ram->image, &plan->writes[i].window);
	}

	if (plan->set_start_line && spare_rows)
		ssd131x_ctrl_start_line(ctrl, ram->start_line);
}
