// SPDX-License-Identifier: GPL-2.0
/*
 * The MTD's write method. Unlike the core's, it lets other requests in between its pages,
 * skips pages that are all FFh, and can read back what it has written.
 */
#include "internal.h"

/*
 * A write that has had to wait for a suspendable erase keeps the turn (see sharing.c) for
 * up to this many bytes. The erase's next block waits for that long. Otherwise the write
 * would wait for a whole block after every page.
 */
#define GD_TURN_LEN	SZ_64K

/*
 * Programs up to @len bytes, all in one page. Returns how many are done, which is fewer
 * than @len if the controller cannot send that many at once, or -errno.
 */
static int gd_program(struct gd_nor *gd, u32 addr, u32 len, const u8 *buf)
{
	ssize_t sent;
	int ret;

	/* Programming only clears bits, so bytes of FFh would change nothing. */
	if (!memchr_inv(buf, 0xff, len))
		return len;

	ret = gd_clear_old_error(gd, SPI_NOR_PROGRAM, addr);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	sent = spi_nor_write_data(gd->nor, addr, len, buf);
	if (sent <= 0)
		return sent ?: -EIO;

	ret = gd_wait_for(gd, GD_PROGRAM, sent == GD_PAGE_SIZE);
	return ret ?: sent;
}

/* Programs the range of @req page by page, and counts the bytes in *done. */
static int gd_program_all(struct gd_nor *gd, struct gd_request *req, size_t *done, const u8 *buf)
{
	int ret = 0;

	while (!ret) {
		u32 addr = req->range.start + *done;
		u32 len = min_t(u32, req->range.len - *done, GD_PAGE_SIZE - addr % GD_PAGE_SIZE);

		ret = gd_program(gd, addr, len, buf + *done);
		if (ret < 0) {
			/*
			 * The failed program may have damaged these bytes. Count them in
			 * retlen, or JFFS2 would take them for blank and write there again.
			 */
			*done += len;
			gd_report_failure(gd, SPI_NOR_PROGRAM, addr, ret);
			break;
		}

		*done += ret;
		if (*done == req->range.len)
			return 0;

		ret = gd_request_yield(gd, req, *done % GD_TURN_LEN < ret);
	}

	return ret;
}

/* Writes nothing if any byte of the range is protected. The MTD core has zeroed *retlen. */
int gd_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u_char *buf)
{
	struct gd_request req = { { to, len } };
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 fail_addr;
	int ret;

	if (!len)
		return 0;

	ret = gd_request_begin(gd, &req);
	if (!ret)
		ret = gd_program_all(gd, &req, retlen, buf);

	ret = gd_request_release(gd, &req, ret);
	if (!ret && READ_ONCE(gd_extra_options.verify))
		ret = gd_verify(gd, req.range, buf, &fail_addr);

	gd_request_end(gd, &req);
	return ret;
}
