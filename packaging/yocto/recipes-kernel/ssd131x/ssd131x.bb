# SPDX-License-Identifier: GPL-2.0-only
#
# ssd131x           the kernel's modules
# ssd131x-tools     the doctor and the udev rule
# ssd131x-overlays  the overlays for Raspberry Pi and BeagleBone
# ssd131x-command   the command and its Python module, if the layer meta-python is there

SUMMARY = "Display driver for small monochrome OLED panels"
DESCRIPTION = "A DRM and framebuffer driver for panels with a controller from Solomon Systech \
or Sino Wealth, on I2C and SPI. It needs Linux 6.1 or later."
SECTION = "kernel"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

DEPENDS += "dtc-native"

def ssd131x_version(d):
    changelog = d.expand("${SSD131X_CHECKOUT}/debian/changelog")
    bb.parse.mark_dependency(d, changelog)
    with open(changelog) as lines:
        return lines.readline().split()[1].strip("()")

PV := "${@ssd131x_version(d)}"

# The parts are named, since the checkout's build/ may hold whole kernels.
FILESEXTRAPATHS:prepend := "${SSD131X_CHECKOUT}:"
SRC_URI = "\
    file://COPYING;subdir=${BP} \
    file://Documentation;subdir=${BP} \
    file://Makefile;subdir=${BP} \
    file://README.md;subdir=${BP} \
    file://debian;subdir=${BP} \
    file://drivers;subdir=${BP} \
    file://dts;subdir=${BP} \
    file://packaging;subdir=${BP} \
    file://python;subdir=${BP} \
    file://scripts;subdir=${BP} \
    file://tools;subdir=${BP} \
"

inherit module python3-dir systemd

PACKAGECONFIG ??= "${@bb.utils.contains('BBFILE_COLLECTIONS', 'meta-python', 'command', '', d)}"
PACKAGECONFIG[command] = ""

MODULES_MODULE_SYMVERS_LOCATION = "drivers/gpu/drm/ssd131x"
MAKE_TARGETS = "modules"
EXTRA_OEMAKE += "\
    -C ${STAGING_KERNEL_DIR} M=${S}/${MODULES_MODULE_SYMVERS_LOCATION} \
    CONFIG_DRM_SSD131X=m CONFIG_DRM_SSD131X_I2C=m CONFIG_DRM_SSD131X_SPI=m \
"

# The default would run "make clean" in the kernel's tree.
CLEANBROKEN = "1"

SYSTEMD_PACKAGES = "${@bb.utils.contains('PACKAGECONFIG', 'command', '${PN}-command', '', d)}"
SYSTEMD_SERVICE:${PN}-command = "ssd131x-status.service"
SYSTEMD_AUTO_ENABLE:${PN}-command = "disable"

# "make install" also installs what only DKMS needs, so the packages get a choice of its files.
do_install:append() {
    stage=${WORKDIR}/stage
    rm -rf $stage
    ${MAKE} -C ${S} install DESTDIR=$stage PREFIX=${prefix} UDEVDIR=/udev PYTHONDIR=/python
    rm $stage${datadir}/ssd131x/modules.sh $stage${datadir}/ssd131x/setup.sh

    install -D -m 0755 -t ${D}${bindir} $stage${bindir}/ssd131x-doctor
    install -D -m 0644 -t ${D}${nonarch_base_libdir}/udev/rules.d $stage/udev/72-ssd131x.rules
    install -d ${D}${datadir}
    cp -R $stage${datadir}/ssd131x ${D}${datadir}

    if ${@bb.utils.contains('PACKAGECONFIG', 'command', 'true', 'false', d)}; then
        install -m 0755 -t ${D}${bindir} $stage${bindir}/ssd131x
        install -D -m 0644 -t ${D}${sysconfdir} $stage/etc/ssd131x.conf
        install -D -m 0644 -t ${D}${systemd_system_unitdir} \
            $stage${prefix}/lib/systemd/system/ssd131x-status.service
        install -d ${D}${PYTHON_SITEPACKAGES_DIR}
        cp -R $stage/python/ssd131x ${D}${PYTHON_SITEPACKAGES_DIR}
    fi
}

PACKAGES =+ "${@bb.utils.contains('PACKAGECONFIG', 'command', '${PN}-command', '', d)}"
PACKAGES += "${PN}-overlays ${PN}-tools"

FILES:${PN}-command = "${bindir}/ssd131x ${sysconfdir}/ssd131x.conf ${PYTHON_SITEPACKAGES_DIR}"
FILES:${PN}-overlays = "${datadir}/ssd131x/overlays"
FILES:${PN}-tools = "${bindir}/ssd131x-doctor ${datadir}/ssd131x ${nonarch_base_libdir}/udev"
CONFFILES:${PN}-command = "${sysconfdir}/ssd131x.conf"

RDEPENDS:${PN}-command = "\
    ${PN}-tools fontconfig-utils python3-modules python3-pillow python3-psutil \
    ttf-dejavu-sans ttf-dejavu-sans-mono \
"
RRECOMMENDS:${PN} += "${PN}-tools"
