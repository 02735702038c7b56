################################################################################
#
# ssd131x
#
################################################################################

# SPDX-License-Identifier: GPL-2.0-only

# The source is the checkout that holds this file.
SSD131X_SITE = $(abspath $(BR2_EXTERNAL_SSD131X_PATH)/../..)
SSD131X_SITE_METHOD = local
SSD131X_VERSION = $(shell sed -n '1s/.*(\(.*\)).*/\1/p' $(SSD131X_SITE)/debian/changelog)
SSD131X_LICENSE = GPL-2.0
SSD131X_LICENSE_FILES = COPYING
SSD131X_DEPENDENCIES = host-dtc
SSD131X_INSTALL_IMAGES = YES

# The checkout's build/ may hold whole kernels. legal-info has no variable of its own for this.
SSD131X_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude=/build
ssd131x-legal-info: RSYNC_VCS_EXCLUSIONS += $(SSD131X_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS)

SSD131X_MODULE_SUBDIRS = drivers/gpu/drm/ssd131x
SSD131X_MODULE_MAKE_OPTS = \
	CONFIG_DRM_SSD131X=m \
	CONFIG_DRM_SSD131X_I2C=m \
	CONFIG_DRM_SSD131X_SPI=m

# A product could not switch these off again, so the console's options are left out.
SSD131X_LINUX_OPTIONS = \
	$(shell sed -n '/For a console/q; s/=[my]$$//p' $(SSD131X_SITE)/packaging/ssd131x.config)

define SSD131X_LINUX_CONFIG_FIXUPS
	$(foreach option,$(SSD131X_LINUX_OPTIONS),
		$(call KCONFIG_ENABLE_OPT,$(option)))
endef

# "make install" also installs what only DKMS needs, so the target gets a choice of its files.
SSD131X_STAGE = $(@D)/stage

define SSD131X_BUILD_CMDS
	$(HOST_MAKE_ENV) $(MAKE) -C $(@D) install \
		DESTDIR=$(SSD131X_STAGE) PREFIX=/usr PYTHONDIR=/python
	rm $(SSD131X_STAGE)/usr/share/ssd131x/{modules,setup}.sh
	rm -rf $(SSD131X_STAGE)/overlays
	mv $(SSD131X_STAGE)/usr/share/ssd131x/overlays $(SSD131X_STAGE)
endef

ifeq ($(BR2_PACKAGE_HAS_UDEV),y)
define SSD131X_INSTALL_UDEV_RULE
	$(INSTALL) -D -m 0644 -t $(TARGET_DIR)/usr/lib/udev/rules.d \
		$(SSD131X_STAGE)/usr/lib/udev/rules.d/72-ssd131x.rules
endef
endif

ifeq ($(BR2_PACKAGE_SSD131X_COMMAND),y)
SSD131X_DEPENDENCIES += python3
SSD131X_PYTHON_DIR = $(TARGET_DIR)/usr/lib/python$(PYTHON3_VERSION_MAJOR)/site-packages

define SSD131X_INSTALL_COMMAND
	$(INSTALL) -D -m 0755 -t $(TARGET_DIR)/usr/bin $(SSD131X_STAGE)/usr/bin/ssd131x
	$(INSTALL) -D -m 0644 -t $(TARGET_DIR)/etc $(SSD131X_STAGE)/etc/ssd131x.conf
	mkdir -p $(SSD131X_PYTHON_DIR)
	cp -r $(SSD131X_STAGE)/python/ssd131x $(SSD131X_PYTHON_DIR)
endef

# Buildroot enables every unit that no preset names, and the status page is for the user to enable.
define SSD131X_INSTALL_INIT_SYSTEMD
	$(INSTALL) -D -m 0644 -t $(TARGET_DIR)/usr/lib/systemd/system \
		$(SSD131X_STAGE)/usr/lib/systemd/system/ssd131x-status.service
	mkdir -p $(TARGET_DIR)/usr/lib/systemd/system-preset
	echo 'disable ssd131x-status.service' \
		>$(TARGET_DIR)/usr/lib/systemd/system-preset/50-ssd131x.preset
endef
endif

define SSD131X_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0755 -t $(TARGET_DIR)/usr/bin $(SSD131X_STAGE)/usr/bin/ssd131x-doctor
	mkdir -p $(TARGET_DIR)/usr/share
	cp -r $(SSD131X_STAGE)/usr/share/ssd131x $(TARGET_DIR)/usr/share
	$(SSD131X_INSTALL_UDEV_RULE)
	$(SSD131X_INSTALL_COMMAND)
endef

define SSD131X_INSTALL_IMAGES_CMDS
	$(INSTALL) -D -m 0644 -t $(BINARIES_DIR)/ssd131x-overlays $(SSD131X_STAGE)/overlays/*.dtbo
endef

$(eval $(kernel-module))
$(eval $(generic-package))
