// SPDX-License-Identifier: GPL-2.0-only
/* The rig's judge of scanned frames, on traffic whose faults are known. */
#include <string.h>

#include "check.h"
#include "lib/judge.h"

#define WIDTH	64
/* More than two frames of the slowest chip, at 64 rows and at 32 */
#define LONG_WAIT	"wait 22100"
#define SHORT_WAIT	"wait 11050"

static struct picture world, picture;
static struct judge *judge;
static struct model *m;

/* Puts @rows of the world, from @from on, into RAM at @to. A page takes @us. */
static void write_rows(int from, unsigned int to, unsigned int rows, unsigned int us)
{
	for (unsigned int page = to / 8; page * 8 < to + rows; page++) {
		char bytes[3 * WIDTH + 1];

		for (unsigned int x = 0; x < WIDTH; x++) {
			unsigned int byte = model_ram(m, page, x);

			for (unsigned int bit = 0; bit < 8; bit++) {
				unsigned int y = page * 8 + bit - to;

				if (y >= rows)
					continue;
				byte &= ~BIT(bit);
				if (from >= 0)
					byte |= world.pixel[from + y][x] << bit;
			}
			sprintf(bytes + 3 * x, " %02x", byte);
		}
		play(m, "c 22 %x %x 21 00 7f; d%s; wait %u", page, page, bytes, us);
	}
}

static void darken_rows(unsigned int to, unsigned int rows)
{
	write_rows(-1, to, rows, 0);
}

static void look_at(unsigned int top)
{
	for (unsigned int y = 0; y < picture.height; y++)
		memcpy(picture.pixel[y], world.pixel[top + y], WIDTH);
}

static void commit(unsigned int top)
{
	look_at(top);
	judge_expect(judge, &picture, model_now(m));
}

/* The pictures are parts of one tall world of noise, and the first is its top. */
static void begin(unsigned int height)
{
	m = start((struct model_module){ S15, .width = WIDTH, .height = height }, "clear");
	play(m, "c a8 %x", height - 1);
	picture_init(&world, WIDTH, PICTURE_MAX);
	picture_random(&world, 1);
	picture_init(&picture, WIDTH, height);
	look_at(0);
	write_rows(0, 0, height, 0);
	play(m, "on");
	judge = judge_start(m, 0, &picture);
	play(m, "wait 30000");
}

/* The worst verdict of the three scans with this latch */
static enum verdict worst(enum model_latch latch)
{
	enum verdict found = FRAME_WHOLE;

	for (enum verdict verdict = 0; verdict < VERDICTS; verdict++)
		for (enum model_oscillator speed = 0; speed < MODEL_OSCILLATORS; speed++)
			if (judge_count(judge, latch, speed, verdict))
				found = verdict;

	return found;
}

static void expect_worst(enum verdict at_once, enum verdict first, enum verdict second)
{
	judge_finish(judge);
	expect_eq(worst(MODEL_AT_ONCE), at_once);
	expect_eq(worst(MODEL_FIRST_BOUNDARY), first);
	expect_eq(worst(MODEL_SECOND_BOUNDARY), second);
	judge_free(judge);
}

TEST(a_picture_that_is_written_in_place_is_half_drawn_for_as_long_as_that_takes)
{
	begin(32);
	commit(32);
	/* Out of order, so that no frame is two pictures joined. */
	write_rows(40, 8, 8, 5 * 4791);
	write_rows(32, 0, 32, 0);
	play(m, "wait 30000");
	expect_range(judge_count(judge, MODEL_AT_ONCE, MODEL_TYPICAL, FRAME_HALF_DRAWN), 4, 6);
	expect_range(judge_torn(judge, MODEL_FIRST_BOUNDARY), 5, 7);
	expect_eq(judge_arrivals(judge), 1);
	expect_worst(FRAME_HALF_DRAWN, FRAME_HALF_DRAWN, FRAME_HALF_DRAWN);
}

TEST(a_flip_is_whole_or_joined)
{
	begin(32);
	commit(32);
	write_rows(32, 32, 32, 3000);
	play(m, "c 60; " SHORT_WAIT);
	commit(64);
	write_rows(64, 0, 32, 3000);
	play(m, "c 40; wait 30000");
	expect_no_torn_frame(judge);
	expect_eq(judge_arrivals(judge), 2);
	expect_worst(FRAME_JOINED, FRAME_WHOLE, FRAME_WHOLE);
}

TEST(a_flip_that_waits_for_one_frame_tears_only_at_the_second_boundary)
{
	begin(32);
	commit(32);
	write_rows(32, 32, 32, 3000);
	play(m, "c 60; wait 5530");
	commit(64);
	write_rows(72, 8, 8, 6000);
	write_rows(64, 0, 32, 0);
	play(m, "c 40");
	expect_worst(FRAME_JOINED, FRAME_WHOLE, FRAME_HALF_DRAWN);
}

TEST(a_picture_that_was_replaced_is_a_ghost_if_it_returns)
{
	begin(32);
	commit(32);
	write_rows(32, 32, 32, 0);
	play(m, "c 60; wait 30000");
	commit(64);
	play(m, "c 40; wait 30000");
	write_rows(64, 0, 32, 0);
	expect_worst(FRAME_GHOST, FRAME_GHOST, FRAME_GHOST);
}

TEST(old_top_rows_at_the_bottom_are_a_ghost)
{
	begin(64);
	commit(2);
	play(m, "c 42; wait 40000");
	write_rows(64, 0, 2, 0);
	expect_worst(FRAME_GHOST, FRAME_GHOST, FRAME_GHOST);
}

TEST(new_bottom_rows_at_the_top_are_a_ghost)
{
	begin(64);
	commit(2);
	write_rows(64, 0, 2, 0);
	play(m, "c 42");
	expect_worst(FRAME_JOINED, FRAME_WHOLE, FRAME_GHOST);
}

TEST(rows_that_are_dark_while_in_doubt_are_no_ghost)
{
	begin(64);
	for (unsigned int top = 2; top <= 8; top += 2) {
		commit(top);
		darken_rows(top - 2, 2);
		play(m, "c %x; " LONG_WAIT, 0x40 + top);
		write_rows(top + 62, top - 2, 2, 0);
	}
	play(m, "wait 30000");
	expect_eq(judge_arrivals(judge), 4);
	expect_worst(FRAME_HALF_DRAWN, FRAME_HALF_DRAWN, FRAME_HALF_DRAWN);
}

TEST(a_picture_that_jolts_is_a_ghost)
{
	begin(64);
	darken_rows(0, 2);
	play(m, "c 42");
	expect_worst(FRAME_GHOST, FRAME_GHOST, FRAME_GHOST);
}

TEST(a_picture_may_be_dropped_but_not_come_early)
{
	begin(32);
	commit(32);
	commit(64);
	write_rows(64, 32, 32, 0);
	play(m, "c 60");
	expect_worst(FRAME_JOINED, FRAME_WHOLE, FRAME_WHOLE);

	begin(32);
	look_at(64);
	judge_expect(judge, &picture, model_now(m) + 20000000);
	write_rows(64, 0, 32, 0);
	expect_worst(FRAME_GHOST, FRAME_GHOST, FRAME_GHOST);
}

TEST(a_blink_is_noticed)
{
	begin(32);
	play(m, "c ae; wait 1000; c af");
	expect_worst(FRAME_OFF, FRAME_OFF, FRAME_OFF);
}
