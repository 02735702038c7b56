// SPDX-License-Identifier: GPL-2.0-only
/*
 * When the framebuffer's memory goes to the panel. Drawing never waits for the
 * bus. It only asks for an update, which sends whatever the memory holds by
 * then, so a fast program loses frames and builds up no lag.
 */

#include <linux/console.h>

#include <drm/drm_drv.h>

#include "fbdev.h"

/* In jiffies: long enough for a program to finish a picture that it has begun. */
#define SSD131X_GATHER		DIV_ROUND_UP(HZ, 300)
#define SSD131X_RETRY		DIV_ROUND_UP(HZ, 10)

void ssd131x_flush_now(struct ssd131x_fbdev *fbdev)
{
	atomic_set_release(&fbdev->stale, true);
	mod_delayed_work(system_long_wq, &fbdev->work, 0);
}

void ssd131x_flush_soon(struct ssd131x_fbdev *fbdev)
{
	atomic_set_release(&fbdev->stale, true);
	queue_delayed_work(system_long_wq, &fbdev->work, SSD131X_GATHER);
}

void ssd131x_flush_console(struct ssd131x_fbdev *fbdev)
{
	WRITE_ONCE(fbdev->drawn, true);
	WRITE_ONCE(fbdev->console_drew, true);
	ssd131x_flush_soon(fbdev);
}

static void ssd131x_flush_pages(struct fb_info *info, struct list_head *pages)
{
	struct ssd131x_fbdev *fbdev = info->par;

	if (!list_empty(pages)) {
		WRITE_ONCE(fbdev->drawn, true);
		atomic_set_release(&fbdev->stale, true);
	}
}

/* Returns the view that shows the snapshot, or NULL if there is nothing new. */
static struct drm_framebuffer *ssd131x_flush_snapshot(struct ssd131x_fbdev *fbdev)
{
	struct drm_framebuffer *fb = NULL;

	lockdep_assert_held(&fbdev->update_lock);

	mutex_lock(&fbdev->view_lock);
	ssd131x_fbdev_protect(fbdev);
	if (atomic_xchg(&fbdev->stale, false)) {
		fb = fbdev->fbs[fbdev->depth];
		ssd131x_depths[fbdev->depth].copy(fbdev->snapshot[0].vaddr,
						  fbdev->info->screen_buffer +
						  fbdev->yoffset * fb->pitches[0],
						  fb->height * fb->pitches[0]);
	}
	mutex_unlock(&fbdev->view_lock);

	return fb;
}

static void ssd131x_flush_commit(struct ssd131x_fbdev *fbdev, struct drm_framebuffer *fb)
{
	bool blanked = READ_ONCE(fbdev->blanked) ||
		       (READ_ONCE(fbdev->console_blanked) && READ_ONCE(fbdev->console_allowed));
	int idx;

	if (!fb || !drm_dev_enter(fb->dev, &idx))
		return;

	/* Only a lack of memory, or a signal, makes this fail. */
	if (ssd131x_fbdev_commit(fbdev->ssd, fb, READ_ONCE(fbdev->drawn), blanked)) {
		atomic_set(&fbdev->stale, true);
		queue_delayed_work(system_long_wq, &fbdev->work, SSD131X_RETRY);
	}
	drm_dev_exit(idx);
}

void ssd131x_flush(struct ssd131x_fbdev *fbdev)
{
	mutex_lock(&fbdev->update_lock);
	ssd131x_flush_commit(fbdev, ssd131x_flush_snapshot(fbdev));
	mutex_unlock(&fbdev->update_lock);
}

/*
 * The console scrolls in many small steps, which the planner must see as one. But
 * it must not wait for the bus, so this gives way to a program that is flushing.
 */
static bool ssd131x_flush_whole_console(struct ssd131x_fbdev *fbdev)
{
	struct drm_framebuffer *fb;

	console_lock();
	WRITE_ONCE(fbdev->console_drew, false);
	if (!mutex_trylock(&fbdev->update_lock)) {
		console_unlock();
		return false;
	}
	fb = ssd131x_flush_snapshot(fbdev);
	console_unlock();

	ssd131x_flush_commit(fbdev, fb);
	mutex_unlock(&fbdev->update_lock);
	return true;
}

static void ssd131x_flush_work(struct work_struct *work)
{
	struct ssd131x_fbdev *fbdev = container_of(work, struct ssd131x_fbdev, work.work);

	if (!READ_ONCE(fbdev->console_drew) || !ssd131x_flush_whole_console(fbdev))
		ssd131x_flush(fbdev);
}

/*
 * All that fsync() and the last close() do is flush deferred I/O's work. So that
 * work is kept pending at all times, with the longest timer there is, and this
 * is how they reach the driver.
 */
static void ssd131x_flush_fsync(struct work_struct *work)
{
	struct fb_info *info = container_of(work, struct fb_info, deferred_work.work);

	schedule_delayed_work(&info->deferred_work, MAX_JIFFY_OFFSET);
	ssd131x_flush(info->par);
}

int ssd131x_flush_init(struct ssd131x_fbdev *fbdev)
{
	struct fb_info *info = fbdev->info;
	int ret;

	/* Deferred I/O sizes its tables by the length at this time. */
	info->fix.smem_len = fbdev->size;
	info->fbdefio = &fbdev->defio;
	fbdev->defio.delay = MAX_JIFFY_OFFSET;
	fbdev->defio.deferred_io = ssd131x_flush_pages;

	ret = fb_deferred_io_init(info);
	if (ret)
		return ret;

	fbdev->protect_pages = info->deferred_work.work.func;
	INIT_DELAYED_WORK(&info->deferred_work, ssd131x_flush_fsync);
	INIT_DELAYED_WORK(&fbdev->work, ssd131x_flush_work);
	mutex_init(&fbdev->update_lock);
	mutex_init(&fbdev->view_lock);
	schedule_delayed_work(&info->deferred_work, MAX_JIFFY_OFFSET);

	return 0;
}

void ssd131x_flush_fini(struct ssd131x_fbdev *fbdev)
{
	cancel_delayed_work_sync(&fbdev->work);
	cancel_delayed_work_sync(&fbdev->info->deferred_work);
	fb_deferred_io_cleanup(fbdev->info);
}
