// SPDX-License-Identifier: GPL-2.0
/* Reading the array. As on a stock kernel, a read keeps nor->lock from its start to its end. */
#include "internal.h"

/* Reads all of @len from a chip that is idle or suspended, through the core's transfers. */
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

/* Whether @buf may be what a chip gives that has lost a status bit which we need. */
static bool gd_read_is_doubtful(const struct gd_nor *gd, const u8 *buf, size_t len)
{
	if (gd->chip.needs & (gd->layout.hpf | gd->layout.dc))
		return true;

	/* We store QE, but a boot loader may not have. Without it nothing drives the lines. */
	return gd->chip.needs & gd->layout.qe && !memchr_inv(buf, buf[0], len);
}

/* The base checks the chip before each read after a pause. Here the data mostly saves that. */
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
	if (ret > 0)
		ret = gd_read_array(gd, from, len, buf);

	return ret;
}

/* Returns -EAGAIN if the block has to be erased first. The erase tidies up when it ends. */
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
	if (gd_erase_is_running(gd))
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
