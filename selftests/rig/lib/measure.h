/* SPDX-License-Identifier: GPL-2.0-only */
/* What a scene costs, for the benchmark and for the tests that guard its figures. */
#ifndef MEASURE_H
#define MEASURE_H

#include "harness.h"
#include "judge.h"
#include "scenes.h"

struct setup {
	const char *name;
	enum known_module module;
	enum model_bus bus;
	unsigned int byte_clocks;
	unsigned int clip_clocks;	/* what ssd130x spends on an address */
	unsigned int i2c_hz;		/* 0 is the board's */
	const char *adapter;		/* NULL for one with no limit and no delay */
	unsigned int max_message;	/* that adapter's, for a program with no driver */
};

/* One scene on one panel. */
struct play {
	const struct setup *setup;
	const struct scene *scene;
	struct panel *panel;
	struct picture *frames;		/* frame 0, and SCENE_FRAMES more */
	bool judged;			/* scan the frames, which takes time */
	unsigned int frame_ms;		/* 0 is SCENE_FRAME_MS */
};

/* A program that shows frames. Only send() is measured, with all that follows from it. */
struct client {
	void (*open)(const struct play *play);
	void (*prepare)(const struct play *play, unsigned int frame);
	void (*send)(const struct play *play, unsigned int frame);
	/* May be NULL. finish() is called after each frame. */
	void (*finish)(const struct play *play, unsigned int frame);
	void (*close)(void);
};

/* These fill in the frames. */
extern const struct client fbdev_client, console_client;

/* The means for a frame. */
struct figures {
	double clocks, messages;
	double glass_us;	/* from send() to the last byte on the bus; 0 if there is none */
	double longest_us;	/* the same for the slowest frame, and so no mean */
	double move_us;		/* from send() to a new start line, in the frames that have one */
	double cpu_us;
	struct judge *judge;	/* finished; NULL unless the play was judged */
};

struct figures measure(const struct play *play, const struct client *client);

/* Play @scene on the framebuffer device, or on the console if it is text. */
struct figures measure_scene(struct panel *panel, const struct scene *scene, bool judged);

/* The CPU time of the whole guest so far. It stays 0 except on the benchmark's kernel. */
uint64_t cpu_ns(void);

#endif /* MEASURE_H */
