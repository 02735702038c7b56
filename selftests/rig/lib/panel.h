/* SPDX-License-Identifier: GPL-2.0-only */
/* A panel on a virtual board: a device in the kernel, and a model that follows the log. */
#ifndef PANEL_H
#define PANEL_H

#include "../model/model.h"
#include "fb.h"
#include "picture.h"

struct panel_desc {
	const char *name;

	/*
	 * The hardware. Its chip, bus, address and wires also give the node its
	 * compatible, reg, GPIOs and supplies. Its glass is for the model alone.
	 */
	struct model_module module;
	unsigned int rotation;		/* how the glass is mounted; not put in the node */

	/*
	 * The rest of the node, as in a source file: numbers, strings and flags.
	 * "solomon,width = <64>; solomon,com-invdir;". A later property replaces
	 * an earlier or generated one. &gpio, &vdd, &vbat and &vcc are the
	 * board's phandles, and &gpio2 and so on those of board 2.
	 */
	const char *properties;
	bool no_node;			/* use new_device instead, */
	unsigned int mux_bus;		/* on this channel of a multiplexer, if it is not 0 */

	unsigned int board;		/* 0 is board 1; panels may share one */
	unsigned int spi_hz;		/* 0 is 8 MHz, or the chip's limit if less */
};

struct panel {
	struct panel_desc desc;
	unsigned int board;
	unsigned int width, height;	/* as programs see them */
	struct model *model;		/* as of the last panel_drain() */
	char *name;			/* such as "1-003c" or "spi1.0" */
	char *dir;			/* the device in sysfs */
	bool plugged;
	bool faulty;			/* excuse what a cut transfer or an upset explains */

	/* private: */
	struct fb *fb;
	int log;
	struct panel *next;
};

/* Makes the model, but no device yet: the board and the model can be set up first. */
struct panel *panel_new(const struct panel_desc *desc);
/* Adds the device and returns at once. */
void panel_add(struct panel *panel);
/* Adds it, waits for the probe, and tells whether a driver is bound. */
bool panel_try_probe(struct panel *panel);
void panel_probe(struct panel *panel);
/* panel_new() and panel_probe() */
struct panel *panel_plug(const struct panel_desc *desc);
/* The boot board's panel, with a model that reads the log from the start. */
struct panel *panel_boot(void);

/* Removes the device and judges the log. The model stays, and the panel can be added again. */
void panel_unplug(struct panel *panel);
/* Unplugs it, frees it and resets its board: for loops over many panels. */
void panel_free(struct panel *panel);

bool panel_bound(const struct panel *panel);
void panel_unbind(struct panel *panel);
/* Probes again, also after a deferral, and tells whether a driver is bound. */
bool panel_try_bind(struct panel *panel);

/* Pulls the module off the board, and puts it back as after a power cycle. */
void panel_disconnect(struct panel *panel);
void panel_reconnect(struct panel *panel);

/* Each is NULL if the device has none. */
char *panel_fb_path(const struct panel *panel);
char *panel_card_path(const struct panel *panel);
char *panel_backlight_dir(const struct panel *panel);

/* A file beside the device's own, or "backlight/brightness" and the like. */
char *panel_path(const struct panel *panel, const char *file);
void panel_set(struct panel *panel, const char *file, const char *value);
char *panel_get(struct panel *panel, const char *file);

/* Opened at first use, and closed by panel_unplug() and panel_unbind(). */
struct fb *panel_fb(struct panel *panel);
/* A dark picture of the panel's size. */
void panel_picture(const struct panel *panel, struct picture *picture);

/* Feeds the model what the log has gained, and fails the case if a rule was broken. */
void panel_drain(struct panel *panel);
/* Waits for what was drawn on the framebuffer, if it is open, and drains. */
void panel_sync(struct panel *panel);
/* Drains, and returns what was sent since the last call. */
struct model_counts panel_traffic(struct panel *panel);

/* From now on no message may end inside a command. It takes the model's hooks. */
void panel_demand_whole_commands(struct panel *panel);

/* Drains, and gives the glass as the viewer sees it. */
void panel_glass(struct panel *panel, struct picture *picture);
/* Drains. The glass must be on and show @wanted, and nothing outside it. */
void expect_glass(struct panel *panel, const struct picture *wanted);
/* The same, but it has @ms to get there. */
void expect_glass_within(struct panel *panel, const struct picture *wanted, unsigned int ms);
/* Drains. The display, the pump and every wired supply must be off. */
void expect_powered_down(struct panel *panel);
/* That, and no framebuffer, card or backlight: what a failed probe must leave. */
void expect_nothing_left(struct panel *panel);

/* Draws with write(), waits, and expects the picture on the glass. */
void panel_show(struct panel *panel, const struct picture *picture);
/* Plugs a panel and shows a random picture, which @picture receives. */
struct panel *panel_plug_lit(const struct panel_desc *desc, struct picture *picture, uint32_t seed);
/* panel_show() of a border, a marked corner and @randoms random pictures. */
void panel_show_cards(struct panel *panel, unsigned int randoms);

#endif /* PANEL_H */
