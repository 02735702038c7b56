#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: setup.sh check | enable | disable
#
# The part of installing that depends on the machine, shared by "make install"
# and the package. The boot partition is FAT, where dpkg cannot own a file, so
# the overlays are copied to it from here.
set -eu

lib=$(dirname "$0")
version=@VERSION@
PATH=$PATH:/usr/sbin:/sbin
# shellcheck source=tools/doctor/board.sh
. "$lib/board.sh"
# shellcheck source=tools/doctor/headers.sh
. "$lib/headers.sh"

# Those that modules can be built for, given their headers.
installed_kernels() {
	for dir in /lib/modules/*; do
		! kernel_is_foreign "${dir##*/}" || has_headers "${dir##*/}" || continue
		[ ! -e "$dir/modules.builtin" ] && [ ! -e "$dir/build" ] || echo "${dir##*/}"
	done | sort -V
}

# In a chroot, the running kernel is the host's.
main_kernel() {
	if [ -e "/lib/modules/$(uname -r)/modules.builtin" ] || has_headers "$(uname -r)"; then
		uname -r
	else
		installed_kernels | tail -n 1 | grep . || uname -r
	fi
}

check() {
	kernel=$(main_kernel)
	if kernel_is_too_old "$kernel"; then
		echo "The driver needs Linux 6.1 or later, and this is $kernel."
	elif ! has_headers "$kernel"; then
		echo "The modules cannot be built yet."
		headers_advice "$kernel"
	else
		return 0
	fi
	return 1
}

# The main kernel, and newer ones, since the newest starts next. Also the newest
# with headers of each flavour, since a Pi's card may move to another model.
wanted_kernels() {
	{
		installed_kernels | awk -v main="$(main_kernel)" '$0 == main, 0'
		for kernel in $(installed_kernels); do
			! has_headers "$kernel" || echo "$(flavour "$kernel") $kernel"
		done | awk '{ newest[$1] = $2 } END { for (each in newest) print newest[each] }'
	} | sort -uV
}

# A release without its version, distribution or build number: "-rpi-v8", "-bone".
flavour() {
	echo "$1" | sed -E 's/^[0-9.]+(-(rpi)?[0-9]+|\+[a-z0-9]+)*//; s/(-bone|-r|-x)[0-9]+$/\1/; s/^$/-/'
}

build_modules() {
	[ ! -e /etc/dkms/no-autoinstall ] || return 0
	[ -e "/var/lib/dkms/ssd131x/$version" ] || dkms add "ssd131x/$version"
	for kernel in $(wanted_kernels); do
		if ! has_headers "$kernel"; then
			headers_advice "$kernel"
		elif ! dkms status -k "$kernel" "ssd131x/$version" | grep -q ': installed'; then
			echo "Building the modules for Linux $kernel; this can take a few minutes."
			# 77 is for a kernel that dkms.conf passes over.
			dkms install -k "$kernel" "ssd131x/$version" || [ $? = 77 ]
		fi
	done
}

# A copy in an initramfs is loaded first, and DKMS does not renew it.
rebuild_initramfs() {
	list=$(command -v lsinitramfs || command -v lsinitrd) || return 0
	for image in /boot/initrd.img-*; do
		[ -d "/lib/modules/${image#*-}" ] || continue
		"$list" "$image" | grep '/ssd131x\.ko' >/dev/null || continue
		update-initramfs -u -k "${image#*-}" ||
			echo "warning: $image still holds the old driver; rebuild it before you reboot" >&2
	done
}

board_overlays() {
	case $board in
	raspberrypi) (cd "$lib/overlays" && echo ssd131x*.dtbo) ;;
	*) (cd "$lib/overlays" && echo BB-*.dtbo) ;;
	esac
}

# How each copy's path starts. Ubuntu fills a new boot folder for each kernel, and
# takes the owner's overlays for it from flash-kernel's folder in /etc.
overlay_places() {
	boot_files places | sort -u
	if [ "$board" = raspberrypi ] && { [ -d /etc/flash-kernel ] ||
		command -v flash-kernel || command -v piboot-try; } >/dev/null; then
		echo /etc/flash-kernel/dtbs/overlays/
	elif [ -z "$board" ] && is_am335x; then
		echo /lib/firmware/
	fi
}

copy_overlays() {
	overlay_places | while read -r start; do
		for overlay in $(board_overlays); do
			mkdir -p "${start%/*}" && cp "$lib/overlays/$overlay" "$start$overlay" && continue
			echo "error: cannot write to ${start%/*}; is it full, or mounted read-only?" >&2
			exit 1
		done
	done
}

# Also from Ubuntu's earlier boot folders, and from a board that was taken for a BeagleBone.
remove_overlays() {
	{
		overlay_places
		printf '%s\n' /lib/firmware/ /boot/firmware/overlays/ /boot/firmware/*/overlays/
	} | while read -r start; do
		for overlay in $(board_overlays); do
			rm -f "$start$overlay"
		done
	done
}

find_board
case ${1-} in
check)
	check >&2
	;;
enable)
	copy_overlays
	# Missing headers are no error here: installing them makes DKMS build.
	if check; then
		build_modules
	fi
	rebuild_initramfs
	[ ! -d /run/systemd/system ] || systemctl daemon-reload
	echo
	echo "To find your module and light it, run: sudo ssd131x setup"
	echo
	echo "If you know your module, you can also describe it by hand."
	boot_files install
	;;
disable)
	[ ! -d /run/systemd/system ] || systemctl stop ssd131x-status || true
	rm -f /etc/systemd/system/*.wants/ssd131x-status.service
	rebuild_initramfs
	remove_overlays
	boot_files remove
	[ ! -e /etc/udev/rules.d/71-ssd131x-setup.rules ] ||
		echo "/etc/udev/rules.d/71-ssd131x-setup.rules is kept, and does nothing without the driver."
	;;
*)
	echo "usage: $0 check | enable | disable" >&2
	exit 2
	;;
esac
