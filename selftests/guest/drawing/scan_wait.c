// SPDX-License-Identifier: GPL-2.0-only
/* The two frames after a new start line: who waits for them, and who does not. */

#include <signal.h>
#include <sys/param.h>
#include <sys/wait.h>

#include "lib/film.h"
#include "lib/harness.h"

#define ROUNDS	6

static const struct motion {
	const char *name;
	enum known_module module;
	int rows;
} motions[] = {
	{ "glide", SSD1315_128X64, 2 },
	{ "flip", SSD1315_128X32, 32 },
};

static struct panel *plug(const struct motion *motion, struct picture *picture)
{
	struct panel *panel = panel_plug_lit(module_on(motion->module, MODEL_I2C, 0), picture, 1);

	board_set(panel->board, "realtime", 1);

	return panel;
}

static struct kms_buffer *buffer;
static struct kms *kms;

static void write_and_fsync(struct panel *panel, const struct picture *picture)
{
	fb_write(panel_fb(panel), picture);
	fb_sync(panel_fb(panel));
}

static void commit(struct panel *panel, const struct picture *picture)
{
	kms_draw(buffer, picture);
	kms_commit(kms, buffer, NULL, 0);
}

static void flip_with_event(struct panel *panel, const struct picture *picture)
{
	struct drm_event_vblank event;

	kms_draw(buffer, picture);
	expect_ok(kms_try_commit(kms, buffer, NULL, 0,
				 DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT));
	expect_eq(read(kms->fd, &event, sizeof(event)), sizeof(event));
	expect_eq(event.base.type, DRM_EVENT_FLIP_COMPLETE);
}

/* In every other round, each picture comes while the last start line is in doubt. */
static void expect_last_byte_first(const struct motion *motion, bool as_master,
				   void (*show)(struct panel *panel, const struct picture *picture))
{
	struct picture picture;
	struct panel *panel = plug(motion, &picture);
	uint32_t random = 1;

	if (as_master) {
		kms = kms_open(panel_card_path(panel));
		buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);
		commit(panel, &picture);
	}

	for (unsigned int i = 0; i < ROUNDS; i++) {
		unsigned int start_line = model_state(panel->model)->reg.start_line;
		uint64_t returned;

		test_context("round %u", i);
		for (unsigned int j = 0; j < 1 + 2 * (i % 2); j++) {
			picture_glide(&picture, motion->rows, &random);
			show(panel, &picture);
		}
		returned = now_ns();
		sleep_ms(100);
		expect_range(panel_traffic(panel).last_byte, 1, returned);
		expect_glass(panel, &picture);
		expect(model_state(panel->model)->reg.start_line != start_line,
		       "the start line did not move");
	}
}

TEST_EACH(fsync_follows_the_last_byte, motions)
{
	expect_last_byte_first(row, false, write_and_fsync);
}

TEST_EACH(a_blocking_commit_follows_the_last_byte, motions)
{
	expect_last_byte_first(row, true, commit);
}

TEST_EACH(a_flips_event_follows_the_last_byte, motions)
{
	expect_last_byte_first(row, true, flip_with_event);
}

/* The brightness may wait for a few messages, but not for the frames, which take 22 and 12 ms. */
static const struct {
	const char *name;
	enum known_module module;
	enum model_bus bus;
	int rows;
	unsigned int brightness_ms;
} busy[] = {
	{ "glide", SSD1315_128X64, MODEL_I2C, 2, 14 },
	{ "flip", SSD1315_128X32, MODEL_SPI4, 32, 5 },
};

/* Reading a terminal takes the console's lock, and the brightness needs the driver's. */
TEST_EACH(neither_the_console_nor_the_brightness_waits, busy)
{
	struct picture picture;
	struct panel *panel = panel_plug_lit(module_on(row->module, row->bus, 0), &picture, 1);
	int terminal = file_open("/dev/vcs", O_RDONLY);
	uint64_t console_ns = 0, brightness_ns = 0;
	uint32_t random = 1;
	pid_t painter;

	if (!kernel_is("6.12"))
		skip("the times are those of 6.12");

	board_set(panel->board, "realtime", 1);
	painter = expect_ok(fork());
	while (!painter) {
		picture_glide(&picture, row->rows, &random);
		write_and_fsync(panel, &picture);
	}

	for (unsigned int i = 0; i < 40; i++) {
		uint64_t start, middle, end;
		char cell;

		usleep(random_between(&random, 5000, 15000));
		start = now_ns();
		expect_eq(pread(terminal, &cell, 1, 0), 1);
		middle = now_ns();
		panel_set(panel, "backlight/brightness", strf("%u", 100 + i));
		end = now_ns();
		console_ns = MAX(console_ns, middle - start);
		brightness_ns = MAX(brightness_ns, end - middle);
	}
	expect_ok(kill(painter, SIGKILL));
	expect_ok(waitpid(painter, NULL, 0));

	note("at worst %.1f ms for the console, and %.1f for the brightness", console_ns / 1e6,
	     brightness_ns / 1e6);
	expect_range(console_ns, 0, 5 * NS_PER_MS);
	expect_range(brightness_ns, 0, row->brightness_ms * NS_PER_MS);
	panel_drain(panel);
	expect_eq(model_state(panel->model)->reg.contrast, 139);
}
