#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh [SUITE[:PATTERN]...]
#
# Run each test_SUITE.py in a guest of its own, on the host's programs; all of
# them if none is named. PATTERN picks cases by name. IGT names a build folder of
# IGT, whose tests Debian does not package, and LVGL one of that library. JOBS run
# at once. V=1 shows all output. EVERY_MODULE=1 gives "setup" each module, not a sample.
# SEED and ROUNDS are for "storm". The suite "simulator" runs on the host, and starts guests of its own.
set -euo pipefail
# shellcheck source=scripts/test/tally.sh
. "$(dirname "$0")/../../../scripts/test/tally.sh"
# shellcheck source=selftests/rig/lib/host.sh
. "$TOP/selftests/rig/lib/host.sh"

HERE=$TOP/selftests/system/programs
LVGL=${LVGL:+$(realpath "$LVGL")}
unset MAKEFLAGS

# The longest come first, so that no core is idle while one of them finishes.
all_suites() {
	echo simulator
	find "$HERE" -name 'test_*.py' -printf '%s %f\n' | sort -rn | sed 's/.* test_\(.*\)\.py$/\1/'
}

# extract_recipes DIR: a file for each block of the pages, named by its comment.
extract_recipes() {
	mkdir -p "$1"
	awk -v dir="$1" '
		/^<!-- recipe: .* -->$/ { name = $3; next }
		/^```/ && !inside && !name { print FILENAME ":" FNR ": a block with no name"; exit 1 }
		/^```/ { if (inside) name = ""; inside = !inside; next }
		inside { print >(dir "/" name) }
	' "$TOP"/Documentation/{recipes,moving}.md >&2
}

# These compilers would take minutes in the guest.
compile_recipes() (
	cd "$1/recipes"
	GOCACHE=$CACHE/go go build -o ../line-go line.go
	rustc -o ../line-rust line.rs
)

# Linux's ssd130x binds only by device tree, and this guest has none.
build_peer() {
	local source
	source=$("$TOP/scripts/kernel/source.sh")
	say "Building Linux's own ssd130x for x86-64"
	cp "$source"/drivers/gpu/drm/solomon/ssd130x{.c,.h,-i2c.c} "$1"
	sed -i 's/device_get_match_data(dev)/\&ssd130x_variants[SSD1306_ID]/' "$1/ssd130x.c"
	sed -i 's/^\t\.probe = .*/&\n\t.id_table = (const struct i2c_device_id[]){ { "ssd1306" }, { } },/' \
		"$1/ssd130x-i2c.c"
	echo 'obj-m := ssd130x.o ssd130x-i2c.o' >"$1/Kbuild"
	logged "$1/build.log" make -C "$KDIR" M="$1" CONFIG_DEBUG_INFO_BTF_MODULES= modules
}

# add_igt DIR
add_igt() {
	local peer test
	[ -e "$IGT/lib/libigt.so.0" ] || die "IGT=$IGT is not IGT's build folder: it lacks lib/libigt.so.0"
	need_packages libcairo2 libdw1 libglib2.0-0 libpciaccess0 libpixman-1-0 libproc2-0 libunwind8
	use_kernel amd64
	need_compiler
	peer=$CACHE/peers/$RELEASE
	cached "$peer" build_peer
	mkdir -p "$1"/{lib,tests}
	cp "$peer"/*.ko "$1"
	cp "$IGT"/lib/lib{igt.so.0,i915_perf.so.1.5} "$1/lib"
	while read -r test; do
		cp "$IGT/tests/$test" "$1/tests"
	done < <(sed '/^#/d; s/[@ ].*//' "$HERE/igt-results" | sort -u)
}

# boot_suite SUITE PATTERN DIR
boot_suite() {
	local dir=$3 append='' pattern="*$2*"
	if [ "$1" = simulator ]; then
		SSD131X_BUILD=$BUILD run_pytest "$HERE/../simulator" "$pattern" </dev/null
		return
	elif [[ $1 == igt && -z ${IGT:-} ]]; then
		echo "1..0 # SKIP Debian does not package IGT's tests; set IGT to a folder where they were built"
		return
	fi
	cp -r "$HERE"/*.py "$HERE/igt-results" "$TOP"/selftests/rig/lib/pytest_tap.{ini,py} "$dir/code"
	cp "$model" "$dir/code/ssd131x-model"
	[[ $1 != recipes && $1 != run ]] || compile_recipes "$dir/code"
	[ ! -e "$dir/code/recipes/$1" ] || append=$(cat "$dir/code/recipes/$1")
	local limit=1800
	[ -z "${EVERY_MODULE:-}" ] || limit=5400
	"$TOP/scripts/guest/debian-run.sh" --share "$dir" --append "$append" --timeout "${TIMEOUT:-$limit}" \
		"cp -r code /run && export RESULTS=\$PWD TOP=${TOP@Q} LVGL=${LVGL@Q} PYTHONPATH=/run/code &&
			export EVERY_MODULE=${EVERY_MODULE:+1} SEED=$((${SEED:-1})) ROUNDS=${ROUNDS:+$((ROUNDS))} &&
			cd /run/code && /usr/bin/python3 -Xutf8 -m pytest -c pytest_tap.ini test_$1.py --case=${pattern@Q}"
}

# run_suite SUITE PATTERN INDEX
run_suite() {
	local name=$1${2:+:$2} dir status=0 start=$SECONDS
	dir=$BUILD/results/programs/${name//[:\/]/-}
	rm -rf "$dir"
	extract_recipes "$dir/code/recipes"
	[[ $1 != igt || -z ${IGT:-} ]] || add_igt "$dir/code/igt"
	boot_suite "$1" "$2" "$dir" >"$dir/output.log" 2>&1 || status=$?
	awk -f "$TOP/scripts/test/tap.awk" -v name="$name" -v status=$status -v verbose="${V:-0}" \
		-v seconds=$((SECONDS - start)) -v counts="$tally/$3" "$dir/output.log" >"$dir/report"
	cat "$dir/report"
}

if [ $# = 0 ]; then
	mapfile -t suites < <(all_suites)
	set -- "${suites[@]}"
fi
for spec; do
	[[ -e $HERE/test_${spec%%:*}.py || ${spec%%:*} == simulator ]] ||
		die "no suite is named '${spec%%:*}'; there are: $(all_suites | xargs)"
done

read -ra packages <<<"$(sed '/^#/d' "$HERE/packages" | xargs)"
need_packages "${packages[@]}"
model=$("$TOP/selftests/rig/model/build.sh")
"$TOP/scripts/guest/debian-run.sh" --prepare
# The simulator's tests read it on the host.
make -sC "$TOP" "$BUILD/dtbs/catalogue.txt"

run_spec() {
	local suite=${1%%:*} pattern
	pattern=${1#"$suite"}
	run_suite "$suite" "${pattern#:}" "$2"
}

in_parallel run_spec "$@"
summarise
