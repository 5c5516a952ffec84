// SPDX-License-Identifier: GPL-2.0
/*
 * The security registers as user OTP, and the unique ID as factory OTP. The
 * core's helpers do not fit: they write past the end of a page and take the
 * address length of the array.
 */
#include <linux/string.h>

#include "gd.h"

#define GD_SFDP_UID_ADDR	0x80
#define GD_SFDP_UID_LEN		12

/* One access to a special area. */
struct gd_area {
	struct gd_nor *gd;
	u8 read_op, program_op, erase_op;
	u8 naddr;
};

/* GM25VQ64C has no commands for it, but a mode that maps it over a sector. */
static bool gd_has_otp_mode(const struct gd_nor *gd)
{
	return gd->part->layout->read_op[GD_SR_OTP];
}

static int gd_otp_begin(struct spi_nor *nor, struct gd_area *area)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret = gd_begin(gd);

	if (ret)
		return ret;

	*area = (struct gd_area){ gd, SPINOR_OP_READ_FAST, SPINOR_OP_PP, SPINOR_OP_BE_4K, 3 };
	if (gd_has_otp_mode(gd)) {
		ret = gd_cmd(nor, GD_OP_ENTER_OTP);
	} else {
		ret = gd_addr_select_otp(gd);
		area->naddr = ret;
		area->read_op = SPINOR_OP_RSECR;
		area->program_op = SPINOR_OP_PSECR;
		area->erase_op = SPINOR_OP_ESECR;
	}

	return ret < 0 ? gd_end(gd, ret) : 0;
}

static int gd_otp_end(struct gd_area *area, int ret)
{
	if (!ret && gd_has_otp_mode(area->gd))
		ret = spi_nor_write_disable(area->gd->nor);

	return gd_end(area->gd, ret);
}

/*
 * Reads into or programs from the bounce buffer as much as the controller can,
 * within one page: programs wrap there, and on GD25VQ20C so do reads. Returns
 * the number of bytes, or -errno.
 */
static int gd_area_transfer(struct gd_area *area, enum spi_mem_data_dir dir, u32 addr, size_t len)
{
	struct spi_nor *nor = area->gd->nor;
	bool in = dir == SPI_MEM_DATA_IN;
	struct spi_mem_op op;

	gd_op_init(&op, in ? area->read_op : area->program_op, area->naddr, addr);
	gd_op_data(&op, nor, dir, min_t(size_t, len, GD_PAGE_SIZE - addr % GD_PAGE_SIZE));
	op.dummy.nbytes = in;
	op.dummy.buswidth = in;

	return spi_mem_adjust_op_size(nor->spimem, &op) ?: spi_mem_exec_op(nor->spimem, &op) ?:
	       op.data.nbytes ?: -EIO;
}

static int gd_area_read(struct gd_area *area, u32 addr, size_t len, u8 *buf)
{
	int n;

	for (; len; addr += n, buf += n, len -= n) {
		n = gd_area_transfer(area, SPI_MEM_DATA_IN, addr, len);
		if (n < 0)
			return n;

		memcpy(buf, area->gd->nor->bouncebuf, n);
	}

	return 0;
}

/*
 * Checks that the area holds @buf, or with !@exact that it can be programmed
 * to. NULL stands for all ones.
 */
static int gd_area_compare(struct gd_area *area, u32 addr, size_t len, const u8 *buf, bool exact)
{
	struct spi_nor *nor = area->gd->nor;
	size_t done;
	int i, n;

	for (done = 0; done < len; done += n) {
		n = gd_area_transfer(area, SPI_MEM_DATA_IN, addr + done, len - done);
		if (n < 0)
			return n;

		for (i = 0; i < n; i++) {
			u8 want = buf ? buf[done + i] : 0xff, have = nor->bouncebuf[i];

			if (want == (exact ? have : have & want))
				continue;

			dev_err(nor->dev, "OTP address %#zx holds %02x, %s %02x\n",
				addr + done + i, have,
				exact ? "instead of" : "so erase it before writing", want);
			return -EIO;
		}
	}

	return 0;
}

static int gd_area_program(struct gd_area *area, u32 addr, size_t len, const u8 *buf)
{
	struct gd_nor *gd = area->gd;
	u8 *bounce = gd->nor->bouncebuf;
	int n, ret;

	for (; len; addr += n, buf += n, len -= n) {
		ret = gd_job_prepare(gd, GD_PROGRAM);
		if (ret)
			return ret;

		memcpy(bounce, buf, min_t(size_t, len, GD_PAGE_SIZE));
		n = gd_area_transfer(area, SPI_MEM_DATA_OUT, addr, len);
		ret = n < 0 ? n : gd_job_wait(gd, n);
		if (ret)
			return ret;
	}

	return 0;
}

static int gd_otp_read(struct spi_nor *nor, loff_t addr, size_t len, u8 *buf)
{
	struct gd_area area;

	return gd_otp_begin(nor, &area) ?: gd_otp_end(&area, gd_area_read(&area, addr, len, buf)) ?:
	       len;
}

static int gd_otp_write(struct spi_nor *nor, loff_t addr, size_t len, const u8 *buf)
{
	struct gd_area area;
	int ret = gd_otp_begin(nor, &area);

	if (ret)
		return ret;

	ret = gd_area_compare(&area, addr, len, buf, false) ?:
	      gd_area_program(&area, addr, len, buf) ?:
	      gd_area_compare(&area, addr, len, buf, true);
	return gd_otp_end(&area, ret) ?: len;
}

static int gd_otp_erase(struct spi_nor *nor, loff_t addr)
{
	struct gd_area area;
	int ret = gd_otp_begin(nor, &area);

	if (ret)
		return ret;

	ret = gd_job_prepare(area.gd, GD_ERASE_4K) ?:
	      gd_cmd_at(nor, area.erase_op, area.naddr, addr) ?:
	      gd_job_wait(area.gd, 0) ?:
	      gd_area_compare(&area, addr, area.gd->part->otp.len, NULL, true);
	return gd_otp_end(&area, ret);
}

static u32 gd_otp_lock_bit(const struct gd_nor *gd, unsigned int region)
{
	return BIT(gd->part->otp.lock_bit + region);
}

static int gd_otp_lock(struct spi_nor *nor, unsigned int region)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 bit = gd_otp_lock_bit(gd, region);

	return gd_begin(gd) ?: gd_end(gd, gd_status_store(gd, bit, bit));
}

static int gd_otp_is_locked(struct spi_nor *nor, unsigned int region)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret = gd_begin(gd);

	if (ret)
		return ret;

	ret = gd_status_refresh(gd) ?: !!(gd->status & gd_otp_lock_bit(gd, region));
	return gd_end(gd, ret);
}

static const struct spi_nor_otp_ops gd_otp_ops = {
	.read = gd_otp_read,
	.write = gd_otp_write,
	.erase = gd_otp_erase,
	.lock = gd_otp_lock,
	.is_locked = gd_otp_is_locked,
};

static size_t gd_uid_len(const struct gd_nor *gd)
{
	return gd->part->uid == GD_UID_SFDP ? GD_SFDP_UID_LEN : GD_UID_LEN;
}

static int gd_uid_fetch(struct gd_nor *gd)
{
	struct gd_area area = { .gd = gd, .read_op = SPINOR_OP_RDSFDP, .naddr = 3 };
	int ret;

	if (gd->part->uid == GD_UID_SFDP)
		return gd_area_read(&area, GD_SFDP_UID_ADDR, GD_SFDP_UID_LEN, gd->uid);

	ret = gd_addr_select_otp(gd);
	if (ret < 0)
		return ret;

	/* 4Bh takes no other address than 0, so the ID has to come in one piece. */
	area.read_op = GD_OP_READ_UID;
	area.naddr = ret;
	ret = gd_area_transfer(&area, SPI_MEM_DATA_IN, 0, GD_UID_LEN);
	if (ret != GD_UID_LEN)
		return ret < 0 ? ret : -EOPNOTSUPP;

	memcpy(gd->uid, gd->nor->bouncebuf, GD_UID_LEN);
	return 0;
}

static int gd_uid_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u_char *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);

	if (from < 0 || from >= gd_uid_len(gd))
		return 0;

	*retlen = min_t(size_t, len, gd_uid_len(gd) - from);
	memcpy(buf, gd->uid + from, *retlen);
	return 0;
}

static int gd_uid_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (len < sizeof(*info))
		return -ENOSPC;

	*info = (struct otp_info){ .length = gd_uid_len(mtd_to_gd(mtd)), .locked = 1 };
	*retlen = sizeof(*info);
	return 0;
}

int gd_otp_init(struct gd_nor *gd)
{
	const struct gd_otp *otp = &gd->part->otp;
	struct spi_nor_otp_organization *org;
	struct spi_nor *nor = gd->nor;
	int ret;

	org = devm_kzalloc(nor->dev, sizeof(*org), GFP_KERNEL);
	if (!org)
		return -ENOMEM;

	org->len = otp->len;
	org->base = otp->base;
	org->offset = otp->stride;
	org->n_regions = otp->regions;
	nor->params->otp.org = org;
	nor->params->otp.ops = &gd_otp_ops;

	if (gd->part->uid == GD_UID_NONE)
		return 0;

	/*
	 * Read once, here. The MTD core reads it while registering, and after an
	 * error there some kernels free the user OTP's nvmem twice.
	 */
	ret = gd_begin(gd) ?: gd_end(gd, gd_uid_fetch(gd));
	if (ret)
		return ret == -EOPNOTSUPP ? 0 : ret;

	nor->mtd._get_fact_prot_info = gd_uid_info;
	nor->mtd._read_fact_prot_reg = gd_uid_read;
	return 0;
}
