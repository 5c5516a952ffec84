# In Linux 6.1, the list of manufacturers is followed by the function that searches it.
# Unless: drivers/mtd/spi-nor/core.c spi_nor_generic_flash
s/^ static const struct flash_info spi_nor_generic_flash = {$/ static const struct flash_info *spi_nor_match_id(struct spi_nor *nor,/
