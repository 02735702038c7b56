#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: demo.sh [KERNEL [MODULE [BUS]]]
#
# Start the simulator with the kernel's console on the panel. On a terminal, open
# a shell that has some hints; otherwise play a scene and write its pictures.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

out=$BUILD/demo module=${2:-128x64} bus=${3:-i2c}
sim=("$TOP/tools/ssd131x-sim" --module "$module" --bus "$bus" --console)
# The BusyBox guest, which a chosen kernel gets, has these programs in /bin.
export PATH=$TOP/scripts/guest/root/bin:$PATH:/bin
export SSD131X_DEMO_KERNEL=${1:-} SSD131X_BUILD=$BUILD

play_scene() {
	local words model
	words=$("${sim[@]}" --model)
	mapfile -t model <<<"$words"
	rm -rf "$out"
	mkdir -p "$out"
	say "Booting the guest and playing the scene"
	# Each mark becomes a picture, so only the scene's own, which are numbered, may stay.
	"${sim[@]}" -- sh -c 'scene && cat /sys/kernel/debug/ssd131x-stub/*/log' </dev/null |
		grep -v ' mark [^0-9]' >"$out/bus.log" || die "the scene failed"
	"${model[@]}" --marks --png "$out/%s.png" "$out/bus.log"
	echo "The model's pictures of the panel:"
	printf '  %s\n' "$out"/*.png
}

if [ -t 0 ] && [ -t 1 ] && [ "${TERM:-dumb}" != dumb ]; then
	SHELL=demo-shell exec "${sim[@]}"
fi
play_scene
