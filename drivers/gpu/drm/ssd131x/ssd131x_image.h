/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_IMAGE_H
#define SSD131X_IMAGE_H

#include <linux/types.h>

#define SSD131X_COLS		128
#define SSD131X_PAGE_ROWS	8
#define SSD131X_MAX_PAGES	12

/**
 * struct ssd131x_image - One bit a pixel, in the layout of the chips' RAM
 * @bytes: by page, then column; bit 0 is the top row of the page
 */
struct ssd131x_image {
	u8 bytes[SSD131X_MAX_PAGES][SSD131X_COLS];
};

#endif
