// SPDX-License-Identifier: GPL-2.0-only

#include <sys/mman.h>

#include "harness.h"

#define MAX_PROPERTIES	32

uint32_t kms_blob(struct kms *kms, const void *data, size_t length)
{
	struct drm_mode_create_blob blob = { .data = (uintptr_t)data, .length = length };

	return ioctl(kms->fd, DRM_IOCTL_MODE_CREATEPROPBLOB, &blob) ? 0 : blob.blob_id;
}

static void find_objects(struct kms *kms)
{
	struct drm_mode_card_res card = {
		.crtc_id_ptr = (uintptr_t)&kms->crtc, .count_crtcs = 1,
		.connector_id_ptr = (uintptr_t)&kms->connector, .count_connectors = 1,
	};
	struct drm_mode_get_plane_res planes = {
		.plane_id_ptr = (uintptr_t)&kms->plane, .count_planes = 1,
	};

	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_GETRESOURCES, &card));
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_GETPLANERESOURCES, &planes));
	expect_eq(card.count_crtcs, 1);
	expect_eq(card.count_connectors, 1);
	expect_eq(planes.count_planes, 1);
}

static void find_mode(struct kms *kms)
{
	struct drm_mode_get_connector connector = { .connector_id = kms->connector };

	/* Asking for no modes is what makes the kernel probe. */
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_GETCONNECTOR, &connector));
	expect_eq(connector.count_modes, 1);

	connector = (struct drm_mode_get_connector){
		.connector_id = kms->connector,
		.modes_ptr = (uintptr_t)&kms->mode, .count_modes = 1,
	};
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_GETCONNECTOR, &connector));
	kms->width_mm = connector.mm_width;
	kms->height_mm = connector.mm_height;
	kms->mode_blob = kms_blob(kms, &kms->mode, sizeof(kms->mode));
	expect(kms->mode_blob, "no blob for the mode: %s", strerror(errno));
}

struct kms *kms_open(const char *path)
{
	struct drm_set_client_cap atomic = { DRM_CLIENT_CAP_ATOMIC, 1 };
	struct kms *kms = allocate(sizeof(*kms));

	if (!path)
		fail("the device has no card");

	kms->fd = file_open(path, O_RDWR);
	expect_ok(ioctl(kms->fd, DRM_IOCTL_SET_CLIENT_CAP, &atomic));
	find_objects(kms);
	find_mode(kms);

	return kms;
}

void kms_close(struct kms *kms)
{
	close(kms->fd);
	free(kms);
}

static enum layout format_layout(uint32_t format, unsigned int *bits)
{
	switch (format) {
	case DRM_FORMAT_RGB565:
		*bits = 16;
		return LAYOUT_16;
	case DRM_FORMAT_R8:
	case DRM_FORMAT_C8:
		*bits = 8;
		return LAYOUT_8;
	case DRM_FORMAT_R1:
	case DRM_FORMAT_C1:
		*bits = 1;
		return LAYOUT_1_MSB;
	case DRM_FORMAT_XRGB8888:
	case DRM_FORMAT_ARGB8888:
		*bits = 32;
		return LAYOUT_32;
	default:
		fail("the harness cannot draw in format %.4s", (const char *)&format);
	}
}

struct kms_buffer *kms_buffer_new(struct kms *kms, uint32_t format, uint32_t pitch,
				  uint32_t offset)
{
	struct kms_buffer *buffer = allocate(sizeof(*buffer));
	struct drm_mode_create_dumb dumb = { .bpp = 8, .height = 1 };
	struct drm_mode_map_dumb map = { };
	struct drm_mode_fb_cmd2 fb = {
		.width = kms->mode.hdisplay, .height = kms->mode.vdisplay, .pixel_format = format,
	};
	unsigned int bits;

	format_layout(format, &bits);
	pitch = pitch ?: (fb.width * bits + 7) / 8;

	/* One long row of bytes, which leaves the layout to the framebuffer. */
	dumb.width = offset + pitch * fb.height;
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb));

	fb.handles[0] = dumb.handle;
	fb.pitches[0] = pitch;
	fb.offsets[0] = offset;
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_ADDFB2, &fb));

	map.handle = dumb.handle;
	expect_ok(ioctl(kms->fd, DRM_IOCTL_MODE_MAP_DUMB, &map));
	*buffer = (struct kms_buffer){
		.id = fb.fb_id, .handle = dumb.handle, .format = format, .pitch = pitch,
		.offset = offset, .size = dumb.size,
		.map = mmap(NULL, dumb.size, PROT_READ | PROT_WRITE, MAP_SHARED, kms->fd,
			    map.offset),
	};
	expect(buffer->map != MAP_FAILED, "cannot map the buffer: %s", strerror(errno));

	return buffer;
}

void kms_buffer_free(struct kms *kms, struct kms_buffer *buffer)
{
	struct drm_mode_destroy_dumb dumb = { buffer->handle };

	/* Not checked: both fail once the device is gone, and closing frees all then. */
	munmap(buffer->map, buffer->size);
	if (kms) {
		ioctl(kms->fd, DRM_IOCTL_MODE_RMFB, &buffer->id);
		ioctl(kms->fd, DRM_IOCTL_MODE_DESTROY_DUMB, &dumb);
	}
	free(buffer);
}

void kms_draw(struct kms_buffer *buffer, const struct picture *picture)
{
	unsigned int bits;

	picture_pack(picture, format_layout(buffer->format, &bits),
		     (uint8_t *)buffer->map + buffer->offset, buffer->pitch);
}

uint32_t kms_property(struct kms *kms, uint32_t object, const char *name, uint64_t *value)
{
	uint64_t values[MAX_PROPERTIES];
	uint32_t ids[MAX_PROPERTIES];
	struct drm_mode_obj_get_properties all = {
		.obj_id = object, .obj_type = DRM_MODE_OBJECT_ANY, .count_props = MAX_PROPERTIES,
		.props_ptr = (uintptr_t)ids, .prop_values_ptr = (uintptr_t)values,
	};

	if (ioctl(kms->fd, DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &all))
		return 0;

	for (unsigned int i = 0; i < all.count_props && i < MAX_PROPERTIES; i++) {
		struct drm_mode_get_property property = { .prop_id = ids[i] };

		if (ioctl(kms->fd, DRM_IOCTL_MODE_GETPROPERTY, &property))
			return 0;
		if (strcmp(property.name, name))
			continue;
		if (value)
			*value = values[i];
		return ids[i];
	}

	errno = ENOENT;

	return 0;
}

static uint32_t setting_id(struct kms *kms, const struct kms_setting *setting)
{
	struct kms_setting *known;
	uint32_t id;

	for (known = kms->known; known < kms->known + kms->known_count; known++)
		if (known->object == setting->object && !strcmp(known->property, setting->property))
			return known->value;

	id = kms_property(kms, setting->object, setting->property, NULL);
	if (id && kms->known_count < ARRAY_SIZE(kms->known)) {
		*known = (struct kms_setting){ setting->object, strf("%s", setting->property), id };
		kms->known_count++;
	}

	return id;
}

int kms_try_set(struct kms *kms, const struct kms_setting *settings, unsigned int count,
		uint32_t flags)
{
	uint32_t objects[MAX_PROPERTIES], ones[MAX_PROPERTIES], ids[MAX_PROPERTIES];
	uint64_t values[MAX_PROPERTIES];
	struct drm_mode_atomic atomic = {
		.flags = flags, .count_objs = count, .objs_ptr = (uintptr_t)objects,
		.count_props_ptr = (uintptr_t)ones, .props_ptr = (uintptr_t)ids,
		.prop_values_ptr = (uintptr_t)values,
	};

	expect_range(count, 0, MAX_PROPERTIES);
	for (unsigned int i = 0; i < count; i++) {
		objects[i] = settings[i].object;
		ones[i] = 1;
		values[i] = settings[i].value;
		ids[i] = setting_id(kms, &settings[i]);
		if (!ids[i])
			return -1;
	}

	return ioctl(kms->fd, DRM_IOCTL_MODE_ATOMIC, &atomic);
}

int kms_try_commit(struct kms *kms, const struct kms_buffer *buffer,
		   const struct drm_mode_rect *clips, unsigned int count, uint32_t flags)
{
	struct drm_mode_destroy_blob damage = {
		count ? kms_blob(kms, clips, count * sizeof(*clips)) : 0
	};
	const struct kms_setting settings[] = {
		{ kms->connector, "CRTC_ID", kms->crtc },
		{ kms->crtc, "MODE_ID", kms->mode_blob },
		{ kms->crtc, "ACTIVE", 1 },
		{ kms->plane, "CRTC_ID", kms->crtc },
		{ kms->plane, "FB_ID", buffer->id },
		{ kms->plane, "SRC_X", 0 },
		{ kms->plane, "SRC_Y", 0 },
		{ kms->plane, "SRC_W", kms->mode.hdisplay << 16 },
		{ kms->plane, "SRC_H", kms->mode.vdisplay << 16 },
		{ kms->plane, "CRTC_X", 0 },
		{ kms->plane, "CRTC_Y", 0 },
		{ kms->plane, "CRTC_W", kms->mode.hdisplay },
		{ kms->plane, "CRTC_H", kms->mode.vdisplay },
		{ kms->plane, "FB_DAMAGE_CLIPS", damage.blob_id },
	};
	int ret, error;

	if (count && !damage.blob_id)
		return -1;

	ret = kms_try_set(kms, settings, ARRAY_SIZE(settings),
			  flags | DRM_MODE_ATOMIC_ALLOW_MODESET);
	error = errno;
	if (count)
		ioctl(kms->fd, DRM_IOCTL_MODE_DESTROYPROPBLOB, &damage);
	errno = error;

	return ret;
}

void kms_commit(struct kms *kms, const struct kms_buffer *buffer,
		const struct drm_mode_rect *clips, unsigned int count)
{
	expect_ok(kms_try_commit(kms, buffer, clips, count, 0));
}

void kms_set_active(struct kms *kms, bool active)
{
	const struct kms_setting setting = { kms->crtc, "ACTIVE", active };

	expect_ok(kms_try_set(kms, &setting, 1, DRM_MODE_ATOMIC_ALLOW_MODESET));
}
