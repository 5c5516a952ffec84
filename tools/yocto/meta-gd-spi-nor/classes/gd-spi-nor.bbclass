# SPDX-License-Identifier: GPL-2.0
# Adds the extension to a kernel, after all of its recipe's patches.

# linux-yocto starts from allnoconfig where it has a defconfig, so our default is not enough.
FILESEXTRAPATHS:prepend := "${GD_SPI_NOR_TOP}/tools/yocto/meta-gd-spi-nor/files:"
SRC_URI:append = " file://gd-spi-nor.cfg"
SRC_URI:append = "${@' file://gd-spi-nor-extras.cfg' if d.getVar('GD_SPI_NOR_WITH_EXTRAS') == 'y' else ''}"

GD_SPI_NOR_WITH_EXTRAS = "${@'y' if bb.utils.to_boolean(d.getVar('GD_SPI_NOR_EXTRAS')) else 'n'}"
GD_SPI_NOR_WITH_MTD_PATCHES = "${@'y' if bb.utils.to_boolean(d.getVar('GD_SPI_NOR_MTD_PATCHES')) else 'n'}"
GD_SPI_NOR_LEAVE_OUT = 'put GD_SPI_NOR:${MACHINE} = "0" in conf/local.conf'

gd_spi_nor_patch() {
	leave_out='${GD_SPI_NOR_LEAVE_OUT}'
	message=$(SIM=n EXTRAS="${GD_SPI_NOR_WITH_EXTRAS}" MTD_PATCHES="${GD_SPI_NOR_WITH_MTD_PATCHES}" \
		GD_CACHE="${WORKDIR}" "${GD_SPI_NOR_TOP}/tools/kernel/install.sh" install "${S}" 2>&1) ||
		bbfatal "$message. To build without the extension, $leave_out"
	bbnote "$message"

	# Left uncommitted, it would put "-dirty" in the kernel's version.
	if [ -e "${S}/.git" ]; then
		git -C "${S}" add -f drivers/mtd
		git -C "${S}" diff --cached --quiet ||
			GIT_AUTHOR_DATE="@0 +0000" GIT_COMMITTER_DATE="@0 +0000" git -C "${S}" \
			-c user.name="${PATCH_GIT_USER_NAME}" -c user.email="${PATCH_GIT_USER_EMAIL}" \
			commit -q --no-verify -m "mtd: spi-nor: add the GigaDevice extension"
	fi
}

do_patch[postfuncs] += "gd_spi_nor_patch"

gd_spi_nor_check() {
	message=$("${GD_SPI_NOR_TOP}/tools/kernel/check-config.sh" "${B}/.config" \
		"run make install KDIR=${S} in the extension" '${GD_SPI_NOR_LEAVE_OUT}' 2>&1) ||
		bbfatal "$message"
	[ -z "$message" ] || bbwarn "$message"
}

# Not with do_configure, which has to pass before menuconfig can put things right.
do_compile[prefuncs] += "gd_spi_nor_check"

# A new release of the extension starts from a fresh tree.
do_unpack[file-checksums] += "${GD_SPI_NOR_TOP}/drivers/mtd:True ${GD_SPI_NOR_TOP}/Kconfig:True \
	${GD_SPI_NOR_TOP}/tools/kernel:True"
