# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_DRM_SSD131X_KUNIT_TEST) += ssd131x_convert_test.o ssd131x_plan_test.o
