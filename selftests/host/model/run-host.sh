#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run-host.sh [PATTERN]
# Tests the model and its command, both built with ASan and UBSan.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
# shellcheck source=selftests/rig/lib/host.sh
. "$here/../../rig/lib/host.sh"

need_packages libstb-dev python3-pil python3-luma.oled python3-smbus2
out=$BUILD/model/tests
pattern=${1:-*}
# The sanitizers' own status would otherwise be that of a broken rule.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99
export MODEL_COMMAND=$out/ssd131x-model

mkdir -p "$out"
cd "$out"
rm -f ./*.o
host_cc -c "$RIG"/model/*.c
host_cc -o ssd131x-model ./*.o "$RIG"/model/cli/*.c
build_host_test library ./*.o "$here"/*.c "$RIG"/lib/{judge,picture}.c

test_library() {
	./library "$pattern"
}

test_command() {
	run_pytest "$here/test_command.py" "$pattern"
}

test_dmesg() {
	run_pytest "$here/test_dmesg.py" "$pattern"
}

test_luma() {
	run_pytest "$here/test_luma.py" "$pattern"
}

join_tap test_library test_command test_dmesg test_luma
