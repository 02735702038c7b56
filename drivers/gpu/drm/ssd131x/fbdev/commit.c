// SPDX-License-Identifier: GPL-2.0-only
/*
 * How the framebuffer's snapshot gets onto the plane, and when it may: always,
 * unless the master has set a mode or a picture of its own. DRM's helpers for
 * clients yield to any master, and whoever opens the card first becomes one.
 */

#include <linux/slab.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_uapi.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_file.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>

#include "fbdev.h"

/* The values of &ssd131x.master */
enum {
	SSD131X_NO_MASTER,
	SSD131X_MASTER_IDLE,
	SSD131X_MASTER_SHOWS,
};

static const struct drm_framebuffer_funcs ssd131x_fbdev_fb_funcs = {
	.destroy = drm_gem_fb_destroy,
	.create_handle = drm_gem_fb_create_handle,
	.dirty = drm_atomic_helper_dirtyfb,
};

static struct drm_framebuffer *ssd131x_fbdev_view(struct ssd131x *ssd, struct drm_gem_object *obj,
						  const struct ssd131x_depth *depth)
{
	struct drm_framebuffer *fb = kzalloc(sizeof(*fb), GFP_KERNEL);

	if (!fb)
		return NULL;

	fb->dev = &ssd->drm;
	fb->format = drm_format_info(depth->format);
	fb->width = ssd->mode.hdisplay;
	fb->height = ssd->mode.vdisplay;
	fb->pitches[0] = DIV_ROUND_UP(fb->width * depth->bpp, 8);
	fb->obj[0] = obj;

	if (drm_framebuffer_init(&ssd->drm, fb, &ssd131x_fbdev_fb_funcs)) {
		kfree(fb);
		return NULL;
	}

	drm_gem_object_get(obj);
	return fb;
}

int ssd131x_fbdev_buffer_init(struct ssd131x_fbdev *fbdev)
{
	struct drm_gem_shmem_object *shmem;
	unsigned int i;
	int ret = 0;

	shmem = drm_gem_shmem_create(&fbdev->ssd->drm, fbdev->size / SSD131X_FBDEV_SCREENS);
	if (IS_ERR(shmem))
		return PTR_ERR(shmem);

	for (i = 0; i < SSD131X_FBDEV_DEPTHS; i++) {
		fbdev->fbs[i] = ssd131x_fbdev_view(fbdev->ssd, &shmem->base, &ssd131x_depths[i]);
		if (!fbdev->fbs[i])
			ret = -ENOMEM;
	}
	drm_gem_object_put(&shmem->base);

	return ret ?: drm_gem_fb_vmap(fbdev->fbs[0], fbdev->snapshot, NULL);
}

void ssd131x_fbdev_buffer_fini(struct ssd131x_fbdev *fbdev)
{
	unsigned int i;

	if (iosys_map_is_set(fbdev->snapshot))
		drm_gem_fb_vunmap(fbdev->fbs[0], fbdev->snapshot);

	for (i = 0; i < SSD131X_FBDEV_DEPTHS; i++)
		if (fbdev->fbs[i])
			drm_framebuffer_put(fbdev->fbs[i]);
}

static int ssd131x_fbdev_build(struct ssd131x *ssd, struct drm_atomic_commit *state,
			       struct drm_framebuffer *fb, bool active)
{
	struct drm_connector_state *connector;
	struct drm_plane_state *plane;
	struct drm_crtc_state *crtc;

	crtc = drm_atomic_get_crtc_state(state, &ssd->crtc);
	if (IS_ERR(crtc))
		return PTR_ERR(crtc);

	plane = drm_atomic_get_plane_state(state, &ssd->plane);
	if (IS_ERR(plane))
		return PTR_ERR(plane);

	connector = drm_atomic_get_connector_state(state, &ssd->connector);
	if (IS_ERR(connector))
		return PTR_ERR(connector);

	crtc->active = active;
	drm_atomic_set_fb_for_plane(plane, fb);
	plane->crtc_x = 0;
	plane->crtc_y = 0;
	plane->crtc_w = fb->width;
	plane->crtc_h = fb->height;
	plane->src_x = 0;
	plane->src_y = 0;
	plane->src_w = fb->width << 16;
	plane->src_h = fb->height << 16;

	return drm_atomic_set_mode_for_crtc(crtc, &ssd->mode) ?:
	       drm_atomic_set_crtc_for_plane(plane, &ssd->crtc) ?:
	       drm_atomic_set_crtc_for_connector(connector, &ssd->crtc);
}

static int ssd131x_fbdev_commit_locked(struct ssd131x *ssd, struct drm_modeset_acquire_ctx *ctx,
				       struct drm_framebuffer *fb, bool drawn, bool blanked)
{
	struct drm_atomic_commit *state;
	int ret;

	if (atomic_read(&ssd->master) == SSD131X_MASTER_SHOWS)
		return 0;

	if (!drawn && !ssd->crtc.state->active) {
		ssd131x_core_show_logo(ssd->core, !blanked);
		return 0;
	}

	state = drm_atomic_commit_alloc(&ssd->drm);
	if (!state)
		return -ENOMEM;

	state->acquire_ctx = ctx;
	ssd->fbdev_commits = true;
	ret = ssd131x_fbdev_build(ssd, state, fb, drawn && !blanked) ?: drm_atomic_commit(state);
	ssd->fbdev_commits = false;
	drm_atomic_commit_put(state);

	return ret;
}

int ssd131x_fbdev_commit(struct ssd131x *ssd, struct drm_framebuffer *fb, bool drawn,
			 bool blanked)
{
	struct drm_device *drm = &ssd->drm;
	struct drm_modeset_acquire_ctx ctx;
	int ret;

	DRM_MODESET_LOCK_ALL_BEGIN(drm, ctx, 0, ret);
	ret = ssd131x_fbdev_commit_locked(ssd, &ctx, fb, drawn, blanked);
	DRM_MODESET_LOCK_ALL_END(drm, ctx, ret);

	return ret;
}

static void ssd131x_fbdev_restore(struct ssd131x *ssd)
{
	struct ssd131x_fbdev *fbdev;
	int idx;

	if (!drm_dev_enter(&ssd->drm, &idx))
		return;

	/* Pairs with the release in ssd131x_fbdev_init(). */
	fbdev = smp_load_acquire(&ssd->fbdev);
	if (fbdev)
		ssd131x_flush_soon(fbdev);
	drm_dev_exit(idx);
}

void ssd131x_fbdev_reclaim(struct ssd131x *ssd)
{
	if (atomic_cmpxchg(&ssd->master, SSD131X_MASTER_SHOWS, SSD131X_MASTER_IDLE) ==
	    SSD131X_MASTER_SHOWS)
		ssd131x_fbdev_restore(ssd);
}

static bool ssd131x_fbdev_foreign(const struct drm_framebuffer *fb)
{
	return fb && fb->funcs != &ssd131x_fbdev_fb_funcs;
}

int ssd131x_fbdev_commit_setup(struct drm_atomic_commit *state)
{
	struct ssd131x *ssd = to_ssd131x(state->dev);
	struct drm_plane_state *plane = drm_atomic_get_new_plane_state(state, &ssd->plane);
	struct drm_crtc_state *crtc = drm_atomic_get_new_crtc_state(state, &ssd->crtc);

	if (!plane || !crtc || ssd->fbdev_commits)
		return 0;

	/* The removal of a picture proves nothing, since a former master may be leaving. */
	if (ssd131x_fbdev_foreign(plane->fb) ||
	    (!crtc->active && drm_atomic_crtc_needs_modeset(crtc) &&
	     !ssd131x_fbdev_foreign(ssd->plane.state->fb)))
		atomic_cmpxchg(&ssd->master, SSD131X_MASTER_IDLE, SSD131X_MASTER_SHOWS);
	else if (crtc->active)
		ssd131x_fbdev_reclaim(ssd);

	return 0;
}

void ssd131x_fbdev_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	atomic_set(&to_ssd131x(drm)->master, SSD131X_MASTER_IDLE);
}

void ssd131x_fbdev_master_drop(struct drm_device *drm, struct drm_file *file)
{
	atomic_set(&to_ssd131x(drm)->master, SSD131X_NO_MASTER);
	ssd131x_fbdev_restore(to_ssd131x(drm));
}

void ssd131x_fbdev_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct ssd131x *ssd = to_ssd131x(drm);

	if (!file->is_master || file->was_master)
		return;

	drm_modeset_lock(&ssd->plane.mutex, NULL);
	if (!ssd131x_fbdev_foreign(ssd->plane.state->fb))
		ssd131x_fbdev_reclaim(ssd);
	drm_modeset_unlock(&ssd->plane.mutex);
}
