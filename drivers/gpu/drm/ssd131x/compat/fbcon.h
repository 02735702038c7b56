/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Telling the console's requests from a program's. The operations that both use
 * are not told who called, and the console often acts within a program's call.
 */
#ifndef SSD131X_COMPAT_FBCON_H
#define SSD131X_COMPAT_FBCON_H

#include <linux/fb.h>
#include <linux/sched/task_stack.h>
#include <linux/workqueue.h>

/* The high bits of sync are a driver's own. */
#define SSD131X_MODE_MARK	BIT(31)

/*
 * Each terminal remembers a mode, and sets it whenever it repaints. So every mode
 * that we grant is marked twice: in the timings, which a terminal keeps, and in a
 * reserved field, which it drops. A program that edits the mode which it has read
 * returns both marks, and one that builds its own returns neither.
 */
static inline void ssd131x_fbcon_mark(struct fb_var_screeninfo *var)
{
	var->sync = SSD131X_MODE_MARK;
	var->reserved[0] = SSD131X_MODE_MARK;
}

static inline bool ssd131x_fbcon_remembered(const struct fb_var_screeninfo *var)
{
	return var->sync & SSD131X_MODE_MARK && !var->reserved[0];
}

/* A program's request is copied to the stack, and a new mode pans to itself. */
static inline bool ssd131x_fbcon_pans(const struct fb_var_screeninfo *var,
				      const struct fb_info *info)
{
	return var != &info->var && !object_is_on_stack(var);
}

/*
 * Blanking brings nothing to go by. But the console's timer, its keys and its
 * changes of terminal run in a work item, as no program's call does.
 */
static inline bool ssd131x_fbcon_blanks(void)
{
	return current_work();
}

#endif
