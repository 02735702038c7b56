# SPDX-License-Identifier: GPL-2.0-only

PREFIX ?= /usr/local
UDEVDIR ?= /usr/lib/udev/rules.d
# Unlike its counterpart in /usr/local, this one outlives an upgrade of Python.
PYTHONDIR ?= /usr/lib/python3/dist-packages

SSD131X_VERSION = $(shell sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)

install-script = MAKE='$(MAKE)' VERSION='$(SSD131X_VERSION)' PREFIX='$(PREFIX)' \
	DESTDIR='$(DESTDIR)' UDEVDIR='$(UDEVDIR)' PYTHONDIR='$(PYTHONDIR)' packaging/install.sh

.PHONY: install uninstall deb

install: ## Set up DKMS, the overlays, the udev rule and the tools (DESTDIR, PREFIX)
	@$(install-script) install

uninstall: ## Take all of that out again
	@$(install-script) uninstall

deb: ## Build the ssd131x-dkms package into build/deb
	@packaging/deb.sh
