// SPDX-License-Identifier: GPL-2.0
/*
 * Reading back what a request has programmed or erased. That is done at its end
 * and in long pieces, since a read for each page would cost more than its bytes.
 */
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../gd.h"

/* Some controllers get only whole, aligned words right. */
#define GD_WORD		4

/* A program only clears bits, so a 0 where @data has a 1 was there before. */
static const u8 *gd_first_failure(const u8 *found, const u8 *data, size_t len)
{
	size_t i;

	if (!data)
		return memchr_inv(found, 0xff, len);

	for (i = 0; i < len; i++)
		if (found[i] & ~data[i])
			return found + i;

	return NULL;
}

/* Reads @piece into @buf, and checks as much of it as lies within @range. */
static int gd_verify_piece(struct gd_nor *gd, struct gd_range range, const u8 *data,
			   struct gd_range piece, u8 *buf, u32 *fail_addr)
{
	struct gd_range common = gd_range_common(range, piece);
	const u8 *failure;
	int ret;

	ret = gd_read_array(gd, piece.start, piece.len, buf);
	if (ret)
		return ret;

	if (data)
		data += common.start - range.start;

	failure = gd_first_failure(buf + common.start - piece.start, data, common.len);
	if (!failure)
		return 0;

	*fail_addr = piece.start + (failure - buf);
	dev_err_ratelimited(gd->nor->dev, "%s did not take at %#x, which reads %02x\n",
			    data ? "program" : "erase", *fail_addr, *failure);
	return -EIO;
}

/**
 * gd_verify() - check that a request has done its work
 * @gd:		the flash
 * @range:	its range, which is not empty
 * @data:	what it has programmed, or NULL for an erase
 * @fail_addr:	after an error, set to the first byte that is not known to be right
 *
 * Return: 0, -EIO if a byte is wrong, or another -errno.
 */
int gd_verify(struct gd_nor *gd, struct gd_range range, const u8 *data, u32 *fail_addr)
{
	u32 end = round_up(gd_range_end(range), GD_WORD);
	struct gd_range piece = { round_down(range.start, GD_WORD) };
	size_t size = min_t(size_t, gd->read_piece, end - piece.start);
	u8 *own = NULL, *buf = gd->nor->bouncebuf;
	int ret = 0;

	/* We may be writing back the page cache, and can make do with short pieces. */
	if (size > gd->nor->bouncebuf_size)
		own = kmalloc(size, GFP_NOIO | __GFP_NORETRY | __GFP_NOWARN);
	if (own)
		buf = own;
	else
		size = min(size, gd->nor->bouncebuf_size);

	for (; !ret && piece.start < end; piece.start += piece.len) {
		/* A change of EAR in mid-piece would need the bounce buffer too. */
		piece.len = min3((u32)size, end - piece.start, SZ_16M - piece.start % SZ_16M);
		*fail_addr = piece.start;
		ret = gd_get_chip(gd);
		if (!ret)
			ret = gd_verify_piece(gd, range, data, piece, buf, fail_addr);
		ret = gd_put_chip(gd, ret);
	}

	kfree(own);
	return ret;
}
