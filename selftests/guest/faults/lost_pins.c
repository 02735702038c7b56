// SPDX-License-Identifier: GPL-2.0-only
/* RPi.GPIO ignores the kernel's claim on a pin, and leaves it an input. */

#include "lib/harness.h"

static struct panel *plug_and_lose(enum model_bus bus, enum stub_line line, struct picture *picture)
{
	struct panel *panel = panel_plug_lit(module_on(SSD1315_128X64, bus, WIRE_RES), picture, 1);

	board_set(panel->board, "gpio_inputs", BIT(line));
	panel_traffic(panel);

	return panel;
}

TEST(a_recovery_still_pulses_the_reset_line)
{
	struct picture picture;
	struct panel *panel = plug_and_lose(MODEL_I2C, STUB_LINE_RES, &picture);

	board_fault(panel->board, STUB_FAULT_REFUSE, 0, 1, 0);
	panel_set(panel, "backlight/brightness", "10");
	sleep_ms(1000);
	expect_eq(panel_traffic(panel).resets, 1);
	expect_glass(panel, &picture);
}

TEST(blanking_still_holds_the_chip_in_reset)
{
	struct picture picture;
	struct panel *panel = plug_and_lose(MODEL_I2C, STUB_LINE_RES, &picture);

	panel_set(panel, "backlight/bl_power", "4");
	expect_eq(panel_traffic(panel).resets, 1);
}

/* A pin that is pulled low would keep the chip in reset, and SPI does not notice. */
TEST(the_refresh_drives_the_reset_line_again)
{
	struct picture picture;
	struct panel *panel = plug_and_lose(MODEL_SPI4, STUB_LINE_RES, &picture);

	sleep_ms(31000);
	expect_eq(board_get(panel->board, "gpio_inputs"), 0);
	expect_eq(panel_traffic(panel).resets, 0);
}

TEST(the_next_picture_drives_the_dc_line_again)
{
	struct picture picture;
	struct panel *panel = plug_and_lose(MODEL_SPI4, STUB_LINE_DC, &picture);

	picture_random(&picture, 2);
	panel_show(panel, &picture);
}
