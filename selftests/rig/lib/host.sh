# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What a run-host.sh sources: the project's helpers, the shell's checks, and
# ways to build and run tests that are written in C and in Python.

# shellcheck source=scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../../scripts/lib.sh"
# shellcheck source=selftests/rig/lib/test.sh
. "$TOP/selftests/rig/lib/test.sh"

RIG=$TOP/selftests/rig

# host_cc ARG...: gcc with ASan and UBSan, and with rig/ on the include path.
host_cc() {
	need_packages gcc libc6-dev
	gcc -std=gnu11 -O1 -g -Wall -Wextra -Wno-unused-parameter -Werror -iquote "$RIG" \
		-fsanitize=address,undefined -fno-sanitize-recover=all "$@"
}

# build_host_test PROGRAM ARG...: build sources that include "lib/test.h".
build_host_test() {
	local source
	source=$("$TOP/scripts/kernel/source.sh")
	host_cc -D_GNU_SOURCE= -isystem "$source/tools/testing/selftests" "$RIG/lib/test.c" -o "$@"
}

# run_pytest FILE|FOLDER [PATTERN]: selftests/conftest.py sets HAND_OVER.
run_pytest() {
	if [ -n "${HAND_OVER:-}" ]; then
		env -0 >"$HAND_OVER"
		return
	fi
	need_packages python3-pytest
	PYTHONPATH=$RIG/lib /usr/bin/python3 -B -m pytest -c "$RIG/lib/pytest_tap.ini" \
		--rootdir "$TOP/selftests" --confcutdir "$TOP/selftests" "$1" --case="${2:-*}"
}

# join_tap FUNCTION...: run functions that each print TAP, and print it as one
# list of results. It is enough for one of them to have a case that matches.
join_tap() {
	local part status=0
	{
		for part; do
			"$part" || [ $? = 5 ] || status=1
		done
		return $status
	} | numbered
}
