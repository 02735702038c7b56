// SPDX-License-Identifier: GPL-2.0-only
/* What the effects' settings mean on a given panel and at a given time. */

#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>

#include "effects.h"

/* The slowest interval that has the same code on an SSD1306 and an SSD1315 */
#define SSD131X_DEFAULT_SCROLL_FRAMES	4

/* Returns the interval code whose speed is closest to @frames a step. */
unsigned int ssd131x_scroll_nearest(const struct ssd131x_chip *chip, unsigned int frames)
{
	int wish = min_t(unsigned int, frames, U16_MAX);
	unsigned int i, best = 0;

	for (i = 1; i < SSD131X_SCROLL_INTERVALS; i++)
		if (chip->scroll_frames[i] &&
		    abs(chip->scroll_frames[i] - wish) < abs(chip->scroll_frames[best] - wish))
			best = i;

	return best;
}

/* Turn the viewer's direction into one step on the glass. */
struct ssd131x_vector ssd131x_scroll_step(const struct ssd131x_panel *panel,
					  enum ssd131x_scroll scroll)
{
	static const struct ssd131x_vector steps[] = {
		[SSD131X_SCROLL_OFF] = { 0, 0 },
		[SSD131X_SCROLL_LEFT] = { -1, 0 },
		[SSD131X_SCROLL_RIGHT] = { 1, 0 },
		[SSD131X_SCROLL_UP] = { 0, -1 },
		[SSD131X_SCROLL_DOWN] = { 0, 1 },
		[SSD131X_SCROLL_UP_LEFT] = { -1, -1 },
		[SSD131X_SCROLL_UP_RIGHT] = { 1, -1 },
		[SSD131X_SCROLL_DOWN_LEFT] = { -1, 1 },
		[SSD131X_SCROLL_DOWN_RIGHT] = { 1, 1 },
	};
	struct ssd131x_vector step = steps[scroll];
	unsigned int degrees;

	for (degrees = 0; degrees < panel->layout.rotation; degrees += 90)
		step = (struct ssd131x_vector) { -step.dy, step.dx };

	return step;
}

/* The chips only scroll upwards, so one row down is all but one up. */
unsigned int ssd131x_scroll_rows(const struct ssd131x_panel *panel, struct ssd131x_vector step)
{
	return step.dy > 0 ? panel->layout.height - 1 : -step.dy;
}

static bool ssd131x_scroll_possible(const struct ssd131x_panel *panel, enum ssd131x_scroll scroll)
{
	struct ssd131x_vector step = ssd131x_scroll_step(panel, scroll);

	if (step.dy && panel->layout.height < 2)
		return false;

	if (step.dy && !step.dx && panel->chip->scroll_form == SSD131X_FORM_DUMMIES)
		return false;

	return ssd131x_scroll_rows(panel, step) <= panel->chip->scroll_max_rows;
}

bool ssd131x_effects_has(const struct ssd131x_panel *panel, enum ssd131x_setting setting)
{
	if (setting == SSD131X_SET_FADE || setting == SSD131X_SET_FADE_FRAMES)
		return panel->chip->has_fade;

	if (setting == SSD131X_SET_SCROLL || setting == SSD131X_SET_SCROLL_FRAMES)
		return panel->chip->scroll_form != SSD131X_FORM_NONE;

	return setting != SSD131X_SET_DIM || panel->chip->can_dim;
}

/* Take the nearest value that the chip has, or return -EINVAL if the panel cannot do that. */
int ssd131x_effects_set(struct ssd131x_effects *effects, const struct ssd131x_panel *panel,
			enum ssd131x_setting setting, unsigned int value)
{
	switch (setting) {
	case SSD131X_SET_SCROLL:
		if (!ssd131x_scroll_possible(panel, value))
			return -EINVAL;
		break;
	case SSD131X_SET_SCROLL_FRAMES:
		if (!value)
			return -EINVAL;
		value = panel->chip->scroll_frames[ssd131x_scroll_nearest(panel->chip, value)];
		break;
	case SSD131X_SET_FADE_FRAMES:
		if (!value)
			return -EINVAL;
		value = clamp_t(unsigned int, value, SSD131X_FADE_UNIT_FRAMES,
				SSD131X_FADE_MAX_UNITS * SSD131X_FADE_UNIT_FRAMES);
		value = round_down(value + SSD131X_FADE_UNIT_FRAMES / 2, SSD131X_FADE_UNIT_FRAMES);
		break;
	case SSD131X_SET_ORBIT_SECS:
		effects->orbit_since = ktime_get();
		break;
	default:
		break;
	}

	WRITE_ONCE(effects->set[setting], value);
	return 0;
}

void ssd131x_effects_init(struct ssd131x_effects *effects, const struct ssd131x_panel *panel)
{
	ssd131x_effects_set(effects, panel, SSD131X_SET_SCROLL_FRAMES,
			    SSD131X_DEFAULT_SCROLL_FRAMES);
	effects->set[SSD131X_SET_FADE_FRAMES] = SSD131X_FADE_UNIT_FRAMES;
}

void ssd131x_effects_override(struct ssd131x_effects *effects, const struct ssd131x_panel *panel,
			      const struct ssd131x_override *override)
{
	if (override->wake) {
		effects->set[SSD131X_SET_IDLE_SECS] = 0;
		effects->set[SSD131X_SET_SCROLL] = SSD131X_SCROLL_OFF;
		effects->set[SSD131X_SET_FADE] = SSD131X_FADE_OFF;
	} else if (override->fade && panel->chip->has_fade) {
		effects->set[SSD131X_SET_FADE] = override->fade;
		if (override->fade_frames)
			ssd131x_effects_set(effects, panel, SSD131X_SET_FADE_FRAMES,
					    override->fade_frames);
	}
}

/*
 * The time of a step, or 0. A scrolling picture moves anyway, and each step of the
 * orbit would restart it.
 */
static u32 ssd131x_orbit_secs(const struct ssd131x_effects *effects)
{
	return effects->set[SSD131X_SET_SCROLL] ? 0 : effects->set[SSD131X_SET_ORBIT_SECS];
}

static u32 ssd131x_orbit_steps(const struct ssd131x_effects *effects, ktime_t now)
{
	u32 secs = ktime_divns(ktime_sub(now, effects->orbit_since), NSEC_PER_SEC);

	return ssd131x_orbit_secs(effects) ? secs / ssd131x_orbit_secs(effects) : 0;
}

/* How far from home the picture should be. */
struct ssd131x_vector ssd131x_orbit_offset(const struct ssd131x_effects *effects, ktime_t now)
{
	/* A closed walk of single steps has even length, so one of the 25 places is left out. */
	static const struct ssd131x_vector walk[] = {
		{ 0, 0 }, { 1, 0 }, { 1, -1 }, { 0, -1 }, { 0, -2 }, { 1, -2 },
		{ 2, -2 }, { 2, -1 }, { 2, 0 }, { 2, 1 }, { 1, 1 }, { 1, 2 },
		{ 0, 2 }, { -1, 2 }, { -2, 2 }, { -2, 1 }, { -2, 0 }, { -2, -1 },
		{ -2, -2 }, { -1, -2 }, { -1, -1 }, { -1, 0 }, { -1, 1 }, { 0, 1 },
	};

	return walk[ssd131x_orbit_steps(effects, now) % ARRAY_SIZE(walk)];
}

/* When the picture should move next, or KTIME_MAX. */
ktime_t ssd131x_orbit_due(const struct ssd131x_effects *effects, ktime_t now)
{
	s64 secs = (ssd131x_orbit_steps(effects, now) + 1LL) * ssd131x_orbit_secs(effects);

	return secs ? ktime_add(effects->orbit_since, ktime_set(secs, 0)) : KTIME_MAX;
}
