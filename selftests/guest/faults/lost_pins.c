// SPDX-License-Identifier: GPL-2.0-only
/*
 * RPi.GPIO ignores the kernel's claim on a pin, and leaves it an input. And a pin
 * of a GPIO expander can fail to change.
 */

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

/* Pixels would run as commands. */
TEST(nothing_is_sent_while_the_dc_line_fails)
{
	struct picture picture;
	struct panel *panel = panel_plug_lit(module_on(SSD1315_128X64, MODEL_SPI4, 0), &picture, 1);

	/* This leaves the line low. */
	panel_set(panel, "backlight/brightness", "10");
	panel_traffic(panel);
	board_set(panel->board, "gpio_fails", BIT(STUB_LINE_DC));
	picture_random(&picture, 2);
	fb_write(panel_fb(panel), &picture);
	sleep_ms(1000);
	expect_eq(panel_traffic(panel).messages, 0);
	expect_eq(klog_count(LOG_WARNING, "cannot reach the panel"), 1);

	board_set(panel->board, "gpio_fails", 0);
	expect_glass_within(panel, &picture, 1000);
}

TEST(a_chip_that_could_not_leave_its_reset_is_lit_later)
{
	struct picture picture;
	struct panel *panel = plug_and_lose(MODEL_SPI4, STUB_LINE_RES, &picture);

	panel_set(panel, "backlight/bl_power", "4");
	board_set(panel->board, "gpio_fails", BIT(STUB_LINE_RES));
	panel_set(panel, "backlight/bl_power", "0");
	sleep_ms(1000);
	board_set(panel->board, "gpio_fails", 0);
	expect_glass_within(panel, &picture, 1000);
}

TEST(a_panel_goes_dark_once_the_bus_or_the_reset_line_works)
{
	struct picture picture;
	struct panel *panel = plug_and_lose(MODEL_I2C, STUB_LINE_RES, &picture);

	board_set(panel->board, "gpio_fails", BIT(STUB_LINE_RES));
	board_fault(panel->board, STUB_FAULT_REFUSE, 0, 3, 0);
	panel_set(panel, "backlight/bl_power", "4");
	sleep_ms(1000);
	expect_powered_down(panel);
}
