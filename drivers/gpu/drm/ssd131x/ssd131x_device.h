/* SPDX-License-Identifier: GPL-2.0-only */
/* The DRM device, which the front ends share. */
#ifndef SSD131X_DEVICE_H
#define SSD131X_DEVICE_H

#include <linux/device.h>
#include <linux/hrtimer.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_modes.h>
#include <drm/drm_plane.h>

#include "core/core.h"
#include "compat/drm.h"

/* One panel, for as long as its DRM device lasts. */
struct ssd131x {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	struct drm_display_mode mode;
	struct ssd131x_core *core;	/* takes wishes also after unbind */
	struct ssd131x_info info;
	struct hrtimer vblank_timer;
	struct ssd131x_fbdev *fbdev;	/* NULL with DRM's stock client */
};

static inline struct ssd131x *to_ssd131x(struct drm_device *drm)
{
	return container_of(drm, struct ssd131x, drm);
}

static inline struct ssd131x *dev_to_ssd131x(struct device *dev)
{
	return dev_get_drvdata(dev);
}

/* ssd131x_backlight.c */
int ssd131x_backlight_init(struct ssd131x *ssd);

/* ssd131x_gem.c */
struct drm_gem_object *ssd131x_gem_create_object(struct drm_device *drm, size_t size);

/* ssd131x_kms.c */
int ssd131x_kms_init(struct ssd131x *ssd, int connector_type,
		     const struct drm_mode_config_funcs *funcs);
int ssd131x_kms_redraw(struct ssd131x *ssd);
void ssd131x_kms_sync(struct ssd131x *ssd);

/* ssd131x_vblank.c */
int ssd131x_vblank_init(struct ssd131x *ssd);
int ssd131x_vblank_enable(struct drm_crtc *crtc);
bool ssd131x_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time,
			      bool in_vblank_irq);
void ssd131x_vblank_complete(struct drm_crtc_state *crtc_state);
ktime_t ssd131x_vblank_at(const struct ssd131x *ssd, unsigned int beats_ahead);

#endif
