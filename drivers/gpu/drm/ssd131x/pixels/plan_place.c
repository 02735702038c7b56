// SPDX-License-Identifier: GPL-2.0-only
/* Laying a picture on the RAM under a start line, and counting what that takes. */

#include <linux/minmax.h>

#include "plan_steps.h"

/* What an address costs on I2C, and so the widest gap that a write spans. */
#define SSD131X_GAP_BYTES	6

static void ssd131x_set_word(const struct ssd131x_job *job, unsigned int page, unsigned int i,
			     u64 differ)
{
	struct ssd131x_plan *plan = job->plan;

	plan->next.words[page][i] = job->ram->image.words[page][i] ^ differ;
	if (differ)
		bitmap_set_value8(plan->dirty[page], ssd131x_nonzero_cols(differ),
				  i * SSD131X_WORD_COLS);
}

/* The bits of a word that the placed picture changes. */
static u64 ssd131x_differ(const struct ssd131x_job *job, unsigned int page, unsigned int i)
{
	return job->plan->next.words[page][i] ^ job->ram->image.words[page][i];
}

/* Those of them that light a pixel. */
static u64 ssd131x_lighting(const struct ssd131x_job *job, unsigned int page, unsigned int i)
{
	u64 next = job->plan->next.words[page][i];

	return ssd131x_differ(job, page, i) & (job->rules->inverted ? ~next : next);
}

static unsigned int ssd131x_words(const struct ssd131x_job *job)
{
	return DIV_ROUND_UP(job->rules->cols, SSD131X_WORD_COLS);
}

/* In how many columns that matter a page's word number @i has any of @bits. */
static unsigned int ssd131x_count(const struct ssd131x_job *job, unsigned int i, u64 bits)
{
	unsigned int cols = job->rules->cols - i * SSD131X_WORD_COLS;
	u8 found = ssd131x_nonzero_cols(bits);

	return hweight8(cols < SSD131X_WORD_COLS ? found & ((1 << cols) - 1) : found);
}

/* Fill in the plan's next and dirty for start line @line, and count the dirty bytes. */
unsigned int ssd131x_place(const struct ssd131x_job *job, unsigned int line)
{
	const struct ssd131x_plan_rules *rules = job->rules;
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
		for (i = 0; i < ssd131x_words(job); i++) {
			u64 wanted = ssd131x_splice(upper[i], lower[i], row % SSD131X_PAGE_ROWS);

			ssd131x_set_word(job, page, i,
					 (wanted ^ job->ram->image.words[page][i]) & scanned);
		}
		bytes += bitmap_weight(plan->dirty[page], rules->cols);
	}

	plan->placed_line = line;
	plan->placed_bytes = bytes;
	return bytes;
}

/* Whether the placed picture takes more than about @limit bytes, with its addresses. */
bool ssd131x_takes_over(const struct ssd131x_job *job, unsigned int limit)
{
	unsigned int cols = job->rules->cols, bytes = 0, page, col, end;

	for (page = 0; page < job->rules->pages && bytes <= limit; page++) {
		const unsigned long *dirty = job->plan->dirty[page];

		for (end = 0; (col = find_next_bit(dirty, cols, end)) < cols; end = col + 1)
			bytes += 1 + (end ? min_t(unsigned int, col - end, SSD131X_GAP_BYTES) :
					    SSD131X_GAP_BYTES);
	}

	return bytes > limit;
}

/* How many dirty bytes lie in the @rows rows from RAM row @first on. */
unsigned int ssd131x_count_dirty(const struct ssd131x_job *job, unsigned int first,
				 unsigned int rows)
{
	unsigned int bytes = 0, page, i;

	for (page = 0; page < job->rules->pages; page++) {
		u64 mask = ssd131x_repeat(ssd131x_span(job->rules, first, rows, page));

		for (i = 0; i < ssd131x_words(job); i++)
			bytes += ssd131x_count(job, i, ssd131x_differ(job, page, i) & mask);
	}

	return bytes;
}

/* The rows of @page that are scanned both under the present start line and the placed one. */
static u64 ssd131x_in_doubt(const struct ssd131x_job *job, unsigned int page)
{
	const struct ssd131x_plan_rules *rules = job->rules;

	return ssd131x_repeat(ssd131x_span(rules, job->ram->start_line, rules->rows, page) &
			      ssd131x_span(rules, job->plan->placed_line, rules->rows, page));
}

/* How many bytes ssd131x_withhold() would leave to be written a second time. */
unsigned int ssd131x_count_twice(const struct ssd131x_job *job)
{
	unsigned int bytes = 0, page, i;

	for (page = 0; page < job->rules->pages; page++) {
		u64 doubt = ssd131x_in_doubt(job, page);

		for (i = 0; i < ssd131x_words(job); i++) {
			u64 late = ssd131x_lighting(job, page, i) & doubt;
			u64 early = ssd131x_differ(job, page, i) ^ late;

			bytes += ssd131x_count(job, i,
					       ssd131x_nonzero(late) & ssd131x_nonzero(early));
		}
	}

	return bytes;
}

/*
 * For two frames after a move, a row that both start lines scan may show in either
 * place. So light nothing new there yet: a pixel that stays lit is right in both.
 * Returns whether any was withheld.
 */
bool ssd131x_withhold(const struct ssd131x_job *job)
{
	unsigned int withheld = 0, page, i;

	for (page = 0; page < job->rules->pages; page++) {
		u64 doubt = ssd131x_in_doubt(job, page);

		bitmap_zero(job->plan->dirty[page], SSD131X_MAX_COLS);
		for (i = 0; i < ssd131x_words(job); i++) {
			u64 late = ssd131x_lighting(job, page, i) & doubt;

			ssd131x_set_word(job, page, i, ssd131x_differ(job, page, i) ^ late);
			withheld += ssd131x_count(job, i, late);
		}
	}

	return withheld;
}
