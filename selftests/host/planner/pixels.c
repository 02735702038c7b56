// SPDX-License-Identifier: GPL-2.0-only
/*
 * Conversion and composition against versions that go pixel by pixel.
 */
#include <math.h>

#include "common.h"

static const struct format {
	u32 code;
	unsigned int bits;
} formats[] = {
	{ DRM_FORMAT_XRGB8888, 32 },
	{ DRM_FORMAT_RGB565, 16 },
	{ DRM_FORMAT_R8, 8 },
	{ DRM_FORMAT_R1, 1 },
};

static void read_colour(const struct ssd131x_source *source, unsigned int x, unsigned int y,
			double *rgb)
{
	const u8 *row = source->pixels + (source->y + y) * source->pitch;

	x += source->x;
	for (int i = 0; i < 3; i++) {
		if (source->format == DRM_FORMAT_XRGB8888) {
			rgb[i] = row[4 * x + 2 - i];
		} else if (source->format == DRM_FORMAT_RGB565) {
			unsigned int word = row[2 * x] | row[2 * x + 1] << 8;

			rgb[i] = i == 1 ? (word >> 5 & 63) * 255.0 / 63 :
					  (word >> (i ? 0 : 11) & 31) * 255.0 / 31;
		} else if (source->format == DRM_FORMAT_R8) {
			rgb[i] = row[x];
		} else {
			rgb[i] = row[x / 8] >> (7 - x % 8) & 1 ? 255 : 0;
		}
	}
}

static double luma(const double *rgb)
{
	return 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
}

/* Bayer's matrix from its definition, as a level between 0 and 255. */
static double bayer_level(unsigned int x, unsigned int y)
{
	unsigned int rank = 0;

	for (int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);

	return 4 * rank + 2;
}

static void random_layout(struct ssd131x_layout *layout)
{
	layout->width = below(4) ? between(1, SSD131X_MAX_COLS) : SSD131X_MAX_COLS;
	layout->height = below(4) ? between(1, MAX_ROWS) : MAX_ROWS;
	layout->left = below(SSD131X_MAX_COLS - layout->width + 1);
	layout->top = below(MAX_ROWS - layout->height + 1) / 8 * 8;
	layout->rotation = 90 * below(4);
}

static void expect_same(const struct ssd131x_image *expected, const struct ssd131x_image *seen,
			const struct ssd131x_layout *layout)
{
	if (!memcmp(expected, seen, sizeof(*seen)))
		return;

	print_image("expected", expected, MAX_ROWS);
	print_image("seen", seen, MAX_ROWS);
	fail("%ux%u at %u,%u, rotation %u", layout->width, layout->height, layout->left,
	     layout->top, layout->rotation);
}

static void expect_converted(const struct ssd131x_image *seen, const struct ssd131x_layout *layout,
			     const struct ssd131x_source *source, enum ssd131x_dither dither)
{
	unsigned int right = layout->width - 1, bottom = layout->height - 1;
	struct ssd131x_image expected = {};

	for (unsigned int y = 0; y <= bottom; y++) {
		for (unsigned int x = 0; x <= right; x++) {
			unsigned int from[4][2] = { { x, y }, { y, right - x },
						    { right - x, bottom - y }, { bottom - y, x } };
			unsigned int *at = from[layout->rotation / 90];
			double rgb[3], above;

			read_colour(source, at[0], at[1], rgb);
			above = luma(rgb) - bayer_level(x, y);
			/* Integer weights may round either way right at a level. */
			set_pixel(&expected, x, y,
				  dither == SSD131X_DITHER_NONE ?
				  fmax(rgb[0], fmax(rgb[1], rgb[2])) >= 128 :
				  fabs(above) < (source->format == DRM_FORMAT_RGB565 ? 2.5 : 0.6) ?
				  pixel(seen, x, y) : above > 0);
		}
	}

	expect_same(&expected, seen, layout);
}

static void scribble(u8 *pixels, const struct ssd131x_source *source, unsigned int bits,
		     const struct drm_rect *area)
{
	for (unsigned int y = area->y1; y < area->y2; y++)
		for (unsigned int bit = (source->x + area->x1) * bits;
		     bit < (source->x + area->x2) * bits; bit += min(bits, 8))
			pixels[(source->y + y) * source->pitch + bit / 8] ^=
				bits == 1 ? below(2) << (7 - bit % 8) : below(256);
}

TEST(conversion_matches_a_naive_one)
{
	for (int run = 0; run < 500; run++) {
		const struct format *format = &formats[run % 4];
		struct ssd131x_source source = { NULL, 0, format->code, below(11), below(3) };
		enum ssd131x_dither dither = below(2);
		struct ssd131x_image picture = {}, old;
		unsigned int line, skew = below(4);
		struct drm_rect all = {}, part;
		struct ssd131x_layout layout;
		bool changed;
		size_t size;
		u8 *buffer;

		random_layout(&layout);
		all.x2 = layout.rotation % 180 ? layout.height : layout.width;
		all.y2 = layout.rotation % 180 ? layout.width : layout.height;

		/* The buffer ends with the last pixel, so that ASan sees a read past it. */
		line = ((source.x + all.x2) * format->bits + 7) / 8;
		source.pitch = line + below(6);
		size = skew + (source.y + all.y2 - 1) * source.pitch + line;
		buffer = malloc(size);
		if (!buffer)
			fail("out of memory");
		random_bytes(buffer, size);
		source.pixels = buffer + skew;

		ssd131x_convert(&picture, &layout, &source, &all, dither);
		expect_converted(&picture, &layout, &source, dither);

		part.x1 = below(all.x2);
		part.y1 = below(all.y2);
		part.x2 = between(part.x1, all.x2);
		part.y2 = between(part.y1, all.y2);
		if (below(4))
			scribble(buffer + skew, &source, format->bits, &part);
		if (!below(4))
			part.x2 = INT_MAX;
		if (!below(4))
			part.y1 = INT_MIN;

		old = picture;
		changed = ssd131x_convert(&picture, &layout, &source, &part, dither);
		expect_converted(&picture, &layout, &source, dither);
		if (changed != !!memcmp(&old, &picture, sizeof(old)))
			fail("expected %d for whether the picture changed", !changed);
		free(buffer);
	}
}

TEST(ordered_dither_lights_pixels_in_step_with_luma)
{
	const struct ssd131x_layout layout = { .width = 8, .height = 8 };
	const struct drm_rect all = { 0, 0, 8, 8 };

	for (int run = 0; run < 3000; run++) {
		const struct format *format = &formats[run % 3];
		u32 colour = run < 3 ? 0 : run < 6 ? ~0 : below(1 << 24);
		struct ssd131x_image picture = {};
		u8 row[8 * 4];
		struct ssd131x_source source = { row, 0, format->code };
		double rgb[3], expected;
		int lit;

		for (size_t i = 0; i < sizeof(row); i++)
			row[i] = colour >> (8 * i % format->bits);
		read_colour(&source, 0, 0, rgb);
		expected = luma(rgb) * 64 / 255;

		ssd131x_convert(&picture, &layout, &source, &all, SSD131X_DITHER_ORDERED);
		lit = __builtin_popcountll(picture.words[0][0]);
		if (fabs(lit - expected) > (run < 6 ? 0.01 : 1.5))
			fail("%u-bit colour %x: expected %.1f of 64 lit, seen %d", format->bits,
			     colour, expected, lit);
	}
}

TEST(composition_matches_a_naive_one)
{
	for (int run = 0; run < 600; run++) {
		int dx = (int)below(5) - 2, dy = (int)below(5) - 2;
		struct ssd131x_image picture = {}, expected, seen;
		struct ssd131x_layout layout;
		bool fill = below(2);

		random_layout(&layout);
		memset(&expected, fill ? 0xff : 0, sizeof(expected));
		for (unsigned int y = 0; y < layout.height; y++) {
			for (unsigned int x = 0; x < layout.width; x++) {
				set_pixel(&picture, x, y, below(2));
				if (x + dx < layout.width && y + dy < layout.height)
					set_pixel(&expected, layout.left + x + dx,
						  layout.top + y + dy, pixel(&picture, x, y));
			}
		}

		random_bytes(&seen, sizeof(seen));
		ssd131x_compose(&seen, &picture, &layout, dx, dy, fill);
		expect_same(&expected, &seen, &layout);
	}
}
