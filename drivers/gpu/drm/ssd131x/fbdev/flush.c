// SPDX-License-Identifier: GPL-2.0-only
/*
 * When the framebuffer's memory goes to the panel. Drawing never waits for the
 * bus. It only asks for an update, which sends whatever the memory holds by
 * then, so a fast program loses frames and builds up no lag.
 */

#include <linux/console.h>

#include <drm/drm_drv.h>
#include <drm/drm_gem.h>
#include <drm/drm_managed.h>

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

static bool ssd131x_flush_blanked(struct ssd131x_fbdev *fbdev)
{
	return READ_ONCE(fbdev->blanked) ||
	       (READ_ONCE(fbdev->console_blanked) && READ_ONCE(fbdev->console_allowed));
}

/*
 * The cursor blinks whether or not it can be seen. Whatever ends one of these
 * states takes a snapshot, and the exchange orders this against that.
 */
void ssd131x_flush_console(struct ssd131x_fbdev *fbdev)
{
	WRITE_ONCE(fbdev->drawn, true);
	WRITE_ONCE(fbdev->console_drew, true);
	atomic_xchg(&fbdev->stale, true);

	if (!ssd131x_flush_blanked(fbdev) && !READ_ONCE(fbdev->backlight_off) &&
	    atomic_read(&fbdev->master) != SSD131X_MASTER_SHOWS)
		ssd131x_flush_soon(fbdev);
}

/* Returns the view that shows the snapshot, or NULL if there is nothing new. */
static struct drm_framebuffer *ssd131x_flush_snapshot(struct ssd131x_fbdev *fbdev)
{
	struct drm_framebuffer *fb = NULL;

	lockdep_assert_held(&fbdev->update_lock);

	mutex_lock(&fbdev->view_lock);
	if (ssd131x_defio_collect(fbdev->info)) {
		WRITE_ONCE(fbdev->drawn, true);
		atomic_set(&fbdev->stale, true);
	}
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
	int idx;

	if (!fb || !drm_dev_enter(fb->dev, &idx))
		return;

	/* Only a lack of memory, or a signal, makes this fail. */
	if (ssd131x_commit(fbdev, fb, ssd131x_flush_blanked(fbdev))) {
		atomic_set(&fbdev->stale, true);
		queue_delayed_work(system_long_wq, &fbdev->work, SSD131X_RETRY);
	}
	drm_dev_exit(idx);
}

/* Return once all that was drawn is on the glass. This does not lock the console. */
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

static void ssd131x_flush_touched(struct fb_info *info)
{
	ssd131x_flush_soon(info->par);
}

static void ssd131x_flush_sync(struct fb_info *info)
{
	ssd131x_flush(info->par);
}

static void ssd131x_flush_fini(struct drm_device *drm, void *data)
{
	struct ssd131x_fbdev *fbdev = data;

	cancel_delayed_work_sync(&fbdev->work);
	ssd131x_defio_fini(fbdev->info);
}

int ssd131x_flush_init(struct ssd131x_fbdev *fbdev)
{
	INIT_DELAYED_WORK(&fbdev->work, ssd131x_flush_work);
	mutex_init(&fbdev->update_lock);
	mutex_init(&fbdev->view_lock);
	fbdev->defio.touched = ssd131x_flush_touched;
	fbdev->defio.sync = ssd131x_flush_sync;
	fbdev->defio.lock = &fbdev->view_lock;

	return ssd131x_defio_init(&fbdev->defio, fbdev->info, fbdev->size) ?:
	       drmm_add_action_or_reset(&fbdev->ssd->drm, ssd131x_flush_fini, fbdev) ?:
	       ssd131x_defio_check(fbdev->info, fbdev->fbs[0]->obj[0]->filp);
}
