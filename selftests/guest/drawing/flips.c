// SPDX-License-Identifier: GPL-2.0-only
/* Where the RAM holds two pictures, a large change is drawn in the hidden half and then shown. */

#include "lib/film.h"
#include "lib/measure.h"
#include "lib/motion.h"

static const struct {
	const char *name;
	enum known_module module;
} short_glass[] = {
	{ "128x32", SSD1315_128X32 },
	{ "64x32", SSD1315_64X32 },
	{ "96x16", SSD1315_96X16 },
	{ "adafruit_pioled", ADAFRUIT_PIOLED },
	{ "adafruit_bonnet_128x32", ADAFRUIT_BONNET_128X32 },
	{ "waveshare_2in23_hat", WAVESHARE_2IN23_HAT },
	{ "waveshare_poe_hat_b", WAVESHARE_POE_HAT_B },
};

static struct panel_desc *usual(unsigned int wires)
{
	return module_on(SSD1315_128X32, MODEL_I2C, wires);
}

static struct film *plug(const struct panel_desc *desc)
{
	struct picture picture;

	return film_start(panel_plug_lit(desc, &picture, 1));
}

static void flip_to(struct film *film, uint32_t seed)
{
	picture_random(&film->picture, seed);
	film_draw(film);
	fb_sync(panel_fb(film->panel));
}

/* Each follows the last at once, or within three frames. It finishes the film. */
static void expect_whole_pictures(struct film *film, unsigned int count)
{
	uint32_t random = count;

	for (unsigned int i = 0; i < count; i++) {
		flip_to(film, random_next(&random));
		if (i % 2)
			usleep(random_between(&random, 0, 15000));
	}
	expect_no_torn_frame(film_finish(film));
}

TEST_EACH(a_whole_new_picture_is_never_half_drawn, short_glass)
{
	static const struct {
		enum model_bus bus;
		unsigned int i2c_hz;
	} ways[] = { { MODEL_I2C, 100000 }, { MODEL_I2C, 400000 }, { MODEL_SPI4, 400000 } };

	for (size_t i = 0; i < ARRAY_SIZE(ways); i++) {
		struct film *film = plug(module_on(row->module, ways[i].bus, 0));

		test_context("on %s, way %zu", buses[ways[i].bus].name, i);
		board_set(film->panel->board, "i2c_hz", ways[i].i2c_hz);
		expect_whole_pictures(film, 12);
		panel_free(film->panel);
	}
}

static struct figures play_scene(const struct scene *scene, unsigned int i2c_hz)
{
	struct panel *panel;

	param_set("ssd131x", "refresh_secs", "0");
	panel = panel_plug(usual(0));
	board_set(panel->board, "i2c_hz", i2c_hz);

	return measure_scene(panel, scene, true);
}

TEST_EACH(at_100_khz_a_picture_tears_one_frame_at_most, scenes)
{
	struct judge *judge = play_scene(row, 100000).judge;

	note("%.2f, %.2f and %.2f torn frames", judge_torn(judge, MODEL_AT_ONCE),
	     judge_torn(judge, MODEL_FIRST_BOUNDARY), judge_torn(judge, MODEL_SECOND_BOUNDARY));
	for (enum model_latch latch = 0; latch < MODEL_LATCHES; latch++)
		expect(judge_torn(judge, latch) <= 1, "expected at most one");
	if (!row->print)
		expect_no_frame_worse(judge, FRAME_HALF_DRAWN);
}

/* What writing in place costs. */
static const struct {
	const char *name;
	enum scene_id scene;
	unsigned int clocks, glass_us;
} small_scenes[] = {
	{ "key", SCENE_KEY, 123, 400 },
	{ "ball", SCENE_BALL, 368, 1040 },
};

TEST_EACH(a_small_change_goes_in_place, small_scenes)
{
	struct figures seen = play_scene(&scenes[row->scene], 400000);

	note("%.0f clocks, %.0f us to glass", seen.clocks, seen.glass_us);
	expect_range(seen.clocks, 1, row->clocks);
	if (kernel_is("6.12"))
		expect_range(seen.glass_us, 1, row->glass_us);
}

TEST(a_small_change_does_not_wait_for_the_flip_before_it)
{
	struct film *film = plug(usual(0));

	for (unsigned int i = 0; i < 4; i++) {
		flip_to(film, 2 + i);
		panel_traffic(film->panel);
		picture_rect(&film->picture, 8 * i, 8, 8, 8, true);
		film_draw(film);
		fb_sync(panel_fb(film->panel));
		if (kernel_is("6.12"))
			expect_range(now_ns() - film->drawn, 1, NS_PER_MS);
		expect_range(panel_traffic(film->panel).ram_bytes, 1, 8);
	}
	expect_no_frame_worse(film_finish(film), FRAME_HALF_DRAWN);
}

TEST(they_are_off_with_start_line_scroll)
{
	struct film *film = plug(usual(0));
	const struct model_registers *reg = &model_state(film->panel->model)->reg;
	unsigned int seed = 2;

	do {
		expect(seed < 4, "the start line did not move at first");
		flip_to(film, seed++);
		panel_drain(film->panel);
	} while (!reg->start_line);

	param_set("ssd131x", "start_line_scroll", "0");
	for (unsigned int i = 0; i < 4; i++) {
		flip_to(film, seed++);
		expect_glass(film->panel, &film->picture);
		expect_eq(reg->start_line, 0);
	}
	expect_no_frame_worse(film_finish(film), FRAME_HALF_DRAWN);
}

TEST(they_return_after_a_glide)
{
	struct film *film = plug(usual(0));
	uint32_t random = 1;

	for (unsigned int i = 0; i < 5; i++) {
		picture_glide(&film->picture, 3, &random);
		film_draw(film);
		fb_sync(panel_fb(film->panel));
	}
	/* Neither half is free of the picture, so this one cannot be hidden. */
	flip_to(film, 2);
	expect_no_frame_worse(film_finish(film), FRAME_HALF_DRAWN);

	expect_whole_pictures(film_start(film->panel), 6);
}

TEST(they_work_however_the_glass_is_mounted)
{
	for (unsigned int rotation = 90; rotation < 360; rotation += 90) {
		struct panel_desc *desc = usual(0);
		struct film *film;

		test_context("rotation %u", rotation);
		desc->rotation = rotation;
		desc_add(desc, "rotation = <%u>;", rotation);
		film = plug(desc);
		expect_whole_pictures(film, 6);
		panel_free(film->panel);
	}
}

TEST(they_work_inverted_and_dimmed)
{
	struct picture picture;
	struct panel *panel = panel_plug_lit(usual(0), &picture, 1);

	panel_set(panel, "dim", "1");
	panel_set(panel, "invert", "1");
	expect_whole_pictures(film_start(panel), 7);
}

TEST(they_work_on_the_orbit)
{
	struct picture picture, seen, moved;
	struct panel *panel = panel_plug_lit(usual(0), &picture, 1);
	unsigned int away = 0;

	panel_set(panel, "orbit_secs", "1");
	for (unsigned int i = 0; i < 16; i++) {
		bool found = false;

		sleep_ms(430);
		picture_random(&picture, 2 + i % 2);
		fb_write(panel_fb(panel), &picture);
		fb_sync(panel_fb(panel));
		panel_glass(panel, &seen);
		for (int place = 0; place < 25 && !found; place++) {
			moved = picture;
			picture_move(&moved, place % 5 - 2, place / 5 - 2);
			found = picture_equal(&seen, &moved);
		}
		expect(found, "picture %u is not within two pixels of home", i);
		away += !picture_equal(&seen, &picture);
	}
	expect(away, "the picture never left home");
}

TEST(a_refresh_among_them_tears_nothing)
{
	struct film *film;

	param_set("ssd131x", "refresh_secs", "1");
	film = plug(usual(0));
	expect_whole_pictures(film, 150);
	expect_range(panel_traffic(film->panel).opcode[0xaf], 2, 10);
}

static void scroll(struct panel *panel, const struct picture *shown)
{
	panel_set(panel, "scroll", "left");
	expect_scrolling(panel, shown, -1, 0);
	panel_set(panel, "scroll", "up");
	expect_scrolling(panel, shown, 0, -1);
	sleep_ms(200);
	panel_set(panel, "scroll", "off");
}

static void fade(struct panel *panel, const struct picture *shown)
{
	panel_set(panel, "fade", "out");
	sleep_ms(200);
	panel_set(panel, "fade", "off");
}

static void blank(struct panel *panel, const struct picture *shown)
{
	fb_blank(panel_fb(panel), true);
	sleep_ms(5000);
	fb_blank(panel_fb(panel), false);
}

static void upset_until_the_refresh(struct panel *panel, enum model_upset upset)
{
	panel->faulty = true;
	panel_drain(panel);
	model_upset(panel->model, upset);
	sleep_ms(31000);
}

static void flip_bits(struct panel *panel, const struct picture *shown)
{
	upset_until_the_refresh(panel, MODEL_UPSET_RAM);
}

static void reset(struct panel *panel, const struct picture *shown)
{
	upset_until_the_refresh(panel, MODEL_UPSET_RESET);
}

static void replug(struct panel *panel, const struct picture *shown)
{
	panel_disconnect(panel);
	file_try_write(panel_path(panel, "backlight/brightness"), "99");
	sleep_ms(500);
	panel_reconnect(panel);
	sleep_ms(5000);
}

static const struct {
	const char *name;
	void (*happen)(struct panel *panel, const struct picture *shown);
	unsigned int wires;
} events[] = {
	{ "scroll", scroll },
	{ "fade", fade },
	{ "blank", blank },
	{ "power_off", blank, WIRE_ALL },
	{ "flipped_bits", flip_bits },
	{ "reset", reset },
	{ "replug", replug },
};

/* The picture before the last is the one that a stale copy of the hidden half would spoil. */
TEST_EACH(either_half_is_right_after, events)
{
	test_timeout(600);
	for (unsigned int flips = 1; flips <= 2; flips++) {
		struct film *film = plug(usual(row->wires));
		struct panel *panel = film->panel;

		test_context("%u flips", flips);
		for (unsigned int i = 1; i <= flips; i++)
			flip_to(film, 1 + i);
		expect_no_torn_frame(film_finish(film));

		row->happen(panel, &film->picture);
		expect_glass_within(panel, &film->picture, 500);

		film = film_start(panel);
		flip_to(film, flips);
		expect_glass(panel, &film->picture);
		expect_whole_pictures(film, 3);
		panel_free(panel);
	}
}

static const struct {
	const char *name;
	enum model_bus bus;
	unsigned int wires;
} faulty_buses[] = {
	{ "i2c", MODEL_I2C },
	{ "i2c_reset", MODEL_I2C, WIRE_RES },
	{ "spi4", MODEL_SPI4, WIRE_RES },
};

/* The recovery may switch the display off, and may write in place. */
TEST_EACH(a_fault_at_any_message_of_a_flip_leaves_no_ghost, faulty_buses)
{
	static const unsigned int cuts[] = { 0, 2, 1000 };
	struct film *film = plug(module_on(SSD1315_128X32, row->bus, row->wires));
	struct panel *panel = film->panel;
	unsigned int messages, seed = 2;

	panel->faulty = true;
	flip_to(film, seed++);
	messages = panel_traffic(panel).messages;
	film_finish(film);

	test_timeout(600);
	for (unsigned int i = 0; i < messages * ARRAY_SIZE(cuts); i++) {
		unsigned int message = i / ARRAY_SIZE(cuts), bytes = cuts[i % ARRAY_SIZE(cuts)];

		test_context("message %u of %u, cut after %u bytes", message, messages, bytes);
		film = film_start(panel);
		board_fault(panel->board, STUB_FAULT_CUT, message, 1, bytes);
		picture_random(&film->picture, seed++);
		film_draw(film);
		sleep_ms(1000);
		expect_no_frame_worse(film_finish(film), FRAME_OFF);
		expect_eq(panel_traffic(panel).failed, 1);

		expect_whole_pictures(film_start(panel), 2);
	}
}

/* The firmware is played by a recording of this driver, which left the logo in either half. */
TEST(a_logo_in_either_half_gives_way_with_no_ghost)
{
	for (unsigned int flips = 1; flips <= 2; flips++) {
		struct panel_desc *desc = usual(0);
		struct film *film = plug(desc);
		struct picture logo;
		const char *firmware;
		struct panel *panel;

		test_context("%u flips", flips);
		for (unsigned int i = 1; i <= flips; i++)
			flip_to(film, 1 + i);
		logo = film->picture;
		firmware = strf("%s\n", board_log(film->panel->board));
		panel_free(film->panel);

		desc_add(desc, "solomon,boot-on;");
		panel = panel_new(desc);
		expect_ok(model_feed(panel->model, firmware, strlen(firmware)));
		panel_probe(panel);
		expect_glass(panel, &logo);

		film = film_start(panel);
		flip_to(film, 9);
		expect_no_frame_worse(film_finish(film), FRAME_HALF_DRAWN);
		expect_whole_pictures(film_start(panel), 4);
		panel_free(panel);
	}
}
