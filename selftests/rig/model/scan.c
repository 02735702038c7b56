// SPDX-License-Identifier: GPL-2.0-only
/* The scan: each row as it is at the moment when the chip drives it. */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

struct scanner {
	struct model_scan how;
	struct model_frame frame;	/* in progress */
	unsigned int row, rows;		/* the next one, and how many the frame has */
	__u64 due;			/* when that row or the frame's end comes */
	short line_of[MODEL_MAX_ROWS];	/* each row's line of the picture, or -1 */
	__u8 start_line, next_start_line;
	bool settled;			/* no start line was on its way as the frame began */
	__u64 changes;			/* the model's count of them at that time */
};

void mdl_changed(struct model *m)
{
	m->watch.dirty = true;
	m->scan.changes++;
	memset(m->scan.cached, 0, sizeof(m->scan.cached));
}

void mdl_byte_changed(struct model *m, unsigned int page, unsigned int at)
{
	m->watch.dirty = true;
	m->scan.changes++;
	if (m->chip->turned)
		m->scan.cached[at] = false;
	else
		memset(m->scan.cached + 8 * page, 0, 8 * sizeof(m->scan.cached[0]));
}

static void scan_row(struct model *m, struct scanner *s)
{
	__u8 start_line = s->how.latch == MODEL_AT_ONCE ? m->state.reg.start_line : s->start_line;
	unsigned int ram_line = mdl_ram_line(m, s->row, start_line);
	int line = s->line_of[s->row];

	if (line < 0)
		return;
	if (!mdl_glass_on(m)) {
		s->frame.on = false;
		return;
	}
	/* What a running effect shows depends on the time, so it cannot be kept. */
	if (!m->scan.cached[ram_line]) {
		m->scan.cache[ram_line] = mdl_render_line(m, ram_line, s->frame.start);
		m->scan.cached[ram_line] = !mdl_step_ns(m);
	}
	s->frame.line[line] = m->scan.cache[ram_line];
}

static void latch_start_line(const struct model *m, struct scanner *s)
{
	__u8 wanted = m->state.reg.start_line;

	s->start_line = s->how.latch == MODEL_SECOND_BOUNDARY ? s->next_start_line : wanted;
	s->next_start_line = wanted;
	s->settled = s->start_line == wanted;
}

static void begin_frame(struct model *m, struct scanner *s)
{
	struct model_frame *frame = &s->frame;

	frame->start = s->due;
	frame->length = mdl_frame_ns(m, s->how.oscillator);
	frame->count = 1;
	frame->on = true;
	memset(frame->line, 0, frame->lines * sizeof(frame->line[0]));

	s->row = 0;
	s->rows = m->state.reg.multiplex + 1;
	s->changes = m->scan.changes;
	latch_start_line(m, s);
	mdl_lines_of_rows(m, s->line_of);
}

/* If nothing changed during the frame, all that end before @time are like it. */
static void end_frame(struct model *m, struct scanner *s, __u64 time)
{
	struct model_frame *frame = &s->frame;

	if (s->settled && s->changes == m->scan.changes && !mdl_step_ns(m))
		frame->count = (time - frame->start) / frame->length;
	s->due = frame->start + frame->count * frame->length;
	s->how.frame(m, frame, s->how.data);
}

static void run(struct model *m, struct scanner *s, __u64 time)
{
	while (s->due < time) {
		if (s->row < s->rows) {
			scan_row(m, s);
			s->row++;
			s->due = s->frame.start + s->frame.length * s->row / s->rows;
			continue;
		}
		/* There are no rows before the first boundary. */
		if (s->rows)
			end_frame(m, s, time);
		begin_frame(m, s);
	}
}

/* Scans the rows that come before @time. Call it before anything changes at that time. */
void mdl_scan_until(struct model *m, __u64 time)
{
	if (!m->scan.count || time <= m->scan.due)
		return;

	m->scan.due = UINT64_MAX;
	for (struct scanner *s = m->scan.list; s < m->scan.list + m->scan.count; s++) {
		run(m, s, time);
		if (s->due < m->scan.due)
			m->scan.due = s->due;
	}
}

/* A dark display scans nothing, so its first frame has the start line and rows set by then. */
void mdl_scan_lights_up(struct model *m)
{
	for (struct scanner *s = m->scan.list; s < m->scan.list + m->scan.count; s++) {
		s->start_line = m->state.reg.start_line;
		s->next_start_line = m->state.reg.start_line;
		mdl_lines_of_rows(m, s->line_of);
	}
}

bool model_scan_start(struct model *m, const struct model_scan *scan)
{
	struct scanner *list = realloc(m->scan.list, (m->scan.count + 1) * sizeof(*list));

	if (!list)
		return false;
	list[m->scan.count] = (struct scanner){
		.how = *scan,
		.frame.lines = m->chip->turned ? m->module.width : m->module.height,
		.due = m->now + mdl_frame_ns(m, scan->oscillator) * scan->phase / 100,
		.next_start_line = m->state.reg.start_line,
	};
	m->scan.list = list;
	m->scan.count++;
	m->scan.due = m->now;
	return true;
}

void model_scan_stop(struct model *m)
{
	free(m->scan.list);
	m->scan.list = NULL;
	m->scan.count = 0;
}

void model_frame_image(const struct model *m, const struct model_frame *frame,
		       struct model_image *image)
{
	model_render(m, 0, image);
	for (unsigned int y = 0; y < image->height; y++) {
		for (unsigned int x = 0; x < image->width; x++) {
			const struct model_line *line = &frame->line[m->chip->turned ? x : y];
			unsigned int along = m->chip->turned ? y : x;

			image->pixel[y][x] = line->lit[along / 64] >> along % 64 & 1;
		}
	}
}
