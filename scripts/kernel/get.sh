#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: get.sh NAME|TREE
#
# Fetch or build a kernel (Documentation/dev/kernels.md has the names), or adopt a
# built tree, and print a folder that holds:
#   build    for KDIR            modules  its loadable modules, at any depth
#   Image    for QEMU            arch     arm64, armhf or amd64
# Debian's kernels also have dtbs, and root with the unpacked packages.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

# Debian's headers ask for the version of gcc that built the kernel, which only
# that release is sure to have. The host's own version builds modules as well.
accept_any_gcc() {
	local file=$1/build/.kernelvariables
	! grep -qs 'gcc-[0-9]' "$file" || sed -i 's/gcc-[0-9]\+/gcc/' "$file"
}

# stock SERIES ARCH FLAVOUR DIR
stock() {
	local series=$1 arch=$2 flavour=$3 dir=$4 root=$4/root headers release kbuild packages
	headers=$(apt_private bookworm "$arch" apt-cache pkgnames "linux-headers-$series." |
		sed -n "/[0-9]-$flavour\$/p" | sort -V | tail -n 1)
	[ -n "$headers" ] || die "Debian has no $series kernel for $arch"
	release=${headers#linux-headers-}
	kbuild=$(apt_private bookworm "$arch" apt-cache depends "$headers" | grep -o 'linux-kbuild-.*')
	packages=("$headers" "linux-headers-${release%-"$flavour"}-common")
	case $arch in
	arm64 | amd64) packages+=("linux-image-$release-unsigned") ;;
	armhf) packages+=("linux-image-$release") ;;
	esac
	deb_unpack bookworm "$arch" "$root" "${packages[@]}"
	deb_unpack bookworm "$(dpkg --print-architecture)" "$root" "$kbuild"

	sed -i "s|/usr/src/|$root/usr/src/|g" "$root/usr/src/$headers/Makefile"
	# With vmlinux at hand, every module build would want pahole.
	rm -f "$root/usr/src/$headers/vmlinux"
	ln -s "root/usr/src/$headers" "$dir/build"
	accept_any_gcc "$dir"
	[ "$arch" != armhf ] ||
		"$TOP/scripts/kernel/rebuild-modpost.sh" "$dir/build" "$root"/usr/src/*-common
	echo "$arch" >"$dir/arch"
	ln -s "root/boot/vmlinuz-$release" "$dir/Image"
	ln -sr "$(find "$root" -type d -path "*/lib/modules/$release/kernel")" "$dir/modules"
	[ "$arch" = amd64 ] || ln -s "root/usr/lib/linux-image-$release" "$dir/dtbs"
}

# from_source DIR SOURCE FRAGMENT...: unlike cached(), this resumes a build that
# was cut short, and follows a change of configuration.
from_source() {
	local dir=$1 series=$2 source options
	shift 2
	options=$(cd "$TOP/scripts/kernel/configs" && grep -h ^CONFIG_ "${@/%/.config}")
	[ "$options" != "$(cat "$dir/.done" 2>/dev/null)" ] || return 0
	source=$("$TOP/scripts/kernel/source.sh" "$series")
	"$TOP/scripts/kernel/configure.sh" "$source" "$dir/build" "$@"
	use_arch_of "$dir/build/.config"
	say "Building the ${dir##*/} kernel, which takes some minutes; see $dir/build.log"
	logged "$dir/build.log" make -C "$dir/build" -j"$(nproc)" \
		ARCH="$ARCH" CROSS_COMPILE="$CROSS_COMPILE" "$IMAGE" modules
	adopt "$dir/build" "$dir"
	echo "$options" >"$dir/.done"
}

# adopt TREE DIR
adopt() {
	local tree=$1 dir=$2 arch image
	[ -e "$tree/.config" ] || die "$tree is not a built kernel tree: it has no .config"
	if grep -qx CONFIG_ARM64=y "$tree/.config"; then
		arch=arm64 image=$tree/arch/arm64/boot/Image
	elif grep -qx CONFIG_ARM=y "$tree/.config"; then
		arch=armhf image=$tree/arch/arm/boot/zImage
	else
		die "the guest must be arm64 or 32-bit ARM, and $tree is neither"
	fi
	[ -e "$image" ] || die "$image is missing; build the kernel first"
	[ -e "$tree/Module.symvers" ] || die "$tree has no Module.symvers; run 'make modules' there"
	mkdir -p "$dir"
	[ "$tree" -ef "$dir/build" ] || ln -sfn "$tree" "$dir/build"
	ln -sfn "$tree" "$dir/modules"
	ln -sfn "$image" "$dir/Image"
	echo "$arch" >"$dir/arch"
}

unset MAKEFLAGS
name=${1:?usage: get.sh NAME|TREE}
dir=$CACHE/kernels/$name
case $name in
6.1 | 6.12) cached "$dir" stock "$name" arm64 arm64 ;;
armhf) cached "$dir" stock 6.12 armhf armmp ;;
amd64) cached "$dir" stock 6.12 amd64 amd64 ;;
debug | pi-zero | pi5-rt) with_lock "kernels/$name" from_source "$dir" 6.12 guest "$name" ;;
newest) with_lock kernels/newest from_source "$dir" newest guest ;;
*/*)
	dir=$BUILD/kernels/own
	with_lock own-kernel adopt "$(realpath -m "$name")" "$dir"
	;;
*) die "unknown kernel '$name'; choose 6.1, 6.12, newest, debug, armhf, amd64, pi-zero, pi5-rt or a tree's path" ;;
esac
# An older checkout may have filled the cache.
[[ $name == */* ]] || accept_any_gcc "$dir"
echo "$dir"
