// SPDX-License-Identifier: GPL-2.0-only
/* What programs see of the framebuffer device: its layouts and its operations. */

#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/sched/signal.h>

#include <drm/drm_drv.h>

#include "../compat/fbcon.h"
#include "fbdev.h"
#include "uapi.h"

static const struct ssd131x_depth *ssd131x_find_depth(unsigned int bpp)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ssd131x_depths); i++)
		if (ssd131x_depths[i].bpp == bpp)
			return &ssd131x_depths[i];

	return NULL;
}

static unsigned int fbdev_bpp = 32;

static int ssd131x_fbdev_bpp_set(const char *text, const struct kernel_param *kp)
{
	unsigned int bpp;

	if (kstrtouint(text, 10, &bpp) || !ssd131x_find_depth(bpp)) {
		pr_err("ssd131x: fbdev_bpp must be 32, 16 or 1\n");
		return -EINVAL;
	}

	WRITE_ONCE(fbdev_bpp, bpp);
	return 0;
}

static const struct kernel_param_ops ssd131x_fbdev_bpp_ops = {
	.set = ssd131x_fbdev_bpp_set,
	.get = param_get_uint,
};

module_param_cb(fbdev_bpp, &ssd131x_fbdev_bpp_ops, &fbdev_bpp, 0644);
MODULE_PARM_DESC(fbdev_bpp, "Depth of the framebuffer device at start: 32 (default), 16 or 1");

static struct ssd131x *ssd131x_of(const struct fb_info *info)
{
	const struct ssd131x_fbdev *fbdev = info->par;

	return fbdev->ssd;
}

static int ssd131x_fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	const struct ssd131x_depth *depth = ssd131x_find_depth(var->bits_per_pixel);
	const struct drm_display_mode *mode = &ssd131x_of(info)->mode;
	const struct fb_var_screeninfo asked = *var;
	u32 rows = max(asked.yres_virtual, asked.yres);

	/* See ssd131x_fb_open(). */
	if (drm_dev_is_unplugged(&ssd131x_of(info)->drm))
		return -ENODEV;
	if (ssd131x_fbcon_restores(&asked, info) && !ssd131x_fbcon_allowed(ssd131x_of(info)))
		return -EBUSY;

	if (!depth || asked.xres != mode->hdisplay || asked.yres != mode->vdisplay ||
	    asked.xres_virtual > asked.xres || rows > SSD131X_FBDEV_SCREENS * asked.yres ||
	    asked.xoffset || asked.yoffset > rows - asked.yres)
		return -EINVAL;

	/*
	 * Timings mean nothing here, and the caller learns the rest from the answer.
	 * The mode goes to all terminals, or the next would undo it and lose the picture.
	 */
	*var = (struct fb_var_screeninfo) {
		.xres = asked.xres,
		.yres = asked.yres,
		.xres_virtual = asked.xres,
		.yres_virtual = rows,
		.yoffset = asked.yoffset,
		.bits_per_pixel = depth->bpp,
		.red = depth->red,
		.green = depth->green,
		.blue = depth->blue,
		.activate = asked.activate | FB_ACTIVATE_ALL,
		.width = mode->width_mm,
		.height = mode->height_mm,
	};
	ssd131x_fbcon_mark(var);

	return 0;
}

static void ssd131x_fb_apply_var(struct fb_info *info)
{
	const struct fb_var_screeninfo *var = &info->var;
	unsigned int depth = ssd131x_find_depth(var->bits_per_pixel) - ssd131x_depths;
	struct ssd131x_fbdev *fbdev = info->par;

	info->fix.visual = ssd131x_depths[depth].visual;
	info->fix.line_length = fbdev->fbs[depth]->pitches[0];
	info->fix.smem_len = info->fix.line_length * var->yres_virtual;

	/* The old bytes would be noise at another depth. */
	mutex_lock(&fbdev->view_lock);
	if (depth != fbdev->depth)
		memset(info->screen_buffer, 0, fbdev->size);
	fbdev->depth = depth;
	fbdev->yoffset = var->yoffset;
	atomic_set(&fbdev->stale, SSD131X_ALL_STALE);
	mutex_unlock(&fbdev->view_lock);
}

/* The console comes here and to the next two in an oops, so none waits for the bus. */
static int ssd131x_fb_set_par(struct fb_info *info)
{
	struct ssd131x_fbdev *fbdev = info->par;

	if (oops_in_progress)
		return -EBUSY;

	/* Xorg puts its terminal back into text mode while it is still the master. */
	if (info->var.activate & FB_ACTIVATE_KD_TEXT && ssd131x_fbcon_allowed(fbdev->ssd))
		ssd131x_master_reclaim(fbdev);
	info->var.activate &= ~FB_ACTIVATE_KD_TEXT;

	ssd131x_fb_apply_var(info);
	ssd131x_flush_soon(fbdev);
	return 0;
}

/* Once this returns, no snapshot reads the screen that the program has left. */
static int ssd131x_fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ssd131x_fbdev *fbdev = info->par;

	/* The core's own check of the offset wraps round. */
	if (var->yoffset > info->var.yres_virtual - info->var.yres)
		return -EINVAL;
	if (oops_in_progress ||
	    (ssd131x_fbcon_pans(var, info) && !ssd131x_fbcon_allowed(fbdev->ssd)))
		return -EBUSY;

	mutex_lock(&fbdev->view_lock);
	fbdev->yoffset = var->yoffset;
	ssd131x_flush_now(fbdev);
	mutex_unlock(&fbdev->view_lock);

	return 0;
}

static int ssd131x_fb_blank(int blank, struct fb_info *info)
{
	struct ssd131x_fbdev *fbdev = info->par;
	bool off = blank != FB_BLANK_UNBLANK;
	bool console = ssd131x_fbcon_blanks();

	/* Either may undo the other's blanking, as far as it has a say. */
	if (console || !off)
		WRITE_ONCE(fbdev->console_blanked, off);
	if (!console || (!off && ssd131x_fbcon_allowed(fbdev->ssd)))
		WRITE_ONCE(fbdev->blanked, off);

	/* The console repaints before it gives up its lock, so the snapshot must wait for that. */
	WRITE_ONCE(fbdev->console.drew, true);
	ssd131x_flush_soon(fbdev);
	return 0;
}

static ssize_t ssd131x_fb_write(struct fb_info *info, const char __user *buf, size_t count,
				loff_t *pos)
{
	u32 rows = READ_ONCE(info->var.yoffset) + info->var.yres;
	u32 end = rows * READ_ONCE(info->fix.line_length);
	u32 size = READ_ONCE(info->fix.smem_len);
	struct ssd131x_fbdev *fbdev = info->par;
	ssize_t ret;

	/* The helper cuts the position to a long, and some versions fail a short write. */
	if (*pos > size)
		return -EFBIG;
	if (*pos < size)
		count = min_t(size_t, count, size - *pos);

	ret = fb_sys_write(info, buf, count, pos);
	if (ret <= 0)
		return ret;

	WRITE_ONCE(fbdev->drawn, true);
	if (READ_ONCE(fbdev->cover)) {
		mutex_lock(&fbdev->view_lock);
		ssd131x_flush_uncover(fbdev);
		mutex_unlock(&fbdev->view_lock);
	}

	/* A write that reaches the end of the visible screen completes a picture. */
	if (*pos >= end && *pos - ret < end)
		ssd131x_flush_now(fbdev);
	else
		ssd131x_flush_soon(fbdev);

	return ret;
}

/* Programs wait for vsync to know that a picture is out, and to pace themselves. */
static int ssd131x_fb_wait_for_vsync(struct fb_info *info)
{
	ktime_t beat;

	ssd131x_flush(info->par);

	beat = ssd131x_vblank_at(ssd131x_of(info), 1);

	/* A task may also be woken for no reason, and only a signal can restart the call. */
	do {
		set_current_state(TASK_INTERRUPTIBLE);
		if (!schedule_hrtimeout(&beat, HRTIMER_MODE_ABS))
			return 0;
	} while (!signal_pending(current));

	return -ERESTARTSYS;
}

static int ssd131x_fb_ioctl(struct fb_info *info, unsigned int cmd, unsigned long arg)
{
	switch (cmd) {
	case FBIO_WAITFORVSYNC:
		return ssd131x_fb_wait_for_vsync(info);
	case SSD131X_IOCTL_HOLD:
		return arg ? -EINVAL : ssd131x_hold_create(info->par);
	default:
		return -ENOTTY;
	}
}

/*
 * The console may be sent here, and the mode be set, while the core unregisters
 * the device and frees its list of modes. Both are refused, or it would oops.
 */
static int ssd131x_fb_open(struct fb_info *info, int user)
{
	if (user)
		ssd131x_fbcon_try_mark(info);

	return !user && drm_dev_is_unplugged(&ssd131x_of(info)->drm) ? -ENODEV : 0;
}

static void ssd131x_fb_destroy(struct fb_info *info)
{
	drm_dev_put(&ssd131x_of(info)->drm);
}

static const struct fb_ops ssd131x_fb_ops = {
	.owner = THIS_MODULE,
	.fb_open = ssd131x_fb_open,
	.fb_read = fb_sys_read,
	.fb_write = ssd131x_fb_write,
	.fb_mmap = ssd131x_mmap,
	.fb_ioctl = ssd131x_fb_ioctl,
	.fb_compat_ioctl = ssd131x_fb_ioctl,
	.fb_check_var = ssd131x_fb_check_var,
	.fb_set_par = ssd131x_fb_set_par,
	.fb_pan_display = ssd131x_fb_pan_display,
	.fb_blank = ssd131x_fb_blank,
	.fb_setcolreg = ssd131x_fbcon_setcolreg,
	.fb_fillrect = ssd131x_fbcon_fillrect,
	.fb_imageblit = ssd131x_fbcon_imageblit,
	.fb_destroy = ssd131x_fb_destroy,
};

void ssd131x_fbops_init(struct fb_info *info)
{
	const struct drm_display_mode *mode = &ssd131x_of(info)->mode;
	struct ssd131x_fbdev *fbdev = info->par;

	info->fbops = &ssd131x_fb_ops;
	/* Without FBINFO_READS_FAST every kernel scrolls by redrawing, and needs no copyarea. */
	info->flags = FBINFO_VIRTFB;
	info->skip_vt_switch = true;

	info->pseudo_palette = fbdev->palette;
	memset32(fbdev->palette + 1, 0xffffff, SSD131X_FBDEV_COLORS - 1);

	strscpy(info->fix.id, "ssd131x", sizeof(info->fix.id));
	info->fix.type = FB_TYPE_PACKED_PIXELS;
	info->fix.ypanstep = 1;

	info->var.xres = mode->hdisplay;
	info->var.yres = mode->vdisplay;
	info->var.bits_per_pixel = READ_ONCE(fbdev_bpp);
	ssd131x_fbcon_mark(&info->var);
	ssd131x_fb_check_var(&info->var, info);
	ssd131x_fb_apply_var(info);
}
