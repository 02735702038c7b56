# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2154 # the caller sets lib to this folder
#
# What the installer and the doctor both know of boards. Boot files are only read.

TREE=/sys/firmware/devicetree/base
case $lib in
*/tools/doctor) MANUAL=${lib%/tools/doctor}/Documentation ;;
*) MANUAL=${lib%/ssd131x}/doc/ssd131x/Documentation ;;
esac

# chips FIELD [REGEX]: a column of the table as alternatives for grep -E, from
# the rows whose compatible matches.
chips() {
	awk -v field="$1" -v wanted="${2:-.}" '
		/^[a-z]/ && $2 ~ wanted { printf "%s%s", bar, $field; bar = "|" }' "$lib/chips.txt"
}

text_of() {
	[ ! -r "$1" ] || tr -d '\000' <"$1"
}

# A property of the board's tree. An image that is being made in a chroot, or
# tried in QEMU's generic machine, is not on its board.
hardware() {
	if ! ischroot 2>/dev/null && ! grep -qs dummy-virt $TREE/compatible; then
		text_of "$TREE/$1"
	fi
}

is_raspberry_pi() {
	case $(hardware compatible) in
	'' | *raspberrypi,* | *brcm,bcm2[78]*) return 0 ;;
	esac
	return 1
}

# Our overlays set an AM335x's pins. With no hardware to ask, go by the image's trees.
is_am335x() {
	case $(hardware compatible) in
	*ti,am33xx*) return 0 ;;
	?*) return 1 ;;
	esac
	trees=$(grep -s '^dtb=.' /boot/uEnv.txt || find /boot/dtbs -name '*.dtb' 2>/dev/null) || :
	case $trees in
	*am335x*) return 0 ;;
	?*) return 1 ;;
	esac
	[ -f /boot/uEnv.txt ]
}

# Sets board and boot_file. Both are empty if our overlays cannot be named in one.
find_board() {
	board=raspberrypi
	for boot_file in /boot/firmware/config.txt /boot/config.txt; do
		# Newer images keep a /boot/config.txt that only says where it went.
		if [ -f $boot_file ] && ! grep -q '^[^#]*has moved to /boot' $boot_file &&
			is_raspberry_pi; then
			return 0
		fi
	done
	board=beaglebone boot_file=/boot/uEnv.txt
	# Other builds of U-Boot read a uEnv.txt too, but know none of these.
	is_am335x && [ -f $boot_file ] &&
		tr -d '\000' <$boot_file | grep -aqiE 'uname_r|uboot_overlay|dtb_overlay' ||
		board='' boot_file=''
}

explain_other_board() {
	for file in /boot/firmware/extlinux/extlinux.conf /boot/extlinux/extlinux.conf /boot/uEnv.txt ''; do
		[ ! -f "$file" ] || break
	done
	if [ -n "$file" ] && is_am335x && [ "$file" != /boot/uEnv.txt ]; then
		echo "This AM335x board boots by $file. Copy an overlay such as"
		echo "/lib/firmware/BB-SSD131X-I2C2.dtbo beside the kernel, name it on that"
		echo "file's 'fdtoverlays' line, and reboot. $MANUAL/beaglebone.md has the details."
		return
	elif [ -n "$file" ] && is_am335x; then
		echo "$file is not written for BeagleBoard.org's U-Boot, so it has no overlay slots."
	elif [ -n "$file" ]; then
		echo "This board has $file, but is no Raspberry Pi or AM335x BeagleBone."
		echo "None of the ready-made overlays fits it, and one may stop it from booting."
		grep -Hnsi '^[^#]*BB-SSD131X' "$file" /boot/uEnv.txt | sort -u |
			sed 's/^\([^:]*\):\([0-9]*\):.*/Take the overlay off line \2 of \1./'
	elif grep -qs 'has moved to /boot' /boot/config.txt; then
		echo "/boot/firmware is not mounted. Mount it, and run this again."
		return
	else
		echo "There are no Raspberry Pi or BeagleBone boot files here."
	fi
	echo "Describe the panel in the board's device tree, as $MANUAL/device-tree.md"
	echo "shows or, for a 128x64 module on I2C bus 1, run:"
	echo "    echo ssd1315 0x3c | sudo tee /sys/bus/i2c/devices/i2c-1/new_device"
}

# What to do for a module that cannot acknowledge. Call find_board first.
no_ack_cure() {
	if [ "$board" = raspberrypi ]; then
		echo "A Pi's I2C controller insists on it, so use a software bus on the same pins. In"
		echo "$boot_file, put these lines in place of the panel's own and of"
		echo "dtparam=i2c_arm=on, and reboot:"
		echo "    dtoverlay=i2c-gpio,bus=9,i2c_gpio_sda=2,i2c_gpio_scl=3"
		echo "    dtoverlay=ssd131x,i2c-path=/i2c@9,no_ack"
	elif [ "$board" = beaglebone ]; then
		echo "Build its overlay with 'solomon,no-ack;', as $MANUAL/beaglebone.md shows."
	else
		echo "Give its node solomon,no-ack, on a bus that can do without, such as i2c-gpio."
	fi
}

no_ack_advice() {
	echo "If the module works only with programs that ignore errors, it cannot acknowledge."
	no_ack_cure
}

# boot_files QUESTION: call find_board first. The questions are:
#
#	explain		why is no panel described, and what should the user do?
#	install		the same, when the overlays have just been installed
#	notes		what is amiss though a panel is described? Fails if that may
#			have put the panel on another bus.
#	remove		which line should go when the driver does?
#	places		how do the paths of the overlays start? One is printed a line.
#	facts		which lines are in force, and where would a new one go? This is
#			for "ssd131x setup", whose bootfile.py names the fields.
boot_files() {
	if [ -z "$board" ]; then
		case $1 in explain | install) explain_other_board ;; esac
		return 0
	fi
	generated=/etc/default/raspi-firmware-custom
	grep -qsF $generated "$boot_file" /etc/kernel/postinst.d/z50-raspi-firmware || generated=
	set -- -v question="$1" -f "$lib/bootfile.awk" -f "$lib/advice.awk"
	for part in "$lib/advice-$board"*.awk; do
		set -- "$@" -f "$part"
	done
	LC_ALL=C awk -v boot_file="$boot_file" -v generated="$generated" \
		-v tree=$TREE -v model="$(hardware model)" -v serial="$(hardware serial-number)" \
		-v release="$(uname -r)" -v manual="$MANUAL" -v chips="$(chips 1)" \
		-v spi_driver="$(readlink /sys/bus/spi/devices/spi0.0/driver | grep -o '[^/]*ssd130.*')" \
		"$@"
}
