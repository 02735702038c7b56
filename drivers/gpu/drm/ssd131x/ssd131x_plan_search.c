// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cheapest writes for a small update, by branch and bound.
 *
 * Where an update is a few addresses and bytes, one poor window is a large
 * part of it. Such updates are the common ones, and few enough writes are worth
 * a thought that their combinations can be tried.
 */

#include <linux/kernel.h>

#include "ssd131x_plan_steps.h"

/* Cut the dirty bytes wherever a run starts or ends in any page. False if they are too many. */
static bool ssd131x_cut_pieces(const struct ssd131x_job *job, const struct ssd131x_dirty *dirty)
{
	struct ssd131x_search *search = &job->plan->scratch.search;
	unsigned int first = 0, count = 0, page, word, i;

	for (word = 0; word < BITS_TO_LONGS(SSD131X_COLS); word++) {
		/* A cut between words is needless, but does no harm. */
		unsigned long cuts = 1;

		for (page = 0; page < job->rules->pages; page++)
			cuts |= dirty->cols[page][word] ^ dirty->cols[page][word] << 1;

		for (; cuts; cuts &= cuts - 1) {
			unsigned int col = word * BITS_PER_LONG + __ffs(cuts);

			for (i = first; i < count; i++)
				search->pieces[i].window.col1 = col - 1;
			first = count;

			for (page = 0; page < job->rules->pages; page++) {
				if (!test_bit(col, dirty->cols[page]))
					continue;
				if (count == SSD131X_MAX_PIECES)
					return false;
				search->pieces[count++] = (struct ssd131x_piece){
					.window = { col, SSD131X_COLS - 1, page, page },
					.share = UINT_MAX,
				};
			}
		}
	}
	search->nr_pieces = count;

	return count;
}

/* Spread what a write costs beside its @bytes of dirty data evenly over its pieces. */
static void ssd131x_add_choice(const struct ssd131x_job *job, struct ssd131x_choice choice,
			       unsigned int bytes)
{
	struct ssd131x_search *search = &job->plan->scratch.search;
	unsigned int data = job->rules->costs.data;
	unsigned int each = (choice.cost - bytes * data) / hweight32(choice.covers);
	u32 bits;

	for (bits = choice.covers; bits; bits &= bits - 1) {
		struct ssd131x_piece *piece = &search->pieces[__ffs(bits)];

		piece->share = min(piece->share, each + ssd131x_bytes_in(piece->window) * data);
		job->plan->scratch.effort--;
	}
	search->choices[search->nr_choices++] = choice;
}

/* List the writes that start as @window does, from piece @first on, and have its pages. */
static void ssd131x_add_choices(const struct ssd131x_job *job, struct ssd131x_window window,
				unsigned int first)
{
	struct ssd131x_search *search = &job->plan->scratch.search;
	const struct ssd131x_plan_rules *rules = job->rules;
	unsigned int change = SSD131X_MODE_BYTES * rules->costs.command;
	unsigned int column = (window.page1 - window.page0 + 1) * rules->costs.data;
	unsigned int setup = ssd131x_write_cost(rules, window) - column;
	unsigned int edges = BIT(window.page0) | BIT(window.page1);
	unsigned int bytes = 0, as_runs = 0, pages = 0, i;
	struct ssd131x_choice choice = { window };
	u8 ends[SSD131X_MAX_PAGES];

	for (i = first; i < search->nr_pieces; i++) {
		struct ssd131x_window piece = search->pieces[i].window;
		unsigned int link = ssd131x_run_setup(rules);

		job->plan->scratch.effort--;
		if (piece.page0 < window.page0 || piece.page0 > window.page1)
			continue;
		/* Across a gap like this, two writes are cheaper. */
		if ((piece.col0 - choice.window.col1 - 1) * (int)column > (int)setup)
			break;

		if (pages & BIT(piece.page0))
			link = min(link, (piece.col0 - ends[piece.page0]) * rules->costs.data);
		as_runs += link + ssd131x_bytes_in(piece) * rules->costs.data;
		bytes += ssd131x_bytes_in(piece);
		ends[piece.page0] = piece.col1 + 1;
		pages |= BIT(piece.page0);
		choice.covers |= BIT(i);
		choice.window.col1 = piece.col1;

		/* Take a whole column, and no window with a clean top or bottom. */
		if (i + 1 < search->nr_pieces && search->pieces[i + 1].window.col0 == piece.col0 &&
		    search->pieces[i + 1].window.page0 <= window.page1)
			continue;
		if ((pages & edges) != edges)
			continue;

		choice.cost = ssd131x_write_cost(rules, choice.window);
		if (window.page0 != window.page1 && choice.cost >= as_runs + change)
			continue;
		if (search->nr_choices == SSD131X_MAX_CHOICES)
			break;
		ssd131x_add_choice(job, choice, bytes);
	}
}

/* Returns false if the room or the effort ran out. */
static bool ssd131x_list_choices(const struct ssd131x_job *job)
{
	struct ssd131x_search *search = &job->plan->scratch.search;
	bool windows = job->rules->addressing != SSD131X_ADDRESSING_PAGE;
	unsigned int first, end, page0, page1, pages = 0, i;

	for (i = 0; i < search->nr_pieces; i++)
		pages |= BIT(search->pieces[i].window.page0);

	search->nr_choices = 0;
	for (first = 0; first < search->nr_pieces; first = end) {
		unsigned int col = search->pieces[first].window.col0;
		unsigned int first_choice = search->nr_choices, here = 0;

		for (end = first; end < search->nr_pieces; end++) {
			if (search->pieces[end].window.col0 != col)
				break;
			here |= BIT(search->pieces[end].window.page0);
		}

		for (page0 = 0; here >> page0; page0++) {
			if (!(pages & BIT(page0)))
				continue;
			for (page1 = page0; pages >> page1 && (windows || page1 == page0); page1++)
				if (pages & BIT(page1) && here & GENMASK(page1, page0))
					ssd131x_add_choices(job, (struct ssd131x_window){
							    col, col, page0, page1 }, first);
		}
		if (search->nr_choices == SSD131X_MAX_CHOICES || job->plan->scratch.effort <= 0)
			return false;

		for (i = first; i < end; i++) {
			search->pieces[i].first_choice = first_choice;
			search->pieces[i].end_choice = search->nr_choices;
		}
	}

	return true;
}

static unsigned int ssd131x_shares(const struct ssd131x_job *job, u32 pieces)
{
	struct ssd131x_plan_scratch *scratch = &job->plan->scratch;
	unsigned int sum = 0;

	for (; pieces; pieces &= pieces - 1, scratch->effort--)
		sum += scratch->search.pieces[__ffs(pieces)].share;

	return sum;
}

/**
 * ssd131x_search() - Look through all writes that could make a cheaper plan
 * @job: whose plan gets the writes and their cost, if they win
 * @dirty: the bytes to write; nothing is done if they are many
 * @extra: clocks that the plan spends on other things
 *
 * Return: whether they won.
 */
bool ssd131x_search(const struct ssd131x_job *job, const struct ssd131x_dirty *dirty,
		    unsigned int extra)
{
	struct ssd131x_plan_scratch *scratch = &job->plan->scratch;
	struct ssd131x_search *search = &scratch->search;
	struct ssd131x_step *step = search->steps;
	bool won = false;

	if (scratch->effort <= 0 || !ssd131x_cut_pieces(job, dirty) || !ssd131x_list_choices(job))
		return false;

	step->left = GENMASK(search->nr_pieces - 1, 0);
	step->bound = extra + ssd131x_shares(job, step->left);
	step->choice = search->pieces[0].end_choice;

	/* Each step covers the first piece that is left, trying the largest writes first. */
	while (scratch->effort-- > 0) {
		unsigned int piece = __ffs(step->left), bound;
		const struct ssd131x_choice *choice;
		u32 left;

		if (step->choice == search->pieces[piece].first_choice) {
			if (step == search->steps)
				break;
			step--;
			continue;
		}

		choice = &search->choices[--step->choice];
		if (!(choice->covers & BIT(piece)))
			continue;
		bound = step->bound + choice->cost -
			ssd131x_shares(job, step->left & choice->covers);
		if (bound >= scratch->to_beat)
			continue;

		scratch->draft[step - search->steps] = choice->window;
		left = step->left & ~choice->covers;
		if (left) {
			*++step = (struct ssd131x_step){ left, bound,
							 search->pieces[__ffs(left)].end_choice };
		} else {
			scratch->nr_draft = step - search->steps + 1;
			scratch->effort -= 2 * scratch->nr_draft;
			won |= ssd131x_offer(job, extra);
		}
	}

	return won;
}
