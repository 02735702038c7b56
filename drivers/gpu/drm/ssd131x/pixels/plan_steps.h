/* SPDX-License-Identifier: GPL-2.0-only */
/* What the planner's files offer one another. */
#ifndef SSD131X_PLAN_STEPS_H
#define SSD131X_PLAN_STEPS_H

#include "plan.h"

/* The arguments of ssd131x_plan(). */
struct ssd131x_job {
	struct ssd131x_plan *plan;
	struct ssd131x_ram *ram;
	const struct ssd131x_image *scan;
	const struct ssd131x_plan_rules *rules;
};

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

/* Which of the eight rows that begin @row rows after the start line are scanned. */
static inline u8 ssd131x_scanned(const struct ssd131x_plan_rules *rules, unsigned int row)
{
	unsigned int page = row / SSD131X_PAGE_ROWS;

	if (row + SSD131X_PAGE_ROWS <= rules->rows)
		return 0xff;

	return ssd131x_splice(ssd131x_rows_above(rules->rows, page),
			      ssd131x_rows_above(rules->rows, ssd131x_page_below(rules, page)),
			      row % SSD131X_PAGE_ROWS);
}

void ssd131x_cover(const struct ssd131x_job *job);
unsigned int ssd131x_guess_start_line(const struct ssd131x_job *job);
unsigned int ssd131x_find_shift(const struct ssd131x_job *job, int shift,
				struct ssd131x_window *window);

#endif
