// SPDX-License-Identifier: GPL-2.0-only

#include <glob.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>

#include "harness.h"
#include "fixture.h"

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * 1000 * NS_PER_MS + now.tv_nsec;
}

void sleep_ms(unsigned int ms)
{
	struct timespec left = { ms / 1000, ms % 1000 * NS_PER_MS };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

char *vstrf(const char *format, va_list args)
{
	char *text;

	if (vasprintf(&text, format, args) < 0)
		fail("out of memory");

	return text;
}

char *strf(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = vstrf(format, args);
	va_end(args);

	return text;
}

void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		fail("out of memory");

	return memory;
}

bool file_exists(const char *path)
{
	return !access(path, F_OK);
}

int file_open(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		fail("cannot open %s: %s", path, strerror(errno));

	return fd;
}

char *file_read(const char *path)
{
	int fd = file_open(path, O_RDONLY);
	size_t length = 0, room = 0;
	char *text = NULL;
	ssize_t got;

	do {
		if (length + 1 >= room) {
			room = room ? 4 * room : 64;
			text = realloc(text, room);
			if (!text)
				fail("out of memory");
		}
		got = read(fd, text + length, room - length - 1);
		if (got < 0)
			fail("cannot read %s: %s", path, strerror(errno));
		length += got;
	} while (got);
	close(fd);

	if (length && text[length - 1] == '\n')
		length--;
	text[length] = '\0';

	return text;
}

long long file_read_number(const char *path)
{
	char *text = file_read(path), *end;
	long long number = strtoll(text, &end, 0);

	if (end == text || *end)
		fail("%s holds \"%s\", not a number", path, text);
	free(text);

	return number;
}

int file_try_write(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	ssize_t written;
	int error;

	if (fd < 0)
		return -1;

	written = write(fd, text, strlen(text));
	error = errno;
	close(fd);
	errno = error;

	return written < 0 ? -1 : 0;
}

void file_write(const char *path, const char *text)
{
	if (file_try_write(path, text))
		fail("cannot write \"%s\" to %s: %s", text, path, strerror(errno));
}

char *path_find(const char *pattern)
{
	glob_t found;
	char *path;

	if (glob(pattern, 0, NULL, &found))
		return NULL;

	path = strf("%s", found.gl_pathv[0]);
	globfree(&found);

	return path;
}

int shell(const char *format, ...)
{
	va_list args;
	char *command;
	int status;

	va_start(args, format);
	command = vstrf(format, args);
	va_end(args);

	fflush(stdout);
	status = system(command);
	if (status < 0 || !WIFEXITED(status))
		fail("\"%s\" did not run to its end", command);
	free(command);

	return WEXITSTATUS(status);
}

unsigned int from_environment(const char *name, unsigned int otherwise)
{
	const char *text = getenv(name);
	unsigned long long number;
	char *end;

	if (!text)
		return otherwise;

	number = strtoull(text, &end, 10);
	expect(end != text && !*end && number <= UINT32_MAX, "%s is \"%s\", not a number", name,
	       text);

	return number;
}

bool kernel_is(const char *name)
{
	return !strcmp(getenv("KERNEL") ?: "", name);
}

bool least_build(void)
{
	return getenv("LEAST");
}

void need_device_tree(void)
{
	if (!file_exists("/sys/firmware/devicetree/base"))
		skip("this kernel has no device tree");
}

void need_modular_driver(void)
{
	module_load("ssd131x");
	if (!file_exists("/sys/module/ssd131x/initstate"))
		skip("the driver is built in");
}

static char *module_dir(const char *module)
{
	char *dir = strf("/sys/module/%s", module);

	for (char *dash = dir; (dash = strchr(dash, '-'));)
		*dash = '_';

	return dir;
}

bool module_try_load(const char *module)
{
	return file_exists(module_dir(module)) || !shell("modprobe -q %s", module);
}

void module_load(const char *module)
{
	if (!module_try_load(module))
		fail("cannot load the module %s", module);
}

/*
 * The case notes each old value here, where the runner finds it even after a
 * crash: lines of "PATH VALUE".
 */
static FILE *old_params;

void params_save(void)
{
	old_params = fdopen(expect_ok(memfd_create("parameters", MFD_CLOEXEC)), "a+");
	if (!old_params)
		fail("out of memory");
}

void param_set(const char *module, const char *name, const char *value)
{
	char *path = strf("%s/parameters/%s", module_dir(module), name);

	module_load(module);
	if (old_params) {
		fprintf(old_params, "%s %s\n", path, file_read(path));
		fflush(old_params);
	}
	file_write(path, value);
}

/* The newest first, so that the oldest value is the one that stays. */
static void params_undo(void)
{
	char path[200], value[200];

	if (fscanf(old_params, "%199s %199[^\n]", path, value) != 2)
		return;

	params_undo();
	if (file_exists(path))
		file_write(path, value);
}

void params_restore(void)
{
	rewind(old_params);
	params_undo();
	fclose(old_params);
	old_params = NULL;
}
