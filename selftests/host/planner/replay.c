// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays a plan on a RAM of its own, and checks all that holds for every plan.
 */
#include "common.h"

/* One message of @commands bytes and then those of @bytes of RAM data, or one for both. */
u64 write_ns(const struct ssd131x_costs *costs, unsigned int commands, unsigned int bytes)
{
	u64 ns = costs->message_ns + commands * costs->byte_ns;

	/* Each piece has a whole address, whose three bytes count twice. */
	if (bytes && costs->repeats) {
		ns = bytes * costs->byte_ns;
		for (unsigned int done = 0; done < bytes; done += costs->max_bytes - 6)
			ns += costs->message_ns + 6 * costs->byte_ns;
		return ns;
	}

	if (bytes && ssd131x_shares(costs, commands, bytes))
		return ns + (commands + bytes) * costs->byte_ns;

	while (bytes) {
		unsigned int piece = min(bytes, costs->max_bytes);

		ns += costs->message_ns + piece * costs->byte_ns;
		bytes -= piece;
	}

	return ns;
}

static void check_window(struct ssd131x_window w, const struct ssd131x_plan_rules *rules)
{
	if (w.col0 > w.col1 || w.col1 >= rules->cols || w.page0 > w.page1 ||
	    w.page1 >= rules->pages)
		fail("columns %u..%u of pages %u..%u are no window", w.col0, w.col1, w.page0,
		     w.page1);
}

static u64 replay_shift(struct ssd131x_ram *chip, const struct ssd131x_ram *after,
			const struct ssd131x_plan *plan, const struct ssd131x_plan_rules *rules)
{
	struct ssd131x_window w = plan->shifted;
	unsigned int wrapped = plan->shift > 0 ? w.col0 : w.col1;
	struct ssd131x_image old = chip->image;

	check_window(w, rules);
	if (!rules->shift_bytes || !chip->valid || abs(plan->shift) != 1 || w.col0 == w.col1)
		fail("a shift by %d of columns %u..%u is not allowed", plan->shift, w.col0, w.col1);

	/* The column that wraps round gets the one value that cannot pass. */
	for (unsigned int page = w.page0; page <= w.page1; page++)
		for (unsigned int col = w.col0; col <= w.col1; col++)
			chip->image.bytes[page][col] = col == wrapped ?
						       ~after->image.bytes[page][col] :
						       old.bytes[page][col - plan->shift];

	return write_ns(&rules->costs, rules->shift_bytes, 0);
}

/* @before is the plan's previous write, or NULL. */
static u64 replay_write(struct ssd131x_ram *chip, const struct ssd131x_ram *after,
			const struct ssd131x_write *write, const struct ssd131x_write *before,
			const struct ssd131x_plan_rules *rules)
{
	struct ssd131x_window w = write->window;
	unsigned int width = w.col1 - w.col0 + 1;
	unsigned int address = write->page_mode ? 2 + write->set_pages : 3 + 3 * write->set_pages;
	unsigned int commands = 2 * write->set_mode + address;

	check_window(w, rules);
	if (write->page_mode && w.page0 != w.page1)
		fail("a write in page mode has pages %u..%u", w.page0, w.page1);
	if (rules->addressing ==
	    (write->page_mode ? SSD131X_ADDRESSING_HORIZONTAL : SSD131X_ADDRESSING_PAGE))
		fail("a write uses the mode that the rules forbid");
	expect_eq(write->set_mode, write->page_mode != chip->page_mode);
	expect_eq(write->set_pages, !before || write->set_mode ||
		  before->window.page0 != w.page0 || before->window.page1 != w.page1);

	for (unsigned int page = w.page0; page <= w.page1; page++)
		memcpy(&chip->image.bytes[page][w.col0], &after->image.bytes[page][w.col0], width);
	chip->page_mode = write->page_mode;

	return write_ns(&rules->costs, commands, width * (w.page1 - w.page0 + 1));
}

/* The time to write every page that is scanned from @line on, with no planner. */
static u64 full_frame_ns(const struct ssd131x_ram *ram, unsigned int line,
			 const struct ssd131x_plan_rules *rules)
{
	unsigned int scanned = min((line % 8 + rules->rows + 7) / 8, rules->pages);
	unsigned int pages = ram->valid ? scanned : rules->pages;
	bool page_mode = rules->addressing == SSD131X_ADDRESSING_PAGE;
	const struct ssd131x_costs *costs = &rules->costs;

	return (page_mode != ram->page_mode) * 2 * costs->byte_ns +
	       (page_mode ? pages * write_ns(costs, 3, rules->cols) :
			    write_ns(costs, 6, pages * rules->cols));
}

static void check_picture(const struct ssd131x_ram *chip, const struct ssd131x_image *scan,
			  const struct ssd131x_plan_rules *rules)
{
	unsigned int ring = 8 * rules->pages;

	if (chip->start_line >= ring || (chip->start_line && !rules->move_start_line) ||
	    (rules->rows < ring && chip->start_line + rules->rows > ring))
		fail("start line %u is not allowed with %u of %u rows", chip->start_line,
		     rules->rows, ring);

	for (unsigned int y = 0; y < rules->rows; y++) {
		unsigned int row = (y + chip->start_line) % ring;
		const u8 *seen = chip->image.bytes[row / 8], *wanted = scan->bytes[y / 8];

		for (unsigned int x = 0; x < rules->cols; x++)
			if ((seen[x] >> row % 8 ^ wanted[x] >> y % 8) & 1)
				fail("the chip shows the wrong pixel at %u,%u", x, y);
	}
}

static bool lit_at(const struct ssd131x_ram *ram, unsigned int line, unsigned int x,
		   unsigned int y, const struct ssd131x_plan_rules *rules)
{
	return pixel(&ram->image, x, (y + line) % (8 * rules->pages)) != rules->inverted;
}

/* Under the old line nothing new may be lit, and under the new line nothing old. */
static void check_either_line(const struct ssd131x_ram *old, const struct ssd131x_ram *new,
			      const struct ssd131x_image *scan,
			      const struct ssd131x_plan_rules *rules)
{
	for (unsigned int y = 0; y < rules->rows; y++) {
		for (unsigned int x = 0; x < rules->cols; x++) {
			if (lit_at(new, old->start_line, x, y, rules) &&
			    !lit_at(old, old->start_line, x, y, rules))
				fail("under the old start line, %u,%u is lit too soon", x, y);
			if (lit_at(new, new->start_line, x, y, rules) &&
			    pixel(scan, x, y) == rules->inverted)
				fail("under the new start line, %u,%u is still lit", x, y);
		}
	}
}

static bool has_jumped(unsigned int from, unsigned int to, const struct ssd131x_plan_rules *rules)
{
	unsigned int rows = abs((int)from - (int)to);

	return min(rows, 8 * rules->pages - rows) >= 8;
}

static void check_start_line(const struct ssd131x_ram *old, const struct ssd131x_ram *new,
			     const struct ssd131x_plan *plan, const struct ssd131x_image *scan,
			     const struct ssd131x_plan_rules *rules)
{
	expect_eq(plan->set_start_line, old->start_line != new->start_line || !old->valid);
	if (!plan->set_start_line || !old->valid || rules->settling)
		return;

	if (new->moved == SSD131X_JUMP) {
		expect(has_jumped(old->start_line, new->start_line, rules) ||
		       rules->rows < 8 * rules->pages, "a glide was taken for a jump");
		return;
	}

	expect_eq(plan->start_line_first, false);
	check_either_line(old, new, scan, rules);
}

/* Returns whether the picture is whole. */
static bool checked_step(struct ssd131x_plan *result, struct ssd131x_ram *ram,
			 const struct ssd131x_image *scan, const struct ssd131x_plan_rules *rules)
{
	static struct ssd131x_plan plan;
	const struct ssd131x_ram old = *ram;
	struct ssd131x_ram chip = *ram;
	u64 ns = 0, full;
	bool whole;

	memset(&plan, below(256), sizeof(plan));
	whole = ssd131x_plan(&plan, ram, scan, rules);
	*result = plan;
	full = full_frame_ns(&chip, ram->start_line, rules);

	if (!chip.valid)
		for (unsigned int page = 0; page < rules->pages; page++)
			for (unsigned int i = 0; i < SSD131X_PAGE_WORDS; i++)
				chip.image.words[page][i] = ~ram->image.words[page][i];
	if (plan.shift)
		ns += replay_shift(&chip, ram, &plan, rules);

	full += ns;
	expect_range(plan.count, 0, SSD131X_MAX_WRITES);
	for (unsigned int i = 0; i < plan.count; i++)
		ns += replay_write(&chip, ram, &plan.writes[i], i ? &plan.writes[i - 1] : NULL,
				   rules);
	expect_range(ns, 0, full);

	check_start_line(&old, ram, &plan, scan, rules);
	if (plan.set_start_line) {
		ns += rules->start_line_bytes * rules->costs.byte_ns;
		if (!plan.count || !plan.start_line_first)
			ns += rules->costs.message_ns;
		chip.start_line = ram->start_line;
	}
	expect_eq(plan.cost, ns);

	if (whole)
		check_picture(&chip, scan, rules);
	if (rules->settling && old.valid && old.moved == SSD131X_GLIDE)
		expect_eq(plan.cost, 0);
	if (rules->settling && old.valid && old.moved == SSD131X_FLIP)
		expect_eq(plan.set_start_line, false);
	expect(ram->valid && ram->page_mode == chip.page_mode, "the copy's state is wrong");
	for (unsigned int page = 0; page < rules->pages; page++)
		expect(!memcmp(ram->image.bytes[page], chip.image.bytes[page], rules->cols),
		       "the copy of page %u is not what the chip holds", page);

	return whole;
}

/* Plans until the picture is whole, and returns the first plan. */
const struct ssd131x_plan *checked_plan(struct ssd131x_ram *ram, const struct ssd131x_image *scan,
					const struct ssd131x_plan_rules *rules)
{
	struct ssd131x_plan_rules settled = *rules;
	static struct ssd131x_plan first, later;
	unsigned int steps = 1;
	bool whole;

	if (keeps_its_mode(&rules->costs))
		ram->page_mode = rules->addressing == SSD131X_ADDRESSING_PAGE;

	settled.settling = false;
	for (whole = checked_step(&first, ram, scan, rules); !whole; steps++) {
		expect_range(steps, 1, 1 + rules->settling);
		whole = checked_step(&later, ram, scan, &settled);
	}

	return &first;
}
