/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SSD131X_CTRL_H
#define SSD131X_CTRL_H

#include "../pixels/plan.h"
#include "effects.h"
#include "link.h"
#include "panel.h"

/* Commands are queued on @link, and ssd131x_link_finish() tells how they fared. */
struct ssd131x_ctrl {
	struct ssd131x_link link;
	const struct ssd131x_panel *panel;
	bool shift_cut;	/* the chip may hold part of a shift */
};

/* The dialect of a family of chips. */
struct ssd131x_family {
	/* Writes the registers that differ, with the addressing mode. */
	void (*configure)(struct ssd131x_ctrl *ctrl, bool page_mode);
	/* Comes just before the display goes on if @lit, and else just after it goes off. */
	void (*set_pump)(struct ssd131x_ctrl *ctrl, bool lit);
	/* Only for a pump that lighting does not put right. It may darken the display. */
	void (*recover_pump)(struct ssd131x_ctrl *ctrl);
	/* Moves @window one column, to the left if @shift < 0. Only for a chip with has_shift. */
	void (*shift)(struct ssd131x_ctrl *ctrl, int shift, const struct ssd131x_window *window);
	u8 converter;	/* the fixed bits of that command's argument */
};

extern const struct ssd131x_family ssd131x_solomon, ssd131x_sh1106, ssd131x_sh1107;

/* ctrl.c */
void ssd131x_ctrl_resync(struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_darken(struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_light(struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_configure(struct ssd131x_ctrl *ctrl, bool page_mode);
void ssd131x_ctrl_start_line(struct ssd131x_ctrl *ctrl, unsigned int line);
void ssd131x_ctrl_addressing(struct ssd131x_ctrl *ctrl, bool page_mode);
void ssd131x_ctrl_pins(struct ssd131x_ctrl *ctrl);
void ssd131x_ctrl_contrast(struct ssd131x_ctrl *ctrl, u8 contrast);
void ssd131x_ctrl_drive(struct ssd131x_ctrl *ctrl, bool dim);
void ssd131x_ctrl_invert(struct ssd131x_ctrl *ctrl, bool invert);

void ssd131x_ctrl_rules(const struct ssd131x_ctrl *ctrl, struct ssd131x_plan_rules *rules);
void ssd131x_ctrl_run(struct ssd131x_ctrl *ctrl, const struct ssd131x_plan *plan,
		      const struct ssd131x_ram *ram);

/* solomon.c: each is only for a chip whose limits allow it. */
void ssd131x_ctrl_fade(struct ssd131x_ctrl *ctrl, enum ssd131x_fade fade, unsigned int frames);
void ssd131x_ctrl_move(struct ssd131x_ctrl *ctrl, u8 opcode, u8 interval,
		       const struct ssd131x_window *window);
void ssd131x_ctrl_scroll_stop(struct ssd131x_ctrl *ctrl);

/* scroll.c */
#ifdef CONFIG_DRM_SSD131X_SYSFS
void ssd131x_ctrl_scroll_start(struct ssd131x_ctrl *ctrl, enum ssd131x_scroll scroll,
			       unsigned int frames);
#else
static inline void ssd131x_ctrl_scroll_start(struct ssd131x_ctrl *ctrl, enum ssd131x_scroll scroll,
					     unsigned int frames) { }
#endif

#endif
