# SPDX-License-Identifier: GPL-2.0

SUMMARY = "Shows, protects and provisions GigaDevice SPI NOR flashes"
DESCRIPTION = "The tool for a kernel with the GigaDevice SPI NOR extension: \
block protection, OTP and a check of a new board."
SECTION = "base"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://${UNPACKDIR}/COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

PV := "${@open(d.expand('${GD_SPI_NOR_TOP}/tools/gdnor/version.h')).read().split(chr(34))[1]}"

FILESEXTRAPATHS:prepend := "${GD_SPI_NOR_TOP}:"
SRC_URI = "file://tools/gdnor file://COPYING"

# Scarthgap has none.
UNPACKDIR ??= "${WORKDIR}"
S = "${UNPACKDIR}/tools/gdnor"
B = "${WORKDIR}/build"

EXTRA_OEMAKE = "-C ${S} O=${B} STATIC=n"

do_configure[cleandirs] = "${B}"

do_compile() {
	oe_runmake
}

do_install() {
	oe_runmake DESTDIR="${D}" PREFIX="${prefix}" install
}
