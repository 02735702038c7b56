# SPDX-License-Identifier: GPL-2.0-only

# $(src) is relative to the source tree in some kernels and absolute in others.
include $(dir $(lastword $(MAKEFILE_LIST)))compat/compat.mk

ssd131x-y := \
	core/chip.o \
	core/core.o \
	core/ctrl.o \
	core/describe.o \
	core/fault.o \
	core/link.o \
	core/logo.o \
	core/panel.o \
	core/power.o \
	core/sh110x.o \
	core/solomon.o \
	core/state.o \
	core/update.o \
	core/watch.o \
	pixels/convert.o \
	pixels/plan.o \
	pixels/plan_cover.o \
	pixels/plan_line.o \
	pixels/plan_motion.o \
	pixels/plan_place.o \
	ssd131x_backlight.o \
	ssd131x_drv.o \
	ssd131x_gem.o \
	ssd131x_kms.o \
	ssd131x_vblank.o

ssd131x-$(CONFIG_DRM_SSD131X_FBDEV) += \
	fbdev/commit.o \
	fbdev/fbcon.o \
	fbdev/fbdev.o \
	fbdev/fbops.o \
	fbdev/flush.o \
	fbdev/fsync.o \
	fbdev/hold.o \
	fbdev/master.o \
	fbdev/mmap.o

ssd131x-$(CONFIG_DRM_SSD131X_SYSFS) += \
	core/effects.o \
	core/scroll.o \
	core/settings.o \
	pixels/pbm.o \
	ssd131x_sysfs.o

ssd131x-i2c-y := ssd131x_adapter.o ssd131x_i2c.o
ssd131x-spi-y := ssd131x_spi.o

obj-$(CONFIG_DRM_SSD131X) += ssd131x.o
obj-$(CONFIG_DRM_SSD131X_I2C) += ssd131x-i2c.o
obj-$(CONFIG_DRM_SSD131X_SPI) += ssd131x-spi.o
obj-$(CONFIG_DRM_SSD131X_KUNIT_TEST) += tests/

CFLAGS_core/update.o := -I$(src)/core
