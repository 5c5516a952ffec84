// SPDX-License-Identifier: GPL-2.0
/*
 * The unique ID, as MTD's factory OTP. It is read once, at probe. GigaDevice's parts answer
 * 4Bh with 16 bytes, and older ones with 8. GM25VQ64C has 12 bytes in its SFDP space.
 */
#include "gd.h"

#define GD_OP_READ_UID		0x4b
#define GD_SHORT_UID_LEN	8
#define GD_SFDP_UID_ADDR	0x80
#define GD_SFDP_UID_LEN		12

/* Whether no chip was driving the line during these four bytes. */
static bool gd_is_blank(const u8 *bytes)
{
	return !memchr_inv(bytes, 0xff, 4) || !memchr_inv(bytes, 0, 4);
}

/* Returns the length of the ID, 0 if the controller gets it wrong, or -errno. */
static int gd_read_uid(struct gd_nor *gd, u8 *uid)
{
	struct gd_op op = { GD_OP_READ_UID, 3 + gd->addr.four, 1 };
	u8 *answer = gd->nor->bouncebuf;
	int ret;

	/* Some controllers answer all but the shortest reads from the array; see otp.c. */
	ret = gd_fetch(gd, &op, 2, uid);
	if (!ret)
		ret = gd_transfer(gd->nor, &op, SPI_MEM_DATA_IN, GD_UID_LEN);
	if (ret < GD_UID_LEN || memcmp(uid, answer, 2))
		return min(ret, 0);

	/*
	 * Others split a read into commands at rising addresses, but 4Bh takes only the address 0.
	 * The later pieces are then blank, or repeat the first. That can pass for a short ID, so
	 * ask again with the dummy byte as a fourth address byte: the chip now answers each piece.
	 */
	memcpy(uid, answer, GD_UID_LEN);
	if (!gd_is_blank(uid + GD_SHORT_UID_LEN))
		return memcmp(uid, uid + GD_SHORT_UID_LEN, 4) ? GD_UID_LEN : 0;

	op = (struct gd_op){ GD_OP_READ_UID, 4, gd->addr.four };
	ret = gd_transfer(gd->nor, &op, SPI_MEM_DATA_IN, GD_UID_LEN);
	return ret > 0 && memcmp(uid, answer, GD_UID_LEN) ? 0 : GD_SHORT_UID_LEN;
}

static int gd_find_uid(struct gd_nor *gd, u8 *uid)
{
	static const struct gd_op sfdp = { SPINOR_OP_RDSFDP, 3, 1, GD_SFDP_UID_ADDR };
	int ret;

	if (gd->part->id[0] != GD_MFR_GIGADEVICE) {
		ret = gd_fetch(gd, &sfdp, GD_SFDP_UID_LEN, uid);
		return ret ?: GD_SFDP_UID_LEN;
	}

	ret = gd_otp_select(gd, false);
	if (ret)
		return ret;

	return gd_read_uid(gd, uid);
}

static int gd_uid_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (gd_otp_is_hidden(mtd, "factory-otp"))
		return -ENODATA;
	if (len < sizeof(*info))
		return -ENOSPC;

	*info = (struct otp_info){ .length = mtd_to_gd(mtd)->otp.uid_len, .locked = 1 };
	*retlen = sizeof(*info);
	return 0;
}

static int gd_uid_read(struct mtd_info *mtd, loff_t from, size_t len, size_t *retlen, u8 *buf)
{
	struct gd_otp *otp = &mtd_to_gd(mtd)->otp;
	ssize_t done = memory_read_from_buffer(buf, len, &from, otp->uid, otp->uid_len);

	*retlen = max_t(ssize_t, done, 0);
	return 0;
}

/* A wrong ID is worse than none, so this offers only one that has come back whole. */
void gd_uid_init_mtd(struct gd_nor *gd)
{
	int len;

	len = gd_enter(gd);
	if (!len)
		len = gd_find_uid(gd, gd->otp.uid);

	len = gd_leave(gd, len);
	if (len <= 0 || gd_is_blank(gd->otp.uid + len - 4)) {
		dev_info(gd->nor->dev, "no unique ID: it is blank, or arrives in pieces\n");
		return;
	}

	gd->otp.uid_len = len;
	gd->nor->mtd._get_fact_prot_info = gd_uid_info;
	gd->nor->mtd._read_fact_prot_reg = gd_uid_read;
}
