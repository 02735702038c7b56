// SPDX-License-Identifier: GPL-2.0-only
/* The effect files as a whole, with invert and fade. Scrolling and burn-in have their own. */

#include "lib/harness.h"
#include "lib/motion.h"

/* From the full brightness to dark, in the model. */
#define FADE_STEPS	16

#define FADE		0x23
#define SCROLL		0x2f

static const struct setting {
	const char *name, *initial, *changed;
	uint8_t command;	/* that the chip must have, or 0 */
	const char *wrong[4];
} settings[] = {
	{ "dither", "none", "ordered", 0, { "order", "ordered2", "1", "Ordered" } },
	{ "invert", "0", "1", 0, { "2", "1x", "yes", "10" } },
	{ "scroll", "off", "up-left", SCROLL, { "lef", "left-up", "left right", "0" } },
	{ "scroll_frames", "4", "3", SCROLL, { "0", "3x", "1.5", "4294967299" } },
	{ "fade", "off", "blink", FADE, { "in", "blinking", "OUT", "0" } },
	{ "fade_frames", "8", "128", FADE, { "0", "8x", "1.5", "4294967304" } },
	{ "orbit_secs", "0", "600", 0, { "1s", "off", "1.5", "4294967297" } },
	{ "idle_secs", "0", "900", 0, { "1s", "off", "1.5", "4294967297" } },
};

static struct panel *plug_lit(enum known_module module, unsigned int wires,
			      struct picture *picture)
{
	return panel_plug_lit(module_on(module, MODEL_I2C, wires), picture, 2);
}

static bool can(const struct panel *panel, uint8_t command)
{
	return model_has_command(panel->desc.module.chip, command);
}

static bool has(const struct panel *panel, const struct setting *setting)
{
	return !setting->command || can(panel, setting->command);
}

/* The brightness of what is lit, so many frames after the last event. */
static unsigned int light_at(const struct panel *panel, unsigned int frame)
{
	struct model_image image;

	model_render(panel->model, model_now(panel->model) + frame * model_frame_ns(panel->model),
		     &image);

	return memchr(image.pixel, 1, sizeof(image.pixel)) ? image.brightness : 0;
}

/* Wherever the blink has got to, a look at each step sees it once dark and once full. */
static void expect_blinking(struct panel *panel, unsigned int frames)
{
	unsigned int full = atoi(panel_get(panel, "backlight/brightness"));
	unsigned int first, last, times_dark = 0, times_full = 0;

	panel_drain(panel);
	first = light_at(panel, 0);
	last = first;
	for (unsigned int step = 1; step <= 2 * FADE_STEPS; step++) {
		unsigned int light = light_at(panel, step * frames);

		expect_range(abs((int)(light - last)), 1, full / FADE_STEPS + 1);
		times_dark += !light;
		times_full += light == full;
		last = light;
	}
	expect_eq(last, first);
	expect_eq(times_dark, 1);
	expect_eq(times_full, 1);
}

TEST_EACH(files_exist_where_the_chip_has_the_feature, chips)
{
	struct panel *panel = panel_plug(module_on(row->module, MODEL_SPI4, 0));

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		test_context("%s", settings[i].name);
		expect_eq(file_exists(panel_path(panel, settings[i].name)),
			  has(panel, &settings[i]));
		if (has(panel, &settings[i]))
			expect_str(panel_get(panel, settings[i].name),
				   settings[i].initial);
	}
}

static void expect_refused(struct panel *panel, const struct setting *setting, const char *value)
{
	test_context("\"%.40s\"", value);
	expect_errno(file_try_write(panel_path(panel, setting->name), value), EINVAL);
	expect_str(panel_get(panel, setting->name), setting->changed);
	expect_eq(panel_traffic(panel).messages, 0);
}

TEST_EACH(takes_a_value_with_or_without_a_newline_and_nothing_else, settings)
{
	static const char * const nonsense[] = { "\n", " ", "-1", "\xff\xfe", "%s%n" };
	struct picture picture;
	struct panel *panel = plug_lit(SSD1315_128X64, 0, &picture);

	panel_set(panel, row->name, strf("%s\n", row->changed));
	expect_str(panel_get(panel, row->name), row->changed);
	panel_set(panel, row->name, row->initial);
	expect_str(panel_get(panel, row->name), row->initial);
	panel_set(panel, row->name, row->changed);
	panel_sync(panel);
	panel_traffic(panel);

	for (size_t i = 0; i < ARRAY_SIZE(nonsense); i++)
		expect_refused(panel, row, nonsense[i]);
	for (size_t i = 0; i < ARRAY_SIZE(row->wrong); i++)
		expect_refused(panel, row, row->wrong[i]);
	expect_refused(panel, row, strf("%s\n\n", row->initial));
	expect_refused(panel, row, strf("%s\nx", row->initial));
	expect_refused(panel, row, memset(allocate(4001), '9', 4000));
}

TEST_EACH(invert_swaps_lit_and_dark, chips)
{
	struct picture picture, inverse;
	struct panel *panel = plug_lit(row->module, 0, &picture);

	panel_set(panel, "invert", "1");
	inverse = picture;
	picture_invert(&inverse);
	expect_glass(panel, &inverse);

	fb_write(panel_fb(panel), &inverse);
	panel_sync(panel);
	expect_glass(panel, &picture);

	panel_set(panel, "invert", "0");
	expect_glass(panel, &inverse);
}

static void expect_nothing_stray(struct model *model, const struct model_event *event, void *data)
{
	struct model_image image;

	model_render(model, 0, &image);
	expect(!image.stray, "line %lu of the log lights %u pixels outside the picture",
	       event->line, image.stray);
}

TEST_EACH(invert_never_lights_rows_outside_the_picture, chips)
{
	struct panel_desc desc = {
		.module = { row->chip, .width = 30, .col_offset = 9, .height = 21, .page_offset = 1,
			    .rows = 48, .seg_remap = true },
		.properties = "solomon,width = <30>; solomon,col-offset = <9>;"
			      "solomon,height = <21>; solomon,page-offset = <1>;"
			      "solomon,multiplex-ratio = <48>;",
	};
	struct model_hooks hooks = { .after_event = expect_nothing_stray };
	struct panel *panel = panel_plug(&desc);
	struct picture picture;

	model_set_hooks(panel->model, &hooks);
	panel_picture(panel, &picture);
	panel_show(panel, &picture);
	panel_set(panel, "invert", "1");
	picture_fill(&picture, true);
	expect_glass(panel, &picture);
	panel_set(panel, "invert", "0");
	picture_fill(&picture, false);
	expect_glass(panel, &picture);
}

TEST(fade_goes_out_and_off_brings_the_picture_back)
{
	struct picture picture;
	struct panel *panel;

	param_set("ssd131x", "refresh_secs", "1");
	panel = plug_lit(SSD1315_128X64, 0, &picture);
	panel_set(panel, "fade", "out");
	expect_glass(panel, &picture);
	expect_range(light_at(panel, 8), 1, 126);
	expect_range(light_at(panel, 8 * (FADE_STEPS - 2)), 1, 31);
	expect_eq(light_at(panel, 8 * FADE_STEPS), 0);

	sleep_ms(2000);
	panel_drain(panel);
	model_advance(panel->model, now_ns());
	model_watch_start(panel->model);
	picture_border(&picture);
	fb_write(panel_fb(panel), &picture);
	sleep_ms(3000);
	panel_sync(panel);
	expect_eq(model_watch(panel->model)->changes, 0);

	panel_set(panel, "fade", "off");
	expect_glass(panel, &picture);
	expect_eq(light_at(panel, 1000), 127);
}

TEST(blink_steps_at_the_nearest_interval_that_the_chip_has)
{
	static const unsigned int nearest[][2] = {
		{ 16, 16 }, { 1, 8 }, { 27, 24 }, { 29, 32 }, { 120, 120 }, { 100000, 128 },
	};
	struct picture picture;
	struct panel *panel = plug_lit(SSD1315_128X64, 0, &picture);

	panel_set(panel, "fade", "blink");
	for (size_t i = 0; i < ARRAY_SIZE(nearest); i++) {
		test_context("%u frames", nearest[i][0]);
		panel_set(panel, "fade_frames", strf("%u", nearest[i][0]));
		expect_eq(atoi(panel_get(panel, "fade_frames")), nearest[i][1]);
		expect_blinking(panel, nearest[i][1]);
	}
}

static void change_all(struct panel *panel)
{
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		if (has(panel, &settings[i]))
			panel_set(panel, settings[i].name, settings[i].changed);
}

static void expect_all_changed(struct panel *panel, const struct picture *picture)
{
	struct picture inverse = *picture;

	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		if (has(panel, &settings[i]))
			expect_str(panel_get(panel, settings[i].name), settings[i].changed);
	picture_invert(&inverse);
	if (can(panel, SCROLL))
		expect_scrolling(panel, &inverse, -1, -1);
	else
		expect_glass(panel, &inverse);
	if (can(panel, FADE))
		expect_blinking(panel, 128);
}

static void blank(struct panel *panel, bool dark)
{
	fb_blank(panel_fb(panel), dark);
	panel_sync(panel);
}

static void blank_and_wake(struct panel *panel)
{
	blank(panel, true);
	expect_powered_down(panel);
	blank(panel, false);
}

static void switch_the_backlight(struct panel *panel)
{
	panel_set(panel, "backlight/bl_power", "4");
	expect_powered_down(panel);
	panel_set(panel, "backlight/bl_power", "0");
}

static void suspend_and_resume(struct panel *panel)
{
	panel_traffic(panel);
	suspend_devices();
	/* The power-up does not hold up the resume. */
	sleep_ms(1000);
	expect_range(panel_traffic(panel).opcode[0xaf], 1, 2);
}

static void unplug_and_replug(struct panel *panel)
{
	panel->faulty = true;
	panel_disconnect(panel);
	/* Only traffic can tell the driver. The write may report the failure. */
	file_try_write(panel_path(panel, "backlight/brightness"), "200");
	sleep_ms(1000);
	panel_reconnect(panel);
	sleep_ms(5000);
}

/* Drawing stops the scroll, writes the RAM and starts it again: each message is cut in turn. */
static void cut_a_redraw(struct panel *panel)
{
	struct picture picture;
	bool spoilt = true;

	panel->faulty = true;
	panel_picture(panel, &picture);
	picture_random(&picture, 2);
	for (unsigned int skip = 0; spoilt; skip++) {
		test_context("%s, message %u cut", panel->desc.name, skip);
		picture.pixel[0][0] ^= 1;
		/* After ten seconds the blink is dark, and would hide the scroll. */
		if (can(panel, FADE)) {
			panel_set(panel, "fade", "off");
			panel_set(panel, "fade", "blink");
		}
		panel_traffic(panel);
		board_fault(panel->board, STUB_FAULT_CUT, skip, 1, 2 + skip % 3);
		fb_write(panel_fb(panel), &picture);
		sleep_ms(1000);
		spoilt = panel_traffic(panel).failed;
		expect(spoilt || skip > (can(panel, SCROLL) ? 2 : 0),
		       "the redraw took only %u messages", skip);
		board_heal(panel->board);
		expect_all_changed(panel, &picture);
	}
	picture_random(&picture, 2);
	fb_write(panel_fb(panel), &picture);
	panel_sync(panel);
}

static const struct ordeal {
	const char *name;
	void (*undergo)(struct panel *panel);
} ordeals[] = {
	{ "blanking", blank_and_wake },
	{ "bl_power", switch_the_backlight },
	{ "suspend", suspend_and_resume },
	{ "replugging", unplug_and_replug },
	{ "a_cut_transfer", cut_a_redraw },
};

TEST_EACH(settings_survive, ordeals)
{
	test_timeout(3600);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(chips); i++) {
		struct picture picture;
		struct panel *panel = plug_lit(chips[i / 2].module, i % 2 ? WIRE_ALL : 0, &picture);

		test_context("%s, %s wired", panel->desc.name, i % 2 ? "all" : "nothing");
		change_all(panel);
		sleep_ms(500);
		row->undergo(panel);
		expect_all_changed(panel, &picture);
		panel_free(panel);
	}
}

TEST_EACH(settings_change_while_blanked, chips)
{
	struct picture picture;
	struct panel *panel = plug_lit(row->module, 0, &picture);

	blank(panel, true);
	panel_traffic(panel);
	change_all(panel);
	sleep_ms(2000);
	expect_eq(panel_traffic(panel).messages, 0);
	blank(panel, false);
	expect_all_changed(panel, &picture);

	sleep_ms(500);
	blank(panel, true);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		if (has(panel, &settings[i]))
			panel_set(panel, settings[i].name, settings[i].initial);
	blank(panel, false);
	sleep_ms(3000);
	expect_glass(panel, &picture);
	expect_eq(light_at(panel, 10000), model_state(panel->model)->reg.contrast);
}

/* With no reset line and no supply to cut, the chip forgets nothing by itself. */
TEST_EACH(unbind_clears_the_settings, chips)
{
	struct picture picture;
	struct panel *panel = plug_lit(row->module, 0, &picture);

	change_all(panel);
	sleep_ms(500);
	panel_unbind(panel);
	expect_powered_down(panel);
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		expect(!file_exists(panel_path(panel, settings[i].name)), "%s is still there",
		       settings[i].name);

	expect(panel_try_bind(panel), "the driver did not bind again");
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++)
		if (has(panel, &settings[i]))
			expect_str(panel_get(panel, settings[i].name),
				   settings[i].initial);
	panel_show(panel, &picture);
	sleep_ms(3000);
	expect_glass(panel, &picture);
	expect_eq(light_at(panel, 10000), model_state(panel->model)->reg.contrast);
}
