/* SPDX-License-Identifier: GPL-2.0-only */
/* Makes an older kernel's DRM look like the newest. Include it after DRM's headers. */
#ifndef SSD131X_COMPAT_DRM_H
#define SSD131X_COMPAT_DRM_H

#include <linux/hrtimer.h>

#include <drm/drm_atomic.h>
#include <drm/drm_drv.h>

#ifndef SSD131X_HAVE_ATOMIC_COMMIT
static inline int ssd131x_compat_commit(struct drm_atomic_state *state)
{
	return drm_atomic_commit(state);
}

/* The structure now shares its name with the function, so calls need turning back. */
#define drm_atomic_commit	drm_atomic_state
#define drm_atomic_state(state)	ssd131x_compat_commit(state)
#define drm_atomic_commit_alloc	drm_atomic_state_alloc
#define drm_atomic_commit_put	drm_atomic_state_put
#endif

/* An object's first state came from a hook that resets it, and that could report no failure. */
#ifdef SSD131X_HAVE_INITIAL_STATE
#define SSD131X_CRTC_CREATE_STATE	.atomic_create_state = drm_atomic_helper_crtc_create_state
#define SSD131X_CONNECTOR_CREATE_STATE \
	.atomic_create_state = drm_atomic_helper_connector_create_state
#else
#define SSD131X_CRTC_CREATE_STATE	.reset = drm_atomic_helper_crtc_reset
#define SSD131X_CONNECTOR_CREATE_STATE	.reset = drm_atomic_helper_connector_reset

static inline int drm_mode_config_create_initial_state(struct drm_device *drm)
{
	struct drm_mode_config *config = &drm->mode_config;
	struct drm_connector *connector;
	struct drm_plane *plane;
	struct drm_crtc *crtc;

	drm_mode_config_reset(drm);

	/* The driver has one of each. */
	connector = list_first_entry(&config->connector_list, struct drm_connector, head);
	plane = list_first_entry(&config->plane_list, struct drm_plane, head);
	crtc = list_first_entry(&config->crtc_list, struct drm_crtc, head);

	return connector->state && plane->state && crtc->state ? 0 : -ENOMEM;
}
#endif

/* Shadow planes kept that hook until Linux 7.4, and the new function passes over them. */
#if defined(SSD131X_HAVE_INITIAL_STATE) && defined(SSD131X_HAVE_SHADOW_PLANE_RESET)
static inline int ssd131x_compat_create_initial_state(struct drm_device *drm)
{
	struct drm_plane *plane;

	drm_for_each_plane(plane, drm) {
		plane->funcs->reset(plane);
		if (!plane->state)
			return -ENOMEM;
	}

	return drm_mode_config_create_initial_state(drm);
}

#define drm_mode_config_create_initial_state	ssd131x_compat_create_initial_state
#endif

#ifndef SSD131X_HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *timer),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

/* A driver had to state a date, or the ioctl that reads its version would warn. */
#ifdef SSD131X_HAVE_DRIVER_DATE
#define SSD131X_DRIVER_DATE	.date = "0"
#else
#define SSD131X_DRIVER_DATE
#endif

#endif
