/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A model of SSD1315, SSD1317 and SPD0301 modules. It reads the log of the
 * virtual bus, keeps the chip's registers and RAM, renders what the glass
 * shows, counts clocks and reports each broken rule of the datasheets.
 * Documentation/model.md lists the rules and what is inferred.
 *
 * Times are the log's: nanoseconds. A model is not thread safe.
 */
#ifndef MODEL_H
#define MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define MODEL_COLUMNS	128
#define MODEL_MAX_ROWS	96
#define MODEL_MAX_PAGES	(MODEL_MAX_ROWS / 8)
#define MODEL_RULES	45	/* V01 to V45 */

enum model_chip { MODEL_SSD1315, MODEL_SSD1317, MODEL_SPD0301 };

/* MODEL_SPI3 takes 9-bit words, whether sent as such or packed into bytes. */
enum model_bus { MODEL_I2C, MODEL_SPI4, MODEL_SPI3 };

/*
 * The hardware. All zeros is a full-size SSD1315 at I2C address 3Ch, with a
 * charge pump and an IREF resistor, upright under A0h, C0h and DAh = 12h.
 */
struct model_module {
	enum model_chip chip;
	enum model_bus bus;
	unsigned int address;		/* 0 is 3Ch; other addresses' traffic is ignored */
	unsigned int width, height;	/* of the picture; 0 is the chip's */

	/* The bonding of the glass, as the values under which it is upright. */
	bool seg_remap;			/* A1h */
	bool com_reverse;		/* C8h */
	bool com_seq;			/* DAh bit 4 clear */
	bool com_lrremap;		/* DAh bit 5 set */
	unsigned int com_offset;	/* D3h */
	unsigned int col_offset;	/* RAM column of the picture's left edge */
	unsigned int page_offset;	/* pages of glass above the picture */
	unsigned int rows;		/* of glass; 0 is 8 * page_offset + height */

	bool external_vcc;		/* implied on the chips that have no pump */
	bool no_iref_resistor;

	/*
	 * What the host controls. A wired rail starts off; the others have been
	 * on for long. RES# starts high. Events of other lines are ignored.
	 */
	bool res_wired, vdd_wired, vbat_wired, vcc_wired;
};

struct model;

/* Returns NULL if the module can exist, or else a sentence that says why not. */
const char *model_module_check(const struct model_module *module);

/* @seed picks the noise in RAM. NULL: no memory, or model_module_check() objects. */
struct model *model_new(const struct model_module *module, uint32_t seed);
void model_free(struct model *m);

/* The module as given, with the defaults filled in. */
const struct model_module *model_module(const struct model *m);

/*
 * Feeding the log. model_feed_line() takes one line, with or without its end.
 * model_feed() takes any piece of the log, and keeps an unfinished line for
 * the next call. Both return 0, or -1 at a malformed line, which model_error()
 * then describes, with its number.
 */
int model_feed_line(struct model *m, const char *line);
int model_feed(struct model *m, const char *text, size_t length);
const char *model_error(const struct model *m);

/* The model's clock: the end of the last event, or later if it was advanced. */
uint64_t model_now(const struct model *m);
void model_advance(struct model *m, uint64_t time);

enum model_event_type {
	MODEL_EVENT_I2C, MODEL_EVENT_I2C_NAK, MODEL_EVENT_I2C_READ,
	MODEL_EVENT_SPI, MODEL_EVENT_SPI_READ,
	MODEL_EVENT_PIN, MODEL_EVENT_RAIL, MODEL_EVENT_MARK,
};

struct model_event {
	enum model_event_type type;
	uint64_t time, end;
	unsigned long line;
	bool failed;
	unsigned int hz, address, mode, bits;
	const uint16_t *words;	/* as in the log; NULL for a read */
	size_t count;		/* of words written or read */
	const char *name;	/* of the pin or the rail, or the mark's text */
	unsigned int value;	/* the pin's level, or microvolts */
};

/* Each hook may be NULL. They may look at the model, but not feed it. */
struct model_hooks {
	void (*before_event)(struct model *m, const struct model_event *event, void *data);
	void (*after_event)(struct model *m, const struct model_event *event, void *data);
	/* A whole command, as the chip takes it: the opcode, then the arguments. */
	void (*command)(struct model *m, const uint8_t *bytes, size_t count, void *data);
	void *data;
};

void model_set_hooks(struct model *m, const struct model_hooks *hooks);

/* Prints each event from now on as readable commands; NULL stops. */
void model_trace(struct model *m, FILE *out);

struct model_image {
	unsigned int width, height;
	bool on;			/* the chip drives the glass */
	unsigned int brightness;	/* of a lit pixel: the contrast, less any fade */
	bool starved;			/* no reference current: far dimmer than that */
	unsigned int stray;		/* lit pixels on rows of glass outside the picture */
	uint8_t pixel[MODEL_MAX_ROWS][MODEL_COLUMNS];	/* [y][x], 1 is lit */
};

/*
 * What the glass shows at @time if no event comes first. A time before
 * model_now(), such as 0, means now. model_render() gives the picture's rows,
 * model_render_glass() every row of the glass.
 */
void model_render(const struct model *m, uint64_t time, struct model_image *image);
void model_render_glass(const struct model *m, uint64_t time, struct model_image *image);

/* Half blocks, two rows of pixels a line, each line after @prefix. */
void model_print_image(FILE *out, const char *prefix, const struct model_image *image);

/* The time of one frame under the present registers, with a typical oscillator. */
uint64_t model_frame_ns(const struct model *m);

enum model_addressing { MODEL_HORIZONTAL, MODEL_VERTICAL, MODEL_PAGE };

struct model_scroll {
	uint8_t opcode;			/* 26h, 27h, 29h, 2Ah; 0 before any setup */
	uint8_t first_page, last_page, first_column, last_column;
	uint8_t columns, rows;		/* moved at each step */
	unsigned int frames;		/* between steps */
};

/* A register named with an opcode holds that command's argument byte. */
struct model_registers {
	bool display_on, all_on, inverted, seg_remap, com_reverse, locked, scrolling;
	uint8_t addressing;		/* 20h: enum model_addressing */
	uint8_t column, page;		/* the pointer */
	uint8_t first_column, last_column, first_page, last_page;
	uint8_t start_line;
	uint8_t fade;			/* 23h */
	uint8_t contrast;		/* 81h */
	uint8_t pump;			/* 8Dh */
	uint8_t fixed_rows, scroll_rows;	/* A3h */
	uint8_t multiplex;		/* A8h */
	uint8_t iref;			/* ADh */
	uint8_t offset;			/* D3h */
	uint8_t clock;			/* D5h */
	uint8_t zoom;			/* D6h */
	uint8_t precharge;		/* D9h */
	uint8_t pins;			/* DAh */
	uint8_t vcomh;			/* DBh */
	uint8_t gpio;			/* DCh */
	struct model_scroll scroll;
};

struct model_state {
	struct model_registers reg;
	bool res, dc;				/* pin levels */
	unsigned int vdd_uv, vbat_uv, vcc_uv;	/* 0 is off or absent */
	unsigned int awaited;			/* arguments that a command still lacks */
	uint64_t scroll_since, fade_since;	/* when 2Fh and 23h took effect */
};

const struct model_state *model_state(const struct model *m);

/* The RAM byte that the host would address so under the segment order in force. */
uint8_t model_ram(const struct model *m, unsigned int page, unsigned int column);

/* I2C costs 9 clocks a byte, the address too, and 2 a message; SPI its bits. */
struct model_counts {
	uint64_t clocks;
	uint64_t messages;
	uint64_t longest;	/* bytes in one message, without the I2C address */
	uint64_t bytes;		/* likewise; 9-bit words count as one */
	uint64_t ram_bytes;
	uint64_t commands;
	uint64_t failed;	/* messages that failed or were not acknowledged */
	uint64_t resets;	/* falls of RES# with VDD on */
	uint64_t busy_ns;
	uint64_t opcode[256];	/* commands, by their first byte */
};

const struct model_counts *model_counts(const struct model *m);
void model_clear_counts(struct model *m);

struct model_violation {
	unsigned int rule;	/* 17 is V17 */
	const char *name;	/* such as "ram-while-scrolling" */
	uint64_t time;
	unsigned long line;
	bool cut_short;		/* it concerns a command that a failed transfer cut short */
	bool after_upset;	/* between model_upset() and the next AFh or RES# pulse */
	char text[160];		/* the offending command, and what is wrong */
};

/* A rule is reported once an event. Past 4096 reports, only inexcusable ones are kept. */
size_t model_violation_count(const struct model *m);
const struct model_violation *model_violation(const struct model *m, size_t index);
void model_print_violation(FILE *out, const char *prefix, const struct model_violation *v);
void model_clear_violations(struct model *m);
void model_waive(struct model *m, unsigned int rule, bool waived);
const char *model_rule_name(unsigned int rule);

/*
 * Flicker: what the glass did since model_watch_start(), judged after every
 * command, every run of RAM bytes, every pin or rail change and every advance.
 */
struct model_watch {
	unsigned int changes;		/* of a pixel or of the brightness */
	uint64_t first_change, last_change;
	bool went_dark;			/* the chip stopped driving the glass */
	bool was_on;			/* it drove the glass at some moment */
};

void model_watch_start(struct model *m);
const struct model_watch *model_watch(const struct model *m);

/* Things that happen to a module with nothing in the log to show for it. */
enum model_upset {
	MODEL_UPSET_RESET,	/* a glitch on RES# */
	MODEL_UPSET_REPLUG,	/* a power cycle: reset values, and noise in RAM */
	MODEL_UPSET_RAM,	/* bits flip in every page */
	MODEL_UPSET_REGISTERS,	/* wrong but legal values in the registers */
	MODEL_UPSET_STALE,	/* as another program left it: those, lit, scrolling, locked */
};

void model_upset(struct model *m, enum model_upset upset);

#endif /* MODEL_H */
