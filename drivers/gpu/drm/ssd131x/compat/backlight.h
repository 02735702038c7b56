/* SPDX-License-Identifier: GPL-2.0-only */
/* Makes an older kernel's backlight class look like the newest. */
#ifndef SSD131X_COMPAT_BACKLIGHT_H
#define SSD131X_COMPAT_BACKLIGHT_H

#include <linux/backlight.h>

#ifndef BACKLIGHT_POWER_ON
#define BACKLIGHT_POWER_ON	0
#endif

/* The class asked about a framebuffer, where it now asks about that one's device. */
#ifdef SSD131X_HAVE_CONTROLS_DEVICE
static bool ssd131x_controls_nothing(struct backlight_device *backlight, struct device *display)
#else
#include <linux/fb.h>
#define controls_device check_fb
static int ssd131x_controls_nothing(struct backlight_device *backlight, struct fb_info *info)
#endif
{
	return false;
}

#endif
