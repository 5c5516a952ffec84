# Linux 6.1 has one function that takes nor->lock, for all kinds of request.
# Unless: drivers/mtd/spi-nor/core.c spi_nor_prep_and_lock_pe(
s/^\( \tret = \)spi_nor_prep_and_lock_[a-z]*(.*);$/\1spi_nor_lock_and_prep(nor);/
