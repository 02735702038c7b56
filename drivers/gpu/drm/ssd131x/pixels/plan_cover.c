// SPDX-License-Identifier: GPL-2.0-only
/*
 * Covering the dirty bytes with writes. The pages are cut into bands: one page in
 * page mode, or any number in horizontal mode. Every write is as high as its band.
 */

#include "plan_steps.h"

/* The quickest way to write everything from one page down. */
struct ssd131x_band {
	u64 ns;		/* for all of that */
	u8 last;	/* page of the band that begins here */
	bool page_mode;
};

/* Some of our CPUs have no division, and few writes need one. */
static unsigned int ssd131x_messages(unsigned int bytes, unsigned int room)
{
	return bytes > room ? DIV_ROUND_UP(bytes, room) : 1;
}

static u64 ssd131x_write_ns(const struct ssd131x_costs *costs, unsigned int commands,
			    unsigned int bytes)
{
	unsigned int messages;

	if (costs->repeats) {
		messages = ssd131x_messages(bytes, ssd131x_addressed_room(costs));
		bytes += messages * 2 * SSD131X_ADDRESS_BYTES;
	} else if (ssd131x_shares(costs, commands, bytes)) {
		messages = 1;
		bytes += 2 * commands;
	} else {
		messages = 1 + ssd131x_messages(bytes, costs->max_bytes);
		bytes += commands;
	}

	return messages * costs->message_ns + bytes * costs->byte_ns;
}

/*
 * Return the time for the band's dirty columns, joined across every gap that is
 * no slower than a new address. With @send, also add its writes to the plan.
 */
static u64 ssd131x_write_band(const struct ssd131x_job *job, unsigned int first,
			      struct ssd131x_band band, bool send)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	const struct ssd131x_costs *costs = &rules->costs;
	unsigned int page_bytes = band.page_mode ? rules->page_bytes : rules->range_bytes;
	unsigned int col_bytes = band.page_mode ? rules->column_bytes : rules->range_bytes;
	u64 address_ns = ssd131x_write_ns(costs, col_bytes, 0);
	unsigned int height = band.last - first + 1, cols = rules->cols;
	DECLARE_BITMAP(dirty, SSD131X_MAX_COLS) = {};
	struct ssd131x_plan *plan = job->plan;
	unsigned int page, start, end, next, i;
	u64 ns = 0;

	/* Where a write takes several messages, a cut also leaves one of them half empty. */
	if (ssd131x_dear(costs) && cols * height > costs->max_bytes)
		address_ns += costs->message_ns;

	for (page = first; page <= band.last; page++)
		for (i = 0; i < BITS_TO_LONGS(SSD131X_MAX_COLS); i++)
			dirty[i] |= plan->dirty[page][i];

	for (start = find_first_bit(dirty, cols); start < cols; start = next) {
		next = start;
		do {
			end = find_next_zero_bit(dirty, cols, next);
			next = find_next_bit(dirty, cols, end);
		} while (next < cols && (next - end) * height * costs->byte_ns <= address_ns);

		if (send) {
			plan->writes[plan->count++] = (struct ssd131x_write) {
				.window = { start, end - 1, first, band.last },
				.page_mode = band.page_mode,
				.set_mode = band.page_mode != job->ram->page_mode,
				.set_pages = !ns,
			};
			job->ram->page_mode = band.page_mode;
		}
		ns += ssd131x_write_ns(costs, col_bytes + (ns ? 0 : page_bytes),
				       (end - start) * height);
	}

	return ns;
}

/* Make @band the one that begins at page @first, if that is quicker with all that follows it. */
static void ssd131x_offer(struct ssd131x_band *bands, unsigned int first, struct ssd131x_band band)
{
	band.ns += bands[band.last + 1].ns;
	if (band.ns < bands[first].ns)
		bands[first] = band;
}

static u64 ssd131x_try_band(const struct ssd131x_job *job, struct ssd131x_band *present,
			    struct ssd131x_band *any, unsigned int first, struct ssd131x_band band)
{
	band.ns = ssd131x_write_band(job, first, band, false);
	ssd131x_offer(any, first, band);
	if (band.page_mode == job->ram->page_mode || !band.ns)
		ssd131x_offer(present, first, band);

	return band.ns;
}

/* Walk up the pages, and find the quickest bands in the chip's present mode and in any. */
static void ssd131x_find_bands(const struct ssd131x_job *job, struct ssd131x_band *present,
			       struct ssd131x_band *any)
{
	const struct ssd131x_plan_rules *rules = job->rules;
	unsigned int first = rules->pages, last;

	while (first--) {
		bool clean = bitmap_empty(job->plan->dirty[first], rules->cols);

		present[first].ns = S64_MAX;
		any[first].ns = S64_MAX;

		if (clean || rules->addressing != SSD131X_ADDRESSING_HORIZONTAL)
			ssd131x_try_band(job, present, any, first,
					 (struct ssd131x_band){ .last = first, .page_mode = true });

		/* A band that begins or ends in a clean page is never the quickest. */
		if (clean || rules->addressing == SSD131X_ADDRESSING_PAGE)
			continue;

		/* Nor is a window on one page, for a chip that may stay in page mode. */
		last = first;
		if (job->ram->page_mode && rules->addressing == SSD131X_ADDRESSING_AUTO)
			last++;
		for (; last < rules->pages; last++) {
			struct ssd131x_band band = { .last = last };

			/* A taller band only takes longer than one that loses by itself. */
			if (!bitmap_empty(job->plan->dirty[last], rules->cols) &&
			    ssd131x_try_band(job, present, any, first, band) > present[first].ns)
				break;
		}
	}
}

static void ssd131x_send_bands(const struct ssd131x_job *job, const struct ssd131x_band *bands,
			       bool page_mode)
{
	unsigned int first;

	for (first = 0; first < job->rules->pages; first = bands[first].last + 1)
		if (bands[first].page_mode == page_mode)
			job->plan->cost += ssd131x_write_band(job, first, bands[first], true);
}

/*
 * Choose the writes for the plan's dirty bytes, and note the mode after them in the
 * RAM's copy. The bands in the chip's present mode go first, so the mode changes at
 * most once.
 */
void ssd131x_cover(const struct ssd131x_job *job)
{
	struct ssd131x_band present[SSD131X_MAX_PAGES + 1] = {}, any[SSD131X_MAX_PAGES + 1] = {};
	u64 mode_ns = job->rules->mode_bytes * job->rules->costs.byte_ns;
	bool page_mode = job->ram->page_mode;
	bool change;

	ssd131x_find_bands(job, present, any);
	change = any[0].ns + mode_ns <= present[0].ns;

	job->plan->cost = change ? mode_ns : 0;
	ssd131x_send_bands(job, change ? any : present, page_mode);
	if (change)
		ssd131x_send_bands(job, any, !page_mode);
}
