/* SPDX-License-Identifier: GPL-2.0-only */
/* What the two programs in the guest share. */
#ifndef SIM_GUEST_H
#define SIM_GUEST_H

#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define STUB	"/sys/kernel/debug/ssd131x-stub/"
#define BOARDS	2
#define FAILED	2

/* A request ends where its sender shuts down, and a reply where the agent closes. */
static const struct sockaddr_un agent_address = { AF_UNIX, "/run/ssd131x-sim/agent" };

struct bytes {
	char *data;
	size_t length;
};

static int must(int result, const char *what)
{
	if (result < 0)
		err(FAILED, "%s", what);
	return result;
}

static void *resize(void *memory, size_t size)
{
	memory = realloc(memory, size);
	if (!memory)
		err(FAILED, "realloc");
	return memory;
}

/* Appends all that is left to read, and a NUL that does not count. */
static bool read_all(int fd, struct bytes *bytes)
{
	ssize_t got;

	do {
		bytes->data = resize(bytes->data, bytes->length + 65536);
		got = read(fd, bytes->data + bytes->length, 65536);
		bytes->length += got > 0 ? got : 0;
	} while (got > 0);
	bytes->data[bytes->length] = '\0';
	return !got;
}

static bool write_all(int fd, const char *data, size_t length)
{
	for (ssize_t done; length; data += done, length -= done) {
		done = write(fd, data, length);
		if (done < 0)
			return false;
	}
	return true;
}

static bool write_file(const char *path, const char *data, size_t length)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);

	return fd >= 0 && write_all(fd, data, length) & !close(fd);
}

/* Returns once the driver has sent all that was drawn. */
static void flush_panels(void)
{
	glob_t found = { 0 };

	glob("/dev/fb[0-9]*", 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		int fb = open(found.gl_pathv[i], O_WRONLY);

		fsync(fb);
		close(fb);
	}
	globfree(&found);
}

#endif /* SIM_GUEST_H */
