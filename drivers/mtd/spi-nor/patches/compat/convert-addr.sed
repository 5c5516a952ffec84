# In Linux 6.1 and 6.6, convert_addr() and setup() follow set_4byte_addr_mode() in struct
# spi_nor_flash_parameter. Our hooks go below all three.
# If: drivers/mtd/spi-nor/core.h (*convert_addr)
s/^ \tint (\*set_4byte_addr_mode)(.*/ \tint (*setup)(struct spi_nor *nor, const struct spi_nor_hwcaps *hwcaps);/
s/^ \tint (\*quad_enable)(.*/ \tu32 (*convert_addr)(struct spi_nor *nor, u32 addr);/
s/^ \tint (\*set_octal_dtr)(.*/ \tint (*set_4byte_addr_mode)(struct spi_nor *nor, bool enable);/
