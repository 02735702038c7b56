// SPDX-License-Identifier: GPL-2.0-only
/*
 * The way from the preloaded library to "ssd131x run", whose channel.py is the other end.
 *
 * $SSD131X_RUN is a folder with a pipe, "messages", that all processes write to. A
 * write of up to PIPE_BUF bytes is never mixed with another, so a transfer needs no
 * lock, and a signal handler may draw too. Answers come back through the file "shared".
 * Both are opened as the program starts, while it has descriptors to spare.
 */
#define _GNU_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#include "channel.h"

#define PANELS		61
#define SLOTS		8
#define BATCH		44
/* Above those that programs choose for themselves */
#define HIGH_FD		200
/* Many animations have no clock but the bus. At this pace, 1 MHz, a frame lasts about a scan. */
#define BYTE_NS		9000
#define LEAST_SLEEP_NS	2000000

static struct {
	uint32_t server;		/* its process, or 0 once it has ended */
	uint32_t tickets;
	uint32_t count;
	uint32_t panels[PANELS];	/* a bus in the high half, and an address */
	struct {
		uint32_t ticket;
		uint8_t bytes[LONGEST_MESSAGE];
	} answers[SLOTS];
} *shared;

/* With 'w', or 'c' if no START comes first, the bytes follow. With 'r' a ticket does. */
struct record {
	char kind;
	uint8_t panel;
	uint16_t len;
};

static char pipe_path[80];
static int pipe_fd = -1;
static uint64_t pipe_inode;
static unsigned int owed_ns;
static typeof(writev) *real_writev;

static uint64_t inode_of(int fd)
{
	struct statx file;

	return statx(fd, "", AT_EMPTY_PATH, STATX_TYPE | STATX_INO, &file) ||
	       !S_ISFIFO(file.stx_mode) ? 0 : file.stx_ino;
}

/* Being a reader too spares the program a SIGPIPE. */
static bool open_pipe(void)
{
	int fd = open(pipe_path, O_RDWR | O_NONBLOCK | O_CLOEXEC), high;

	if (fd < 0)
		return false;

	high = fcntl(fd, F_DUPFD_CLOEXEC, HIGH_FD);
	if (high >= 0)
		close(fd);
	pipe_inode = inode_of(high < 0 ? fd : high);
	pipe_fd = high < 0 ? fd : high;
	return true;
}

void channel_open(void)
{
	const char *folder = getenv("SSD131X_RUN");
	char path[sizeof(pipe_path)];
	void *memory;
	int fd;

	if (shared || !folder)
		return;

	real_writev = dlsym(RTLD_NEXT, "writev");
	snprintf(pipe_path, sizeof(pipe_path), "%s/messages", folder);
	snprintf(path, sizeof(path), "%s/shared", folder);
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return;

	memory = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
	if (memory != MAP_FAILED && open_pipe())
		shared = memory;
}

/* Returns the number of the panel at that place, or -1. */
int channel_panel(int bus, unsigned long address)
{
	for (unsigned int i = 0; shared && bus >= 0 && i < shared->count; i++)
		if (shared->panels[i] >> 16 == (unsigned int)bus &&
		    (shared->panels[i] & 0xffff) == address)
			return i;

	return -1;
}

/* Otherwise a message fails as it does on a bus whose chip is gone. */
static bool is_served(void)
{
	pid_t server = __atomic_load_n(&shared->server, __ATOMIC_RELAXED);
	bool alive = server && (!kill(server, 0) || errno == EPERM);

	errno = ENXIO;
	return alive;
}

static bool send_batch(const struct iovec *parts, int count)
{
	/* A daemon closes all descriptors, and then gives their numbers to other files. */
	if (inode_of(pipe_fd) != pipe_inode && !(is_served() && open_pipe()))
		return false;

	while (real_writev(pipe_fd, parts, count) < 0) {
		if ((errno != EAGAIN && errno != EINTR) || !is_served())
			return false;
		poll(&(struct pollfd){ .fd = pipe_fd, .events = POLLOUT }, 1, 100);
	}

	return true;
}

static bool await_answer(uint32_t ticket, const struct i2c_msg *msg)
{
	typeof(shared->answers[0]) *answer = &shared->answers[ticket % SLOTS];

	while ((int32_t)(__atomic_load_n(&answer->ticket, __ATOMIC_ACQUIRE) - ticket) < 0) {
		if (!is_served())
			return false;
		nanosleep(&(struct timespec){ .tv_nsec = 200000 }, NULL);
	}

	memcpy(msg->buf, answer->bytes, msg->len);
	return true;
}

/* A sleep for each short message would cost more than the message. */
static void keep_pace(unsigned int ns)
{
	if (__atomic_add_fetch(&owed_ns, ns, __ATOMIC_RELAXED) < LEAST_SLEEP_NS)
		return;

	ns = __atomic_exchange_n(&owed_ns, 0, __ATOMIC_RELAXED);
	nanosleep(&(struct timespec){ ns / 1000000000, ns % 1000000000 }, NULL);
}

/* Returns 0, or -1 and an error. A read ends a batch, and so does a full one. */
int channel_transfer(int panel, const struct i2c_msg *msgs, size_t count)
{
	unsigned int used = 0, size = 0, ns = 0;
	struct record records[BATCH];
	struct iovec parts[2 * BATCH];
	int error = errno;
	uint32_t ticket;

	for (const struct i2c_msg *msg = msgs; msg < msgs + count; msg++) {
		bool reads = msg->flags & I2C_M_RD;
		size_t done = 0;

		if (msg->len && !msg->buf) {
			errno = EFAULT;
			return -1;
		}
		ns += BYTE_NS * (1 + msg->len);
		if (reads)
			ticket = __atomic_add_fetch(&shared->tickets, 1, __ATOMIC_RELAXED);
		do {
			size_t most = PIPE_BUF - sizeof(*records), left = msg->len - done;
			size_t len = reads ? sizeof(ticket) : left < most ? left : most;

			if (used == BATCH || size + len > most) {
				if (!send_batch(parts, 2 * used))
					return -1;
				used = 0;
				size = 0;
			}
			records[used] = (struct record){
				reads ? 'r' : done || msg->flags & I2C_M_NOSTART ? 'c' : 'w',
				panel, reads ? msg->len : len
			};
			parts[2 * used] = (struct iovec){ &records[used], sizeof(*records) };
			parts[2 * used++ + 1] =
				(struct iovec){ reads ? (void *)&ticket : msg->buf + done, len };
			size += sizeof(*records) + len;
			done += len;
		} while (!reads && done < msg->len);

		if (!reads && msg + 1 < msgs + count)
			continue;
		if (!send_batch(parts, 2 * used) || (reads && !await_answer(ticket, msg)))
			return -1;
		used = 0;
		size = 0;
	}

	keep_pace(ns);
	errno = error;
	return 0;
}
