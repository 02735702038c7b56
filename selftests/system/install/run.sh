#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh [chroot] [upgrade] [stored] [desktops] [package] [source]
#
# Install as a user would: with several kernels and over each release in a
# chroot, and across reboots in a Debian guest, over the last release, from the
# package and from a clone. The clone is of HEAD.
set -euo pipefail
# shellcheck source=scripts/test/tally.sh
. "$(dirname "$0")/../../../scripts/test/tally.sh"
# shellcheck source=selftests/rig/lib/test.sh
. "$TOP/selftests/rig/lib/test.sh"

PARTS=(chroot upgrade stored desktops package source)
RELEASES=(a5d7f65 417806c 4656c28)

out=$BUILD/install
unset MAKEFLAGS

# block_with PATTERN PAGE: the first block of code there that matches.
block_with() {
	awk -v pattern="$1" '
		/^ *```/ { if (inside && block ~ pattern) { printf "%s", block; found = 1; exit }
			   inside = !inside; block = ""; next }
		{ sub(/^ */, ""); block = block $0 "\n" }
		END { exit !found }' "$TOP/$2" || die "$2 has no block with '$1'"
}

# The README's way to install, with its clone taken from here.
readme_commands() {
	block_with 'sudo make install' README.md |
		sed -E "s|(git clone) [^ ]+|\1 file:///mnt/share/ssd131x.git|"
}

readme_packages() {
	readme_commands | sed -n 's/ *#.*//; s/^sudo apt install //p' | tr ' ' '\n' |
		grep -x '[a-z][a-z0-9.+-]*' | grep -v ^linux-headers
}

# prepare NAME: sets share to a folder with the scripts.
prepare() {
	share=$out/$1
	rm -rf "$share"
	mkdir -p "$share"
	cp "$TOP"/selftests/system/install/*.sh "$TOP/selftests/rig/lib/test.sh" "$share"
	block_with ID_SEAT Documentation/installing.md >"$share/seat0.rules"
}

# "git pull" needs a branch, which this checkout may lack.
add_repository() {
	git clone -q --bare --no-local "$TOP" "$share/ssd131x.git"
	git -C "$share/ssd131x.git" update-ref refs/heads/tested HEAD
	git -C "$share/ssd131x.git" symbolic-ref HEAD refs/heads/tested
}

# The release behind one of Debian's kernel metapackages.
release_of() {
	apt_private bookworm amd64 apt-cache depends "$1" | sed -n 's/.*Depends: linux-image-//p'
}

# in_chroot PACKAGES SCRIPT ARG...
in_chroot() {
	local packages=$1
	shift
	need_packages mmdebstrap
	add_repository
	cp "$deb" "$share"
	apt_sources bookworm >"$share/sources.list"
	# Nothing boots here, so the stock modules would only cost time.
	# shellcheck disable=SC2016 # mmdebstrap sets $1
	logged "$share/mmdebstrap.log" as_root mmdebstrap --variant=apt --include="sudo,$packages" \
		--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/lib/modules/*/kernel/*' \
		--dpkgopt='path-exclude=/usr/lib/modules/*/kernel/*' \
		--aptopt='APT::Install-Recommends "false"' \
		--customize-hook="sync-in ${share@Q} /mnt" \
		--customize-hook='chroot "$1" sh /mnt/'"$*"' >"$1/verdicts" || { cat "$1/verdicts"; false; }' \
		--customize-hook="download /verdicts ${share@Q}/verdicts" \
		bookworm /dev/null "$share/sources.list"
	cat "$share/verdicts"
}

test_chroot() {
	local old new
	prepare chroot
	need_packages lintian
	run lintian --fail-on error,warning --tag-display-limit 0 "${deb%/*}"/*.changes
	gave package_passes_lintian 0

	old=$(release_of linux-image-amd64)
	new=$(release_of linux-image-6.12-amd64)
	say "Installing in a chroot, with Linux $old and $new"
	in_chroot "$(readme_packages | grep -v ^python | paste -sd,),linux-image-$old" \
		chroot.sh "$old" "$new"
}

has_release() {
	git -C "$TOP" merge-base --is-ancestor "$1" HEAD 2>/dev/null && return
	echo "ok - upgrade # SKIP this clone lacks the release, commit $1;" \
		"if it is shallow, run 'git fetch --unshallow'"
	return 1
}

# add_release COMMIT: its package, in the folder "release".
add_release() {
	local tree=$out/release
	rm -rf "$tree"
	mkdir "$tree" "$share/release"
	git -C "$TOP" archive "$1" | tar -xC "$tree"
	BUILD=$tree/build "$tree/packaging/deb.sh" | xargs -d '\n' cp -t "$share/release"
}

upgrade_from() {
	local kernel
	has_release "$1" || return 0
	prepare upgrade
	add_release "$1"
	kernel=$(release_of linux-image-amd64)
	say "Upgrading from $1 in a chroot, with Linux $kernel"
	in_chroot "$(readme_packages | paste -sd,),python3-luma.core,linux-image-$kernel,linux-headers-$kernel" \
		upgrade.sh "$kernel" "$1"
}

test_upgrade() {
	local release
	for release in "${RELEASES[@]}"; do
		upgrade_from "$release"
	done
}

test_desktops() {
	local image
	prepare desktops
	cp "$TOP/packaging/72-ssd131x.rules" "$share"
	block_with Section Documentation/installing.md >"$share/xorg.conf"
	image=$("$TOP/scripts/guest/debian-image.sh" dbus psmisc python3 systemd-sysv udev \
		libegl1 libsdl2-2.0-0 plymouth-themes xserver-xorg-video-{dummy,fbdev})
	say "Running Plymouth, Xorg and SDL in a guest"
	"$TOP/scripts/guest/debian-run.sh" --image "$image" --share "$share" --systemd 'sh desktops.sh'
}

# A framebuffer that the guest saved, and its glass, a character for each pixel.
drawn() {
	od -An -v -tx4 -w512 "$share/$1.raw" | sed 's/ ..ffffff/#/g; s/ ..000000/./g'
}

# glass NAME [OPTION OF THE MODEL...]
glass() {
	"$("$TOP/selftests/rig/model/build.sh")" "${@:2}" --pbm - "$share/$1.log" | tail -n +3 | tr -d ' ' | tr 01 '.#'
}

# in_guest SCRIPT ARGUMENT STEP...: a boot for each step. The first only installs.
in_guest() {
	local script=$1 argument=$2 release image packages recommended step systemd=()
	release=$("$TOP/scripts/guest/debian-run.sh" --release)
	mapfile -t packages < <(readme_packages)
	# The guest has no network, so it starts with what the command needs. apt would
	# fetch that for the package, and "make install" names it if it is missing.
	mapfile -t recommended < <(dpkg-deb -f "$deb" Recommends | grep -oP '(^|, )\K[a-z0-9.+-]+')
	image=$("$TOP/scripts/guest/debian-image.sh" "${packages[@]}" "linux-headers-$release" \
		"${recommended[@]}" dbus python3 sudo systemd-sysv udev)
	local boot=("$TOP/scripts/guest/debian-run.sh" --image "$image" --share "$share"
		--disk "$share.img" --no-driver --timeout "${TIMEOUT:-3600}")
	rm -f "$share.img"
	for step in "${@:3}"; do
		"${boot[@]}" "${systemd[@]}" "sh $script $step $argument" ||
			die "${share##*/}: the guest's step '$step' ended early"
		systemd=(--systemd)
	done
	rm "$share.img"
}

test_stored() {
	has_release "${RELEASES[-1]}" || return 0
	prepare stored
	add_release "${RELEASES[-1]}"
	cp "$deb" "$share"
	say "Upgrading from ${RELEASES[-1]} in a guest; compiling there takes many minutes"
	in_guest stored.sh '' release upgrade return
	same "stored: the model's glass shows the page upright, and no rule is broken" \
		"$(glass mine --rotation 180 2>&1 || echo failed)" "$(drawn mine)"
}

# test_guest package|source
test_guest() {
	local picture
	say "Installing from the $1 in a guest; compiling there takes many minutes"
	in_guest guest.sh "$1" install use status setup return
	run drawn card
	# The corner's second row, and the middle row of the figures 128x64
	gave "$1: the framebuffer has the test card" 0 $'\n######...' \
		'####........############....############........####........############....############'
	for picture in card status; do
		same "$1: the model's glass shows the $picture, and no rule is broken" \
			"$(glass $picture 2>&1 || echo failed)" "$(drawn $picture)"
	done
	same "$1: the module that was set up shows the page upright, and no rule is broken" \
		"$(glass returned --size 128x32 --pins 02 --rotation 180 2>&1 || echo failed)" \
		"$(drawn returned)"
}

test_package() {
	prepare package
	cp "$deb" "$share"
	test_guest package
}

test_source() {
	prepare source
	add_repository
	readme_commands >"$share/readme-commands"
	test_guest source
}

[ $# -gt 0 ] || set -- "${PARTS[@]}"
for part; do
	[[ " ${PARTS[*]} " == *" $part "* ]] || die "no part is named '$part'; there are ${PARTS[*]}"
done
[ "$(uname -m)" = x86_64 ] || die "this test needs an x86-64 host"
readme_commands >/dev/null
need_packages git
deb=$("$TOP/packaging/deb.sh")
mkdir -p "$out"

status=0
for part; do
	"test_$part"
done | numbered | tee "$out/output.log" || status=$?
awk -f "$TOP/scripts/test/tap.awk" -v name=install -v status=$status -v seconds=$SECONDS \
	-v counts="$tally/install" "$out/output.log" >/dev/null
summarise
