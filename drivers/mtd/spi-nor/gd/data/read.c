// SPDX-License-Identifier: GPL-2.0
/* Reading the array, in pieces between which others get the bus. */
#include "../gd.h"

/* Too short for a dip of the supply, after which the chip needs tVSL. */
#define GD_PAUSE_US	1000

/* Reads all of @len from a chip that is idle or suspended, through the core's transfers. */
int gd_read_array(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	lockdep_assert_held(&gd->bus_mutex);
	while (len) {
		u32 addr = from;
		ssize_t ret;

		ret = gd_addr_select(gd, &addr);
		if (ret > 0)
			ret = spi_nor_read_data(gd->nor, addr, min_t(size_t, len, ret), buf);
		if (ret <= 0)
			return ret ?: -EIO;

		from += ret;
		buf += ret;
		len -= ret;
	}

	return 0;
}

/* Whether @buf may be what a chip gives that has lost a status bit which we need. */
static bool gd_read_is_doubtful(const struct gd_nor *gd, const u8 *buf, size_t len)
{
	if (gd->chip.needs & (gd->layout.hpf | gd->layout.dc))
		return true;

	/* We store QE, but a boot loader may not have. Without it nothing drives the lines. */
	return gd->chip.needs & gd->layout.qe && !memchr_inv(buf, buf[0], len);
}

/* During a pause the chip may have lost power, or have had another master. */
static int gd_read_idle_chip(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	bool paused = ktime_after(ktime_get(), ktime_add_us(gd->reads.last, GD_PAUSE_US));
	int ret;

	if (paused && gd_addr_needs_state(gd))
		gd_addr_forget(gd);

	ret = gd_read_array(gd, from, len, buf);
	if (!ret && paused && gd_read_is_doubtful(gd, buf, len))
		ret = gd_chip_check_status(gd, 0);
	if (ret > 0)
		ret = gd_read_array(gd, from, len, buf);
	if (!ret)
		gd->reads.last = ktime_get();

	return ret;
}

static int gd_read_beside_erase(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	int ret, err;

	ret = gd_suspend_erase(gd, (struct gd_range){ from, len });
	if (ret)
		return ret;

	ret = gd_read_array(gd, from, len, buf);
	err = gd_resume_erase(gd);
	return ret ?: err;
}

static int gd_read_piece(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	int ret;

	ret = gd_get_bus(gd);
	if (!ret && gd->jobs.running)
		ret = gd_read_beside_erase(gd, from, len, buf);
	else if (!ret)
		ret = gd_read_idle_chip(gd, from, len, buf);

	ret = gd_put_bus(gd, ret);
	if (ret != -EAGAIN)
		return ret;

	/* The erase cannot serve this read, so wait for the end of its block. */
	ret = gd_get_chip(gd);
	if (!ret)
		ret = gd_read_idle_chip(gd, from, len, buf);

	return gd_put_chip(gd, ret);
}

int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	size_t done, piece;
	int ret;

	for (done = 0; done < len; done += piece) {
		/* Some controllers get a read of a few bytes wrong, so leave none over. */
		piece = len - done;
		if (piece > gd->reads.piece + GD_PAGE_SIZE)
			piece = gd->reads.piece;

		ret = gd_read_piece(gd, from + done, piece, buf + done);
		if (ret)
			return ret;

		*retlen += piece;
	}

	return 0;
}

/*
 * Each piece costs one more bus operation, which through a USB bridge takes as long
 * as many KiB. So time one, and keep that cost to a thirtieth of the piece.
 */
void gd_read_init(struct gd_nor *gd)
{
	u32 bits_per_us = gd->hz / HZ_PER_MHZ * spi_nor_get_protocol_width(gd->nor->read_proto);
	u32 op_us = 10 * USEC_PER_MSEC;
	int tries;

	rt_mutex_lock(&gd->bus_mutex);
	for (tries = 0; tries < 3; tries++) {
		ktime_t start = ktime_get();

		gd_status_peek(gd, GD_WIP);
		op_us = min(op_us, gd_us_since(start));
	}
	rt_mutex_unlock(&gd->bus_mutex);

	gd->reads.piece = round_up(30 * op_us * bits_per_us / BITS_PER_BYTE + 1, SZ_64K);
}
