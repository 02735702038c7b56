/* SPDX-License-Identifier: GPL-2.0-only */
/* What the planner's files offer one another. */
#ifndef SSD131X_PLAN_STEPS_H
#define SSD131X_PLAN_STEPS_H

#include <linux/minmax.h>

#include "plan.h"

/* A new start line or a shift is followed by a wait, and must save at least this many bytes. */
#define SSD131X_LEAST_SAVING	24

/* The arguments of ssd131x_plan(). */
struct ssd131x_job {
	struct ssd131x_plan *plan;
	struct ssd131x_ram *ram;
	const struct ssd131x_image *scan;
	const struct ssd131x_plan_rules *rules;
};

struct ssd131x_move {
	unsigned int line;
	enum ssd131x_move_kind kind;
};

/* Whether writing @bytes in place of @before also saves one part in @parts. */
static inline bool ssd131x_saves(unsigned int bytes, unsigned int before, unsigned int parts)
{
	return bytes + max_t(unsigned int, before / parts, SSD131X_LEAST_SAVING) <= before;
}

/* The chip scans its RAM as a ring of this many rows. */
static inline unsigned int ssd131x_ring(const struct ssd131x_plan_rules *rules)
{
	return rules->pages * SSD131X_PAGE_ROWS;
}

/* How many rows of the ring lie from row @from down to row @to. */
static inline unsigned int ssd131x_rows_between(const struct ssd131x_plan_rules *rules,
						unsigned int from, unsigned int to)
{
	return to - from + (to < from ? ssd131x_ring(rules) : 0);
}

static inline unsigned int ssd131x_page_below(const struct ssd131x_plan_rules *rules,
					      unsigned int page)
{
	return page + 1 < rules->pages ? page + 1 : 0;
}

/* Which of the eight rows of the ring that begin at @row lie above row @rows. */
static inline u8 ssd131x_among(const struct ssd131x_plan_rules *rules, unsigned int row,
			       unsigned int rows)
{
	unsigned int page = row / SSD131X_PAGE_ROWS;

	if (row + SSD131X_PAGE_ROWS <= rows)
		return 0xff;

	return ssd131x_splice(ssd131x_rows_above(rows, page),
			      ssd131x_rows_above(rows, ssd131x_page_below(rules, page)),
			      row % SSD131X_PAGE_ROWS);
}

/* Which of the eight rows that begin @row rows after the start line are scanned. */
static inline u8 ssd131x_scanned(const struct ssd131x_plan_rules *rules, unsigned int row)
{
	return ssd131x_among(rules, row, rules->rows);
}

/* Which rows of @page are among the @rows from RAM row @first on. */
static inline u8 ssd131x_span(const struct ssd131x_plan_rules *rules, unsigned int first,
			      unsigned int rows, unsigned int page)
{
	return ssd131x_among(rules, ssd131x_rows_between(rules, first, page * SSD131X_PAGE_ROWS),
			     rows);
}

/* plan_place.c */
unsigned int ssd131x_place(const struct ssd131x_job *job, unsigned int line);
bool ssd131x_takes_over(const struct ssd131x_job *job, unsigned int limit);
unsigned int ssd131x_count_dirty(const struct ssd131x_job *job, unsigned int first,
				 unsigned int rows);
unsigned int ssd131x_count_twice(const struct ssd131x_job *job);
bool ssd131x_withhold(const struct ssd131x_job *job);

/* plan_line.c */
struct ssd131x_move ssd131x_choose_move(const struct ssd131x_job *job);

/* plan_cover.c */
void ssd131x_cover(const struct ssd131x_job *job);

/* plan_motion.c */
unsigned int ssd131x_guess_start_line(const struct ssd131x_job *job);
unsigned int ssd131x_find_shift(const struct ssd131x_job *job, int shift,
				struct ssd131x_window *window);

#endif
