#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: test-debug.sh [TEST[:CASE]...]
#
# Run the KUnit tests and the guest's selftests on the debug kernel. The floor
# for coverage holds only when all of them run.
set -euo pipefail
# shellcheck source=scripts/tally.sh
. "$(dirname "$0")/tally.sh"

FLOOR=95

rm -rf "$BUILD/results/debug"
suite debug "$TOP/scripts/run-tests.sh" --kernel debug --guest-only "$@"
if [ $# = 0 ]; then
	check "coverage of $FLOOR%" "$TOP/scripts/coverage.sh" $FLOOR
fi
"$TOP/scripts/coverage.sh" || true
summarise
