/* SPDX-License-Identifier: GPL-2.0-only */
/* Drawing on a panel while a judge watches each frame that it scans. */
#ifndef FILM_H
#define FILM_H

#include "judge.h"
#include "panel.h"

struct film {
	struct panel *panel;
	struct judge *judge;
	struct picture picture;		/* the last that was drawn */
	uint64_t drawn;			/* and when */
	bool inverted;			/* by the effect */
};

/* A judge of all that follows what the glass shows now. */
struct judge *judge_panel(struct panel *panel);

/* From now on the bus takes as long as a real one. The glass must be lit and still. */
struct film *film_start(struct panel *panel);
/* Draws film->picture with write(), and does not wait. */
void film_draw(struct film *film);
/* Waits. The last picture must be on the glass. Returns the judge, finished. */
struct judge *film_finish(struct film *film);

/*
 * Moves @picture up by @rows, or down if that is negative. What comes in is rows of
 * noise, which no other row resembles, and now and then a dark one.
 */
void picture_glide(struct picture *picture, int rows, uint32_t *random);

#endif /* FILM_H */
