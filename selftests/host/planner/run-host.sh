#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run-host.sh [PATTERN]
#
# Build the driver's conversion and planning files for the host, and test their
# properties under ASan and UBSan. SEED chooses other random cases.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
# shellcheck source=selftests/rig/lib/host.sh
. "$here/../../rig/lib/host.sh"

driver=$TOP/drivers/gpu/drm/ssd131x/pixels
out=$BUILD/planner

rm -rf "$out"
mkdir -p "$out"/include/{asm,drm,linux}
for header in asm/byteorder drm/drm_{fourcc,rect} linux/{bitmap,math,minmax,string}; do
	echo '#include "shim.h"' >"$out/include/$header.h"
done

build_host_test "$out/properties" -fno-strict-aliasing -Wno-missing-field-initializers \
	-Wno-sign-compare -I"$out/include" -iquote "$here" -iquote "$driver" \
	"$driver"/{convert,plan}*.c "$here"/*.c -lm
exec "$out/properties" "${1:-*}"
