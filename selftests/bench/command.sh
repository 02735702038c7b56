#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: command.sh FRAMES
#
# In the simulator: print a table of what "ssd131x run" costs the program FRAMES,
# beside bus 0, whose module has no driver. Then print what the status page costs.
set -euo pipefail

printf '| Bytes in a message | Frames a second, directly | Under %s | CPU ms a frame, directly | Under %s |\n' \
	"\`run\`"{,}
echo '|---|--:|--:|--:|--:|'
for bytes in 1 16 1024; do
	read -r rate cpu < <("$1" /dev/i2c-0 $bytes)
	read -r rate_run cpu_run < <(ssd131x run "$1" /dev/i2c-1 $bytes)
	echo "| $bytes | $rate | $rate_run | $cpu | $cpu_run |"
done

# page LABEL: the share of a core over 30 s, once the page has settled.
page() {
	local pid before after
	ssd131x status &
	pid=$!
	sleep 30
	read -r before _ </proc/$pid/schedstat
	sleep 30
	read -r after _ </proc/$pid/schedstat
	awk -v label="$1" -v ns=$((after - before)) \
		'/^VmRSS/ { printf "| %s | %.2f | %.1f |\n", label, ns / 3e8, $2 * 1024 / 1e6 }' /proc/$pid/status
	kill $pid
	wait $pid
}

printf '\n| Status display | Per cent of an emulated core | Memory, MB |\n|---|--:|--:|\n'
page 'The built-in page'
sed -Ei '/^#(night|sleep)/d; s/^#([^ ]|  )/\1/' /etc/ssd131x.conf
page 'All of the shipped examples in turn'
printf '[page a]\nrows = {glide:run:a}\n[commands]\na = seq -s " " 40\n' >/etc/ssd131x.conf
page 'A gliding row'
echo
