#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: upgrade.sh KERNEL COMMIT
#
# Runs in a Debian chroot that has the kernel and its headers. It installs the
# release that COMMIT names and upgrades it, by each route.
set -eu
cd "$(dirname "$0")"
# shellcheck source=selftests/system/install/system.sh
. ./system.sh

kernel=$1 commit=$2

# No earlier release has this file in sysfs.
drivers() {
	rm -rf /tmp/initramfs
	unmkinitramfs "/boot/initrd.img-$kernel" /tmp/initramfs
	find /lib/modules /tmp/initramfs -name 'ssd131x.ko*' | while read -r module; do
		xzcat -f "$module" | grep -aq charge_pump && echo new || echo old
	done | xargs
}

# The releases that have pages also have setup. With no panel, it only replaces a stock line.
store() {
	echo dtoverlay=ssd1306-spi,inverted,dc_pin=23 >>/boot/firmware/config.txt
	cp /boot/firmware/config.txt /tmp/users-own.txt
	run as pi 'sudo ssd131x setup --yes --module 128x64,dc_pin=23'
	gave "$1: its setup replaces a stock line" 0 '+ dtoverlay=ssd131x-spi'
	printf '[page mine]\nrows = {time}\n' >>/etc/ssd131x.conf
	sha256sum /etc/ssd131x.conf /boot/firmware/config.txt /var/lib/ssd131x/setup.json >/tmp/sums
}

check_stored() {
	silent "$1: the pages, the line and the journal are unchanged" sha256sum --quiet -c /tmp/sums
	run as pi 'sudo ssd131x setup --undo --yes'
	gave "$1: the release's setup can be undone" 0 '+ dtoverlay=ssd1306-spi'
	silent "$1: that gives the user's own bytes" cmp /tmp/users-own.txt /boot/firmware/config.txt
}

# upgrade_by ROUTE INSTALL UPGRADE REMOVE
upgrade_by() {
	echo '[all]' >/boot/firmware/config.txt
	run as pi "$2"
	gave "$1: the release installs" 0
	echo dtoverlay=ssd131x,speed=400000 >>/boot/firmware/config.txt
	update-initramfs -u >/dev/null
	same "$1: it is on the disk and in the initramfs" "$(drivers)" 'old old'
	rm -f /tmp/sums
	[ ! -e /etc/ssd131x.conf ] || store "$1"

	run as pi "$3 </dev/null"
	gave "$1: the upgrade asks nothing, and keeps the boot file's line" 0 'already names the overlay'
	[ ! -e /tmp/sums ] || check_stored "$1"
	same "$1: both copies are replaced" "$(drivers)" 'new new'
	run lsinitramfs "/boot/initrd.img-$kernel"
	gave "$1: the initramfs has the udev rule" 0 72-ssd131x.rules
	same "$1: DKMS has one version" "$(dkms status | wc -l) $(find /usr/src/ssd131x-* -prune | wc -l)" '1 1'
	run grep -c button_pin /boot/firmware/overlays/ssd131x.dtbo
	gave "$1: the overlay is replaced" 0
	run as pi "python3 -c 'from ssd131x import Device'; ssd131x --help"
	gave "$1: the Python module stays, and the command is there" 0 status

	echo '# mine' >>/etc/ssd131x.conf
	run as pi "$(echo "$3" | sed 's/apt install/& --reinstall/'); tail -n 1 /etc/ssd131x.conf"
	gave "$1: installing again keeps the user's pages" 0 '# mine'
	find /usr -name ssd131x.conf -exec cp {} /etc \;

	run as pi "$4"
	gave "$1: is removed" 0
	same "$1: neither version leaves anything" "$(leftovers; drivers)" ''
}

add_user
look_like_raspberry_pi
# Plymouth's hook would add it on a running system.
echo ssd131x-i2c >>/etc/initramfs-tools/modules
upgrade_by package "sudo apt install -y $SHARE/release/*.deb" "sudo apt install -y $SHARE/*.deb" \
	'sudo apt purge -y ssd131x-dkms'
as pi "git clone -q file://$SHARE/ssd131x.git"
upgrade_by source "cd ssd131x; git reset -q --hard $commit; sudo make install" \
	'cd ssd131x; git pull -q; sudo make install' 'cd ssd131x; sudo make uninstall'
