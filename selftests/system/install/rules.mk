# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test-install

test-install: ## Install for real (slow): T='chroot upgrade stored desktops package source'
	@selftests/system/install/run.sh $(T)
