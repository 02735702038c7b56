// SPDX-License-Identifier: GPL-2.0-only
/* The scan, row by row. */
#include <string.h>

#include "check.h"

/* Of an SSD1315 at reset: 64 rows of 103 clocks at 688 kHz */
#define FRAME_NS	9581395
#define FRAME_US	(FRAME_NS / 1000)

static struct model_frame frames[64];
static unsigned int calls;

static void keep(const struct model *m, const struct model_frame *frame, void *data)
{
	expect_range(calls, 0, ARRAY_SIZE(frames) - 1);
	frames[calls++] = *frame;
}

static void scan(struct model *m, struct model_scan how)
{
	how.frame = keep;
	calls = 0;
	expect_eq(model_scan_start(m, &how), true);
}

/* Counted from 0, with each of a run of equal frames. */
static const struct model_image *frame_number(const struct model *m, unsigned int number)
{
	static struct model_image image;

	for (unsigned int i = 0; i < calls; number -= frames[i++].count) {
		if (number < frames[i].count) {
			model_frame_image(m, &frames[i], &image);
			return &image;
		}
	}
	fail("there is no such frame");
}

#define SCANNED(m, number, expected) \
	check_lit(__FILE__, __LINE__, frame_number(m, number), expected)

/* Column 0 of RAM rows 10 and 50 */
#define TWO_DOTS	"clear; c 21 00 00; d 00 04 00 00 00 00 04 00; on"

static const struct {
	const char *name;
	enum model_latch latch;
	const char *frames[3];
} latches[] = {
	{ "at_once", MODEL_AT_ONCE, { "0,10 0,48", "0,8 0,48", "0,8 0,48" } },
	{ "first", MODEL_FIRST_BOUNDARY, { "0,10 0,50", "0,8 0,48", "0,8 0,48" } },
	{ "second", MODEL_SECOND_BOUNDARY, { "0,10 0,50", "0,10 0,50", "0,8 0,48" } },
};

TEST_EACH(a_start_line_in_mid_frame_acts, latches)
{
	struct model *m = start((struct model_module){ S15 }, TWO_DOTS);

	scan(m, (struct model_scan){ .latch = row->latch });
	play(m, "wait %u; c 42; wait 100000", 5 * FRAME_US + FRAME_US / 2);
	SCANNED(m, 4, "0,10 0,50");
	for (unsigned int i = 0; i < 3; i++)
		SCANNED(m, 5 + i, row->frames[i]);
	SCANNED(m, 14, "0,8 0,48");
}

TEST(the_second_boundary_keeps_two_start_lines_in_order)
{
	struct model *m = start((struct model_module){ S15 }, TWO_DOTS);

	scan(m, (struct model_scan){ .latch = MODEL_SECOND_BOUNDARY });
	play(m, "wait 100; c 41; wait %u; c 42; wait 100000", FRAME_US);
	SCANNED(m, 1, "0,10 0,50");
	SCANNED(m, 2, "0,9 0,49");
	SCANNED(m, 3, "0,8 0,48");
}

TEST(a_dark_display_takes_its_start_line_at_once)
{
	struct model *m = start((struct model_module){ S15 }, TWO_DOTS "; c ae");

	scan(m, (struct model_scan){ .latch = MODEL_SECOND_BOUNDARY });
	play(m, "wait %u; c 42 af; wait 30000", FRAME_US / 2);
	SCANNED(m, 0, "0,48");
	SCANNED(m, 1, "0,8 0,48");
	expect_eq(frames[0].on, false);
	expect_eq(frames[1].on, true);
}

TEST(bytes_arrive_over_the_length_of_their_message)
{
	struct model *m = start((struct model_module){ S15 }, "clear; on");
	char line[80];

	/* After the control byte, a byte in each of three frames, just after its first row. */
	scan(m, (struct model_scan){ });
	sprintf(line, "1000 i2c %u 400000 3c 40818181", 1000 + 4 * FRAME_NS);
	expect_eq(model_feed_line(m, line), 0);
	play(m, "wait 30000");
	SCANNED(m, 1, "");
	SCANNED(m, 2, "0,7");
	SCANNED(m, 3, "0,0 0,7 1,7");
	SCANNED(m, 4, "0,0 1,0 0,7 1,7 2,7");
	SCANNED(m, 5, "0,0 1,0 2,0 0,7 1,7 2,7");
}

TEST(the_oscillator_and_the_phase_set_the_boundaries)
{
	/* The slowest chip also has phases of twice the length. */
	static const unsigned int lengths[] = {
		[MODEL_TYPICAL] = FRAME_NS,
		[MODEL_SLOWEST] = 1000000ULL * 64 * 107 / 620,
		[MODEL_FASTEST] = 1000000ULL * 64 * 103 / 756,
	};

	for (enum model_oscillator speed = 0; speed < MODEL_OSCILLATORS; speed++) {
		struct model *m = start((struct model_module){ S15 }, TWO_DOTS "; wait 7");

		scan(m, (struct model_scan){ .oscillator = speed, .phase = 25 });
		play(m, "wait 1000000000");
		expect_eq(calls, 1);
		expect_eq(frames[0].start, 7000 + lengths[speed] / 4);
		expect_eq(frames[0].length, lengths[speed]);
		expect_eq(frames[0].count, (1000000000000 - lengths[speed] / 4) / lengths[speed]);
	}
}

TEST(fewer_rows_make_shorter_frames)
{
	struct model *m = start((struct model_module){ S15 }, TWO_DOTS);

	scan(m, (struct model_scan){ });
	play(m, "wait 100; c a8 1f; wait 100000");
	expect_eq(frames[0].length, FRAME_NS);
	expect_eq(frames[1].length, FRAME_NS / 2);
	SCANNED(m, 1, "0,10");
}

TEST(glass_that_is_mounted_against_the_scan_is_drawn_from_its_last_row)
{
	struct model *m = start((struct model_module){ S15, .com_reverse = true }, TWO_DOTS);

	scan(m, (struct model_scan){ });
	play(m, "wait %u; c 42; wait 30000", FRAME_US / 2);
	SCANNED(m, 0, "0,15 0,53");
}

TEST(a_turned_chip_scans_columns)
{
	struct model *m = start((struct model_module){ SH7 }, "clear; on");

	scan(m, (struct model_scan){ });
	play(m, "wait %llu; c b0 00 10; d 01; c 00 17; d 01; wait 30000", model_frame_ns(m) / 2000);
	SCANNED(m, 0, "112,0");
	SCANNED(m, 1, "0,0 112,0");
}

TEST(a_scroll_moves_from_frame_to_frame)
{
	struct model *m = start((struct model_module){ S15 }, TWO_DOTS);

	scan(m, (struct model_scan){ .phase = 50 });
	play(m, "c 26 00 00 07 07 00 7f 2f; wait 100000");
	SCANNED(m, 1, "0,10 0,50");
	SCANNED(m, 2, "1,10 1,50");
	SCANNED(m, 8, "4,10 4,50");
}

/* Noise in RAM, under registers that change at random. */
TEST(a_still_frame_is_what_the_model_renders)
{
	for (enum model_chip chip = 0; chip < MODEL_CHIPS; chip++) {
		struct model *m = start((struct model_module){ .chip = chip, .width = 72,
				.height = 40, .col_offset = 28, .page_offset = 1 }, "on");

		scan(m, (struct model_scan){ .latch = MODEL_SECOND_BOUNDARY });
		for (unsigned int i = 0; i < 6; i++) {
			const struct model_image *rendered;
			struct model_image image;

			test_context("%s, round %u", model_datasheet(chip)->name, i);
			model_upset(m, i % 2 ? MODEL_UPSET_RAM : MODEL_UPSET_REGISTERS);
			play(m, model_has_command(chip, 0x23) ? "c a4 23 00" : "c a4");
			play(m, "wait 200000");
			model_frame_image(m, &frames[calls - 1], &image);
			rendered = look(m, 0);
			expect_eq(memcmp(image.pixel, rendered->pixel, sizeof(image.pixel)), 0);
		}
	}
}
