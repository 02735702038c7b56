/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Judging each frame that the chip scans against the pictures that a program
 * committed. One log is judged under every behaviour of the start line, each at
 * every speed of the oscillator. The judge sees only pixels, and no command.
 */
#ifndef JUDGE_H
#define JUDGE_H

#include "../model/model.h"
#include "picture.h"

/* From the best to the worst */
enum verdict {
	FRAME_WHOLE,
	FRAME_JOINED,		/* two whole pictures that meet at one row */
	FRAME_HALF_DRAWN,	/* each lit pixel is where the old or the new picture has it */
	FRAME_OFF,		/* the chip did not drive the glass */
	FRAME_GHOST,		/* a pixel is lit where neither has one */
	VERDICTS
};

struct judge;

/* The glass shows @shown, and is mounted at @rotation. A model can have one judge at a time. */
struct judge *judge_start(struct model *model, unsigned int rotation, const struct picture *shown);

/* The program began to commit @picture at @time. Say so before the model is fed that far. */
void judge_expect(struct judge *judge, const struct picture *picture, uint64_t time);

/* Scans until the last change must have shown, which moves the model's clock, and stops. */
void judge_finish(struct judge *judge);
void judge_free(struct judge *judge);

unsigned long judge_count(const struct judge *judge, enum model_latch latch,
			  enum model_oscillator oscillator, enum verdict verdict);

/*
 * The mean number of torn frames for a picture, with a typical oscillator. Any
 * frame that is not whole is torn, but a start line that acts at once may join one.
 */
double judge_torn(const struct judge *judge, enum model_latch latch);

/* How many pictures one scan saw arrive, perhaps with some pixels still dark. */
unsigned int judge_arrivals(const struct judge *judge);

/* Fails the case, and shows the frame, if any scan had one worse than @worst. */
void expect_no_frame_worse(const struct judge *judge, enum verdict worst);
/* The same unless all were whole, or joined by a start line that acts at once. */
void expect_no_torn_frame(const struct judge *judge);

#endif /* JUDGE_H */
