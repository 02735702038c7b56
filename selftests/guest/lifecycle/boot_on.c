// SPDX-License-Identifier: GPL-2.0-only
/* Taking over a panel that firmware left lit. keep_lit's own end is in system/shutdown. */

#include "lib/harness.h"

/* The firmware is played by a recording of this driver, on a board that is then reset. */
static struct panel *left_lit(struct panel_desc *desc, struct picture *logo)
{
	struct panel *panel = panel_plug_lit(desc, logo, 1);
	const char *firmware = strf("%s\n", board_log(panel->board));
	const struct model_module *module = &desc->module;

	panel_free(panel);
	desc_add(desc, "solomon,boot-on;");
	panel = panel_new(desc);
	expect_ok(model_feed(panel->model, firmware, strlen(firmware)));
	expect_ok(model_feed_line(panel->model, strf("%llu pin dc 0", model_now(panel->model))));
	board_set(panel->board, "rails_left_on",
		  module->vdd_wired | module->vbat_wired << 1 | module->vcc_wired << 2);
	expect_glass(panel, logo);
	model_clear_counts(panel->model);
	model_watch_start(panel->model);

	return panel;
}

static struct panel *take_over(enum model_chip chip, struct picture *logo)
{
	struct panel *panel = left_lit(chip_on(chip, MODEL_I2C, WIRE_ALL), logo);

	panel_probe(panel);

	return panel;
}

struct transition {
	struct picture from, to;
};

static void refuse_other_pixels(struct model *model, const struct model_event *event, void *data)
{
	const struct transition *it = data;
	static struct model_image image;

	model_render(model, 0, &image);
	for (unsigned int y = 0; y < image.height; y++)
		for (unsigned int x = 0; x < image.width; x++)
			expect(image.pixel[y][x] == it->from.pixel[y][x] ||
			       image.pixel[y][x] == it->to.pixel[y][x],
			       "the pixel at %u, %u belongs to neither picture", x, y);
}

static void expect_seamless(struct panel_desc *desc)
{
	static struct transition it;
	struct panel *panel = left_lit(desc, &it.from);

	panel_probe(panel);
	test_timeout(120);
	sleep_ms(35000);
	expect_glass(panel, &it.from);
	expect_eq(model_watch(panel->model)->changes, 0);

	panel_picture(panel, &it.to);
	picture_random(&it.to, 2);
	model_set_hooks(panel->model,
			&(struct model_hooks){ .after_event = refuse_other_pixels, .data = &it });
	panel_show(panel, &it.to);
	model_set_hooks(panel->model, &(struct model_hooks){ });
	expect_eq(model_watch(panel->model)->went_dark, false);
	expect_eq(model_counts(panel->model)->resets, 0);

	panel_unplug(panel);
	expect_powered_down(panel);
	panel_free(panel);
}

TEST_EACH(the_logo_stays_until_a_drawing_replaces_it_on_every_chip, buses)
{
	for (enum model_chip chip = 0; chip < MODEL_CHIPS; chip++) {
		const struct model_datasheet *sheet = model_datasheet(chip);

		test_context("%s", sheet->name);
		if (row->bus != MODEL_SPI3 || !sheet->lacks_spi3)
			expect_seamless(chip_on(chip, row->bus, WIRE_ALL));
	}
}

TEST(a_short_panel_with_no_wires_is_taken_over_too)
{
	expect_seamless(module_on(SSD1315_64X32, MODEL_I2C, 0));
}

TEST_EACH(a_dark_drawing_replaces_it, chips)
{
	struct picture picture;
	struct panel *panel = take_over(row->chip, &picture);

	picture_fill(&picture, false);
	panel_show(panel, &picture);
}

TEST_EACH(a_client_that_switches_the_crtc_off_first_leaves_it, chips)
{
	struct picture logo;
	struct panel *panel = take_over(row->chip, &logo);
	struct kms *kms = kms_open(panel_card_path(panel));

	kms_set_active(kms, false);
	expect_glass(panel, &logo);
}

TEST_EACH(the_default_brightness_can_be_asked_for, chips)
{
	struct picture logo;
	struct panel *panel = left_lit(chip_on(row->chip, MODEL_I2C, 0), &logo);

	desc_add(&panel->desc, "default-brightness = <200>;");
	panel_probe(panel);
	expect_eq(panel_registers(panel).contrast, 127);
	panel_set(panel, "backlight/brightness", "200");
	expect_eq(panel_registers(panel).contrast, 200);
}

TEST_EACH(the_console_waits_to_be_asked, chips)
{
	struct picture logo;
	struct panel *panel = take_over(row->chip, &logo);
	struct console *console = console_open(panel);

	console_print(console, "login:");
	panel_sync(panel);
	expect_glass(panel, &logo);
	expect_str(panel_get(panel, "console"), "0");

	panel_set(panel, "console", "1");
	expect_console(panel, console, "login:");
}

TEST_EACH(the_logo_can_be_dimmed_and_blanked_and_outlasts_a_fault, chips)
{
	struct picture logo;
	struct panel *panel = take_over(row->chip, &logo);

	panel->faulty = true;
	board_fault(panel->board, STUB_FAULT_CUT, 0, 1, 2);
	panel_set(panel, "backlight/brightness", "10");
	sleep_ms(100);
	expect_eq(panel_registers(panel).contrast, 10);
	if (row->chip == MODEL_SSD1315 || row->chip == MODEL_SSD1306) {
		panel_set(panel, "dim", "1");
		expect_eq(panel_registers(panel).precharge, 0x11);
	}
	expect_glass(panel, &logo);

	fb_blank(panel_fb(panel), true);
	panel_sync(panel);
	expect_eq(panel_registers(panel).display_on, false);
	fb_blank(panel_fb(panel), false);
	panel_sync(panel);
	expect_glass(panel, &logo);

	panel_set(panel, "idle_secs", "1");
	sleep_ms(2000);
	expect_eq(panel_registers(panel).display_on, false);
	panel_traffic(panel);
	sleep_ms(2000);
	expect_eq(panel_traffic(panel).messages, 0);
	panel_show_cards(panel, 0);
}

TEST_EACH(suspend_darkens_it_for_good_even_with_keep_lit, chips)
{
	struct picture logo;
	struct panel *panel = take_over(row->chip, &logo);

	panel_set(panel, "keep_lit", "1");
	suspend_devices();
	sleep_ms(1000);
	expect_powered_down(panel);

	panel_show_cards(panel, 0);
	panel_unbind(panel);
	expect_powered_down(panel);
}

TEST_EACH(a_supply_that_is_off_gets_a_notice_and_the_whole_sequence, chips)
{
	struct panel_desc *desc = chip_on(row->chip, MODEL_I2C, WIRE_ALL);
	struct panel *panel;

	desc_add(desc, "solomon,boot-on;");
	panel = panel_plug(desc);
	expect_eq(klog_count(LOG_NOTICE, "regulator-boot-on"), 1);
	expect_powered_down(panel);
	panel_show_cards(panel, 0);
}

TEST_EACH(a_panel_that_firmware_did_not_light_works_all_the_same, chips)
{
	struct panel_desc *desc = chip_on(row->chip, MODEL_I2C, 0);
	struct panel *panel;

	desc_add(desc, "solomon,boot-on;");
	panel = panel_plug(desc);
	expect_eq(panel_registers(panel).display_on, false);
	panel_show_cards(panel, 0);
}

TEST_EACH(so_does_one_that_is_held_in_reset, chips)
{
	struct picture logo;
	struct panel *panel = left_lit(chip_on(row->chip, MODEL_SPI4, WIRE_RES), &logo);

	panel_probe(panel);
	panel_unbind(panel);
	expect(panel_try_bind(panel), "the driver did not bind again");
	panel_show_cards(panel, 0);
}

/* The converter is enabled after reset, and firmware need not have touched it. */
TEST_EACH(the_first_drawing_stops_a_converter_beside_an_external_vcc, converters)
{
	struct panel_desc *desc = chip_on(row->chip, MODEL_I2C, 0);
	struct panel *panel;

	desc->module.external_vcc = true;
	desc_add(desc, "solomon,boot-on; solomon,charge-pump-microvolt = <0>;");
	panel = panel_plug(desc);
	panel_show_cards(panel, 0);
	expect(!model_pump_on(panel->model), "the converter is on");

	/* That took the display off for a moment, which a refresh must not. */
	model_watch_start(panel->model);
	sleep_ms(35000);
	panel_drain(panel);
	expect_eq(model_watch(panel->model)->went_dark, false);
}
