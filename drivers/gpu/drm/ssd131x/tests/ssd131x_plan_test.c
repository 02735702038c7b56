// SPDX-License-Identifier: GPL-2.0-only

#include <linux/prandom.h>
#include <linux/sizes.h>

#include "ssd131x_test.h"

/* The code is pure, so a copy under other names spares the driver any export. */
#define ssd131x_plan			ssd131x_test_plan
#define ssd131x_choose_move		ssd131x_test_choose_move
#define ssd131x_count_dirty		ssd131x_test_count_dirty
#define ssd131x_count_twice		ssd131x_test_count_twice
#define ssd131x_cover			ssd131x_test_cover
#define ssd131x_guess_start_line	ssd131x_test_guess_start_line
#define ssd131x_find_shift		ssd131x_test_find_shift
#define ssd131x_place			ssd131x_test_place
#define ssd131x_takes_over		ssd131x_test_takes_over
#define ssd131x_withhold		ssd131x_test_withhold
#include "../pixels/plan.c"
#include "../pixels/plan_cover.c"
#include "../pixels/plan_line.c"
#include "../pixels/plan_motion.c"
#include "../pixels/plan_place.c"

/* What I2C charges, beside 9 for each byte, if a clock takes a nanosecond. */
#define MESSAGE		20
#define RUN		(2 * MESSAGE + 3 * 9)
#define WINDOW		(2 * MESSAGE + 6 * 9)
#define MODE		(2 * 9)
#define START_LINE	(MESSAGE + 9)
#define FULL_FRAME	(WINDOW + 4 * MESSAGE + 1024 * 9)

struct fixture {
	struct ssd131x_plan_rules rules;
	struct ssd131x_image scan;
	struct ssd131x_plan plan;
	struct ssd131x_ram ram;
	struct rnd_state random;
};

static int fixture_init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;

	f->rules = (struct ssd131x_plan_rules){
		.costs = { MESSAGE, 9, 254 },
		.cols = 128,
		.pages = 8,
		.rows = 64,
		.mode_bytes = 2,
		.page_bytes = 1,
		.column_bytes = 2,
		.range_bytes = 3,
		.start_line_bytes = 1,
		.move_start_line = true,
	};
	prandom_seed_state(&f->random, 1);
	test->priv = f;

	return 0;
}

static bool bit_at(const struct ssd131x_image *image, unsigned int x, unsigned int y)
{
	return image->bytes[y / 8][x] & BIT(y % 8);
}

/* Plan, check that the RAM then shows the picture, and return the cost of the last plan. */
static unsigned int update(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int x, y, wrong = 0;

	if (!ssd131x_plan(&f->plan, &f->ram, &f->scan, &f->rules))
		KUNIT_EXPECT_TRUE(test, ssd131x_plan(&f->plan, &f->ram, &f->scan, &f->rules));

	for (y = 0; y < f->rules.rows; y++)
		for (x = 0; x < f->rules.cols; x++)
			wrong += bit_at(&f->scan, x, y) !=
				 bit_at(&f->ram.image, x,
					(y + f->ram.start_line) % (8 * f->rules.pages));
	KUNIT_EXPECT_EQ(test, wrong, 0);

	return f->plan.cost;
}

/* Show rows @top and below of an endless picture of noise. */
static unsigned int show_noise(struct kunit *test, unsigned int top)
{
	struct fixture *f = test->priv;
	unsigned int x, y;

	memset(&f->scan, 0, sizeof(f->scan));
	for (y = 0; y < f->rules.rows; y++) {
		prandom_seed_state(&f->random, 0x9e3779b9 * (top + y + 1));
		for (x = 0; x < f->rules.cols; x++)
			f->scan.bytes[y / 8][x] |= (prandom_u32_state(&f->random) >> 31) << (y % 8);
	}

	return update(test);
}

static const struct cover_case {
	const char *name;
	enum ssd131x_addressing addressing;
	bool page_mode;
	const char *dirty[8];	/* by page */
	const char *writes;	/* as MODE PAGES:COLUMNS */
	unsigned int cost;
} cover_cases[] = {
	{ "nothing", .writes = "" },
	{ "one byte", .page_mode = true, { "..#" }, "P0-0:2-2 ", RUN + 9 },
	{ "one byte is worth the change to page mode", .dirty = { "..#" },
	  "P0-0:2-2 ", MODE + RUN + 9 },
	{ "a gap of six is joined", .page_mode = true, { "#......#" },
	  "P0-0:0-7 ", RUN + 8 * 9 },
	{ "a gap of seven is not, and the page is sent once", .page_mode = true, { "#.......#" },
	  "P0-0:0-0 P0-0:8-8 ", 2 * (RUN + 9) - 9 },
	{ "a block is a window", .dirty = { "", ".###", ".###" }, "H1-2:1-3 ", WINDOW + 6 * 9 },
	{ "a window spans a clean page", .dirty = { "#", "", "#" }, "H0-2:0-0 ", WINDOW + 3 * 9 },
	{ "two tall lines are two windows, and the pages are sent once",
	  .dirty = { "#....#", "#....#", "#....#", "#....#", "#....#" },
	  "H0-4:0-0 H0-4:5-5 ", 2 * (WINDOW + 5 * 9) - 3 * 9 },
	{ "the present mode goes first", .page_mode = true,
	  { "#", "#", "#", "", "", "", "", "....................#" },
	  "P7-7:20-20 H0-2:0-0 ", RUN + 9 + MODE + WINDOW + 3 * 9 },
	{ "a window is not worth the change of mode", .page_mode = true, { "#", "..#" },
	  "P0-0:0-0 P1-1:2-2 ", 2 * (RUN + 9) },
	{ "only page mode", SSD131X_ADDRESSING_PAGE, true, { "#", "#" },
	  "P0-0:0-0 P1-1:0-0 ", 2 * (RUN + 9) },
	{ "only horizontal mode", SSD131X_ADDRESSING_HORIZONTAL, true, { "#" },
	  "H0-0:0-0 ", MODE + WINDOW + 9 },
};

NAMED_CASES(cover);

static void dirty_bytes_get_the_cheapest_writes(struct kunit *test)
{
	const struct cover_case *c = test->param_value;
	struct fixture *f = test->priv;
	unsigned int page, i, length = 0;
	char writes[100] = "";

	f->rules.addressing = c->addressing;
	f->ram.page_mode = c->page_mode;
	f->ram.valid = true;
	for (page = 0; page < ARRAY_SIZE(c->dirty); page++)
		for (i = 0; c->dirty[page] && c->dirty[page][i]; i++)
			f->scan.bytes[page][i] = c->dirty[page][i] == '#' ? 0xff : 0;

	KUNIT_EXPECT_EQ(test, update(test), c->cost);

	for (i = 0; i < f->plan.count; i++) {
		struct ssd131x_window w = f->plan.writes[i].window;

		length += scnprintf(writes + length, sizeof(writes) - length, "%c%u-%u:%u-%u ",
				    f->plan.writes[i].page_mode ? 'P' : 'H', w.page0, w.page1,
				    w.col0, w.col1);
	}
	KUNIT_EXPECT_STREQ(test, writes, c->writes);
}

static const struct move_case {
	const char *name;
	unsigned int pages, rows;
	bool allowed;
	unsigned int from;
	int up;
	unsigned int to, most_pages;
} move_cases[] = {
	{ "up by a page", 8, 64, true, 0, 8, 8, 1 },
	{ "up by a row", 8, 64, true, 0, 1, 1, 1 },
	{ "down round the top", 8, 64, true, 1, -3, 62, 2 },
	{ "up round the bottom", 8, 64, true, 56, 16, 8, 2 },
	{ "up by 50 of 96 rows", 12, 96, true, 20, 50, 70, 7 },
	{ "forbidden", 8, 64, false, 0, 8, 0, 8 },
	{ "short, up to the end", 8, 32, true, 24, 8, 32, 1 },
	{ "short, up past the end", 8, 32, true, 32, 8, 0, 4 },
	{ "short, down past the start", 8, 32, true, 0, -8, 32, 4 },
	{ "short, a new picture flips", 8, 32, true, 0, 500, 32, 4 },
	{ "short, and flips back", 8, 32, true, 32, 500, 0, 4 },
	{ "too tall to flip", 8, 40, true, 0, 500, 0, 5 },
	{ "too tall to flip, a jump past the end", 8, 40, true, 24, 8, 0, 5 },
	{ "too tall to flip, a glide past the end", 8, 40, true, 24, 2, 24, 5 },
};

NAMED_CASES(move);

static void the_start_line_follows_the_picture(struct kunit *test)
{
	const struct move_case *c = test->param_value;
	struct fixture *f = test->priv;

	f->rules.pages = c->pages;
	f->rules.rows = c->rows;
	f->rules.move_start_line = c->allowed;
	f->ram.start_line = c->from;
	show_noise(test, 100);

	KUNIT_EXPECT_LE(test, show_noise(test, 100 + c->up),
			c->most_pages * (RUN + f->rules.cols * 9) + MODE + MESSAGE + 9);
	KUNIT_EXPECT_EQ(test, f->ram.start_line, c->to);
}

static const struct shift_case {
	const char *name;
	unsigned int shift_bytes;
	struct ssd131x_window window;
	int moved, shift;
} shift_cases[] = {
	{ "all to the left", 7, { 0, 127, 0, 7 }, -1, -1 },
	{ "all to the right", 7, { 0, 127, 0, 7 }, 1, 1 },
	{ "a title beside still content", 7, { 10, 79, 3, 4 }, -1, -1 },
	{ "too small to be worth the wait", 7, { 10, 29, 3, 3 }, -1, 0 },
	{ "forbidden", 0, { 0, 127, 0, 7 }, -1, 0 },
};

NAMED_CASES(shift);

static void a_rectangle_that_moved_a_column_is_shifted(struct kunit *test)
{
	const struct shift_case *c = test->param_value;
	struct ssd131x_window w = c->window;
	struct fixture *f = test->priv;
	unsigned int page, col;

	f->rules.shift_bytes = c->shift_bytes;
	for (page = 0; page < 8; page++)
		for (col = 0; col < f->rules.cols; col++)
			f->scan.bytes[page][col] = col;
	update(test);

	for (page = w.page0; page <= w.page1; page++)
		for (col = w.col0; col <= w.col1; col++)
			f->scan.bytes[page][col] = col - c->moved;
	f->scan.bytes[w.page0][c->moved > 0 ? w.col0 : w.col1] = 0xf0;
	f->scan.bytes[w.page1][c->moved > 0 ? w.col0 : w.col1] = 0xf0;
	update(test);

	KUNIT_ASSERT_EQ(test, f->plan.shift, c->shift);
	if (c->shift)
		KUNIT_EXPECT_EQ(test, f->plan.cost,
				MESSAGE + 7 * 9 + WINDOW + (w.page1 - w.page0 + 1) * 9);
}

static void a_dear_rewind_is_no_reason_to_shift(struct kunit *test)
{
	struct fixture *f = test->priv;

	/* A line moves up by a row at the end of the RAM, whose start is full of old rows. */
	f->rules.rows = 32;
	f->rules.shift_bytes = 7;
	f->ram.start_line = 32;
	f->ram.valid = true;
	memset(f->ram.image.bytes, 0xfe, 4 * sizeof(f->ram.image.bytes[0]));
	memset(f->ram.image.bytes[4], 0x10, f->rules.cols);
	memset(f->scan.bytes[0], 0x08, f->rules.cols);
	update(test);

	KUNIT_EXPECT_EQ(test, f->plan.shift, 0);
	KUNIT_EXPECT_EQ(test, f->ram.start_line, 0);
}

static void an_unknown_ram_is_written_whole_under_the_same_start_line(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rules.rows = 32;
	f->ram.start_line = 5;

	KUNIT_EXPECT_EQ(test, update(test), FULL_FRAME + START_LINE);
	KUNIT_EXPECT_EQ(test, f->ram.start_line, 5);
	KUNIT_EXPECT_TRUE(test, f->ram.valid);
	KUNIT_EXPECT_EQ(test, update(test), 0);
}

static void rows_that_are_not_scanned_do_not_matter(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rules.rows = 20;
	update(test);
	f->scan.bytes[2][0] = 0xf0;
	f->scan.bytes[7][0] = 0xff;

	KUNIT_EXPECT_EQ(test, update(test), 0);
}

static void a_slow_message_makes_one_write_of_many(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rules.costs = (struct ssd131x_costs){ 20000, 1000, 1024 };
	f->ram.valid = true;
	f->scan.bytes[0][0] = 1;
	f->scan.bytes[0][18] = 1;
	f->scan.bytes[1][9] = 1;

	KUNIT_EXPECT_EQ(test, update(test), 2 * 20000 + (6 + 2 * 19) * 1000);
}

static void a_small_thing_that_moves_down_leaves_the_start_line_alone(struct kunit *test)
{
	struct fixture *f = test->priv;

	memset(f->scan.bytes[0], 0xff, 8);
	update(test);
	memset(f->scan.bytes[0], 0xfe, 8);
	memset(f->scan.bytes[1], 0x01, 8);
	update(test);

	KUNIT_EXPECT_EQ(test, f->ram.start_line, 0);
}

static void the_largest_ram_is_written_in_page_mode(struct kunit *test)
{
	struct fixture *f = test->priv;

	f->rules.cols = 132;
	f->rules.pages = 16;
	f->rules.rows = 128;
	f->rules.addressing = SSD131X_ADDRESSING_PAGE;
	f->ram.page_mode = true;

	KUNIT_EXPECT_EQ(test, show_noise(test, 0), 16 * (RUN + 132 * 9) + START_LINE);
}

static void a_plan_takes_under_8_kib(struct kunit *test)
{
	KUNIT_EXPECT_LT(test, sizeof(struct ssd131x_plan), SZ_8K);
}

static struct kunit_case ssd131x_plan_cases[] = {
	KUNIT_CASE_PARAM(dirty_bytes_get_the_cheapest_writes, cover_gen_params),
	KUNIT_CASE_PARAM(the_start_line_follows_the_picture, move_gen_params),
	KUNIT_CASE_PARAM(a_rectangle_that_moved_a_column_is_shifted, shift_gen_params),
	KUNIT_CASE(a_dear_rewind_is_no_reason_to_shift),
	KUNIT_CASE(an_unknown_ram_is_written_whole_under_the_same_start_line),
	KUNIT_CASE(rows_that_are_not_scanned_do_not_matter),
	KUNIT_CASE(a_slow_message_makes_one_write_of_many),
	KUNIT_CASE(a_small_thing_that_moves_down_leaves_the_start_line_alone),
	KUNIT_CASE(the_largest_ram_is_written_in_page_mode),
	KUNIT_CASE(a_plan_takes_under_8_kib),
	{}
};

static struct kunit_suite ssd131x_plan_suite = {
	.name = "ssd131x_plan",
	.init = fixture_init,
	.test_cases = ssd131x_plan_cases,
};

kunit_test_suite(ssd131x_plan_suite);

MODULE_DESCRIPTION("KUnit tests of the SSD131x driver's planner");
MODULE_LICENSE("GPL");
