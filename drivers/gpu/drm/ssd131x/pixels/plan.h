/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_PLAN_H
#define SSD131X_PLAN_H

#include <linux/bitmap.h>

#include "costs.h"
#include "image.h"

/* An address is no cheaper than two bytes, so a page has at most one write in four columns. */
#define SSD131X_MAX_WRITES	(SSD131X_MAX_PAGES * DIV_ROUND_UP(SSD131X_MAX_COLS, 4))

enum ssd131x_addressing {
	SSD131X_ADDRESSING_AUTO,
	SSD131X_ADDRESSING_PAGE,
	SSD131X_ADDRESSING_HORIZONTAL,
};

/* What a plan may do, and at what price. */
struct ssd131x_plan_rules {
	struct ssd131x_costs costs;
	unsigned int cols;		/* of the RAM that matter; no other is written */
	unsigned int pages;		/* in the RAM */
	unsigned int rows;		/* scanned */
	enum ssd131x_addressing addressing;
	unsigned int mode_bytes;	/* the length of each command */
	unsigned int page_bytes;
	unsigned int column_bytes;	/* at least 2 */
	unsigned int range_bytes;	/* of pages or of columns */
	unsigned int start_line_bytes;	/* 0 if the chip has none */
	unsigned int shift_bytes;	/* 0 forbids a shift */
	bool move_start_line;		/* if not, it is made 0 */
	u64 frame_ns;			/* of the scan */
	bool settling;			/* the last start line may not have acted yet */
	bool inverted;			/* the chip lights a pixel whose bit is 0 */
};

/* Ways to a new start line. Each leaves more of the RAM in doubt than the one before. */
enum ssd131x_move_kind {
	SSD131X_STAY,
	SSD131X_JUMP,	/* with no care for the scan */
	SSD131X_FLIP,	/* to rows that are out of sight */
	SSD131X_GLIDE,	/* to rows of which some are on display */
};

/* The copy of the chip's RAM. */
struct ssd131x_ram {
	struct ssd131x_image image;
	unsigned int start_line;	/* the RAM row that is scanned first */
	enum ssd131x_move_kind moved;	/* how it got there */
	bool unfinished;		/* pixels were left dark until it has settled */
	bool page_mode;			/* and not horizontal addressing */
	bool valid;			/* the chip is known to hold the image */
};

/* One address, and the bytes that follow it. */
struct ssd131x_write {
	struct ssd131x_window window;	/* a single page in page mode */
	bool page_mode;
	bool set_mode;			/* the chip is in the other mode until this write */
	bool set_pages;			/* they differ from those of the plan's previous write */
};

/* The way from one RAM to the next. */
struct ssd131x_plan {
	int shift;				/* 1 or -1 to first move a rectangle by a column */
	struct ssd131x_window shifted;
	bool set_start_line;
	bool start_line_first;			/* and not after the writes */
	unsigned int count;
	struct ssd131x_write writes[SSD131X_MAX_WRITES];
	u64 cost;				/* nanoseconds on the bus */

	struct ssd131x_image next;		/* work space: the RAM with the picture in it */
	/* work space: a bit for each byte of that which must be written */
	unsigned long dirty[SSD131X_MAX_PAGES][BITS_TO_LONGS(SSD131X_MAX_COLS)];
	unsigned int placed_line;	/* the start line for which those two were made */
	unsigned int placed_bytes;	/* how many bits that set */
};

bool ssd131x_plan(struct ssd131x_plan *plan, struct ssd131x_ram *ram,
		  const struct ssd131x_image *scan, const struct ssd131x_plan_rules *rules);

#endif
