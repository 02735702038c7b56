// SPDX-License-Identifier: GPL-2.0-only
/* A model's life, its clock, and the way in for events. */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* Enough to see a whole blink, or a scroll move, in however long an advance. */
#define MAX_LOOKS	(2 * FADE_STEPS + 1)

/* The COM lines that must be scanned to reach the picture's far edge. */
static __u64 lines_needed(const struct model_module *module)
{
	if (model_datasheet(module->chip)->turned)
		return (__u64)module->col_offset + module->width;
	return 8ULL * module->page_offset + module->height;
}

static struct model_module with_defaults(const struct model_module *given)
{
	const struct model_datasheet *chip = model_datasheet(given->chip);
	struct model_module module = *given;

	if (!module.address)
		module.address = 0x3c;
	if (!module.width)
		module.width = chip->columns;
	if (!module.height)
		module.height = chip->rows;
	if (!module.rows) {
		module.rows = lines_needed(&module);
		if (module.rows < chip->least_scanned)
			module.rows = chip->least_scanned;
	}
	if (chip->pump == MODEL_NO_PUMP)
		module.external_vcc = true;
	return module;
}

const char *model_module_check(const struct model_module *given)
{
	const struct model_datasheet *chip = model_datasheet(given->chip);
	struct model_module module;

	if (!chip || given->bus > MODEL_SPI3)
		return "there is no such chip or bus";
	if (given->reads > MODEL_READS_FF)
		return "there is no such way to answer a read";
	module = with_defaults(given);
	if (module.address > 0x7f)
		return "an I2C address has 7 bits";
	if ((__u64)module.col_offset + module.width > chip->columns)
		return "the column offset and the width add up to more columns than the chip has";
	if (8ULL * module.page_offset + module.height > chip->rows || module.rows > chip->rows)
		return "the glass has more rows than the chip";
	if (module.rows < chip->least_scanned || module.rows < lines_needed(&module))
		return "the multiplex ratio is too small for the chip or for the picture";
	if ((module.com_seq && !model_has_command(module.chip, 0xda)) ||
	    (module.com_lrremap && chip->lacks_pin_swap))
		return "this chip cannot arrange its pins that way";
	if (module.bus == MODEL_SPI3 && chip->lacks_spi3)
		return "this chip has no 3-wire SPI";
	if (module.com_offset >= chip->rows)
		return "the COM offset must be less than the chip's rows";
	if (module.external_vcc && module.vbat_wired)
		return "VBAT is wired, but no charge pump feeds this panel";
	if (!module.external_vcc && module.vcc_wired)
		return "VCC is wired, but the charge pump feeds this panel";
	return NULL;
}

struct model *model_new(const struct model_module *module, __u32 seed)
{
	struct model *m;

	if (model_module_check(module))
		return NULL;
	m = calloc(1, sizeof(*m));
	if (!m)
		return NULL;
	m->module = with_defaults(module);
	m->chip = model_datasheet(module->chip);
	m->random = seed;
	m->bus.good = UINT32_MAX;
	mdl_load_opcodes(m);
	mdl_power_init(m);
	return m;
}

void model_free(struct model *m)
{
	if (!m)
		return;
	model_scan_stop(m);
	free(m->rules.list);
	free(m->log.text);
	free(m->log.words);
	free(m);
}

/* Not rand(): a seed must give the same noise under every C library. */
__u32 mdl_random(struct model *m)
{
	m->random = m->random * 1664525 + 1013904223;
	return m->random >> 16;
}

const struct model_module *model_module(const struct model *m)
{
	return &m->module;
}

const struct model_state *model_state(const struct model *m)
{
	return &m->state;
}

const struct model_counts *model_counts(const struct model *m)
{
	return &m->counts;
}

void model_clear_counts(struct model *m)
{
	memset(&m->counts, 0, sizeof(m->counts));
}

void model_set_hooks(struct model *m, const struct model_hooks *hooks)
{
	m->hooks = hooks ? *hooks : (struct model_hooks){ 0 };
}

__u64 model_now(const struct model *m)
{
	return m->now;
}

void model_advance(struct model *m, __u64 time)
{
	__u64 step = m->watch.active ? mdl_step_ns(m) : 0;

	if (time <= m->now)
		return;
	mdl_scan_until(m, time);
	mdl_check_rewrite(m, time);
	for (int i = 0; step && i < MAX_LOOKS && time - m->now > step; i++) {
		m->now += step;
		m->watch.dirty = true;
		mdl_look(m);
	}
	m->now = time;
	m->watch.dirty |= step != 0;
	mdl_look(m);
}

void mdl_event(struct model *m, const struct model_event *event)
{
	if (m->hooks.before_event)
		m->hooks.before_event(m, event, m->hooks.data);
	m->rules.in_event = 0;
	model_advance(m, event->time);
	mdl_trace_event(m, event);

	if (event->type == MODEL_EVENT_PIN)
		mdl_pin(m, event);
	else if (event->type == MODEL_EVENT_RAIL)
		mdl_rail(m, event);
	else if (event->type != MODEL_EVENT_MARK)
		mdl_transfer(m, event);

	mdl_look(m);
	if (m->hooks.after_event)
		m->hooks.after_event(m, event, m->hooks.data);
}
