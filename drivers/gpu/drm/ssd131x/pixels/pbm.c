// SPDX-License-Identifier: GPL-2.0-only
/* From the chips' page bytes back to a picture that programs can read. */

#include <linux/kernel.h>

#include "convert.h"

static bool ssd131x_viewer_sees(const struct ssd131x_image *picture,
				const struct ssd131x_layout *layout, unsigned int x, unsigned int y)
{
	if (layout->rotation % 180)
		swap(x, y);
	if (layout->rotation == 90 || layout->rotation == 180)
		x = layout->width - 1 - x;
	if (layout->rotation >= 180)
		y = layout->height - 1 - y;

	return picture->bytes[y / SSD131X_PAGE_ROWS][x] >> y % SSD131X_PAGE_ROWS & 1;
}

/* Write a binary PBM of less than a page, upright and with lit pixels white. Returns its length. */
size_t ssd131x_to_pbm(char *pbm, const struct ssd131x_image *picture,
		      const struct ssd131x_layout *layout)
{
	unsigned int width = layout->rotation % 180 ? layout->height : layout->width;
	unsigned int height = layout->rotation % 180 ? layout->width : layout->height;
	size_t length = sprintf(pbm, "P4\n%u %u\n", width, height);
	unsigned int x, y;

	for (y = 0; y < height; y++) {
		for (x = 0; x < width; x++) {
			if (x % 8 == 0)
				pbm[length++] = 0;
			if (!ssd131x_viewer_sees(picture, layout, x, y))
				pbm[length - 1] |= 0x80 >> x % 8;
		}
	}

	return length;
}
