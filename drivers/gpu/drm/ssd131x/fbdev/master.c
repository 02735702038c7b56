// SPDX-License-Identifier: GPL-2.0-only
/*
 * Who has the glass: the framebuffer, unless the card's master has set a mode or a
 * picture of its own. DRM's helpers for clients yield to any master, and whoever
 * opens the card first becomes one.
 */

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_file.h>

#include "fbdev.h"

/* Take the glass back, until the master's next commit. */
void ssd131x_master_reclaim(struct ssd131x_fbdev *fbdev)
{
	if (atomic_cmpxchg(&fbdev->master, SSD131X_MASTER_SHOWS, SSD131X_MASTER_IDLE) ==
	    SSD131X_MASTER_SHOWS)
		ssd131x_flush_soon(fbdev);
}

static bool ssd131x_master_picture(struct ssd131x_fbdev *fbdev, const struct drm_plane_state *plane)
{
	return plane->fb && plane->fb->funcs != fbdev->fbs[0]->funcs;
}

/* The glass changes hands only once a commit can no longer fail. */
int ssd131x_fbdev_atomic_commit(struct drm_device *drm, struct drm_atomic_commit *state,
				bool nonblock)
{
	struct ssd131x *ssd = to_ssd131x(drm);
	struct drm_plane_state *plane = drm_atomic_get_new_plane_state(state, &ssd->plane);
	struct drm_crtc_state *crtc = drm_atomic_get_new_crtc_state(state, &ssd->crtc);
	struct ssd131x_fbdev *fbdev = ssd->fbdev;
	bool takes;
	int ret;

	if (!plane || !crtc || fbdev->committing)
		return drm_atomic_helper_commit(drm, state, nonblock);

	/* The removal of a picture proves nothing, since a former master may be leaving. */
	takes = ssd131x_master_picture(fbdev, plane) ||
		(!crtc->active && drm_atomic_crtc_needs_modeset(crtc) &&
		 !ssd131x_master_picture(fbdev, ssd->plane.state));

	ret = drm_atomic_helper_commit(drm, state, nonblock);
	if (ret)
		return ret;

	if (takes)
		atomic_cmpxchg(&fbdev->master, SSD131X_MASTER_IDLE, SSD131X_MASTER_SHOWS);
	else if (crtc->active)
		ssd131x_master_reclaim(fbdev);

	return 0;
}

void ssd131x_fbdev_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	atomic_set(&to_ssd131x(drm)->fbdev->master, SSD131X_MASTER_IDLE);
}

void ssd131x_fbdev_master_drop(struct drm_device *drm, struct drm_file *file)
{
	atomic_set(&to_ssd131x(drm)->fbdev->master, SSD131X_NO_MASTER);
	ssd131x_flush_soon(to_ssd131x(drm)->fbdev);
}

/* A lessee that leaves drops no master. Its pictures have been removed by now. */
void ssd131x_fbdev_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct ssd131x *ssd = to_ssd131x(drm);

	if (!file->is_master || file->was_master)
		return;

	drm_modeset_lock(&ssd->plane.mutex, NULL);
	if (!ssd131x_master_picture(ssd->fbdev, ssd->plane.state))
		ssd131x_master_reclaim(ssd->fbdev);
	drm_modeset_unlock(&ssd->plane.mutex);
}
