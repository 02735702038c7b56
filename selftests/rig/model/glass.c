// SPDX-License-Identifier: GPL-2.0-only
/* From RAM through the SEG and COM pins to the glass. */
#include <string.h>

#include "internal.h"

/* DAh: which of @count pins drives a line. */
static unsigned int pin_of(unsigned int line, unsigned int count, bool alternate, bool swap)
{
	unsigned int pin = alternate ? line / 2 + count / 2 * (line % 2) : line;

	return swap ? pin ^ count / 2 : pin;
}

static unsigned int line_of(unsigned int pin, unsigned int count, bool alternate, bool swap)
{
	if (swap)
		pin ^= count / 2;
	return alternate ? pin % (count / 2) * 2 + pin / (count / 2) : pin;
}

/* The line that now drives the pin which @line has under the glass's own DAh. */
static unsigned int through_pins(const struct model *m, unsigned int line, unsigned int count)
{
	unsigned int pin = pin_of(line, count, !m->module.com_seq, m->module.com_lrremap);
	__u8 pins = m->state.reg.pins;

	return line_of(pin, count, pins & PINS_ALTERNATE, pins & PINS_SWAP);
}

/* The SEG line that drives place @index along the picture, counted from RAM address 0. */
static unsigned int seg_of(const struct model *m, unsigned int index, unsigned int count)
{
	/* Where the segment order acts as a byte is written, RAM is kept by SEG. */
	bool reversed = m->module.seg_remap != (m->chip->remaps_at_once && m->state.reg.seg_remap);
	unsigned int seg = reversed ? count - 1 - index : index;

	return m->chip->pins_are_seg ? through_pins(m, seg, count) : seg;
}

/* Where the model's RAM keeps each column of the picture, on a chip that is not turned. */
static void find_segs(const struct model *m, __u8 *segs)
{
	for (unsigned int x = 0; x < m->module.width; x++)
		segs[x] = seg_of(m, m->module.col_offset + x, m->chip->columns);
}

/* Which RAM row a turned chip shows on row @y of the picture. */
static unsigned int turned_row(const struct model *m, unsigned int y)
{
	return seg_of(m, 8 * m->module.page_offset + y, m->chip->rows);
}

/* Which row of the scan drives line @y of the glass, or -1 if none does. */
static int row_of(const struct model *m, unsigned int y)
{
	const struct model_registers *reg = &m->state.reg;
	const struct model_module *glass = &m->module;
	unsigned int height = m->chip->rows, com, row;

	if (glass->com_reverse)
		com = (glass->rows - 1 - y + glass->com_offset) % height;
	else
		com = (y + height - glass->com_offset) % height;
	if (!m->chip->pins_are_seg)
		com = through_pins(m, com, height);

	if (reg->com_reverse)
		row = (reg->multiplex + height - com + reg->offset) % height;
	else
		row = (com + reg->offset) % height;
	return row > reg->multiplex ? -1 : (int)row;
}

/* The RAM row that a row of the scan shows before any scroll. On a turned chip it is a column. */
unsigned int mdl_ram_line(const struct model *m, unsigned int row, unsigned int start_line)
{
	if (m->state.reg.zoom)
		row /= 2;
	return (row + start_line) % m->chip->rows;
}

/* The same for line @y of the glass, or -1 if it is not driven. */
static int ram_line_of(const struct model *m, unsigned int y)
{
	int row = row_of(m, y);

	return row < 0 ? -1 : (int)mdl_ram_line(m, row, m->state.reg.start_line);
}

/* The line of the picture that each row of the scan drives, or -1 if it drives none. */
void mdl_lines_of_rows(const struct model *m, short *line_of)
{
	unsigned int first = m->chip->turned ? m->module.col_offset : 8 * m->module.page_offset;
	unsigned int lines = m->chip->turned ? m->module.width : m->module.height;

	for (unsigned int row = 0; row < MODEL_MAX_ROWS; row++)
		line_of[row] = -1;
	for (unsigned int line = 0; line < lines; line++) {
		int row = row_of(m, first + line);

		if (row >= 0)
			line_of[row] = line;
	}
}

static bool scrolls_vertically(const struct model *m, unsigned int row)
{
	const struct model_registers *reg = &m->state.reg;

	return reg->scrolling && reg->scroll.rows && row >= reg->fixed_rows &&
	       row - reg->fixed_rows < reg->scroll_rows;
}

static unsigned int scrolled_row(const struct model *m, unsigned int row, __u64 steps)
{
	const struct model_registers *reg = &m->state.reg;
	unsigned int moved;

	if (!scrolls_vertically(m, row))
		return row;
	moved = steps * reg->scroll.rows % reg->scroll_rows;
	row = reg->fixed_rows + (row - reg->fixed_rows + moved) % reg->scroll_rows;
	return row % m->chip->rows;
}

bool mdl_glass_on(const struct model *m)
{
	const struct model_state *state = &m->state;

	if (!state->reg.display_on)
		return false;
	if (m->module.external_vcc)
		return state->vcc_uv;
	return state->vbat_uv && model_pump_on(m);
}

static __u8 as_driven(const struct model *m, __u8 byte)
{
	if (m->state.reg.all_on)
		return 0xff;
	return m->state.reg.inverted ? ~byte : byte;
}

static void render_rows(const struct model *m, __u64 time, struct model_image *image)
{
	__u8 segs[MODEL_MAX_COLUMNS], moved[MODEL_MAX_COLUMNS], line[MODEL_MAX_COLUMNS];
	unsigned int top = 8 * m->module.page_offset, width = image->width;
	__u64 steps = mdl_scroll_steps(m, time);
	int loaded = -1;

	find_segs(m, segs);
	for (unsigned int y = 0; y < image->height; y++) {
		__u8 *pixel = image->pixel[y];
		int row = ram_line_of(m, y);

		if (row < 0)
			continue;
		row = scrolled_row(m, row, steps);
		if (row / 8 != loaded) {
			loaded = row / 8;
			mdl_scrolled_page(m, loaded, steps, moved);
			for (unsigned int x = 0; x < width; x++)
				line[x] = as_driven(m, moved[segs[x]]);
		}
		for (unsigned int x = 0; x < width; x++)
			pixel[x] = line[x] >> (row & 7) & 1;
		if (y < top || y >= top + m->module.height)
			for (unsigned int x = 0; x < width; x++)
				image->stray += pixel[x];
	}
}

static void render_turned(const struct model *m, struct model_image *image)
{
	unsigned int left = m->module.col_offset;
	__u8 rows[MODEL_MAX_ROWS];

	for (unsigned int y = 0; y < image->height; y++)
		rows[y] = turned_row(m, y);
	for (unsigned int x = 0; x < image->width; x++) {
		bool outside = x < left || x >= left + m->module.width;
		int column = ram_line_of(m, x);

		for (unsigned int y = 0; column >= 0 && y < image->height; y++) {
			bool lit = as_driven(m, m->ram[rows[y] / 8][column]) >> rows[y] % 8 & 1;

			image->pixel[y][x] = lit;
			image->stray += lit && outside;
		}
	}
}

/* What a line of the picture shows while the chip drives it from @ram_line. */
struct model_line mdl_render_line(const struct model *m, unsigned int ram_line, __u64 time)
{
	__u8 segs[MODEL_MAX_COLUMNS], moved[MODEL_MAX_COLUMNS];
	__u64 steps = mdl_scroll_steps(m, time);
	struct model_line line = { };
	unsigned int row;

	if (!mdl_fade_level(m, time))
		return line;

	if (m->chip->turned) {
		for (unsigned int y = 0; y < m->module.height; y++) {
			row = turned_row(m, y);
			if (as_driven(m, m->ram[row / 8][ram_line]) >> row % 8 & 1)
				line.lit[y / 64] |= 1ULL << y % 64;
		}
		return line;
	}

	row = scrolled_row(m, ram_line, steps);
	mdl_scrolled_page(m, row / 8, steps, moved);
	find_segs(m, segs);
	for (unsigned int x = 0; x < m->module.width; x++)
		if (as_driven(m, moved[segs[x]]) >> row % 8 & 1)
			line.lit[x / 64] |= 1ULL << x % 64;
	return line;
}

void model_render_glass(const struct model *m, __u64 time, struct model_image *image)
{
	const struct model_registers *reg = &m->state.reg;
	unsigned int level;

	memset(image, 0, sizeof(*image));
	image->width = m->chip->turned ? m->module.rows : m->module.width;
	image->height = m->chip->turned ? m->module.height : m->module.rows;
	image->on = mdl_glass_on(m);
	if (!image->on)
		return;

	if (time < m->now)
		time = m->now;
	level = mdl_fade_level(m, time);
	image->brightness = (reg->dimmed ? reg->dim_contrast : reg->contrast) * level / FADE_STEPS;
	image->starved = m->module.no_iref_resistor && !(reg->iref & IREF_INTERNAL);
	if (!level)
		return;

	if (m->chip->turned)
		render_turned(m, image);
	else
		render_rows(m, time, image);
}

void model_render(const struct model *m, __u64 time, struct model_image *image)
{
	unsigned int left = m->chip->turned ? m->module.col_offset : 0;
	unsigned int top = m->chip->turned ? 0 : 8 * m->module.page_offset;
	unsigned int width = m->module.width, height = m->module.height;

	model_render_glass(m, time, image);
	if (image->width == width && image->height == height)
		return;
	for (unsigned int y = 0; y < image->height; y++) {
		unsigned int kept = y < height ? width : 0;

		if (kept)
			memmove(image->pixel[y], image->pixel[top + y] + left, kept);
		memset(image->pixel[y] + kept, 0, MODEL_MAX_COLUMNS - kept);
	}
	image->width = width;
	image->height = height;
}

static unsigned int pages_shown(const struct model *m)
{
	const struct model_registers *reg = &m->state.reg;
	unsigned int pages = 0;
	bool in_area = false;

	for (unsigned int y = 0; y < m->module.rows; y++) {
		int row = ram_line_of(m, y);

		if (row < 0)
			continue;
		pages |= 1 << row / 8;
		in_area |= scrolls_vertically(m, row);
	}
	for (unsigned int i = 0; in_area && i < reg->scroll_rows; i++)
		pages |= 1 << (reg->fixed_rows + i) % m->chip->rows / 8;
	return pages;
}

static unsigned int turned_cells_shown(const struct model *m)
{
	unsigned int kinds = 0;

	for (unsigned int x = 0; x < m->module.rows; x++) {
		int column = ram_line_of(m, x);

		for (unsigned int y = 0; column >= 0 && y < m->module.height; y += 8)
			kinds |= 1 << m->cell[turned_row(m, y) / 8][column];
	}
	return kinds;
}

/* A bit for each kind of cell that is on the glass, or that the running scroll brings there. */
unsigned int mdl_cells_shown(const struct model *m)
{
	const struct model_scroll *scroll = &m->state.reg.scroll;
	unsigned int pages, first, last, kinds = 0;
	__u8 segs[MODEL_MAX_COLUMNS];
	bool in_area = false;

	if (!mdl_glass_on(m) || m->state.reg.all_on)
		return 0;
	if (m->chip->turned)
		return turned_cells_shown(m);
	pages = pages_shown(m);
	find_segs(m, segs);
	mdl_scroll_segs(m, &first, &last);
	if (m->state.reg.scrolling && scroll->columns)
		for (unsigned int x = 0; x < m->module.width; x++)
			in_area |= segs[x] >= first && segs[x] <= last;

	for (unsigned int page = 0; pages >> page; page++) {
		if (!(pages >> page & 1))
			continue;
		for (unsigned int x = 0; x < m->module.width; x++)
			kinds |= 1 << m->cell[page][segs[x]];
		if (in_area && page >= scroll->first_page && page <= scroll->last_page)
			for (unsigned int seg = first; seg <= last; seg++)
				kinds |= 1 << m->cell[page][seg];
	}
	return kinds;
}

void model_watch_start(struct model *m)
{
	model_render_glass(m, m->now, &m->watch.last);
	m->watch.result = (struct model_watch){ .was_on = m->watch.last.on };
	m->watch.active = true;
}

const struct model_watch *model_watch(const struct model *m)
{
	return &m->watch.result;
}

/* Renders only if something has changed that the glass might show. */
void mdl_look(struct model *m)
{
	struct model_watch *result = &m->watch.result;
	struct model_image *last = &m->watch.last;
	struct model_image image;
	bool dirty = m->watch.dirty;

	m->watch.dirty = false;
	if (!dirty || !m->watch.active || (!last->on && !mdl_glass_on(m)))
		return;
	model_render_glass(m, m->now, &image);
	result->was_on |= image.on;
	result->went_dark |= last->on && !image.on;
	if (image.on == last->on && image.brightness == last->brightness &&
	    image.starved == last->starved &&
	    !memcmp(image.pixel, last->pixel, image.height * sizeof(image.pixel[0])))
		return;
	if (!result->changes++)
		result->first_change = m->now;
	result->last_change = m->now;
	*last = image;
}

void model_print_image(FILE *out, const char *prefix, const struct model_image *image)
{
	static const char * const blocks[] = { " ", "\u2580", "\u2584", "\u2588" };

	for (unsigned int y = 0; y < image->height; y += 2) {
		fprintf(out, "%s|", prefix);
		for (unsigned int x = 0; x < image->width; x++) {
			bool lower = y + 1 < image->height && image->pixel[y + 1][x];

			fputs(blocks[!!image->pixel[y][x] + 2 * lower], out);
		}
		fputs("|\n", out);
	}
}
