// SPDX-License-Identifier: GPL-2.0
/*
 * Offers the security registers as MTD's user OTP, and the unique ID as its factory OTP.
 *
 * The first half of this file has the core's OTP hooks. The second half wraps some of the
 * core's MTD methods, for what those hooks cannot do: checking a whole write before any of
 * it is programmed, and keeping the MTD core from registering nvmem devices (see nvmem.c).
 */
#include "../gd.h"

static u32 gd_otp_lock_bit(const struct gd_nor *gd, unsigned int region)
{
	return BIT(gd->part.otp.lock_bit + region);
}

/*
 * Begins a request that reads or changes OTP. gd_otp_end() has to follow, even after an
 * error.
 */
static int gd_otp_begin(struct gd_nor *gd)
{
	int ret;

	ret = gd_begin_with_status(gd);
	if (ret)
		return ret;

	return gd_security_open(gd);
}

/* Ends the request whose result so far is @ret. Returns the first error, or else @len. */
static int gd_otp_end(struct gd_nor *gd, int ret, int len)
{
	ret = gd_security_close(gd, ret);
	ret = gd_end(gd, ret);
	return ret ?: len;
}

/*
 * The next five functions are the core's OTP hooks. The core calls them with nor->lock
 * held, and for one region at a time.
 */

int gd_otp_read(struct spi_nor *nor, loff_t offset, size_t len, u8 *buf)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_otp_begin(gd);
	if (!ret)
		ret = gd_security_read(gd, offset, len, buf);

	return gd_otp_end(gd, ret, len);
}

int gd_otp_write(struct spi_nor *nor, loff_t offset, size_t len, const u8 *buf)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_otp_begin(gd);
	if (!ret)
		ret = gd_security_write(gd, offset, len, buf);

	return gd_otp_end(gd, ret, len);
}

int gd_otp_erase(struct spi_nor *nor, loff_t offset)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_otp_begin(gd);
	if (!ret)
		ret = gd_security_erase(gd, offset);

	return gd_otp_end(gd, ret, 0);
}

int gd_otp_lock(struct spi_nor *nor, unsigned int region)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 bit = gd_otp_lock_bit(gd, region);
	int ret;

	ret = gd_begin_with_status(gd);
	if (!ret)
		ret = gd_status_store(gd, bit, bit, bit);

	return gd_end(gd, ret);
}

int gd_otp_is_locked(struct spi_nor *nor, unsigned int region)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin_with_status(gd);
	return gd_end(gd, ret ?: !!(gd->status.live & gd_otp_lock_bit(gd, region)));
}

/* Returns how many of the @len bytes at @from lie within an area of @size bytes. */
static size_t gd_clip(loff_t from, size_t len, size_t size)
{
	if (from < 0 || from >= size)
		return 0;

	return min_t(size_t, len, size - from);
}

/* Passes on @ret, the result of a write or erase, and logs it if a region was locked. */
static int gd_otp_explain(struct gd_nor *gd, u32 offset, u32 len, int ret)
{
	if (ret == -EROFS)
		dev_warn_ratelimited(gd->nor->dev,
				     "cannot change OTP 0x%x+0x%x, as a region there is locked for good; use another\n",
				     offset, len);

	return ret;
}

/*
 * Checks that a write can succeed in every region that it touches. Fails with -EROFS if one
 * of them is locked, and with -EIO if a bit would have to go from 0 to 1, which needs an
 * erase.
 */
static int gd_otp_check_write(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf)
{
	u32 shift = __ffs(gd->part.otp.len);
	u32 locks = GENMASK((offset + len - 1) >> shift, offset >> shift) << gd->part.otp.lock_bit;
	int ret;

	mutex_lock(&gd->nor->lock);
	ret = gd_otp_begin(gd);
	if (!ret && !(gd->status.live & locks))
		ret = gd_security_compare(gd, offset, len, buf, false);

	ret = gd_otp_end(gd, ret, gd->status.live & locks ? -EROFS : 0);
	mutex_unlock(&gd->nor->lock);
	return ret;
}

/*
 * The core writes one region at a time, so a write that the second region cannot take would
 * already have changed the first. To avoid that, check the whole write before passing it
 * on.
 */
static int gd_mtd_otp_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			    const u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	len = gd_clip(to, len, gd->otp.size);
	if (!len)
		return 0;

	ret = gd_otp_check_write(gd, to, len, buf);
	if (!ret)
		ret = gd->otp.core_write(mtd, to, len, retlen, buf);

	return gd_otp_explain(gd, to, len, ret);
}

static int gd_mtd_otp_erase(struct mtd_info *mtd, loff_t from, size_t len)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	ret = gd->otp.core_erase(mtd, from, len);
	return gd_otp_explain(gd, from, len, ret);
}

static int gd_mtd_otp_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (gd_mtd_is_registering(mtd))
		return -ENODATA;

	return mtd_to_gd(mtd)->otp.core_info(mtd, len, retlen, info);
}

static int gd_mtd_uid_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (gd_mtd_is_registering(mtd))
		return -ENODATA;
	if (len < sizeof(*info))
		return -ENOSPC;

	*info = (struct otp_info){ .length = mtd_to_gd(mtd)->otp.uid_len, .locked = 1 };
	*retlen = sizeof(*info);
	return 0;
}

static int gd_mtd_uid_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_otp *otp = &mtd_to_gd(mtd)->otp;

	*retlen = gd_clip(from, len, otp->uid_len);
	if (*retlen)
		memcpy(buf, otp->uid + from, *retlen);

	return 0;
}

/*
 * Runs @probe as a request, and once more if it fails. A second failure is logged, and
 * costs only the feature that @what names. A command that the controller refuses is not
 * tried again, and chip/bus.c has logged it already.
 */
static void gd_otp_try(struct gd_nor *gd, int (*probe)(struct gd_nor *gd), const char *what)
{
	int tries, ret;

	for (tries = 0; tries < 2; tries++) {
		ret = gd_begin(gd);
		if (!ret)
			ret = probe(gd);

		ret = gd_end(gd, ret);
		if (!gd_ignore_refusal(ret))
			return;
	}

	dev_warn(gd->nor->dev, "no %s: error %d\n", what, ret);
}

/* Decides whether to offer the OTP and the unique ID, by checking that each reads correctly. */
void gd_otp_probe(struct gd_nor *gd)
{
	if (!gd->part.otp.regions)
		return;

	gd_otp_try(gd, gd_security_probe, "OTP");
	if (gd->part.flags & GD_HAS_UID)
		gd_otp_try(gd, gd_uid_probe, "unique ID");
}

/* Wraps the core's user OTP methods, adds the factory OTP methods, and registers nvmem. */
void gd_otp_init_mtd(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;

	if (gd->otp.size) {
		gd->otp.core_info = mtd->_get_user_prot_info;
		gd->otp.core_write = mtd->_write_user_prot_reg;
		gd->otp.core_erase = mtd->_erase_user_prot_reg;
		mtd->_get_user_prot_info = gd_mtd_otp_info;
		mtd->_write_user_prot_reg = gd_mtd_otp_write;
		mtd->_erase_user_prot_reg = gd_mtd_otp_erase;
	}

	if (gd->otp.uid_len) {
		mtd->_get_fact_prot_info = gd_mtd_uid_info;
		mtd->_read_fact_prot_reg = gd_mtd_uid_read;
	}

	gd_nvmem_add(gd);
}
