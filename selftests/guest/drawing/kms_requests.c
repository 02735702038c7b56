// SPDX-License-Identifier: GPL-2.0-only
/*
 * Whatever the mode, position, source, pitch and clips, a commit is either refused
 * or shown right. SEED chooses other requests.
 */

#include "lib/harness.h"

#define ROUNDS		250
#define MAX_CLIPS	3
#define WHOLE		0x10000

struct request {
	struct drm_mode_modeinfo mode;
	uint32_t format, bits, width, height;
	int x, y;
	uint32_t w, h, src_x, src_y, src_w, src_h;
	struct drm_mode_rect clips[MAX_CLIPS];
	unsigned int clip_count;
	bool fair;	/* the driver has no reason to refuse it */
};

static uint32_t seed;

static unsigned int between(unsigned int least, unsigned int most)
{
	return random_between(&seed, least, most);
}

static bool one_in(unsigned int n)
{
	return !between(0, n - 1);
}

static unsigned int margin(void)
{
	return one_in(2) ? 0 : between(1, 20);
}

/* A plane that covers the glass, and may reach beyond it, from somewhere in a larger buffer. */
static struct request fair_request(const struct kms *kms)
{
	static const uint32_t formats[][2] = {
		{ DRM_FORMAT_XRGB8888, 32 }, { DRM_FORMAT_RGB565, 16 },
		{ DRM_FORMAT_R8, 8 }, { DRM_FORMAT_R1, 1 },
	};
	const uint32_t *format = formats[between(0, 3)];
	struct request r = { kms->mode, format[0], format[1], .fair = true };

	r.x = -margin();
	r.y = -margin();
	r.w = kms->mode.hdisplay - r.x + margin();
	r.h = kms->mode.vdisplay - r.y + margin();
	r.src_x = margin() * WHOLE + (one_in(4) ? between(1, WHOLE - 1) : 0);
	r.src_y = margin() * WHOLE + (one_in(4) ? between(1, WHOLE - 1) : 0);
	r.src_w = r.w * WHOLE;
	r.src_h = r.h * WHOLE;
	r.width = (r.src_x + r.src_w + WHOLE - 1) / WHOLE + margin();
	r.height = (r.src_y + r.src_h + WHOLE - 1) / WHOLE + margin();

	if (one_in(4)) {
		r.mode.clock = between(1, 1000000);
		r.mode.htotal = between(r.mode.hsync_end, 65535);
		r.mode.vtotal = between(r.mode.vsync_end, 65535);
	}

	return r;
}

static void spoil(struct request *r)
{
	static const int far[] = { INT32_MIN, -70000, -4096, 4096, 70000, INT32_MAX - 200 };
	unsigned int rows = between(1, r->mode.vdisplay);

	r->fair = false;
	switch (between(0, 8)) {
	case 0:
		/* DRM doubles the height of such a mode in 16 bits, which leaves @rows. */
		r->mode.flags = DRM_MODE_FLAG_3D_FRAME_PACKING;
		r->mode.vtotal = 65536 - r->mode.vdisplay + rows - (rows == r->mode.vdisplay);
		r->y = 0;
		r->h = rows;
		r->src_y = 0;
		r->src_h = rows * WHOLE;
		r->height = rows;
		break;
	case 1:
		r->mode.flags = 1 << between(0, 13) | between(0, 8) << 14;
		r->mode.vscan = between(0, 3);
		break;
	case 2:
		r->mode.hdisplay -= between(0, 1);
		r->mode.vdisplay = rows;
		break;
	case 3:
		r->x += between(0, 60) - 30;
		r->y += between(0, 60) - 30;
		break;
	case 4:
		*(one_in(2) ? &r->x : &r->y) = far[between(0, ARRAY_SIZE(far) - 1)];
		break;
	case 5:
		r->w = one_in(2) ? 0 : between(1, r->w);
		r->src_w = r->w * WHOLE;
		break;
	case 6:
		r->src_h += between(0, 4 * WHOLE) - 2 * WHOLE;
		break;
	case 7:
		*(one_in(2) ? &r->src_x : &r->src_y) = random_next(&seed) >> between(0, 12);
		break;
	default:
		r->width = between(1, r->width);
		r->height = between(1, r->height);
	}
}

static void add_clips(struct request *r)
{
	r->clip_count = between(0, MAX_CLIPS);
	for (struct drm_mode_rect *c = r->clips; c < r->clips + r->clip_count; c++) {
		c->x1 = between(0, r->width - 1);
		c->y1 = between(0, r->height - 1);
		c->x2 = between(c->x1 + 1, r->width);
		c->y2 = between(c->y1 + 1, r->height);
		if (one_in(30)) {
			*(one_in(2) ? &c->x1 : &c->y2) = random_next(&seed);
			r->fair = false;
		}
	}
}

static bool damaged(const struct request *r, long long x, long long y)
{
	for (const struct drm_mode_rect *c = r->clips; c < r->clips + r->clip_count; c++)
		if (x >= c->x1 && x < c->x2 && y >= c->y1 && y < c->y2)
			return true;

	return !r->clip_count;
}

static struct kms_buffer *buffer_for(struct kms *kms, const struct request *r)
{
	struct kms sized = *kms;
	struct kms_buffer *buffer;

	sized.mode.hdisplay = r->width;
	sized.mode.vdisplay = r->height;
	buffer = kms_buffer_new(&sized, r->format, (r->width * r->bits + 7) / 8 + margin(),
				margin());
	memset(buffer->map, 0xa5, buffer->size);

	return buffer;
}

static void plot(struct kms_buffer *buffer, unsigned int bits, size_t x, size_t y, bool lit)
{
	uint8_t *at = (uint8_t *)buffer->map + buffer->offset + y * buffer->pitch + x * bits / 8;

	if (bits > 1)
		memset(at, lit ? 0xff : 0, bits / 8);
	else
		*at = (*at & ~(0x80 >> x % 8)) | lit << (7 - x % 8);
}

/* The pixel of the buffer that belongs at the top left of the glass. */
struct origin {
	long long x, y;
};

static struct origin origin_of(const struct request *r)
{
	return (struct origin){ (long long)(r->src_x / WHOLE) - r->x,
				(long long)(r->src_y / WHOLE) - r->y };
}

/*
 * Draws @wanted where the request says that the glass is, and tells whether the
 * plane covers all of that. Where the client's last picture lay in the same place,
 * honest clips oblige it to keep what is outside them.
 */
static bool draw(struct kms_buffer *buffer, const struct request *r, struct picture *wanted,
		 const struct picture *kept)
{
	struct origin from = origin_of(r);

	if (r->x > 0 || r->y > 0 || r->x + (long long)r->w < wanted->width ||
	    r->y + (long long)r->h < wanted->height || r->src_w != r->w * WHOLE ||
	    r->src_h != r->h * WHOLE || from.x + wanted->width > r->width ||
	    from.y + wanted->height > r->height)
		return false;

	for (unsigned int y = 0; y < wanted->height; y++) {
		for (unsigned int x = 0; x < wanted->width; x++) {
			if (kept && !damaged(r, from.x + x, from.y + y))
				wanted->pixel[y][x] = kept->pixel[y][x];
			plot(buffer, r->bits, from.x + x, from.y + y, wanted->pixel[y][x]);
		}
	}

	return true;
}

static bool accepted(struct kms *kms, const struct request *r, const struct kms_buffer *buffer)
{
	size_t clip_bytes = r->clip_count * sizeof(r->clips[0]);
	const struct kms_setting settings[] = {
		{ kms->connector, "CRTC_ID", kms->crtc },
		{ kms->crtc, "MODE_ID", kms_blob(kms, &r->mode, sizeof(r->mode)) },
		{ kms->crtc, "ACTIVE", 1 },
		{ kms->plane, "CRTC_ID", kms->crtc },
		{ kms->plane, "FB_ID", buffer->id },
		{ kms->plane, "SRC_X", r->src_x },
		{ kms->plane, "SRC_Y", r->src_y },
		{ kms->plane, "SRC_W", r->src_w },
		{ kms->plane, "SRC_H", r->src_h },
		{ kms->plane, "CRTC_X", (int64_t)r->x },
		{ kms->plane, "CRTC_Y", (int64_t)r->y },
		{ kms->plane, "CRTC_W", r->w },
		{ kms->plane, "CRTC_H", r->h },
		{ kms->plane, "FB_DAMAGE_CLIPS",
		  clip_bytes ? kms_blob(kms, r->clips, clip_bytes) : 0 },
	};

	if (!kms_try_set(kms, settings, ARRAY_SIZE(settings), DRM_MODE_ATOMIC_ALLOW_MODESET))
		return true;

	expect(!r->fair && (errno == EINVAL || errno == ERANGE || errno == ENOSPC),
	       "the request got %s", strerror(errno));

	return false;
}

static const struct {
	const char *name;
	enum known_module module;
	unsigned int rotation;
} panels[] = {
	{ "upright", SSD1315_128X32, 0 },
	{ "turned", SSD1315_72X40, 90 },
	{ "upside_down", SSD1315_96X16, 180 },
};

TEST_EACH(a_request_is_refused_or_shown_right, panels)
{
	struct panel_desc *desc = module_on(row->module, MODEL_SPI4, 0);
	struct kms_buffer *shown_buffer = NULL;
	struct picture shown, wanted;
	unsigned int refused = 0;
	struct request last = {};
	struct panel *panel;
	struct kms *kms;

	seed = atoi(getenv("SEED") ?: "1") * ARRAY_SIZE(panels) + (row - panels);
	desc->rotation = row->rotation;
	desc_add(desc, "rotation = <%u>;", row->rotation);
	panel = panel_plug_lit(desc, &shown, 1);
	kms = kms_open(panel_card_path(panel));
	wanted = shown;

	for (unsigned int round = 0; round < ROUNDS; round++) {
		struct request r = last.fair && one_in(3) ? last : fair_request(kms);
		struct kms_buffer *buffer;
		bool covers, in_place;

		if (one_in(2))
			spoil(&r);
		if (one_in(6))
			spoil(&r);
		add_clips(&r);
		test_context("round %u: %ux%u at %d,%d, from %#x,%#x of %ux%u, flags %#x, %u clips",
			     round, r.w, r.h, r.x, r.y, r.src_x, r.src_y, r.width, r.height,
			     r.mode.flags, r.clip_count);

		in_place = shown_buffer && origin_of(&r).x == origin_of(&last).x &&
			   origin_of(&r).y == origin_of(&last).y;
		buffer = buffer_for(kms, &r);
		picture_random(&wanted, random_next(&seed));
		covers = draw(buffer, &r, &wanted, in_place ? &shown : NULL);

		if (accepted(kms, &r, buffer)) {
			expect(covers, "a plane was accepted that does not cover the glass");
			if (shown_buffer)
				kms_buffer_free(kms, shown_buffer);
			shown_buffer = buffer;
			shown = wanted;
			last = r;
		} else {
			kms_buffer_free(kms, buffer);
			refused++;
		}
		expect_glass(panel, &shown);
	}

	/* The generator must give both outcomes their share. */
	expect_range(refused, ROUNDS / 5, ROUNDS * 4 / 5);
}

TEST(the_first_clips_of_a_client_leave_nothing_of_the_framebuffer)
{
	struct picture picture;
	struct panel *panel = panel_plug_lit(module_on(SSD1315_64X32, MODEL_I2C, 0), &picture, 1);
	struct kms *kms = kms_open(panel_card_path(panel));
	struct kms_buffer *buffer = kms_buffer_new(kms, DRM_FORMAT_XRGB8888, 0, 0);

	picture_random(&picture, 2);
	kms_draw(buffer, &picture);
	kms_commit(kms, buffer, &(struct drm_mode_rect){ 0, 0, 1, 1 }, 1);
	expect_glass(panel, &picture);
}
