// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sino Wealth's SH1106 and SH1107. Their pump is a converter that starts and
 * stops with the display, and that may be set up only while the display is off.
 */

#include "opcodes.h"

static void sh110x_set_pump(struct ssd131x_ctrl *ctrl, bool lit)
{
	if (!lit)
		ssd131x_command(ctrl, SSD131X_CONVERTER, ctrl->panel->chip->family->converter |
				FIELD_PREP(SSD131X_CONVERTER_ON, ctrl->panel->pump_on));
}

static void sh1106_configure(struct ssd131x_ctrl *ctrl, bool page_mode)
{
	ssd131x_ctrl_pins(ctrl);

	/* The converter's voltage is an opcode of its own. */
	if (ctrl->panel->pump->code)
		ssd131x_command(ctrl, ctrl->panel->pump->code);
}

const struct ssd131x_family ssd131x_sh1106 = {
	.configure = sh1106_configure,
	.set_pump = sh110x_set_pump,
	.recover_pump = ssd131x_ctrl_darken,
	.converter = SSD131X_CONVERTER_SH1106,
};

static void sh1107_configure(struct ssd131x_ctrl *ctrl, bool page_mode)
{
	ssd131x_command(ctrl, SSD131X_START_COLUMN, 0);

	/* The bare opcode chooses page mode, over this chip's vertical one. */
	ssd131x_command(ctrl, SSD131X_ADDRESSING);
}

const struct ssd131x_family ssd131x_sh1107 = {
	.configure = sh1107_configure,
	.set_pump = sh110x_set_pump,
	.recover_pump = ssd131x_ctrl_darken,
	.converter = SSD131X_CONVERTER_SH1107,
};
