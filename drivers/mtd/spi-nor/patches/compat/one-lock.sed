# Linux 6.1 has one function that takes nor->lock, for all kinds of request.
# Unless: drivers/mtd/spi-nor/core.c spi_nor_prep_and_lock_pe(
s/^\( \tret = \)spi_nor_prep_and_lock_[a-z]*(.*);$/\1spi_nor_lock_and_prep(nor);/
s/^ static int spi_nor_prep(struct spi_nor \*nor)$/ int spi_nor_lock_and_prep(struct spi_nor *nor)/
s/^\(+.*\)spi_nor_prep_and_lock(/\1spi_nor_lock_and_prep(/
s/^ \t\t\tret = spi_nor_lock_device(nor);$/ \t\t\tret = spi_nor_write_enable(nor);/

# So of the three places at which a request takes its turn, one is left, and a read gets its own.
/^@@.* spi_nor_prep_and_lock(/,/^+\t\tspi_nor_take_turn(nor, true);$/{
	/true/!d
	c\
@@ -0,0 +0,0 @@ int spi_nor_lock_and_prep(struct spi_nor *nor)\
-\tmutex_lock(&nor->lock);\
+\tspi_nor_take_turn(nor, false);\
@@ -0,0 +0,0 @@ static int spi_nor_read(struct mtd_info *mtd, loff_t from, size_t len,\
-\tret = spi_nor_lock_and_prep(nor);\
+\tret = 0;\
+\tif (nor->params->turns.enabled)\
+\t\tspi_nor_take_turn(nor, true);\
+\telse\
+\t\tret = spi_nor_lock_and_prep(nor);
}
