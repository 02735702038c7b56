# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Part of scripts/lib.sh: choosing a kernel.

# use_kernel NAME: get it, and set KERNEL (its folder), KDIR, RELEASE and
# KERNEL_ID (a name fit for folders), besides what use_arch sets.
# shellcheck disable=SC2034 # for the caller
use_kernel() {
	KERNEL=$("$TOP/scripts/kernel/get.sh" "$1")
	KERNEL_ID=${KERNEL##*/}
	KDIR=$KERNEL/build
	RELEASE=$(cut -d'"' -f2 "$KDIR/include/generated/utsrelease.h")
	use_arch "$(cat "$KERNEL/arch")"
	# A Cortex-A53 has no such pages. This is the Pi 5's processor.
	if kernel_has ARM64_16K_PAGES; then CPU=cortex-a76; fi
}

# use_arch_of CONFIG-FILE
use_arch_of() {
	if grep -qx CONFIG_ARM=y "$1"; then use_arch armhf; else use_arch arm64; fi
}

# The name of the kernel that can run the host's own programs, if there is one.
host_kernel() {
	case $(uname -m) in
	x86_64) echo amd64 ;;
	aarch64) echo 6.12 ;;
	esac
}

kernel_has() {
	grep -qE "^CONFIG_$1=[ym]" "$KDIR/.config"
}
