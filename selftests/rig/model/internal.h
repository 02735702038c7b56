/* SPDX-License-Identifier: GPL-2.0-only */
/* What the model's files share. */
#ifndef MODEL_INTERNAL_H
#define MODEL_INTERNAL_H

#include "model.h"

#define COUNT_OF(array)	(sizeof(array) / sizeof(*(array)))
#define US		1000ULL
#define MS		(1000 * US)
#define MAX_ARGS	7

#define PUMP_ENABLE	0x04
#define IREF_INTERNAL	0x10
#define PINS_ALTERNATE	0x10
#define PINS_SWAP	0x20
#define CONVERTER_ON	0x01

/*
 * A command's meaning is the opcode that Solomon's chips give it, or one of
 * these where they use that opcode for something else.
 */
enum {
	MEANS_ONE_BYTE_MODE = 0x100,	/* 20h and 21h on SH1107 */
	MEANS_CONVERTER,		/* ADh on SH1106 and SH1107 */
	MEANS_SUPPLY,			/* ADh on SSD1305 */
};

struct opcode {
	const char *name;		/* NULL if the chip lacks it */
	unsigned int meaning;
	bool unlisted;			/* the datasheet lacks it, yet real chips obey it */
	__u8 args;
	__u8 fixed[MAX_ARGS];	/* which bits are fixed */
	__u8 value[MAX_ARGS];	/* and to what */
	__u8 field[MAX_ARGS];	/* which bits carry meaning */
};

enum cell { CELL_WRITTEN, CELL_UNWRITTEN, CELL_STALE };

/* Parts of the pointer that a change of mode has left undefined. */
enum { UNSET_LOW = 1, UNSET_HIGH = 2, UNSET_PAGE = 4, UNSET_ALL = 7 };

enum subject { SUBJECT_NONE, SUBJECT_COMMAND, SUBJECT_DATA };

struct model {
	struct model_module module;
	const struct model_datasheet *chip;
	struct opcode opcodes[256];
	struct model_state state;
	struct model_counts counts;
	struct model_hooks hooks;
	__u64 now;
	__u32 random;

	/* By SEG number where the segment order acts as a byte is written. */
	__u8 ram[MODEL_MAX_PAGES][MODEL_MAX_COLUMNS];
	__u8 cell[MODEL_MAX_PAGES][MODEL_MAX_COLUMNS];
	unsigned int unset;
	bool past_last_column;
	bool fetched;			/* the dummy read is done */

	struct {
		bool set;
		__u8 page, column;
	} bookmark;			/* where E0h left the pointer for EEh */

	struct {
		__u8 bytes[1 + MAX_ARGS];
		unsigned int count;
		__u64 start;
		bool cut;
	} command;

	struct {
		__u64 scroll_frames, fade_frames;	/* run before the state's times */
		bool scroll_mirrored;
		__u64 shift_done;			/* two frames after 2Ch or 2Dh */
		bool shift_cut;
		bool rewriting;				/* after 2Eh, on a lit panel */
		__u64 rewrite_time;
	} effects;

	struct {
		__u64 vdd_settled, res_fell, ready;
		bool held;		/* RES# has been low since before VDD rose */
		bool pulsed;		/* since VDD rose */
		bool reset_due;		/* a supply rose that RES# must follow */
	} power;

	struct {
		__u64 start, end;
		unsigned int good;	/* transfers since the last that failed */
		bool failed;		/* the one in progress */
		bool data;		/* D/C# of the last I2C control byte */
		bool asked;		/* the last transfer was the lone control byte 00h */
	} bus;

	struct {
		struct model_violation *list;
		size_t count, room;
		__u64 waived, in_event, standing;	/* a bit for each rule */
		__u64 forgivable, forgiven;
		enum subject subject;
		bool garbled;		/* a register holds filler since a command was cut */
		bool upset;
	} rules;

	struct {
		struct model_watch result;
		struct model_image last;
		bool active, dirty;
	} watch;

	struct {
		struct scanner *list;
		size_t count;
		__u64 due;		/* no scanner has work before this */
		__u64 changes;		/* of anything that the glass might show */
		struct model_line cache[MODEL_MAX_ROWS];	/* by line of RAM */
		bool cached[MODEL_MAX_ROWS];
	} scan;

	struct {
		FILE *out;
		size_t run;
		unsigned int page, column;
		__u8 first[8];
	} trace;

	struct {
		unsigned long line;
		__u64 time;
		char *text;
		size_t length, text_room;
		__u16 *words;
		size_t words_room;
		bool after_cr;
		char error[200];
	} log;
};

/* bus.c */
void mdl_transfer(struct model *m, const struct model_event *event);

/* opcodes.c */
void mdl_load_opcodes(struct model *m);

/* command.c */
void mdl_command_byte(struct model *m, __u8 byte);
const struct opcode *mdl_opcode(const struct model *m);
unsigned int mdl_argument(const struct model *m, unsigned int index);

/* effects.c */
#define FADE_STEPS	16

struct model_scroll mdl_read_scroll(const struct model *m);
void mdl_scroll_command(struct model *m);
void mdl_set_fade(struct model *m, __u8 value);
__u64 mdl_frame_ns(const struct model *m, enum model_oscillator oscillator);
void mdl_settle_frames(struct model *m);
__u64 mdl_scroll_steps(const struct model *m, __u64 time);
unsigned int mdl_fade_level(const struct model *m, __u64 time);
__u64 mdl_step_ns(const struct model *m);
void mdl_scroll_segs(const struct model *m, unsigned int *first, unsigned int *last);
void mdl_scrolled_page(const struct model *m, unsigned int page, __u64 steps, __u8 *out);
void mdl_check_rewrite(struct model *m, __u64 time);

/* glass.c */
bool mdl_glass_on(const struct model *m);
unsigned int mdl_ram_line(const struct model *m, unsigned int row, unsigned int start_line);
void mdl_lines_of_rows(const struct model *m, short *line_of);
struct model_line mdl_render_line(const struct model *m, unsigned int ram_line, __u64 time);
unsigned int mdl_cells_shown(const struct model *m);
void mdl_look(struct model *m);

/* model.c */
void mdl_event(struct model *m, const struct model_event *event);
__u32 mdl_random(struct model *m);

/* power.c */
void mdl_power_init(struct model *m);
void mdl_reset(struct model *m);
void mdl_pin(struct model *m, const struct model_event *event);
void mdl_rail(struct model *m, const struct model_event *event);
bool mdl_listening(struct model *m, bool answered);
void mdl_set_pump(struct model *m, __u8 value);
void mdl_set_converter(struct model *m, __u8 value);
void mdl_check_display_on(struct model *m);

/* ram.c */
unsigned int mdl_stored_at(const struct model *m, unsigned int column, bool seg_remap);
unsigned int mdl_low_bits(unsigned int address, unsigned int count);
unsigned int mdl_take_column(struct model *m, unsigned int column);
unsigned int mdl_take_page(struct model *m, unsigned int page);
bool mdl_pointer_command(struct model *m);
void mdl_data_byte(struct model *m, __u8 byte);
__u8 mdl_read_byte(struct model *m);
void mdl_fill_with_noise(struct model *m, enum cell cell);

/* rules.c */
void mdl_flag(struct model *m, unsigned int rule, const char *format, ...);
void mdl_check_state(struct model *m);

/* scan.c */
void mdl_changed(struct model *m);
void mdl_byte_changed(struct model *m, unsigned int page, unsigned int at);
void mdl_scan_until(struct model *m, __u64 time);
void mdl_scan_lights_up(struct model *m);

/* trace.c */
void mdl_format_command(const struct model *m, char *text, size_t size);
void mdl_trace_event(struct model *m, const struct model_event *event);
void mdl_trace_command(struct model *m);
void mdl_trace_data(struct model *m, __u8 byte);
void mdl_trace_flush(struct model *m);

#endif /* MODEL_INTERNAL_H */
