// SPDX-License-Identifier: GPL-2.0-only
/*
 * The framebuffer device, whose pixels reach the chip through the plane like
 * anyone's. DRM's own emulation has no 1-bit layout that ssd1307fb's programs
 * know, cannot change depth, ignores drawing until the console sets a mode, and
 * waits 50 ms after drawing through mmap().
 */

#include <linux/vmalloc.h>

#include <drm/drm_drv.h>
#include <drm/drm_managed.h>

#include "../compat/fb.h"
#include "fbdev.h"

static void ssd131x_fbdev_free(struct drm_device *drm, void *data)
{
	struct fb_info *info = data;

	vfree(info->screen_buffer);
	fb_dealloc_cmap(&info->cmap);
	framebuffer_release(info);
}

/* This comes before the card is registered, since any master may then call. */
int ssd131x_fbdev_init(struct ssd131x *ssd)
{
	size_t screen = ssd->info.width * ssd->info.height * sizeof(u32);
	struct ssd131x_fbdev *fbdev;
	struct fb_info *info;
	int ret;

	info = framebuffer_alloc(sizeof(*fbdev), ssd->drm.dev);
	if (!info)
		return -ENOMEM;

	ret = drmm_add_action_or_reset(&ssd->drm, ssd131x_fbdev_free, info);
	if (ret)
		return ret;

	fbdev = info->par;
	fbdev->ssd = ssd;
	fbdev->info = info;
	fbdev->size = PAGE_ALIGN(SSD131X_FBDEV_SCREENS * screen);
	/* The console would replace the firmware's picture at once. */
	fbdev->console_setting = !ssd->info.boot_on;
	fbdev->console_allowed = fbdev->console_setting;
	mutex_init(&fbdev->hold_lock);
	INIT_LIST_HEAD(&fbdev->holds);

	info->screen_buffer = vzalloc(fbdev->size);
	if (!info->screen_buffer)
		return -ENOMEM;

	ret = fb_alloc_cmap(&info->cmap, SSD131X_FBDEV_COLORS, 0) ?:
	      ssd131x_commit_init(fbdev) ?:
	      ssd131x_flush_init(fbdev);
	if (ret)
		return ret;

	ssd131x_fbops_init(info);
	ssd->fbdev = fbdev;

	return ssd131x_fsync_init(fbdev);
}

/* The panel stays dark until something is drawn. */
int ssd131x_fbdev_register(struct ssd131x *ssd)
{
	struct fb_info *info = ssd->fbdev->info;
	int ret = register_framebuffer(info);

	/* If only the console failed to take it, the device is registered and works. */
	if (!refcount_read(&info->count))
		return ret;

	drm_dev_get(&ssd->drm);
	return 0;
}

void ssd131x_fbdev_unregister(struct ssd131x *ssd)
{
	if (refcount_read(&ssd->fbdev->info->count))
		unregister_framebuffer(ssd->fbdev->info);
}

/* Return once all that was drawn on the framebuffer is committed. */
void ssd131x_fbdev_sync(struct ssd131x *ssd)
{
	ssd131x_flush(ssd->fbdev);
}

/* The console's drawing waits while the backlight is off, and catches up before it goes on. */
void ssd131x_fbdev_set_light(struct ssd131x *ssd, bool on)
{
	bool was_off = ssd->fbdev->backlight_off;

	WRITE_ONCE(ssd->fbdev->backlight_off, !on);
	if (on && was_off)
		ssd131x_flush(ssd->fbdev);
}
