// SPDX-License-Identifier: GPL-2.0
/* Programming the array. Reads go between its pages, and all others after 64 KiB. */
#include "../gd.h"

static int gd_send_page(struct gd_nor *gd, const struct gd_job *job)
{
	ssize_t sent;
	int ret;

	ret = gd_addr_needs_state(gd) ? gd_addr_check(gd) : 0;
	if (ret)
		return ret;

	sent = spi_nor_write_data(gd->nor, job->addr, job->len, job->buf);
	return sent ?: -EIO;
}

/* Programs @len bytes, all in one page. Returns how many the controller took, or -errno. */
static int gd_program(struct gd_nor *gd, u32 addr, u32 len, const u8 *buf)
{
	struct gd_job job = {
		.op = GD_PROGRAM,
		.send = gd_send_page,
		.addr = addr,
		.buf = buf,
		.len = len,
		.confirm_later = true,
	};
	int ret;

	/* A chip that is still busy would ignore the change of bank. */
	if (IS_ALIGNED(addr, SZ_16M)) {
		ret = gd_job_confirm(gd);
		if (ret)
			return ret;
	}

	/* Programming only clears bits. */
	if (!memchr_inv(buf, 0xff, len))
		return len;

	ret = gd_addr_select(gd, &job.addr);
	if (ret > 0)
		ret = gd_job_run(gd, &job);
	if (!ret)
		return job.len;

	dev_err_ratelimited(gd->nor->dev, "program at %#x failed: %d\n", addr, ret);
	return ret;
}

static int gd_program_all(struct gd_nor *gd, struct gd_range range, size_t *done, const u8 *buf)
{
	int ret = 0;

	while (!ret) {
		u32 addr = range.start + *done;
		u32 len = min_t(u32, range.len - *done, GD_PAGE_SIZE - addr % GD_PAGE_SIZE);

		ret = gd_program(gd, addr, len, buf + *done);
		if (ret < 0) {
			/* These bytes may be damaged. Unless they count, JFFS2 uses them again. */
			*done += len;
			break;
		}

		*done += ret;
		if (*done == range.len)
			return 0;

		if (*done % SZ_64K < ret)
			ret = gd_yield_chip(gd);
		else
			ret = gd_yield_bus(gd);
	}

	return ret;
}

/* Nothing is written if any of the range is protected. The MTD core has zeroed *retlen. */
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf)
{
	struct gd_request req = { { to, len } };
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 fail_addr;
	int ret;

	if (!len)
		return 0;

	gd_request_begin(gd, &req);
	ret = gd_get_chip_to_change(gd, req.range);
	if (!ret)
		ret = gd_program_all(gd, req.range, retlen, buf);

	ret = gd_put_chip(gd, ret);
	if (!ret && READ_ONCE(gd_options.verify))
		ret = gd_verify(gd, req.range, buf, &fail_addr);

	gd_request_end(gd, &req);
	return ret;
}
