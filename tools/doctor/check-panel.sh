# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2154 # ssd131x-doctor sets them
#
# The doctor's checks of one panel, from its probe to its console.

# other_address DEVICE: prints the chips' other address, if something free answers there.
other_address() {
	case $1 in
	*-003c) other=3d ;;
	*-003d) other=3c ;;
	*) return 1 ;;
	esac
	[ ! -e "/sys/bus/i2c/devices/${1%-*}-00$other" ] || return
	[ -e "/dev/i2c-${1%-*}" ] || modprobe -q i2c-dev
	# Not every adapter can send an address alone.
	for how in -q -r; do
		i2cdetect -y $how "${1%-*}" 0x$other 0x$other
	done 2>/dev/null | grep -q "^30:.* $other" && echo 0x$other
}

probe_advice() {
	log=$(kernel_log " $1")
	echo "The kernel's log says:"
	echo "${log:-    nothing}"
	if echo "$log" | tail -n 2 | grep -q 'solomon,no-ack needs'; then
		echo "The module cannot acknowledge, and this bus needs it to."
		no_ack_cure
		return
	fi
	# Only some kernels are built to print an error's name in place of its number.
	case $(echo "$log" | sed -n '$s/.*error \(-[0-9A-Z]*\).*/\1/p') in
	-22 | -34 | -EINVAL | -ERANGE)
		echo "Correct that parameter of the overlay, or property of the node, and reboot."
		echo "Or run 'sudo ssd131x setup', which describes the panel afresh."
		;;
	-95 | -EOPNOTSUPP)
		echo "This bus controller cannot send what the chip needs. Use another."
		;;
	-16 | -EBUSY)
		echo "Something else has that pin. Free it or choose another, and reboot."
		;;
	-5 | -6 | -110 | -121 | -EIO | -ENXIO | -ETIMEDOUT | -EREMOTEIO)
		if other=$(other_address "$1"); then
			echo "Nothing answers there, but a chip does at the address $other."
			echo "Run 'sudo ssd131x setup', which moves the panel there."
			return
		fi
		echo "The chip does not answer. Run 'sudo ssd131x setup', which tries each bus and"
		echo "address. If that finds nothing, check its power, and that SDA and SCL are not"
		echo "swapped. Then reboot."
		no_ack_advice
		;;
	*)
		echo "To probe again, run:"
		echo "    echo $1 | sudo tee /sys/bus/$2/drivers/ssd131x-$2/bind"
		;;
	esac
}

# Each of the checks below is about $device, whose name is $name.
check_probe() {
	kind=$(name_of "$device/subsystem")
	driver=$(name_of "$device/driver")
	ok bus "$(name_of "$device/..")"
	if [ -e "/run/ssd131x/lent/$name" ]; then
		wrong probe "$name is lent to 'ssd131x run --direct' or to setup" \
			"Let that end. If it was killed, 'sudo ssd131x list' takes the panel back."
	elif [ "$driver" = "ssd131x-$kind" ]; then
		ok probe "$name is bound to $driver"
		described=$(text_of "$device/described")
		[ -z "$described" ] || ok description "$described, in place of the firmware's"
	elif [ -n "$driver" ]; then
		wrong address "$name is taken by $driver" \
			"Remove the line or the compatible that asks for $driver, or put" \
			"'blacklist $driver' in a file in /etc/modprobe.d, and reboot."
	elif [ ! -d "/sys/bus/$kind/drivers/ssd131x-$kind" ]; then
		wrong probe "ssd131x-$kind is not loaded" \
			"Run 'sudo modprobe ssd131x-$kind'. If that works, look for a blacklist line in" \
			"/etc/modprobe.d. If the key is rejected, Secure Boot needs that of DKMS enrolled."
	elif waiting=$(grep -s "^${name}[[:blank:]]" /sys/kernel/debug/devices_deferred); then
		wrong probe "$name is waiting for a GPIO or a supply" "The kernel's reason is:" \
			"    $waiting" "Load the driver that provides it, or correct the node."
	else
		wrong probe "$name has no driver" "$(probe_advice "$name" "$kind")"
	fi
}

# The notices of the last good probe, and any since. <5> is their level in the log.
check_notices() {
	if ! dmesg >/dev/null 2>&1; then
		note log "not read" "Only root may read the driver's notices: run 'sudo ssd131x-doctor'."
		return
	fi
	note log "the driver gave this notice; heed it if the picture is wrong:" "$(
		dmesg -r | grep -F " $name" | awk -v name=" $name: " '
			/Initialized ssd131x/ { kept = lines }
			/Initialized ssd131x|probe.* failed with error/ { lines = ""; next }
			/^<5>/ { lines = lines substr($0, index($0, name) + length(name)) "\n" }
			END { printf "%s", kept lines }' | awk '!seen[$0]++')"
}

# Through an outage the driver tries again, every 3 seconds at the slowest.
count_grows() {
	for _ in 1 2 3 4; do
		sleep 1
		[ "$(text_of "$device/bus_errors")" = "$errors" ] || return 0
	done
	return 1
}

check_errors() {
	errors=$(text_of "$device/bus_errors")
	if [ "${errors:-0}" = 0 ]; then
		ok errors "${errors:-not counted by this build}"
	elif count_grows; then
		wrong errors "$errors failed transfers to $name, and more keep failing" \
			"Check the panel's power, reseat or shorten the wires, and lower the bus's speed." \
			"$(kernel_log " $name")"
	else
		ok errors "$errors failed transfers to $name earlier, and none now"
	fi
}

# Prints a process that has the panel's card open.
card_user() {
	card=$(name_of "$(echo "$device"/drm/card*)")
	# shellcheck disable=SC2012 # one process, where readlink would take thousands
	pid=$(ls -l /proc/[0-9]*/fd /dev/null 2>/dev/null | awk -v card="/dev/dri/$card" '
		/^\/proc/ { split($0, path, "/") }
		$NF == card { print path[3]; exit }')
	[ -n "$pid" ] && echo "$(text_of "/proc/$pid/comm") (process $pid)"
}

# Sets fb, width, height and depth.
find_fb() {
	fb=$(name_of "$(echo "$device"/graphics/fb*)")
	[ -n "$fb" ] || return
	# A mode reads like U:128x64p-0. The virtual size may be several screens.
	IFS=:xp read -r _ width height _ <"/sys/class/graphics/$fb/modes"
	read -r depth <"/sys/class/graphics/$fb/bits_per_pixel"
}

check_fb() {
	if ! find_fb; then
		wrong framebuffer "$name has none" \
			"Only DRM programs can draw on it. Build the kernel and the driver with" \
			"CONFIG_DRM_FBDEV_EMULATION."
		return
	fi
	link=/dev/ssd131x/$name
	[ -e "$link" ] || link=
	ok framebuffer "/dev/$fb${link:+ ($link)}, ${width}x$height, depth $depth"
}

check_lit() {
	power=/sys/class/backlight/$name/bl_power
	user=$(card_user)
	if [ -e "$power" ] && [ "$(text_of "$power")" != 0 ]; then
		wrong picture "$name is switched off" "Run: echo 0 | sudo tee $power"
	elif ! grep -qsx enabled "$device"/drm/card*/card*-*/enabled ||
		! grep -qsx On "$device"/drm/card*/card*-*/dpms; then
		wrong picture "$name is blanked, or nothing has drawn on it" \
			"${user:+$user has the card open; end it if the next step does not help.
}Run 'sudo ssd131x-doctor --card $name', which unblanks it and draws."
	elif [ -n "$user" ]; then
		ok picture "$user has the card open, and may be hiding /dev/$fb"
	else
		idle=$(grep -svx 0 "$device/idle_secs")
		level=$(text_of "${power%/*}/brightness")
		ok picture "brightness $level of 255${idle:+, dark after $idle s with no change}"
	fi
}

# Only an ioctl tells for certain, so without con2fbmap go by how Linux started.
check_console() {
	if ! grep -qsx 1 /dev/null "$(grep -sl 'frame buffer' /sys/class/vtconsole/*/name |
		sed 's/name$/bind/')"; then
		ok console "on no framebuffer"
		return
	fi
	if grep -qsx 0 "$device/console"; then
		ok console "kept off this panel; 'echo 1 | sudo tee $device/console' lets it on"
		return
	fi
	shown=$(con2fbmap 1 2>/dev/null | sed -n 's/.* framebuffer \([0-9]*\)$/\1/p')
	how=
	if [ -z "$shown" ]; then
		shown=$(sed -n 's/.*fbcon=[^ ]*map:\([0-9]\).*/\1/p' /proc/cmdline)
		how=", going by the kernel's command line"
	fi
	if [ "fb${shown:=0}" = "$fb" ]; then
		ok console "on this panel$how"
	else
		ok console "on fb$shown$how; 'sudo con2fbmap 1 ${fb#fb}' moves it to $name"
	fi
}
