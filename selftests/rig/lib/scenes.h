/* SPDX-License-Identifier: GPL-2.0-only */
/* What small displays show, frame by frame, for the benchmark and its guards. */
#ifndef SCENES_H
#define SCENES_H

#include "panel.h"

/* After frame 0, which sets the stage and is not counted. */
#define SCENE_FRAMES	64
#define SCENE_FRAME_MS	100

enum scene_id {
	SCENE_SAME,
	SCENE_STATUS,
	SCENE_BALL,
	SCENE_MENU,
	SCENE_CONSOLE,
	SCENE_CHART,
	SCENE_SMOOTH,
	SCENE_STARS,
	SCENE_LIFE,
	SCENE_KEY,
	SCENE_NOISE,
	SCENE_PLAYER,
	SCENE_MARQUEE,
	SCENES
};

struct scene {
	const char *name;
	/* One of these: a program draws on a dark picture, or prints on the console. */
	void (*draw)(struct picture *picture, unsigned int frame);
	const char *(*print)(unsigned int columns, unsigned int frame);
};

extern const struct scene scenes[SCENES];

/* Lights the pixels of @text, in a font of 8x8. */
void draw_text(struct picture *picture, int left, int top, const char *text);

#endif /* SCENES_H */
