# SPDX-License-Identifier: GPL-2.0
# Adds the extension to a kernel, after all of its recipe's patches.

gd_spi_nor_patch() {
	SIM=n GD_CACHE="${WORKDIR}" "${GD_SPI_NOR_TOP}/tools/kernel/install.sh" install "${S}"

	# Left uncommitted, it would put "-dirty" in the kernel's version.
	if [ -e "${S}/.git" ]; then
		git -C "${S}" add -f drivers/mtd/spi-nor
		git -C "${S}" diff --cached --quiet ||
			GIT_AUTHOR_DATE="@0 +0000" GIT_COMMITTER_DATE="@0 +0000" git -C "${S}" \
			-c user.name="${PATCH_GIT_USER_NAME}" -c user.email="${PATCH_GIT_USER_EMAIL}" \
			commit -q --no-verify -m "mtd: spi-nor: add the GigaDevice extension"
	fi
}

do_patch[postfuncs] += "gd_spi_nor_patch"

# A new release of the extension starts from a fresh tree.
do_unpack[file-checksums] += "${GD_SPI_NOR_TOP}/drivers/mtd:True ${GD_SPI_NOR_TOP}/Kconfig:True \
	${GD_SPI_NOR_TOP}/tools/kernel:True"
