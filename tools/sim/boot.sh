#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: boot.sh prepare [PACKAGE...]
#        boot.sh run WORK SOCKET-FD ARGUMENT-OF-BOARD.SH...
#
# Build or run the simulator's guest, whose agent talks on the socket. For
# "make demo K=", SSD131X_DEMO_KERNEL asks for the BusyBox guest on that kernel.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

HERE=$TOP/tools/sim
kernel=${SSD131X_DEMO_KERNEL:-}

# The names of Linux's keys, as the rows of a table in C.
key_names() {
	"${CROSS_COMPILE}gcc" -dM -E -include linux/input.h - </dev/null |
		sed -n 's/^#define KEY_\([A-Z0-9_]*\) .*/{ "\1", KEY_\1 },/p' | tr -d '\n'
}

# build_program NAME OUT
build_program() {
	[[ ! -x $2 || $HERE/$1.c -nt $2 || $HERE/guest.h -nt $2 ]] || return 0
	need_compiler
	"${CROSS_COMPILE}gcc" -O2 -Wall -Wextra -static -DKEY_NAMES="$(key_names)" \
		-o "$2.$$" "$HERE/$1.c"
	mv "$2.$$" "$2"
}

prepare() {
	need_packages "$@"
	if [ -n "$kernel" ]; then
		need_packages qemu-system-arm device-tree-compiler
		"$TOP/scripts/guest/build.sh" "$kernel" --no-peers >/dev/null
	else
		# For the stable names, and for the ssd131x command.
		need_packages udev python3-psutil fonts-dejavu-core fontconfig fonts-spleen
		"$TOP/scripts/guest/debian-run.sh" --prepare
	fi
	build_program agent "$agent"
	build_program control "$control"
}

run() {
	local work=$1 socket=$2 board=("${@:3}") options=(--timeout 0) word out=$BUILD/sim/$$
	for word in -chardev "socket,id=agent,fd=$socket" -device virtserialport,chardev=agent,name=agent; do
		options+=(--qemu "$word")
	done
	mkdir -p "$out"
	trap 'rm -rf "$out"; exit 143' TERM
	# We lead a process group, and none of it may outlive a simulator that is killed.
	{ tail --pid=$PPID -f /dev/null && kill 0; } {socket}<&- &
	if [ -n "$kernel" ]; then
		echo '/delete-node/ &boot_panel;' >"$work/no-panel.dtsi"
		"$TOP/scripts/guest.sh" "${options[@]}" --kernel "$kernel" --no-peers --real-time \
			--no-wait --dtsi "$work/no-panel.dtsi" --out "$out" --add "$agent:/bin/agent" \
			--add "$control:/bin/control" --append ssd131x_stub.keys=1 \
			--add "$HERE/board.sh" "sh /bin/board.sh /bin/agent /bin/control ${board[*]@Q}"
	else
		board=("$HERE/board.sh" "$agent" "$control" "${board[@]}")
		"$TOP/scripts/guest/debian-run.sh" "${options[@]}" --share . --log "$out/console.log" \
			--append fbcon=font:VGA8x8 "sh ${board[*]@Q}"
	fi
	# The kernel's console is kept only after a failure.
	rm -r "$out"
}

[ -n "$kernel$(host_kernel)" ] || die "the simulator needs an x86-64 or arm64 host, not $(uname -m)"
need_plain_build_path "$BUILD"
use_kernel "${kernel:-$(host_kernel)}"
agent=$BUILD/guest/agent-$DEB_ARCH control=$BUILD/guest/control-$DEB_ARCH
"$@"
