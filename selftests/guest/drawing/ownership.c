// SPDX-License-Identifier: GPL-2.0-only
/* Unless a master has set a mode or a picture of its own, the framebuffer is on the glass. */

#include <linux/kd.h>
#include <signal.h>

#include "lib/harness.h"

#define SOON_MS	1000

static struct panel *panel;
static struct picture drawn, clients;

static void plug(void)
{
	panel = panel_plug(module_on(SSD1315_64X32, MODEL_I2C, WIRE_RES));
	panel_picture(panel, &drawn);
	clients = drawn;
	picture_random(&clients, 100);
}

static void draw(void)
{
	static uint32_t seed;

	picture_random(&drawn, ++seed);
	fb_write(panel_fb(panel), &drawn);
	panel_sync(panel);
}

static void blank(bool blanked)
{
	fb_blank(panel_fb(panel), blanked);
	panel_sync(panel);
}

static void expect_framebuffer_works(void)
{
	draw();
	expect_glass(panel, &drawn);
	blank(true);
	expect_powered_down(panel);
	blank(false);
	expect_glass(panel, &drawn);
}

static int hold_card(void)
{
	return file_open(panel_card_path(panel), O_RDONLY);
}

static struct kms_buffer *show_own(struct kms *kms)
{
	struct kms_buffer *buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);

	kms_draw(buffer, &clients);
	kms_commit(kms, buffer, NULL, 0);
	expect_glass(panel, &clients);

	return buffer;
}

static void run_client(struct kms *kms)
{
	struct kms_buffer *buffer = show_own(kms);

	kms_buffer_free(NULL, buffer);
	kms_close(kms);
}

TEST(an_idle_master_changes_nothing)
{
	plug();
	hold_card();
	expect_framebuffer_works();
}

TEST(a_master_with_a_picture_keeps_the_glass)
{
	plug();
	draw();
	show_own(kms_open(panel_card_path(panel)));

	draw();
	blank(true);
	expect_glass(panel, &clients);
}

TEST(a_master_that_switched_the_framebuffer_off_keeps_it_off)
{
	struct kms *kms;

	plug();
	draw();
	kms = kms_open(panel_card_path(panel));
	kms_set_active(kms, false);
	draw();
	expect_powered_down(panel);

	kms_set_active(kms, true);
	expect_glass_within(panel, &drawn, SOON_MS);
	expect_framebuffer_works();
}

TEST(a_blank_returns_when_the_master_that_ended_it_leaves)
{
	struct kms *kms;

	plug();
	draw();
	blank(true);
	kms = kms_open(panel_card_path(panel));
	kms_set_active(kms, true);
	kms_close(kms);
	sleep_ms(SOON_MS);
	expect_powered_down(panel);
}

TEST(a_framebuffer_that_was_never_drawn_on_comes_back_dark)
{
	struct kms *kms;

	plug();
	kms = kms_open(panel_card_path(panel));
	show_own(kms);
	expect_ok(ioctl(kms->fd, DRM_IOCTL_DROP_MASTER, 0));
	sleep_ms(SOON_MS);
	expect_powered_down(panel);
}

TEST(a_client_leaves_beside_a_bystander)
{
	plug();
	draw();
	expect_ok(ioctl(hold_card(), DRM_IOCTL_DROP_MASTER, 0));
	run_client(kms_open(panel_card_path(panel)));
	expect_glass_within(panel, &drawn, SOON_MS);
}

TEST(a_client_leaves_and_an_idle_master_follows)
{
	plug();
	draw();
	run_client(kms_open(panel_card_path(panel)));
	hold_card();
	expect_glass_within(panel, &drawn, SOON_MS);
	expect_framebuffer_works();
}

TEST(a_client_that_follows_at_once_is_not_disturbed)
{
	plug();
	draw();
	run_client(kms_open(panel_card_path(panel)));
	show_own(kms_open(panel_card_path(panel)));
	sleep_ms(SOON_MS);
	expect_glass(panel, &clients);
}

TEST(a_former_master_that_leaves_does_not_count_for_the_next)
{
	struct kms_buffer *buffer;
	struct kms *kms;

	plug();
	kms = kms_open(panel_card_path(panel));
	buffer = show_own(kms);
	expect_ok(ioctl(kms->fd, DRM_IOCTL_DROP_MASTER, 0));
	hold_card();
	kms_buffer_free(kms, buffer);
	expect_framebuffer_works();
}

TEST(the_glass_follows_the_master_as_at_a_switch_of_terminals)
{
	struct kms *kms;

	plug();
	draw();
	kms = kms_open(panel_card_path(panel));
	for (int i = 0; i < 2; i++) {
		show_own(kms);
		expect_ok(ioctl(kms->fd, DRM_IOCTL_DROP_MASTER, 0));
		expect_glass_within(panel, &drawn, SOON_MS);
		expect_ok(ioctl(kms->fd, DRM_IOCTL_SET_MASTER, 0));
		expect_framebuffer_works();
	}
}

TEST(text_mode_brings_the_console_back_under_a_master)
{
	struct console *console;
	struct kms *kms;

	plug();
	console = console_open(panel);
	console_print(console, "hello");
	kms = kms_open(panel_card_path(panel));

	for (int i = 0; i < 2; i++) {
		expect_ok(ioctl(console->fd, KDSETMODE, KD_GRAPHICS));
		show_own(kms);
		expect_ok(ioctl(console->fd, KDSETMODE, KD_TEXT));
		expect_console(panel, console, "hello");
	}
}

TEST(a_lessee_leaves_and_its_lessor_stays)
{
	const struct drm_set_client_cap atomic = { DRM_CLIENT_CAP_ATOMIC, 1 };
	struct drm_mode_create_lease lease = { .object_count = 3 };
	uint32_t objects[3];
	struct kms *kms;

	plug();
	draw();
	kms = kms_open(panel_card_path(panel));
	objects[0] = kms->connector;
	objects[1] = kms->crtc;
	objects[2] = kms->plane;
	lease.object_ids = (uintptr_t)objects;
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_CREATE_LEASE, &lease));

	kms->fd = lease.fd;
	expect_ok(ioctl(kms->fd, DRM_IOCTL_SET_CLIENT_CAP, &atomic));
	run_client(kms);
	expect_glass_within(panel, &drawn, SOON_MS);
}

static void on_signal(int signal)
{
}

/* A fence that takes seconds: that of a commit to another panel, on a slow bus. */
static int slow_fence(void)
{
	struct panel_desc *desc = module_on(SSD1315_64X32, MODEL_I2C, 0);
	struct kms_buffer *buffer;
	struct panel *slow;
	struct kms *kms;
	int fence = -1;

	desc->board = 2;
	slow = panel_plug(desc);
	kms = kms_open(panel_card_path(slow));
	buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);
	kms_commit(kms, buffer, NULL, 0);

	board_set(slow->board, "i2c_hz", 1000);
	board_set(slow->board, "realtime", 1);
	kms_draw(buffer, &clients);
	expect_ok(kms_try_set(kms, (struct kms_setting[]){
		{ kms->plane, "FB_ID", buffer->id },
		{ kms->crtc, "OUT_FENCE_PTR", (uintptr_t)&fence },
	}, 2, DRM_MODE_ATOMIC_NONBLOCK));

	return fence;
}

TEST(a_commit_that_is_interrupted_takes_nothing)
{
	struct kms_buffer *buffer;
	struct kms *kms;
	int fence;

	plug();
	draw();
	kms = kms_open(panel_card_path(panel));
	buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);
	fence = slow_fence();

	expect_ok(sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = on_signal }, NULL));
	if (!expect_ok(fork())) {
		sleep_ms(500);
		_exit(kill(getppid(), SIGUSR1));
	}
	expect_errno(kms_try_set(kms, (struct kms_setting[]){
		{ kms->plane, "FB_ID", buffer->id }, { kms->plane, "IN_FENCE_FD", fence },
	}, 2, 0), EINTR);

	expect_framebuffer_works();
}
