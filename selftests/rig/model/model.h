/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A model of small monochrome OLED modules. It reads the log of the virtual
 * bus, keeps the chip's registers and RAM, renders what the glass shows, counts
 * clocks and reports each broken rule of the datasheets.
 * Documentation/dev/model.md lists the rules and what is inferred.
 *
 * Times are the log's: nanoseconds. A model is not thread safe.
 */
#ifndef MODEL_H
#define MODEL_H

#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define MODEL_MAX_COLUMNS	132
#define MODEL_MAX_ROWS		128
#define MODEL_MAX_PAGES		(MODEL_MAX_ROWS / 8)
#define MODEL_RULES		47	/* V01 to V47 */

enum model_chip {
	MODEL_SSD1315, MODEL_SSD1317, MODEL_SPD0301, MODEL_SSD1306, MODEL_SSD1309, MODEL_SSD1305,
	MODEL_SH1106, MODEL_SH1107,
	MODEL_CHIPS
};

enum model_pump {
	MODEL_NO_PUMP,
	MODEL_PUMP,		/* 8Dh switches it */
	MODEL_CONVERTER,	/* ADh arms it, and it runs while the display is on */
};

struct model_range {
	unsigned int min, max;
};

/* What differs between chips, apart from their commands. */
struct model_datasheet {
	const char *name;		/* in lower case */

	unsigned int columns, rows;	/* of RAM */
	unsigned int least_scanned;	/* the smallest multiplex ratio */
	bool turned;			/* columns select the COM pins, and rows the SEG pins */
	bool pins_are_seg;		/* DAh arranges SEG pins rather than COM pins */
	bool lacks_pin_swap;		/* DAh, if there is one, has no bit 5 */
	bool remaps_at_once;		/* A0h and A1h also move what is in RAM */
	bool page_mode_wraps;

	bool contrast_from_zero, precharge_from_zero, divider_is_shift;
	__u8 reset_contrast, reset_clock, reset_vcomh, reset_converter;
	__u8 top_vcomh;			/* where DBh has room for more than has been tried */

	unsigned int slow_phase_factor;	/* clocks in one count of D9h, at worst */
	unsigned int row_clocks;	/* K0 */
	unsigned int min_khz, typical_khz, max_khz;
	unsigned int scroll_frames[8];	/* by their code; 0 is invalid */

	unsigned int spi_hz;
	unsigned int low_vdd_spi_hz;	/* below 2.4 V, if that is less */
	bool lacks_spi3, steady_dc, readable_on_i2c;
	__u8 id;			/* the low bits of the status byte */

	enum model_pump pump;
	struct model_range vdd_uv, vbat_uv, vcc_uv;
	unsigned int reset_us;		/* the shortest RES# pulse */
	unsigned int recovery_us;	/* from its end to the first transfer */
	unsigned int settle_us;		/* from VDD until a RES# that is held low counts */
	bool waits_for_vdd;		/* a pulse must not start before that either */
	bool vdd_rises_in_reset;
	bool reset_follows_vbat, reset_follows_vcc;
	bool vbat_above_vdd;
};

/* NULL if there is no such chip. */
const struct model_datasheet *model_datasheet(enum model_chip chip);

/* Whether the chip's command table has a row for the opcode. */
bool model_has_command(enum model_chip chip, __u8 opcode);

/* MODEL_SPI3 takes 9-bit words, whether sent as such or packed into bytes. */
enum model_bus { MODEL_I2C, MODEL_SPI4, MODEL_SPI3 };

/* What a module does when it is read over I2C. Real ones differ. */
enum model_reads { MODEL_READS_ANSWERED, MODEL_READS_REFUSED, MODEL_READS_00, MODEL_READS_FF };

/*
 * The hardware. All zeros is a full-size SSD1315 at I2C address 3Ch, with a
 * charge pump and an IREF resistor, upright under A0h, C0h and DAh = 12h.
 */
struct model_module {
	enum model_chip chip;
	enum model_bus bus;
	unsigned int address;		/* 0 is 3Ch; other addresses' traffic is ignored */
	unsigned int width, height;	/* in RAM columns and rows; 0 is the chip's */

	/*
	 * The bonding of the glass, as the values under which it is upright. On a
	 * turned chip @seg_remap acts along the height, and @com_reverse,
	 * @com_offset and @rows along the width.
	 */
	bool seg_remap;			/* A1h */
	bool com_reverse;		/* C8h */
	bool com_seq;			/* DAh bit 4 clear */
	bool com_lrremap;		/* DAh bit 5 set */
	unsigned int com_offset;	/* D3h */
	unsigned int col_offset;	/* RAM column of the picture's left edge */
	unsigned int page_offset;	/* pages of glass above the picture */
	unsigned int rows;		/* the multiplex ratio; 0 is the least that fits */

	bool external_vcc;		/* implied on the chips that have no pump */
	bool no_iref_resistor;
	enum model_reads reads;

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
struct model *model_new(const struct model_module *module, __u32 seed);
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

/*
 * The clock is at the end of the last event, or later if it was advanced. It
 * never goes back: to see the future, pass a time to model_render() instead.
 */
__u64 model_now(const struct model *m);
void model_advance(struct model *m, __u64 time);

enum model_event_type {
	MODEL_EVENT_I2C, MODEL_EVENT_I2C_NAK, MODEL_EVENT_I2C_READ,
	MODEL_EVENT_SPI, MODEL_EVENT_SPI_READ,
	MODEL_EVENT_PIN, MODEL_EVENT_RAIL, MODEL_EVENT_MARK,
};

struct model_event {
	enum model_event_type type;
	__u64 time, end;
	unsigned long line;
	bool failed;
	unsigned int hz, address, mode, bits;
	const __u16 *words;	/* as in the log; NULL for a read */
	size_t count;		/* of words written or read */
	const char *name;	/* of the pin or the rail, or the mark's text */
	unsigned int value;	/* the pin's level, or microvolts */
};

/* Each hook may be NULL. They may look at the model, but not feed it. */
struct model_hooks {
	void (*before_event)(struct model *m, const struct model_event *event, void *data);
	void (*after_event)(struct model *m, const struct model_event *event, void *data);
	/* A whole command, as the chip takes it: the opcode, then the arguments. */
	void (*command)(struct model *m, const __u8 *bytes, size_t count, void *data);
	/* Each byte with which the chip answers a read over I2C. */
	void (*answer)(struct model *m, __u8 byte, void *data);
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
	unsigned int stray;		/* lit pixels on lines of glass outside the picture */
	/* [y][x], 1 is lit. It is square, so that the picture can be turned. */
	__u8 pixel[MODEL_MAX_COLUMNS][MODEL_MAX_COLUMNS];
};

/*
 * What the glass shows at @time if no event comes first. A time before
 * model_now(), such as 0, means now. model_render() gives the picture,
 * model_render_glass() every line of the glass that the chip should scan.
 */
void model_render(const struct model *m, __u64 time, struct model_image *image);
void model_render_glass(const struct model *m, __u64 time, struct model_image *image);

/* Half blocks, two rows of pixels a line, each line after @prefix. */
void model_print_image(FILE *out, const char *prefix, const struct model_image *image);

/* The time of one frame under the present registers, with a typical oscillator. */
__u64 model_frame_ns(const struct model *m);

/*
 * The scan. model_render() shows all of RAM at one moment, but the chip drives
 * one row after another, while bytes arrive. No datasheet says when a new start
 * line acts, so the caller chooses.
 */
enum model_latch { MODEL_AT_ONCE, MODEL_FIRST_BOUNDARY, MODEL_SECOND_BOUNDARY, MODEL_LATCHES };
enum model_oscillator { MODEL_TYPICAL, MODEL_SLOWEST, MODEL_FASTEST, MODEL_OSCILLATORS };

#define MODEL_LINE_WORDS	((MODEL_MAX_COLUMNS + 63) / 64)

/* A row of the picture, or on a turned chip a column. Its first pixel is bit 0. */
struct model_line {
	__u64 lit[MODEL_LINE_WORDS];
};

struct model_frame {
	__u64 start, length;
	__u64 count;		/* of frames like this one, which follow one another */
	bool on;		/* the chip drove the glass throughout */
	unsigned int lines;
	struct model_line line[MODEL_MAX_ROWS];
};

struct model_scan {
	enum model_latch latch;
	enum model_oscillator oscillator;
	unsigned int phase;	/* from now to the first frame, in percent of a frame */
	/* Called once the clock has passed a frame's end. It may look at the model. */
	void (*frame)(const struct model *m, const struct model_frame *frame, void *data);
	void *data;
};

/* Any number of scans can run at once, and one call stops them all. False: no memory. */
bool model_scan_start(struct model *m, const struct model_scan *scan);
void model_scan_stop(struct model *m);

/* The frame's pixels, at the present brightness. */
void model_frame_image(const struct model *m, const struct model_frame *frame,
		       struct model_image *image);

enum model_addressing { MODEL_HORIZONTAL, MODEL_VERTICAL, MODEL_PAGE };

struct model_scroll {
	__u8 opcode;			/* 26h, 27h, 29h, 2Ah; 0 before any setup */
	__u8 first_page, last_page, first_column, last_column;
	__u8 columns, rows;		/* moved at each step */
	unsigned int frames;		/* between steps */
};

/* A register named with an opcode holds that command's argument byte. */
struct model_registers {
	bool display_on, all_on, inverted, seg_remap, com_reverse, locked, scrolling;
	__u8 addressing;		/* 20h: enum model_addressing */
	__u8 column, page;		/* the pointer */
	__u8 first_column, last_column, first_page, last_page;
	__u8 start_line;
	__u8 fade;			/* 23h */
	__u8 contrast;		/* 81h */
	__u8 pump;			/* 8Dh */
	__u8 pump_level;		/* the low bits of 30h to 33h */
	__u8 converter;			/* ADh on SH1106 and SH1107 */
	__u8 pulse_width;		/* the first argument of 91h */
	__u8 dim_contrast;		/* the second argument of ABh */
	bool dimmed;			/* lit by ACh */
	__u8 colour_mode;		/* D8h */
	__u8 fixed_rows, scroll_rows;	/* A3h */
	__u8 multiplex;		/* A8h */
	__u8 iref;			/* ADh */
	__u8 offset;			/* D3h */
	__u8 clock;			/* D5h */
	__u8 zoom;			/* D6h */
	__u8 precharge;		/* D9h */
	__u8 pins;			/* DAh */
	__u8 vcomh;			/* DBh */
	__u8 gpio;			/* DCh */
	struct model_scroll scroll;
};

struct model_state {
	struct model_registers reg;
	bool res, dc;				/* pin levels */
	unsigned int vdd_uv, vbat_uv, vcc_uv;	/* 0 is off or absent */
	unsigned int awaited;			/* arguments that a command still lacks */
	__u64 scroll_since, fade_since;	/* when 2Fh and 23h took effect */
};

const struct model_state *model_state(const struct model *m);

/* Whether the chip is set to make its own panel voltage at this moment. */
bool model_pump_on(const struct model *m);

/* The byte that a read of the status would get now, or -1 if nothing would answer. */
int model_status(const struct model *m);

/* The RAM byte that the host would address so under the segment order in force. */
__u8 model_ram(const struct model *m, unsigned int page, unsigned int column);

/*
 * I2C costs 9 clocks a byte, the address too, and 2 a message; SPI its bits.
 * A poll is the lone control byte 00h, and then a read of one byte. Polls come
 * whatever is drawn, so only @polls and @poll_clocks count them.
 */
struct model_counts {
	__u64 clocks;
	__u64 messages;
	__u64 longest;	/* bytes in one message, without the I2C address */
	__u64 bytes;		/* likewise; 9-bit words count as one */
	__u64 ram_bytes;
	__u64 commands;
	__u64 failed;	/* messages that failed or were not acknowledged */
	__u64 resets;	/* falls of RES# with VDD on */
	__u64 busy_ns;
	__u64 last_byte;	/* when the last message ended */
	__u64 polls;		/* refused ones too */
	__u64 poll_clocks;
	__u64 opcode[256];	/* commands, by their first byte */
};

const struct model_counts *model_counts(const struct model *m);
void model_clear_counts(struct model *m);

struct model_violation {
	unsigned int rule;	/* 17 is V17 */
	const char *name;	/* such as "ram-while-scrolling" */
	__u64 time;
	unsigned long line;
	bool cut_short;		/* it concerns a command that a failed transfer cut short */
	bool after_upset;	/* between model_upset() and the next AFh or RES# pulse */
	bool forgiven;		/* see model_forgive() */
	char text[160];		/* the offending command, and what is wrong */
};

/* A rule is reported once an event. The list keeps the first few thousand. */
size_t model_violation_count(const struct model *m);
const struct model_violation *model_violation(const struct model *m, size_t index);
void model_print_violation(FILE *out, const char *prefix, const struct model_violation *v);
void model_clear_violations(struct model *m);
void model_waive(struct model *m, unsigned int rule, bool waived);
/* While set, each of the few rules that real chips forgive is reported once, and marked. */
void model_forgive(struct model *m, bool forgive);
const char *model_rule_name(unsigned int rule);

/*
 * Flicker: what the glass did since model_watch_start(), judged after every
 * command, every run of RAM bytes, every pin or rail change and every advance.
 */
struct model_watch {
	unsigned int changes;		/* of a pixel or of the brightness */
	__u64 first_change, last_change;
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
