/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_IMAGE_H
#define SSD131X_IMAGE_H

#include <linux/math.h>
#include <linux/types.h>

#include <asm/byteorder.h>

#define SSD131X_MAX_COLS	132
#define SSD131X_MAX_PAGES	16
#define SSD131X_PAGE_ROWS	8

#define SSD131X_WORD_COLS	8
#define SSD131X_PAGE_WORDS	DIV_ROUND_UP(SSD131X_MAX_COLS, SSD131X_WORD_COLS)

/* The layout of the chips' RAM: by page and then column, with a page's top row in bit 0. */
struct ssd131x_image {
	union {
		u8 bytes[SSD131X_MAX_PAGES][SSD131X_PAGE_WORDS * SSD131X_WORD_COLS];
		u64 words[SSD131X_MAX_PAGES][SSD131X_PAGE_WORDS];
	};
};

/* A rectangle of the RAM, with inclusive bounds. */
struct ssd131x_window {
	u8 col0;
	u8 col1;
	u8 page0;
	u8 page1;
};

/* A word with @byte in each of its columns. */
static inline u64 ssd131x_repeat(u8 byte)
{
	return byte * 0x0101010101010101ULL;
}

/* A word with 1 in each column where @word has any bit set. */
static inline u64 ssd131x_nonzero(u64 word)
{
	u64 low = ssd131x_repeat(0x7f);

	return ((((word & low) + low) | word) >> 7) & ssd131x_repeat(1);
}

/* A bit for each column where @word has any bit set. The product gathers them at its top. */
static inline u8 ssd131x_nonzero_cols(u64 word)
{
	return le64_to_cpu((__force __le64)ssd131x_nonzero(word)) * 0x0102040810204080ULL >> 56;
}

/* The eight rows that begin at @row, 0 to 7, of the page @upper and end in @lower. */
static inline u64 ssd131x_splice(u64 upper, u64 lower, unsigned int row)
{
	u64 mask = ssd131x_repeat(0xff >> row);

	return ((upper >> row) & mask) | ((lower << (SSD131X_PAGE_ROWS - row)) & ~mask);
}

/* The bits of @page that lie above @row. */
static inline u8 ssd131x_rows_above(int row, int page)
{
	row -= page * SSD131X_PAGE_ROWS;
	if (row <= 0)
		return 0;

	return row < SSD131X_PAGE_ROWS ? (1 << row) - 1 : 0xff;
}

#endif
