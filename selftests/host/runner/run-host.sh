#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The runner is the judge of every other test, so show that it can say no.
set -uo pipefail
# shellcheck source=selftests/rig/lib/host.sh
. "$(dirname "$0")/../../rig/lib/host.sh"

out=$BUILD/runner
mkdir -p "$out"

# counts NAME 'PASSED FAILED SKIPPED' STATUS LINE...
counts() {
	printf '%s\n' "${@:4}" |
		awk -f "$TOP/scripts/test/tap.awk" -v status="$3" -v name=x -v counts="$out/counts" >/dev/null
	same "$1" "$(cat "$out/counts")" "$2 x"
}

guest() {
	run "$TOP/scripts/guest.sh" --no-driver --out "$out" "$@"
}

counting() {
	counts 'results are counted' '1 1 0' 1 1..2 'ok 1' 'not ok 2'
	counts 'a skip is not a pass' '1 0 1' 0 1..2 'ok 1' 'ok 2 # SKIP why'
	counts 'a whole program can skip' '0 0 1' 4 '1..0 # SKIP why'
	counts 'a bad exit status fails' '1 1 0' 139 1..1 'ok 1'
	counts 'a missing result fails' '1 1 0' 0 1..2 'ok 1'
	counts 'a missing plan fails' '1 1 0' 0 'ok 1'
	counts 'an empty plan fails' '0 1 0' 0 1..0
	counts 'subtests count through their parent' '1 0 0' 0 1..1 '    1..1' '    ok 1' 'ok 1'
}

# total SCRIPT: run SCRIPT as the body of a command such as "make test".
total() {
	run bash -ec "cd ${TOP@Q}; . scripts/test/tally.sh; $1; summarise"
}

# shellcheck disable=SC2016 # for the inner shell
totals() {
	local skip='echo 0 0 1 x >$tally/x'
	total "$skip; check runner true"
	gave 'a pass beside a skip passes' 0 '1 skipped' '1 passed, 0 failed'
	total "$skip"
	gave 'a run of nothing but skips fails' 1 'nothing passed' '0 passed, 0 failed'
	total "check runner true; suite inner bash -c '. scripts/test/tally.sh; $skip; summarise'"
	gave 'so does a stage of nothing but skips' 1 'Failures in: inner' '1 passed, 1 failed'
}

mirrors() {
	need_packages debian-archive-keyring
	local -x APT_CONFIG=$out/apt.conf DEBIAN_MIRROR=file:/mirror/debian/ DEBIAN_SECURITY_MIRROR=
	echo 'Dir::Etc::sourcelist "/dev/null"; Dir::Etc::sourceparts "/dev/null";' >"$APT_CONFIG"
	run apt_sources bookworm
	gave 'a host with no security source gets one' 0 'file:/mirror/debian-security bookworm-security'
	DEBIAN_SECURITY_MIRROR=file:/other run apt_sources bookworm
	gave 'the security mirror can be named' 0 'file:/other bookworm-security'
}

mistakes() {
	run "$TOP/scripts/test/run.sh" absent
	gave 'an unknown test is named' 1 "no test is named 'absent'"
	guest --kernel 2.6 true
	gave 'an unknown kernel is named' 1 "unknown kernel '2.6'"
	run env BUILD="$out/bare" GUEST_CROSS_COMPILE=absent- "$TOP/scripts/configure-kernel.sh" . "$out"
	gave 'a missing compiler is named' 1 'absent-gcc is missing'
}

guests() {
	rm -f "$out/file"
	# shellcheck disable=SC2016 # for the guest
	guest --env "WORDS=it's here" 'echo "$WORDS" | tee /out/file; exit 3'
	gave 'output and status come back' 3 "it's here"
	same 'files come back' "$(cat "$out/file")" "it's here"
	guest 'echo "WARNING: CPU: 0" >/dev/kmsg'
	gave 'a kernel warning fails' 126 'printed a warning'
	guest 'poweroff -f'
	gave 'an early power-off fails' 125 'ended before its command'
	guest --real-time --timeout 3 'sleep 999'
	gave 'a hang fails' 124 hung 'after 3 s'
}

shell_samples() {
	same passes a a
	same differs a b
	silent complains echo wrong
	run echo text
	gave has_another_status 1
	gave lacks_a_text 0 absent
	gave has_a_forbidden_text 0 '!text'
}

# Each harness is given cases that go wrong in every way that it should notice.
harnesses() {
	local here=$TOP/selftests/host/runner
	build_host_test "$out/samples" "$here/samples.c"
	run "$out/samples"
	gave 'the C harness can say no' 1 $'\nok 1 passes' 'not ok 2 fails' 'not ok 3 crashes' \
		'not ok 4 leaks' 'not ok 5 hangs' 'not ok 6 fails_in_a_child' '# SKIP skips: why'
	run run_pytest "$here/samples.py"
	gave 'pytest can say no' 1 $'\nok 1 passes-7' 'not ok 2 fails' 'not ok 3 fails_in_teardown' \
		'ok 4 skips # SKIP why'
	run numbered < <(shell_samples)
	gave 'the shell library can say no' 1 $'\nok 1 passes' 'not ok '{2..6} 1..6
}

# Each of these needs something that its run-host.sh builds.
plain_pytest() {
	local test
	for test in boards/test_tables.py chip_copy/test_model.py::test_scrolling_and_shifting; do
		run /usr/bin/python3 -B -m pytest -x "$TOP/selftests/host/$test"
		gave "plain pytest runs ${test%%/*}" 0 passed '!TAP version'
	done
}

{
	counting
	plain_pytest
	harnesses
	totals
	mirrors
	mistakes
	guests
} | numbered
