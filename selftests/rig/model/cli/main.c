// SPDX-License-Identifier: GPL-2.0-only
/* Plays a log on the model, takes the pictures asked for, and reports. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

/* Long enough after the log's end for an unfinished rewrite to count as abandoned. */
#define AFTERMATH_NS	1000000000
/* The shortest frame that viewers of a GIF respect */
#define LOOK_NS		20000000
/* The virtual bus marks whose transfers follow. */
#define SENDER		"sender: "

struct player {
	struct options options;
	struct model *model;	/* here, a leak checker still sees it after die() */
	unsigned long transfers;
	char unwired[8];	/* a line that the log drives and the module lacks */
	__u64 next_look;	/* for --changes */
	struct model_image seen;	/* for that and --scan */
};

void die(const char *format, ...)
{
	va_list args;

	fflush(stdout);
	fputs("ssd131x-model: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	exit(STATUS_ERROR);
}

const char *log_name(const struct options *options)
{
	return options->log ? options->log : "standard input";
}

/* Feeds the model one read's worth. Returns false at the end of the file. */
bool read_log(struct model *m, int fd, const struct options *options)
{
	static char buffer[65536];
	ssize_t length = read(fd, buffer, sizeof(buffer));

	if (length < 0 && errno == EINTR)
		return true;
	if (length < 0)
		die("cannot read %s: %s", log_name(options), strerror(errno));
	if (options->dmesg)
		dmesg_feed(m, buffer, length, options);
	else if (model_feed(m, buffer, length))
		die("%s: %s", log_name(options), model_error(m));
	return length;
}

static void turn_left(struct model_image *image)
{
	struct model_image from = *image;

	image->width = from.height;
	image->height = from.width;
	memset(image->pixel, 0, sizeof(image->pixel));
	for (unsigned int y = 0; y < image->height; y++)
		for (unsigned int x = 0; x < image->width; x++)
			image->pixel[y][x] = from.pixel[x][from.width - 1 - y];
}

void render(const struct model *m, __u64 time, const struct options *options,
	    struct model_image *image)
{
	if (options->whole_glass)
		model_render_glass(m, time, image);
	else
		model_render(m, time, image);
	for (unsigned int i = 0; i < options->turns; i++)
		turn_left(image);
}

/* A mark is any text, and must not lead out of the folder that was asked for. */
static void make_path(char *path, size_t size, const char *pattern, const char *label)
{
	const char *hole = strstr(pattern, "%s");
	char name[80];
	int length;

	snprintf(name, sizeof(name), "%s", *label ? label : "mark");
	for (char *c = name; *c; c++)
		if (!isalnum((unsigned char)*c) && !strchr(c == name ? "+_" : "+_.", *c))
			*c = '-';
	if (hole)
		length = snprintf(path, size, "%.*s%s%s", (int)(hole - pattern), pattern, name,
				  hole + 2);
	else
		length = snprintf(path, size, "%s", pattern);
	if ((size_t)length >= size)
		die("the file name %.40s... is too long", pattern);
}

/* A @scale of 0 asks for PBM. */
static void save(const char *pattern, const char *label, const struct model_image *image,
		 unsigned int scale)
{
	char path[PATH_MAX];
	FILE *out;

	make_path(path, sizeof(path), pattern, label);
	out = strcmp(path, "-") ? fopen(path, "wb") : stdout;
	if (!out)
		die("cannot write %s: %s", path, strerror(errno));
	if (scale)
		write_png(out, image, scale);
	else
		write_pbm(out, image);
	if (fflush(out) || ferror(out) || (out != stdout && fclose(out)))
		die("cannot write %s: %s", path, strerror(errno));
}

static void put_picture(const struct model_image *image, const struct options *options,
			const char *label)
{
	if (options->png)
		save(options->png, label, image, options->scale);
	if (options->pbm)
		save(options->pbm, label, image, 0);
	if (!options->text)
		return;
	if (image->on)
		printf("%s: on, brightness %u%s\n", label, image->brightness,
		       image->starved ? ", no reference current" : "");
	else
		printf("%s: off\n", label);
	model_print_image(stdout, "", image);
}

static void take_picture(const struct model *m, const struct options *options, __u64 time,
			 const char *label)
{
	struct model_image image;

	render(m, time, options, &image);
	put_picture(&image, options, label);
}

static void put_if_changed(struct player *player, const struct model_image *image, __u64 time)
{
	struct model_image *seen = &player->seen;
	char label[24];

	if (seen->width && image->brightness == seen->brightness &&
	    !memcmp(image->pixel, seen->pixel, sizeof(image->pixel)))
		return;
	*seen = *image;
	snprintf(label, sizeof(label), "%llu", time);
	put_picture(image, &player->options, label);
}

static void look_for_changes(const struct model *m, struct player *player, __u64 until)
{
	if (!player->next_look)
		player->next_look = until;

	for (; player->next_look < until; player->next_look += LOOK_NS) {
		struct model_image image;

		render(m, player->next_look, &player->options, &image);
		put_if_changed(player, &image, player->next_look);
	}
}

static void take_frame(const struct model *m, const struct model_frame *frame, void *data)
{
	struct player *player = data;
	struct model_image image;

	model_frame_image(m, frame, &image);
	for (unsigned int i = 0; i < player->options.turns; i++)
		turn_left(&image);
	put_if_changed(player, &image, frame->start);
}

static void before_event(struct model *m, const struct model_event *event, void *data)
{
	struct player *player = data;

	if (player->options.changes)
		look_for_changes(m, player, event->time);
	for (unsigned int i = 0; i < player->options.moment_count; i++) {
		struct moment *moment = &player->options.moments[i];

		if (moment->taken || moment->after_end || moment->amount >= event->time)
			continue;
		take_picture(m, &player->options, moment->amount, moment->label);
		moment->taken = true;
	}
}

static bool is_wired(const struct model_module *module, const char *line)
{
	return !strcmp(line, "dc") ||
	       (!strcmp(line, "res") && module->res_wired) ||
	       (!strcmp(line, "vdd") && module->vdd_wired) ||
	       (!strcmp(line, "vbat") && module->vbat_wired) ||
	       (!strcmp(line, "vcc") && module->vcc_wired);
}

static void after_event(struct model *m, const struct model_event *event, void *data)
{
	struct player *player = data;
	bool driven;

	switch (event->type) {
	case MODEL_EVENT_MARK:
		if (player->options.forgive && !strncmp(event->name, SENDER, strlen(SENDER)))
			model_forgive(m, !strcmp(event->name, SENDER "program"));
		if (player->options.marks)
			take_picture(m, &player->options, 0, event->name);
		break;
	case MODEL_EVENT_PIN:
	case MODEL_EVENT_RAIL:
		driven = event->type == MODEL_EVENT_PIN ? !event->value : event->value;
		if (driven && !is_wired(model_module(m), event->name))
			snprintf(player->unwired, sizeof(player->unwired), "%s", event->name);
		break;
	default:
		player->transfers++;
		if (player->options.answers && event->type == MODEL_EVENT_I2C_READ)
			putchar('\n');
	}
}

static void after_command(struct model *m, const __u8 *bytes, size_t count, void *data)
{
	struct player *player = data;

	if (count && player->options.dmesg)
		dmesg_command(m, bytes[0], &player->options);
}

static void print_answer(struct model *m, __u8 byte, void *data)
{
	struct player *player = data;

	(void)m;
	if (player->options.answers)
		printf("%02x", byte);
}

static void take_last_pictures(const struct model *m, const struct options *options)
{
	if (!options->marks && !options->moment_count && !options->scans)
		take_picture(m, options, 0, "end");
	for (unsigned int i = 0; i < options->moment_count; i++) {
		const struct moment *moment = &options->moments[i];
		__u64 time = moment->amount * (moment->in_frames ? model_frame_ns(m) : 1);

		if (!moment->taken)
			take_picture(m, options, time + (moment->after_end ? model_now(m) : 0),
				     moment->label);
	}
}

static void print_counts(const struct model_counts *counts)
{
	printf("clocks %llu\nmessages %llu\nlongest %llu\nbytes %llu\n", counts->clocks,
	       counts->messages, counts->longest, counts->bytes);
	printf("ram_bytes %llu\ncommands %llu\nfailed %llu\n", counts->ram_bytes,
	       counts->commands, counts->failed);
	if (counts->poll_clocks)
		printf("polls %llu\npoll_clocks %llu\n", counts->polls, counts->poll_clocks);
}

static int report(const struct model *m, const struct player *player)
{
	int status = STATUS_OK;

	if (player->options.counts)
		print_counts(model_counts(m));
	if (fflush(stdout))
		die("cannot write to standard output: %s", strerror(errno));
	if (!player->transfers)
		fputs("ssd131x-model: the log holds no transfer\n", stderr);
	if (*player->unwired)
		fprintf(stderr, "ssd131x-model: ignored the log's %s, which --wired lacks\n",
			player->unwired);
	for (size_t i = 0; i < model_violation_count(m); i++) {
		model_print_violation(stderr, "", model_violation(m, i));
		if (!model_violation(m, i)->cut_short && !model_violation(m, i)->forgiven)
			status = STATUS_BROKEN_RULE;
	}
	return status;
}

int main(int argc, char **argv)
{
	static struct player player;
	struct model_hooks hooks = {
		.before_event = before_event,
		.after_event = after_event,
		.command = after_command,
		.answer = print_answer,
		.data = &player,
	};
	struct options *options = &player.options;
	int fd = STDIN_FILENO, status;
	struct model *m;

	parse_options(argc, argv, options);
	if (options->log)
		fd = open(options->log, O_RDONLY);
	else if (isatty(fd))
		die("name a log, or pipe one in; see --help");
	if (fd < 0)
		die("cannot open %s: %s", options->log, strerror(errno));
	m = model_new(&options->module, options->seed);
	if (!m)
		die("out of memory");
	player.model = m;
	for (unsigned int rule = 1; rule <= MODEL_RULES; rule++)
		model_waive(m, rule, options->waived[rule]);
	model_forgive(m, options->forgive);
	model_set_hooks(m, &hooks);
	model_trace(m, options->decode ? stdout : NULL);
	options->scan.frame = take_frame;
	options->scan.data = &player;
	if (options->scans && !model_scan_start(m, &options->scan))
		die("out of memory");

	if (options->live) {
		show_live(m, fd, options);
	} else {
		while (read_log(m, fd, options))
			fflush(stdout);
		if (options->dmesg)
			dmesg_finish(m, options);
		else if (model_feed_line(m, ""))
			die("%s: %s", log_name(options), model_error(m));
	}
	/* To pass a log of which nothing was judged would mislead. */
	if (player.transfers && !model_counts(m)->messages && !model_counts(m)->poll_clocks)
		die("none of the log's %lu transfers is for this module; check --bus and --address",
		    player.transfers);
	take_last_pictures(m, options);
	if (!options->live)
		model_advance(m, model_now(m) + AFTERMATH_NS);
	status = report(m, &player);
	model_free(m);
	return status;
}
