// SPDX-License-Identifier: GPL-2.0-only
/* The RAM and its address pointer. */
#include "internal.h"

/* The index of a column in the model's RAM, had it been written under @seg_remap. */
unsigned int mdl_stored_at(const struct model *m, unsigned int column, bool seg_remap)
{
	return seg_remap && !m->chip->remaps_at_once ? m->chip->columns - 1 - column : column;
}

static bool exists(const struct model *m, unsigned int page, unsigned int column)
{
	return page < m->chip->rows / 8 && column < m->chip->columns;
}

__u8 model_ram(const struct model *m, unsigned int page, unsigned int column)
{
	if (!exists(m, page, column))
		return 0;
	return m->ram[page][mdl_stored_at(m, column, m->state.reg.seg_remap)];
}

void mdl_fill_with_noise(struct model *m, enum cell cell)
{
	for (unsigned int page = 0; page < m->chip->rows / 8; page++) {
		for (unsigned int seg = 0; seg < m->chip->columns; seg++) {
			m->ram[page][seg] = mdl_random(m) >> 8;
			m->cell[page][seg] = cell;
		}
	}
	mdl_changed(m);
}

/*
 * What is left of @address in a counter just wide enough for @count addresses.
 * Unless @count is a power of two, that may still be beyond the last of them.
 */
unsigned int mdl_low_bits(unsigned int address, unsigned int count)
{
	return address & (UINT32_MAX >> __builtin_clz(count - 1));
}

/* Judges the whole byte: column 128 is a mistake even where bit 7 is ignored. */
unsigned int mdl_take_column(struct model *m, unsigned int column)
{
	if (column >= m->chip->columns)
		mdl_flag(m, 6, "there is no column %u", column);
	return mdl_low_bits(column, m->chip->columns);
}

unsigned int mdl_take_page(struct model *m, unsigned int page)
{
	if (page >= m->chip->rows / 8)
		mdl_flag(m, 6, "there is no page %u", page);
	return mdl_low_bits(page, m->chip->rows / 8);
}

static bool has_window(const struct model *m)
{
	return m->opcodes[0x22].name;
}

static void page_mode_command(struct model *m, __u8 code)
{
	struct model_registers *reg = &m->state.reg;

	if (reg->addressing != MODEL_PAGE && has_window(m))
		mdl_flag(m, 4, "only for page mode");

	if (code >= 0xb0) {
		reg->page = mdl_take_page(m, code & 0x0f);
		m->unset &= ~UNSET_PAGE;
	} else if (code >= 0x10) {
		reg->column = mdl_take_column(m, (code & 0x0f) << 4) | (reg->column & 0x0f);
		m->unset &= ~UNSET_HIGH;
		m->past_last_column = false;
	} else {
		reg->column = (reg->column & 0xf0) | code;
		m->unset &= ~UNSET_LOW;
		m->past_last_column = false;
	}
}

static void window_command(struct model *m, bool columns)
{
	unsigned int (*take)(struct model *m, unsigned int address) =
		columns ? mdl_take_column : mdl_take_page;
	struct model_registers *reg = &m->state.reg;
	unsigned int first, last;

	if (reg->addressing == MODEL_PAGE)
		mdl_flag(m, 5, "not for page mode");
	first = take(m, m->command.bytes[1]);
	last = take(m, m->command.bytes[2]);
	if (m->command.bytes[1] > m->command.bytes[2])
		mdl_flag(m, 38, "the first address is above the last");

	if (columns) {
		reg->first_column = first;
		reg->last_column = last;
		reg->column = first;
		m->unset &= ~(UNSET_LOW | UNSET_HIGH);
		m->past_last_column = false;
	} else {
		reg->first_page = first;
		reg->last_page = last;
		reg->page = first;
		m->unset &= ~UNSET_PAGE;
	}
}

static void set_addressing(struct model *m, unsigned int mode)
{
	if (mode > MODEL_PAGE) {
		mdl_flag(m, 3, "there is no mode 3");
	} else if (mode != m->state.reg.addressing) {
		m->state.reg.addressing = mode;
		m->unset = UNSET_ALL;
		m->past_last_column = false;
	}
}

static void read_modify_write(struct model *m, bool begin)
{
	struct model_registers *reg = &m->state.reg;

	if (begin) {
		m->bookmark.page = reg->page;
		m->bookmark.column = reg->column;
	} else if (m->bookmark.set) {
		reg->page = m->bookmark.page;
		reg->column = m->bookmark.column;
		m->past_last_column = false;
	}
	m->bookmark.set = begin;
}

/* Returns false if the current command is not one of the pointer's. */
bool mdl_pointer_command(struct model *m)
{
	__u8 code = m->command.bytes[0];

	switch (mdl_opcode(m)->meaning) {
	case 0x00 ... 0x1f:
	case 0xb0 ... 0xbf:
		page_mode_command(m, code);
		break;
	case 0x20:
		set_addressing(m, mdl_argument(m, 0));
		break;
	case MEANS_ONE_BYTE_MODE:
		set_addressing(m, code & 1 ? MODEL_VERTICAL : MODEL_PAGE);
		break;
	case 0x21 ... 0x22:
		window_command(m, code == 0x21);
		break;
	case 0xe0:
	case 0xee:
		read_modify_write(m, code == 0xe0);
		break;
	default:
		return false;
	}
	m->fetched = false;
	return true;
}

/* Returns true when it wraps. A pointer beyond @last runs on, and comes round to 0. */
static bool step(__u8 *pointer, __u8 first, __u8 last, unsigned int count)
{
	bool wraps = *pointer == last;

	*pointer = wraps ? first : mdl_low_bits(*pointer + 1, count);
	return wraps;
}

static void advance_pointer(struct model *m)
{
	unsigned int columns = m->chip->columns, pages = m->chip->rows / 8;
	struct model_registers *reg = &m->state.reg;

	if (reg->addressing == MODEL_HORIZONTAL) {
		if (step(&reg->column, reg->first_column, reg->last_column, columns))
			step(&reg->page, reg->first_page, reg->last_page, pages);
	} else if (reg->addressing == MODEL_VERTICAL) {
		if (step(&reg->page, reg->first_page, reg->last_page, pages) && has_window(m))
			step(&reg->column, reg->first_column, reg->last_column, columns);
	} else if (step(&reg->column, 0, columns - 1, columns)) {
		m->past_last_column = !m->chip->page_mode_wraps;
	}
}

/* What is checked here cannot change within a run of RAM bytes. */
static void check_run(struct model *m)
{
	if (m->state.awaited)
		mdl_flag(m, 41, "command %02X still awaits %u arguments", m->command.bytes[0],
			 m->state.awaited);
	if (m->state.reg.locked) {
		mdl_flag(m, 25, "ignored, since the chip is locked");
		return;
	}
	if (m->state.reg.scrolling)
		mdl_flag(m, 17, "a scroll is running");
	if (m->unset)
		mdl_flag(m, 40, "the %s has not been set since the mode changed",
			 m->unset & UNSET_PAGE ? "page" : "column");
	if (m->now < m->effects.shift_done)
		mdl_flag(m, 44, "%llu us too soon after a content scroll",
			 (m->effects.shift_done - m->now + US - 1) / US);
}

static void store(struct model *m, unsigned int page, unsigned int at, __u8 byte)
{
	if (m->cell[page][at] == CELL_STALE)
		m->effects.rewrite_time = m->bus.end;
	m->cell[page][at] = CELL_WRITTEN;
	if (m->ram[page][at] != byte)
		mdl_byte_changed(m, page, at);
	m->ram[page][at] = byte;
}

void mdl_data_byte(struct model *m, __u8 byte)
{
	const struct model_registers *reg = &m->state.reg;

	m->counts.ram_bytes++;
	m->fetched = false;
	if (m->rules.subject != SUBJECT_DATA) {
		m->rules.subject = SUBJECT_DATA;
		check_run(m);
	}
	if (m->trace.out)
		mdl_trace_data(m, byte);
	if (reg->locked)
		return;
	if (m->past_last_column)
		mdl_flag(m, 39, "past the last column, in page mode");

	if (exists(m, reg->page, reg->column))
		store(m, reg->page, mdl_stored_at(m, reg->column, reg->seg_remap), byte);
	else
		mdl_flag(m, 6, "there is no column %u on page %u", reg->column, reg->page);
	advance_pointer(m);
}

/* The first read after a write or a move of the pointer is a dummy. */
__u8 mdl_read_byte(struct model *m)
{
	__u8 byte = model_ram(m, m->state.reg.page, m->state.reg.column);

	if (!m->fetched) {
		m->fetched = true;
		return 0;
	}
	if (!m->bookmark.set)
		advance_pointer(m);
	return byte;
}
