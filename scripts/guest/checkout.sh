#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Pack what "make install" installs as /installed of an initramfs, and print the
# archive's path. Does nothing if no input has changed.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

out=$BUILD/guest/checkout

pack() {
	local inputs
	inputs=$(cd "$TOP" && find Documentation Makefile README.md debian dts packaging python tools \
		-name __pycache__ -prune -o -type f -exec cksum {} +)
	[ "$inputs" != "$(cat "$out.inputs" 2>/dev/null)" ] || return 0
	need_packages device-tree-compiler python3
	rm -rf "$out"
	logged "$out.log" make -C "$TOP" install DESTDIR="$out/installed"
	# Or each guest would compile it again, slowly.
	/usr/bin/python3 -Im compileall -q --invalidation-mode unchecked-hash \
		-s "$out/installed" -p / "$out"
	pack_cpio "$out" >"$out.new"
	mv "$out.new" "$out.cpio"
	echo "$inputs" >"$out.inputs"
}

unset MAKEFLAGS PREFIX PYTHONDIR UDEVDIR
with_lock "$out" pack
echo "$out.cpio"
