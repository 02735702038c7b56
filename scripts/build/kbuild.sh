#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: kbuild.sh KDIR SOURCE OUT [MAKE-ARGUMENT...]
#
# Build the outside modules of SOURCE in OUT. Before 6.13 kbuild writes beside
# the sources, so OUT is made a tree of links to them.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

kdir=$(realpath "$1") source=$(realpath "$2") out=$(realpath -m "$3")
shift 3

need_plain_build_path "$out"
mkdir -p "$out"
find "$out" -xtype l -delete
cp -rsf "$source/." "$out"
exec make -C "$kdir" M="$out" "$@"
