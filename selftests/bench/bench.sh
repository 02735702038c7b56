#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: bench.sh [PATTERN...]
#
# Play the same scenes on ssd131x, ssd130x, ssd1307fb and a program with no driver
# in one guest, and on luma.oled on the host. Print the tables and draw the chart.
# The cases 'film.*' make a recording of the scan, in slow motion.
# Patterns choose among the cases, such as 'i2c.*', '*.ball' and 'pace.*'. The
# pattern 'run' chooses an unchanged luma.oled script under "ssd131x run", and
# 'command' the costs of the command's verbs.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

unset MAKEFLAGS
out=$BUILD/bench
need_packages python3 python3-luma.oled python3-smbus2 python3-pil fonts-dejavu-core
use_kernel 6.12
need_compiler
source=$("$TOP/scripts/kernel/source.sh")
model=$("$TOP/selftests/rig/model/build.sh")

play_scenes() {
	objects=$BUILD/selftests/$DEB_ARCH
	parts=("$objects"/obj/{bench/{bench,films,client_{box,clips}}.o,libharness.a})
	mkdir -p "$objects"
	with_lock "$objects" make -s -C "$TOP/selftests" -j"$(nproc)" OUTPUT="$objects" \
		CROSS_COMPILE="$CROSS_COMPILE" KSELFTEST="$source/tools/testing/selftests" "${parts[@]}" \
		>/dev/null
	"${CROSS_COMPILE}gcc" -static -pthread -o "$out/bench" "${parts[@]}"

	say "Playing the scenes in the guest"
	"$TOP/scripts/guest.sh" --out "$out" --timeout 3600 --env "KERNEL=$KERNEL_ID" \
		--add "$out/bench" "set -f; bench $*" |
		tee "$out/output.log" | { grep --line-buffered -E '^(not )?ok ' >&2 || true; } ||
		die "the benchmark failed; see $out/output.log"

	if [[ -e $out/menu.ssd131x.log && -e $out/menu.ssd130x.log ]]; then
		/usr/bin/python3 -B "$TOP/selftests/bench/record.py" "$model" "$out" "$out/scan.gif"
		say "The recording is $out/scan.gif"
	fi

	say "Playing them on luma.oled"
	PYTHONPATH=$TOP/selftests/rig/lib \
		/usr/bin/python3 -B "$TOP/selftests/bench/play_luma.py" "$model" "$out" >>"$out/results.txt"
}

play_unchanged() {
	say "Running a luma.oled script with and without the driver, for a minute"
	(cd "$out" && "$TOP/tools/ssd131x-sim" -- "$TOP/selftests/bench/unchanged.sh" "$model") \
		</dev/null >>"$out/results.txt"
}

measure_command() {
	cc -O2 -o "$out/frames" "$TOP/selftests/bench/frames.c"
	(cd "$out" && "$TOP/tools/ssd131x-sim" -- "$TOP/selftests/bench/command.sh" ./frames) </dev/null
	"$TOP/selftests/bench/instructions.sh"
}

rm -rf "$out"
mkdir -p "$out"
mapfile -t scenes < <(printf '%s\n' "$@" | grep -vxE 'run|command|')
[[ $# != 0 && ${#scenes[@]} = 0 ]] || play_scenes "${scenes[@]}"
[[ $# != 0 && " $* " != *" run "* ]] || play_unchanged

[ ! -e "$out/results.txt" ] ||
	/usr/bin/python3 -B "$TOP/selftests/bench/report.py" "$out/results.txt" "$out/time.svg" |
	tee "$out/tables.md"
[[ $# != 0 && " $* " != *" command "* ]] || measure_command | tee -a "$out/tables.md"
say "The tables are in $out/tables.md, and the chart is $out/time.svg"
