# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The commands of Documentation/recipes.rst, so that the tests run what the manual says.

# recipe_text NAME: prints the code block with that name.
recipe_text() {
	sed -n "/^   :name: $1\$/,/^[^ ]/{/:name:/d; s/^   //p}" "$TOP/Documentation/recipes.rst" | grep .
}

# recipe NAME: runs it, with the board's SPI device in place of the manual's.
recipe() {
	local commands device=${DEVICE:-spi0.0}

	commands=$(recipe_text "$1")
	bash -ec "${commands//spi0.0/${device##*/}}"
}

# manuals_board PART [FILE=VALUE]...: in a guest, a board with the partitions of that page.
manuals_board() {
	board "$@"
	partition u-boot 0 $((0x100000))
	partition spare $((0x100000)) $((0x100000))
	partition env $((0xfff000)) 4096
	same "$PARTITION" /dev/mtd3
	random_file u-boot.bin 20000
}
