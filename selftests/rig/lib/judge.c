// SPDX-License-Identifier: GPL-2.0-only
/* Judging scanned frames. A "row" is a line of the scan, which on a turned chip is a column. */

#include <stdlib.h>
#include <string.h>

#include "judge.h"
#include "test.h"

/* The frame in progress, the two of a start line, and one more, even at the slowest. */
#define SETTLING_FRAMES	6

struct committed {
	uint64_t time;
	struct model_line line[MODEL_MAX_ROWS];
};

/* The pictures that may be on the glass. A driver may have dropped any but the oldest. */
struct span {
	const struct committed *oldest, *newest;
};

/* One scan. */
struct view {
	struct judge *judge;
	unsigned int oldest;		/* the last picture that it saw arrive */
	unsigned int arrivals;
	unsigned long count[VERDICTS];
	struct {
		struct model_frame frame;
		unsigned int oldest, newest;
	} first[VERDICTS];
};

struct judge {
	struct model *model;
	unsigned int rotation;
	struct committed *pictures;
	unsigned int count;
	struct view views[MODEL_LATCHES][MODEL_OSCILLATORS];
};

static const struct model_line dark;

static bool equal(const struct model_line *a, const struct model_line *b)
{
	for (unsigned int i = 0; i < MODEL_LINE_WORDS; i++)
		if (a->lit[i] != b->lit[i])
			return false;

	return true;
}

/* Whether each pixel that is lit in @line is lit in @a or in @b. */
static bool covered(const struct model_line *line, const struct model_line *a,
		    const struct model_line *b)
{
	for (unsigned int i = 0; i < MODEL_LINE_WORDS; i++)
		if (line->lit[i] & ~(a->lit[i] | b->lit[i]))
			return false;

	return true;
}

static bool is_ghost(const struct model_frame *frame, unsigned int y, struct span span)
{
	for (const struct committed *a = span.oldest; a <= span.newest; a++)
		for (const struct committed *b = span.oldest; b <= span.newest; b++)
			if (covered(&frame->line[y], &a->line[y], &b->line[y]))
				return false;

	return true;
}

/* The most rows that any one picture gives the frame, from its first row or from its last. */
static unsigned int longest_run(const struct model_frame *frame, struct span span, bool from_last)
{
	unsigned int longest = 0;

	for (const struct committed *p = span.oldest; p <= span.newest; p++) {
		unsigned int run;

		for (run = 0; run < frame->lines; run++) {
			unsigned int y = from_last ? frame->lines - 1 - run : run;

			if (!equal(&frame->line[y], &p->line[y]))
				break;
		}
		if (run > longest)
			longest = run;
	}

	return longest;
}

static enum verdict verdict_on(const struct model_frame *frame, struct span span)
{
	unsigned int from_first = longest_run(frame, span, false);

	if (from_first == frame->lines && frame->on)
		return FRAME_WHOLE;
	for (unsigned int y = 0; y < frame->lines; y++)
		if (is_ghost(frame, y, span))
			return FRAME_GHOST;
	if (!frame->on)
		return FRAME_OFF;
	if (from_first + longest_run(frame, span, true) >= frame->lines)
		return FRAME_JOINED;

	return FRAME_HALF_DRAWN;
}

/* A picture that glides on at once may never be seen with all its pixels lit. */
static bool has_arrived(const struct model_frame *frame, const struct committed *picture)
{
	unsigned int finished = 0;

	for (unsigned int y = 0; y < frame->lines; y++) {
		if (!covered(&frame->line[y], &picture->line[y], &dark))
			return false;
		finished += equal(&frame->line[y], &picture->line[y]);
	}

	return finished > frame->lines / 2;
}

/* Of pictures that look alike, the earliest counts, since the others may be yet to come. */
static const struct committed *arrival(const struct model_frame *frame, struct span span)
{
	for (const struct committed *p = span.oldest; p <= span.newest; p++)
		if (!memcmp(frame->line, p->line, frame->lines * sizeof(frame->line[0])))
			return p;
	for (const struct committed *p = span.oldest; p <= span.newest; p++)
		if (has_arrived(frame, p))
			return p;

	return span.oldest;
}

static void judge_frame(const struct model *model, const struct model_frame *frame, void *data)
{
	struct view *view = data;
	const struct committed *pictures = view->judge->pictures, *arrived;
	struct span span = { pictures + view->oldest, pictures + view->judge->count - 1 };
	enum verdict verdict;

	while (span.newest > span.oldest && span.newest->time > frame->start + frame->length)
		span.newest--;

	verdict = verdict_on(frame, span);
	if (!view->count[verdict]) {
		view->first[verdict].frame = *frame;
		view->first[verdict].oldest = view->oldest;
		view->first[verdict].newest = span.newest - pictures;
	}
	view->count[verdict] += frame->count;

	arrived = frame->on ? arrival(frame, span) : span.oldest;
	view->arrivals += arrived != span.oldest;
	view->oldest = arrived - pictures;
}

void judge_expect(struct judge *judge, const struct picture *picture, uint64_t time)
{
	bool turned = model_datasheet(model_module(judge->model)->chip)->turned;
	struct picture glass = *picture;
	struct committed *new;

	judge->pictures = realloc(judge->pictures, (judge->count + 1) * sizeof(*new));
	expect(judge->pictures, "out of memory");
	new = &judge->pictures[judge->count++];
	*new = (struct committed){ .time = time };

	picture_turn(&glass, judge->rotation);
	for (unsigned int y = 0; y < glass.height; y++) {
		for (unsigned int x = 0; x < glass.width; x++) {
			struct model_line *line = &new->line[turned ? x : y];
			unsigned int along = turned ? y : x;

			line->lit[along / 64] |= (uint64_t)glass.pixel[y][x] << along % 64;
		}
	}
}

struct judge *judge_start(struct model *model, unsigned int rotation, const struct picture *shown)
{
	struct judge *judge = calloc(1, sizeof(*judge));

	expect(judge, "out of memory");
	judge->model = model;
	judge->rotation = rotation;
	judge_expect(judge, shown, 0);

	for (unsigned int i = 0; i < MODEL_LATCHES * MODEL_OSCILLATORS; i++) {
		struct model_scan scan = {
			.latch = i / MODEL_OSCILLATORS,
			.oscillator = i % MODEL_OSCILLATORS,
			.phase = 100 * i / (MODEL_LATCHES * MODEL_OSCILLATORS),
			.frame = judge_frame,
		};
		struct view *view = &judge->views[scan.latch][scan.oscillator];

		view->judge = judge;
		scan.data = view;
		expect(model_scan_start(model, &scan), "out of memory");
	}

	return judge;
}

void judge_finish(struct judge *judge)
{
	struct model *model = judge->model;

	model_advance(model, model_now(model) + SETTLING_FRAMES * model_frame_ns(model));
	model_scan_stop(model);
}

void judge_free(struct judge *judge)
{
	free(judge->pictures);
	free(judge);
}

unsigned long judge_count(const struct judge *judge, enum model_latch latch,
			  enum model_oscillator oscillator, enum verdict verdict)
{
	return judge->views[latch][oscillator].count[verdict];
}

double judge_torn(const struct judge *judge, enum model_latch latch)
{
	const unsigned long *count = judge->views[latch][MODEL_TYPICAL].count;
	unsigned long pictures = judge->count - 1, torn = 0;

	for (enum verdict verdict = FRAME_JOINED; verdict < VERDICTS; verdict++)
		torn += count[verdict];
	if (latch == MODEL_AT_ONCE)
		torn -= count[FRAME_JOINED] < pictures ? count[FRAME_JOINED] : pictures;

	return (double)torn / pictures;
}

unsigned int judge_arrivals(const struct judge *judge)
{
	return judge->views[MODEL_SECOND_BOUNDARY][MODEL_TYPICAL].arrivals;
}

static void print_lines(const struct judge *judge, const char *title, unsigned int number,
			const struct model_line *lines)
{
	struct model_frame frame;
	struct model_image image;

	memcpy(frame.line, lines, sizeof(frame.line));
	model_frame_image(judge->model, &frame, &image);
	note("%s %u:", title, number);
	model_print_image(stdout, "# ", &image);
}

static void expect_none(const struct judge *judge, enum model_latch latch, enum verdict verdict)
{
	static const char *const verdicts[] = {
		"whole", "joined", "half-drawn", "switched off", "ghosts",
	};
	static const char *const latches[] = {
		"at once", "at the first boundary", "at the second boundary",
	};
	static const char *const oscillators[] = { "typical", "slowest", "fastest" };

	for (enum model_oscillator oscillator = 0; oscillator < MODEL_OSCILLATORS; oscillator++) {
		const struct view *view = &judge->views[latch][oscillator];
		const struct model_frame *frame = &view->first[verdict].frame;
		unsigned int oldest = view->first[verdict].oldest;
		unsigned int newest = view->first[verdict].newest;

		if (!view->count[verdict])
			continue;
		print_lines(judge, "picture", oldest, judge->pictures[oldest].line);
		print_lines(judge, "picture", newest, judge->pictures[newest].line);
		print_lines(judge, "the frame after picture", oldest, frame->line);
		note("the start line acts %s, and the oscillator is the %s", latches[latch],
		     oscillators[oscillator]);
		fail("%lu frames in %u pictures are %s; the first lasts from %llu to %llu ns",
		     view->count[verdict], judge->count - 1, verdicts[verdict], frame->start,
		     frame->start + frame->length);
	}
}

void expect_no_frame_worse(const struct judge *judge, enum verdict worst)
{
	for (enum verdict verdict = VERDICTS - 1; verdict > worst; verdict--)
		for (enum model_latch latch = 0; latch < MODEL_LATCHES; latch++)
			expect_none(judge, latch, verdict);

	/* A judge that was never fed must not pass. */
	expect(judge_count(judge, MODEL_AT_ONCE, MODEL_TYPICAL, FRAME_WHOLE), "no frame was whole");
}

void expect_no_torn_frame(const struct judge *judge)
{
	expect_no_frame_worse(judge, FRAME_JOINED);
	expect_none(judge, MODEL_FIRST_BOUNDARY, FRAME_JOINED);
	expect_none(judge, MODEL_SECOND_BOUNDARY, FRAME_JOINED);
	expect(!judge_torn(judge, MODEL_AT_ONCE), "more frames were joined than pictures came");
}
