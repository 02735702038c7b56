// SPDX-License-Identifier: GPL-2.0-only
/* Solomon Systech's chips: their set-up, and the commands that only they have. */

#include "opcodes.h"

/* An early SSD1306 that lacks an opcode takes its argument, 0 by default, for a column address. */
static void solomon_configure(struct ssd131x_ctrl *ctrl, bool page_mode)
{
	const struct ssd131x_panel *panel = ctrl->panel;
	const struct ssd131x_chip *chip = panel->chip;

	ssd131x_ctrl_scroll_stop(ctrl);
	if (chip->has_zoom)
		ssd131x_command(ctrl, SSD131X_ZOOM, SSD131X_ZOOM_OFF);
	if (chip->has_gpio)
		ssd131x_command(ctrl, SSD131X_GPIO, SSD131X_GPIO_LOW);

	ssd131x_ctrl_pins(ctrl);
	if (panel->iref || chip->iref_code || (chip->iref_currents.count && !chip->iref_optional))
		ssd131x_command(ctrl, SSD131X_IREF, panel->iref);

	if (chip->has_color) {
		ssd131x_command(ctrl, SSD131X_CONVERTER, SSD131X_CONVERTER_SSD1305);
		ssd131x_command(ctrl, SSD131X_COLOR, (panel->area_color ? SSD131X_COLOR_AREAS : 0) |
				(panel->low_power ? SSD131X_COLOR_LOW_POWER : 0));
		ssd131x_command(ctrl, SSD131X_PULSES, panel->pulses[0], panel->pulses[1],
				panel->pulses[2], panel->pulses[3]);
	}

	ssd131x_ctrl_addressing(ctrl, page_mode);
}

static void solomon_set_pump(struct ssd131x_ctrl *ctrl, bool lit)
{
	const struct ssd131x_option *pump = ctrl->panel->pump;

	if (pump)
		ssd131x_command(ctrl, SSD131X_CHARGE_PUMP,
				lit ? pump->code : SSD131X_CHARGE_PUMP_OFF);
}

void ssd131x_ctrl_fade(struct ssd131x_ctrl *ctrl, enum ssd131x_fade fade, unsigned int frames)
{
	static const u8 modes[] = { [SSD131X_FADE_OUT] = 2, [SSD131X_FADE_BLINK] = 3 };
	u8 code = 0;

	if (fade != SSD131X_FADE_OFF)
		code = FIELD_PREP(SSD131X_FADE_MODE, modes[fade]) |
		       FIELD_PREP(SSD131X_FADE_INTERVAL, frames / SSD131X_FADE_UNIT_FRAMES - 1);

	ssd131x_command(ctrl, SSD131X_FADE, code);
}

/*
 * Right is taken to mean higher column addresses, whichever way they are mapped
 * to the pins: the datasheets' example shifts left and then writes the highest
 * one, with no word of the mapping.
 */
void ssd131x_ctrl_move(struct ssd131x_ctrl *ctrl, u8 opcode, u8 interval,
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

static void solomon_shift(struct ssd131x_ctrl *ctrl, int shift, const struct ssd131x_window *window)
{
	ssd131x_ctrl_move(ctrl, shift < 0 ? SSD131X_SHIFT_LEFT : SSD131X_SHIFT_RIGHT,
			  SSD131X_SHIFT_INTERVAL, window);
}

/* The RAM and the start line must be rewritten afterwards. */
void ssd131x_ctrl_scroll_stop(struct ssd131x_ctrl *ctrl)
{
	ssd131x_command(ctrl, SSD131X_SCROLL_STOP);
	/* The start line must lie within this area, even while nothing scrolls. */
	ssd131x_command(ctrl, SSD131X_SCROLL_AREA, 0, ctrl->panel->chip->rows);
}

const struct ssd131x_family ssd131x_solomon = {
	.configure = solomon_configure,
	.set_pump = solomon_set_pump,
	.shift = solomon_shift,
};
