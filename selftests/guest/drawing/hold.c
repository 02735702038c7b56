// SPDX-License-Identifier: GPL-2.0-only
/* Holds, as Documentation/ABI/testing/ssd131x-hold describes them. */

#include <signal.h>
#include <sys/wait.h>

#include "lib/harness.h"

/* These are typed again, since a change of the driver's must not go unnoticed. */
#define HOLD		0x46b0
#define HOLD_SET	0x401046b1
#define HOLD_GET	0x801846b2

enum { AS_SET, BARRED, INVITED };
enum { FADE_OUT = 1, FADE_BLINK };

struct args {
	uint32_t console, wake, fade, fade_frames;
};

struct state {
	struct args args;
	uint32_t console_setting, master_shows;
};

static struct panel *plug_lit(struct picture *picture)
{
	return panel_plug_lit(module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES), picture, 1);
}

static int hold_new(struct panel *panel, struct args args)
{
	int hold = expect_ok(ioctl(panel_fb(panel)->fd, HOLD, 0));

	expect_ok(ioctl(hold, HOLD_SET, &args));
	return hold;
}

static struct state hold_state(int hold)
{
	struct state state;

	expect_ok(ioctl(hold, HOLD_GET, &state));
	return state;
}

static void cover(struct panel *panel, int hold, struct picture *picture, uint32_t seed)
{
	uint8_t bytes[128 * 64 / 8];

	panel_picture(panel, picture);
	picture_random(picture, seed);
	picture_pack(picture, LAYOUT_1_LSB, bytes, 128 / 8);
	expect_eq(write(hold, bytes, sizeof(bytes)), sizeof(bytes));
}

static void expect_shown(struct panel *panel, const struct picture *picture)
{
	panel_sync(panel);
	expect_glass(panel, picture);
}

/* The brightness of what is lit, so many frames after the last event. */
static unsigned int light_at(struct panel *panel, unsigned int frame)
{
	struct model_image image;

	panel_sync(panel);
	model_render(panel->model, model_now(panel->model) + frame * model_frame_ns(panel->model),
		     &image);

	return memchr(image.pixel, 1, sizeof(image.pixel)) ? image.brightness : 0;
}

TEST(the_console_stays_off_until_the_last_hold_ends)
{
	struct picture picture;
	struct panel *panel = plug_lit(&picture);
	struct console *console = console_open(panel);
	int first = hold_new(panel, (struct args){ BARRED });
	int second = hold_new(panel, (struct args){ BARRED });

	panel_show(panel, &picture);
	close(first);
	hold_new(panel, (struct args){ INVITED });
	panel_set(panel, "console", "1");
	console_print(console, "text");
	expect_shown(panel, &picture);
	expect_str(panel_get(panel, "console"), "0");
	expect_eq(hold_state(second).console_setting, 1);

	close(second);
	expect_str(panel_get(panel, "console"), "1");
	expect_console(panel, console, "text");
}

TEST(an_invitation_to_the_console_ends_with_the_hold_or_the_next_write)
{
	struct picture picture;
	struct panel *panel = plug_lit(&picture);
	struct console *console = console_open(panel);
	int hold;

	panel_set(panel, "console", "0");
	console_print(console, "text");
	hold = hold_new(panel, (struct args){ INVITED });
	expect_console(panel, console, "text");
	expect_eq(hold_state(hold).console_setting, 0);
	close(hold);
	expect_str(panel_get(panel, "console"), "0");

	hold = hold_new(panel, (struct args){ INVITED });
	expect_eq(hold_state(hold).args.console, INVITED);
	panel_set(panel, "console", "0");
	expect_str(panel_get(panel, "console"), "0");
	expect_eq(hold_state(hold).args.console, AS_SET);
}

static const struct {
	const char *name, *file, *value;
} hidings[] = {
	{ "bl_power", "backlight/bl_power", "4" },
	{ "idle", "idle_secs", "2" },
	{ "fade", "fade", "out" },
	{ "scroll", "scroll", "left" },
	{ "blank" },
};

TEST_EACH(waking_changes_no_setting_and_ends_with_a_kill, hidings)
{
	struct picture picture, alert;
	struct panel *panel = plug_lit(&picture);
	pid_t child;
	int hold;

	if (row->file)
		panel_set(panel, row->file, row->value);
	else
		fb_blank(panel_fb(panel), true);
	sleep_ms(3000);

	hold = hold_new(panel, (struct args){ .wake = 1 });
	cover(panel, hold, &alert, 2);
	child = expect_ok(fork());
	if (!child)
		pause();
	close(hold);
	sleep_ms(3000);
	expect_shown(panel, &alert);
	expect_eq(light_at(panel, 1000), 127);
	expect_eq(model_state(panel->model)->reg.scrolling, false);
	if (row->file)
		expect_str(panel_get(panel, row->file), row->value);

	expect_ok(kill(child, SIGKILL));
	expect_ok(waitpid(child, NULL, 0));
	sleep_ms(3000);
	panel_drain(panel);
	if (!strcmp(row->name, "scroll"))
		expect_eq(model_state(panel->model)->reg.scrolling, true);
	else
		expect_eq(light_at(panel, 1000), 0);
}

TEST(a_setting_that_is_written_meanwhile_counts_afterwards)
{
	struct picture picture;
	struct panel *panel = plug_lit(&picture);
	int hold = hold_new(panel, (struct args){ BARRED, .wake = 1 });

	panel_set(panel, "backlight/bl_power", "4");
	panel_set(panel, "console", "0");
	expect_shown(panel, &picture);

	close(hold);
	panel_sync(panel);
	expect_powered_down(panel);
	expect_str(panel_get(panel, "console"), "0");
}

TEST(a_fade_ends_with_its_hold_and_gives_way_to_waking)
{
	struct picture picture;
	struct panel *panel = plug_lit(&picture);
	int hold = hold_new(panel, (struct args){ .fade = FADE_OUT, .fade_frames = 32 });
	int waker;

	expect_range(light_at(panel, 16 * 16), 1, 126);
	expect_eq(light_at(panel, 32 * 16), 0);
	expect_str(panel_get(panel, "fade"), "off");
	expect_str(panel_get(panel, "fade_frames"), "8");

	waker = hold_new(panel, (struct args){ .wake = 1 });
	expect_eq(light_at(panel, 1000), 127);
	close(waker);
	expect_eq(light_at(panel, 1000), 0);
	close(hold);
	expect_eq(light_at(panel, 1000), 127);
}

static const struct {
	const char *name;
	unsigned int bits;
} depths[] = { { "32", 32 }, { "16", 16 }, { "1", 1 } };

TEST_EACH(a_cover_lasts_until_its_hold_ends_or_a_program_draws, depths)
{
	struct picture picture, alert;
	struct panel *panel = plug_lit(&picture);
	struct fb *fb = panel_fb(panel);
	int first = hold_new(panel, (struct args){ });
	int second = hold_new(panel, (struct args){ });

	fb_set_depth(fb, row->bits);
	fb_map(fb);
	panel_show(panel, &picture);
	cover(panel, first, &alert, 2);
	expect_shown(panel, &alert);
	picture_random(&picture, 3);
	panel_show(panel, &picture);

	cover(panel, first, &alert, 4);
	expect_shown(panel, &alert);
	picture_random(&picture, 5);
	fb_store(fb, &picture);
	expect_shown(panel, &picture);

	cover(panel, first, &alert, 6);
	cover(panel, second, &alert, 7);
	close(first);
	expect_shown(panel, &alert);
	close(second);
	expect_shown(panel, &picture);
}

TEST(a_panel_that_was_never_drawn_on_is_dark_again_after_a_cover)
{
	struct panel *panel = panel_plug(module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES));
	int hold = hold_new(panel, (struct args){ });
	struct picture alert;

	cover(panel, hold, &alert, 2);
	expect_shown(panel, &alert);
	close(hold);
	panel_sync(panel);
	expect_powered_down(panel);
}

TEST(it_tells_whether_a_kms_program_has_the_glass)
{
	struct picture picture;
	struct panel *panel = plug_lit(&picture);
	int hold = hold_new(panel, (struct args){ });
	struct kms *kms = kms_open(panel_card_path(panel));
	struct kms_buffer *buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);

	expect_eq(hold_state(hold).master_shows, 0);
	kms_commit(kms, buffer, NULL, 0);
	expect_eq(hold_state(hold).master_shows, 1);
	kms_buffer_free(kms, buffer);
	kms_close(kms);
	expect_eq(hold_state(hold).master_shows, 0);
}

TEST(bad_requests_change_nothing)
{
	static const struct args wrong[] = { { 3 }, { AS_SET, 2 }, { AS_SET, 0, 3 }, { ~0U } };
	struct picture picture;
	struct panel *panel = plug_lit(&picture);
	int hold = hold_new(panel, (struct args){ BARRED });
	static const char bytes[1025];

	expect_eq(fcntl(hold, F_GETFD), FD_CLOEXEC);
	expect_errno(ioctl(panel_fb(panel)->fd, HOLD, 1), EINVAL);
	expect_errno(ioctl(hold, HOLD, 0), ENOTTY);
	expect_errno(ioctl(hold, HOLD_SET, NULL), EFAULT);
	expect_errno(ioctl(hold, HOLD_GET, NULL), EFAULT);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		expect_errno(ioctl(hold, HOLD_SET, &wrong[i]), EINVAL);
	expect_errno(write(hold, bytes, 1023), EINVAL);
	expect_errno(write(hold, bytes, 1025), EINVAL);

	expect_eq(hold_state(hold).args.console, BARRED);
	expect_shown(panel, &picture);
}

TEST(a_hold_outlasts_an_unbind_and_leaves_the_next_binding_alone)
{
	struct picture picture, alert;
	struct panel *panel = plug_lit(&picture);
	struct console *console = console_open(panel);
	int hold = hold_new(panel, (struct args){ BARRED, 1, FADE_BLINK });
	static const char bytes[1024];
	struct state state;

	cover(panel, hold, &alert, 2);
	panel_unbind(panel);
	panel_drain(panel);
	expect_powered_down(panel);
	expect_errno(ioctl(hold, HOLD_GET, &state), ENODEV);
	expect_errno(ioctl(hold, HOLD_SET, &state.args), ENODEV);
	expect_errno(write(hold, bytes, sizeof(bytes)), ENODEV);

	expect(panel_try_bind(panel), "the driver did not bind again");
	expect_str(panel_get(panel, "console"), "1");
	panel_set(panel, "console", "0");
	panel_show(panel, &picture);
	close(hold);
	console_print(console, "text");
	sleep_ms(100);
	expect_shown(panel, &picture);
}
