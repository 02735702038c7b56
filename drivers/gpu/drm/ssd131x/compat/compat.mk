# SPDX-License-Identifier: GPL-2.0-only
#
# What differs between kernels, for the headers here. Stable and vendor kernels
# take changes from later ones, so this asks the headers and not the version.

ifdef CONFIG_HAS_IOMEM # The configuration is not read for "make clean".

ifneq ($(shell test $$(($(VERSION) * 1000 + $(PATCHLEVEL))) -ge 6001 && echo y),y)
$(error ssd131x needs Linux 6.1 or later, and this is $(VERSION).$(PATCHLEVEL))
endif

# $(call ssd131x-have,NAME,header,pattern) defines SSD131X_HAVE_NAME on a match.
ssd131x-have = $(shell grep -sqE '$(3)' $(srctree)/include/$(2) && echo -DSSD131X_HAVE_$(1))

ssd131x-features := \
	$(call ssd131x-have,ATOMIC_COMMIT,drm/drm_atomic.h,^struct drm_atomic_commit) \
	$(call ssd131x-have,CLIENTS_FOLDER,drm/clients/drm_client_setup.h,drm_client_setup) \
	$(call ssd131x-have,CONTROLS_DEVICE,linux/backlight.h,\*controls_device) \
	$(call ssd131x-have,DRIVER_DATE,drm/drm_drv.h,char \*date;) \
	$(call ssd131x-have,FBDEV_GENERIC_HEADER,drm/drm_fbdev_generic.h,generic_setup) \
	$(call ssd131x-have,FBDEV_SHMEM_OPS,drm/drm_fbdev_shmem.h,SHMEM_DRIVER_OPS) \
	$(call ssd131x-have,FBDEV_SHMEM_SETUP,drm/drm_fbdev_shmem.h,shmem_setup) \
	$(call ssd131x-have,HRTIMER_SETUP,linux/hrtimer.h,void hrtimer_setup\b) \
	$(call ssd131x-have,I2C_MATCH_DATA,linux/i2c.h,i2c_get_match_data) \
	$(call ssd131x-have,INITIAL_STATE,drm/drm_mode_config.h,^int .*_create_initial_state) \
	$(call ssd131x-have,LOWEST_DYNAMIC_FB,linux/fb.h,fb_set_lowest_dynamic_fb) \
	$(call ssd131x-have,PROBE_NEW,linux/i2c.h,\*probe_new) \
	$(call ssd131x-have,SHADOW_PLANE_RESET,drm/drm_gem_atomic_helper.h,\.reset =) \
	$(call ssd131x-have,VM_FLAGS_SET,linux/mm.h,void vm_flags_set\b)

ccflags-y += $(ssd131x-features)

# Outside a kernel tree no Kconfig selects what the driver needs.
ifdef KBUILD_EXTMOD

# Each layer is there if the kernel allows, unless the command line says n.
CONFIG_DRM_SSD131X_FBDEV ?= $(CONFIG_DRM_FBDEV_EMULATION)
CONFIG_DRM_SSD131X_SYSFS ?= $(CONFIG_SYSFS)
ccflags-$(CONFIG_DRM_SSD131X_FBDEV) += -DCONFIG_DRM_SSD131X_FBDEV=1
ccflags-$(CONFIG_DRM_SSD131X_SYSFS) += -DCONFIG_DRM_SSD131X_SYSFS=1

ssd131x-needs := DRM DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER BACKLIGHT_CLASS_DEVICE
ifeq ($(CONFIG_DRM_SSD131X_FBDEV),y)
ssd131x-needs += DRM_FBDEV_EMULATION FB_DEFERRED_IO
endif

ssd131x-lacks := $(strip $(foreach o,$(ssd131x-needs),$(if $(CONFIG_$(o)),,CONFIG_$(o))))
ifneq ($(ssd131x-lacks),)
$(error ssd131x needs a kernel with $(ssd131x-lacks))
endif

endif
endif
