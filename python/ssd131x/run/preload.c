// SPDX-License-Identifier: GPL-2.0-only
/*
 * The library that "ssd131x run" preloads. It takes a program's messages to a
 * panel off /dev/i2c-N, and leaves all other calls to the C library.
 *
 * The library remembers nothing about files. The kernel keeps the address that
 * I2C_SLAVE chose, as the file's F_SETSIG signal, which i2c-dev never sends. So
 * the address follows the file through dup(), fork() and exec() as it should.
 */
#define _GNU_SOURCE
/* With these the headers would rename the functions that are defined here. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "channel.h"

#define I2C_DEV_MAJOR	89
/* A reserved address, so that a write that goes round this library reaches no chip. */
#define NOBODY		0x7f

enum symbol {
	c_ioctl, c___ioctl_time64, c_syscall,
	c_write, c_pwrite, c_pwrite64, c_writev, c_pwritev, c_pwritev64, c_pwritev2, c_pwritev64v2,
	c_read, c_pread, c_pread64, c_readv, c_preadv, c_preadv64, c_preadv2, c_preadv64v2,
	c___read_chk, c___pread_chk, c___pread64_chk, SYMBOLS
};

static const char * const names[SYMBOLS] = {
	"ioctl", "__ioctl_time64", "syscall",
	"write", "pwrite", "pwrite64", "writev", "pwritev", "pwritev64", "pwritev2", "pwritev64v2",
	"read", "pread", "pread64", "readv", "preadv", "preadv64", "preadv2", "preadv64v2",
	"__read_chk", "__pread_chk", "__pread64_chk",
};

static void *originals[SYMBOLS];

/* Later the environment may be gone, and write() may be called where dlsym() must not be. */
static void __attribute__((constructor)) set_up(void)
{
	int error = errno;

	for (int i = 0; i < SYMBOLS; i++)
		originals[i] = dlsym(RTLD_NEXT, names[i]);
	/* Not every C library has them all. */
	dlerror();
	channel_open();
	errno = error;
}

static void *original(enum symbol symbol)
{
	/* Another library's constructor may run before ours. */
	if (!originals[symbol])
		set_up();

	return originals[symbol];
}

static int fail(int error)
{
	errno = error;
	return -1;
}

/* Returns the number of the I2C bus that @fd is, or -1. */
static int bus_of(int fd)
{
	struct statx file;

	if (statx(fd, "", AT_EMPTY_PATH, STATX_TYPE, &file) || !S_ISCHR(file.stx_mode) ||
	    file.stx_rdev_major != I2C_DEV_MAJOR)
		return -1;

	return file.stx_rdev_minor;
}

/* Returns the panel that I2C_SLAVE has chosen for @fd, or -1. */
static int chosen_panel(int fd)
{
	int error = errno, address = fcntl(fd, F_GETSIG);
	int panel = address > 0 ? channel_panel(bus_of(fd), address) : -1;

	errno = error;
	return panel;
}

static ssize_t plain(int panel, int flags, const void *buf, size_t size)
{
	struct i2c_msg msg = {
		.flags = flags,
		.len = size < LONGEST_MESSAGE ? size : LONGEST_MESSAGE,
		.buf = (uint8_t *)buf,
	};

	return channel_transfer(panel, &msg, 1) ?: msg.len;
}

/* i2c-dev makes a message of each part. */
static ssize_t vector(int panel, int flags, const struct iovec *parts, int count)
{
	ssize_t total = 0;

	for (int i = 0; i < count; i++) {
		ssize_t done = plain(panel, flags, parts[i].iov_base, parts[i].iov_len);

		if (done < 0)
			return total ?: done;
		total += done;
		if ((size_t)done < parts[i].iov_len)
			break;
	}

	return total;
}

static int smbus(int panel, const struct i2c_smbus_ioctl_data *call)
{
	bool reads = call->read_write == I2C_SMBUS_READ;
	union i2c_smbus_data *data = call->data;
	uint8_t bytes[2 + I2C_SMBUS_BLOCK_MAX] = { call->command };
	struct i2c_msg msgs[] = { { .buf = bytes, .len = 1 }, { .flags = I2C_M_RD } };
	uint8_t *payload = (uint8_t *)data;
	uint16_t word;
	size_t size;

	if (call->read_write > I2C_SMBUS_READ)
		return fail(EINVAL);
	if (call->size == I2C_SMBUS_QUICK)
		return plain(panel, 0, bytes, 0);
	if (call->size == I2C_SMBUS_BYTE && !reads)
		return channel_transfer(panel, msgs, 1);
	if (!data)
		return fail(EINVAL);

	switch (call->size) {
	case I2C_SMBUS_BYTE:
		return plain(panel, I2C_M_RD, payload, 1) < 0 ? -1 : 0;
	case I2C_SMBUS_BYTE_DATA:
		size = 1;
		break;
	case I2C_SMBUS_WORD_DATA:
	case I2C_SMBUS_PROC_CALL:
		payload = (uint8_t *)&word;
		word = htole16(data->word);
		size = 2;
		break;
	case I2C_SMBUS_I2C_BLOCK_BROKEN:
	case I2C_SMBUS_I2C_BLOCK_DATA:
		if (reads && call->size == I2C_SMBUS_I2C_BLOCK_BROKEN)
			data->block[0] = I2C_SMBUS_BLOCK_MAX;
		size = *payload++;
		if (size > I2C_SMBUS_BLOCK_MAX)
			return fail(EINVAL);
		break;
	case I2C_SMBUS_BLOCK_DATA:
	case I2C_SMBUS_BLOCK_PROC_CALL:
		/* These reads expect the chip to state a length. */
		if (reads || call->size == I2C_SMBUS_BLOCK_PROC_CALL)
			return fail(EOPNOTSUPP);
		if (data->block[0] > I2C_SMBUS_BLOCK_MAX)
			return fail(EINVAL);
		size = 1 + data->block[0];
		break;
	default:
		return fail(EINVAL);
	}

	if (!reads || call->size == I2C_SMBUS_PROC_CALL) {
		memcpy(bytes + 1, payload, size);
		msgs[0].len += size;
	}
	msgs[1].buf = payload;
	msgs[1].len = size;
	if (channel_transfer(panel, msgs, reads || call->size == I2C_SMBUS_PROC_CALL ? 2 : 1))
		return -1;

	if (payload == (uint8_t *)&word)
		data->word = le16toh(word);
	return 0;
}

typedef int ioctl_function(int fd, unsigned long request, ...);

/* Each run of messages to one panel, or to the real bus, becomes a transfer of its own. */
static int combined(ioctl_function *next, int fd, const struct i2c_rdwr_ioctl_data *call)
{
	struct i2c_msg *msg, *end = call->msgs + call->nmsgs;
	int bus = bus_of(fd);

	for (msg = call->msgs; msg < end; msg++)
		if (msg->len > LONGEST_MESSAGE)
			return fail(EINVAL);

	for (msg = call->msgs; msg < end;) {
		struct i2c_rdwr_ioctl_data run = { .msgs = msg };
		int panel = msg->flags & I2C_M_TEN ? -1 : channel_panel(bus, msg->addr);

		do {
			run.nmsgs++;
		} while (++msg < end && (msg->addr == run.msgs->addr ||
					 (panel < 0 && channel_panel(bus, msg->addr) < 0)));

		if ((panel < 0 ? next(fd, I2C_RDWR, &run) :
				 channel_transfer(panel, run.msgs, run.nmsgs)) < 0)
			return -1;
	}

	return call->nmsgs;
}

static int control(ioctl_function *next, int fd, unsigned int request, void *arg)
{
	const struct i2c_rdwr_ioctl_data *call = arg;
	bool ours;
	int panel;

	switch (request) {
	case I2C_SLAVE:
	case I2C_SLAVE_FORCE:
		if (bus_of(fd) < 0)
			break;
		ours = channel_panel(bus_of(fd), (uintptr_t)arg) >= 0;
		return next(fd, request, ours ? (void *)NOBODY : arg) ?:
		       fcntl(fd, F_SETSIG, ours ? (int)(uintptr_t)arg : 0);
	case I2C_SMBUS:
		panel = chosen_panel(fd);
		if (arg && panel >= 0)
			return smbus(panel, arg);
		break;
	case I2C_RDWR:
		/* The kernel has the right error for the rest. */
		if (bus_of(fd) >= 0 && call && call->msgs && call->nmsgs &&
		    call->nmsgs <= I2C_RDWR_IOCTL_MAX_MSGS)
			return combined(next, fd, call);
		break;
	}

	return next(fd, request, arg);
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;
	void *arg;

	va_start(args, request);
	arg = va_arg(args, void *);
	va_end(args);
	return control(original(c_ioctl), fd, request, arg);
}

/* What ioctl() is called in a 32-bit program with 64-bit time. */
int __ioctl_time64(int fd, unsigned long request, ...)
{
	va_list args;
	void *arg;

	va_start(args, request);
	arg = va_arg(args, void *);
	va_end(args);
	return control(original(c___ioctl_time64), fd, request, arg);
}

/* Defines the call @name, which gives @ours for a panel and else passes its @arguments on. */
#define CATCH_IO(name, ours, arguments, ...)			\
	ssize_t name(int fd, __VA_ARGS__)			\
	{							\
		typeof(name) *next = original(c_##name);	\
		int panel = chosen_panel(fd);			\
								\
		return panel < 0 ? next arguments : (ours);	\
	}

#define WRITE	plain(panel, 0, buf, size)
#define READ	plain(panel, I2C_M_RD, buf, size)
#define WRITEV	vector(panel, 0, v, n)
#define READV	vector(panel, I2C_M_RD, v, n)

CATCH_IO(write, WRITE, (fd, buf, size), const void *buf, size_t size)
CATCH_IO(pwrite, WRITE, (fd, buf, size, at), const void *buf, size_t size, off_t at)
CATCH_IO(pwrite64, WRITE, (fd, buf, size, at), const void *buf, size_t size, off64_t at)
CATCH_IO(writev, WRITEV, (fd, v, n), const struct iovec *v, int n)
CATCH_IO(pwritev, WRITEV, (fd, v, n, at), const struct iovec *v, int n, off_t at)
CATCH_IO(pwritev64, WRITEV, (fd, v, n, at), const struct iovec *v, int n, off64_t at)
CATCH_IO(pwritev2, WRITEV, (fd, v, n, at, rwf), const struct iovec *v, int n, off_t at, int rwf)
CATCH_IO(pwritev64v2, WRITEV, (fd, v, n, at, rwf),
	 const struct iovec *v, int n, off64_t at, int rwf)

CATCH_IO(read, READ, (fd, buf, size), void *buf, size_t size)
CATCH_IO(pread, READ, (fd, buf, size, at), void *buf, size_t size, off_t at)
CATCH_IO(pread64, READ, (fd, buf, size, at), void *buf, size_t size, off64_t at)
CATCH_IO(readv, READV, (fd, v, n), const struct iovec *v, int n)
CATCH_IO(preadv, READV, (fd, v, n, at), const struct iovec *v, int n, off_t at)
CATCH_IO(preadv64, READV, (fd, v, n, at), const struct iovec *v, int n, off64_t at)
CATCH_IO(preadv2, READV, (fd, v, n, at, rwf), const struct iovec *v, int n, off_t at, int rwf)
CATCH_IO(preadv64v2, READV, (fd, v, n, at, rwf), const struct iovec *v, int n, off64_t at, int rwf)

/* What the reads are called under _FORTIFY_SOURCE. The C library reports an overflow. */
CATCH_IO(__read_chk, size > room ? next(fd, buf, size, room) : READ,
	 (fd, buf, size, room), void *buf, size_t size, size_t room)
CATCH_IO(__pread_chk, size > room ? next(fd, buf, size, at, room) : READ,
	 (fd, buf, size, at, room), void *buf, size_t size, off_t at, size_t room)
CATCH_IO(__pread64_chk, size > room ? next(fd, buf, size, at, room) : READ,
	 (fd, buf, size, at, room), void *buf, size_t size, off64_t at, size_t room)

long syscall(long number, ...)
{
	typeof(syscall) *next = original(c_syscall);
	va_list args;
	long a[6];

	va_start(args, number);
	for (int i = 0; i < 6; i++)
		a[i] = va_arg(args, long);
	va_end(args);

	if (number == SYS_ioctl)
		return control(original(c_ioctl), a[0], a[1], (void *)a[2]);
	if ((number == SYS_write || number == SYS_read) && chosen_panel(a[0]) >= 0)
		return plain(chosen_panel(a[0]), number == SYS_read ? I2C_M_RD : 0,
			     (void *)a[1], a[2]);

	return next(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}
