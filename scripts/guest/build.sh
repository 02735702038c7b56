#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: build.sh KERNEL [--no-peers|--least]
#
# Build the driver, the stub and a BusyBox initramfs for a kernel, and print the
# path of the initramfs. Does nothing if no input has changed. With --least, the
# driver has neither its own framebuffer nor sysfs, and there are no peers.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

# Wanted besides what our own modules depend on; a kernel may lack some.
STOCK_MODULES=(virtio_mmio virtio_console fixed i2c-dev i2c-mux-pca954x i2c-stub spidev udmabuf
	vgem rtc-pl031 ssd131x-i2c ssd131x-spi)
DRIVER=$TOP/drivers/gpu/drm/ssd131x

# quiet_build LOG CMD...: show only the compiler's complaints.
quiet_build() {
	logged "$@" -s -j"$(nproc)" ARCH="$ARCH" CROSS_COMPILE="$CROSS_COMPILE" \
		CONFIG_DEBUG_INFO_BTF_MODULES= modules
	cat "$1" >&2
}

build_peers() {
	local dir=$1 source
	source=$("$TOP/scripts/kernel/source.sh")
	say "Building Linux's own ssd130x and ssd1307fb"
	cp "$source"/drivers/gpu/drm/solomon/ssd130x*.[ch] "$dir"
	# Without CONFIG_FB_BACKLIGHT, fb_info has no bl_dev.
	sed -e '/info->bl_dev/d' -e 's/= backlight_device_register(/= devm_backlight_device_register(dev, /' \
		"$source/drivers/video/fbdev/ssd1307fb.c" >"$dir/ssd1307fb.c"
	echo 'obj-m := ssd130x.o ssd130x-i2c.o ssd130x-spi.o ssd1307fb.o' >"$dir/Kbuild"
	quiet_build "$dir/build.log" make -C "$KDIR" M="$dir"
}

build_modules() {
	local options=("${layers[@]}")
	if kernel_has KUNIT; then options+=(CONFIG_DRM_SSD131X_KUNIT_TEST=m); fi
	if kernel_has GCOV_KERNEL; then options+=(GCOV_PROFILE=y); fi
	# The kernel may have been built with the driver in its tree.
	if ! kernel_has DRM_SSD131X; then
		quiet_build "$out/driver.log" "$TOP/scripts/build/driver.sh" "$KDIR" "$out/driver" \
			"${options[@]}"
	fi
	quiet_build "$out/stub.log" "$TOP/scripts/build/kbuild.sh" "$KDIR" "$TOP/selftests/rig/stub" "$out/stub"
}

# add_stock NAME: one of the kernel's modules, with all that it depends on.
add_stock() {
	local file
	file=$(grep -m 1 "/${1//[-_]/[-_]}\.ko\(\.xz\)\?\$" "$out/stock.list") || return 0
	add_module "$file"
}

add_module() {
	local name=${1##*/} dep
	name=${name%.xz}
	[ ! -e "$modules/$name" ] || return 0
	xz -dcf "$1" >"$modules/$name"
	[[ $1 != "$BUILD"/guest/* && $1 != "$CACHE"/peers/* ]] ||
		"${CROSS_COMPILE}strip" --strip-debug "$modules/$name"
	for dep in $(modinfo -F depends "$modules/$name" | tr , ' '); do
		add_stock "$dep"
	done
}

add_modules() {
	local modules=$root/lib/modules/$RELEASE file name
	mkdir -p "$modules"
	find "$KERNEL/modules/" -name '*.ko' -o -name '*.ko.xz' >"$out/stock.list"
	while read -r file; do
		add_module "$file"
	done < <(find "$out/driver" "$out/stub" ${peers:+"$peers"} -name '*.ko' 2>/dev/null)
	for name in "${STOCK_MODULES[@]}"; do
		add_stock "$name"
	done
	touch "$modules"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$root" "$RELEASE"
	# The peers load by name only.
	sed -i '/ ssd130[^ ]*$/d' "$modules/modules.alias"
}

add_busybox() {
	local busybox=${BUSYBOX:-$CACHE/busybox/$DEB_ARCH/bin/busybox}
	[ -n "${BUSYBOX:-}" ] || cached "$CACHE/busybox/$DEB_ARCH" fetch_busybox
	install -D "$busybox" "$root/bin/busybox"
	ln -s busybox "$root/bin/sh"
}

fetch_busybox() {
	deb_unpack bookworm "$DEB_ARCH" "$1" busybox-static
}

build() {
	local kernel inputs root=$out/root
	kernel="$(realpath "$KDIR") $(stat -Lc %Y "$KERNEL/Image")"
	inputs=$(
		echo "$kernel"
		stat -Lc %Y "$KDIR/Module.symvers"
		find "$DRIVER" "$TOP"/selftests/rig/stub "$TOP"/scripts/guest/{root,build.sh} \
			-type f -exec cksum {} +
	)
	[ "$inputs" != "$(cat "$image.inputs" 2>/dev/null)" ] || return 0

	need_compiler
	need_packages cpio kmod xz-utils
	need_tools cpio depmod xz
	say "Building the modules and the initramfs for $RELEASE"
	# Objects of another kernel of the same name may look newer than its headers.
	[ "$(cat "$out/kernel" 2>/dev/null)" = "$kernel" ] || rm -rf "$out"/{driver,stub}
	echo "$kernel" >"$out/kernel"
	[ -z "$peers" ] || cached "$peers" build_peers
	build_modules
	rm -rf "$root"
	cp -r "$TOP/scripts/guest/root" "$root"
	install -Dm 644 "$KDIR/.config" "$root/boot/config"
	add_busybox
	add_modules
	pack_cpio "$root" >"$image.new"
	mv "$image.new" "$image"
	echo "$inputs" >"$image.inputs"
}

unset MAKEFLAGS
use_kernel "${1:?usage: build.sh KERNEL [--no-peers|--least]}"
# For debian-run.sh: its root, its shared folder, a second display, a network and keys.
[ "$KERNEL_ID" != "$(host_kernel)" ] ||
	STOCK_MODULES+=(virtio_pci virtio_blk ext4 crc32c_generic 9p 9pnet_virtio overlay vfb
		dummy evdev)
out=$BUILD/guest/$KERNEL_ID layers=()
[ "${2:-}" != --least ] || out+=-least layers=(CONFIG_DRM_SSD131X_{FBDEV,SYSFS}"=n")
image=$out/initramfs.cpio peers=
# The peers' source suits only its own kernel.
if [ "$KERNEL_ID" = 6.12 ] && [ -z "${2:-}" ]; then
	image=$out/initramfs-peers.cpio peers=$CACHE/peers/$RELEASE
fi
mkdir -p "$out"
with_lock "$out" build
echo "$image"
