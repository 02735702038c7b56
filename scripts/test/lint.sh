#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: lint.sh LINTER...
#
# A linter is a lint_NAME function here, or a make target whose name is lint-NAME.
set -euo pipefail
# shellcheck source=scripts/test/tally.sh
. "$(dirname "$0")/tally.sh"

cd "$TOP"
unset MAKEFLAGS
out=$BUILD/lint

sources() {
	find . \( -name .git -o -path ./build -o -path "./${BUILD#"$TOP"/}" \) -prune -o \
		-type f "$@" -printf '%P\n' | sort
}

# scripts SUFFIX INTERPRETER: files in a language, by name or by first line.
scripts() {
	# shellcheck disable=SC2016 # for awk
	sources | xargs awk -v suffix="[.]$1\$" -v first="^#!.*[/ ]$2( |\$)" \
		'FILENAME ~ suffix || $0 ~ first { print FILENAME } { nextfile }'
}

# Like the kernel under tools/, allow <stdint.h> in userspace.
lint_checkpatch() {
	local source checkpatch in_kernel='^(drivers|selftests/rig/stub)/' status=0
	need_packages perl
	source=$(scripts/kernel/source.sh)
	checkpatch=(xargs -n 8 -P "$(nproc)" perl "$source/scripts/checkpatch.pl"
		--strict --no-tree --terse --no-summary --show-types -f)
	sources -name '*.[ch]' | grep -E "$in_kernel" | "${checkpatch[@]}" || status=1
	sources -name '*.[ch]' | grep -vE "$in_kernel|^dts/|^Documentation/" |
		"${checkpatch[@]}" --ignore PREFER_KERNEL_TYPES || status=1
	# The examples must use libdrm's names, which make checkpatch write a file where it runs.
	mkdir -p "$out"
	(cd "$out" && printf '%q\n' "$TOP"/Documentation/examples/*.c |
		"${checkpatch[@]}" --ignore PREFER_KERNEL_TYPES,CAMELCASE) || status=1
	return $status
}

lint_shellcheck() {
	need_packages shellcheck
	scripts sh '(ba)?sh' | xargs shellcheck -x -P SCRIPTDIR
}

lint_flake8() {
	need_packages flake8
	scripts py python3 | xargs /usr/bin/python3 -m flake8
}

lint_mypy() {
	need_packages mypy
	scripts py python3 | grep -v '^selftests/' | xargs /usr/bin/python3 -m mypy --strict \
		--scripts-are-modules --cache-dir "$out/mypy" || return
	/usr/bin/python3 -m mypy --strict --cache-dir "$out/mypy" python/ssd131x \
		--python-version "$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)"
}

# Kbuild carries on without a sparse that it finds too old, so first make sure
# that a known fault is caught.
lint_sparse() {
	local sparse=(C=2 CHECK="sparse" modules)
	need_packages sparse
	use_kernel 6.12
	need_compiler
	rm -rf "$out"/{canary,driver,stub}
	mkdir -p "$out/canary"
	echo 'obj-m := canary.o' >"$out/canary/Kbuild"
	cat >"$out/canary/canary.c" <<-'EOF'
		#include <linux/module.h>
		int canary(int __user *p);
		int canary(int __user *p) { return *p; }
		MODULE_LICENSE("GPL");
	EOF
	(no_warnings make -C "$KDIR" M="$out/canary" "${sparse[@]}") 2>"$out/canary/log" || true
	grep -q noderef "$out/canary/log" || die "sparse missed a planted fault: $(cat "$out/canary/log")"

	no_warnings scripts/build/driver.sh "$KDIR" "$out/driver" "${sparse[@]}"
	no_warnings scripts/build/kbuild.sh "$KDIR" selftests/rig/stub "$out/stub" "${sparse[@]}"
}

for linter; do
	if [[ $linter == lint-* ]]; then
		check "$linter" make BUILD="$BUILD" "$linter"
	else
		[ "$(type -t "lint_$linter")" = function ] || die "there is no linter named '$linter'"
		check "$linter" "lint_$linter"
	fi
done
summarise
