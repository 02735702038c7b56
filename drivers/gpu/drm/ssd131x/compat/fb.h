/* SPDX-License-Identifier: GPL-2.0-only */
/* What vendor kernels need of a framebuffer device. */
#ifndef SSD131X_COMPAT_FB_H
#define SSD131X_COMPAT_FB_H

#include <linux/fb.h>
#include <linux/of.h>

/*
 * Raspberry Pi's kernels let aliases in the device tree reserve the numbers of
 * framebuffers, but leave it to DRM's stock emulation to read them. Their name
 * has been spelled in two ways.
 */
#ifdef SSD131X_HAVE_LOWEST_DYNAMIC_FB
static inline int ssd131x_compat_register_framebuffer(struct fb_info *info)
{
	struct device_node *node = dev_of_node(info->device);
	int highest = max(of_alias_get_highest_id("drm-fb"), of_alias_get_highest_id("drm_fb"));
	int own = max(of_alias_get_id(node, "drm-fb"), of_alias_get_id(node, "drm_fb"));

	if (highest >= 0)
		fb_set_lowest_dynamic_fb(highest + 1);

	if (own >= 0) {
		info->node = own;
		info->custom_fb_num = true;
	}

	return register_framebuffer(info);
}

#define register_framebuffer	ssd131x_compat_register_framebuffer
#endif

#endif
