// SPDX-License-Identifier: GPL-2.0
/* The unique ID, which is read once, at probe. */
#include "../gd.h"

#define GD_OP_READ_UID		0x4b

#define GD_SFDP_UID_ADDR	0x80
#define GD_SFDP_UID_LEN		12

/* This and the next return the ID's length, 0 if it cannot be trusted, or -errno. */
static int gd_uid_from_sfdp(struct gd_nor *gd)
{
	struct spi_mem_op op;
	int ret;

	gd_op_init_read(&op, SPINOR_OP_RDSFDP, 3, GD_SFDP_UID_ADDR);
	ret = gd_fetch(gd, &op, GD_SFDP_UID_LEN, gd->otp.uid);
	return ret ?: GD_SFDP_UID_LEN;
}

/* 4Bh takes no other address than 0, so the ID has to come in one command. */
static int gd_uid_from_4bh(struct gd_nor *gd)
{
	struct spi_mem_op op;
	int ret;

	/* It is shaped like a read of the security registers, and goes wrong like one. */
	if (!gd->otp.size || gd->otp.read_max < GD_UID_LEN)
		return 0;

	ret = gd_addr_select_otp(gd);
	if (ret < 0)
		return ret;

	gd_op_init_read(&op, GD_OP_READ_UID, ret, 0);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, GD_UID_LEN);
	if (ret < GD_UID_LEN)
		return min(ret, 0);

	/* A controller that splits reads without saying so cuts an odd length elsewhere. */
	memcpy(gd->otp.uid, gd->nor->bouncebuf, GD_UID_LEN);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, GD_UID_LEN - 1);
	if (ret < 0)
		return ret;

	return memcmp(gd->otp.uid, gd->nor->bouncebuf, ret) ? 0 : GD_UID_LEN;
}

/* Puts the ID on offer, or says why not. It comes after gd_security_probe(). */
int gd_uid_probe(struct gd_nor *gd)
{
	const u8 *uid = gd->otp.uid;
	int len, half;

	if (gd->part.id[0] != GD_MFR_GIGADEVICE)
		len = gd_uid_from_sfdp(gd);
	else
		len = gd_uid_from_4bh(gd);
	if (len < 0)
		return len;

	/*
	 * Older chips send half an ID or none. The pieces of a split read come
	 * from a line that nothing drives, or are the first piece again.
	 */
	half = len / 2;
	if (memchr_inv(uid + half, 0xff, half) && memchr_inv(uid + half, 0, half) &&
	    memcmp(uid, uid + half, half))
		gd->otp.uid_len = len;
	else
		dev_warn(gd->nor->dev, "no unique ID: the chip or the controller gives none whole\n");

	return 0;
}
