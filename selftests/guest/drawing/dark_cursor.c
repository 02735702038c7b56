// SPDX-License-Identifier: GPL-2.0-only
/* A cursor that nobody can see gives the driver no work. */

#include "lib/harness.h"

#define TRACING		"/sys/kernel/tracing"
#define WORK_EVENT	TRACING "/events/workqueue/workqueue_execute_start/enable"

static unsigned int work_items_in(unsigned int ms)
{
	unsigned int count = 0;

	sleep_ms(500);
	close(file_open(TRACING "/trace", O_WRONLY | O_TRUNC));
	file_write(WORK_EVENT, "1");
	sleep_ms(ms);
	file_write(WORK_EVENT, "0");

	for (const char *at = file_read(TRACING "/trace"); (at = strstr(at, "function ssd131x_"));
	     at++)
		count++;

	return count;
}

static void by_backlight(struct panel *panel, bool dark)
{
	panel_set(panel, "backlight/bl_power", dark ? "4" : "0");
}

/* Unlike the ioctl, this file does not tell the console. */
static void by_blank_file(struct panel *panel, bool dark)
{
	file_write(strf("/sys/class/graphics/%s/blank", panel_fb_path(panel) + strlen("/dev/")),
		   dark ? "4" : "0");
}

static void by_kms_client(struct panel *panel, bool dark)
{
	static struct kms *kms;

	if (dark) {
		kms = kms_open(panel_card_path(panel));
		kms_set_active(kms, false);
	} else {
		kms_close(kms);
	}
}

static const struct {
	const char *name;
	void (*darken)(struct panel *panel, bool dark);
} ways[] = {
	{ "backlight", by_backlight }, { "blank", by_blank_file }, { "kms", by_kms_client },
};

TEST_EACH(a_dark_panel_runs_no_work_and_wakes_with_the_present_text, ways)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES));
	struct console *console = console_open(panel);
	struct picture picture;

	if (!file_exists(TRACING "/events"))
		skip("this kernel has no event tracing");

	boot_panel_light(false);
	file_write("/sys/class/graphics/fbcon/cursor_blink", "1");
	console_print(console, "\e[?25hbefore");
	expect_range(work_items_in(2000), 8, 40);

	row->darken(panel, true);
	expect_eq(work_items_in(10000), 0);
	expect_powered_down(panel);

	console_print(console, "\e[?25l, after");
	sleep_ms(100);
	model_watch_start(panel->model);
	row->darken(panel, false);
	panel_picture(panel, &picture);
	console_picture(console, "before, after", &picture);
	expect_glass_within(panel, &picture, 1000);
	expect_eq(model_watch(panel->model)->changes, 1);
}
