# SPDX-License-Identifier: GPL-2.0-only

KDIR ?= /lib/modules/$(shell uname -r)/build
BUILD ?= build
override BUILD := $(abspath $(BUILD))
export BUILD
ifneq ($(word 2,$(BUILD)),)
$(error make cannot build in "$(BUILD)", whose path has a space; name another folder, as in "make BUILD=/var/tmp/ssd131x")
endif
ifneq ($(filter $(BUILD:/=)/%,$(CURDIR)/),)
$(error BUILD=$(BUILD) holds the sources, which "make clean" would remove)
endif

# The kernel that tests run on; see Documentation/dev/kernels.md.
K ?=
# Targets that "make lint" depends on; a rules.mk may add to them.
LINT :=

MAKEFLAGS += --no-print-directory

.PHONY: modules modules_install help clean distclean

modules: ## Build the driver into build/modules (KDIR, ARCH, CROSS_COMPILE)
	+@scripts/build/driver.sh '$(KDIR)' '$(BUILD)/modules' modules

modules_install: modules ## Install it as the kernel does (INSTALL_MOD_PATH)
	+@scripts/build/driver.sh '$(KDIR)' '$(BUILD)/modules' modules_install

include $(wildcard */rules.mk selftests/*/rules.mk selftests/*/*/rules.mk)

help: ## List the targets
	@sed -n 's/^\([a-z][a-z0-9_ -]*\):.*## /\1|/p' $(MAKEFILE_LIST) | \
		awk -F'|' '{ printf "  %-18s%s\n", $$1, $$2 }'

clean: ## Remove what was built, but keep downloads and kernels
	@[ ! -d '$(BUILD)' ] || find '$(BUILD)/' -mindepth 1 -maxdepth 1 ! -name cache -exec rm -rf {} +

distclean: ## Remove those too
	rm -rf '$(BUILD)'
