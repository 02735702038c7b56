// SPDX-License-Identifier: GPL-2.0-only
/* Choosing the start line for a picture. Documentation/dev/planner.md has the reasons. */

#include <linux/minmax.h>

#include "plan_steps.h"

/* In place, a change of more bytes than this tears several frames of a slow bus. */
#define SSD131X_SMALL_BYTES	56

/* A picture that moves this far at once is text that scrolls by a line. */
#define SSD131X_JUMP_ROWS	8

/* The datasheets show the scan wrapping round only when it is as high as the RAM. */
static unsigned int ssd131x_last_start_line(const struct ssd131x_plan_rules *rules)
{
	unsigned int ring = ssd131x_ring(rules);

	if (!rules->move_start_line)
		return 0;

	return rules->rows < ring ? ring - rules->rows : ring - 1;
}

static bool ssd131x_holds_two(const struct ssd131x_plan_rules *rules)
{
	return 2 * DIV_ROUND_UP(rules->rows, SSD131X_PAGE_ROWS) <= rules->pages;
}

/* On a faster bus, rewriting in place is over before a new start line has acted. */
static bool ssd131x_slower_than_scan(const struct ssd131x_plan_rules *rules)
{
	return rules->cols * rules->rows / SSD131X_PAGE_ROWS * rules->costs.byte_ns >
	       rules->frame_ns;
}

static struct ssd131x_move ssd131x_stay(const struct ssd131x_job *job)
{
	return (struct ssd131x_move) { job->ram->start_line, SSD131X_STAY };
}

static struct ssd131x_move ssd131x_jump(unsigned int line)
{
	return (struct ssd131x_move) { line, SSD131X_JUMP };
}

/* A move that shows no pixel in a wrong place, whenever the start line acts. */
static struct ssd131x_move ssd131x_clean_move(const struct ssd131x_job *job, unsigned int line)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	bool apart = ssd131x_rows_between(rules, job->ram->start_line, line) >= rules->rows &&
		     ssd131x_rows_between(rules, line, job->ram->start_line) >= rules->rows;

	return (struct ssd131x_move) { line, apart ? SSD131X_FLIP : SSD131X_GLIDE };
}

/*
 * Text on a short panel has run off the RAM. Rewind to @end if the jumps that then
 * fit would repay it. Each has @step dirty bytes, where staying has @stay.
 */
static bool ssd131x_rewind_pays(const struct ssd131x_job *job, unsigned int end, unsigned int rows,
				unsigned int step, unsigned int stay)
{
	unsigned int steps = ssd131x_last_start_line(job->rules) / rows;

	return ssd131x_place(job, end) + steps * step < (steps + 1) * stay;
}

/* Follow a picture that has moved up or down, if that is better than writing @stay bytes. */
static struct ssd131x_move ssd131x_follow(const struct ssd131x_job *job, unsigned int stay,
					  bool large)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	unsigned int last = ssd131x_last_start_line(rules), line = job->ram->start_line;
	unsigned int guess = ssd131x_guess_start_line(job);
	unsigned int step = ssd131x_place(job, guess);
	unsigned int up = ssd131x_rows_between(rules, line, guess);
	unsigned int down = ssd131x_rows_between(rules, guess, line);
	unsigned int rows = min(up, down), end = up <= down ? 0 : last;
	bool jumps = rows >= SSD131X_JUMP_ROWS, only_moved;

	if (!ssd131x_saves(step, stay, 3))
		return ssd131x_stay(job);

	if (jumps && !ssd131x_holds_two(rules)) {
		if (guess <= last)
			return ssd131x_jump(guess);
		if (ssd131x_rewind_pays(job, end, rows, step, stay))
			return ssd131x_jump(end);
	}
	if (guess > last || rows >= rules->rows)
		return ssd131x_stay(job);

	/* Whatever else changes in the rows that stay on the glass would flicker or tear. */
	only_moved = ssd131x_count_dirty(job, up <= down ? guess : line, rules->rows - rows) <=
		     SSD131X_LEAST_SAVING;
	if (only_moved && jumps)
		return ssd131x_jump(guess);
	if (only_moved && large && ssd131x_slower_than_scan(rules))
		return ssd131x_clean_move(job, guess);

	return ssd131x_stay(job);
}

/* Go to the end of the RAM that is further from the picture on display. */
static struct ssd131x_move ssd131x_flip(const struct ssd131x_job *job)
{
	unsigned int end = round_down(ssd131x_last_start_line(job->rules), SSD131X_PAGE_ROWS);

	return ssd131x_clean_move(job, 2 * job->ram->start_line < end ? end : 0);
}

/*
 * Under a start line within a page, a line of text lies across two pages. Go back to a
 * boundary when most of the picture must be written anyway, and little of it twice.
 * Where messages are dear, each of the two steps could cost as much as a whole picture.
 */
static struct ssd131x_move ssd131x_realign(const struct ssd131x_job *job, unsigned int stay)
{
	unsigned int aligned = round_down(job->ram->start_line, SSD131X_PAGE_ROWS);
	unsigned int bytes;

	if (aligned == job->ram->start_line || !ssd131x_slower_than_scan(job->rules) ||
	    ssd131x_dear(&job->rules->costs))
		return ssd131x_stay(job);

	bytes = ssd131x_place(job, aligned);
	if (bytes + ssd131x_count_twice(job) > stay + stay / 4)
		return ssd131x_stay(job);

	return ssd131x_clean_move(job, aligned);
}

struct ssd131x_move ssd131x_choose_move(const struct ssd131x_job *job)
{
	unsigned int last = ssd131x_last_start_line(job->rules);
	const struct ssd131x_ram *ram = job->ram;
	struct ssd131x_move move = ssd131x_stay(job);
	unsigned int stay;
	bool large;

	if (ram->start_line > last)
		return ram->valid ? ssd131x_clean_move(job, 0) : ssd131x_jump(0);
	if (!last || !ram->valid || ram->unfinished)
		return move;

	stay = ssd131x_place(job, ram->start_line);
	large = stay > SSD131X_SMALL_BYTES || ssd131x_takes_over(job, SSD131X_SMALL_BYTES);
	if (stay >= SSD131X_LEAST_SAVING)
		move = ssd131x_follow(job, stay, large);
	if (move.kind != SSD131X_STAY || !large)
		return move;

	return ssd131x_holds_two(job->rules) ? ssd131x_flip(job) : ssd131x_realign(job, stay);
}
