// SPDX-License-Identifier: GPL-2.0-only
/* Seeing that a picture has moved: up or down as a whole, or in part by a column. */

#include "plan_steps.h"

#define SSD131X_SAMPLE_WORDS	2
#define SSD131X_SAMPLE_COLS	(SSD131X_SAMPLE_WORDS * SSD131X_WORD_COLS)

/* Some whole columns, side by side. */
union ssd131x_sample {
	u8 bytes[SSD131X_SAMPLE_COLS];
	u64 words[SSD131X_SAMPLE_WORDS];
};

/* The samples are spread over the columns that change, as still ones say little. */
static void ssd131x_take_samples(const struct ssd131x_job *job, union ssd131x_sample *scan,
				 union ssd131x_sample *held)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	DECLARE_BITMAP(changed, SSD131X_MAX_COLS) = {};
	unsigned int count, page, col, i;

	for (page = 0; page < rules->pages; page++)
		bitmap_or(changed, changed, job->plan->dirty[page], rules->cols);
	count = bitmap_weight(changed, rules->cols);

	for (i = 0; i < SSD131X_SAMPLE_COLS; i++) {
		col = find_nth_bit(changed, rules->cols,
				   (2 * i + 1) * count / (2 * SSD131X_SAMPLE_COLS));
		for (page = 0; page < rules->pages; page++) {
			scan[page].bytes[i] = job->scan->bytes[page][col];
			held[page].bytes[i] = job->ram->image.bytes[page][col];
		}
	}
}

/*
 * Find the start line under which some sample columns of the RAM fit the picture
 * best. It may make a short panel wrap. The plan must have a dirty byte.
 */
unsigned int ssd131x_guess_start_line(const struct ssd131x_job *job)
{
	union ssd131x_sample scan[SSD131X_MAX_PAGES], held[SSD131X_MAX_PAGES];
	const struct ssd131x_plan_rules *rules = job->rules;
	u16 misses[SSD131X_MAX_PAGES * SSD131X_PAGE_ROWS] = {};
	unsigned int best = job->ram->start_line;
	unsigned int ring = ssd131x_ring(rules);
	unsigned int row, page, line;

	ssd131x_take_samples(job, scan, held);

	/* Lay each eight rows of the picture on each page, which happens under one start line. */
	for (row = 0; row < ring; row++) {
		const u64 *upper = scan[row / SSD131X_PAGE_ROWS].words;
		const u64 *lower = scan[ssd131x_page_below(rules, row / SSD131X_PAGE_ROWS)].words;
		u64 scanned = ssd131x_repeat(ssd131x_scanned(rules, row));
		u64 left = ssd131x_splice(upper[0], lower[0], row % SSD131X_PAGE_ROWS);
		u64 right = ssd131x_splice(upper[1], lower[1], row % SSD131X_PAGE_ROWS);

		line = ssd131x_rows_between(rules, row, 0);
		for (page = 0; scanned && page < rules->pages; page++) {
			u64 sums = ssd131x_nonzero((left ^ held[page].words[0]) & scanned) +
				   ssd131x_nonzero((right ^ held[page].words[1]) & scanned);

			/* The product adds the columns up in its top byte. */
			misses[line] += sums * ssd131x_repeat(1) >> 56;
			line += SSD131X_PAGE_ROWS;
			if (line >= ring)
				line -= ring;
		}
	}

	/* Blank rows fit under many lines, of which a page boundary serves later pictures best. */
	for (line = 0; line < ring; line++)
		if (misses[line] < misses[best] ||
		    (misses[line] == misses[best] && best % SSD131X_PAGE_ROWS &&
		     !(line % SSD131X_PAGE_ROWS)))
			best = line;

	return best;
}

/* Add to each column of @gains 1 if a shift mends its byte of @page, and -1 if it spoils it. */
static void ssd131x_add_gains(const struct ssd131x_job *job, int shift, unsigned int page,
			      s8 *gains)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	u8 scanned = ssd131x_span(rules, job->ram->start_line, rules->rows, page);
	const u8 *held = job->ram->image.bytes[page], *next = job->plan->next.bytes[page];
	int col;

	for (col = shift > 0; col < (int)rules->cols - (shift < 0); col++)
		gains[col] += (next[col] != held[col]) -
			      !!((next[col] ^ held[col - shift]) & scanned);
}

/*
 * Find the @window that gains most by moving one column, and return how many bytes
 * fewer are dirty then; 0 if there is none. The plan must hold the picture under the
 * present start line. For each band of pages, Kadane's method finds the best columns.
 */
unsigned int ssd131x_find_shift(const struct ssd131x_job *job, int shift,
				struct ssd131x_window *window)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	unsigned int first, last, start, col;
	int best = 0, sum, height;

	for (first = 0; first < rules->pages; first++) {
		s8 gains[SSD131X_MAX_COLS] = {};

		for (last = first, height = 1; last < rules->pages; last++, height++) {
			ssd131x_add_gains(job, shift, last, gains);

			for (col = 0, start = 0, sum = 0; col < rules->cols; col++) {
				sum += gains[col];
				if (sum <= 0) {
					sum = 0;
					start = col + 1;
				} else if (sum - height > best) {
					/* The column that is left behind must be written. */
					best = sum - height;
					*window = (struct ssd131x_window) {
						start - (shift > 0), col + (shift < 0), first, last
					};
				}
			}
		}
	}

	return best;
}
