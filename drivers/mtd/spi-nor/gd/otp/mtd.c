// SPDX-License-Identifier: GPL-2.0
/* The security registers as MTD's user OTP, and the unique ID as its factory OTP. */
#include <linux/string.h>

#include "../gd.h"

static u32 gd_otp_size(const struct gd_nor *gd)
{
	return gd->part.otp.regions * gd->part.otp.len;
}

/* The lock bits of the regions that @len bytes from @offset touch. */
static u32 gd_otp_lock_bits(const struct gd_nor *gd, u32 offset, u32 len)
{
	const struct gd_otp *otp = &gd->part.otp;

	return GENMASK((offset + len - 1) / otp->len, offset / otp->len) << otp->lock_bit;
}

/* How much of an access lies within an area of @size bytes. */
static size_t gd_clip(loff_t from, size_t len, size_t size)
{
	if (from < 0 || from >= size)
		return 0;

	return min_t(size_t, len, size - from);
}

static bool gd_is_whole_regions(const struct gd_nor *gd, loff_t from, size_t len)
{
	return gd_clip(from, len, gd_otp_size(gd)) == len &&
	       IS_ALIGNED((u32)from | len, gd->part.otp.len);
}

/* As gd_get_chip(), but fails with -EROFS if a region is locked. */
static int gd_begin_change(struct gd_nor *gd, u32 offset, u32 len)
{
	int ret;

	ret = gd_get_chip_and_status(gd);
	if (ret || !(gd->status & gd_otp_lock_bits(gd, offset, len)))
		return ret;

	dev_warn_ratelimited(gd->nor->dev,
			     "cannot change OTP 0x%x+0x%x, as a region there is locked for good; use another\n",
			     offset, len);
	return -EROFS;
}

static int gd_otp_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	const struct gd_otp *otp = &gd->part.otp;
	unsigned int i;
	int ret;

	if (gd_mtd_is_registering(mtd))
		return -ENODATA;
	if (len < otp->regions * sizeof(*info))
		return -ENOSPC;

	ret = gd_get_chip_and_status(gd);
	for (i = 0; !ret && i < otp->regions; i++) {
		info[i].start = i * otp->len;
		info[i].length = otp->len;
		info[i].locked = !!(gd->status & BIT(otp->lock_bit + i));
	}

	*retlen = i * sizeof(*info);
	return gd_put_chip(gd, ret);
}

static int gd_otp_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	len = gd_clip(from, len, gd_otp_size(gd));
	if (!len)
		return 0;

	ret = gd_get_chip_and_status(gd);
	if (!ret)
		ret = gd_security_read(gd, from, len, buf);
	if (!ret)
		*retlen = len;

	return gd_put_chip(gd, ret);
}

static int gd_otp_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	len = gd_clip(to, len, gd_otp_size(gd));
	if (!len)
		return 0;

	ret = gd_begin_change(gd, to, len);
	if (!ret)
		ret = gd_security_write(gd, to, len, buf);
	if (!ret)
		*retlen = len;

	return gd_put_chip(gd, ret);
}

static int gd_otp_erase(struct mtd_info *mtd, loff_t from, size_t len)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 offset;
	int ret;

	if (!len)
		return 0;
	if (!gd_is_whole_regions(gd, from, len))
		return -EINVAL;

	ret = gd_begin_change(gd, from, len);
	for (offset = from; !ret && offset < from + len; offset += gd->part.otp.len)
		ret = gd_security_erase(gd, offset / gd->part.otp.len);

	return gd_put_chip(gd, ret);
}

static int gd_otp_lock(struct mtd_info *mtd, loff_t from, size_t len)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 bits;
	int ret;

	if (!len)
		return 0;
	if (!gd_is_whole_regions(gd, from, len))
		return -EINVAL;

	bits = gd_otp_lock_bits(gd, from, len);
	ret = gd_get_chip_and_status(gd);
	if (!ret)
		ret = gd_status_store(gd, bits, bits);

	return gd_put_chip(gd, ret);
}

static int gd_uid_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (gd_mtd_is_registering(mtd))
		return -ENODATA;
	if (len < sizeof(*info))
		return -ENOSPC;

	*info = (struct otp_info){ .length = gd_uid_len(mtd_to_gd(mtd)), .locked = 1 };
	*retlen = sizeof(*info);
	return 0;
}

static int gd_uid_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);

	*retlen = gd_clip(from, len, gd_uid_len(gd));
	if (*retlen)
		memcpy(buf, gd->uid + from, *retlen);

	return 0;
}

/* Runs a check of the probe, and once more after a bus error. Returns whether it ran. */
static bool gd_otp_run_check(struct gd_nor *gd, int (*check)(struct gd_nor *gd), const char *what)
{
	int tries, ret = -EIO;

	for (tries = 0; ret && ret != -EOPNOTSUPP && tries < 2; tries++) {
		ret = gd_get_chip(gd);
		if (!ret)
			ret = check(gd);
		ret = gd_put_chip(gd, ret);
	}

	/* A refused opcode has had its line. */
	if (ret && ret != -EOPNOTSUPP)
		dev_warn(gd->nor->dev, "no %s: error %d\n", what, ret);

	return !ret;
}

/* Takes out of gd->part what cannot be read truly through this controller. */
static void gd_otp_check(struct gd_nor *gd)
{
	if (!gd->part.otp.regions)
		return;

	if (!gd_otp_run_check(gd, gd_security_check, "OTP")) {
		gd->part.otp.regions = 0;
	} else if (!gd->otp_read_max) {
		dev_warn(gd->nor->dev, "no OTP: the controller gives other bytes for it\n");
		gd->part.otp.regions = 0;
	}

	if (!gd_otp_run_check(gd, gd_uid_fetch, "unique ID"))
		gd->part.uid = GD_UID_NONE;
}

/* Offers the OTP and the unique ID, as far as they read true. */
void gd_otp_init(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;

	gd_otp_check(gd);
	if (gd->part.otp.regions) {
		mtd->_get_user_prot_info = gd_otp_info;
		mtd->_read_user_prot_reg = gd_otp_read;
		mtd->_write_user_prot_reg = gd_otp_write;
		mtd->_erase_user_prot_reg = gd_otp_erase;
		mtd->_lock_user_prot_reg = gd_otp_lock;
	}

	if (gd_uid_len(gd)) {
		mtd->_get_fact_prot_info = gd_uid_info;
		mtd->_read_fact_prot_reg = gd_uid_read;
	}

	gd_nvmem_add(gd);
}
