// SPDX-License-Identifier: GPL-2.0-only
/*
 * The framebuffer device, whose pixels reach the chip through the plane like
 * anyone's. DRM's own emulation has no 1-bit layout that ssd1307fb's programs
 * know, cannot change depth, ignores drawing until the console sets a mode, and
 * waits 50 ms after drawing through mmap().
 */

#include <linux/vmalloc.h>

#include <drm/drm_drv.h>

#include "../compat/fb.h"
#include "fbdev.h"

static void ssd131x_fbdev_free(struct ssd131x_fbdev *fbdev)
{
	struct fb_info *info = fbdev->info;

	vfree(info->screen_buffer);
	fb_dealloc_cmap(&info->cmap);
	ssd131x_fbdev_buffer_fini(fbdev);
	drm_dev_put(&fbdev->ssd->drm);
	framebuffer_release(info);
}

void ssd131x_fbdev_destroy(struct fb_info *info)
{
	struct ssd131x_fbdev *fbdev = info->par;

	ssd131x_flush_fini(fbdev);
	ssd131x_forget_mappings(info->screen_buffer, fbdev->size);
	ssd131x_fbdev_free(fbdev);
}

int ssd131x_fbdev_init(struct ssd131x *ssd)
{
	size_t screen = ssd->mode.hdisplay * ssd->mode.vdisplay * sizeof(u32);
	struct ssd131x_fbdev *fbdev;
	struct fb_info *info;
	int ret = -ENOMEM;

	info = framebuffer_alloc(sizeof(*fbdev), ssd->drm.dev);
	if (!info)
		return -ENOMEM;

	drm_dev_get(&ssd->drm);
	fbdev = info->par;
	fbdev->ssd = ssd;
	fbdev->info = info;
	fbdev->console_allowed = true;
	fbdev->size = PAGE_ALIGN(SSD131X_FBDEV_SCREENS * screen);

	info->screen_buffer = vzalloc(fbdev->size);
	if (info->screen_buffer)
		ret = fb_alloc_cmap(&info->cmap, SSD131X_FBDEV_COLORS, 0) ?:
		      ssd131x_fbdev_buffer_init(fbdev) ?:
		      ssd131x_flush_init(fbdev);
	if (ret) {
		ssd131x_fbdev_free(fbdev);
		return ret;
	}

	ssd131x_fbops_init(info);

	/* The console would replace the firmware's picture at once. */
	if (ssd->panel->boot_on)
		fbdev->console_allowed = false;

	/* If only the console failed to take it, the device is registered and works. */
	ret = register_framebuffer(info);
	if (ret && !refcount_read(&info->count)) {
		ssd131x_fbdev_destroy(info);
		return ret;
	}

	/* A master may be leaving at any time, or may have come and gone already. */
	smp_store_release(&ssd->fbdev, fbdev);
	ssd131x_flush_now(fbdev);

	return 0;
}

/* Return once all that was drawn on the framebuffer is committed. */
void ssd131x_fbdev_sync(struct ssd131x *ssd)
{
	ssd131x_flush(ssd->fbdev);
}

void ssd131x_fbdev_fini(struct ssd131x *ssd)
{
	if (ssd->fbdev)
		unregister_framebuffer(ssd->fbdev->info);
}
