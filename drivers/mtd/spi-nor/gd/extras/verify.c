// SPDX-License-Identifier: GPL-2.0
/*
 * Reads back what a request has programmed or erased. Most of these chips have no error
 * flags, so a write to a worn page would otherwise seem to work.
 *
 * The check runs when the request ends or pauses, in pieces as long as the bounce buffer. With
 * one read for each page, the overhead of the reads would cost more time than their data.
 */
#include "internal.h"

/* Some controllers read correctly only in whole, aligned words, so the range is rounded out. */
#define GD_WORD		4

/* Checks the byte that has been @found at @addr. */
static bool gd_is_right(const struct spi_nor_access *access, u32 addr, u8 found)
{
	u32 offset = addr - access->addr;

	if (offset >= access->len)
		return true;

	/* A program only clears bits. A 0 where the data has a 1 was there before. */
	return access->data ? !(found & ~access->data[offset]) : found == 0xff;
}

/* Returns 0, -EIO if a byte is wrong, or another -errno. */
int gd_verify(struct gd_nor *gd, const struct spi_nor_access *access)
{
	u32 addr = round_down(access->addr, GD_WORD);
	u32 end = round_up(access->addr + access->len, GD_WORD);
	struct spi_nor *nor = gd->nor;
	ssize_t len, i;

	while (addr < end) {
		len = min_t(size_t, end - addr, nor->bouncebuf_size);
		len = spi_nor_read_data(nor, addr, len, nor->bouncebuf);
		if (len <= 0)
			return len ?: -EIO;

		for (i = 0; i < len; i++, addr++) {
			if (gd_is_right(access, addr, nor->bouncebuf[i]))
				continue;

			dev_err_ratelimited(nor->dev, "%s did not take at %#x, which reads %02x\n",
					    access->data ? "program" : "erase", addr,
					    nor->bouncebuf[i]);
			return -EIO;
		}
	}

	return 0;
}
