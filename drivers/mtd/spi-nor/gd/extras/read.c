// SPDX-License-Identifier: GPL-2.0
/*
 * The MTD's read method. Unlike the core's, it can suspend a running erase instead of
 * waiting for it. As on a stock kernel, a read keeps nor->lock from its first byte to its
 * last.
 */
#include "internal.h"

/*
 * Reads all @len bytes with the core's spi_nor_read_data(). The chip has to be idle, or
 * to have its erase suspended.
 */
int gd_read_array(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	while (len) {
		ssize_t ret = spi_nor_read_data(gd->nor, from, len, buf);

		if (ret <= 0)
			return ret ?: -EIO;

		from += ret;
		buf += ret;
		len -= ret;
	}

	return 0;
}

/*
 * A supply dip resets the chip's volatile status bits, and the read command may depend on
 * some of them. Returns whether @buf could have come from a chip that has lost such a
 * bit.
 */
static bool gd_read_is_doubtful(const struct gd_nor *gd, const u8 *buf, size_t len)
{
	/* Without high performance mode, or DC's dummy clocks, the chip may give any data. */
	if (gd->chip.needs & (gd->layout.hpf | gd->layout.dc))
		return true;

	/*
	 * Without QE, the chip ignores a quad read and nothing drives the lines, so all
	 * bytes are the same. The driver stores QE when it sets the bit, but a boot loader
	 * may have set it as volatile.
	 */
	return gd->chip.needs & gd->layout.qe && !memchr_inv(buf, buf[0], len);
}

/*
 * Reads while no erase is running. If there has been a pause since the last read, a
 * supply dip may have reset the chip. Without the extras, gd_begin_to_read() checks the
 * status before the read. This function reads first, and checks only if the data is
 * doubtful, which saves most of the checks.
 */
static int gd_read_idle_chip(struct gd_nor *gd, u32 from, size_t len, u8 *buf)
{
	bool paused = gd_reads_have_paused(gd);
	int ret;

	ret = IS_ENABLED(CONFIG_PM) ? gd_power_up(gd) : 0;
	if (!ret)
		ret = gd_open_to_read(gd, paused);
	if (!ret)
		ret = gd_read_array(gd, from, len, buf);
	if (!ret && paused && gd_read_is_doubtful(gd, buf, len))
		ret = gd_chip_check_status(gd, 0);
	/* The chip had lost a bit, which is back now, so read again. */
	if (ret > 0)
		ret = gd_read_array(gd, from, len, buf);

	return ret;
}

/*
 * Suspends the running erase, reads, and resumes the erase. Returns -EAGAIN if the read
 * has to wait for the end of the block instead. The address mode and the bank are not put
 * back for a boot ROM here, since the erase request does that when it ends.
 */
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

int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret = -EAGAIN;

	if (!len)
		return 0;

	gd_lock_fairly(gd);
	gd_stay_awake(gd);
	if (gd_has_suspendable_erase(gd))
		ret = gd_read_beside_erase(gd, from, len, buf);

	if (ret == -EAGAIN) {
		gd_wait_for_erase(gd);
		ret = gd_read_idle_chip(gd, from, len, buf);
		ret = gd_close_read(gd, ret);
	}

	gd_extras_leave(gd);
	mutex_unlock(&gd->nor->lock);

	if (!ret)
		*retlen = len;

	return ret;
}
