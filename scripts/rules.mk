# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test

test: ## Run the tests, or some: T='NAME[:CASE]...' (K, JOBS)
	@scripts/run-tests.sh $(if $(K),--kernel '$(K)') $(T)
