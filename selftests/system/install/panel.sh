# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For the scripts that run in the guest: the panel on the virtual bus.

# stub_at_boot OPTION
stub_at_boot() {
	echo ssd131x-stub >/etc/modules-load.d/stub.conf
	echo "options ssd131x-stub boards=1 $1" >/etc/modprobe.d/stub.conf
}

find_panel() {
	systemctl start dev-ssd131x.device
	name=$(cat /sys/kernel/debug/ssd131x-stub/0/i2c_bus)-003c
	device=/sys/bus/i2c/devices/$name
}

# save NAME: for run.sh to compare with the model's glass.
save() {
	sync "/dev/ssd131x/$name"
	cat "/dev/ssd131x/$name" >"$1.raw"
	cat /sys/kernel/debug/ssd131x-stub/0/log >"$1.log"
}

is_dark() {
	[ "$(tr -d '\0' <"/dev/ssd131x/$name" | wc -c)" = 0 ]
}

# The service draws last of all, after it has switched the console off.
status_page_appears() {
	for _ in $(seq 120); do
		[ "$(cat "$device/console")" = 1 ] || is_dark || return 0
		sleep 1
	done
	journalctl -b -u ssd131x-status
	return 1
}

# save_page NAME: as save does, while the status service stands still.
save_page() {
	pid=$(systemctl show -P MainPID ssd131x-status)
	kill -STOP "$pid"
	save "$1"
	kill -CONT "$pid"
}
