// SPDX-License-Identifier: GPL-2.0
/* The unique ID, which is read once, at probe. */
#include "../gd.h"

#define GD_OP_READ_UID		0x4b

#define GD_SFDP_UID_ADDR	0x80
#define GD_SFDP_UID_LEN		12

/* Older chips send an ID of 8 bytes, and then FFh. */
#define GD_SHORT_UID_LEN	8

/*
 * Whether the second half of @len bytes can be real. The later pieces of a split read come
 * from a line that nothing drives, or are the first piece again.
 */
static bool gd_uid_is_whole(const u8 *uid, int len)
{
	int half = len / 2;

	return memchr_inv(uid + half, 0xff, half) && memchr_inv(uid + half, 0, half) &&
	       memcmp(uid, uid + half, half);
}

/* This and the next two return the ID's length, 0 if it cannot be trusted, or -errno. */
static int gd_uid_from_sfdp(struct gd_nor *gd)
{
	struct spi_mem_op op;
	int ret;

	gd_op_init_read(&op, SPINOR_OP_RDSFDP, 3, GD_SFDP_UID_ADDR);
	ret = gd_fetch(gd, &op, GD_SFDP_UID_LEN, gd->otp.uid);
	return ret ?: GD_SFDP_UID_LEN;
}

/*
 * A controller that splits reads after 8 bytes makes a long ID look like a short one: the
 * chip ignores the second piece, whose address is 8. So send the dummy byte as one more
 * address byte. The 8 then falls into that byte, and the second piece repeats the first.
 */
static int gd_uid_confirm_short(struct gd_nor *gd, u8 naddr)
{
	const u8 *rest = gd->otp.uid + GD_SHORT_UID_LEN;
	struct spi_mem_op op;
	int ret;

	if (!memcmp(gd->otp.uid, rest, GD_SHORT_UID_LEN))
		return 0;

	gd_op_init(&op, GD_OP_READ_UID, naddr + 1, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_IN, GD_UID_LEN);
	if (naddr == 4 || !spi_mem_supports_op(gd->nor->spimem, &op))
		return GD_SHORT_UID_LEN;

	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, GD_UID_LEN);
	if (ret < GD_UID_LEN)
		return min(ret, 0);

	return memcmp(gd->otp.uid, gd->nor->bouncebuf, GD_UID_LEN) ? 0 : GD_SHORT_UID_LEN;
}

/* 4Bh takes no other address than 0, so the ID has to come in one command. */
static int gd_uid_from_4bh(struct gd_nor *gd)
{
	struct spi_mem_op op;
	int naddr, ret;

	/* It is shaped like a read of the security registers, and goes wrong like one. */
	if (!gd->otp.size || gd->otp.read_max < GD_UID_LEN)
		return 0;

	naddr = gd_addr_select_otp(gd);
	if (naddr < 0)
		return naddr;

	gd_op_init_read(&op, GD_OP_READ_UID, naddr, 0);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, GD_UID_LEN);
	if (ret < GD_UID_LEN)
		return min(ret, 0);

	/* A controller that splits reads without saying so cuts an odd length elsewhere. */
	memcpy(gd->otp.uid, gd->nor->bouncebuf, GD_UID_LEN);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, GD_UID_LEN - 1);
	if (ret < 0)
		return ret;
	if (memcmp(gd->otp.uid, gd->nor->bouncebuf, ret))
		return 0;
	if (gd_uid_is_whole(gd->otp.uid, GD_UID_LEN))
		return GD_UID_LEN;

	return gd_uid_confirm_short(gd, naddr);
}

/* Puts the ID on offer, or says why not. It comes after gd_security_probe(). */
int gd_uid_probe(struct gd_nor *gd)
{
	int len;

	if (gd->part.id[0] != GD_MFR_GIGADEVICE)
		len = gd_uid_from_sfdp(gd);
	else
		len = gd_uid_from_4bh(gd);
	if (len < 0)
		return len;

	if (gd_uid_is_whole(gd->otp.uid, len))
		gd->otp.uid_len = len;
	else
		dev_warn(gd->nor->dev, "no unique ID: the chip or the controller gives none whole\n");

	return 0;
}
