// SPDX-License-Identifier: GPL-2.0-only
/* I2C and SPI framing: from a transfer's words to command and RAM bytes. */
#include "internal.h"

#define I2C_MAX_HZ	400000
#define LOW_VDD_UV	2400000

#define CONTROL_CO	0x80
#define CONTROL_DATA	0x40
#define CONTROL_ZEROS	0x3f

#define STATUS_OFF	0x40

/* The log has a transfer's ends only, so its words are spread evenly between. */
static __u64 arrival(const struct model_event *event, size_t index)
{
	return event->time + (event->end - event->time) / event->count * (index + 1);
}

static void reach(struct model *m, __u64 time)
{
	mdl_scan_until(m, time);
	if (time > m->now)
		m->now = time;
}

static void deliver(struct model *m, const struct model_event *event, size_t index, bool data,
		    __u8 byte)
{
	/* RAM bytes are many, and only the first of a run can break a timing rule. */
	if (!data || m->rules.subject != SUBJECT_DATA)
		reach(m, arrival(event, index));
	else if (m->scan.count)
		mdl_scan_until(m, arrival(event, index));
	if (data)
		mdl_data_byte(m, byte);
	else
		mdl_command_byte(m, byte);
}

static void i2c_write(struct model *m, const struct model_event *event)
{
	size_t i = 0;

	while (i < event->count) {
		unsigned int control = event->words[i++];
		size_t end = control & CONTROL_CO ? i + 1 : event->count;

		m->bus.data = control & CONTROL_DATA;
		if (control & CONTROL_ZEROS) {
			m->rules.subject = SUBJECT_NONE;
			mdl_flag(m, 26, "control byte %02X has some of bits 5:0 set", control);
		}
		if (end > event->count) {
			m->rules.subject = SUBJECT_NONE;
			mdl_flag(m, 42, "the message ends after control byte %02X", control);
			return;
		}
		for (; i < end; i++)
			deliver(m, event, i, control & CONTROL_DATA, event->words[i]);
	}
}

int model_status(const struct model *m)
{
	if (m->module.bus != MODEL_I2C || !m->state.vdd_uv || !m->state.res)
		return -1;

	switch (m->module.reads) {
	case MODEL_READS_ANSWERED:
		return (m->state.reg.display_on ? 0 : STATUS_OFF) | m->chip->id;
	case MODEL_READS_00:
		return 0x00;
	case MODEL_READS_FF:
		return 0xff;
	default:
		return -1;
	}
}

/* The first half of a poll */
static bool asks_for_status(const struct model_event *event)
{
	return event->type == MODEL_EVENT_I2C && event->count == 1 && !event->words[0] &&
	       !event->failed;
}

/* The second half. A module refuses it by not acknowledging its address. */
static bool reads_status(const struct model *m, const struct model_event *event)
{
	if (!m->bus.asked)
		return false;
	if (event->type == MODEL_EVENT_I2C_NAK)
		return m->module.reads == MODEL_READS_REFUSED;
	return event->type == MODEL_EVENT_I2C_READ && event->count == 1;
}

/* The Solomon chips' datasheets offer no read over I2C, but real ones give their status. */
static void i2c_read(struct model *m, const struct model_event *event)
{
	bool ram = m->bus.data && m->chip->readable_on_i2c &&
		   m->module.reads == MODEL_READS_ANSWERED;
	int status = model_status(m);

	if (!m->chip->readable_on_i2c && !reads_status(m, event))
		mdl_flag(m, 27, "the chip gives only its status: write 00 alone, then read a byte");
	for (size_t i = 0; status >= 0 && i < event->count; i++) {
		__u8 byte = ram ? mdl_read_byte(m) : status;

		if (m->hooks.answer)
			m->hooks.answer(m, byte, m->hooks.data);
	}
}

/* The chip sees bits, and counts them into words of its own size. */
static void spi_write(struct model *m, const struct model_event *event)
{
	unsigned int size = m->module.bus == MODEL_SPI3 ? 9 : 8;
	unsigned int held = 0;
	__u32 shift = 0;

	if (event->mode == 1 || event->mode == 2)
		mdl_flag(m, 45, "SPI mode %u; the chip samples on the rising edge", event->mode);
	if (event->bits > size)
		mdl_flag(m, 45, "9-bit words on a 4-wire bus");

	for (size_t i = 0; i < event->count; i++) {
		shift = shift << event->bits | event->words[i];
		held += event->bits;
		while (held >= size) {
			unsigned int word;

			held -= size;
			word = shift >> held;
			deliver(m, event, i, size == 9 ? word >> 8 & 1 : m->state.dc, word);
		}
	}
	if (held) {
		m->rules.subject = SUBJECT_NONE;
		mdl_flag(m, 42, "CS# rose %u bits into a word", held);
	}
}

static __u64 clocks_of(const struct model *m, const struct model_event *event)
{
	if (m->module.bus == MODEL_I2C)
		return 9 * (event->count + 1) + 2;
	return event->bits * event->count;
}

static void count(struct model *m, const struct model_event *event)
{
	struct model_counts *counts = &m->counts;

	counts->clocks += clocks_of(m, event);
	counts->messages++;
	counts->bytes += event->count;
	if (event->count > counts->longest)
		counts->longest = event->count;
	counts->failed += event->failed;
	counts->busy_ns += event->end - event->time;
	counts->last_byte = event->end;
}

static bool is_ours(const struct model *m, const struct model_event *event)
{
	bool spi = event->type == MODEL_EVENT_SPI || event->type == MODEL_EVENT_SPI_READ;

	if (m->module.bus != MODEL_I2C)
		return spi;
	return !spi && event->address == m->module.address;
}

static unsigned int fastest_clock(const struct model *m)
{
	if (m->module.bus == MODEL_I2C)
		return I2C_MAX_HZ;
	if (m->chip->low_vdd_spi_hz && m->state.vdd_uv && m->state.vdd_uv < LOW_VDD_UV)
		return m->chip->low_vdd_spi_hz;
	return m->chip->spi_hz;
}

void mdl_transfer(struct model *m, const struct model_event *event)
{
	bool poll = asks_for_status(event) || reads_status(m, event);
	unsigned int max_hz = fastest_clock(m);

	if (!is_ours(m, event))
		return;
	if (poll) {
		m->counts.polls += reads_status(m, event);
		m->counts.poll_clocks += clocks_of(m, event);
	} else {
		count(m, event);
	}
	m->bus.start = event->time;
	m->bus.end = event->end;
	m->bus.failed = event->failed;

	if (event->hz > max_hz)
		mdl_flag(m, 28, "the clock is %u Hz, and the limit %u Hz", event->hz, max_hz);
	if (mdl_listening(m, event->type != MODEL_EVENT_I2C_NAK)) {
		if (event->type == MODEL_EVENT_I2C)
			i2c_write(m, event);
		else if (event->type == MODEL_EVENT_SPI)
			spi_write(m, event);
		else if (event->type == MODEL_EVENT_I2C_READ)
			i2c_read(m, event);
		else
			mdl_flag(m, 27, "the chip cannot be read over this bus");
	}
	mdl_trace_flush(m);
	m->rules.subject = SUBJECT_NONE;
	m->bus.failed = false;
	m->bus.asked = asks_for_status(event);
	reach(m, event->end);

	/* A poll neither excuses a broken rule nor ends an excuse. */
	if (poll)
		return;
	if (event->failed) {
		m->bus.good = 0;
		m->command.cut = m->state.awaited;
	} else if (m->bus.good < UINT32_MAX) {
		m->bus.good++;
	}
}
