/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The core's one public header. A front end states a wish by a call, and the
 * core gets the chip there. A wish does not fail for a fault on the bus: what
 * cannot be done now is retried until it can. All of these may sleep.
 */
#ifndef SSD131X_CORE_H
#define SSD131X_CORE_H

#include "../pixels/convert.h"
#include "../pixels/costs.h"
#include "chip.h"

/* The longest command, which must fit in one message, and the longest data. */
#define SSD131X_MIN_PAYLOAD	8
#define SSD131X_MAX_PAYLOAD	(SSD131X_MAX_COLS * SSD131X_MAX_PAGES)

/* A command that does nothing, which a bus may send for its own purposes. */
#define SSD131X_NOP		0xe3

struct drm_device;
struct ssd131x_core;

/*
 * What a bus module offers the core. write() sends the first @len bytes of the
 * payload in one message, as RAM data or as commands, and may spoil them. It may
 * also change costs.max_bytes. If it lowers that below @len and returns
 * -EMSGSIZE, nothing was sent, and it is asked again. write_led() is the same
 * for data that @count command bytes lead, on a bus whose costs.mixes is set.
 * read_status() returns the chip's status byte or an error, and may be NULL.
 */
struct ssd131x_bus {
	struct device *dev;
	int (*write)(struct ssd131x_bus *bus, bool data, unsigned int len);
	int (*write_led)(struct ssd131x_bus *bus, const u8 *commands, unsigned int count,
			 unsigned int len);
	int (*read_status)(struct ssd131x_bus *bus);
	u8 *payload;			/* room for costs.max_bytes */
	struct ssd131x_costs costs;
	int connector_type;		/* DRM_MODE_CONNECTOR_* */
	const char *if_silent;		/* why no chip answers at probe, if the bus knows */
	u32 spi_hz;
	bool spi_lacks_dc;
};

/* A panel as its viewer sees it, that is, after rotation. */
struct ssd131x_info {
	unsigned int width;
	unsigned int height;
	unsigned int width_mm;		/* 0 if unknown */
	unsigned int height_mm;
	unsigned int frame_us;		/* the nominal time of one scan */
	u8 brightness;			/* at start */
	bool boot_on;			/* firmware is said to have left it lit */
	bool pump_on;			/* it feeds the glass whenever that is lit */
	bool pump_kept_off;		/* by the firmware, under any description */
	const char *described;		/* by the module parameter, until unbind; or NULL */
};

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
	SSD131X_SETTINGS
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

/* What counts in place of some wishes and settings, which stay as they are. */
struct ssd131x_override {
	bool wake;			/* no backlight, idle time, scroll or fade hides it */
	enum ssd131x_fade fade;		/* off leaves it to the setting */
	unsigned int fade_frames;	/* and so does 0 */
};

struct ssd131x_stats {
	u64 drawings;		/* pictures that were drawn, changed or not */
	u64 updates;		/* pictures that reached the chip */
	u64 bytes;		/* commands and data */
	u64 bytes_saved;	/* against a whole picture for each update */
};

struct ssd131x_core *ssd131x_core_create(struct drm_device *drm, struct ssd131x_bus *bus,
					 const struct ssd131x_chip *chip,
					 struct ssd131x_info *info);
void ssd131x_core_stop(struct ssd131x_core *core, bool keep_lit);
void ssd131x_core_restart(struct ssd131x_core *core);

void ssd131x_core_draw(struct ssd131x_core *core, const struct ssd131x_source *source,
		       const struct drm_rect *damage);
void ssd131x_core_show(struct ssd131x_core *core, bool active);
void ssd131x_core_show_logo(struct ssd131x_core *core, bool active);
void ssd131x_core_set_light(struct ssd131x_core *core, bool on, u8 brightness);
void ssd131x_core_override(struct ssd131x_core *core, const struct ssd131x_override *override);

unsigned int ssd131x_core_get(struct ssd131x_core *core, enum ssd131x_setting setting);
struct ssd131x_stats ssd131x_core_stats(struct ssd131x_core *core);

/* Only with CONFIG_DRM_SSD131X_SYSFS. Without it, every setting stays 0. */
bool ssd131x_core_has(const struct ssd131x_core *core, enum ssd131x_setting setting);
int ssd131x_core_set(struct ssd131x_core *core, enum ssd131x_setting setting, unsigned int value);
void ssd131x_core_refresh(struct ssd131x_core *core);
size_t ssd131x_core_picture(struct ssd131x_core *core, char *pbm);
unsigned long ssd131x_core_bus_errors(const struct ssd131x_core *core);

#endif
