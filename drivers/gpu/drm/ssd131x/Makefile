# SPDX-License-Identifier: GPL-2.0-only

# $(src) is relative to the source tree in some kernels and absolute in others.
include $(dir $(lastword $(MAKEFILE_LIST)))compat.mk

ssd131x-y := \
	ssd131x_backlight.o \
	ssd131x_chip.o \
	ssd131x_convert.o \
	ssd131x_ctrl.o \
	ssd131x_drv.o \
	ssd131x_effects.o \
	ssd131x_fault.o \
	ssd131x_kms.o \
	ssd131x_link.o \
	ssd131x_panel.o \
	ssd131x_plan.o \
	ssd131x_plan_cover.o \
	ssd131x_plan_motion.o \
	ssd131x_plan_search.o \
	ssd131x_power.o \
	ssd131x_state.o \
	ssd131x_stats.o \
	ssd131x_update.o

ssd131x-$(CONFIG_DRM_FBDEV_EMULATION) += ssd131x_fbcon.o ssd131x_fbdev.o ssd131x_fbops.o
ssd131x-$(CONFIG_DRM_SSD131X_SYSFS) += ssd131x_sysfs.o

ssd131x-i2c-y := ssd131x_i2c.o
ssd131x-spi-y := ssd131x_spi.o

obj-$(CONFIG_DRM_SSD131X) += ssd131x.o
obj-$(CONFIG_DRM_SSD131X_I2C) += ssd131x-i2c.o
obj-$(CONFIG_DRM_SSD131X_SPI) += ssd131x-spi.o
obj-$(CONFIG_DRM_SSD131X_KUNIT_TEST) += tests/

CFLAGS_ssd131x_stats.o := -I$(src)
