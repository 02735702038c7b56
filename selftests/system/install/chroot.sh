#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: chroot.sh OLD-RELEASE NEW-RELEASE
#
# Runs in a Debian chroot that has the old kernel, no headers and no Python.
# All that needs no running driver is shown here, where compiling is quick.
set -eu
cd "$(dirname "$0")"
# shellcheck source=selftests/system/install/system.sh
. ./system.sh

old=$1 new=$2 other=${1%-*}-rt-${1##*-} common=${2%-*}-common

apt_install() {
	run apt-get install -qq -y --no-install-recommends "$@"
}

# running RELEASE COMMAND...: as if that kernel had been started.
running() {
	mkdir -p /tmp/running
	# shellcheck disable=SC2016 # for that script to expand
	printf '#!/bin/sh\n[ "$1" = -r ] && echo %s || /bin/uname "$@"\n' "$1" >/tmp/running/uname
	chmod +x /tmp/running/uname
	shift
	run env PATH="/tmp/running:$PATH" "$@"
}

# Without one of its headers, the new kernel is one that the driver does not compile for.
install_unfit_kernel() {
	apt_install --reinstall -o 'Dpkg::Options::=--path-exclude=/usr/src/*/drm/drm_rect.h' \
		"linux-image-$new" "linux-headers-$new" "linux-headers-$common"
	gave "$1: unfit_kernel_installs_with_a_warning" 0 "not built for Linux $new, so the panel stays dark"
	same "$1: dpkg_has_nothing_left_to_do" "$(dpkg --audit)" ''
	same "$1: unfit_kernel_has_no_modules" "$(modules_of "$new")" ''
}

expect_diagnosis() {
	running "$new" ssd131x-doctor
	gave "$1" 1 "build for Linux $new failed" 'drm_rect.h: No such file' 'newer ssd131x'
}

mend_kernel() {
	apt_install --reinstall "linux-headers-$common"
	running "$new" ssd131x-doctor
	run sh -c "$(echo "$output" | grep '^    sudo dkms')"
	expect_modules doctors_command_builds_once_the_cause_is_gone "$new"
}

package_and_unfit_kernel() {
	install_unfit_kernel package
	expect_diagnosis 'package: doctor_says_why'

	# apt may bring a new driver and a new kernel in one run.
	running "$old" dpkg -i ./*.deb
	gave package_installs_beside_an_unfit_kernel 0 "not built for Linux $new" \
		'sudo ssd131x setup' '!no panel will work'
	expect_modules package_still_builds_for_the_running_kernel "$old"
	rm -r /var/lib/dkms/ssd131x/*/build
	expect_diagnosis doctor_says_why_when_dkms_has_dropped_its_log

	running "$new" dpkg -i ./*.deb
	gave package_reports_the_running_kernels_failure 0 'drm_rect.h: No such file' \
		"error: the driver could not be built for Linux $new" '!sudo ssd131x setup'
	same package_is_configured_all_the_same "$(dpkg --audit)" ''

	mv /etc/kernel/postinst.d/dkms-ssd131x /tmp
	run /etc/kernel/postinst.d/dkms "$new"
	gave without_our_hook_dkms_builds_and_would_fail_the_kernel 11 'Bad return status'
	mv /tmp/dkms-ssd131x /etc/kernel/postinst.d
}

package_on_raspberry_pi() {
	look_like_raspberry_pi
	run as pi 'cd ssd131x; make install'
	gave install_without_root_says_sudo 2 'sudo make install'
	run as pi 'cd ssd131x; sudo make install'
	gave install_names_the_missing_headers 2 "sudo apt install linux-headers-$old"
	same refused_install_changes_nothing "$(leftovers)" ''

	run dpkg -i ./*.deb
	gave package_names_the_missing_headers 0 "sudo apt install linux-headers-$old"
	gave package_prints_the_line_and_its_file 0 /boot/firmware/config.txt \
		'    dtoverlay=ssd131x,speed=400000'
	same package_adds_the_pi_overlays "$(cd /boot/firmware/overlays && echo *)" \
		'other.dtbo ssd131x-spi.dtbo ssd131x.dtbo'
	silent package_puts_the_example_pages_in_place cmp /etc/ssd131x.conf /usr/share/ssd131x/ssd131x.conf
	apt_install "linux-headers-$old"
	expect_modules installing_those_headers_builds_the_modules "$old"
	package_and_unfit_kernel
	apt_install --reinstall "linux-image-$new" "linux-headers-$common"
	expect_modules kernel_upgrade_rebuilds_the_package "$new"
	same package_needs_no_python "$(command -v python3)" ''
	same package_leaves_config_txt_alone "$(cat /boot/firmware/config.txt)" '[all]'

	run as pi 'cd ssd131x; sudo make uninstall'
	gave uninstall_leaves_the_package_to_apt 2 'apt purge ssd131x-dkms'
	echo dtoverlay=ssd131x >>/boot/firmware/config.txt
	echo '# mine' >>/etc/ssd131x.conf
	run dpkg --remove ssd131x-dkms
	gave removal_says_to_remove_the_line 0 'config.txt still names'
	same removal_keeps_the_users_pages "$(tail -n 1 /etc/ssd131x.conf)" '# mine'
	run dpkg --purge ssd131x-dkms
	gave purge_passes 0
	same purge_leaves_nothing "$(leftovers)" ''
	same purge_spares_other_overlays "$(ls /boot/firmware/overlays)" other.dtbo
	rm -r /boot/firmware
}

source_on_beaglebone() {
	echo uboot_overlay_addr4=other.dtbo >/boot/uEnv.txt
	# As a Pi 5's kernel does beside a Pi 4's, this one sorts before the main one.
	apt_install "linux-headers-$other"
	run as pi 'cd ssd131x; sudo make install'
	gave install_prints_the_line_and_its_file 0 /boot/uEnv.txt \
		'    uboot_overlay_addr5=/lib/firmware/BB-SSD131X-I2C2.dtbo'
	gave install_names_what_the_command_lacks 0 'apt install python3-pil'
	expect_modules install_builds_the_modules "$new"
	expect_modules install_builds_for_each_flavour "$other"
	run ls /lib/firmware/BB-SSD131X-I2C2.dtbo /lib/firmware/BB-SSD131X-SPI0.dtbo
	gave install_adds_the_beaglebone_overlays 0
	same install_leaves_uenv_txt_alone "$(cat /boot/uEnv.txt)" uboot_overlay_addr4=other.dtbo
	same install_leaves_no_file_of_root_in_the_checkout "$(find /home/pi -user root)" ''
	apt_install python3
	run as pi 'ssd131x status'
	gave command_names_what_it_lacks 1 'no module PIL' 'apt install python3-pil' '!Traceback'

	run as pi 'cd ssd131x; sudo make install BB_MODULE=64x32'
	gave another_overlay_needs_no_compiling 0 '!Building'
	run cmp /lib/firmware/BB-SSD131X-I2C2.dtbo /lib/firmware/BB-SSD131X-I2C2-64x32.dtbo
	gave another_overlay_is_put_in_place 0
	run dpkg -i ./*.deb
	gave package_refuses_to_mix_with_the_source 1 'sudo make uninstall'
	dpkg --purge ssd131x-dkms >/dev/null 2>&1

	same older_kernel_is_not_built_for "$(modules_of "$old")" ''
	apt_install --reinstall "linux-image-$old"
	expect_modules installing_a_kernel_rebuilds_the_source "$old"

	touch /etc/dkms/no-autoinstall
	run run-parts --regex ssd131x --arg "$new" /etc/kernel/preinst.d
	expect_modules modules_that_would_not_be_rebuilt_are_kept "$new"
	rm /etc/dkms/no-autoinstall

	install_unfit_kernel source
	expect_diagnosis 'source: doctor_says_why'
	mend_kernel

	run as pi 'cd ssd131x; echo "#error changed" >>drivers/gpu/drm/ssd131x/pixels/plan.h
		sudo make install'
	gave changed_source_is_compiled_and_its_failure_reported 2 make.log '#error changed' \
		"error: the driver could not be built for Linux $new" '!Add these lines'
	run as pi 'cd ssd131x; sudo make uninstall'
	gave uninstall_passes 0
	same uninstall_leaves_nothing "$(leftovers)" ''
}

add_user
as pi "git clone -q file://$SHARE/ssd131x.git"
package_on_raspberry_pi
source_on_beaglebone
