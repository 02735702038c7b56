// SPDX-License-Identifier: GPL-2.0-only
/* The snapshot's buffer, and how it gets onto the plane. */

#include <linux/bitrev.h>
#include <linux/slab.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_uapi.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>

#include "fbdev.h"

/* A framebuffer has the CPU's byte order, and DRM's formats are little-endian. */
static void ssd131x_copy32(void *to, const void *from, size_t size)
{
	cpu_to_le32_array(memcpy(to, from, size), size / sizeof(u32));
}

static void ssd131x_copy16(void *to, const void *from, size_t size)
{
	u16 *pixel;

	for (pixel = memcpy(to, from, size); (void *)pixel < to + size; pixel++)
		cpu_to_le16s(pixel);
}

/* The leftmost pixel is in bit 0, as with ssd1307fb, and DRM has it in bit 7. */
static void ssd131x_copy1(void *to, const void *from, size_t size)
{
	while (size--)
		((u8 *)to)[size] = bitrev8(((const u8 *)from)[size]);
}

const struct ssd131x_depth ssd131x_depths[SSD131X_FBDEV_DEPTHS] = {
	{ 32, DRM_FORMAT_XRGB8888, ssd131x_copy32, FB_VISUAL_TRUECOLOR,
	  { 16, 8 }, { 8, 8 }, { 0, 8 } },
	{ 16, DRM_FORMAT_RGB565, ssd131x_copy16, FB_VISUAL_TRUECOLOR,
	  { 11, 5 }, { 5, 6 }, { 0, 5 } },
	[SSD131X_FBDEV_MONO] = { 1, DRM_FORMAT_R1, ssd131x_copy1, FB_VISUAL_MONO10,
				 { 0, 1 }, { 0, 1 }, { 0, 1 } },
};

static const struct drm_framebuffer_funcs ssd131x_view_funcs = {
	.destroy = drm_gem_fb_destroy,
	.create_handle = drm_gem_fb_create_handle,
	.dirty = drm_atomic_helper_dirtyfb,
};

static struct drm_framebuffer *ssd131x_view(struct ssd131x *ssd, struct drm_gem_object *obj,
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

	if (drm_framebuffer_init(&ssd->drm, fb, &ssd131x_view_funcs)) {
		kfree(fb);
		return NULL;
	}

	drm_gem_object_get(obj);
	return fb;
}

static void ssd131x_commit_fini(struct drm_device *drm, void *data)
{
	struct ssd131x_fbdev *fbdev = data;
	unsigned int i;

	if (iosys_map_is_set(fbdev->snapshot))
		drm_gem_fb_vunmap(fbdev->fbs[0], fbdev->snapshot);

	for (i = 0; i < SSD131X_FBDEV_DEPTHS; i++)
		if (fbdev->fbs[i])
			drm_framebuffer_put(fbdev->fbs[i]);
}

int ssd131x_commit_init(struct ssd131x_fbdev *fbdev)
{
	struct drm_device *drm = &fbdev->ssd->drm;
	struct drm_gem_shmem_object *shmem;
	unsigned int i;
	int ret;

	ret = drmm_add_action(drm, ssd131x_commit_fini, fbdev);
	if (ret)
		return ret;

	shmem = drm_gem_shmem_create(drm, fbdev->size / SSD131X_FBDEV_SCREENS);
	if (IS_ERR(shmem))
		return PTR_ERR(shmem);

	for (i = 0; i < SSD131X_FBDEV_DEPTHS; i++) {
		fbdev->fbs[i] = ssd131x_view(fbdev->ssd, &shmem->base, &ssd131x_depths[i]);
		if (!fbdev->fbs[i])
			ret = -ENOMEM;
	}
	drm_gem_object_put(&shmem->base);

	return ret ?: drm_gem_fb_vmap(fbdev->fbs[0], fbdev->snapshot, NULL);
}

/* A commit without the connector is checked sooner. */
static int ssd131x_commit_connect(struct ssd131x *ssd, struct drm_atomic_commit *state)
{
	struct drm_connector_state *connector;

	if (ssd->connector.state->crtc)
		return 0;

	connector = drm_atomic_get_connector_state(state, &ssd->connector);

	return PTR_ERR_OR_ZERO(connector) ?:
	       drm_atomic_set_crtc_for_connector(connector, &ssd->crtc);
}

static int ssd131x_commit_build(struct ssd131x *ssd, struct drm_atomic_commit *state,
				struct drm_framebuffer *fb, const struct drm_mode_rect *damage,
				bool active)
{
	struct drm_property_blob *clips;
	struct drm_plane_state *plane;
	struct drm_crtc_state *crtc;

	crtc = drm_atomic_get_crtc_state(state, &ssd->crtc);
	if (IS_ERR(crtc))
		return PTR_ERR(crtc);

	plane = drm_atomic_get_plane_state(state, &ssd->plane);
	if (IS_ERR(plane))
		return PTR_ERR(plane);

	if (damage->y2 - damage->y1 < fb->height) {
		clips = drm_property_create_blob(&ssd->drm, sizeof(*damage), damage);
		if (IS_ERR(clips))
			return PTR_ERR(clips);
		plane->fb_damage_clips = clips;
	}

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
	       ssd131x_commit_connect(ssd, state);
}

static int ssd131x_commit_locked(struct ssd131x_fbdev *fbdev, struct drm_modeset_acquire_ctx *ctx,
				 struct drm_framebuffer *fb, const struct drm_mode_rect *damage,
				 bool blanked)
{
	bool drawn = READ_ONCE(fbdev->drawn) || READ_ONCE(fbdev->cover);
	struct ssd131x *ssd = fbdev->ssd;
	struct drm_atomic_commit *state;
	int ret;

	if (atomic_read(&fbdev->master) == SSD131X_MASTER_SHOWS)
		return 0;

	if (!drawn && !ssd->crtc.state->active) {
		ssd131x_core_show_logo(ssd->core, !blanked);
		return 0;
	}

	state = drm_atomic_commit_alloc(&ssd->drm);
	if (!state)
		return -ENOMEM;

	state->acquire_ctx = ctx;
	fbdev->committing = true;
	ret = ssd131x_commit_build(ssd, state, fb, damage, drawn && !blanked) ?:
	      drm_atomic_commit(state);
	fbdev->committing = false;
	drm_atomic_commit_put(state);

	return ret;
}

/* Show the snapshot through @fb, unless the master has the glass, and wait for the bus. */
int ssd131x_commit(struct ssd131x_fbdev *fbdev, struct drm_framebuffer *fb,
		   const struct drm_mode_rect *damage, bool blanked)
{
	struct drm_device *drm = &fbdev->ssd->drm;
	struct drm_modeset_acquire_ctx ctx;
	int ret;

	DRM_MODESET_LOCK_ALL_BEGIN(drm, ctx, 0, ret);
	ret = ssd131x_commit_locked(fbdev, &ctx, fb, damage, blanked);
	DRM_MODESET_LOCK_ALL_END(drm, ctx, ret);

	return ret;
}
