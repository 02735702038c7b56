/* SPDX-License-Identifier: GPL-2.0-only */
/* An atomic KMS client for a device with one pipe, in bare ioctls. */
#ifndef KMS_H
#define KMS_H

#include <drm/drm.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_mode.h>

#include "picture.h"

#ifndef DRM_FORMAT_R1
#define DRM_FORMAT_R1	fourcc_code('R', '1', ' ', ' ')
#endif

struct kms_setting {
	uint32_t object;
	const char *property;
	uint64_t value;
};

struct kms {
	int fd;
	uint32_t connector, crtc, plane;
	struct drm_mode_modeinfo mode;
	uint32_t mode_blob;
	uint32_t width_mm, height_mm;

	/* private: */
	struct kms_setting known[48];	/* with each property's id as the value */
	unsigned int known_count;
};

struct kms_buffer {
	uint32_t id, handle, format, pitch, offset;
	void *map;		/* of the whole object: the pixels start at @offset */
	size_t size;
};

/* The first to open a card is its master. */
struct kms *kms_open(const char *path);
/* The device stays open until its buffers, which are mapped, are freed too. */
void kms_close(struct kms *kms);

/* A mapped dumb buffer of the mode's size. A @pitch of 0 is the least. */
struct kms_buffer *kms_buffer_new(struct kms *kms, uint32_t format, uint32_t pitch,
				  uint32_t offset);
/* @kms is NULL if it was closed. */
void kms_buffer_free(struct kms *kms, struct kms_buffer *buffer);
void kms_draw(struct kms_buffer *buffer, const struct picture *picture);

/* The id of a new blob, or 0. */
uint32_t kms_blob(struct kms *kms, const void *data, size_t length);

/* The id of a property of an object, or 0. @value may be NULL. */
uint32_t kms_property(struct kms *kms, uint32_t object, const char *name, uint64_t *value);

/* Both return 0, or -1 with errno set. @flags are DRM_MODE_ATOMIC_* and DRM_MODE_PAGE_FLIP_*. */
int kms_try_set(struct kms *kms, const struct kms_setting *settings, unsigned int count,
		uint32_t flags);
/* Sets the mode if need be and shows the buffer. With no clips, all is damaged. */
int kms_try_commit(struct kms *kms, const struct kms_buffer *buffer,
		   const struct drm_mode_rect *clips, unsigned int count, uint32_t flags);

/* Blocking commits. */
void kms_commit(struct kms *kms, const struct kms_buffer *buffer,
		const struct drm_mode_rect *clips, unsigned int count);
void kms_set_active(struct kms *kms, bool active);

#endif /* KMS_H */
