// SPDX-License-Identifier: GPL-2.0
/*
 * Reads back what a request has programmed or erased. Most of these chips have no error
 * flags, so a write to a worn page would otherwise seem to work.
 *
 * The check runs at the end of the request, in long pieces. With one read for each page,
 * the overhead of the reads would cost more time than their data.
 */
#include <linux/slab.h>

#include "internal.h"

/* Some controllers read correctly only in whole, aligned words, so the range is rounded out. */
#define GD_WORD		4

/* The most that is read at once. Other requests can use the chip between two pieces. */
#define GD_PIECE_LEN	SZ_64K

/*
 * @found holds @len bytes that were read from *addr. Checks those that lie within @range,
 * against @data or, if that is NULL, against FFh. Advances *addr to the first wrong byte,
 * or past the piece.
 */
static int gd_verify_piece(struct gd_nor *gd, struct gd_range range, const u8 *data,
			   const u8 *found, u32 *addr, u32 len)
{
	u32 end = *addr + len;

	for (; *addr < end; ++*addr, found++) {
		u32 offset = *addr - range.start;

		/*
		 * A program only clears bits. A bit that reads as 0 where @data has a 1 was
		 * 0 before, and is no failure.
		 */
		if (offset >= range.len || (data ? !(*found & ~data[offset]) : *found == 0xff))
			continue;

		dev_err_ratelimited(gd->nor->dev, "%s did not take at %#x, which reads %02x\n",
				    data ? "program" : "erase", *addr, *found);
		return -EIO;
	}

	return 0;
}

/**
 * gd_verify() - check that a write or erase has taken effect
 * @gd:		the flash; the caller must not hold nor->lock
 * @range:	the request's range
 * @data:	what the request has programmed, or NULL for an erase
 * @addr:	after an error, set to the first byte that is not known to be right
 *
 * Return: 0, -EIO if a byte is wrong, or another -errno.
 */
int gd_verify(struct gd_nor *gd, struct gd_range range, const u8 *data, u32 *addr)
{
	u32 end = round_up(gd_range_end(range), GD_WORD), size;
	u8 *own = NULL, *buf = gd->nor->bouncebuf;
	int ret = 0;

	/*
	 * The caller may be writing back the page cache, so the allocation must not start
	 * any I/O. If it fails, the core's bounce buffer will do, with shorter pieces.
	 */
	*addr = round_down(range.start, GD_WORD);
	size = min_t(u32, GD_PIECE_LEN, end - *addr);
	if (size > gd->nor->bouncebuf_size)
		own = kmalloc(size, GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN);
	if (own)
		buf = own;
	else
		size = min_t(u32, size, gd->nor->bouncebuf_size);

	while (!ret && *addr < end) {
		/*
		 * Let no piece cross a 16 MiB boundary. The commands that change the bank
		 * use the bounce buffer, and would overwrite the data that has been read
		 * into it.
		 */
		u32 len = min3(size, end - *addr, SZ_16M - *addr % SZ_16M);

		mutex_lock(&gd->nor->lock);
		ret = gd_begin(gd);
		if (!ret)
			ret = gd_read_array(gd, *addr, len, buf);
		if (!ret)
			ret = gd_verify_piece(gd, range, data, buf, addr, len);

		ret = gd_leave(gd, ret);
	}

	kfree(own);
	return ret;
}
