// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: i2c_hardships calls|handler|descriptors
 *
 * It drives an SSD1315 at 3Ch of bus 1 in an awkward way, and fails if a message does.
 */
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

#define LIT_SSD1315	0x04

static int bus;
static char status;

static void wrote(const char *call, long count)
{
	if (count != 2)
		err(1, "%s", call);
}

static void got(const char *call, long count)
{
	if (count != 1 || status != LIT_SSD1315)
		err(1, "%s", call);
	status = 0;
}

/* Each write is a full column. A size that the compiler cannot know gets the fortified form. */
static void every_call(void)
{
	size_t one = strtoul("1", NULL, 10);
	struct iovec out = { "\x40\xff", 2 }, in = { &status, 1 };

	wrote("write", write(bus, out.iov_base, 2));
	wrote("pwrite", pwrite(bus, out.iov_base, 2, 0));
	wrote("pwrite64", pwrite64(bus, out.iov_base, 2, 0));
	wrote("writev", writev(bus, &out, 1));
	wrote("pwritev", pwritev(bus, &out, 1, 0));
	wrote("pwritev64", pwritev64(bus, &out, 1, 0));
	wrote("pwritev2", pwritev2(bus, &out, 1, -1, 0));
	wrote("pwritev64v2", pwritev64v2(bus, &out, 1, -1, 0));
	wrote("SYS_write", syscall(SYS_write, bus, out.iov_base, 2));

	got("read", read(bus, &status, 1));
	got("pread", pread(bus, &status, 1, 0));
	got("pread64", pread64(bus, &status, 1, 0));
	got("__read_chk", read(bus, &status, one));
	got("__pread_chk", pread(bus, &status, one, 0));
	got("__pread64_chk", pread64(bus, &status, one, 0));
	got("readv", readv(bus, &in, 1));
	got("preadv", preadv(bus, &in, 1, 0));
	got("preadv64", preadv64(bus, &in, 1, 0));
	got("preadv2", preadv2(bus, &in, 1, -1, 0));
	got("preadv64v2", preadv64v2(bus, &in, 1, -1, 0));
	got("SYS_read", syscall(SYS_read, bus, &status, 1));
}

static void fill(int count)
{
	while (count--)
		wrote("write", write(bus, "\x40\xff", 2));
}

static void on_alarm(int number)
{
	fill(4);
}

static void draw_in_a_handler(void)
{
	signal(SIGALRM, on_alarm);
	setitimer(ITIMER_REAL, &(struct itimerval){ { 0, 5000 }, { 0, 5000 } }, NULL);
	fill(20000);
}

/* A daemon closes what it does not know, and may then use up all descriptors. */
static void draw_with_no_descriptor(void)
{
	closefrom(bus + 1);
	fill(512);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 256, 256 });
	while (dup(0) >= 0)
		;
	fill(512);
	got("read", read(bus, &status, 1));
}

int main(int argc, char **argv)
{
	bus = open("/dev/i2c-1", O_RDWR);
	if (argc != 2 || syscall(SYS_ioctl, bus, I2C_SLAVE, 0x3c) ||
	    write(bus, "\0\x8d\x14\xa1\xc8\x20\0\xaf", 8) != 8)
		err(1, "set-up");

	if (!strcmp(argv[1], "calls"))
		every_call();
	else if (!strcmp(argv[1], "handler"))
		draw_in_a_handler();
	else
		draw_with_no_descriptor();
	return 0;
}
