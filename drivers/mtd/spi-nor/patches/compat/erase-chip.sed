# Up to Linux 6.7, the core erases a whole chip and not a die.
# Unless: drivers/mtd/spi-nor/core.c spi_nor_erase_die(
/^@@.* spi_nor_erase_die(/,/^@@.*spi_nor_erase_sector(/{
	s/^\(@@.* \)spi_nor_erase_die(/\1spi_nor_erase_chip(/
	s/^\( \t\tstruct spi_mem_op op =\)$/\1 SPI_NOR_CHIP_ERASE_OP;/
}
s/^-\tif ((\(len == mtd->size && .*\)) ||$/-\tif (\1) {/
s/^+\tif ((\(len == mtd->size && spi_nor_can_erase_chip(nor) &&\)$/+\tif (\1/
s/^+\t     \(!(nor->flags & SNOR_F_NO_OP_CHIP_ERASE)\)) ||$/+\t    \1) {/
s,^ \t/\* chip (die) erase? \*/$, \t/* whole-chip erase? */,
