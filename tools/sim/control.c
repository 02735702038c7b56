// SPDX-License-Identifier: GPL-2.0-only
/*
 * The command ssd131x-sim in the guest. The pictures are the host's business, in
 * checks.py, since Python is slow to start here. The fields of a request are the
 * verb, the panel, the file's name and its content. Those of a reply are the
 * status, a message, and a file's name and content. NULs separate them.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <getopt.h>
#include <linux/input.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>
#include <time.h>

#include "../../selftests/rig/stub/stub_controls.h"
#include "guest.h"

#define WRONG		1
#define HOLD_US		30000
#define LOOK_US		100000
#define IDLE_LOOKS	30
#define KEY_WAIT_SECS	1
#define MAX_PICTURE	(16 << 20)

static const char usage[] =
"Usage: ssd131x-sim press [--keyboard] KEY...\n"
"       ssd131x-sim expect [--panel NAME] [--wait SECONDS] PICTURE\n"
"       ssd131x-sim save [--panel NAME] [--wait SECONDS] FILE\n"
"\n"
"press   presses the panel's buttons in turn, or keys of a keyboard. A KEY is up,\n"
"        down, left, right, enter, esc, or another of Linux's names, such as f1.\n"
"expect  waits until the glass shows the picture. If it does not, the status is 1,\n"
"        and NAME.diff.png shows the difference.\n"
"save    waits until the guest is idle, and writes the glass to a .png or .pbm.\n"
"\n"
"Both wait for a minute at most, and expect gives up after the guest has been idle\n"
"for some seconds. --wait sets a fixed limit instead.\n";

static const struct {
	const char *name;
	int code;
} keys[] = { KEY_NAMES };

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static double number_in(const char *path, const char *format)
{
	FILE *file = fopen(path, "r");
	double value;

	if (!file || fscanf(file, format, &value) != 1)
		err(FAILED, "cannot read %s", path);
	fclose(file);
	return value;
}

static double bus_count(void)
{
	return number_in(STUB "0/transfers", "%lf") + number_in(STUB "1/transfers", "%lf");
}

static double busy_secs(void)
{
	return now() * sysconf(_SC_NPROCESSORS_ONLN) - number_in("/proc/uptime", "%*f %lf");
}

/* A program that waits for one of the host's files uses no processor, yet has work to do. */
static bool others_sleep(void)
{
	glob_t found = { 0 };
	bool asleep = true;

	glob("/proc/[0-9]*/task/*", GLOB_NOSORT, NULL, &found);
	for (size_t i = 0; asleep && i < found.gl_pathc; i++) {
		char text[128], *end;
		int fd;

		if (atoi(strrchr(found.gl_pathv[i], '/') + 1) == getpid())
			continue;
		snprintf(text, sizeof(text), "%s/stat", found.gl_pathv[i]);
		fd = open(text, O_RDONLY);
		memset(text, 0, sizeof(text));
		end = read(fd, text, sizeof(text) - 1) > 0 ? strrchr(text, ')') : NULL;
		asleep = !end || (end[2] != 'R' && end[2] != 'D');
		close(fd);
	}
	globfree(&found);
	return asleep;
}

/* Watches for a moment, and says whether the processors and the buses were idle. */
static bool is_idle(void)
{
	double sent = bus_count(), busy = busy_secs();

	usleep(LOOK_US);
	return busy_secs() - busy < LOOK_US / 4e6 && others_sleep() && bus_count() == sent;
}

static bool await_idle(double seconds)
{
	double deadline = now() + seconds;

	while (now() < deadline)
		if (is_idle())
			return true;
	return false;
}

static int key_code(const char *name)
{
	const char *bare = strncasecmp(name, "key_", 4) ? name : name + 4;

	for (size_t i = 0; i < sizeof(keys) / sizeof(*keys); i++)
		if (!strcasecmp(bare, keys[i].name))
			return keys[i].code;
	errx(FAILED, "no key is named '%s'; the names are like up, enter, esc, f1 and a", name);
}

static void set_key(const char *device, const char *name, int down)
{
	char text[16];

	if (write_file(device, text, sprintf(text, "%d", key_code(name) + down)))
		return;
	if (errno == ERANGE)
		errx(FAILED, "the simulator lacks the key '%s'", name);
	err(FAILED, "%s", device);
}

static void press(const char *device, char **names)
{
	/* Releasing a key that is up does nothing, but a bad name ends the command. */
	for (char **name = names; *name; name++)
		set_key(device, *name, 0);
	for (; *names; names++) {
		set_key(device, *names, STUB_KEY_DOWN);
		usleep(HOLD_US);
		set_key(device, *names, 0);
		await_idle(KEY_WAIT_SECS);
	}
}

static struct bytes ask(const struct bytes *request)
{
	int fd = must(socket(AF_UNIX, SOCK_STREAM, 0), "socket");
	struct bytes reply = { 0 };

	flush_panels();
	if (connect(fd, (const struct sockaddr *)&agent_address, sizeof(agent_address)) ||
	    !write_all(fd, request->data, request->length) || shutdown(fd, SHUT_WR) ||
	    !read_all(fd, &reply) || !reply.length)
		err(FAILED, "cannot reach the simulator");
	close(fd);
	return reply;
}

static void add_picture(struct bytes *request, const char *path)
{
	struct stat status;
	int fd;

	if (!stat(path, &status) && (S_ISCHR(status.st_mode) || status.st_size > MAX_PICTURE))
		errx(FAILED, "%s is not a picture of the panel's size", path);
	fd = open(path, O_RDONLY);
	if (fd < 0 || !read_all(fd, request))
		err(FAILED, "cannot read %s", path);
}

/* With @patient, an idle guest gets all of the @seconds too. */
static int look(const char *verb, const char *panel, const char *path, double seconds,
		bool patient)
{
	double deadline = now() + seconds;
	unsigned int idle_looks = 0;
	struct bytes request, reply;
	char *text, *name, *content;
	size_t length;

	request.length = must(asprintf(&request.data, "%s%c%s%c%s%c", verb, 0, panel, 0, path, 0),
			      "asprintf");
	if (strcmp(verb, "save"))
		add_picture(&request, path);
	else if (!await_idle(seconds) && !patient)
		warnx("the guest is still busy after %g seconds; --wait 0 saves at once", seconds);
	for (;;) {
		bool last = now() >= deadline || (!patient && idle_looks == IDLE_LOOKS);

		reply = ask(&request);
		if (last || atoi(reply.data) != WRONG)
			break;
		free(reply.data);
		idle_looks += is_idle();
	}

	text = strchr(reply.data, '\0') + 1;
	name = strchr(text, '\0') + 1;
	content = strchr(name, '\0') + 1;
	length = reply.data + reply.length - content;
	if (*text)
		warnx("%s", text);
	if (length && !write_file(name, content, length))
		err(FAILED, "cannot write %s", name);
	return atoi(reply.data);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "keyboard", no_argument, NULL, 'k' }, { "panel", required_argument, NULL, 'p' },
		{ "wait", required_argument, NULL, 'w' }, { "help", no_argument, NULL, 'h' }, { }
	};
	const char *device = NULL, *panel = NULL, *wait = NULL, *verb;
	double seconds;
	char *end;
	int key;

	while ((key = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		if (key == 'h')
			return fputs(usage, stdout) < 0;
		if (key == 'k')
			device = STUB "keyboard";
		else if (key == 'p')
			panel = optarg;
		else if (key == 'w')
			wait = optarg;
		else
			errx(FAILED, "see ssd131x-sim --help");
	}
	seconds = strtod(wait ?: "60", &end);
	if (*end || end == wait || !(seconds >= 0))
		errx(FAILED, "--wait takes seconds, not '%s'", wait);

	verb = argv[optind] ?: "";
	if (!strcmp(verb, "press") && argc > optind + 1 && !panel && !wait) {
		press(device ?: STUB "keys", argv + optind + 1);
		return 0;
	}
	if ((!strcmp(verb, "expect") || !strcmp(verb, "save")) && argc == optind + 2 && !device)
		return look(verb, panel ?: "", argv[optind + 1], seconds, wait);
	fputs(usage, stderr);
	return FAILED;
}
