/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_EFFECTS_H
#define SSD131X_EFFECTS_H

#include <linux/ktime.h>

#include "panel.h"

#define SSD131X_FADE_UNIT_FRAMES	8
#define SSD131X_FADE_MAX_UNITS		16

enum ssd131x_setting {
	SSD131X_SET_DITHER,
	SSD131X_SET_INVERT,
	SSD131X_SET_SCROLL,
	SSD131X_SET_SCROLL_FRAMES,
	SSD131X_SET_FADE,
	SSD131X_SET_FADE_FRAMES,
	SSD131X_SET_ORBIT_SECS,
	SSD131X_SET_IDLE_SECS,
	SSD131X_SET_DIM,
	SSD131X_SET_KEEP_LIT,
};

enum ssd131x_scroll {
	SSD131X_SCROLL_OFF,
	SSD131X_SCROLL_LEFT,
	SSD131X_SCROLL_RIGHT,
	SSD131X_SCROLL_UP,
	SSD131X_SCROLL_DOWN,
	SSD131X_SCROLL_UP_LEFT,
	SSD131X_SCROLL_UP_RIGHT,
	SSD131X_SCROLL_DOWN_LEFT,
	SSD131X_SCROLL_DOWN_RIGHT,
};

enum ssd131x_fade {
	SSD131X_FADE_OFF,
	SSD131X_FADE_OUT,
	SSD131X_FADE_BLINK,
};

/* The settings of Documentation/ABI/testing/sysfs-driver-ssd131x. */
struct ssd131x_effects {
	enum ssd131x_dither dither;
	bool invert;
	enum ssd131x_scroll scroll;	/* as the viewer sees it */
	unsigned int scroll_interval;	/* index into the chip's scroll_frames */
	enum ssd131x_fade fade;
	unsigned int fade_units;	/* of SSD131X_FADE_UNIT_FRAMES in a step */
	unsigned int orbit_secs;
	ktime_t orbit_since;		/* when the picture was at home */
	unsigned int idle_secs;
	bool dim;
	bool keep_lit;
};

/* A move on the glass, towards higher RAM columns and rows. */
struct ssd131x_vector {
	s8 dx;
	s8 dy;
};

void ssd131x_effects_init(struct ssd131x_effects *effects, const struct ssd131x_chip *chip);
bool ssd131x_effects_has(const struct ssd131x_panel *panel, enum ssd131x_setting setting);
int ssd131x_effects_set(struct ssd131x_effects *effects, const struct ssd131x_panel *panel,
			enum ssd131x_setting setting, unsigned int value);
unsigned int ssd131x_effects_get(const struct ssd131x_effects *effects,
				 const struct ssd131x_panel *panel, enum ssd131x_setting setting);

struct ssd131x_vector ssd131x_scroll_step(const struct ssd131x_panel *panel,
					  enum ssd131x_scroll scroll);
unsigned int ssd131x_scroll_rows(const struct ssd131x_panel *panel, struct ssd131x_vector step);

struct ssd131x_vector ssd131x_orbit_offset(const struct ssd131x_effects *effects, ktime_t now);
ktime_t ssd131x_orbit_due(const struct ssd131x_effects *effects, ktime_t now);

#endif
