// SPDX-License-Identifier: GPL-2.0
/*
 * The security registers as MTD's user OTP, and the unique ID as its factory OTP. The
 * core's methods go a region at a time, and so would leave a refused write half done.
 */
#include "../gd.h"

/* The lock bits of the regions that @len bytes from @offset touch. */
static u32 gd_otp_lock_bits(const struct gd_nor *gd, u32 offset, u32 len)
{
	const struct gd_otp *otp = &gd->part.otp;
	u32 shift = __ffs(otp->len);

	return GENMASK((offset + len - 1) >> shift, offset >> shift) << otp->lock_bit;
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
	return gd_clip(from, len, gd->security.size) == len &&
	       IS_ALIGNED((u32)from | len, gd->part.otp.len);
}

/* Gets the chip, to change @len bytes or, with 0, to read. gd_otp_put() always follows. */
static int gd_otp_get(struct gd_nor *gd, u32 offset, u32 len)
{
	int ret;

	ret = gd_get_chip_and_status(gd);
	if (ret)
		return ret;
	if (!len || !(gd->status.live & gd_otp_lock_bits(gd, offset, len)))
		return gd_security_open(gd);

	dev_warn_ratelimited(gd->nor->dev,
			     "cannot change OTP 0x%x+0x%x, as a region there is locked for good; use another\n",
			     offset, len);
	return -EROFS;
}

static int gd_otp_put(struct gd_nor *gd, int ret)
{
	ret = gd_security_close(gd, ret);
	return gd_put_chip(gd, ret);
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
		info[i].locked = !!(gd->status.live & BIT(otp->lock_bit + i));
	}

	*retlen = i * sizeof(*info);
	return gd_put_chip(gd, ret);
}

static int gd_otp_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	len = gd_clip(from, len, gd->security.size);
	if (!len)
		return 0;

	ret = gd_otp_get(gd, 0, 0);
	if (!ret)
		ret = gd_security_read(gd, from, len, buf);
	if (!ret)
		*retlen = len;

	return gd_otp_put(gd, ret);
}

static int gd_otp_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen, const u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	len = gd_clip(to, len, gd->security.size);
	if (!len)
		return 0;

	ret = gd_otp_get(gd, to, len);
	if (!ret)
		ret = gd_security_write(gd, to, len, buf);
	if (!ret)
		*retlen = len;

	return gd_otp_put(gd, ret);
}

static int gd_otp_erase(struct mtd_info *mtd, loff_t from, size_t len)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 done;
	int ret;

	if (!len)
		return 0;
	if (!gd_is_whole_regions(gd, from, len))
		return -EINVAL;

	ret = gd_otp_get(gd, from, len);
	for (done = 0; !ret && done < len; done += gd->part.otp.len)
		ret = gd_security_erase(gd, from + done);

	return gd_otp_put(gd, ret);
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
		ret = gd_status_store(gd, bits, bits, bits);

	return gd_put_chip(gd, ret);
}

static int gd_uid_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (gd_mtd_is_registering(mtd))
		return -ENODATA;
	if (len < sizeof(*info))
		return -ENOSPC;

	*info = (struct otp_info){ .length = mtd_to_gd(mtd)->security.uid_len, .locked = 1 };
	*retlen = sizeof(*info);
	return 0;
}

static int gd_uid_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_security *security = &mtd_to_gd(mtd)->security;

	*retlen = gd_clip(from, len, security->uid_len);
	if (*retlen)
		memcpy(buf, security->uid + from, *retlen);

	return 0;
}

/* Runs @probe, and once more after a bus error. A refused opcode has had its log line. */
static void gd_otp_probe(struct gd_nor *gd, int (*probe)(struct gd_nor *gd), const char *what)
{
	int tries, ret;

	for (tries = 0; tries < 2; tries++) {
		ret = gd_get_chip(gd);
		if (!ret)
			ret = probe(gd);

		ret = gd_put_chip(gd, ret);
		if (!gd_unless_refused(ret))
			return;
	}

	dev_warn(gd->nor->dev, "no %s: error %d\n", what, ret);
}

/* Offers the OTP and the unique ID, as far as they read true. */
void gd_otp_init(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;

	if (gd->part.otp.regions)
		gd_otp_probe(gd, gd_security_probe, "OTP");
	if (gd->part.otp.regions && gd->part.uid != GD_UID_NONE)
		gd_otp_probe(gd, gd_uid_probe, "unique ID");

	if (gd->security.size) {
		mtd->_get_user_prot_info = gd_otp_info;
		mtd->_read_user_prot_reg = gd_otp_read;
		mtd->_write_user_prot_reg = gd_otp_write;
		mtd->_erase_user_prot_reg = gd_otp_erase;
		mtd->_lock_user_prot_reg = gd_otp_lock;
	}

	if (gd->security.uid_len) {
		mtd->_get_fact_prot_info = gd_uid_info;
		mtd->_read_fact_prot_reg = gd_uid_read;
	}

	gd_nvmem_add(gd);
}
