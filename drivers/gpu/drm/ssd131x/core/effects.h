/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_EFFECTS_H
#define SSD131X_EFFECTS_H

#include <linux/ktime.h>

#include "core.h"
#include "panel.h"

#define SSD131X_FADE_UNIT_FRAMES	8
#define SSD131X_FADE_MAX_UNITS		16

/* The settings of Documentation/ABI/testing/sysfs-driver-ssd131x. */
struct ssd131x_effects {
	unsigned int set[SSD131X_SETTINGS];	/* each as it reads back */
	ktime_t orbit_since;			/* when the picture was at home */
};

/* A move on the glass, towards higher RAM columns and rows. */
struct ssd131x_vector {
	s8 dx;
	s8 dy;
};

#ifdef CONFIG_DRM_SSD131X_SYSFS

void ssd131x_effects_init(struct ssd131x_effects *effects, const struct ssd131x_panel *panel);
bool ssd131x_effects_has(const struct ssd131x_panel *panel, enum ssd131x_setting setting);
int ssd131x_effects_set(struct ssd131x_effects *effects, const struct ssd131x_panel *panel,
			enum ssd131x_setting setting, unsigned int value);
void ssd131x_effects_override(struct ssd131x_effects *effects, const struct ssd131x_panel *panel,
			      const struct ssd131x_override *override);

unsigned int ssd131x_scroll_nearest(const struct ssd131x_chip *chip, unsigned int frames);
struct ssd131x_vector ssd131x_scroll_step(const struct ssd131x_panel *panel,
					  enum ssd131x_scroll scroll);
unsigned int ssd131x_scroll_rows(const struct ssd131x_panel *panel, struct ssd131x_vector step);

struct ssd131x_vector ssd131x_orbit_offset(const struct ssd131x_effects *effects, ktime_t now);
ktime_t ssd131x_orbit_due(const struct ssd131x_effects *effects, ktime_t now);

#else

static inline void ssd131x_effects_init(struct ssd131x_effects *effects,
					const struct ssd131x_panel *panel) { }

static inline void ssd131x_effects_override(struct ssd131x_effects *effects,
					    const struct ssd131x_panel *panel,
					    const struct ssd131x_override *override) { }

static inline struct ssd131x_vector ssd131x_orbit_offset(const struct ssd131x_effects *effects,
							 ktime_t now)
{
	return (struct ssd131x_vector) { };
}

static inline ktime_t ssd131x_orbit_due(const struct ssd131x_effects *effects, ktime_t now)
{
	return KTIME_MAX;
}

#endif

#endif
