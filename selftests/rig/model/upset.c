// SPDX-License-Identifier: GPL-2.0-only
/* What can happen to a module without the host's knowledge. */
#include "internal.h"

/* A number from @min to @max that is not @old. */
static unsigned int other(struct model *m, unsigned int old, unsigned int min, unsigned int max)
{
	unsigned int value = min + mdl_random(m) % (max - min + 1);

	if (value != old)
		return value;
	return value == max ? min : value + 1;
}

static void flip_bits(struct model *m)
{
	/* Only bonded columns, so that a narrow panel is sure to show it. */
	for (unsigned int page = 0; page < m->chip->rows / 8; page++) {
		for (unsigned int x = 0; x < m->module.width; x += 1 + mdl_random(m) % 16) {
			unsigned int column = m->module.col_offset + x;

			m->ram[page][mdl_stored_at(m, column, m->module.seg_remap)] ^=
				1 | mdl_random(m) >> 8;
		}
	}
}

static bool has(const struct model *m, __u8 opcode)
{
	return m->opcodes[opcode].name && m->opcodes[opcode].meaning == opcode;
}

static void scramble_pointer(struct model *m)
{
	struct model_registers *reg = &m->state.reg;

	reg->column = other(m, 0, 0, 63);
	reg->page = other(m, 0, 0, 3);
	if (m->opcodes[0x21].meaning == MEANS_ONE_BYTE_MODE)
		reg->addressing = other(m, reg->addressing, MODEL_VERTICAL, MODEL_PAGE);
	if (!has(m, 0x20))
		return;
	reg->addressing = other(m, reg->addressing, MODEL_HORIZONTAL, MODEL_PAGE);
	reg->first_column = reg->column;
	reg->last_column = other(m, 127, 64, 127);
	reg->first_page = reg->page;
	reg->last_page = other(m, 7, 4, 7);
}

/*
 * Leaves alone what a host cannot restore: VCOMH where no reset value is known,
 * and the converter, which cannot be set while the display is on.
 */
static void scramble_registers(struct model *m)
{
	struct model_registers *reg = &m->state.reg;
	unsigned int rows = m->chip->rows;

	mdl_settle_frames(m);
	scramble_pointer(m);
	reg->inverted = !reg->inverted;
	reg->all_on = mdl_random(m) & 1;
	reg->seg_remap = !reg->seg_remap;
	reg->com_reverse = !reg->com_reverse;
	reg->contrast = other(m, reg->contrast, 1, 255);
	reg->multiplex = other(m, reg->multiplex, 31, rows - 1);
	reg->start_line = other(m, reg->start_line, 1, 15);
	reg->offset = other(m, reg->offset, 0, rows - 1);
	reg->clock = other(m, reg->clock >> 4, 0, 15) << 4 | 1;
	reg->precharge = other(m, reg->precharge >> 4, 1, 15) << 4 | 3;
	if (m->chip->reset_vcomh)
		reg->vcomh ^= 0x10;
	if (has(m, 0xa3)) {
		reg->fixed_rows = other(m, 0, 0, 7);
		reg->scroll_rows = reg->multiplex + 1 - reg->fixed_rows;
	}
	if (has(m, 0xda))
		reg->pins ^= m->chip->lacks_pin_swap ? PINS_ALTERNATE : PINS_SWAP;
	if (has(m, 0xad))
		reg->iref ^= IREF_INTERNAL;
	if (has(m, 0xd6))
		reg->zoom = !!(reg->pins & PINS_ALTERNATE);
	if (has(m, 0x23))
		mdl_set_fade(m, 0x3f);
	if (has(m, 0x30) && !m->module.external_vcc)
		reg->pump_level = other(m, reg->pump_level, 0, 3);
	if (has(m, 0x91))
		reg->pulse_width = other(m, reg->pulse_width, 31, 63);
	if (has(m, 0xd8))
		reg->colour_mode ^= 0x35;
}

static void leave_running(struct model *m)
{
	struct model_registers *reg = &m->state.reg;

	mdl_fill_with_noise(m, CELL_WRITTEN);
	scramble_registers(m);
	reg->display_on = true;
	if (has(m, 0x8d) && !m->module.external_vcc)
		reg->pump = 0x14;
	reg->locked = has(m, 0xfd);
	if (!has(m, 0x2f))
		return;
	reg->scrolling = true;
	reg->scroll = (struct model_scroll){
		.opcode = 0x29,
		.last_page = 7,
		.last_column = m->chip->columns - 1,
		.columns = 1,
		.rows = 1,
		.frames = m->chip->scroll_frames[0],
	};
}

void model_upset(struct model *m, enum model_upset upset)
{
	if (!m->state.vdd_uv || !m->state.res)
		return;
	switch (upset) {
	case MODEL_UPSET_RESET:
		mdl_reset(m);
		break;
	case MODEL_UPSET_REPLUG:
		mdl_reset(m);
		m->power.pulsed = false;
		break;
	case MODEL_UPSET_RAM:
		flip_bits(m);
		break;
	case MODEL_UPSET_REGISTERS:
		scramble_registers(m);
		break;
	case MODEL_UPSET_STALE:
		leave_running(m);
		break;
	}
	/* Flipped pixels cannot mislead a host into breaking a rule. */
	m->rules.upset |= upset != MODEL_UPSET_RAM;
	mdl_changed(m);
	mdl_look(m);
}
