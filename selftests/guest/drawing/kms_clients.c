// SPDX-License-Identifier: GPL-2.0-only
/* What programs expect of /dev/dri. */
#include <poll.h>
#include <sys/mman.h>

#include "lib/harness.h"

static const struct format {
	const char *name;
	uint32_t fourcc;
	unsigned int bits;
} formats[] = {
	{ "xrgb8888", DRM_FORMAT_XRGB8888, 32 },
	{ "rgb565", DRM_FORMAT_RGB565, 16 },
	{ "r8", DRM_FORMAT_R8, 8 },
	{ "r1", DRM_FORMAT_R1, 1 },
};

struct client {
	struct panel *panel;
	struct kms *kms;
	struct kms_buffer *buffer;
	struct picture picture;
};

static struct panel *plug_common(void)
{
	return panel_plug(module_on(SSD1315_128X64, MODEL_I2C, WIRE_ALL));
}

static void redraw(struct client *client, uint32_t seed)
{
	panel_picture(client->panel, &client->picture);
	picture_random(&client->picture, seed);
	kms_draw(client->buffer, &client->picture);
}

/* A master that shows a random picture. */
static struct client *client_on(struct panel *panel)
{
	struct client *client = allocate(sizeof(*client));

	client->panel = panel;
	client->kms = kms_open(panel_card_path(panel));
	client->buffer = kms_buffer_new(client->kms, DRM_FORMAT_XRGB8888, 0, 0);
	redraw(client, 100);
	kms_commit(client->kms, client->buffer, NULL, 0);
	expect_glass(panel, &client->picture);
	return client;
}

static void client_exit(struct client *client)
{
	kms_close(client->kms);
	kms_buffer_free(NULL, client->buffer);
}

TEST_EACH(any_pitch_and_offset_shows, formats)
{
	static const struct {
		unsigned int padding, offset;
	} layouts[] = { { 0, 0 }, { 1, 0 }, { 0, 3 }, { 37, 4099 } };
	struct client *client = client_on(plug_common());

	for (size_t i = 0; i < ARRAY_SIZE(layouts); i++) {
		test_context("padding %u, offset %u", layouts[i].padding, layouts[i].offset);
		client->buffer = kms_buffer_new(client->kms, row->fourcc,
						128 * row->bits / 8 + layouts[i].padding,
						layouts[i].offset);
		redraw(client, i);
		kms_commit(client->kms, client->buffer, NULL, 0);
		expect_glass(client->panel, &client->picture);
	}
}

TEST_EACH(part_of_a_larger_buffer_shows, formats)
{
	struct panel *panel = panel_plug(module_on(SSD1315_64X32, MODEL_I2C, WIRE_RES));
	struct client *client = client_on(panel);
	struct kms *kms = client->kms;
	struct picture whole;

	/* Buffers take their size from the mode. */
	kms->mode.hdisplay = 128;
	kms->mode.vdisplay = 64;
	client->buffer = kms_buffer_new(kms, row->fourcc, 0, 0);
	picture_init(&whole, 128, 64);
	picture_random(&whole, 1);
	kms_draw(client->buffer, &whole);

	/* The fractions are dropped. */
	for (unsigned int fraction = 0; fraction < 0x10000; fraction += 0xc000) {
		const struct kms_setting settings[] = {
			{ kms->plane, "FB_ID", client->buffer->id },
			{ kms->plane, "SRC_X", 13 << 16 | fraction },
			{ kms->plane, "SRC_Y", 31 << 16 | fraction },
		};

		expect_ok(kms_try_set(kms, settings, ARRAY_SIZE(settings), 0));
		for (unsigned int y = 0; y < 32; y++)
			memcpy(client->picture.pixel[y], &whole.pixel[31 + y][13], 64);
		expect_glass(panel, &client->picture);
	}
}

TEST(scaling_moving_and_a_bare_crtc_are_refused)
{
	struct client *client = client_on(plug_common());
	struct kms *kms = client->kms;
	const struct kms_setting scaled = { kms->plane, "SRC_W", 64 << 16 };
	const struct kms_setting moved = { kms->plane, "CRTC_X", 1 };
	const struct kms_setting bare[] = {
		{ kms->plane, "FB_ID", 0 },
		{ kms->plane, "CRTC_ID", 0 },
	};

	expect_errno(kms_try_set(kms, &scaled, 1, 0), ERANGE);
	expect_errno(kms_try_set(kms, &moved, 1, 0), EINVAL);
	expect_errno(kms_try_set(kms, bare, 2, DRM_MODE_ATOMIC_ALLOW_MODESET), EINVAL);
	expect_glass(client->panel, &client->picture);
}

TEST(a_flip_sends_its_event_once_the_picture_is_out)
{
	struct client *client = client_on(plug_common());
	struct pollfd ready = { .fd = client->kms->fd, .events = POLLIN };

	board_set(client->panel->board, "realtime", 1);

	for (int i = 0; i < 4; i++) {
		struct drm_mode_crtc_page_flip flip = {
			.crtc_id = client->kms->crtc,
			.flags = DRM_MODE_PAGE_FLIP_EVENT,
			.user_data = 1000 + i,
		};
		struct drm_event_vblank event;

		client->buffer = kms_buffer_new(client->kms, DRM_FORMAT_XRGB8888, 0, 0);
		redraw(client, i);
		flip.fb_id = client->buffer->id;
		expect_ok(ioctl(ready.fd, DRM_IOCTL_MODE_PAGE_FLIP, &flip));

		expect_eq(poll(&ready, 1, 2000), 1);
		expect_eq(read(ready.fd, &event, sizeof(event)), sizeof(event));
		expect_eq(event.base.type, DRM_EVENT_FLIP_COMPLETE);
		expect_eq(event.user_data, flip.user_data);
		expect_glass(client->panel, &client->picture);
	}
}

TEST(a_dirty_call_shows_what_was_drawn)
{
	struct client *client = client_on(plug_common());
	struct drm_clip_rect clips[] = { { 3, 5, 20, 6 }, { 100, 50, 128, 64 } };
	struct drm_mode_fb_dirty_cmd dirty = { .fb_id = client->buffer->id };

	redraw(client, 1);
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_DIRTYFB, &dirty));
	expect_glass(client->panel, &client->picture);

	picture_rect(&client->picture, 3, 5, 17, 1, true);
	picture_rect(&client->picture, 100, 50, 28, 14, false);
	kms_draw(client->buffer, &client->picture);
	dirty.num_clips = ARRAY_SIZE(clips);
	dirty.clips_ptr = (uintptr_t)clips;
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_DIRTYFB, &dirty));
	expect_glass(client->panel, &client->picture);
}

TEST(a_buffer_of_another_device_shows)
{
	struct client *client = client_on(plug_common());
	struct kms *other = kms_open(panel_card_path(panel_boot()));
	struct drm_prime_handle prime = { .flags = DRM_CLOEXEC };
	struct drm_mode_fb_cmd2 fb = {
		.width = 128,
		.height = 64,
		.pixel_format = DRM_FORMAT_XRGB8888,
	};

	client->buffer = kms_buffer_new(other, fb.pixel_format, 0, 0);
	prime.handle = client->buffer->handle;
	expect_ok(ioctl(other->fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime));
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime));
	fb.handles[0] = prime.handle;
	fb.pitches[0] = client->buffer->pitch;
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_ADDFB2, &fb));
	client->buffer->id = fb.fb_id;

	for (int i = 0; i < 2; i++) {
		redraw(client, i);
		kms_commit(client->kms, client->buffer, NULL, 0);
		expect_glass(client->panel, &client->picture);
	}
}

static bool is_uncached(const void *map)
{
	return !file_try_write(STUB_DIR "/uncached", strf("%lu", (unsigned long)map));
}

/* QEMU has no caches, so only the mapping's attributes tell that a GPU's pixels would be seen. */
TEST(a_buffer_for_a_gpu_is_not_cached)
{
	struct client *client = client_on(plug_common());
	struct drm_mode_create_dumb dumb = { .width = 128, .height = 64, .bpp = 32 };
	struct drm_mode_fb_cmd fb = { .width = 128, .height = 64, .bpp = 32, .depth = 24 };
	struct drm_prime_handle prime = { .flags = DRM_RDWR };
	struct kms_buffer buffer = { .format = DRM_FORMAT_XRGB8888 };

	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb));
	prime.handle = dumb.handle;
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime));
	buffer.map = mmap(NULL, dumb.size, PROT_READ | PROT_WRITE, MAP_SHARED, prime.fd, 0);
	expect(buffer.map != MAP_FAILED, "cannot map the buffer: %s", strerror(errno));
	expect_eq(is_uncached(buffer.map), true);

	fb.handle = dumb.handle;
	fb.pitch = dumb.pitch;
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_ADDFB, &fb));
	buffer.id = fb.fb_id;
	buffer.pitch = dumb.pitch;
	client->buffer = &buffer;
	redraw(client, 7);
	kms_commit(client->kms, &buffer, NULL, 0);
	expect_glass(client->panel, &client->picture);
}

/* A compositor that draws with the CPU exports its buffers too, after it has mapped them. */
TEST(a_buffer_for_the_cpu_stays_cached)
{
	struct client *client = client_on(plug_common());
	struct drm_prime_handle prime = { .handle = client->buffer->handle, .flags = DRM_RDWR };
	void *map;

	expect_eq(is_uncached(client->buffer->map), false);
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime));
	map = mmap(NULL, client->buffer->size, PROT_READ | PROT_WRITE, MAP_SHARED, prime.fd, 0);
	expect(map != MAP_FAILED, "cannot map the buffer: %s", strerror(errno));
	expect_eq(is_uncached(map), false);
}

TEST(dpms_switches_the_panel_and_keeps_the_picture)
{
	struct client *client = client_on(plug_common());
	struct drm_mode_connector_set_property dpms = {
		.connector_id = client->kms->connector,
		.prop_id = kms_property(client->kms, client->kms->connector, "DPMS", NULL),
		.value = DRM_MODE_DPMS_OFF,
	};

	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_SETPROPERTY, &dpms));
	expect_powered_down(client->panel);

	redraw(client, 1);
	dpms.value = DRM_MODE_DPMS_ON;
	expect_ok(ioctl(client->kms->fd, DRM_IOCTL_MODE_SETPROPERTY, &dpms));
	expect_glass(client->panel, &client->picture);
}

TEST(the_console_waits_for_a_master_and_then_comes_back)
{
	struct panel *panel = plug_common();
	struct console *console = console_open(panel);
	struct client *client;
	struct picture text;

	console_print(console, "before\n");
	panel_sync(panel);
	client = client_on(panel);

	console_print(console, "during");
	sleep_ms(100);
	expect_glass(panel, &client->picture);

	client_exit(client);
	panel_picture(panel, &text);
	console_picture(console, "before\nduring", &text);
	expect_glass_within(panel, &text, 2000);
}

TEST(the_panel_goes_dark_after_a_client_if_nothing_else_drew)
{
	struct panel *panel = plug_common();

	client_exit(client_on(panel));
	sleep_ms(1000);
	expect_powered_down(panel);
}

static const struct rate {
	const char *name;
	enum known_module module;
	const char *properties;
	unsigned int hz;
} rates[] = {
	/* The typical oscillator over divider, clocks a row and rows. */
	{ "ssd1315", SSD1315_128X64, "", 688000 / (103 * 64) },
	{ "ssd1317", SSD1317_128X96, "", 800000 / (73 * 96) },
	{ "divided", SSD1315_128X64, "solomon,dclk-div = <4>;", 688000 / (4 * 103 * 64) },
	{ "short", SSD1315_128X32, "solomon,prechargep1 = <1>; solomon,prechargep2 = <15>;",
	  688000 / (115 * 32) },
};

TEST_EACH(the_mode_states_the_refresh_rate, rates)
{
	struct panel_desc *desc = module_on(row->module, MODEL_I2C, WIRE_RES);
	struct kms *kms;

	desc_add(desc, "%s", row->properties);
	kms = kms_open(panel_card_path(panel_plug(desc)));
	expect_range(kms->mode.vrefresh, row->hz, row->hz + 1);
	expect(kms->mode.type & DRM_MODE_TYPE_PREFERRED, "the mode is not preferred");
}

TEST(the_physical_size_turns_with_the_picture)
{
	struct panel_desc *desc = module_on(SSD1315_128X64, MODEL_I2C, WIRE_RES);
	struct panel *panel;
	struct kms *kms;

	desc->rotation = 90;
	desc_add(desc, "width-mm = <22>; height-mm = <11>; rotation = <90>;");
	panel = panel_plug(desc);
	kms = kms_open(panel_card_path(panel));

	expect_eq(kms->width_mm, 11);
	expect_eq(kms->height_mm, 22);
	expect_eq(panel_fb(panel)->var.width, 11);
	expect_eq(panel_fb(panel)->var.height, 22);
}
