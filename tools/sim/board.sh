# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Usage: board.sh AGENT CONTROL CONSOLE I2C-BUSES PANELS [BOARD/FILE=VALUE]...
#
# In the guest: make it look like a board, write the virtual bus's files, see that
# the driver takes so many panels, and start the agent.
set -eu

STUB=/sys/kernel/debug/ssd131x-stub
UDEVD=/lib/systemd/systemd-udevd
ADDED=/run/ssd131x-sim
HOST=simulator
# Set aside for documentation, so it is nobody's.
ADDRESS=192.0.2.10
agent=$1 control=$2 console=$3 buses=$4 panels=$5
shift 5

# The command is root already, and the host's sudo cannot read its settings here.
add_sudo() {
	cat >$ADDED/bin/sudo <<-'END'
		#!/bin/sh
		while case $1 in -[EHn] | --) ;; *) false ;; esac; do shift; done
		exec env "$@"
	END
	chmod +x $ADDED/bin/sudo
}

# A virtual environment does not look among the system's modules.
add_python_module() {
	mkdir -p $ADDED/python
	ln -s /usr/lib/python3/dist-packages/ssd131x $ADDED/python
}

# The interface leads nowhere, and there is no route beyond it.
add_network() {
	busybox=/run/debian-guest/busybox
	echo $HOST >/proc/sys/kernel/hostname
	echo $HOST >$ADDED/hostname
	printf '127.0.0.1 localhost\n%s %s\n' $ADDRESS $HOST >$ADDED/hosts
	for file in hostname hosts; do
		[ ! -e /etc/$file ] || $busybox mount --bind $ADDED/$file /etc/$file
	done
	modprobe dummy numdummies=1
	$busybox ip link set lo up
	$busybox ip link set dummy0 name eth0
	$busybox ip address add $ADDRESS/24 dev eth0
	$busybox ip link set eth0 up
}

start_udev() {
	mkdir -p /run/udev/rules.d
	[ "$console" = 1 ] || echo 'ACTION=="bind", DRIVER=="ssd131x-*", ATTR{console}="0"' \
		>/run/udev/rules.d/99-console.rules
	$UDEVD --daemon 2>/dev/null
	udevadm control --ping
}

mkdir -p $ADDED/bin
ln -s "$control" $ADDED/bin/ssd131x-sim
modprobe -a i2c-dev ssd131x-i2c ssd131x-spi
if [ -e $UDEVD ]; then
	add_sudo
	add_python_module
	add_network
	modprobe evdev
	start_udev
fi
[ -e $STUB ] || modprobe ssd131x-stub boards=2 log_kib=16384 keys=1 i2c_buses="$buses"
# Until the rule has acted, the console has the panel, and must leave nothing on it.
[ "$console" = 1 ] || printf '\033[?25l' >/dev/tty1

# Each probe ends before the next begins, so that the first panel is fb0.
for step; do
	echo "${step#*=}" >"$STUB/${step%%=*}"
	echo 1 >$STUB/settle
done
[ ! -e $UDEVD ] || udevadm settle
if [ "$panels" != 0 ] && [ ! -e /dev/fb$((panels - 1)) ]; then
	echo "refused the description:"
	dmesg | sed -n 's/.*ssd131x-[i2csp]* \([^ ]*\): error -E[A-Z]*:/\1:/p' | grep . || dmesg | tail -n 5
	exit
fi

port=$(grep -lx agent /sys/class/virtio-ports/*/name)
port=${port%/name}
exec "$agent" "/dev/${port##*/}"
