/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef BENCH_H
#define BENCH_H

#include "lib/measure.h"

/* These show the frames that another client has filled in. */
extern const struct client clips_client, box_client;

/* These play a scene of the recording, and save the bus's log at @path. */
void film_words(struct panel *panel, const char *path);
void film_menu(struct panel *panel, const char *path);

/* The eight pixels from @top down, as the chips hold them. */
static inline uint8_t page_byte(const struct picture *picture, unsigned int x, unsigned int top)
{
	uint8_t byte = 0;

	for (unsigned int bit = 0; bit < 8; bit++)
		byte |= picture->pixel[top + bit][x] << bit;

	return byte;
}

/* Whether that byte differs from the frame before. */
static inline bool byte_changed(const struct picture *frame, unsigned int x, unsigned int top)
{
	return page_byte(frame, x, top) != page_byte(frame - 1, x, top);
}

#endif /* BENCH_H */
