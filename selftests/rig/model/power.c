// SPDX-License-Identifier: GPL-2.0-only
/* Supplies, reset and the order in which they may change. */
#include <string.h>

#include "internal.h"

/* Of a VBAT that the host does not control: enough for every mode of every pump */
#define STEADY_VBAT_UV	4200000

void mdl_reset(struct model *m)
{
	m->state.reg = (struct model_registers){
		.addressing = MODEL_PAGE,
		.last_column = m->chip->columns - 1,
		.last_page = m->chip->rows / 8 - 1,
		.contrast = m->chip->reset_contrast,
		.pump = m->chip->pump == MODEL_PUMP ? 0x10 : 0,
		.pump_level = m->opcodes[0x30].name ? 2 : 0,
		.converter = m->chip->reset_converter,
		.pulse_width = m->opcodes[0x91].name ? m->chip->row_clocks - 1 : 0,
		.scroll_rows = m->chip->rows,
		.multiplex = m->chip->rows - 1,
		.clock = m->chip->reset_clock,
		.precharge = 0x22,
		.pins = 0x12,
		.vcomh = m->chip->reset_vcomh,
		.gpio = m->opcodes[0xdc].meaning == 0xdc ? 2 : 0,
	};
	m->state.awaited = 0;
	m->command.cut = false;
	m->unset = 0;
	m->past_last_column = false;
	m->fetched = false;
	m->bus.data = false;
	m->bookmark.set = false;
	m->rules.standing = 0;
	m->rules.garbled = false;
	memset(&m->effects, 0, sizeof(m->effects));
	mdl_fill_with_noise(m, CELL_UNWRITTEN);
}

/* A rail that the host does not control has a voltage that suits every mode. */
void mdl_power_init(struct model *m)
{
	const struct model_module *module = &m->module;

	m->state.res = true;
	if (!module->vdd_wired)
		m->state.vdd_uv = 3300000;
	if (!module->external_vcc && !module->vbat_wired)
		m->state.vbat_uv = STEADY_VBAT_UV;
	if (module->external_vcc && !module->vcc_wired)
		m->state.vcc_uv = 12000000;
	mdl_reset(m);
}

/* Whether RES#, which is low, has been so for long enough to reset the chip. */
static bool reset_has_acted(const struct model *m, __u64 time)
{
	__u64 since = m->power.held ? m->power.vdd_settled : m->power.res_fell;

	return time >= since + m->chip->reset_us * US;
}

static void res_rises(struct model *m, __u64 time)
{
	m->power.ready = time + m->chip->recovery_us * US;
	m->power.reset_due = false;
	if (m->power.held) {
		m->power.pulsed = reset_has_acted(m, time);
		m->power.held = false;
		return;
	}
	if (!reset_has_acted(m, time))
		mdl_flag(m, 30, "RES# was low for %llu ns, and needs %llu",
			 time - m->power.res_fell, m->chip->reset_us * US);
	if (!m->power.pulsed && m->chip->waits_for_vdd && m->power.res_fell < m->power.vdd_settled)
		mdl_flag(m, 31, "RES# fell %llu us after VDD rose, and must wait %u",
			 (m->power.res_fell + m->chip->settle_us * US - m->power.vdd_settled) / US,
			 m->chip->settle_us);
	m->power.pulsed = true;
}

static void set_res(struct model *m, bool level, __u64 time)
{
	if (!m->module.res_wired || level == m->state.res)
		return;
	m->state.res = level;
	if (!m->state.vdd_uv)
		return;
	if (level) {
		res_rises(m, time);
		return;
	}
	m->power.res_fell = time;
	m->counts.resets++;
	m->rules.upset = false;
	mdl_reset(m);
}

static void set_dc(struct model *m, bool level, __u64 time)
{
	if (m->module.bus == MODEL_SPI4 && m->chip->steady_dc && level != m->state.dc &&
	    time > m->bus.start && time < m->bus.end)
		mdl_flag(m, 29, "D/C# changed during a transfer");
	m->state.dc = level;
}

void mdl_pin(struct model *m, const struct model_event *event)
{
	if (!strcmp(event->name, "res"))
		set_res(m, event->value, event->time);
	else
		set_dc(m, event->value, event->time);
}

static void check_range(struct model *m, const char *rail, unsigned int uv,
			struct model_range range)
{
	if (uv && (uv < range.min || uv > range.max))
		mdl_flag(m, 37, "%s is %u uV, outside %u to %u", rail, uv, range.min, range.max);
}

/* Whether the pump is switched on, or will run as soon as the display does. */
static bool pump_enabled(const struct model *m)
{
	return m->state.reg.pump & PUMP_ENABLE || m->state.reg.converter & CONVERTER_ON;
}

bool model_pump_on(const struct model *m)
{
	return pump_enabled(m) && (m->chip->pump == MODEL_PUMP || m->state.reg.display_on);
}

static void check_vbat_suits_pump(struct model *m)
{
	unsigned int needed = m->chip->vbat_uv.min;
	__u8 pump = m->state.reg.pump;

	if (pump & 0x80)
		needed = pump & 1 ? 3800000 : 3600000;
	if (pump_enabled(m) && m->state.vbat_uv < needed)
		mdl_flag(m, 15, "VBAT is %u uV, and the pump's mode needs %u", m->state.vbat_uv,
			 needed);
}

static void set_vdd(struct model *m, unsigned int uv, __u64 time)
{
	bool was_on = m->state.vdd_uv;

	check_range(m, "VDD", uv, m->chip->vdd_uv);
	m->state.vdd_uv = uv;
	if (was_on == !!uv)
		return;
	if (uv) {
		if (m->chip->vdd_rises_in_reset && m->module.res_wired && m->state.res)
			mdl_flag(m, 33, "VDD came on while RES# was high");
		m->power.vdd_settled = time + m->chip->settle_us * US;
		m->power.held = !m->state.res;
		m->power.pulsed = false;
	} else if (m->module.vcc_wired && m->state.vcc_uv) {
		mdl_flag(m, 36, "VDD went off before VCC");
	} else if (m->module.vbat_wired && m->state.vbat_uv) {
		mdl_flag(m, 36, "VDD went off before VBAT");
	}
	m->rules.upset = false;
	mdl_reset(m);
}

static void set_vbat(struct model *m, unsigned int uv)
{
	bool was_on = m->state.vbat_uv;

	check_range(m, "VBAT", uv, m->chip->vbat_uv);
	m->state.vbat_uv = uv;
	if (uv) {
		if (!was_on && !m->state.vdd_uv)
			mdl_flag(m, 33, "VBAT came on before VDD");
		m->power.reset_due |= !was_on && m->chip->reset_follows_vbat;
		check_vbat_suits_pump(m);
	} else if (was_on) {
		if (m->state.reg.display_on)
			mdl_flag(m, 35, "VBAT went off before AE");
		if (m->state.reg.pump & PUMP_ENABLE)
			mdl_flag(m, 14, "VBAT went off before 8D 10");
	}
}

static void set_vcc(struct model *m, unsigned int uv, __u64 time)
{
	bool was_reset = m->power.pulsed || (!m->state.res && reset_has_acted(m, time));
	bool was_on = m->state.vcc_uv;

	check_range(m, "VCC", uv, m->chip->vcc_uv);
	m->state.vcc_uv = uv;
	if (uv && !was_on) {
		if (!m->state.vdd_uv)
			mdl_flag(m, 33, "VCC came on before VDD");
		else if (m->chip->reset_follows_vcc)
			m->power.reset_due = true;
		else if (m->module.res_wired && !was_reset)
			mdl_flag(m, 33, "VCC came on before RES# had been low for %u us",
				 m->chip->reset_us);
	} else if (!uv && was_on && m->state.reg.display_on) {
		mdl_flag(m, 35, "VCC went off before AE");
	}
}

void mdl_rail(struct model *m, const struct model_event *event)
{
	const struct model_module *module = &m->module;
	const struct model_state *state = &m->state;

	if (module->vdd_wired && !strcmp(event->name, "vdd"))
		set_vdd(m, event->value, event->time);
	else if (module->vbat_wired && !strcmp(event->name, "vbat"))
		set_vbat(m, event->value);
	else if (module->vcc_wired && !strcmp(event->name, "vcc"))
		set_vcc(m, event->value, event->time);
	else
		return;

	if (m->chip->vbat_above_vdd && event->value && module->vdd_wired && state->vbat_uv &&
	    state->vdd_uv > state->vbat_uv)
		mdl_flag(m, 37, "VDD is above VBAT");
	mdl_changed(m);
	mdl_check_state(m);
}

/* Judges a transfer's right to be on the bus, and says whether the chip takes it. */
bool mdl_listening(struct model *m, bool answered)
{
	if (!m->state.vdd_uv || !m->state.res) {
		mdl_flag(m, 32, "bus traffic while %s", m->state.vdd_uv ? "RES# is low" :
			 "VDD is off");
		return false;
	}
	if (m->bus.start < m->power.ready)
		mdl_flag(m, 32, "bus traffic within %u us of RES# rising", m->chip->recovery_us);
	if (answered && m->module.res_wired && !m->power.pulsed) {
		mdl_flag(m, 32, "bus traffic with no RES# pulse since power-on");
		/* Said once: every later transfer would only repeat it. */
		m->power.pulsed = true;
	}
	return answered;
}

void mdl_set_pump(struct model *m, __u8 value)
{
	struct model_registers *reg = &m->state.reg;

	reg->pump = value;
	if (!(value & PUMP_ENABLE)) {
		if (reg->display_on && !m->module.external_vcc)
			mdl_flag(m, 14, "the pump stops before AE");
		return;
	}
	if (value != 0x14 && value != 0x94 && value != 0x95)
		mdl_flag(m, 12, "the pump's modes are 14, 94 and 95");
	/* One module's maker applies VBAT after this command, so AFh judges its absence. */
	if (m->module.external_vcc)
		mdl_flag(m, 15, "the panel has external VCC");
	else if (m->state.vbat_uv)
		check_vbat_suits_pump(m);
}

void mdl_set_converter(struct model *m, __u8 value)
{
	if (m->state.reg.display_on)
		mdl_flag(m, 46, "the display must be off");
	m->state.reg.converter = value;
}

void mdl_check_display_on(struct model *m)
{
	const struct model_registers *reg = &m->state.reg;
	bool internal = reg->iref & IREF_INTERNAL;

	if (m->module.res_wired && m->power.reset_due)
		mdl_flag(m, 33, "RES# was not pulsed after %s came on",
			 m->module.external_vcc ? "VCC" : "VBAT");
	m->power.reset_due = false;

	if (m->module.external_vcc) {
		if (!m->state.vcc_uv)
			mdl_flag(m, 34, "VCC is off");
		if (reg->converter & CONVERTER_ON && !reg->display_on)
			mdl_flag(m, 15, "this starts the converter beside an external VCC");
	} else if (pump_enabled(m)) {
		check_vbat_suits_pump(m);
	} else {
		mdl_flag(m, 13, "the charge pump is off");
	}
	if (internal != m->module.no_iref_resistor)
		mdl_flag(m, 16, "the reference is %s, and the board has %s IREF resistor",
			 internal ? "internal" : "external", internal ? "an" : "no");
}
