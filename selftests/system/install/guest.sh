#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: guest.sh install|use|status|setup|return package|source
#
# Runs in the Debian guest: each step in a boot of its own.
# shellcheck disable=SC2317 # the last line calls them
set -eu
# shellcheck source=selftests/system/install/system.sh
. ./system.sh
# shellcheck source=selftests/system/install/panel.sh
. ./panel.sh

way=$2

step_install() {
	add_user
	look_like_raspberry_pi
	if [ "$way" = package ]; then
		run as pi "sudo apt install -y $(echo "$SHARE"/*.deb)"
	else
		run as pi "$(cat readme-commands)"
	fi
	gave "$way: installs, and prints the line" 0 /boot/firmware/config.txt '    dtoverlay=ssd131x' \
		'sudo ssd131x setup'
	expect_modules "$way: the modules are built" "$(uname -r)"
	echo "$output" | sed -n 's/^    dtoverlay/dtoverlay/p' >>/boot/firmware/config.txt

	# A PC has no firmware that reads that line, so the stub declares the panel.
	stub_at_boot client=ssd1315
}

can_graphical() {
	loginctl show-seat seat0 -p CanGraphical --value
}

check_panel() {
	run sh -c "readlink $device/driver/module; modinfo -n ssd131x-i2c"
	gave "$way: the modules load by themselves" 0 /module/ssd131x_i2c /updates/dkms/
	same "$way: the framebuffer has a stable name" "$(readlink -f "/dev/ssd131x/$name")" \
		"/dev/$(ls "$device/graphics")"
	same "$way: the card has a stable name" "$(readlink -f "/dev/ssd131x/$name-card")" \
		"/dev/dri/$(cd "$device/drm" && echo card*)"

	# Writing back what was read shows the permission, and changes nothing.
	files=$(find "$device/" "/sys/class/backlight/$name/" -maxdepth 1 -type f -perm -u=rw \
		! -name uevent ! -name driver_override -printf '%p ')
	try="for f in $files; do v=\$(cat \$f); ! echo \$v >\$f || echo \${f##*/}; done 2>/dev/null"
	same "$way: group video may set brightness and effects" \
		"$(as pi "$try" | LC_ALL=C sort | xargs)" \
		"bl_power brightness console dim dither fade fade_frames idle_secs invert keep_lit \
orbit_secs scroll scroll_frames"
	same "$way: others may not" "$(as stranger "$try")" ''
	same "$way: group video may read the picture" "$(as pi "head -n 1 $device/picture")" P4
	run as stranger "cat $device/picture"
	gave "$way: others may not read it" 1 'Permission denied'

	run udevadm info -q property "/dev/ssd131x/$name-card"
	gave "$way: the card is on a seat of its own" 0 ID_SEAT=seat-ssd131x
	same "$way: logind sees no screen and no second seat" \
		"$(can_graphical) $(loginctl list-seats --no-legend | xargs)" 'no seat0'

	run as pi 'sudo ssd131x-doctor'
	gave "$way: the doctor finds nothing wrong" 0 "(/dev/ssd131x/$name)" 'console      on this panel'
	run as stranger 'ssd131x-doctor --card'
	gave "$way: the test card is refused to others" 1 'group video'
	printf '\033[?25l' >/dev/tty1
	run as pi 'ssd131x-doctor --card'
	gave "$way: group video may draw the test card" 0
	save card
}

check_command() {
	run as pi 'ssd131x clear; ssd131x text Hello'
	same "$way: group video may show text" "$status $output $(is_dark || echo lit)" '0  lit'
	# i2c-tools gives the buses to this group, which Raspberry Pi OS's user is in.
	usermod -aG i2c pi
	modprobe i2c-dev
	udevadm settle
	# A program that fills a part of the chip's RAM, and switches the display on.
	run as pi "ssd131x clear; ssd131x run python3 -c 'import fcntl, os
bus = os.open(\"/dev/i2c-${name%-*}\", os.O_RDWR); fcntl.ioctl(bus, 0x0703, 0x3c)
os.write(bus, bytes([0, 0x8d, 0x14, 0xaf])); os.write(bus, bytes([0x40] + [255] * 64))'"
	same "$way: a program that drives the chip runs" "$status $output $(is_dark || echo lit)" '0  lit'
	check_vendors_unit
	as pi 'ssd131x clear; ssd131x console'
}

# systemd signals every process of a unit, and a second signal would end the farewell.
check_vendors_unit() {
	# shellcheck disable=SC2016 # for Perl
	echo '$SIG{INT} = sub { $count++ }; open F, ">/run/started"; sleep 1 until $count;
		sleep 1 for 1..3; open F, ">/run/signals"; print F $count' >/run/count.pl
	systemd-run -q --unit vendor -p KillSignal=SIGINT "$(command -v ssd131x)" run perl /run/count.pl
	for _ in $(seq 120); do [ -e /run/started ] || sleep 1; done
	systemctl stop vendor
	same "$way: under systemd, a program gets its signal once" "$(cat /run/signals)" 1

	systemd-run -q --unit daemon -p Type=forking "$(command -v ssd131x)" run --direct --detach \
		setsid -f sleep 1000
	silent "$way: a forking unit starts, and has the chip" test ! -e "$device/driver"
	systemctl stop daemon
	silent "$way: stopping it gives the panel back" test -e "$device/picture"
	udevadm settle
}

# The manual's way back, which also shows that the check of logind can fail.
check_override() {
	give_panel_to_seat0
	same "$way: an earlier rule gives the panel to the desktop" "$(can_graphical)" yes
}

step_use() {
	find_panel
	check_panel
	check_override
	check_command
	same "$way: the status page is not enabled" "$(systemctl is-enabled ssd131x-status)" disabled
	run as pi 'sudo systemctl enable --now ssd131x-status; ssd131x set brightness=0'
	gave "$way: it can be enabled" 0
	silent "$way: it then starts" status_page_appears
}

# Without -s, under which cmp goes by the size that sysfs states.
shows() {
	cmp "$1" "$device/picture"
}

# A page moves by the minute, so its command's output is checked apart from the picture.
check_pages() {
	cp /etc/ssd131x.conf /run
	# shellcheck disable=SC2016 # for the service's shell
	printf '[page a]\nrows = {run:a}\n[commands]\na = %s\n' \
		'logger -t page "$(id -u) $(cat /dev/input/event0 2>&1)"' >>/etc/ssd131x.conf
	for _ in $(seq 60); do journalctl -qt page | grep -q . || sleep 1; done
	run journalctl -t page -o cat -n 1
	gave "$way: a page's command runs as the service, and cannot read the keyboard" 0 \
		"$(awk '/^Uid/ { print $2 }' "/proc/$pid/status") " 'Permission denied'
	cp /run/ssd131x.conf /etc

	as pi 'ssd131x text Mine'
	cp "$device/picture" /run/mine.pbm
	as pi 'ssd131x text --for 3 Alert'
	sleep 40
	silent "$way: the page leaves a picture alone, which an alert puts back" shows /run/mine.pbm
	sleep 30
	run shows /run/mine.pbm
	gave "$way: it returns after a minute" 1 differ
	as pi 'ssd131x text Mine; sudo systemctl stop ssd131x-status'
	silent "$way: stopping it spares that picture" shows /run/mine.pbm
	same "$way: it stops cleanly" "$(systemctl show -P Result ssd131x-status)" success
}

step_status() {
	find_panel
	silent "$way: the status page is back after a reboot" status_page_appears
	pid=$(systemctl show -P MainPID ssd131x-status)
	same "$way: it runs unprivileged" \
		"$(awk '/^Uid/ { print ($2 > 0) } /^CapEff/ { print $2 + 0 }' "/proc/$pid/status" | xargs)" '1 0'
	save_page status
	same "$way: brightness 0 is back too" "$(cat "/sys/class/backlight/$name/brightness")" 0
	check_pages

	# From now on it is a PC, with a module that nothing describes.
	mv /boot/firmware /boot/aside
	stub_at_boot i2c_buses=3
}

step_setup() {
	run as pi 'sudo ssd131x-doctor'
	gave "$way: the doctor leads to setup" 1 'sudo ssd131x setup'
	run as pi 'printf "y\n2\n3\n1\n1\ny\n" | sudo ssd131x setup'
	gave "$way: setup takes the answers for a 128x32 module that is upside down" 0 \
		'3-003c works now' 71-ssd131x-setup.rules
	same "$way: the status service runs again" "$(systemctl is-active ssd131x-status)" active
	stub_at_boot i2c_buses=7
}

step_return() {
	find_panel
	same "$way: the module is back after a reboot, on another bus" "$(as pi 'ssd131x list' | xargs)" \
		"7-003c $(readlink -f "/dev/ssd131x/$name") 128x32"
	silent "$way: it shows the status page" status_page_appears
	pid=$(systemctl show -P MainPID ssd131x-status)
	save_page returned
	run as pi 'sudo ssd131x setup --undo --yes; ! ssd131x list'
	gave "$way: setup can be undone" 0 'no ssd131x panel found'
	echo ssd1315 0x3c >/sys/bus/i2c/devices/i2c-7/new_device
	find_panel
	silent "$way: the service finds a new panel" status_page_appears
	mv /boot/aside /boot/firmware

	if [ "$way" = package ]; then
		run as pi 'sudo apt purge -y ssd131x-dkms'
	else
		run as pi 'cd ssd131x; sudo make uninstall'
	fi
	gave "$way: is removed" 0
	same "$way: the status page has ended" "$(kill -0 "$pid" 2>/dev/null && echo runs; is_dark && echo dark)" dark
	same "$way: nothing is left" "$(leftovers)" ''
}

"step_$1"
