// SPDX-License-Identifier: GPL-2.0
/* Reading the array, in pieces between which other requests get the chip. */
#include <linux/string.h>
#include <linux/units.h>

#include "gd.h"

/* With its own transfer, a short read beside a long one takes under 1 ms. */
#define GD_PIECE_US	850

/* Too short for a dip of the supply, after which the chip needs tVSL. */
#define GD_PAUSE_US	1000

/*
 * Reads all of @len through the core's transfers.
 * Context: the turn, ready or suspended. Return: 0 or -errno.
 */
int gd_read_array(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	while (len) {
		size_t wanted = len;
		u32 addr = from;
		ssize_t done;
		int ret;

		ret = gd_addr_select(gd, &addr, &wanted);
		if (ret)
			return ret;

		done = spi_nor_read_data(gd->nor, addr, wanted, buf);
		if (done < 0)
			return done;
		if (!done)
			return -EIO;

		from += done;
		buf += done;
		len -= done;
	}

	return 0;
}

/*
 * What the bus moves in @us, or all of @len. Some controllers get only aligned
 * reads right, and only those of a few bytes or more. So a piece is whole
 * pages, and leaves no short one after it.
 */
static size_t gd_piece_len(const struct gd_nor *gd, size_t len, u32 us)
{
	u32 bits_per_us = gd->hz / HZ_PER_MHZ * spi_nor_get_protocol_width(gd->nor->read_proto);
	size_t piece = round_down(bits_per_us * us / BITS_PER_BYTE, GD_PAGE_SIZE);

	piece = max_t(size_t, piece, GD_PAGE_SIZE);
	return len < piece + GD_PAGE_SIZE / 4 ? len : piece;
}

/* Context: any. Return: how much of @len to read before others get the chip. */
size_t gd_read_piece_len(const struct gd_nor *gd, size_t len)
{
	return gd_piece_len(gd, len, GD_PIECE_US);
}

/* Whether @buf may be what a chip gives that has lost a status bit which we need. */
static bool gd_read_is_doubtful(const struct gd_nor *gd, const u8 *buf, size_t len)
{
	if (gd->needs & (gd->layout.hpf | gd->layout.dc))
		return true;

	/* We store QE, but a boot loader may not have. Without it nothing drives the lines. */
	return gd->needs & gd->layout.qe && !memchr_inv(buf, buf[0], len);
}

/* During a pause the chip may have lost power, or have had another master. */
static int gd_read_after_pause(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	bool changed;
	int ret;

	if (gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	ret = gd_read_array(gd, from, len, buf);
	if (ret || !gd_read_is_doubtful(gd, buf, len))
		return ret;

	ret = gd_status_has_changed(gd, 0, &changed);
	if (ret || !changed)
		return ret;

	ret = gd_unknown_to_ready(gd);
	if (ret)
		return ret;

	return gd_read_array(gd, from, len, buf);
}

static int gd_read_ready_chip(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	int ret;

	if (!gd->needs && !gd_addr_needs_state(gd))
		return gd_read_array(gd, from, len, buf);

	if (ktime_after(ktime_get(), ktime_add_us(gd->last_read, GD_PAUSE_US)))
		ret = gd_read_after_pause(gd, from, len, buf);
	else
		ret = gd_read_array(gd, from, len, buf);
	if (!ret)
		gd->last_read = ktime_get();

	return ret;
}

/* Sets *len to what it has read, which is nothing if the erase has to end first. */
static int gd_read_beside_erase(struct gd_nor *gd, u32 from, size_t *len, u8 *buf)
{
	bool readable = false;
	int ret, err;

	/* No longer than the erase must run between two suspends. */
	*len = gd_piece_len(gd, *len, gd->part.resume_us);
	if (!gd_range_overlaps(gd->job->block, (struct gd_range){ from, *len })) {
		ret = gd_busy_to_suspended(gd, &readable);
		if (ret)
			return ret;
	}

	if (!readable) {
		*len = 0;
		return 0;
	}

	ret = gd_read_array(gd, from, *len, buf);
	err = gd->state == GD_SUSPENDED ? gd_suspended_to_busy(gd) : 0;
	if (ret)
		return ret;

	return err;
}

/* Context: the MTD's method. Return: 0 or -errno. */
int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf)
{
	struct gd_request req = { .kind = GD_READ, .range = { from, len } };
	struct gd_nor *gd = mtd_to_gd(mtd);
	size_t piece;
	int ret;

	if (!len)
		return 0;

	ret = gd_request_begin(gd, &req);
	while (!ret) {
		piece = len;
		if (gd->job) {
			ret = gd_read_beside_erase(gd, from, &piece, buf);
		} else {
			piece = gd_read_piece_len(gd, len);
			ret = gd_read_ready_chip(gd, from, piece, buf);
		}
		if (ret)
			break;

		*retlen += piece;
		from += piece;
		buf += piece;
		len -= piece;
		if (!len)
			break;

		req.waits_for_erase = !piece;
		ret = gd_request_yield(gd, &req);
	}

	return gd_request_end(gd, &req, ret);
}
