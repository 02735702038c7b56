# SPDX-License-Identifier: GPL-2.0-only

include $(BR2_EXTERNAL_SSD131X_PATH)/package/ssd131x/ssd131x.mk
