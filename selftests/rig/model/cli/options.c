// SPDX-License-Identifier: GPL-2.0-only
/* The command line. */
#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli.h"

static const char usage[] =
"Usage: ssd131x-model [OPTION]... [LOG]\n"
"Plays a bus log (standard input if LOG is - or absent) on a model of the chip.\n"
"\n"
"The module; the default is the common 128x64 SSD1315:\n"
"  --chip %s\n"
"  --bus i2c|spi4|spi3    --address HEX\n"
"  --size WIDTHxHEIGHT    --external-vcc    --no-iref-resistor\n"
"  --wired LIST           which of res, vdd, vbat and vcc the host controls\n"
"  --reads answered|refused|00|FF   what it does when it is read over I2C\n"
"The values under which its glass is upright:\n"
"  --seg A1|A0    --com C8|C0    --pins 12|02|22|32    --com-offset N\n"
"  --col-offset N    --page-offset N    --rows N (the multiplex ratio)\n"
"\n"
"Pictures, by default at the end of the log; %%s in FILE becomes the mark or time:\n"
"  --png FILE    --pbm FILE    --text\n"
"  --marks                at each mark\n"
"  --changes              whenever the glass has changed, looking every 20 ms;\n"
"                         %%s becomes the time in nanoseconds\n"
"  --scan at-once|first|second   each scanned frame that differs from the last,\n"
"                         with a start line that acts at once, or at that frame\n"
"                         boundary; %%s becomes the frame's start in nanoseconds\n"
"  --oscillator typical|slowest|fastest    --phase PERCENT    for --scan\n"
"  --at LIST              at times of the log (1.5s, 20ms), or after its end\n"
"                         (+2s, or +12f in frames)\n"
"  --scale N              PNG pixels for one of the panel's (4)\n"
"  --rotation 0|90|180|270  how far the glass is mounted counter-clockwise\n"
"  --whole-glass          include the rows of glass outside the picture\n"
"  --live                 show the panel in the terminal, following the log\n"
"\n"
"  --dmesg                LOG is the kernel's, with the driver's drm.debug lines\n"
"  --device NAME          which panel of such a log, such as 1-003c\n"
"  --decode               print the log as readable commands\n"
"  --counts               print clocks, messages and bytes\n"
"  --answers              print a line for each I2C read: the chip's bytes in hex\n"
"  --forgive              only warn of the rules that real chips forgive\n"
"  --waive LIST           rules not to report, such as V28 or bus-too-fast\n"
"  --seed N               picks the noise in RAM\n"
"\n"
"Broken rules go to standard error. The status is 1 if there are any (but for\n"
"those that a failed transfer caused), and 2 for a bad option or a malformed log.\n";

static const struct option long_options[] = {
	{ "chip", required_argument, NULL, 'c' },
	{ "bus", required_argument, NULL, 'b' },
	{ "address", required_argument, NULL, 'a' },
	{ "size", required_argument, NULL, 's' },
	{ "external-vcc", no_argument, NULL, 'V' },
	{ "no-iref-resistor", no_argument, NULL, 'I' },
	{ "wired", required_argument, NULL, 'w' },
	{ "reads", required_argument, NULL, 'E' },
	{ "seg", required_argument, NULL, 'S' },
	{ "com", required_argument, NULL, 'C' },
	{ "pins", required_argument, NULL, 'P' },
	{ "com-offset", required_argument, NULL, 'O' },
	{ "col-offset", required_argument, NULL, 'x' },
	{ "page-offset", required_argument, NULL, 'y' },
	{ "rows", required_argument, NULL, 'r' },
	{ "png", required_argument, NULL, 'p' },
	{ "pbm", required_argument, NULL, 'B' },
	{ "text", no_argument, NULL, 't' },
	{ "marks", no_argument, NULL, 'm' },
	{ "changes", no_argument, NULL, 'M' },
	{ "scan", required_argument, NULL, 'N' },
	{ "oscillator", required_argument, NULL, 'o' },
	{ "phase", required_argument, NULL, 'H' },
	{ "rotation", required_argument, NULL, 'R' },
	{ "at", required_argument, NULL, 'T' },
	{ "scale", required_argument, NULL, 'z' },
	{ "whole-glass", no_argument, NULL, 'g' },
	{ "live", no_argument, NULL, 'l' },
	{ "dmesg", no_argument, NULL, 'k' },
	{ "device", required_argument, NULL, 'D' },
	{ "decode", no_argument, NULL, 'd' },
	{ "counts", no_argument, NULL, 'n' },
	{ "answers", no_argument, NULL, 'A' },
	{ "forgive", no_argument, NULL, 'F' },
	{ "waive", required_argument, NULL, 'W' },
	{ "seed", required_argument, NULL, 'e' },
	{ "help", no_argument, NULL, 'h' },
	{ }
};

/* With bars between them, in the order of enum model_chip. */
static const char *chip_names(void)
{
	static char names[16 * MODEL_CHIPS];
	size_t used = 0;

	for (enum model_chip chip = 0; chip < MODEL_CHIPS; chip++)
		used += snprintf(names + used, sizeof(names) - used, "%s%s", chip ? "|" : "",
				 model_datasheet(chip)->name);
	return names;
}

/* The place of @value among @choices, which bars separate. */
static unsigned int choice(const char *option, const char *value, const char *choices)
{
	const char *word = choices;

	for (unsigned int index = 0; *word; index++) {
		size_t length = strcspn(word, "|");

		if (strlen(value) == length && !strncasecmp(value, word, length))
			return index;
		word += length + !!word[length];
	}
	die("--%s takes %s, not \"%s\"", option, choices, value);
}

static unsigned int number(const char *option, const char *value, int base, unsigned int min,
			   unsigned int max)
{
	char *end;
	unsigned long long result = strtoull(value, &end, base);

	if (!isxdigit((unsigned char)*value) || *end || result < min || result > max)
		die(base == 16 ? "--%s takes hex from %02x to %02x, not \"%s\"" :
		    "--%s takes a value from %u to %u, not \"%s\"", option, min, max, value);
	return result;
}

static void set_size(struct model_module *module, char *value)
{
	char *height = strchr(value, 'x');

	if (!height)
		die("--size takes WIDTHxHEIGHT, not \"%s\"", value);
	*height++ = '\0';
	module->width = number("size", value, 10, 1, MODEL_MAX_COLUMNS);
	module->height = number("size", height, 10, 1, MODEL_MAX_ROWS);
}

static void add_wire(struct options *options, const char *name)
{
	struct model_module *module = &options->module;
	bool *wires[] = {
		&module->res_wired, &module->vdd_wired, &module->vbat_wired, &module->vcc_wired,
	};

	*wires[choice("wired", name, "res|vdd|vbat|vcc")] = true;
	module->external_vcc |= module->vcc_wired;
}

static void add_waiver(struct options *options, const char *name)
{
	for (unsigned int rule = 1; rule <= MODEL_RULES; rule++) {
		char id[8];

		snprintf(id, sizeof(id), "V%02u", rule);
		if (!strcasecmp(name, id) || !strcmp(name, model_rule_name(rule))) {
			options->waived[rule] = true;
			return;
		}
	}
	die("there is no rule \"%s\"", name);
}

static void add_moment(struct options *options, const char *text)
{
	static const struct {
		const char *name;
		double ns;
	} units[] = { { "s", 1e9 }, { "ms", 1e6 }, { "us", 1e3 }, { "ns", 1 }, { "f", 1 } };
	struct moment moment = { .label = text, .after_end = *text == '+' };
	const char *digits = text + moment.after_end;
	size_t i = 0;
	char *unit;

	moment.amount = strtod(digits, &unit);
	moment.in_frames = !strcmp(unit, "f");
	while (i < COUNT_OF(units) && strcmp(unit, units[i].name))
		i++;
	if (!isdigit((unsigned char)*digits) || i == COUNT_OF(units) ||
	    (moment.in_frames && !moment.after_end))
		die("--at takes times such as 1.5s, 20ms, +2s or +12f, not \"%s\"", text);
	moment.amount *= units[i].ns;
	if (moment.amount > (moment.in_frames ? 1e8 : 1e18))
		die("--at %s is too far off", text);
	if (options->moment_count == MAX_MOMENTS)
		die("--at takes at most %d times", MAX_MOMENTS);
	options->moments[options->moment_count++] = moment;
}

static void add_each(struct options *options, char *list,
		     void (*add)(struct options *options, const char *item))
{
	while (list)
		add(options, strsep(&list, ","));
}

static bool set_module_option(struct model_module *module, int key, const char *name, char *value)
{
	unsigned int pins;

	switch (key) {
	case 'c':
		module->chip = choice(name, value, chip_names());
		break;
	case 'b':
		module->bus = choice(name, value, "i2c|spi4|spi3");
		break;
	case 'a':
		module->address = number(name, value, 16, 1, 0x7f);
		break;
	case 's':
		set_size(module, value);
		break;
	case 'V':
		module->external_vcc = true;
		break;
	case 'I':
		module->no_iref_resistor = true;
		break;
	case 'E':
		module->reads = choice(name, value, "answered|refused|00|FF");
		break;
	case 'S':
		module->seg_remap = choice(name, value, "A0|A1");
		break;
	case 'C':
		module->com_reverse = choice(name, value, "C0|C8");
		break;
	case 'P':
		pins = choice(name, value, "02|12|22|32");
		module->com_seq = !(pins & 1);
		module->com_lrremap = pins & 2;
		break;
	case 'O':
		module->com_offset = number(name, value, 10, 0, MODEL_MAX_ROWS - 1);
		break;
	case 'x':
		module->col_offset = number(name, value, 10, 0, MODEL_MAX_COLUMNS - 1);
		break;
	case 'y':
		module->page_offset = number(name, value, 10, 0, MODEL_MAX_PAGES - 1);
		break;
	case 'r':
		module->rows = number(name, value, 10, 1, MODEL_MAX_ROWS);
		break;
	default:
		return false;
	}
	return true;
}

static void set_option(struct options *options, int key, const char *name, char *value)
{
	if (set_module_option(&options->module, key, name, value))
		return;
	switch (key) {
	case 'w':
		add_each(options, value, add_wire);
		break;
	case 'p':
		options->png = value;
		break;
	case 'B':
		options->pbm = value;
		break;
	case 't':
		options->text = true;
		break;
	case 'm':
		options->marks = true;
		break;
	case 'M':
		options->changes = true;
		break;
	case 'N':
		options->scans = true;
		options->scan.latch = choice(name, value, "at-once|first|second");
		break;
	case 'o':
		options->scan.oscillator = choice(name, value, "typical|slowest|fastest");
		break;
	case 'H':
		options->scan.phase = number(name, value, 10, 0, 99);
		break;
	case 'R':
		options->turns = choice(name, value, "0|90|180|270");
		break;
	case 'T':
		add_each(options, value, add_moment);
		break;
	case 'z':
		options->scale = number(name, value, 10, 1, 12);
		break;
	case 'g':
		options->whole_glass = true;
		break;
	case 'l':
		options->live = true;
		break;
	case 'k':
		options->dmesg = true;
		break;
	case 'D':
		options->device = value;
		break;
	case 'd':
		options->decode = true;
		break;
	case 'n':
		options->counts = true;
		break;
	case 'A':
		options->answers = true;
		break;
	case 'F':
		options->forgive = true;
		break;
	case 'W':
		add_each(options, value, add_waiver);
		break;
	case 'e':
		options->seed = number(name, value, 10, 0, UINT32_MAX);
		break;
	case 'h':
		printf(usage, chip_names());
		exit(STATUS_OK);
	default:
		die("see ssd131x-model --help");
	}
}

static void check_outputs(const struct options *options)
{
	const char * const files[] = { options->png, options->pbm };
	bool any = options->png || options->pbm || options->text;

	if ((options->marks || options->moment_count) && !any)
		die("--marks and --at need --png, --pbm or --text");
	if (options->changes && !any)
		die("--changes needs --png, --pbm or --text");
	if (options->scans && !any)
		die("--scan needs --png, --pbm or --text");
	if (options->scans && (options->changes || options->whole_glass))
		die("--scan cannot be combined with --changes or --whole-glass");
	if (!options->scans && (options->scan.oscillator || options->scan.phase))
		die("--oscillator and --phase need --scan");
	if (options->live && (options->decode || options->text))
		die("--live cannot share the terminal with --decode or --text");
	if (!options->marks && !options->changes && !options->scans && options->moment_count < 2)
		return;
	for (size_t i = 0; i < COUNT_OF(files); i++)
		if (files[i] && !strstr(files[i], "%s"))
			die("several pictures would overwrite %s; put %%s in its name", files[i]);
}

void parse_options(int argc, char **argv, struct options *options)
{
	const char *objection;
	int key, index = 0;

	*options = (struct options){
		.module = { .seg_remap = true, .com_reverse = true },
		.seed = 1,
		.scale = 4,
	};
	while ((key = getopt_long(argc, argv, "h", long_options, &index)) != -1)
		set_option(options, key, long_options[index].name, optarg);
	if (argc - optind > 1)
		die("only one log can be played, and \"%s\" is a second", argv[optind + 1]);
	if (optind < argc && strcmp(argv[optind], "-"))
		options->log = argv[optind];

	if (options->device && !options->dmesg)
		die("--device needs --dmesg");
	if (options->dmesg) {
		struct model_module *module = &options->module;

		/* The kernel's log shows no framing and no supply. */
		module->bus = MODEL_I2C;
		module->address = 0x3c;
		module->res_wired = true;
		module->vdd_wired = false;
		module->vbat_wired = false;
		module->vcc_wired = false;
	}
	objection = model_module_check(&options->module);
	if (objection)
		die("%s", objection);
	check_outputs(options);
}
