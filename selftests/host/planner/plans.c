// SPDX-License-Identifier: GPL-2.0-only
/*
 * Properties of plans for whole pictures. checked_plan() checks each of them.
 */
#include "common.h"

TEST(plans_give_the_right_ram_at_their_true_cost)
{
	unsigned int shifts = 0, mixed = 0, moves[SSD131X_GLIDE + 1] = {};

	for (int run = 0; run < 400; run++) {
		struct ssd131x_ram ram = { .page_mode = below(2) };
		struct ssd131x_plan_rules rules;
		struct ssd131x_image scan = {};

		random_rules(&rules);
		for (int frame = 0; frame < 16; frame++) {
			const struct ssd131x_plan *plan;
			unsigned int start_line = ram.start_line;
			bool refresh = !below(20);

			test_context("run %d, frame %d", run, frame);
			if (refresh)
				ram.valid = false;
			if (!below(30))
				rules.move_start_line = !rules.move_start_line;
			rules.settling = !below(4);
			random_change(&scan, rules.rows);

			plan = checked_plan(&ram, &scan, &rules);
			if (refresh && rules.move_start_line)
				expect_eq(ram.start_line, start_line);
			shifts += !!plan->shift;
			moves[ram.moved] += plan->set_start_line;
			mixed += plan->count > 1 && plan->writes[0].page_mode != ram.page_mode;

			if (!below(8))
				expect_eq(checked_plan(&ram, &scan, &rules)->cost, 0);
		}
	}

	note("6400 plans: %u shift, %u jump, %u flip, %u glide, %u use both modes", shifts,
	     moves[SSD131X_JUMP], moves[SSD131X_FLIP], moves[SSD131X_GLIDE], mixed);
	expect(shifts && moves[SSD131X_JUMP] && moves[SSD131X_FLIP] && moves[SSD131X_GLIDE] &&
	       mixed, "the pictures no longer reach every kind of plan");
}

static void ordinary_rules(struct ssd131x_plan_rules *rules)
{
	do
		random_rules(rules);
	while (keeps_its_mode(&rules->costs));
}

TEST(a_free_choice_of_mode_is_never_slower_than_either_mode)
{
	for (int run = 0; run < 300; run++) {
		struct ssd131x_ram before = { .page_mode = below(2), .valid = true };
		struct ssd131x_plan_rules rules;
		struct ssd131x_image scan = {};
		u64 cost[3];

		ordinary_rules(&rules);
		random_change(&scan, rules.rows);
		for (rules.addressing = 0; rules.addressing < 3; rules.addressing++) {
			struct ssd131x_ram ram = before;

			cost[rules.addressing] = checked_plan(&ram, &scan, &rules)->cost;
		}
		expect_range(cost[SSD131X_ADDRESSING_AUTO], 0, cost[SSD131X_ADDRESSING_PAGE]);
		expect_range(cost[SSD131X_ADDRESSING_AUTO], 0, cost[SSD131X_ADDRESSING_HORIZONTAL]);
	}
}

TEST(the_most_scattered_picture_fits_in_a_plan)
{
	const struct ssd131x_plan_rules rules = {
		.costs = { .byte_ns = 1, .max_bytes = 8 },
		.cols = SSD131X_MAX_COLS,
		.pages = SSD131X_MAX_PAGES,
		.rows = MAX_ROWS,
		.addressing = SSD131X_ADDRESSING_PAGE,
		.mode_bytes = 2,
		.page_bytes = 1,
		.column_bytes = 2,
	};
	unsigned int most = 0;

	for (unsigned int period = 1; period < 8; period++) {
		struct ssd131x_ram ram = { .valid = true };
		struct ssd131x_image scan = {};

		for (unsigned int page = 0; page < rules.pages; page++)
			for (unsigned int col = 0; col < rules.cols; col += period)
				scan.bytes[page][col] = 1;
		most = max(most, checked_plan(&ram, &scan, &rules)->count);
	}
	expect_eq(most, SSD131X_MAX_WRITES);
}

/* Rules for a panel that scans the whole RAM, and may move its start line. */
static void scrolling_rules(struct ssd131x_plan_rules *rules)
{
	ordinary_rules(rules);
	rules->cols = max(rules->cols, 64);
	rules->rows = 8 * rules->pages;
	rules->move_start_line = true;
	rules->frame_ns = 0;
	rules->inverted = false;
}

TEST(a_move_of_up_to_half_the_height_costs_only_the_new_rows)
{
	for (int run = 0; run < 300; run++) {
		struct ssd131x_image old, scan;
		struct ssd131x_plan_rules rules;
		struct ssd131x_ram ram = {};
		bool up = below(2);
		unsigned int by;

		scrolling_rules(&rules);
		ram.start_line = below(rules.rows);
		by = between(1, rules.rows / 2);
		random_bytes(&old, sizeof(old));
		random_bytes(&scan, sizeof(scan));
		for (unsigned int y = 0; y < rules.rows - by; y++)
			for (unsigned int x = 0; x < rules.cols; x++)
				set_pixel(&scan, x, up ? y : y + by,
					  pixel(&old, x, up ? y + by : y));

		test_context("%u of %u rows %s", by, rules.rows, up ? "up" : "down");
		checked_plan(&ram, &old, &rules);
		expect_range(checked_plan(&ram, &scan, &rules)->cost, 1,
			     (by + 14) / 8 * write_ns(&rules.costs, 6, rules.cols) +
			     write_ns(&rules.costs, 4, 0));
	}
}

TEST(the_start_line_goes_to_a_page_boundary_only_if_that_costs_little)
{
	for (int run = 0; run < 100; run++) {
		struct ssd131x_plan_rules rules;
		struct ssd131x_ram ram = {};
		struct ssd131x_image scan;

		scrolling_rules(&rules);
		rules.costs.message_ns = 3 * rules.costs.byte_ns;
		ram.start_line = 8 * below(rules.pages) + between(1, 7);
		random_bytes(&scan, sizeof(scan));
		checked_plan(&ram, &scan, &rules);

		random_bytes(&scan, 2 * sizeof(scan.bytes[0]));
		expect_eq(checked_plan(&ram, &scan, &rules)->set_start_line, false);

		/* Nearly every byte would be written twice. */
		random_bytes(&scan, sizeof(scan));
		expect_eq(checked_plan(&ram, &scan, &rules)->set_start_line, false);

		memset(&scan, 0, sizeof(scan));
		checked_plan(&ram, &scan, &rules);
		expect_eq(ram.start_line % 8, 0);
	}
}

TEST(clearing_a_short_panel_leaves_the_start_line_on_a_page_boundary)
{
	for (unsigned int lit_rows = 1; lit_rows <= 32; lit_rows++) {
		struct ssd131x_plan_rules rules;
		struct ssd131x_image scan = {};
		struct ssd131x_ram ram = {};

		scrolling_rules(&rules);
		rules.rows = 32;
		for (unsigned int page = 0; page < 4; page++)
			memset(scan.bytes[page], ssd131x_rows_above(lit_rows, page), rules.cols);
		checked_plan(&ram, &scan, &rules);

		test_context("%u lit rows", lit_rows);
		checked_plan(&ram, &(struct ssd131x_image){}, &rules);
		expect_eq(ram.start_line % 8, 0);
	}
}

TEST(a_dear_rewind_is_no_reason_to_shift)
{
	struct ssd131x_ram ram = { .valid = true };
	struct ssd131x_image old = {}, scan = {};
	struct ssd131x_plan_rules rules;

	scrolling_rules(&rules);
	rules.rows = 32;
	rules.shift_bytes = 7;
	ram.start_line = 8 * rules.pages - rules.rows;
	random_bytes(&ram.image, sizeof(ram.image));
	random_bytes(old.bytes[1], rules.cols);
	memcpy(ram.image.bytes[ram.start_line / 8], &old, 4 * sizeof(old.bytes[0]));

	for (unsigned int y = 0; y < 16; y++)
		for (unsigned int x = 0; x < rules.cols; x++)
			set_pixel(&scan, x, y, pixel(&old, x, y + 1));

	expect_eq(checked_plan(&ram, &scan, &rules)->shift, 0);
	expect_eq(ram.start_line, 0);
}

TEST(a_rectangle_that_moves_a_column_is_shifted)
{
	for (int run = 0; run < 300; run++) {
		unsigned int width, left, height, top;
		const struct ssd131x_plan *plan;
		struct ssd131x_plan_rules rules;
		int shift = below(2) ? 1 : -1;
		struct ssd131x_image scan = {};
		struct ssd131x_ram ram = {};

		scrolling_rules(&rules);
		rules.shift_bytes = 7;
		width = between(64, rules.cols);
		left = between(0, rules.cols - width);
		height = between(1, rules.pages);
		top = between(0, rules.pages - height);

		/* No two neighbours are alike, so the move shows in every byte. */
		for (unsigned int page = 0; page < rules.pages; page++)
			for (unsigned int col = 1; col < rules.cols; col++)
				scan.bytes[page][col] = scan.bytes[page][col - 1] + between(1, 255);
		checked_plan(&ram, &scan, &rules);

		for (unsigned int page = top; page < top + height; page++) {
			u8 *bytes = &scan.bytes[page][left];

			memmove(bytes + (shift > 0), bytes + (shift < 0), width - 1);
			bytes[shift > 0 ? 0 : width - 1] = below(256);
		}

		/* A new byte that continues the picture makes the rectangle a column wider. */
		test_context("%ux%u at %u,%u", width, height, left, top);
		plan = checked_plan(&ram, &scan, &rules);
		expect_eq(plan->shift, shift);
		expect_range(plan->cost, 1, write_ns(&rules.costs, 7 + 2, 0) +
			     height * write_ns(&rules.costs, 6, 2));
	}
}
