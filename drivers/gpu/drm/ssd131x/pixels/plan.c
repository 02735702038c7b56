// SPDX-License-Identifier: GPL-2.0-only
/*
 * Choosing where in the RAM a picture goes: in place, under another start line,
 * or after a shift by one column. Documentation/dev/planner.md has the reasons.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "plan_steps.h"

/*
 * A new start line jolts the whole picture until the writes have caught up, and
 * a shift is followed by a long wait. Either must save at least this many bytes.
 */
#define SSD131X_LEAST_SAVING	24

#define SSD131X_NOT_PLACED	~0U

/* Whether writing @bytes in place of @before also saves one part in @parts. */
static bool ssd131x_saves(unsigned int bytes, unsigned int before, unsigned int parts)
{
	return bytes + max_t(unsigned int, before / parts, SSD131X_LEAST_SAVING) <= before;
}

/* The datasheets show the scan wrapping round only when it is as high as the RAM. */
static unsigned int ssd131x_last_start_line(const struct ssd131x_plan_rules *rules)
{
	unsigned int ring = ssd131x_ring(rules);

	if (!rules->move_start_line)
		return 0;

	return rules->rows < ring ? ring - rules->rows : ring - 1;
}

/* Fill in the plan's next and dirty for start line @line, and count the dirty bytes. */
static unsigned int ssd131x_place(const struct ssd131x_job *job, unsigned int line)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	unsigned int words = DIV_ROUND_UP(rules->cols, SSD131X_WORD_COLS);
	struct ssd131x_plan *plan = job->plan;
	unsigned int bytes = 0, page, i;

	if (plan->placed_line == line)
		return plan->placed_bytes;

	for (page = 0; page < rules->pages; page++) {
		unsigned int row = ssd131x_rows_between(rules, line, page * SSD131X_PAGE_ROWS);
		unsigned int first = row / SSD131X_PAGE_ROWS;
		const u64 *upper = job->scan->words[first];
		const u64 *lower = job->scan->words[ssd131x_page_below(rules, first)];
		u64 scanned = ssd131x_repeat(ssd131x_scanned(rules, row));

		bitmap_zero(plan->dirty[page], SSD131X_MAX_COLS);
		for (i = 0; i < words; i++) {
			u64 wanted = ssd131x_splice(upper[i], lower[i], row % SSD131X_PAGE_ROWS);
			u64 held = job->ram->image.words[page][i];
			u64 differ = (wanted ^ held) & scanned;

			plan->next.words[page][i] = held ^ differ;
			if (differ)
				bitmap_set_value8(plan->dirty[page], ssd131x_nonzero_cols(differ),
						  i * SSD131X_WORD_COLS);
		}
		bytes += bitmap_weight(plan->dirty[page], rules->cols);
	}

	plan->placed_line = line;
	plan->placed_bytes = bytes;
	return bytes;
}

/*
 * Return the start line that follows the picture if it has scrolled, and else
 * @line, under which @stay bytes are dirty.
 */
static unsigned int ssd131x_follow(const struct ssd131x_job *job, unsigned int line,
				   unsigned int stay)
{
	unsigned int last = ssd131x_last_start_line(job->rules);
	unsigned int guess = ssd131x_guess_start_line(job);
	unsigned int step = ssd131x_place(job, guess);
	unsigned int up, down, end, steps;

	if (!ssd131x_saves(step, stay, 3))
		return line;
	if (guess <= last)
		return guess;

	/*
	 * A short panel has run off the RAM. Rewind to the far end if the steps
	 * that then fit would repay it, should the picture go on moving so.
	 */
	up = ssd131x_rows_between(job->rules, line, guess);
	down = ssd131x_rows_between(job->rules, guess, line);
	end = up <= down ? 0 : last;
	steps = last / min(up, down);

	return ssd131x_place(job, end) + steps * step < (steps + 1) * stay ? end : line;
}

static unsigned int ssd131x_choose_start_line(const struct ssd131x_job *job, unsigned int line)
{
	unsigned int aligned = round_down(line, SSD131X_PAGE_ROWS);
	unsigned int stay = ssd131x_place(job, line);
	unsigned int moved;

	if (stay < SSD131X_LEAST_SAVING)
		return line;

	moved = ssd131x_follow(job, line, stay);
	if (moved != line || line == aligned)
		return moved;

	/*
	 * Under a start line within a page, a line of text lies across two pages.
	 * Go back to a boundary when most of the picture must be written anyway.
	 */
	return ssd131x_place(job, aligned) <= stay + stay / 4 ? aligned : line;
}

/* Plan a shift under the present start line if it beats both staying and writing @bytes. */
static bool ssd131x_choose_shift(const struct ssd131x_job *job, unsigned int bytes)
{
	unsigned int stay = ssd131x_place(job, job->ram->start_line);
	struct ssd131x_window to_left, to_right;
	unsigned int left = ssd131x_find_shift(job, -1, &to_left);
	unsigned int right = ssd131x_find_shift(job, 1, &to_right);

	if ((!left && !right) || !ssd131x_saves(stay - max(left, right), min(stay, bytes), 4))
		return false;

	job->plan->shift = left > right ? -1 : 1;
	job->plan->shifted = left > right ? to_left : to_right;

	return true;
}

/* Shift the copy of the RAM too. The column that is left behind is not trusted. */
static void ssd131x_place_shifted(const struct ssd131x_job *job)
{
	struct ssd131x_plan *plan = job->plan;
	struct ssd131x_window window = plan->shifted;
	unsigned int page;

	for (page = window.page0; page <= window.page1; page++) {
		u8 *bytes = &job->ram->image.bytes[page][window.col0];

		memmove(bytes + (plan->shift > 0), bytes + (plan->shift < 0),
			window.col1 - window.col0);
	}

	plan->placed_line = SSD131X_NOT_PLACED;
	ssd131x_place(job, job->ram->start_line);
	for (page = window.page0; page <= window.page1; page++)
		__set_bit(plan->shift > 0 ? window.col0 : window.col1, plan->dirty[page]);
}

/* Place the picture in the RAM, and return the start line. */
static unsigned int ssd131x_place_best(const struct ssd131x_job *job)
{
	unsigned int last = ssd131x_last_start_line(job->rules);
	struct ssd131x_ram *ram = job->ram;
	bool may_stay = ram->start_line <= last;
	unsigned int line = may_stay ? ram->start_line : 0;

	if (!ram->valid) {
		memset(&ram->image, 0, sizeof(ram->image));
		ssd131x_place(job, line);
		memset(job->plan->dirty, 0xff, sizeof(job->plan->dirty));
		return line;
	}

	if (last)
		line = ssd131x_choose_start_line(job, line);

	if (job->rules->shift_bytes && may_stay &&
	    ssd131x_choose_shift(job, ssd131x_place(job, line))) {
		ssd131x_place_shifted(job);
		return ram->start_line;
	}

	ssd131x_place(job, line);
	return line;
}

/*
 * Find a quick way to show the scanned rows of @scan. On return @ram is what the
 * chip will hold after @plan, and so where the writes' bytes come from.
 *
 * The cost is that of sending the plan so: a shift is one command message. A
 * write is a command message, with the mode if that changes and the address,
 * and then data messages, unless ssd131x_shares() lets them be one. A new start
 * line joins the first write's command message if the whole RAM is scanned;
 * otherwise, or if there is no write, it is the last message. A command message
 * is priced as one, even if it is longer than max_bytes.
 */
void ssd131x_plan(struct ssd131x_plan *plan, struct ssd131x_ram *ram,
		  const struct ssd131x_image *scan, const struct ssd131x_plan_rules *rules)
{
	const struct ssd131x_job job = { plan, ram, scan, rules };
	const struct ssd131x_costs *costs = &rules->costs;
	unsigned int line;

	plan->shift = 0;
	plan->placed_line = SSD131X_NOT_PLACED;
	line = ssd131x_place_best(&job);
	plan->set_start_line = line != ram->start_line;
	ssd131x_cover(&job);

	if (plan->shift)
		plan->cost += costs->message_ns + rules->shift_bytes * costs->byte_ns;
	if (plan->set_start_line) {
		plan->cost += rules->start_line_bytes * costs->byte_ns;
		if (!plan->count || rules->rows < ssd131x_ring(rules))
			plan->cost += costs->message_ns;
	}

	memcpy(ram->image.words, plan->next.words, rules->pages * sizeof(plan->next.words[0]));
	ram->start_line = line;
	ram->valid = true;
}
