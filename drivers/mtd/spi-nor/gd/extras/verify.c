// SPDX-License-Identifier: GPL-2.0
/*
 * Reading back what a request has programmed or erased. That is done at its end
 * and in long pieces, since a read for each page would cost more than its bytes.
 */
#include <linux/slab.h>

#include "internal.h"

/* Some controllers get only whole, aligned words right. */
#define GD_WORD		4

/* Other requests get the chip between two pieces. */
#define GD_PIECE_LEN	SZ_64K

/* Checks as much of @range as the @len bytes from @addr in @found hold. */
static int gd_verify_piece(struct gd_nor *gd, struct gd_range range, const u8 *data,
			   const u8 *found, u32 *addr, u32 len)
{
	u32 end = *addr + len;

	for (; *addr < end; ++*addr, found++) {
		u32 offset = *addr - range.start;

		/* A program only clears bits, so a 0 where @data has a 1 was there before. */
		if (offset >= range.len || (data ? !(*found & ~data[offset]) : *found == 0xff))
			continue;

		dev_err_ratelimited(gd->nor->dev, "%s did not take at %#x, which reads %02x\n",
				    data ? "program" : "erase", *addr, *found);
		return -EIO;
	}

	return 0;
}

/**
 * gd_verify() - check that a request has done its work
 * @gd:		the flash, which the caller has put back
 * @range:	the request's range
 * @data:	what it has programmed, or NULL for an erase
 * @addr:	after an error, set to the first byte that is not known to be right
 *
 * Return: 0, -EIO if a byte is wrong, or another -errno.
 */
int gd_verify(struct gd_nor *gd, struct gd_range range, const u8 *data, u32 *addr)
{
	u32 end = round_up(gd_range_end(range), GD_WORD), size;
	u8 *own = NULL, *buf = gd->nor->bouncebuf;
	int ret = 0;

	/* We may be writing back the page cache, and can make do with short pieces. */
	*addr = round_down(range.start, GD_WORD);
	size = min_t(u32, GD_PIECE_LEN, end - *addr);
	if (size > gd->nor->bouncebuf_size)
		own = kmalloc(size, GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN);
	if (own)
		buf = own;
	else
		size = min_t(u32, size, gd->nor->bouncebuf_size);

	while (!ret && *addr < end) {
		/* A change of EAR in mid-piece would need the bounce buffer too. */
		u32 len = min3(size, end - *addr, SZ_16M - *addr % SZ_16M);

		mutex_lock(&gd->nor->lock);
		ret = gd_begin(gd);
		if (!ret)
			ret = gd_read_array(gd, *addr, len, buf);
		if (!ret)
			ret = gd_verify_piece(gd, range, data, buf, addr, len);

		ret = gd_put(gd, ret);
	}

	kfree(own);
	return ret;
}
