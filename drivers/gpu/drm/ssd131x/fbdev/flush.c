// SPDX-License-Identifier: GPL-2.0-only
/*
 * When the framebuffer's memory goes to the panel. Drawing never waits for the
 * bus. It only asks for an update, which sends whatever the memory holds by
 * then, so a fast program loses frames and builds up no lag.
 */

#include <linux/console.h>
#include <linux/pagemap.h>
#include <linux/vmalloc.h>

#include <drm/drm_drv.h>
#include <drm/drm_managed.h>

#include "fbdev.h"

/* Long enough for a program to finish a picture that it has begun. */
#define SSD131X_GATHER_US	4000
#define SSD131X_RETRY_US	100000

/*
 * One write to a terminal reaches the console in pieces, such as a line and then
 * its newline, or a key and then the cursor. So after a quiet spell, which is less
 * than a key takes to repeat, two changes go at once. Any more are a flood, and
 * so are two scrolls in one change.
 */
#define SSD131X_QUIET_US	25000
#define SSD131X_PROMPT_UPDATES	2
#define SSD131X_FLOOD_US	10000
/* After a scroll or an erasure, the text for the cleared place is about to follow. */
#define SSD131X_REFILL_US	250

/* The rows for which a bit of ssd131x_fbdev.stale stands. */
#define SSD131X_BAND_ROWS	8

static void ssd131x_flush_after(struct ssd131x_fbdev *fbdev, unsigned int us)
{
	hrtimer_start(&fbdev->timer, ns_to_ktime(us * NSEC_PER_USEC), HRTIMER_MODE_REL);
}

static enum hrtimer_restart ssd131x_flush_timer(struct hrtimer *timer)
{
	queue_work(system_long_wq, &container_of(timer, struct ssd131x_fbdev, timer)->work);
	return HRTIMER_NORESTART;
}

/* For a picture that is complete. */
void ssd131x_flush_now(struct ssd131x_fbdev *fbdev)
{
	atomic_xchg(&fbdev->stale, SSD131X_ALL_STALE);
	hrtimer_try_to_cancel(&fbdev->timer);
	queue_work(system_long_wq, &fbdev->work);
}

void ssd131x_flush_soon(struct ssd131x_fbdev *fbdev)
{
	atomic_xchg(&fbdev->stale, SSD131X_ALL_STALE);
	if (!hrtimer_is_queued(&fbdev->timer) && !work_pending(&fbdev->work))
		ssd131x_flush_after(fbdev, SSD131X_GATHER_US);
}

/* Show the memory, whichever hold has covered it. */
void ssd131x_flush_uncover(struct ssd131x_fbdev *fbdev)
{
	lockdep_assert_held(&fbdev->view_lock);
	WRITE_ONCE(fbdev->cover, NULL);
	ssd131x_flush_soon(fbdev);
}

static bool ssd131x_flush_blanked(struct ssd131x_fbdev *fbdev)
{
	if (READ_ONCE(fbdev->woken))
		return false;

	return READ_ONCE(fbdev->blanked) ||
	       (READ_ONCE(fbdev->console_blanked) && READ_ONCE(fbdev->console_allowed));
}

/* The console has drawn on these rows, from any context and with its lock held. */
void ssd131x_flush_console(struct ssd131x_fbdev *fbdev, u32 top, u32 rows, bool cleared)
{
	u32 bottom = fbdev->info->var.yres - 1;
	u32 first = min(top, bottom), last = min(top + rows - !!rows, bottom);

	if (fbdev->info->var.yoffset || last < first) {
		first = 0;
		last = bottom;
	}

	WRITE_ONCE(fbdev->drawn, true);
	atomic_fetch_or(GENMASK(last / SSD131X_BAND_ROWS, first / SSD131X_BAND_ROWS),
			&fbdev->stale);

	/* The cursor blinks even if it cannot be seen. Whatever ends that takes a snapshot. */
	if (ssd131x_flush_blanked(fbdev) ||
	    (READ_ONCE(fbdev->backlight_off) && !READ_ONCE(fbdev->woken)) ||
	    atomic_read(&fbdev->master) == SSD131X_MASTER_SHOWS)
		return;

	fbdev->console.clearings += cleared;
	if (fbdev->console.drew)
		return;

	WRITE_ONCE(fbdev->console.drew, true);
	if (!hrtimer_is_queued(&fbdev->timer))
		queue_work(system_long_wq, &fbdev->work);
}

/* Make the next store through any mapping fault. */
void ssd131x_flush_unmap(struct ssd131x_fbdev *fbdev)
{
	size_t offset;

	lockdep_assert_held(&fbdev->view_lock);
	if (!fbdev->writable)
		return;

	/* A fault keeps its page locked until it has mapped it, and must not come after us. */
	for (offset = 0; offset < fbdev->size; offset += PAGE_SIZE) {
		struct page *page = vmalloc_to_page(fbdev->info->screen_buffer + offset);

		lock_page(page);
		unlock_page(page);
	}

	unmap_mapping_range(fbdev->writable, 0, fbdev->size, false);
	fbdev->writable = NULL;
}

/* Returns the view that shows the snapshot, or NULL if there is nothing new. */
static struct drm_framebuffer *ssd131x_flush_snapshot(struct ssd131x_fbdev *fbdev,
						      struct drm_mode_rect *damage)
{
	struct drm_framebuffer *fb = NULL;
	unsigned int stale, depth, pitch;
	const void *screen;

	lockdep_assert_held(&fbdev->update_lock);

	mutex_lock(&fbdev->view_lock);
	ssd131x_flush_unmap(fbdev);
	stale = atomic_xchg(&fbdev->stale, 0);
	if (stale) {
		depth = fbdev->cover ? SSD131X_FBDEV_MONO : fbdev->depth;
		fb = fbdev->fbs[depth];
		pitch = fb->pitches[0];
		screen = fbdev->cover ?: fbdev->info->screen_buffer + fbdev->yoffset * pitch;
		*damage = (struct drm_mode_rect) {
			.x2 = fb->width,
			.y1 = __ffs(stale) * SSD131X_BAND_ROWS,
			.y2 = min_t(u32, fls(stale) * SSD131X_BAND_ROWS, fb->height),
		};
		ssd131x_depths[depth].copy(fbdev->snapshot[0].vaddr + damage->y1 * pitch,
					   screen + damage->y1 * pitch,
					   (damage->y2 - damage->y1) * pitch);
	}
	mutex_unlock(&fbdev->view_lock);

	return fb;
}

static void ssd131x_flush_commit(struct ssd131x_fbdev *fbdev, struct drm_framebuffer *fb,
				 const struct drm_mode_rect *damage)
{
	int idx;

	if (!fb || !drm_dev_enter(fb->dev, &idx))
		return;

	/* Only a lack of memory, or a signal, makes this fail. */
	if (ssd131x_commit(fbdev, fb, damage, ssd131x_flush_blanked(fbdev))) {
		atomic_set(&fbdev->stale, SSD131X_ALL_STALE);
		ssd131x_flush_after(fbdev, SSD131X_RETRY_US);
	}
	drm_dev_exit(idx);
}

/* Return once all that was drawn is on the glass. This does not lock the console. */
void ssd131x_flush(struct ssd131x_fbdev *fbdev)
{
	struct drm_mode_rect damage;

	mutex_lock(&fbdev->update_lock);
	ssd131x_flush_commit(fbdev, ssd131x_flush_snapshot(fbdev, &damage), &damage);
	mutex_unlock(&fbdev->update_lock);
}

/* How long to let the console go on drawing. At 0, its changes count as taken. */
static unsigned int ssd131x_flush_console_wait(struct ssd131x_fbdev *fbdev)
{
	struct ssd131x_console_pace *console = &fbdev->console;
	ktime_t now = ktime_get();
	unsigned int us = 0;

	if (!console->waited_us && ktime_us_delta(now, console->taken_at) > SSD131X_QUIET_US)
		console->updates = 0;

	if (console->updates >= SSD131X_PROMPT_UPDATES || console->clearings > 1)
		us = SSD131X_FLOOD_US;
	else if (console->clearings)
		us = SSD131X_REFILL_US;

	if (us > console->waited_us && atomic_read(&fbdev->stale) != SSD131X_ALL_STALE) {
		console->waited_us = us;
		return us;
	}

	*console = (struct ssd131x_console_pace) {
		.updates = us == SSD131X_FLOOD_US ? SSD131X_PROMPT_UPDATES : console->updates + 1,
		.taken_at = now,
	};
	return 0;
}

/*
 * The console scrolls in many small steps, which the planner must see as one. But
 * it must not wait for the bus, so this gives way to a program that is flushing.
 */
static bool ssd131x_flush_whole_console(struct ssd131x_fbdev *fbdev)
{
	struct drm_mode_rect damage;
	struct drm_framebuffer *fb;
	unsigned int wait_us;

	console_lock();
	wait_us = ssd131x_flush_console_wait(fbdev);
	if (wait_us)
		ssd131x_flush_after(fbdev, wait_us);
	if (wait_us || !mutex_trylock(&fbdev->update_lock)) {
		console_unlock();
		return wait_us;
	}
	fb = ssd131x_flush_snapshot(fbdev, &damage);
	console_unlock();

	ssd131x_flush_commit(fbdev, fb, &damage);
	mutex_unlock(&fbdev->update_lock);
	return true;
}

static void ssd131x_flush_work(struct work_struct *work)
{
	struct ssd131x_fbdev *fbdev = container_of(work, struct ssd131x_fbdev, work);

	if (!READ_ONCE(fbdev->console.drew) || !ssd131x_flush_whole_console(fbdev))
		ssd131x_flush(fbdev);
}

static void ssd131x_flush_fini(struct drm_device *drm, void *data)
{
	struct ssd131x_fbdev *fbdev = data;

	/* The timer starts the work, which may start the timer only for the console. */
	WRITE_ONCE(fbdev->console.drew, false);
	flush_work(&fbdev->work);
	hrtimer_cancel(&fbdev->timer);
	cancel_work_sync(&fbdev->work);
}

int ssd131x_flush_init(struct ssd131x_fbdev *fbdev)
{
	hrtimer_setup(&fbdev->timer, ssd131x_flush_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	INIT_WORK(&fbdev->work, ssd131x_flush_work);
	mutex_init(&fbdev->update_lock);
	mutex_init(&fbdev->view_lock);

	return drmm_add_action_or_reset(&fbdev->ssd->drm, ssd131x_flush_fini, fbdev);
}
