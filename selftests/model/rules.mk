# SPDX-License-Identifier: GPL-2.0-only

.PHONY: model pictures

model: ## Build the command that plays bus logs: build/model/ssd131x-model
	@selftests/model/build.sh

pictures: ## Render the pictures of Documentation/troubleshooting.md again
	@selftests/model/pictures.sh
