#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# That the Buildroot package and the Yocto recipe still fit this checkout.
# Neither system is needed, and no module is compiled.
set -euo pipefail
# shellcheck source=selftests/rig/lib/host.sh
. "$(dirname "$0")/../../rig/lib/host.sh"

need_packages device-tree-compiler python3-pil python3-psutil
unset MAKEFLAGS
PACKAGE=$TOP/packaging/buildroot/package/ssd131x
RECIPE=$TOP/packaging/yocto/recipes-kernel/ssd131x/ssd131x.bb
work=$BUILD/image_builders
# The copy of the source builds in a folder of its own.
unset BUILD
rm -rf "$work"
mkdir -p "$work/source"

# buildroot_make TARGET...: the package, with the variables that Buildroot would give it.
# FOLDER/NAME.step runs the commands SSD131X_NAME on the source in that folder.
buildroot_make() {
	make -sf "$PACKAGE/ssd131x.mk" -f - "$@" BR2_EXTERNAL_SSD131X_PATH="$TOP/packaging/buildroot" \
		BR2_PACKAGE_HAS_UDEV=y BR2_PACKAGE_SSD131X_COMMAND=y PYTHON3_VERSION_MAJOR=3 \
		SHELL=bash INSTALL=install TARGET_DIR="$work/target" BINARIES_DIR="$work/images" <<-'EOF'
		%.step: ; $(SSD131X_$(*F))
		print-%: ; echo $($*)
	EOF
}

licence() {
	same buildroot_has_the_hash_of_the_licence "$(awk '$3 == "COPYING" { print $2 }' "$PACKAGE/ssd131x.hash")  -" \
		"$(sha256sum <"$TOP/COPYING")"
	same yocto_has_the_hash_of_the_licence "$(sed -n 's/.*COPYING;md5=\(.*\)"/\1/p' "$RECIPE")  -" \
		"$(md5sum <"$TOP/COPYING")"
}

# The source is only what the recipe names, which shows that that is enough.
installing() {
	local site=$work/target/usr/lib/python3/site-packages
	sed -n 's|^ *file://\([^;]*\);subdir.*|\1|p' "$RECIPE" |
		(cd "$TOP" && xargs cp -rt "$work/source")
	run buildroot_make "$work"/source/{BUILD_CMDS,INSTALL_{TARGET_CMDS,IMAGES_CMDS,INIT_SYSTEMD}}.step
	gave files_are_installed_from_the_parts_that_yocto_takes 0
	run "$work/target/usr/bin/ssd131x-doctor" --help
	gave doctor_finds_its_parts 0 Usage
	run env PYTHONPATH="$site" "$work/target/usr/bin/ssd131x" --version
	same package_has_the_version_of_the_command "$output" "ssd131x $(buildroot_make print-SSD131X_VERSION)"
	run find "$work/target" "$work/images" -type f
	gave target_has_nothing_of_dkms 0 72-ssd131x.rules ssd131x-status.service \
		ssd131x-overlays/ssd131x.dtbo '!usr/src' '!setup.sh' '!initramfs'
}

kernel_options() {
	run buildroot_make print-SSD131X_LINUX_OPTIONS
	gave buildroot_asks_for_the_framebuffer_and_no_console 0 CONFIG_DRM_FBDEV_EMULATION '!CONFIG_VT'
	run cmp "$TOP"/packaging/{ssd131x.config,yocto/recipes-kernel/linux/files/ssd131x.cfg}
	gave yocto_has_the_same_fragment 0
}

{
	licence
	installing
	kernel_options
} | numbered
