/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_CTRL_H
#define SSD131X_CTRL_H

#include "effects.h"
#include "link.h"
#include "panel.h"
#include "../pixels/plan.h"

/* Commands are queued on @link, and ssd131x_link_finish() tells how they fared. */
struct ssd131x_ctrl {
	struct ssd131x_link link;
	const struct ssd131x_panel *panel;
	bool shift_cut;	/* the chip may hold part of a shift */
};

void ssd131x_ctrl_resync(struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_darken(struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_configure(struct ssd131x_ctrl *ctrl, const struct ssd131x_ram *ram);
void ssd131x_ctrl_light(struct ssd131x_ctrl *ctrl);

void ssd131x_ctrl_contrast(struct ssd131x_ctrl *ctrl, u8 contrast);
void ssd131x_ctrl_drive(struct ssd131x_ctrl *ctrl, bool dim);
void ssd131x_ctrl_invert(struct ssd131x_ctrl *ctrl, bool invert);
void ssd131x_ctrl_fade(struct ssd131x_ctrl *ctrl, enum ssd131x_fade fade, unsigned int units);
void ssd131x_ctrl_scroll_start(struct ssd131x_ctrl *ctrl, struct ssd131x_vector step,
			       unsigned int interval);
void ssd131x_ctrl_scroll_stop(struct ssd131x_ctrl *ctrl, unsigned int start_line);

void ssd131x_ctrl_rules(const struct ssd131x_ctrl *ctrl, struct ssd131x_plan_rules *rules);
unsigned int ssd131x_ctrl_shift_us(const struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_run(struct ssd131x_ctrl *ctrl, const struct ssd131x_plan *plan,
		      const struct ssd131x_ram *ram);

#endif
