#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What the driver prints under drm.debug must give the model the same glass as the
# bus's own log does. 3-wire SPI is here because it spoils the payload as it sends.
set -euo pipefail
# shellcheck source=selftests/rig/lib/host.sh
. "$(dirname "$0")/../../rig/lib/host.sh"

out=$BUILD/debug_log
model=$("$RIG/model/build.sh")

# shellcheck disable=SC2016 # for the guest
"$TOP/scripts/guest.sh" --out "$out" --append 'log_buf_len=1M' '
	cd /sys/kernel/debug/ssd131x-stub
	dmesg >/out/quiet.txt
	echo 2 >/sys/module/drm/parameters/debug
	echo i2c ssd1315 reset-gpios solomon,com-invdir >1/declare
	echo 1 >settle
	echo spi ssd1315 reset-gpios spi-max-frequency=8000000 solomon,com-invdir >2/declare
	echo 1 >settle
	for n in 1 2; do
		dd if=/bin/busybox of=/dev/fb$n bs=32k count=1 conv=fsync
		echo 1 >$n/fault_count
		dd if=/bin/busybox of=/dev/fb$n bs=32k count=1 conv=fsync skip=1
		sleep 1
		for x in 3 90 200 240 1500 1600; do
			printf "\377\377\377\0" | dd of=/dev/fb$n bs=4 seek=$x conv=notrunc
		done
		cp $n/log /out/bus$n.log
		basename "$(readlink /sys/class/graphics/fb$n/device)" >/out/name$n
	done 2>/dev/null
	dmesg >/out/dmesg.txt'

{
	for panel in 1:i2c 2:spi3; do
		n=${panel%:*} bus=${panel#*:}
		glass=$("$model" --bus "$bus" --wired res --text "$out/bus$n.log")
		run "$model" --dmesg --device "$(cat "$out/name$n")" --text "$out/dmesg.txt"
		gave "the_log_gives_the_glass_on_$bus" 0 "$glass"
	done
	same each_failure_is_logged "$(grep -c 'ssd131x.* failed: -[0-9]' "$out/dmesg.txt")" 2
	same nothing_is_logged_by_default "$(grep -cE '(commands|data) 0/' "$out/quiet.txt")" 0
} | numbered
