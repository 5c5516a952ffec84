// SPDX-License-Identifier: GPL-2.0
/* Reading and programming the array, through the core's transfers. */
#include <linux/string.h>
#include <linux/units.h>

#include "gd.h"

static int gd_read_array(struct gd_nor *gd, u32 from, size_t len, size_t *retlen, u8 *buf)
{
	size_t done, n;
	ssize_t ret;
	u32 addr;

	for (done = 0; done < len; done += ret) {
		addr = from + done;
		n = len - done;
		ret = gd_addr_select(gd, &addr, &n) ?:
		      spi_nor_read_data(gd->nor, addr, n, buf + done) ?: -EIO;
		if (ret < 0)
			return ret;

		*retlen += ret;
	}

	return 0;
}

/* What the bus moves in the time that an erase must run between suspends. */
static size_t gd_bytes_per_suspend(const struct gd_nor *gd)
{
	u32 bits_per_us = gd->hz / HZ_PER_MHZ * spi_nor_get_protocol_width(gd->nor->read_proto);

	return max_t(size_t, bits_per_us * gd->part->resume_us / 8, GD_PAGE_SIZE);
}

/* Reads a part of @len, or returns -EAGAIN if that takes the end of this erase. */
static int gd_read_during_erase(struct gd_nor *gd, u32 from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_range block = gd->job.open;
	int suspended, ret, err;

	if (from < block.start)
		len = min_t(size_t, len, block.start - from);
	else if (from < gd_range_end(block))
		return -EAGAIN;

	suspended = gd_job_suspend(gd);
	if (suspended < 0)
		return suspended;

	ret = gd_read_array(gd, from, min(len, gd_bytes_per_suspend(gd)), retlen, buf);
	err = suspended ? gd_job_resume(gd) : 0;
	return ret ?: err;
}

int gd_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	size_t done = 0;
	int ret = 0;

	while (!ret && done < len) {
		unsigned int ended;
		bool wait = false;

		ret = gd_begin(gd);
		if (ret)
			break;

		ended = gd->job.ended;
		if (gd->job.open.len) {
			ret = gd_read_during_erase(gd, from + done, len - done, &done, buf + done);
			wait = ret == -EAGAIN;
		} else {
			ret = gd_read_array(gd, from + done, len - done, &done, buf + done);
		}

		ret = gd_end(gd, wait ? 0 : ret);
		if (wait)
			wait_event(gd->job_ended, READ_ONCE(gd->job.ended) != ended);
	}

	*retlen += done;
	return ret;
}

/* Returns how many of @len bytes, all in one page, are done, or -errno. */
static ssize_t gd_program(struct gd_nor *gd, u32 addr, size_t len, const u8 *buf)
{
	ssize_t sent;

	/* Programming only clears bits. */
	if (!memchr_inv(buf, 0xff, len))
		return len;

	sent = gd_addr_select(gd, &addr, &len) ?: gd_job_prepare(gd, GD_PROGRAM) ?:
	       spi_nor_write_data(gd->nor, addr, len, buf) ?: -EIO;
	if (sent < 0)
		return sent;

	return gd_job_wait(gd, sent) ?: sent;
}

int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 addr = to, end = to + len;
	int ret;

	if (!len)
		return 0;

	ret = gd_lock(gd);
	if (ret)
		return ret;

	ret = gd_protect_check(gd, (struct gd_range){ to, len });
	while (!ret && addr < end) {
		ssize_t n = min(end - addr, GD_PAGE_SIZE - addr % GD_PAGE_SIZE);

		n = gd_program(gd, addr, n, buf);
		if (n < 0) {
			ret = n;
			gd_job_failed(gd, "program", addr, ret);
			break;
		}

		*retlen += n;
		addr += n;
		buf += n;
	}

	return gd_unlock(gd, ret);
}
