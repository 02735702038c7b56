# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Part of scripts/lib.sh: compiling for a guest.

# use_arch arm64|armhf|amd64: set the names that each tool has for it.
# shellcheck disable=SC2034 # for the caller
use_arch() {
	DEB_ARCH=$1
	case $1 in
	arm64) ARCH=arm64 TRIPLET=aarch64-linux-gnu QEMU=qemu-system-aarch64 CPU=cortex-a53 IMAGE=Image ;;
	armhf) ARCH=arm TRIPLET=arm-linux-gnueabihf QEMU=qemu-system-arm CPU=cortex-a15 IMAGE=zImage ;;
	amd64) ARCH=x86 TRIPLET=x86_64-linux-gnu QEMU='' CPU='' ;;
	*) die "unknown architecture '$1'; choose arm64, armhf or amd64" ;;
	esac
	CROSS_COMPILE=${GUEST_CROSS_COMPILE:-$TRIPLET-}
}

# need_plain_build_path DIR: the kernel's makefiles take such characters for syntax.
need_plain_build_path() {
	local path=$1
	[[ $path == *[][[:space:]\"\'\`\\\$#%:\;\&\|\<\>\(\)*?=]* ]] || return 0
	die "the kernel cannot build modules in '$path', whose path has a space or a special character;" \
		"name another folder, as in 'make BUILD=/var/tmp/ssd131x', or SSD131X_BUILD for the simulator"
}

need_compiler() {
	local wanted=(make gcc libc6-dev)
	if is_debian && [ "$(dpkg --print-architecture)" != "$DEB_ARCH" ]; then
		wanted+=("gcc-${TRIPLET//_/-}" "libc6-dev-$DEB_ARCH-cross")
	fi
	# For objtool, which kbuild runs on x86 objects.
	[ "$DEB_ARCH" != amd64 ] || wanted+=(libelf-dev)
	need_packages "${wanted[@]}"
	need_tools make gcc "${CROSS_COMPILE}gcc"
}

# no_warnings CMD...: run a make with W=1, and fail if it says anything at all.
no_warnings() {
	local said
	said=$("$@" -s -j"$(nproc)" W=1 ARCH="$ARCH" CROSS_COMPILE="$CROSS_COMPILE" \
		CONFIG_DEBUG_INFO_BTF_MODULES= 2>&1) || die "the build failed:"$'\n'"$said"
	[ -z "$said" ] || die "the build warned:"$'\n'"$said"
}
