# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_DRM_SSD131X) += drivers/gpu/drm/ssd131x/
