// SPDX-License-Identifier: GPL-2.0-only
/* Seeing that a picture has moved: up or down as a whole, or in part by a column. */

#include "plan_steps.h"

#define SSD131X_SAMPLE_WORDS	2
#define SSD131X_SAMPLE_COLS	(SSD131X_SAMPLE_WORDS * SSD131X_WORD_COLS)

/*
 * Put some whole columns of the picture side by side in @samples, and then the same
 * ones of the RAM. They are spread over the columns that change, as still ones say little.
 */
static void ssd131x_take_samples(const struct ssd131x_job *job, struct ssd131x_image *samples)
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
			u8 *bytes = samples->bytes[page];

			bytes[i] = job->scan->bytes[page][col];
			bytes[SSD131X_SAMPLE_COLS + i] = job->ram->image.bytes[page][col];
		}
	}
}

/*
 * Find the start line under which some sample columns of the RAM fit the picture best.
 * It may make a short panel wrap. The plan must have a dirty byte, and its next is
 * overwritten.
 */
unsigned int ssd131x_guess_start_line(const struct ssd131x_job *job)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	u16 misses[SSD131X_MAX_PAGES * SSD131X_PAGE_ROWS] = {};
	struct ssd131x_image *samples = &job->plan->next;
	unsigned int best = job->ram->start_line;
	unsigned int row, page, line, i;

	ssd131x_take_samples(job, samples);

	/* Lay each eight rows of the picture on each page, which happens under one start line. */
	for (row = 0; row < ssd131x_ring(rules); row++) {
		unsigned int first = row / SSD131X_PAGE_ROWS;
		const u64 *upper = samples->words[first];
		const u64 *lower = samples->words[ssd131x_page_below(rules, first)];
		u64 scanned = ssd131x_repeat(ssd131x_scanned(rules, row));
		u64 wanted[SSD131X_SAMPLE_WORDS];

		for (i = 0; i < SSD131X_SAMPLE_WORDS; i++)
			wanted[i] = ssd131x_splice(upper[i], lower[i], row % SSD131X_PAGE_ROWS);

		for (page = 0; scanned && page < rules->pages; page++) {
			const u64 *held = &samples->words[page][SSD131X_SAMPLE_WORDS];
			u64 sums = 0;

			for (i = 0; i < SSD131X_SAMPLE_WORDS; i++)
				sums += ssd131x_nonzero((wanted[i] ^ held[i]) & scanned);

			/* The product adds the columns up in its top byte. */
			line = ssd131x_rows_between(rules, row, page * SSD131X_PAGE_ROWS);
			misses[line] += sums * ssd131x_repeat(1) >> 56;
		}
	}

	/* Blank rows fit under many lines, of which a page boundary serves later pictures best. */
	for (line = 0; line < ssd131x_ring(rules); line++)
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
	u8 scanned = ssd131x_scanned(rules, ssd131x_rows_between(rules, job->ram->start_line,
								 page * SSD131X_PAGE_ROWS));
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
