/* SPDX-License-Identifier: GPL-2.0-only */
/* How fast pictures get through a bus that takes as long as a real one. */
#ifndef PACE_H
#define PACE_H

#include "panel.h"

#define PACE_HZ			400000
/* A whole 128x64 frame in one I2C message. */
#define FULL_FRAME_CLOCKS	9236

/* Returns at once if @time, on the clock of now_ns(), has passed. */
void sleep_until(uint64_t time);

struct pace {
	double frames_per_second;	/* that reached the glass */
	double lag_ms;			/* from the last drawing to the last change on the glass */
};

/*
 * Draws through mmap() about 200 times a second for @ms: whole frames of noise,
 * or else one byte's worth of pixels. The last picture must reach the glass.
 */
struct pace pace_measure(struct panel *panel, bool noise, unsigned int ms);

/* The longest lag of a dozen runs of noise, which end at different points of a transfer. */
double pace_worst_lag_ms(struct panel *panel);

#endif /* PACE_H */
