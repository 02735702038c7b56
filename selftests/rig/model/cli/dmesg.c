// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays what the driver prints under drm.debug. Each line of the kernel's log
 * becomes one line of a bus log, so a broken rule names the right line.
 */
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define MAX_MESSAGE	4096
/* Between lines that have no time stamp */
#define STEP_NS		1000000

enum { DEVICE = 2, TAIL = 4, KIND, OFFSET, TOTAL, BYTES, LEVEL, GROUPS };

#define LINE	"ssd131x-(i2c|spi) ([^ ]+): (.*[]:] )?" \
		"((commands|data) ([0-9]+)/([0-9]+):(.*)|failed: -?[0-9]+|reset: ([01]))$"
#define STAMP	"\\[ *([0-9]{1,9})\\.([0-9]{6})]"

static struct {
	regex_t pattern, stamp_pattern;
	char text[1024];
	size_t length;
	unsigned long line;
	char device[64], other[64];
	__u64 time, stamp;
	bool played, untimed;

	/* The message whose lines are being gathered */
	char kind, hex[2 * MAX_MESSAGE + 1];
	unsigned long count, total;

	/* What the log has shown so far */
	bool reset, off, configured, started;
} klog;

/* A rule is judged only once the log has shown what it depends on. */
static void waive_unknown(struct model *m, const struct options *options)
{
	const bool unknown[MODEL_RULES + 1] = {
		[4] = !klog.configured, [5] = !klog.configured, [13] = !klog.configured,
		[16] = !klog.configured, [19] = !klog.configured, [39] = !klog.configured,
		[40] = !klog.configured,
		[15] = !klog.started, [43] = !klog.started,
		[22] = klog.untimed, [44] = klog.untimed,
		[32] = !klog.reset,
	};

	for (unsigned int rule = 1; rule <= MODEL_RULES; rule++)
		model_waive(m, rule, options->waived[rule] || unknown[rule]);
}

/* Only a start-up and a refresh send A8h, and only a start-up has the display off. */
void dmesg_command(struct model *m, __u8 opcode, const struct options *options)
{
	if (opcode == 0xae || opcode == 0xaf)
		klog.off = opcode == 0xae;
	if (opcode != 0xa8)
		return;
	klog.configured = true;
	klog.started |= klog.off;
	waive_unknown(m, options);
}

static void take_time(void)
{
	regmatch_t part[3];
	__u64 stamp;

	if (regexec(&klog.stamp_pattern, klog.text, COUNT_OF(part), part, 0)) {
		klog.untimed = true;
		klog.time += STEP_NS;
		return;
	}
	stamp = strtoull(klog.text + part[1].rm_so, NULL, 10) * 1000000000 +
		strtoull(klog.text + part[2].rm_so, NULL, 10) * 1000;
	/* The stamps begin again at each boot. */
	if (stamp > klog.stamp)
		klog.time += stamp - klog.stamp;
	klog.stamp = stamp;
}

static bool is_chosen(const regmatch_t *name, const struct options *options)
{
	char device[sizeof(klog.device)] = "";

	snprintf(device, sizeof(device), "%.*s", (int)(name->rm_eo - name->rm_so),
		 klog.text + name->rm_so);
	if (options->device && strcmp(device, options->device)) {
		memcpy(klog.other, device, sizeof(device));
		return false;
	}
	if (*klog.device && strcmp(device, klog.device))
		die("%s holds both %s and %s; choose one with --device", log_name(options),
		    klog.device, device);
	memcpy(klog.device, device, sizeof(device));
	return true;
}

static noreturn void lost_line(const struct options *options)
{
	die("%s: a line was lost before line %lu; log_buf_len=4M makes the kernel keep more",
	    log_name(options), klog.line);
}

/* Returns true when the message is whole. */
static bool gather(const regmatch_t *part, const struct options *options)
{
	unsigned long offset = strtoul(klog.text + part[OFFSET].rm_so, NULL, 10);
	unsigned long total = strtoul(klog.text + part[TOTAL].rm_so, NULL, 10);
	const char *bytes = klog.text + part[BYTES].rm_so;
	char kind = klog.text[part[KIND].rm_so];

	/* The log may begin inside a message. */
	if (offset && !klog.count && !klog.played)
		return false;
	if (offset != klog.count || (offset && (total != klog.total || kind != klog.kind)))
		lost_line(options);
	if (total > MAX_MESSAGE)
		die("%s: line %lu: a message has at most %d bytes", log_name(options), klog.line,
		    MAX_MESSAGE);
	klog.kind = kind;
	klog.total = total;
	for (; *bytes; bytes += 3) {
		if (*bytes != ' ' || strspn(bytes + 1, "0123456789abcdefABCDEF") != 2)
			die("%s: line %lu: expected bytes as pairs of hex digits",
			    log_name(options), klog.line);
		if (klog.count == total)
			die("%s: line %lu: more than the message's %lu bytes", log_name(options),
			    klog.line, total);
		memcpy(klog.hex + 2 * klog.count++, bytes + 1, 2);
	}
	if (klog.count < total)
		return false;
	klog.hex[2 * total] = '\0';
	klog.count = 0;
	return true;
}

/* Leaves @event empty if the line completes none. */
static void translate(char *event, size_t size, const struct options *options)
{
	regmatch_t part[GROUPS];
	int used;

	if (regexec(&klog.pattern, klog.text, GROUPS, part, 0) ||
	    !is_chosen(&part[DEVICE], options))
		return;
	if (part[KIND].rm_so < 0 && klog.count)
		lost_line(options);
	if (part[KIND].rm_so >= 0 && !gather(part, options))
		return;
	take_time();
	klog.played = true;

	if (part[LEVEL].rm_so >= 0) {
		bool asserted = klog.text[part[LEVEL].rm_so] == '1';

		klog.reset |= asserted;
		klog.configured |= asserted;
		klog.started |= asserted;
		snprintf(event, size, "%llu pin res %d", klog.time, !asserted);
		return;
	}
	used = snprintf(event, size, "%llu i2c %llu 400000 3c ", klog.time, klog.time);
	if (part[KIND].rm_so < 0)
		snprintf(event + used, size - used, "- failed");
	else
		snprintf(event + used, size - used, "%s%s", klog.kind == 'd' ? "40" : "00",
			 klog.hex);
}

static void end_line(struct model *m, const struct options *options)
{
	char event[sizeof(klog.hex) + 80] = "";

	if (!klog.line++ && (regcomp(&klog.pattern, LINE, REG_EXTENDED) ||
			     regcomp(&klog.stamp_pattern, STAMP, REG_EXTENDED)))
		die("out of memory");
	while (klog.length && strchr(" \t\r", klog.text[klog.length - 1]))
		klog.length--;
	klog.text[klog.length] = '\0';
	klog.length = 0;
	translate(event, sizeof(event), options);
	waive_unknown(m, options);
	if (model_feed_line(m, event))
		die("%s: %s", log_name(options), model_error(m));
}

/* No line of the driver's is longer than the buffer, so the rest of one can go. */
void dmesg_feed(struct model *m, const char *text, size_t length, const struct options *options)
{
	for (; length; length--, text++)
		if (*text == '\n')
			end_line(m, options);
		else if (klog.length < sizeof(klog.text) - 1)
			klog.text[klog.length++] = *text;
}

void dmesg_finish(struct model *m, const struct options *options)
{
	end_line(m, options);
	if (!*klog.device && *klog.other)
		die("%s has no traffic of %s, but has some of %s", log_name(options),
		    options->device, klog.other);
	if (!klog.played)
		die("%s holds none of the driver's traffic; was drm.debug set?", log_name(options));
	if (klog.count)
		fputs("ssd131x-model: left out the last message, inside which the log ends\n",
		      stderr);
	if (!klog.configured)
		fputs("ssd131x-model: the picture is wrong: the log has no start-up or refresh\n",
		      stderr);
}
