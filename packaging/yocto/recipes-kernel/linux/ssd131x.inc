# SPDX-License-Identifier: GPL-2.0-only
#
# The kernel's options that the driver needs. Put this in the kernel's .bbappend:
#
#     require recipes-kernel/linux/ssd131x.inc

FILESEXTRAPATHS:prepend := "${SSD131X_CHECKOUT}/packaging/yocto/recipes-kernel/linux/files:"
SRC_URI += "file://ssd131x.cfg"
