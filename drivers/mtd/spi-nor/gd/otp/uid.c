// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the chip's factory-set unique ID, once, at probe.
 *
 * GigaDevice's parts send 16 bytes in answer to 4Bh, or 8 bytes on older chips. GM25VQ64C
 * has 12 bytes in its SFDP space instead.
 *
 * 4Bh takes only the address 0, so the whole ID has to come in one command. Some
 * controllers split a read into several commands without saying so, and the later pieces
 * are then wrong. A wrong ID is worse than none, so most of this file checks for such a
 * split.
 */
#include "../gd.h"

#define GD_OP_READ_UID		0x4b

#define GD_SFDP_UID_ADDR	0x80
#define GD_SFDP_UID_LEN		12

/* Older chips send an ID of 8 bytes, and then FFh. */
#define GD_SHORT_UID_LEN	8

/*
 * Whether the second half of the @len bytes at @uid can be real. After a split read, that
 * half is all FFh or all 00h if the chip has ignored the later commands. If the chip has
 * answered them from the start of the ID, it repeats the first half.
 */
static bool gd_uid_is_whole(const u8 *uid, int len)
{
	int half = len / 2;

	return memchr_inv(uid + half, 0xff, half) && memchr_inv(uid + half, 0, half) &&
	       memcmp(uid, uid + half, half);
}

/*
 * This function and the next two read into gd->otp.uid, or check what is there. Each
 * returns the length of the ID, 0 if the ID cannot be trusted, or -errno.
 */
static int gd_uid_from_sfdp(struct gd_nor *gd)
{
	struct spi_mem_op op;
	int ret;

	gd_op_init_read(&op, SPINOR_OP_RDSFDP, 3, GD_SFDP_UID_ADDR);
	ret = gd_fetch(gd, &op, GD_SFDP_UID_LEN, gd->otp.uid);
	return ret ?: GD_SFDP_UID_LEN;
}

/*
 * For an ID whose last 8 bytes are blank, or repeat the first 8. If they are blank, there
 * are two explanations. The chip may have an ID of just 8 bytes. Or the controller has
 * split the read after 8 bytes, and the chip has ignored the second command, because its
 * address was 8 instead of 0.
 *
 * To tell them apart, read again, and send the dummy byte as a fourth address byte. A
 * controller that splits now puts the 8 into the byte that the chip takes for the dummy.
 * The chip then answers the second command too, so the result differs from the first read.
 * Where this trial cannot be sent, the short ID is accepted.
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

static int gd_uid_from_4bh(struct gd_nor *gd)
{
	struct spi_mem_op op;
	int naddr, ret;

	/*
	 * 4Bh has the same form as a read of the security registers. So it can be trusted
	 * only if this controller gets those reads right, at this length.
	 */
	if (!gd->otp.size || gd->otp.read_max < GD_UID_LEN)
		return 0;

	naddr = gd_addr_select_otp(gd);
	if (naddr < 0)
		return naddr;

	gd_op_init_read(&op, GD_OP_READ_UID, naddr, 0);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, GD_UID_LEN);
	if (ret < GD_UID_LEN)
		return min(ret, 0);

	/*
	 * Read again, one byte less. A controller that splits reads without saying so cuts
	 * an odd length at other places, and the two results then differ.
	 */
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

/*
 * Offers the unique ID, or logs that there is none. Call gd_security_probe() first, which
 * finds out what reads the controller gets right.
 */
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
