#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: configure.sh SOURCE OUT FRAGMENT...
#
# Configure a kernel in OUT with nothing but what the fragments ask for. It is for
# arm64, unless they ask for CONFIG_ARM.
# A fragment is a name in scripts/kernel/configs or a CONFIG_X=value; the last one to
# set an option wins. Fails if Kconfig drops an option.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$(realpath "$0")")/../lib.sh"

source=$1 out=$2
shift 2
unset MAKEFLAGS
mkdir -p "$out"

for fragment; do
	case $fragment in
	CONFIG_*) echo "$fragment" ;;
	*) grep ^CONFIG_ "$TOP/scripts/kernel/configs/$fragment.config" ;;
	esac
done | tac | awk -F= '!seen[$1]++' >"$out/wanted.config"

use_arch_of "$out/wanted.config"
need_compiler
need_packages bc bison flex
make=(make -C "$source" O="$out" ARCH="$ARCH" CROSS_COMPILE="$CROSS_COMPILE")

# EXPERT comes last, or allnoconfig would remove what every other kernel has.
grep -vx CONFIG_EXPERT=y "$out/wanted.config" >"$out/plain.config"
logged "$out/configure.log" "${make[@]}" KCONFIG_ALLCONFIG="$out/plain.config" allnoconfig
if grep -qx CONFIG_EXPERT=y "$out/wanted.config"; then
	cat "$out/wanted.config" >>"$out/.config"
	logged "$out/configure.log" "${make[@]}" olddefconfig
fi

dropped=$(
	grep -v '=n$' "$out/wanted.config" | grep -vxFf "$out/.config" || true
	sed -n 's/=n$/=/p' "$out/wanted.config" | grep -Ff - "$out/.config" || true
)
[ -z "$dropped" ] || die "Kconfig overruled these options:" "$dropped"
