// SPDX-License-Identifier: GPL-2.0
/* Programming the array. Reads go between its pages, and all others after 64 KiB. */
#include <linux/sizes.h>
#include <linux/string.h>

#include "../gd.h"

static int gd_send_page(struct gd_nor *gd, struct gd_job *job)
{
	ssize_t sent;

	sent = spi_nor_write_data(gd->nor, job->addr, job->len, job->buf);
	if (sent < 0)
		return sent;
	if (!sent)
		return -EIO;

	job->len = sent;
	return 0;
}

/* Programs *len bytes, all in one page, or lowers that to what the controller took. */
static int gd_program(struct gd_nor *gd, u32 addr, size_t *len, const u8 *buf)
{
	struct gd_job job = { .op = GD_PROGRAM, .send = gd_send_page, .addr = addr, .buf = buf };
	int ret;

	/* Programming only clears bits. */
	if (!memchr_inv(buf, 0xff, *len))
		return 0;

	ret = gd_addr_select(gd, &job.addr, len);
	if (ret)
		return ret;

	job.len = *len;
	job.confirm_later = true;
	ret = gd_job_run(gd, &job);
	*len = job.len;
	return ret;
}

static int gd_program_all(struct gd_nor *gd, struct gd_range range, size_t *retlen, const u8 *buf,
			  bool verify)
{
	u32 addr = range.start, end = gd_range_end(range);
	int ret = 0;

	while (!ret) {
		size_t piece = min(end - addr, GD_PAGE_SIZE - addr % GD_PAGE_SIZE);

		ret = gd_program(gd, addr, &piece, buf);

		/* JFFS2 takes bytes that are not counted for blank, and would use them again. */
		if (!ret || verify)
			*retlen += piece;
		if (ret) {
			dev_err_ratelimited(gd->nor->dev, "program at %#x failed: %d\n", addr, ret);
			break;
		}

		addr += piece;
		buf += piece;
		if (addr == end)
			break;

		if ((addr - range.start) % SZ_64K < piece)
			ret = gd_yield_chip(gd);
		else
			ret = gd_yield_bus(gd);
	}

	return ret;
}

/* Return: 0, -EROFS with nothing written, or -errno. */
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf)
{
	struct gd_request req = { { to, len } };
	bool verify = READ_ONCE(gd_options.verify);
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 fail_addr;
	int ret;

	if (!len)
		return 0;

	gd_request_begin(gd, &req);
	ret = gd_get_chip(gd);
	if (!ret)
		ret = gd_protect_check(gd, req.range);
	if (!ret)
		ret = gd_program_all(gd, req.range, retlen, buf, verify);

	ret = gd_put_chip(gd, ret);
	if (!ret && verify)
		ret = gd_verify(gd, req.range, buf, &fail_addr);

	gd_request_end(gd, &req);
	return ret;
}
