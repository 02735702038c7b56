// SPDX-License-Identifier: GPL-2.0-only
/* The list of broken rules, and the rules that judge a state rather than a step. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define RULE(number)	(1ULL << (number))
#define EXCUSED_LIMIT	4096
#define LIMIT		(2 * EXCUSED_LIMIT)
/* Widely used libraries break these, and work on real glass. */
#define FORGIVABLE	(RULE(1) | RULE(2) | RULE(4) | RULE(6) | RULE(27) | RULE(40) | RULE(42) | \
			 RULE(43))

static const char * const names[MODEL_RULES + 1] = {
	[1] = "unknown-opcode",
	[2] = "fixed-bits",
	[3] = "addressing-mode",
	[4] = "page-command-outside-page-mode",
	[5] = "window-in-page-mode",
	[6] = "address-out-of-range",
	[7] = "multiplex-ratio",
	[8] = "row-out-of-range",
	[9] = "contrast-zero",
	[10] = "precharge-zero",
	[11] = "clock-divider",
	[12] = "pump-mode",
	[13] = "on-without-pump",
	[14] = "pump-off-order",
	[15] = "pump-supply",
	[16] = "iref-mismatch",
	[17] = "ram-while-scrolling",
	[18] = "setup-while-scrolling",
	[19] = "scroll-without-setup",
	[20] = "stale-ram-shown",
	[21] = "scroll-area",
	[22] = "content-scroll-too-soon",
	[23] = "vertical-scroll-area",
	[24] = "zoom-with-sequential-com",
	[25] = "locked",
	[26] = "control-byte",
	[27] = "read",
	[28] = "bus-too-fast",
	[29] = "dc-during-transfer",
	[30] = "reset-too-short",
	[31] = "reset-too-early",
	[32] = "traffic-before-ready",
	[33] = "supply-on-order",
	[34] = "on-without-vcc",
	[35] = "supply-off-while-on",
	[36] = "vdd-off-first",
	[37] = "supply-range",
	[38] = "window-reversed",
	[39] = "past-last-column",
	[40] = "pointer-not-set",
	[41] = "data-in-command",
	[42] = "partial-word",
	[43] = "unwritten-ram-shown",
	[44] = "ram-too-soon",
	[45] = "spi-format",
	[46] = "converter-while-lit",
	[47] = "reserved-value",
};

const char *model_rule_name(unsigned int rule)
{
	return rule <= MODEL_RULES ? names[rule] : NULL;
}

/* Whether a failed transfer, and not the host's intent, is behind a broken rule. */
static bool caused_by_failure(const struct model *m, unsigned int rule)
{
	if (m->rules.subject == SUBJECT_COMMAND && m->command.cut)
		return true;
	switch (rule) {
	case 14:
	case 35:
		/* The AEh or the 8D 10 was lost, and the host goes on powering down. */
		return m->bus.good < 2;
	case 20:
		return m->bus.good == 0 || m->rules.garbled;
	case 22:
	case 44:
		return m->effects.shift_cut;
	case 23:
	case 24:
	case 43:
		return m->rules.garbled;
	case 41:
		return m->command.cut;
	case 42:
		return m->bus.failed;
	}
	return false;
}

static struct model_violation *new_entry(struct model *m)
{
	if (m->rules.count == m->rules.room) {
		size_t room = m->rules.room ? 2 * m->rules.room : 16;

		m->rules.list = realloc(m->rules.list, room * sizeof(*m->rules.list));
		/* To go on would pass a log that breaks a rule. */
		if (!m->rules.list) {
			perror("ssd131x model");
			abort();
		}
		m->rules.room = room;
	}
	return &m->rules.list[m->rules.count++];
}

void mdl_flag(struct model *m, unsigned int rule, const char *format, ...)
{
	struct model_violation v = {
		.rule = rule,
		.name = names[rule],
		.time = m->now,
		.line = m->log.line,
		.cut_short = caused_by_failure(m, rule),
		.after_upset = m->rules.upset,
		.forgiven = m->rules.forgivable & RULE(rule),
	};
	char subject[64] = "RAM data";
	int used = 0;
	va_list args;

	if ((m->rules.waived | m->rules.in_event) & RULE(rule))
		return;
	if (v.forgiven) {
		if (m->rules.forgiven & RULE(rule))
			return;
		m->rules.forgiven |= RULE(rule);
	}
	/* An excusable report must not hide a real one later in the same transfer. */
	if (!v.cut_short || m->rules.subject == SUBJECT_DATA)
		m->rules.in_event |= RULE(rule);

	if (m->rules.subject == SUBJECT_COMMAND)
		mdl_format_command(m, subject, sizeof(subject));
	if (m->rules.subject != SUBJECT_NONE)
		used = snprintf(v.text, sizeof(v.text), "%s: ", subject);
	va_start(args, format);
	vsnprintf(v.text + used, sizeof(v.text) - used, format, args);
	va_end(args);

	if (m->trace.out)
		model_print_violation(m->trace.out, "  !! ", &v);
	if (m->rules.count < (v.cut_short || v.after_upset ? EXCUSED_LIMIT : LIMIT))
		*new_entry(m) = v;
}

/* True when a rule has just become broken, so that a lasting state is reported once. */
static bool begins(struct model *m, unsigned int rule, bool broken)
{
	bool was_broken = m->rules.standing & RULE(rule);

	m->rules.standing &= ~RULE(rule);
	if (broken)
		m->rules.standing |= RULE(rule);
	return broken && !was_broken;
}

void mdl_check_state(struct model *m)
{
	const struct model_registers *reg = &m->state.reg;
	unsigned int shown = mdl_cells_shown(m), scanned = reg->multiplex + 1;
	bool bad_area = reg->scrolling && reg->scroll.rows &&
			(reg->fixed_rows + reg->scroll_rows > (int)scanned ||
			 reg->scroll.rows >= reg->scroll_rows);

	if (begins(m, 20, shown & 1 << CELL_STALE && !m->effects.rewriting))
		mdl_flag(m, 20, "the glass shows RAM that was not rewritten after 2E");
	if (begins(m, 23, bad_area || reg->start_line >= reg->scroll_rows))
		mdl_flag(m, 23, "%u fixed and %u scrolling rows of %u, step %u, start line %u",
			 reg->fixed_rows, reg->scroll_rows, scanned, reg->scroll.rows,
			 reg->start_line);
	if (begins(m, 24, reg->zoom && !(reg->pins & PINS_ALTERNATE)))
		mdl_flag(m, 24, "zoom needs alternating COM pins");
	if (begins(m, 43, shown & 1 << CELL_UNWRITTEN))
		mdl_flag(m, 43, "the glass shows RAM that was not written since reset");
}

size_t model_violation_count(const struct model *m)
{
	return m->rules.count;
}

const struct model_violation *model_violation(const struct model *m, size_t index)
{
	return index < m->rules.count ? &m->rules.list[index] : NULL;
}

void model_print_violation(FILE *out, const char *prefix, const struct model_violation *v)
{
	fprintf(out, "%sV%02u %s, line %lu, %llu.%06llu s: %s%s%s%s\n", prefix, v->rule, v->name,
		v->line, v->time / (1000 * MS), v->time / US % 1000000, v->text,
		v->cut_short ? " (after a failed transfer)" : "",
		v->after_upset ? " (after an upset)" : "", v->forgiven ? " (forgiven)" : "");
}

void model_clear_violations(struct model *m)
{
	m->rules.count = 0;
}

void model_waive(struct model *m, unsigned int rule, bool waived)
{
	if (rule > MODEL_RULES)
		return;
	m->rules.waived &= ~RULE(rule);
	if (waived)
		m->rules.waived |= RULE(rule);
}

void model_forgive(struct model *m, bool forgive)
{
	m->rules.forgivable = forgive ? FORGIVABLE : 0;
}
