// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holds: what a program asks for only as long as a file is open. They lie over the
 * settings and the framebuffer's memory and change neither, so there is nothing to
 * put back when the program dies. A framebuffer's operations are not told which of
 * its files they serve, so each hold is a file of its own.
 */

#include <linux/anon_inodes.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include <drm/drm_drv.h>

#include "fbdev.h"
#include "uapi.h"

struct ssd131x_hold {
	struct ssd131x_fbdev *fbdev;
	struct list_head node;		/* in fbdev->holds, once it has asked for something */
	struct ssd131x_hold_args args;	/* under hold_lock */
	u8 picture[];			/* under view_lock */
};

static const enum ssd131x_fade ssd131x_hold_fades[] = {
	[SSD131X_HOLD_FADE_AS_SET] = SSD131X_FADE_OFF,
	[SSD131X_HOLD_FADE_OUT] = SSD131X_FADE_OUT,
	[SSD131X_HOLD_FADE_BLINK] = SSD131X_FADE_BLINK,
};

static bool ssd131x_hold_console(struct ssd131x_fbdev *fbdev)
{
	bool allowed = fbdev->console_setting;
	struct ssd131x_hold *hold;

	list_for_each_entry(hold, &fbdev->holds, node) {
		if (hold->args.console == SSD131X_HOLD_CONSOLE_BARRED)
			return false;
		if (hold->args.console == SSD131X_HOLD_CONSOLE_INVITED)
			allowed = true;
	}

	return allowed;
}

/* Put the sum of the holds into force. Of two fades, the later one counts. */
static void ssd131x_hold_apply(struct ssd131x_fbdev *fbdev)
{
	bool console = ssd131x_hold_console(fbdev);
	struct ssd131x_override override = { };
	struct ssd131x_hold *hold;

	lockdep_assert_held(&fbdev->hold_lock);

	list_for_each_entry(hold, &fbdev->holds, node) {
		override.wake |= hold->args.wake;
		if (hold->args.fade != SSD131X_HOLD_FADE_AS_SET) {
			override.fade = ssd131x_hold_fades[hold->args.fade];
			override.fade_frames = hold->args.fade_frames;
		}
	}

	ssd131x_core_override(fbdev->ssd->core, &override);

	if (override.wake != fbdev->woken) {
		WRITE_ONCE(fbdev->woken, override.wake);
		ssd131x_flush_soon(fbdev);
	}

	if (console != fbdev->console_allowed)
		ssd131x_fbcon_switch(fbdev, console);
}

void ssd131x_fbcon_allow(struct ssd131x *ssd, bool allow)
{
	struct ssd131x_fbdev *fbdev = ssd->fbdev;
	struct ssd131x_hold *hold;

	mutex_lock(&fbdev->hold_lock);
	fbdev->console_setting = allow;
	list_for_each_entry(hold, &fbdev->holds, node)
		if (hold->args.console == SSD131X_HOLD_CONSOLE_INVITED)
			hold->args.console = SSD131X_HOLD_CONSOLE_AS_SET;
	ssd131x_fbcon_switch(fbdev, ssd131x_hold_console(fbdev));
	mutex_unlock(&fbdev->hold_lock);
}

static int ssd131x_hold_set(struct ssd131x_hold *hold, const void __user *from)
{
	struct ssd131x_fbdev *fbdev = hold->fbdev;
	struct ssd131x_hold_args args;

	if (copy_from_user(&args, from, sizeof(args)))
		return -EFAULT;

	if (args.console > SSD131X_HOLD_CONSOLE_INVITED || args.wake > 1 ||
	    args.fade >= ARRAY_SIZE(ssd131x_hold_fades))
		return -EINVAL;

	mutex_lock(&fbdev->hold_lock);
	hold->args = args;
	list_move_tail(&hold->node, &fbdev->holds);
	ssd131x_hold_apply(fbdev);
	mutex_unlock(&fbdev->hold_lock);

	return 0;
}

static int ssd131x_hold_get(struct ssd131x_hold *hold, void __user *to)
{
	struct ssd131x_fbdev *fbdev = hold->fbdev;
	struct ssd131x_hold_state state = {
		.master_shows = atomic_read(&fbdev->master) == SSD131X_MASTER_SHOWS,
	};

	mutex_lock(&fbdev->hold_lock);
	state.args = hold->args;
	state.console_setting = fbdev->console_setting;
	mutex_unlock(&fbdev->hold_lock);

	return copy_to_user(to, &state, sizeof(state)) ? -EFAULT : 0;
}

static long ssd131x_hold_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct ssd131x_hold *hold = file->private_data;

	if (drm_dev_is_unplugged(&hold->fbdev->ssd->drm))
		return -ENODEV;

	switch (cmd) {
	case SSD131X_IOCTL_HOLD_SET:
		return ssd131x_hold_set(hold, (void __user *)arg);
	case SSD131X_IOCTL_HOLD_GET:
		return ssd131x_hold_get(hold, (void __user *)arg);
	default:
		return -ENOTTY;
	}
}

static size_t ssd131x_hold_picture_size(const struct ssd131x_fbdev *fbdev)
{
	const struct drm_framebuffer *fb = fbdev->fbs[SSD131X_FBDEV_MONO];

	return fb->pitches[0] * fb->height;
}

/* Cover the framebuffer with a picture, until the hold ends or a program draws. */
static ssize_t ssd131x_hold_write(struct file *file, const char __user *buf, size_t count,
				  loff_t *pos)
{
	struct ssd131x_hold *hold = file->private_data;
	struct ssd131x_fbdev *fbdev = hold->fbdev;
	void *picture;

	if (drm_dev_is_unplugged(&fbdev->ssd->drm))
		return -ENODEV;
	if (count != ssd131x_hold_picture_size(fbdev))
		return -EINVAL;

	/* A page fault may take view_lock. */
	picture = memdup_user(buf, count);
	if (IS_ERR(picture))
		return PTR_ERR(picture);

	mutex_lock(&fbdev->view_lock);
	memcpy(hold->picture, picture, count);
	WRITE_ONCE(fbdev->cover, hold->picture);
	ssd131x_flush_now(fbdev);
	mutex_unlock(&fbdev->view_lock);

	kfree(picture);
	return count;
}

static int ssd131x_hold_release(struct inode *inode, struct file *file)
{
	struct ssd131x_hold *hold = file->private_data;
	struct ssd131x_fbdev *fbdev = hold->fbdev;

	/* Darkness returns first, so that what was covered does not flash up. */
	mutex_lock(&fbdev->hold_lock);
	if (!list_empty(&hold->node)) {
		list_del(&hold->node);
		ssd131x_hold_apply(fbdev);
	}
	mutex_unlock(&fbdev->hold_lock);

	mutex_lock(&fbdev->view_lock);
	if (fbdev->cover == hold->picture)
		ssd131x_flush_uncover(fbdev);
	mutex_unlock(&fbdev->view_lock);

	kfree(hold);
	drm_dev_put(&fbdev->ssd->drm);
	return 0;
}

static const struct file_operations ssd131x_hold_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = ssd131x_hold_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.write = ssd131x_hold_write,
	.release = ssd131x_hold_release,
};

/* Returns a file descriptor. The hold keeps the DRM device, also after unbind. */
int ssd131x_hold_create(struct ssd131x_fbdev *fbdev)
{
	struct ssd131x_hold *hold;
	int fd;

	hold = kzalloc(struct_size(hold, picture, ssd131x_hold_picture_size(fbdev)),
		       GFP_KERNEL_ACCOUNT);
	if (!hold)
		return -ENOMEM;

	hold->fbdev = fbdev;
	INIT_LIST_HEAD(&hold->node);
	drm_dev_get(&fbdev->ssd->drm);

	fd = anon_inode_getfd("ssd131x-hold", &ssd131x_hold_fops, hold, O_RDWR | O_CLOEXEC);
	if (fd < 0) {
		drm_dev_put(&fbdev->ssd->drm);
		kfree(hold);
	}

	return fd;
}
