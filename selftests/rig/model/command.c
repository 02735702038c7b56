// SPDX-License-Identifier: GPL-2.0-only
/* Gathers command bytes into commands, checks them and sets the registers. */
#include <string.h>

#include "internal.h"

#define NOP	0xe3
#define LOCK	0xfd

const struct opcode *mdl_opcode(const struct model *m)
{
	return &m->opcodes[m->command.bytes[0]];
}

/* The bits of the current command's argument that the chip looks at. */
unsigned int mdl_argument(const struct model *m, unsigned int index)
{
	return m->command.bytes[1 + index] & mdl_opcode(m)->field[index];
}

static void set_row(struct model *m, __u8 *reg, unsigned int row)
{
	if (row < m->chip->rows)
		*reg = row;
	else
		mdl_flag(m, 8, "there is no row %u", row);
}

static void set_display(struct model *m, bool on, bool dimmed)
{
	m->state.reg.dimmed = dimmed;
	if (on)
		mdl_check_display_on(m);
	if (on == m->state.reg.display_on)
		return;
	mdl_settle_frames(m);
	m->state.reg.display_on = on;
	m->effects.rewriting = false;
	if (on)
		mdl_scan_lights_up(m);
}

/* The length of a frame depends on these registers. */
static void set_timing(struct model *m, __u8 *reg, __u8 value)
{
	if (*reg != value)
		mdl_settle_frames(m);
	*reg = value;
}

/* Real chips do scan fewer rows than they may. What more rows would mean is unknown. */
static void set_multiplex(struct model *m, unsigned int value)
{
	if (value + 1 < m->chip->least_scanned || value >= m->chip->rows)
		mdl_flag(m, 7, "%u rows; the chip scans %u to %u", value + 1,
			 m->chip->least_scanned, m->chip->rows);
	if (value < m->chip->rows)
		set_timing(m, &m->state.reg.multiplex, value);
}

static void set_pulse_widths(struct model *m)
{
	for (unsigned int i = 0; i < mdl_opcode(m)->args; i++)
		if (mdl_argument(m, i) < 31)
			mdl_flag(m, 47, "a pulse lasts 32 to 64 clocks");
	set_timing(m, &m->state.reg.pulse_width, mdl_argument(m, 0));
}

static void set_colour_mode(struct model *m, unsigned int value)
{
	unsigned int colour = value & 0xf0, power = value & 0x0f;

	if ((colour && colour != 0x30) || (power && power != 0x05))
		mdl_flag(m, 47, "the modes are 00, 05, 30 and 35");
	m->state.reg.colour_mode = value;
}

static void set_register(struct model *m, __u8 code, unsigned int value)
{
	const struct opcode *op = mdl_opcode(m);
	struct model_registers *reg = &m->state.reg;

	switch (op->meaning) {
	case 0x23:
		mdl_set_fade(m, value);
		break;
	case 0x26 ... 0x2f:
		mdl_scroll_command(m);
		break;
	case 0x30 ... 0x33:
		reg->pump_level = code & 3;
		break;
	case 0x40 ... 0x7f:
		reg->start_line = code - 0x40;
		break;
	case 0x81:
		if (!value && !m->chip->contrast_from_zero)
			mdl_flag(m, 9, "the least contrast is 01");
		reg->contrast = value;
		break;
	case 0x8d:
		mdl_set_pump(m, m->command.bytes[1] & (op->field[0] | op->fixed[0]));
		break;
	case 0x91:
		set_pulse_widths(m);
		break;
	case 0xa0 ... 0xa1:
		reg->seg_remap = code & 1;
		break;
	case 0xa2:
		set_row(m, &reg->start_line, value);
		break;
	case 0xa3:
		reg->fixed_rows = value;
		reg->scroll_rows = mdl_argument(m, 1);
		break;
	case 0xa4 ... 0xa5:
		reg->all_on = code & 1;
		break;
	case 0xa6 ... 0xa7:
		reg->inverted = code & 1;
		break;
	case 0xa8:
		set_multiplex(m, value);
		break;
	case 0xab:
		reg->dim_contrast = mdl_argument(m, 1);
		break;
	case 0xac:
		set_display(m, true, true);
		break;
	case 0xad:
		reg->iref = value;
		break;
	case MEANS_CONVERTER:
		mdl_set_converter(m, value | op->value[0]);
		break;
	case MEANS_SUPPLY:
		if (value)
			mdl_flag(m, 47, "only 8E, the external supply, may be chosen");
		break;
	case 0xae ... 0xaf:
		set_display(m, code & 1, false);
		break;
	case 0xc0 ... 0xcf:
		reg->com_reverse = code & 8;
		break;
	case 0xd3:
		set_row(m, &reg->offset, value);
		break;
	case 0xd5:
		if (m->chip->divider_is_shift && (value & 0x0f) > 8)
			mdl_flag(m, 11, "the divider's code is at most 8");
		else
			set_timing(m, &reg->clock, value);
		break;
	case 0xd6:
		reg->zoom = value;
		break;
	case 0xd8:
		set_colour_mode(m, value);
		break;
	case 0xd9:
		if ((!(value & 0x0f) && !m->chip->precharge_from_zero) || !(value & 0xf0))
			mdl_flag(m, 10, "a phase cannot last 0 clocks");
		set_timing(m, &reg->precharge, value);
		break;
	case 0xda:
		reg->pins = value | 0x02;
		break;
	case 0xdb:
		if (m->chip->top_vcomh && value > m->chip->top_vcomh)
			mdl_flag(m, 2, "no level above %02X is known", m->chip->top_vcomh);
		reg->vcomh = value;
		break;
	case 0xdc:
		reg->gpio = value;
		break;
	case LOCK:
		reg->locked = value;
		break;
	}
}

static void check_fixed_bits(struct model *m)
{
	const struct opcode *op = mdl_opcode(m);

	for (unsigned int i = 0; i < op->args; i++)
		if ((m->command.bytes[1 + i] & op->fixed[i]) != op->value[i])
			mdl_flag(m, 2, "argument %u must be %02X under the mask %02X", i + 1,
				 op->value[i], op->fixed[i]);
}

static void execute(struct model *m)
{
	__u8 code = m->command.bytes[0];
	struct model_registers before;

	if (!mdl_opcode(m)->name) {
		mdl_flag(m, 1, "this chip has no such command");
		return;
	}
	if (mdl_opcode(m)->unlisted)
		mdl_flag(m, 1, "the datasheet has no such command, though some chips obey it");
	/* Filler is all that a host can send safely before it unlocks. */
	if (code == NOP)
		return;
	if (m->state.reg.locked && code != LOCK) {
		mdl_flag(m, 25, "ignored, since the chip is locked");
		return;
	}
	check_fixed_bits(m);
	if (mdl_pointer_command(m))
		return;

	memcpy(&before, &m->state.reg, sizeof(before));
	set_register(m, code, mdl_argument(m, 0));
	if (memcmp(&before, &m->state.reg, sizeof(before)))
		mdl_changed(m);
	if (m->watch.dirty)
		mdl_check_state(m);
	mdl_look(m);

	/* A start-up ends with AFh, having written every register. */
	if (code == 0xaf) {
		m->rules.garbled = false;
		m->rules.upset = false;
	}
}

void mdl_command_byte(struct model *m, __u8 byte)
{
	mdl_trace_flush(m);
	mdl_look(m);
	m->rules.subject = SUBJECT_COMMAND;
	if (m->state.awaited) {
		m->state.awaited--;
	} else {
		m->command.count = 0;
		m->command.start = m->now;
		m->command.cut = false;
		m->state.awaited = m->opcodes[byte].args;
	}
	m->command.bytes[m->command.count++] = byte;
	if (m->state.awaited)
		return;

	m->counts.commands++;
	m->counts.opcode[m->command.bytes[0]]++;
	m->rules.garbled |= m->command.cut;
	mdl_trace_command(m);
	execute(m);
	m->command.cut = false;
	if (m->hooks.command)
		m->hooks.command(m, m->command.bytes, m->command.count, m->hooks.data);
}
