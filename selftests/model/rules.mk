# SPDX-License-Identifier: GPL-2.0-only

.PHONY: model

model: ## Build the command that plays bus logs: build/model/ssd131x-model
	@selftests/model/build.sh
