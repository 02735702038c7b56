// SPDX-License-Identifier: GPL-2.0-only
/*
 * What glides in at one edge never shows at the other, whenever the start line
 * acts. SEED picks other random pictures and motions.
 */

#include "lib/film.h"
#include "lib/measure.h"
#include "lib/motion.h"

/* A picture that moves further has jumped by a line of text, and may be wrong for a frame. */
#define LONGEST_GLIDE	7
#define RANDOM_PICTURES	32

static struct figures play_scene(enum scene_id scene, enum model_bus bus, unsigned int i2c_hz)
{
	struct panel *panel;
	struct figures seen;

	param_set("ssd131x", "refresh_secs", "0");
	panel = panel_plug(module_on(SSD1315_128X64, bus, 0));
	board_set(panel->board, "i2c_hz", i2c_hz);
	seen = measure_scene(panel, &scenes[scene], true);
	note("%.0f clocks; it moves after %.0f us, and ends after %.0f, or %.0f at most",
	     seen.clocks, seen.move_us, seen.glass_us, seen.longest_us);

	return seen;
}

/* Moving the start line and writing the new rows, with no care for the scan, takes this. */
#define CARELESS_CLOCKS	603
#define CARELESS_US	1660

TEST(a_menu_on_i2c_moves_at_once_and_is_soon_finished)
{
	struct figures seen = play_scene(SCENE_MENU, MODEL_I2C, 400000);

	expect_no_frame_worse(seen.judge, FRAME_HALF_DRAWN);
	expect_range(seen.clocks, 1, 2.5 * CARELESS_CLOCKS);
	if (kernel_is("6.12")) {
		expect_range(seen.move_us, 1, CARELESS_US);
		expect_range(seen.longest_us, 1, 27000);
	}
}

TEST(a_menu_on_a_slow_bus_has_no_ghost_either)
{
	expect_no_frame_worse(play_scene(SCENE_MENU, MODEL_I2C, 100000).judge, FRAME_HALF_DRAWN);
}

/* Noise, which is a whole picture, takes 1.21 ms. */
TEST(a_menu_on_spi_is_rewritten_in_place)
{
	struct figures seen = play_scene(SCENE_MENU, MODEL_SPI4, 400000);

	expect_no_frame_worse(seen.judge, FRAME_HALF_DRAWN);
	if (kernel_is("6.12"))
		expect_range(seen.glass_us, 1, 1300);
}

static const struct {
	const char *name;
	enum model_bus bus;
	unsigned int move_us, glass_us;
} jumps[] = {
	{ "i2c", MODEL_I2C, 800, 3700 },
	{ "spi", MODEL_SPI4, 750, 950 },
};

/* Its ghost lasts until the start line has acted, which is two frames at most. */
TEST_EACH(a_jump_by_a_line_of_text_moves_first_and_does_not_wait, jumps)
{
	struct figures seen = play_scene(SCENE_CONSOLE, row->bus, 400000);

	for (enum model_latch latch = 0; latch < MODEL_LATCHES; latch++)
		expect(judge_torn(seen.judge, latch) <= 2, "%.2f frames are torn under latch %d",
		       judge_torn(seen.judge, latch), latch);
	expect_range(seen.move_us, 1, seen.glass_us - 1);
	if (kernel_is("6.12")) {
		expect_range(seen.move_us, 1, row->move_us);
		expect_range(seen.glass_us, 1, row->glass_us);
	}
}

/* A program that draws by lot. Its picture is the glass's, however that is mounted. */
struct artist {
	struct film *film;
	struct picture glass;
	uint32_t random;
	int step;			/* of the last glide */
	unsigned int unsent_rows;	/* glides that the driver may take for one */
};

static void wait_until_sent(struct artist *artist)
{
	fb_sync(panel_fb(artist->film->panel));
	artist->unsent_rows = 0;
}

static void glide_on(struct artist *artist)
{
	if (artist->unsent_rows + abs(artist->step) > LONGEST_GLIDE)
		wait_until_sent(artist);
	artist->unsent_rows += abs(artist->step);
	picture_glide(&artist->glass, artist->step, &artist->random);
}

static void glide_anew(struct artist *artist)
{
	artist->step = random_between(&artist->random, 1, LONGEST_GLIDE);
	if (random_between(&artist->random, 0, 1))
		artist->step = -artist->step;
	glide_on(artist);
}

static void glide_under_a_header(struct artist *artist)
{
	struct picture before = artist->glass;

	glide_on(artist);
	memcpy(artist->glass.pixel, before.pixel, 5 * sizeof(before.pixel[0]));
}

static void change_a_part(struct artist *artist)
{
	uint32_t *random = &artist->random;
	unsigned int width = random_between(random, 1, artist->glass.width / 2);
	unsigned int height = random_between(random, 1, artist->glass.height / 2);
	unsigned int left = random_between(random, 0, artist->glass.width - width);
	unsigned int top = random_between(random, 0, artist->glass.height - height);

	for (unsigned int y = top; y < top + height; y++)
		for (unsigned int x = left; x < left + width; x++)
			artist->glass.pixel[y][x] = random_next(random) & 1;
}

static void glide_and_change_a_part(struct artist *artist)
{
	glide_on(artist);
	change_a_part(artist);
}

static void move_sideways(struct artist *artist)
{
	picture_move(&artist->glass, random_between(&artist->random, 0, 1) ? 1 : -1, 0);
}

static void start_afresh(struct artist *artist)
{
	picture_glide(&artist->glass, artist->glass.height, &artist->random);
}

static void blink(struct artist *artist)
{
	picture_invert(&artist->glass);
}

static void draw_by_lot(struct artist *artist)
{
	static void (*const motions[])(struct artist *artist) = {
		glide_on, glide_on, glide_on, glide_on, glide_anew, glide_anew,
		glide_under_a_header, glide_and_change_a_part, change_a_part, change_a_part,
		move_sideways, start_afresh, start_afresh, blink,
	};
	struct film *film = artist->film;

	motions[random_next(&artist->random) % ARRAY_SIZE(motions)](artist);
	film->picture = artist->glass;
	picture_turn(&film->picture, 360 - film->panel->desc.rotation);
	film_draw(film);

	/* The next picture comes during the update, just after it, or a little later. */
	if (random_between(&artist->random, 0, 1))
		wait_until_sent(artist);
	if (random_between(&artist->random, 0, 1))
		usleep(random_between(&artist->random, 0, 30000));
}

static void play_by_lot(const struct panel_desc *module, enum model_bus bus, unsigned int i2c_hz,
			uint32_t *random)
{
	struct panel_desc *desc = module_on(module - known_modules, bus, 0);
	struct artist artist = { .random = random_next(random), .step = 2 };
	bool invert = !random_between(random, 0, 3);
	struct panel *panel;

	/* A module that is mounted turned says so in its own way. */
	if (!desc->rotation) {
		desc->rotation = 90 * random_between(random, 0, 3);
		desc_add(desc, "rotation = <%u>;", desc->rotation);
	}
	test_context("on %s at %u Hz, rotation %u%s", buses[bus].name, i2c_hz, desc->rotation,
		     invert ? ", inverted" : "");
	panel = panel_plug_lit(desc, &artist.glass, random_next(random));
	picture_turn(&artist.glass, desc->rotation);
	board_set(panel->board, "i2c_hz", i2c_hz);
	panel_set(panel, "invert", invert ? "1" : "0");

	artist.film = film_start(panel);
	for (unsigned int i = 0; i < RANDOM_PICTURES; i++)
		draw_by_lot(&artist);
	expect_no_frame_worse(film_finish(artist.film), FRAME_HALF_DRAWN);
	panel_free(panel);
}

TEST_EACH(random_pictures_and_motions_leave_no_ghost, known_modules)
{
	uint32_t seed = from_environment("SEED", 1), random = seed << 8 | (row - known_modules);
	enum model_bus other = random_between(&random, MODEL_I2C, MODEL_SPI3);

	note("SEED=%u", seed);
	play_by_lot(row, MODEL_I2C, 400000, &random);
	play_by_lot(row, nearest_bus(row->module.chip, other), 100000, &random);
}

static const struct {
	const char *name;
	enum known_module module;
} orbiting[] = {
	{ "128x64", SSD1315_128X64 },
	{ "128x32", SSD1315_128X32 },
	{ "64x48", SSD1315_64X48 },
};

/* The pictures are known only once they show, so a second model reads the log after the first. */
TEST_EACH(the_orbit_leaves_no_ghost, orbiting)
{
	struct panel_desc *desc = module_on(row->module, MODEL_I2C, 0);
	struct picture last, seen;
	struct panel *panel = panel_plug_lit(desc, &last, 1), *witness = panel_new(desc);
	struct film *film = film_start(witness);
	unsigned int moves = 0;

	panel_set(panel, "orbit_secs", "1");
	for (uint64_t looked = now_ns(), end = looked + 30000 * NS_PER_MS; moves < 12;) {
		uint64_t since = looked;

		expect(looked < end, "the picture moved only %u times", moves);
		sleep_ms(400);
		do {
			sleep_ms(100);
			looked = now_ns();
		} while (panel_traffic(panel).messages);
		panel_glass(panel, &seen);
		if (picture_equal(&seen, &last))
			continue;
		judge_expect(film->judge, &seen, since);
		last = seen;
		moves++;
	}

	judge_expect(film->judge, &film->picture, now_ns());
	panel_set(panel, "orbit_secs", "0");
	expect_no_frame_worse(film_finish(film), FRAME_HALF_DRAWN);
}

TEST(a_refresh_in_mid_glide_leaves_no_ghost)
{
	struct picture picture;
	uint32_t random = 1;
	struct film *film;

	param_set("ssd131x", "refresh_secs", "1");
	film = film_start(panel_plug_lit(module_on(SSD1315_128X64, MODEL_I2C, 0), &picture, 1));
	for (unsigned int i = 0; i < 120; i++) {
		picture_glide(&film->picture, 2, &random);
		film_draw(film);
		fb_sync(panel_fb(film->panel));
		usleep(random_between(&random, 0, 20000));
	}
	expect_no_frame_worse(film_finish(film), FRAME_HALF_DRAWN);
	expect_range(panel_traffic(film->panel).opcode[0xaf], 2, 10);
}
