/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_CONVERT_H
#define SSD131X_CONVERT_H

#include <drm/drm_rect.h>

#include "image.h"

enum ssd131x_dither {
	SSD131X_DITHER_NONE,
	SSD131X_DITHER_ORDERED,
	SSD131X_DITHER_LUMA,
};

/* Where the glass lies among the scanned pixels, before rotation. */
struct ssd131x_layout {
	unsigned int width;
	unsigned int height;
	unsigned int left;	/* a RAM column */
	unsigned int top;	/* a scanned row, and a multiple of 8 */
	unsigned int rotation;	/* degrees that the glass is mounted counter-clockwise */
};

/* Pixels as the viewer should see them, with the top left one at @x and @y. */
struct ssd131x_source {
	const u8 *pixels;	/* at any alignment */
	unsigned int pitch;
	u32 format;		/* DRM_FORMAT_XRGB8888, _RGB565, _R8 or _R1 */
	unsigned int x;
	unsigned int y;
};

bool ssd131x_convert(struct ssd131x_image *picture, const struct ssd131x_layout *layout,
		     const struct ssd131x_source *source, const struct drm_rect *damage,
		     enum ssd131x_dither dither);
void ssd131x_compose(struct ssd131x_image *scan, const struct ssd131x_image *picture,
		     const struct ssd131x_layout *layout, int dx, int dy, bool fill);
size_t ssd131x_to_pbm(char *pbm, const struct ssd131x_image *picture,
		      const struct ssd131x_layout *layout);

#endif
