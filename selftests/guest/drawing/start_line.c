// SPDX-License-Identifier: GPL-2.0-only
/* Following a picture that scrolls with the chip's start line. */

#include "lib/harness.h"
#include "lib/pace.h"
#include "lib/scenes.h"

#define PAGE_OF_TEXT	(20 + 3 * 9 + 20 + 128 * 9)

/* Scrolls a full console by a line, and returns the clocks. */
static unsigned long scroll_console(struct panel *panel, struct console *console,
				    unsigned int frame)
{
	struct picture picture;

	console_keep_writes_whole();
	console_print(console, "%s", scenes[SCENE_CONSOLE].print(console->columns, frame));
	sleep_ms(100);
	panel_picture(panel, &picture);
	console_picture(console, NULL, &picture);
	expect_glass_within(panel, &picture, 2000);

	return panel_traffic(panel).clocks;
}

static const struct {
	const char *name;
	enum known_module module;
	unsigned int rotation;
	unsigned int step;
} uprights[] = {
	{ "upright", SSD1315_128X64, 0, 8 },
	{ "rotation_180", SSD1315_128X64, 180, 64 - 8 },
	{ "ssd1306", ADAFRUIT_BONNET_128X64, 0, 8 },
	{ "ssd1309", SSD1309_128X64, 0, 8 },
	{ "ssd1305", SSD1305_132X64, 0, 8 },
	{ "sh1106", SH1106_128X64, 0, 8 },
	{ "sh1106_rotation_180", SH1106_128X64, 180, 64 - 8 },
};

TEST_EACH(a_console_scroll_is_one_update_of_one_page, uprights)
{
	struct panel_desc *desc = module_on(row->module, MODEL_I2C, 0);
	struct console *console;
	struct panel *panel;

	desc->rotation = row->rotation;
	desc_add(desc, "rotation = <%u>;", row->rotation);
	panel = panel_plug(desc);
	console = console_open(panel);
	scroll_console(panel, console, 0);

	for (unsigned int frame = 1; frame <= 10; frame++) {
		unsigned int line = model_state(panel->model)->reg.start_line;

		test_context("line %u", frame);
		/* Beside the page: the start line, and perhaps the change to page mode. */
		expect_range(scroll_console(panel, console, frame), 1, PAGE_OF_TEXT + 3 * 9);
		expect_eq(model_state(panel->model)->reg.start_line, (line + row->step) % 64);
	}
}

/* Its start line moves columns, so it cannot scroll text that runs along them. */
TEST(a_console_scrolls_on_sh1107_by_rewriting)
{
	struct panel *panel = panel_plug(module_on(SH1107_128X128, MODEL_I2C, 0));
	struct console *console = console_open(panel);

	for (unsigned int frame = 0; frame <= 3; frame++) {
		scroll_console(panel, console, frame);
		expect_eq(model_state(panel->model)->reg.start_line, 0);
	}
}

TEST(start_line_scroll_off_brings_the_start_line_home_and_keeps_it_there)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, 0));
	struct console *console = console_open(panel);
	unsigned int frame = 0;

	/* The terminal's old text decides where it starts. From 56, home is but one more line. */
	do {
		expect(frame <= 8, "the start line did not move at first");
		scroll_console(panel, console, frame++);
	} while (model_state(panel->model)->reg.start_line != 16);

	param_set("ssd131x", "start_line_scroll", "0");
	for (int i = 0; i < 3; i++) {
		/* The way home shows no ghost, and so takes two steps. */
		unsigned int steps = i ? 1 : 2;

		expect_range(scroll_console(panel, console, frame++), 4 * PAGE_OF_TEXT,
			     steps * (FULL_FRAME_CLOCKS + 4 * 20 + 3 * 9));
		expect_eq(model_state(panel->model)->reg.start_line, 0);
	}
}

static void expect_no_wrap(struct model *m, const struct model_event *event, void *moves)
{
	const struct model_registers *reg = &model_state(m)->reg;

	if (reg->display_on)
		expect_range(reg->start_line + reg->multiplex + 1, 16,
			     model_datasheet(model_module(m)->chip)->rows);
	*(unsigned int *)moves += reg->start_line != 0;
}

/*
 * Where the RAM holds only one picture, a glide that has reached its end goes on in
 * place. A rewind would show a ghost, or darken half of the glass each time.
 */
static const struct {
	const char *name;
	enum known_module module;
	int step;
	unsigned int frames;
	bool at_the_end;
} short_panels[] = {
	{ "128x32_up", SSD1315_128X32, 3, 28 },
	{ "72x40_jumps_down", SSD1315_72X40, -8, 12 },
	{ "ssd1317_128x64_jumps_up", SSD1317_128X64, 8, 12 },
	{ "ssd1317_128x64_up", SSD1317_128X64, 4, 8 },
	{ "ssd1317_128x64_up_past_the_end", SSD1317_128X64, 4, 28, true },
	{ "ssd1305_128x32_up", ADAFRUIT_BONNET_128X32, 3, 28 },
};

TEST_EACH(a_short_panel_scrolls_cheaply_and_never_wraps, short_panels)
{
	struct panel *panel = panel_plug(module_on(row->module, MODEL_I2C, 0));
	unsigned int whole = panel->width * panel->height / 8;
	const unsigned int frames = row->frames;
	static unsigned int moves;
	const struct model_hooks hooks = { .after_event = expect_no_wrap, .data = &moves };
	struct picture noise, picture;

	picture_init(&noise, PICTURE_MAX, PICTURE_MAX);
	picture_random(&noise, 1);
	panel_picture(panel, &picture);
	model_set_hooks(panel->model, &hooks);

	for (unsigned int frame = 0; frame <= frames; frame++) {
		test_context("frame %u", frame);
		for (unsigned int y = 0; y < picture.height; y++)
			memcpy(picture.pixel[y],
			       noise.pixel[(PICTURE_MAX + y + frame * row->step) % PICTURE_MAX],
			       picture.width);
		panel_show(panel, &picture);
		if (!frame)
			panel_traffic(panel);
	}

	expect(moves, "the start line never moved");
	expect_range(panel_traffic(panel).ram_bytes, 1,
		     frames * whole / (row->at_the_end ? 1 : 2));
}

TEST(a_chart_after_a_menu_goes_to_a_page_boundary_and_stays_there)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, 0));
	const struct model_registers *reg = &model_state(panel->model)->reg;
	struct picture picture;

	for (unsigned int frame = 0; frame <= 5; frame++) {
		panel_picture(panel, &picture);
		scenes[SCENE_MENU].draw(&picture, frame);
		panel_show(panel, &picture);
	}
	expect_eq(reg->start_line, 10);

	for (unsigned int frame = 0; frame < 16; frame++) {
		test_context("frame %u of the chart", frame);
		panel_picture(panel, &picture);
		scenes[SCENE_SMOOTH].draw(&picture, frame);
		panel_show(panel, &picture);
		expect_eq(reg->start_line, 8);
	}
}
