/* SPDX-License-Identifier: GPL-2.0-only */
/* The command ssd131x-model. */
#ifndef MODEL_CLI_H
#define MODEL_CLI_H

#include <stdnoreturn.h>

#include "../model.h"

#define COUNT_OF(array)	(sizeof(array) / sizeof(*(array)))
#define MAX_MOMENTS	256

enum { STATUS_OK, STATUS_BROKEN_RULE, STATUS_ERROR };

/* A time at which to take a picture. */
struct moment {
	const char *label;
	double amount;		/* of nanoseconds, or of frames */
	bool after_end, in_frames, taken;
};

struct options {
	struct model_module module;
	unsigned int seed, scale, turns;
	bool waived[MODEL_RULES + 1];
	const char *log, *png, *pbm, *device;
	bool text, marks, changes, whole_glass, decode, counts, live, dmesg, answers, forgive;
	bool scans;
	struct model_scan scan;
	struct moment moments[MAX_MOMENTS];
	unsigned int moment_count;
};

/* main.c */
noreturn void die(const char *format, ...);
const char *log_name(const struct options *options);
bool read_log(struct model *m, int fd, const struct options *options);
void render(const struct model *m, __u64 time, const struct options *options,
	    struct model_image *image);

/* dmesg.c */
void dmesg_feed(struct model *m, const char *text, size_t length, const struct options *options);
void dmesg_command(struct model *m, __u8 opcode, const struct options *options);
void dmesg_finish(struct model *m, const struct options *options);

/* options.c */
void parse_options(int argc, char **argv, struct options *options);

/* picture.c */
void lit_colour(const struct model_image *image, __u8 rgb[3]);
void write_png(FILE *out, const struct model_image *image, unsigned int scale);
void write_pbm(FILE *out, const struct model_image *image);

/* live.c */
void show_live(struct model *m, int fd, const struct options *options);

#endif /* MODEL_CLI_H */
