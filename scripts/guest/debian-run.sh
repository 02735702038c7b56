#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../lib.sh"

usage() {
	cat <<-'EOF'
		Usage: debian-run.sh --share DIR [OPTION...] COMMAND
		       debian-run.sh --prepare | --release

		Boot Debian's 6.12 kernel for the host's architecture, run the shell command as
		root, and print its output. The driver and the virtual bus are there for
		modprobe. The guest's root is the host's, with this checkout installed over it,
		and changes to it are lost. --prepare only fetches and builds what that needs,
		and --release prints the kernel's release.

		  --share DIR     the folder that the guest can write to, where COMMAND starts
		  --log FILE      the kernel's console (console.log in that folder)
		  --append ARGS   more kernel arguments
		  --qemu ARG      one more argument for QEMU
		  --timeout SECS  (600); 0 is never

		For a system that is to be changed and booted again:

		  --image FILE    the root, from debian-image.sh; the folder is then /mnt/share
		  --disk FILE     keep changes to it in FILE, for later boots
		  --systemd       boot the image's systemd before running COMMAND
		  --no-driver     leave out the driver

		The exit status is COMMAND's, or 124 if the guest hung, 125 if it ended before
		COMMAND did, 126 if the kernel printed a warning.
	EOF
}

prepare() {
	local qemu='qemu-system-arm'
	[ "$DEB_ARCH" != amd64 ] || qemu='qemu-system-x86'
	need_packages "$qemu"
	need_tools "qemu-system-$(uname -m)"
	parts=("$("$TOP/scripts/guest/build.sh" "$KERNEL_ID" --no-peers)")
	[ -n "$image" ] || parts+=("$("$TOP/scripts/guest/checkout.sh")")
}

# export_folder TAG DIR [OPTIONS]
export_folder() {
	machine+=(-virtfs "local,mount_tag=$1,path=${2//,/,,},security_model=none,multidevs=remap${3:-}")
}

choose_machine() {
	machine=("qemu-system-$(uname -m)" -m 2048 -device virtio-serial-pci)
	if [ "$DEB_ARCH" = amd64 ]; then
		# On a busy host, Linux can misjudge the TSC's rate by a factor of 40.
		append="console=ttyS0 no_timer_check tsc=reliable clocksource=hpet$append"
	else
		machine+=(-M 'virt,gic-version=max')
		append="console=ttyAMA0$append"
	fi
	# Some virtual machines have a /dev/kvm with no hardware behind it, where Linux cannot boot.
	if [ -w /dev/kvm ] && grep -qE '^flags.* (vmx|svm)|^CPU architecture' /proc/cpuinfo; then
		machine+=(-accel kvm -smp 2)
	fi
	# The host's programs may have been compiled for all that its processor has.
	machine+=(-accel tcg -cpu max)
}

choose_root() {
	local drive="file=${image//,/,,},snapshot=on"
	export_folder share "$share"
	if [ -z "$image" ]; then
		export_folder host / ,readonly=on
		settings="root=host share=${share@Q} share_cache=mmap"
		return
	fi
	if [ -n "$disk" ]; then
		[ -e "$disk" ] || cp --no-preserve=mode "$image" "$disk"
		drive="file=${disk//,/,,}"
	fi
	machine+=(-drive "$drive,format=raw,if=virtio,cache=unsafe")
	settings="root=disk share=/mnt/share share_cache=none systemd=$systemd no_driver=$no_driver"
}

[ -n "$(host_kernel)" ] || die "this guest needs an x86-64 or arm64 host, not $(uname -m)"
use_kernel "$(host_kernel)"
image='' share='' log='' disk='' systemd='' no_driver='' append='' timeout=600 qemu_args=()
while [[ ${1:-} == -* ]]; do
	case $1 in
	--systemd) systemd=1 ;;
	--no-driver) no_driver=1 ;;
	--prepare)
		prepare
		exit
		;;
	--release) echo "$RELEASE" && exit ;;
	-h | --help) usage && exit ;;
	*)
		[ $# -ge 2 ] || die "$1 needs a value; see $0 --help"
		case $1 in
		--image) image=$(realpath -e "$2") ;;
		--share) share=$(realpath -m "$2") ;;
		--log) log=$2 ;;
		--disk) disk=$(realpath -m "$2") ;;
		--append) append+=" $2" ;;
		--qemu) qemu_args+=("$2") ;;
		--timeout) timeout=$2 ;;
		*) die "unknown option $1; see $0 --help" ;;
		esac
		shift
		;;
	esac
	shift
done
[[ -n $share && $# -gt 0 ]] || die "give --share and a command; see $0 --help"

work=$(mkdir -p "$BUILD" "$share" && mktemp -d "$BUILD/boot.XXXXXX")
trap 'rm -rf "$work"' EXIT
prepare
choose_machine
choose_root

install -D "$TOP/scripts/guest/debian-init.sh" "$work/root/debian/init"
echo "$*" >"$work/root/debian/command"
echo "$settings" >"$work/root/debian/settings"
{ cat "${parts[@]}" && pack_cpio "$work/root"; } >"$work/initramfs"

TMPDIR=$work boot_guest "$work" "${log:-$share/console.log}" "$timeout" \
	"loglevel=7 mitigations=off nosoftlockup systemd.getty_auto=no $append" \
	"${machine[@]}" "${qemu_args[@]}"
exit "$status"
