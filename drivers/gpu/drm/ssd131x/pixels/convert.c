// SPDX-License-Identifier: GPL-2.0-only
/* From a framebuffer's pixels to the chips' page bytes. */

#include <linux/minmax.h>
#include <linux/string.h>

#include <asm/byteorder.h>

#include <drm/drm_fourcc.h>

#include "convert.h"

/*
 * Bayer's matrix, by column and then row, scaled to a 32-bit luma. No level is
 * 0 or reaches white, so that black and white stay pure.
 */
#define LEVEL(n)	((4U * (n) + 2) << 24)
#define LEVELS(a, b, c, d, e, f, g, h) \
	{ LEVEL(a), LEVEL(b), LEVEL(c), LEVEL(d), LEVEL(e), LEVEL(f), LEVEL(g), LEVEL(h) }

static const u32 ssd131x_levels[8][SSD131X_PAGE_ROWS] = {
	LEVELS(0, 48, 12, 60, 3, 51, 15, 63),
	LEVELS(32, 16, 44, 28, 35, 19, 47, 31),
	LEVELS(8, 56, 4, 52, 11, 59, 7, 55),
	LEVELS(40, 24, 36, 20, 43, 27, 39, 23),
	LEVELS(2, 50, 14, 62, 1, 49, 13, 61),
	LEVELS(34, 18, 46, 30, 33, 17, 45, 29),
	LEVELS(10, 58, 6, 54, 9, 57, 5, 53),
	LEVELS(42, 26, 38, 22, 41, 25, 37, 21),
};

static const u32 ssd131x_half[SSD131X_PAGE_ROWS] = { [0 ... SSD131X_PAGE_ROWS - 1] = ~0U >> 1 };

/*
 * The way through the source that follows the glass. Offsets count bytes, or bits for
 * DRM_FORMAT_R1. Rotation is only a choice of the three, so it costs nothing for each
 * pixel.
 */
struct ssd131x_walk {
	const u8 *pixels;		/* the row that holds the picture's top edge */
	long origin;			/* offset of the glass's top left pixel */
	long right;			/* from a pixel to the next column of the glass */
	long down;			/* and to its next row */
	struct drm_rect area;		/* the part of the glass to convert */
	unsigned int height;
	bool ordered;			/* luma is compared with Bayer's matrix */
};

/*
 * Luma has the weights of BT.601. One product weighs both red and blue, and adds
 * them in its top bits; of the cross terms, one overflows and one is too small.
 */
static __always_inline bool ssd131x_lit(const u8 *pixels, unsigned long offset, u32 format,
					bool by_luma, u32 level)
{
	__le32 raw32;
	__le16 raw16;
	u32 pixel;

	switch (format) {
	case DRM_FORMAT_XRGB8888:
		memcpy(&raw32, pixels + offset, sizeof(raw32));
		pixel = le32_to_cpu(raw32);
		if (!by_luma)
			return pixel & 0x808080;
		return (pixel & 0xff00ff) * (29 << 16 | 77) + (pixel & 0xff00) * (150 << 8) > level;
	case DRM_FORMAT_RGB565:
		memcpy(&raw16, pixels + offset, sizeof(raw16));
		pixel = le16_to_cpu(raw16);
		if (!by_luma)
			return pixel & 0x8410;
		return (pixel & 0xf81f) * (7 << 21 | 20 << 10) + (pixel & 0x7e0) * (19 << 16) >
		       level;
	case DRM_FORMAT_R8:
		return by_luma ? (u32)pixels[offset] << 24 > level : pixels[offset] & 0x80;
	default:
		return (pixels[offset / 8] << (offset % 8)) & 0x80;
	}
}

/* Move @bits down, and put above them the top bits of two XRGB8888 pixels' channels. */
static __always_inline u64 ssd131x_next_row(u64 bits, const u8 *pixels)
{
	__le64 raw;

	memcpy(&raw, pixels, sizeof(raw));
	return bits >> 1 | (le64_to_cpu(raw) & 0x0080808000808080ULL);
}

/*
 * Convert two columns of undithered XRGB8888 at once, into bits 0 to 7 and 32 to 39.
 * Each channel's byte collects its top bits down the page, and then the three are merged.
 */
static __always_inline u64 ssd131x_two_columns(const u8 *pixels, const long *rows)
{
	u64 bits = ssd131x_next_row(0, pixels + rows[0]);

	bits = ssd131x_next_row(bits, pixels + rows[1]);
	bits = ssd131x_next_row(bits, pixels + rows[2]);
	bits = ssd131x_next_row(bits, pixels + rows[3]);
	bits = ssd131x_next_row(bits, pixels + rows[4]);
	bits = ssd131x_next_row(bits, pixels + rows[5]);
	bits = ssd131x_next_row(bits, pixels + rows[6]);
	bits = ssd131x_next_row(bits, pixels + rows[7]);

	return bits | bits >> 8 | bits >> 16;
}

/* Inlined for each format and dither, so that neither is tested for each pixel. */
static __always_inline bool ssd131x_convert_as(struct ssd131x_image *picture,
					       const struct ssd131x_walk *walk, u32 format,
					       bool by_luma)
{
	bool in_pairs = format == DRM_FORMAT_XRGB8888 && !by_luma && walk->right == 4;
	const u8 *pixels = walk->pixels;
	long rows[SSD131X_PAGE_ROWS];
	unsigned int changed = 0;
	unsigned int x2 = walk->area.x2;
	unsigned int x, y, i;

	for (y = walk->area.y1; y < walk->area.y2; y += SSD131X_PAGE_ROWS) {
		u8 mask = ssd131x_rows_above(walk->height, y / SSD131X_PAGE_ROWS);
		u8 *bytes = picture->bytes[y / SSD131X_PAGE_ROWS];

		/* Below the glass, read its last row again, for the mask to drop. */
		for (i = 0; i < SSD131X_PAGE_ROWS; i++)
			rows[i] = walk->origin + (long)min(y + i, walk->height - 1) * walk->down;

		/* The commonest case takes half as long this way. */
		for (x = walk->area.x1; in_pairs && x + 1 < x2; x += 2) {
			u64 pair = ssd131x_two_columns(pixels + 4 * x, rows);
			u8 left = pair & mask, right = (pair >> 32) & mask;

			changed |= (bytes[x] ^ left) | (bytes[x + 1] ^ right);
			bytes[x] = left;
			bytes[x + 1] = right;
		}

		for (; x < x2; x++) {
			const u32 *levels = walk->ordered ? ssd131x_levels[x % 8] : ssd131x_half;
			long column = (long)x * walk->right;
			unsigned int byte = 0;

			/* As a loop, this takes half as long again. */
#define NEXT_BIT(row) ({ const int n = (row); \
	byte = 2 * byte + ssd131x_lit(pixels, column + rows[n], format, by_luma, levels[n]); })
			NEXT_BIT(7);
			NEXT_BIT(6);
			NEXT_BIT(5);
			NEXT_BIT(4);
			NEXT_BIT(3);
			NEXT_BIT(2);
			NEXT_BIT(1);
			NEXT_BIT(0);
#undef NEXT_BIT

			byte &= mask;
			changed |= bytes[x] ^ byte;
			bytes[x] = byte;
		}
	}

	return changed;
}

static void ssd131x_walk_init(struct ssd131x_walk *walk, const struct ssd131x_layout *layout,
			      const struct ssd131x_source *source,
			      const struct drm_rect *damage)
{
	bool swap = layout->rotation == 90 || layout->rotation == 270;
	bool flip_x = layout->rotation == 90 || layout->rotation == 180;
	bool flip_y = layout->rotation == 180 || layout->rotation == 270;
	unsigned int x1 = clamp_t(int, swap ? damage->y1 : damage->x1, 0, layout->width);
	unsigned int x2 = clamp_t(int, swap ? damage->y2 : damage->x2, 0, layout->width);
	unsigned int y1 = clamp_t(int, swap ? damage->x1 : damage->y1, 0, layout->height);
	unsigned int y2 = clamp_t(int, swap ? damage->x2 : damage->y2, 0, layout->height);
	long pitch = source->pitch;
	long step = 1;

	if (source->format == DRM_FORMAT_XRGB8888)
		step = 4;
	else if (source->format == DRM_FORMAT_RGB565)
		step = 2;
	else if (source->format == DRM_FORMAT_R1)
		pitch *= 8;

	walk->pixels = source->pixels + (size_t)source->y * source->pitch;
	walk->origin = source->x * step;
	walk->right = swap ? pitch : step;
	walk->down = swap ? step : pitch;
	walk->height = layout->height;

	if (flip_x) {
		walk->origin += (layout->width - 1) * walk->right;
		walk->right = -walk->right;
	}
	if (flip_y) {
		walk->origin += (layout->height - 1) * walk->down;
		walk->down = -walk->down;
	}

	walk->area.x1 = flip_x ? layout->width - x2 : x1;
	walk->area.x2 = flip_x ? layout->width - x1 : x2;
	walk->area.y1 = flip_y ? layout->height - y2 : y1;
	walk->area.y2 = flip_y ? layout->height - y1 : y2;
	if (y1 < y2)
		walk->area.y1 -= walk->area.y1 % SSD131X_PAGE_ROWS;
}

/*
 * Bring @picture, which lies as on the glass, up to date with @source, and tell
 * whether any bit changed. @damage is in the viewer's picture. It is clipped to that,
 * and grows to whole pages of the glass.
 */
bool ssd131x_convert(struct ssd131x_image *picture, const struct ssd131x_layout *layout,
		     const struct ssd131x_source *source, const struct drm_rect *damage,
		     enum ssd131x_dither dither)
{
	struct ssd131x_walk walk = { .ordered = dither == SSD131X_DITHER_ORDERED };
	bool by_luma = dither != SSD131X_DITHER_NONE;

	ssd131x_walk_init(&walk, layout, source, damage);

	switch (source->format) {
	case DRM_FORMAT_XRGB8888:
		return by_luma ? ssd131x_convert_as(picture, &walk, DRM_FORMAT_XRGB8888, true) :
				 ssd131x_convert_as(picture, &walk, DRM_FORMAT_XRGB8888, false);
	case DRM_FORMAT_RGB565:
		return by_luma ? ssd131x_convert_as(picture, &walk, DRM_FORMAT_RGB565, true) :
				 ssd131x_convert_as(picture, &walk, DRM_FORMAT_RGB565, false);
	case DRM_FORMAT_R8:
		return by_luma ? ssd131x_convert_as(picture, &walk, DRM_FORMAT_R8, true) :
				 ssd131x_convert_as(picture, &walk, DRM_FORMAT_R8, false);
	case DRM_FORMAT_R1:
		return ssd131x_convert_as(picture, &walk, DRM_FORMAT_R1, false);
	default:
		return false;
	}
}

/*
 * Place @picture among the scanned pixels, moved by @dx and by @dy (-7 to 7) within
 * the glass. All other pixels get @fill.
 */
void ssd131x_compose(struct ssd131x_image *scan, const struct ssd131x_image *picture,
		     const struct ssd131x_layout *layout, int dx, int dy, bool fill)
{
	int cols = (int)layout->width - max(dx, -dx);
	int y2 = (int)layout->height + min(dy, 0);
	int y1 = max(dy, 0);
	u8 blank = fill ? 0xff : 0;
	int page, i;

	memset(scan, blank, sizeof(*scan));
	if (cols <= 0)
		return;

	for (page = 0; page * SSD131X_PAGE_ROWS < y2; page++) {
		u64 mask = ssd131x_repeat(ssd131x_rows_above(y2, page) &
					  ~ssd131x_rows_above(y1, page));
		/* Where a neighbouring page does not exist, the mask drops its rows. */
		const u64 *upper = picture->words[max(page - (dy > 0), 0)];
		const u64 *lower = picture->words[min(page + (dy <= 0), SSD131X_MAX_PAGES - 1)];
		unsigned int row = (SSD131X_PAGE_ROWS - dy) % SSD131X_PAGE_ROWS;
		u8 *bytes = scan->bytes[layout->top / SSD131X_PAGE_ROWS + page];
		u64 line[SSD131X_PAGE_WORDS];

		for (i = 0; i < SSD131X_PAGE_WORDS; i++)
			line[i] = (ssd131x_splice(upper[i], lower[i], row) & mask) |
				  (ssd131x_repeat(blank) & ~mask);

		memcpy(bytes + layout->left + max(dx, 0), (u8 *)line + max(-dx, 0), cols);
	}
}
