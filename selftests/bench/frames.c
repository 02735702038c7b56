// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: frames /dev/i2c-N BYTES
 *
 * A program that drives the chip itself, and sends whole frames in messages of so many
 * data bytes. It prints its frames a second, and the whole machine's CPU time for a frame.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define FRAME		1024
#define WARM_UP_SECS	2
#define SECS		8

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static double busy_secs(void)
{
	FILE *file = fopen("/proc/uptime", "r");
	double up, idle;

	if (!file || fscanf(file, "%lf %lf", &up, &idle) != 2)
		err(1, "/proc/uptime");
	fclose(file);
	return up * sysconf(_SC_NPROCESSORS_ONLN) - idle;
}

/* A bar moves over the picture. Returns the number of frames. */
static int play(int bus, int bytes, double secs)
{
	unsigned char message[1 + FRAME] = { 0x40 };
	double end = now() + secs;
	int frame;

	for (frame = 0; now() < end; frame++) {
		for (int at = 0; at < FRAME; at += bytes) {
			for (int i = 0; i < bytes; i++)
				message[1 + i] = (at + i + frame) % 128 < 8 ? 0xff : 0;
			if (write(bus, message, 1 + bytes) < 0)
				err(1, "write");
		}
	}

	return frame;
}

int main(int argc, char **argv)
{
	int bus = argc == 3 ? open(argv[1], O_RDWR) : -1, frames;
	double start, busy;

	if (ioctl(bus, I2C_SLAVE, 0x3c) || write(bus, "\0\x8d\x14\x20\0\xaf", 6) < 0)
		err(1, "set-up");

	play(bus, atoi(argv[2]), WARM_UP_SECS);
	start = now();
	busy = busy_secs();
	frames = play(bus, atoi(argv[2]), SECS);
	printf("%.1f %.1f\n", frames / (now() - start), 1000 * (busy_secs() - busy) / frames);
	return 0;
}
