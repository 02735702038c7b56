/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the core offers the front ends. Each states a wish by a call, and the
 * core gets the chip there. A wish does not fail for a fault on the bus: what
 * cannot be done now is retried until it can. All of these may sleep.
 */
#ifndef SSD131X_CORE_H
#define SSD131X_CORE_H

#include "bus.h"
#include "effects.h"
#include "panel.h"

struct ssd131x_core;

struct ssd131x_stats {
	u64 updates;		/* pictures that reached the chip */
	u64 bytes;		/* commands and data */
	u64 bytes_saved;	/* against a whole picture for each update */
};

struct ssd131x_core *ssd131x_core_create(struct ssd131x_bus *bus, const struct ssd131x_chip *chip,
					 int card);
void ssd131x_core_free(struct ssd131x_core *core);
void ssd131x_core_stop(struct ssd131x_core *core);
void ssd131x_core_restart(struct ssd131x_core *core);
void ssd131x_core_shutdown(struct ssd131x_core *core);

void ssd131x_core_draw(struct ssd131x_core *core, const struct ssd131x_source *source,
		       const struct ssd131x_area *damage);
void ssd131x_core_show(struct ssd131x_core *core, bool active);
void ssd131x_core_show_logo(struct ssd131x_core *core, bool active);
void ssd131x_core_set_light(struct ssd131x_core *core, bool on, u8 brightness);
int ssd131x_core_set(struct ssd131x_core *core, enum ssd131x_setting setting, unsigned int value);

unsigned int ssd131x_core_get(struct ssd131x_core *core, enum ssd131x_setting setting);
size_t ssd131x_core_picture(struct ssd131x_core *core, char *pbm);
const struct ssd131x_panel *ssd131x_core_panel(const struct ssd131x_core *core);
struct ssd131x_stats ssd131x_core_stats(struct ssd131x_core *core);
unsigned long ssd131x_core_bus_errors(const struct ssd131x_core *core);

#endif
