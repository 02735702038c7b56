// SPDX-License-Identifier: GPL-2.0-only
/*
 * Choosing where in the RAM a picture goes: in place, under another start line,
 * or after a shift by one column. Documentation/dev/planner.md has the reasons.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "plan_steps.h"

#define SSD131X_NOT_PLACED	~0U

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

/* Whether a plan of that kind could touch RAM that the last move may have left on display. */
static bool ssd131x_must_wait(const struct ssd131x_job *job, enum ssd131x_move_kind kind)
{
	if (!job->rules->settling)
		return false;

	switch (job->ram->moved) {
	case SSD131X_GLIDE:
		return true;
	case SSD131X_FLIP:
		return kind != SSD131X_STAY;
	default:
		return kind > SSD131X_JUMP;
	}
}

/* Place the picture in the RAM. Returns false if that has to wait. */
static bool ssd131x_place_best(const struct ssd131x_job *job, struct ssd131x_move *move)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	struct ssd131x_ram *ram = job->ram;
	bool may_shift = rules->shift_bytes && !ram->unfinished &&
			 (rules->move_start_line || !ram->start_line);

	*move = ssd131x_choose_move(job);
	if (!ram->valid) {
		ssd131x_place(job, move->line);
		memset(job->plan->dirty, 0xff, sizeof(job->plan->dirty));
		ram->unfinished = false;
		return true;
	}

	if (ssd131x_must_wait(job, move->kind))
		return false;

	if (may_shift && ssd131x_choose_shift(job, ssd131x_place(job, move->line))) {
		ssd131x_place_shifted(job);
		*move = (struct ssd131x_move) { ram->start_line, SSD131X_STAY };
		return true;
	}

	ssd131x_place(job, move->line);
	ram->unfinished = move->kind == SSD131X_GLIDE && ssd131x_withhold(job);
	return true;
}

/*
 * Find a quick way to show the scanned rows of @scan. On return @ram is what the
 * chip will hold after @plan, and so where the writes' bytes come from. Returns
 * false if the picture is not whole then, and needs another plan once the start
 * line has settled. Such a plan may be empty.
 *
 * The cost is that of sending the plan so: a shift is one command message. A
 * write is a command message, with the mode if that changes and the address,
 * and then data messages, unless ssd131x_shares() lets them be one. A start line
 * that goes first joins the first write's command message; otherwise, or if there
 * is no write, it is the last message. A command message is priced as one, even
 * if it is longer than max_bytes.
 */
bool ssd131x_plan(struct ssd131x_plan *plan, struct ssd131x_ram *ram,
		  const struct ssd131x_image *scan, const struct ssd131x_plan_rules *rules)
{
	const struct ssd131x_job job = { plan, ram, scan, rules };
	const struct ssd131x_costs *costs = &rules->costs;
	struct ssd131x_move move;

	plan->shift = 0;
	plan->set_start_line = false;
	plan->count = 0;
	plan->cost = 0;
	plan->placed_line = SSD131X_NOT_PLACED;
	if (!ssd131x_place_best(&job, &move))
		return false;

	/* Where the RAM is not known, the start line is not either. */
	plan->set_start_line = ram->valid ? move.kind != SSD131X_STAY : rules->start_line_bytes > 0;
	plan->start_line_first = ram->valid && move.kind == SSD131X_JUMP &&
				 rules->rows == ssd131x_ring(rules);
	ssd131x_cover(&job);

	if (plan->shift)
		plan->cost += costs->message_ns + rules->shift_bytes * costs->byte_ns;
	if (plan->set_start_line) {
		plan->cost += rules->start_line_bytes * costs->byte_ns;
		if (!plan->count || !plan->start_line_first)
			plan->cost += costs->message_ns;
		ram->moved = rules->settling ? max(ram->moved, move.kind) : move.kind;
	}

	memcpy(ram->image.words, plan->next.words, rules->pages * sizeof(plan->next.words[0]));
	ram->start_line = move.line;
	ram->valid = true;

	return !ram->unfinished;
}
