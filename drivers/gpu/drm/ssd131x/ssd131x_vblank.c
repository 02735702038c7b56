// SPDX-License-Identifier: GPL-2.0-only
/*
 * The chip's scan cannot be seen from the host, so a vblank here is a beat of
 * the nominal refresh rate. The beats lie at fixed times, which lets DRM count
 * those that pass while the timer is not running.
 */

#include <linux/math64.h>

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "ssd131x_device.h"

/* The time of the last beat, or of one to come. */
ktime_t ssd131x_vblank_at(const struct ssd131x *ssd, unsigned int beats_ahead)
{
	u64 period = div_u64((u64)ssd->mode.htotal * ssd->mode.vtotal * NSEC_PER_MSEC,
			     ssd->mode.clock);

	return (div64_u64(ktime_get_ns(), period) + beats_ahead) * period;
}

/* The timer stops by itself when nobody listens. */
int ssd131x_vblank_enable(struct drm_crtc *crtc)
{
	struct ssd131x *ssd = to_ssd131x(crtc->dev);

	hrtimer_start(&ssd->vblank_timer, ssd131x_vblank_at(ssd, 1), HRTIMER_MODE_ABS);
	return 0;
}

bool ssd131x_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
			      bool in_vblank_irq)
{
	*time = ssd131x_vblank_at(to_ssd131x(crtc->dev), 0);
	return true;
}

/* Moving the timer on in the usual way would race with a start on another CPU. */
static enum hrtimer_restart ssd131x_vblank_beat(struct hrtimer *timer)
{
	struct ssd131x *ssd = container_of(timer, struct ssd131x, vblank_timer);

	if (drm_crtc_handle_vblank(&ssd->crtc))
		ssd131x_vblank_enable(&ssd->crtc);

	return HRTIMER_NORESTART;
}

/*
 * Announce a commit whose picture is on the glass. A client that asked for an event or
 * a fence gets it at the next beat. Any other commit ends at once, so that the next
 * need not wait.
 */
void ssd131x_vblank_complete(struct drm_crtc_state *crtc_state)
{
	struct drm_pending_vblank_event *event = crtc_state->event;
	struct drm_crtc *crtc = crtc_state->crtc;

	if (!event)
		return;

	spin_lock_irq(&crtc->dev->event_lock);
	if ((event->base.file_priv || event->base.fence) && !drm_crtc_vblank_get(crtc))
		drm_crtc_arm_vblank_event(crtc, event);
	else
		drm_crtc_send_vblank_event(crtc, event);
	crtc_state->event = NULL;
	spin_unlock_irq(&crtc->dev->event_lock);
}

static void ssd131x_vblank_fini(struct drm_device *drm, void *timer)
{
	hrtimer_cancel(timer);
}

int ssd131x_vblank_init(struct ssd131x *ssd)
{
	hrtimer_setup(&ssd->vblank_timer, ssd131x_vblank_beat, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	ssd->drm.vblank_disable_immediate = true;

	return drm_vblank_init(&ssd->drm, 1) ?:
	       drmm_add_action(&ssd->drm, ssd131x_vblank_fini, &ssd->vblank_timer);
}
