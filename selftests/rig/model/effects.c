// SPDX-License-Identifier: GPL-2.0-only
/* What the chip does by itself, frame by frame: scrolling and fading. */
#include <string.h>

#include "internal.h"

/* How long the rewrite after 2Eh may stall before the stale RAM counts as shown. */
#define REWRITE_PATIENCE	(250 * MS)

#define MAX_SCROLL_COLUMNS	4

#define FADE_MODE	0x30
#define FADE_OUT	0x20
#define FADE_BLINK	0x30

static __u64 frame_ns(const struct model *m, unsigned int khz, unsigned int phase_factor)
{
	const struct model_registers *reg = &m->state.reg;
	unsigned int code = reg->clock & 0x0f;
	unsigned int divider = m->chip->divider_is_shift ? 1U << code : code + 1;
	unsigned int phases = (reg->precharge & 0x0f) + (reg->precharge >> 4);
	unsigned int drive = m->opcodes[0x91].name ? reg->pulse_width + 1U : m->chip->row_clocks;
	unsigned int row = phases * phase_factor + drive;

	return MS * divider * row * (reg->multiplex + 1) / khz;
}

__u64 mdl_frame_ns(const struct model *m, enum model_oscillator oscillator)
{
	if (oscillator == MODEL_SLOWEST)
		return frame_ns(m, m->chip->min_khz, m->chip->slow_phase_factor);
	if (oscillator == MODEL_FASTEST)
		return frame_ns(m, m->chip->max_khz, 1);
	return frame_ns(m, m->chip->typical_khz, 1);
}

__u64 model_frame_ns(const struct model *m)
{
	return mdl_frame_ns(m, MODEL_TYPICAL);
}

static __u64 frames_between(const struct model *m, __u64 since, __u64 time)
{
	return m->state.reg.display_on && time > since ? (time - since) / model_frame_ns(m) : 0;
}

/* Called before frames start, stop or change their length. */
void mdl_settle_frames(struct model *m)
{
	m->effects.scroll_frames += frames_between(m, m->state.scroll_since, m->now);
	m->effects.fade_frames += frames_between(m, m->state.fade_since, m->now);
	m->state.scroll_since = m->now;
	m->state.fade_since = m->now;
}

__u64 mdl_scroll_steps(const struct model *m, __u64 time)
{
	if (!m->state.reg.scrolling)
		return 0;
	return (m->effects.scroll_frames + frames_between(m, m->state.scroll_since, time)) /
	       m->state.reg.scroll.frames;
}

static unsigned int fade_step_frames(const struct model *m)
{
	return 8 * ((m->state.reg.fade & 0x0f) + 1);
}

/* From FADE_STEPS, which is the full contrast, down to 0, which is dark. */
unsigned int mdl_fade_level(const struct model *m, __u64 time)
{
	unsigned int mode = m->state.reg.fade & FADE_MODE;
	__u64 steps;

	if (mode < FADE_OUT)
		return FADE_STEPS;
	steps = (m->effects.fade_frames + frames_between(m, m->state.fade_since, time)) /
		fade_step_frames(m);
	if (mode == FADE_OUT)
		return steps < FADE_STEPS ? FADE_STEPS - steps : 0;
	steps %= 2 * FADE_STEPS;
	return steps < FADE_STEPS ? FADE_STEPS - steps : steps - FADE_STEPS;
}

/* The time between the steps of a running effect; 0 if the glass is still. */
__u64 mdl_step_ns(const struct model *m)
{
	if (!m->state.reg.display_on)
		return 0;
	if (m->state.reg.scrolling)
		return m->state.reg.scroll.frames * model_frame_ns(m);
	return m->state.reg.fade >= FADE_OUT ? fade_step_frames(m) * model_frame_ns(m) : 0;
}

void mdl_set_fade(struct model *m, __u8 value)
{
	if ((value & FADE_MODE) == 0x10)
		mdl_flag(m, 2, "there is no fade mode 1");
	if (value == m->state.reg.fade)
		return;
	m->state.reg.fade = value;
	m->state.fade_since = m->now;
	m->effects.fade_frames = 0;
}

/* Scroll commands speak of column addresses, and the RAM is kept by SEG. */
static void seg_range(const struct model *m, const struct model_scroll *scroll, bool mirrored,
		      unsigned int *first, unsigned int *last)
{
	*first = mdl_stored_at(m, mirrored ? scroll->last_column : scroll->first_column, mirrored);
	*last = mdl_stored_at(m, mirrored ? scroll->first_column : scroll->last_column, mirrored);
}

void mdl_scroll_segs(const struct model *m, unsigned int *first, unsigned int *last)
{
	seg_range(m, &m->state.reg.scroll, m->effects.scroll_mirrored, first, last);
}

static void rotate(const struct model *m, __u8 *page, const struct model_scroll *scroll,
		   bool mirrored, __u64 columns)
{
	bool right = scroll->opcode == 0x26 || scroll->opcode == 0x29 || scroll->opcode == 0x2c;
	unsigned int first, last, width, by;
	__u8 old[MODEL_MAX_COLUMNS];

	seg_range(m, scroll, mirrored, &first, &last);
	width = last - first + 1;
	by = columns % width;
	if (right == mirrored)
		by = width - by;
	memcpy(old, page + first, width);
	memcpy(page + first + by, old, width - by);
	memcpy(page + first, old + width - by, by);
}

/* A page of RAM as the running scroll has moved it after @steps. */
void mdl_scrolled_page(const struct model *m, unsigned int page, __u64 steps, __u8 *out)
{
	const struct model_scroll *scroll = &m->state.reg.scroll;

	memcpy(out, m->ram[page], MODEL_MAX_COLUMNS);
	if (steps && scroll->columns && page >= scroll->first_page && page <= scroll->last_page)
		rotate(m, out, scroll, m->effects.scroll_mirrored, steps * scroll->columns);
}

/*
 * What the current scroll command asks for. Every chip orders the arguments
 * alike: columns a step, first page, interval, last page, rows a step. Those
 * with six or more end with a range of columns, even where SSD1306's datasheet
 * calls them dummies.
 */
struct model_scroll mdl_read_scroll(const struct model *m)
{
	unsigned int columns = m->chip->columns, pages = m->chip->rows / 8;
	const struct opcode *op = mdl_opcode(m);
	const __u8 *bytes = m->command.bytes;
	struct model_scroll scroll = {
		.opcode = bytes[0],
		.columns = op->field[0] ? mdl_argument(m, 0) : 1,
		.first_page = mdl_low_bits(bytes[2], pages),
		.frames = m->chip->scroll_frames[mdl_argument(m, 2)],
		.last_page = mdl_low_bits(bytes[4], pages),
		.rows = bytes[0] == 0x29 || bytes[0] == 0x2a ? mdl_argument(m, 4) : 0,
		.last_column = columns - 1,
	};

	if (op->args >= 6) {
		scroll.first_column = mdl_low_bits(bytes[op->args - 1], columns);
		scroll.last_column = mdl_low_bits(bytes[op->args], columns);
	}
	return scroll;
}

static bool check_area(struct model *m, const struct model_scroll *scroll)
{
	const struct opcode *op = mdl_opcode(m);

	mdl_take_page(m, m->command.bytes[2]);
	mdl_take_page(m, m->command.bytes[4]);
	if (op->args >= 6 && op->field[op->args - 1]) {
		mdl_take_column(m, m->command.bytes[op->args - 1]);
		mdl_take_column(m, m->command.bytes[op->args]);
	}
	if (scroll->last_page < scroll->first_page || scroll->last_column < scroll->first_column) {
		mdl_flag(m, 21, "the area ends before it starts");
		return false;
	}
	return true;
}

static void set_up(struct model *m)
{
	struct model_scroll scroll = mdl_read_scroll(m);

	if (m->state.reg.scrolling)
		mdl_flag(m, 18, "a scroll is running");
	else if (!scroll.frames)
		mdl_flag(m, 47, "there is no interval %u", mdl_argument(m, 2));
	else if (scroll.columns > MAX_SCROLL_COLUMNS)
		mdl_flag(m, 47, "a step is at most %u columns", MAX_SCROLL_COLUMNS);
	else if (check_area(m, &scroll))
		m->state.reg.scroll = scroll;
}

static void shift_content(struct model *m)
{
	__u64 slowest = mdl_frame_ns(m, MODEL_SLOWEST);
	struct model_scroll area = mdl_read_scroll(m);

	if (m->state.reg.scrolling)
		mdl_flag(m, 17, "a scroll is running");
	if (m->command.start < m->effects.shift_done)
		mdl_flag(m, 22, "%llu us too soon after the one before",
			 (m->effects.shift_done - m->command.start + US - 1) / US);
	if (!check_area(m, &area))
		return;
	if (area.first_column == area.last_column) {
		mdl_flag(m, 21, "the area must be two columns or more");
		return;
	}
	for (unsigned int page = area.first_page; page <= area.last_page; page++) {
		rotate(m, m->ram[page], &area, m->state.reg.seg_remap, 1);
		rotate(m, m->cell[page], &area, m->state.reg.seg_remap, 1);
	}
	m->effects.shift_done = m->now + 2 * slowest;
	m->effects.shift_cut = m->command.cut;
	mdl_changed(m);
}

static void start(struct model *m)
{
	if (!m->state.reg.scroll.opcode) {
		mdl_flag(m, 19, "no scroll has been set up");
		return;
	}
	if (m->state.reg.scrolling)
		return;
	m->state.reg.scrolling = true;
	m->state.scroll_since = m->now;
	m->effects.scroll_frames = 0;
	m->effects.scroll_mirrored = m->state.reg.seg_remap;
	m->effects.rewriting = false;
}

static void stop(struct model *m)
{
	__u64 steps = mdl_scroll_steps(m, m->now);

	if (!m->state.reg.scrolling)
		return;
	for (unsigned int page = 0; page < m->chip->rows / 8; page++) {
		__u8 moved[MODEL_MAX_COLUMNS];

		mdl_scrolled_page(m, page, steps, moved);
		memcpy(m->ram[page], moved, sizeof(moved));
		for (unsigned int seg = 0; seg < m->chip->columns; seg++)
			if (m->cell[page][seg] == CELL_WRITTEN)
				m->cell[page][seg] = CELL_STALE;
	}
	m->state.reg.scrolling = false;
	m->effects.rewriting = m->state.reg.display_on;
	m->effects.rewrite_time = m->now;
}

void mdl_scroll_command(struct model *m)
{
	__u8 code = m->command.bytes[0];

	if (code == 0x2f)
		start(m);
	else if (code == 0x2e)
		stop(m);
	else if (code >= 0x2c)
		shift_content(m);
	else
		set_up(m);
}

void mdl_check_rewrite(struct model *m, __u64 time)
{
	if (!m->effects.rewriting || time < m->effects.rewrite_time + REWRITE_PATIENCE)
		return;
	m->effects.rewriting = false;
	mdl_check_state(m);
}
