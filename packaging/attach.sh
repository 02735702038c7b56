#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: attach.sh DEVICE [DESCRIPTION]
#
# Have the driver take a device, such as 1-003c, under this description or else
# the firmware's. An I2C device is made if there is none. "ssd131x setup" calls
# this, and so do the udev rules for what it has set up.
set -eu
PATH=$PATH:/usr/sbin:/sbin

device=$1 description=${2-}
case $device in
spi*) bus=spi ;;
*) bus=i2c ;;
esac
parameter=/sys/module/ssd131x/parameters/describe
folder=/sys/bus/$bus/devices/$device
driver=/sys/bus/$bus/drivers/ssd131x-$bus

[ -e $parameter ] || modprobe ssd131x
# Two panels may come at once.
exec 9<$parameter
flock 9
others=$(tr , '\n' <$parameter | grep -vE "^ *($device *:.*|\(null\))?\$" | tr '\n' ,)
echo "$others${description:+$device:$description}" >$parameter
[ -e "$driver" ] || modprobe "ssd131x-$bus"

if [ ! -e "$folder" ]; then
	echo "ssd1315 0x${device#*-}" >"/sys/bus/i2c/devices/i2c-${device%-*}/new_device"
elif [ -e "$driver/$device" ] && [ "$(cat "$folder/described" 2>&1)" != "$description" ]; then
	echo "$device" >"$driver/unbind"
fi
# If a probe is under way, this waits for its end, and is then refused.
echo "$device" 2>/dev/null >"$driver/bind" || [ -e "$driver/$device" ]
