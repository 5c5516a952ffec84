// SPDX-License-Identifier: GPL-2.0
/* Addresses beyond 16 MiB. The address mode and the bank change only within a request. */
#include "../gd.h"

#define GD_OP_WRITE_EAR		0xc5
#define GD_OP_READ_EAR		0xc8

/* Has ADS and EAR read again before their next use: another master may have changed them. */
void gd_addr_forget(struct gd_nor *gd)
{
	gd->addr.ads = GD_NOT_KNOWN;
	gd->addr.ear = GD_NOT_KNOWN;
}

/* The mode that a boot ROM expects. Where ADP cannot be read, the best guess is as we found it. */
static bool gd_boot_ads(const struct gd_nor *gd)
{
	return gd->layout.adp ? gd->status.live & gd->layout.adp : gd->addr.found_ads;
}

static int gd_ads_get(struct gd_nor *gd)
{
	int ret;

	if (gd->addr.ads == GD_NOT_KNOWN) {
		ret = gd_sr2_trusted(gd, gd->layout.ads);
		if (ret < 0)
			return ret;

		gd->addr.ads = !!ret;
	}

	return gd->addr.ads;
}

/* Enters or leaves 4-byte mode, unless ADS shows that the chip is in the mode already. */
int gd_set_4byte_addr_mode(struct spi_nor *nor, bool enable)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_ads_get(gd);
	if (ret == !enable) {
		gd->addr.ads = GD_NOT_KNOWN;
		ret = gd_cmd(gd, enable ? SPINOR_OP_EN4B : SPINOR_OP_EX4B);
		if (!ret)
			ret = gd_ads_get(gd);
	}
	if (ret < 0)
		return ret;

	return ret == enable ? 0 : -EIO;
}

/* Where EAR is not our way of addressing, we only tidy up after the chip, and can do without. */
static int gd_ear_error(const struct gd_nor *gd, int ret)
{
	return gd->addr.method == GD_ADDR_EAR ? ret : gd_unless_refused(ret);
}

static int gd_bank(const struct gd_nor *gd, u8 ear)
{
	return ear & (gd->part.size / SZ_16M - 1);
}

/* Returns the bank, or -errno. */
int gd_ear_get(struct gd_nor *gd)
{
	int ret;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 0;

	if (gd->addr.ear == GD_NOT_KNOWN) {
		ret = gd_read_trusted(gd, GD_OP_READ_EAR, 0, 0);
		if (ret < 0)
			return gd_ear_error(gd, ret);

		gd->addr.ear = gd_bank(gd, ret);
	}

	return gd->addr.ear;
}

static int gd_ear_write(struct gd_nor *gd, u8 bank)
{
	int ret, err;

	gd->addr.ear = GD_NOT_KNOWN;
	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	ret = gd_send(gd, GD_OP_WRITE_EAR, &bank, 1);
	err = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return gd_ear_error(gd, ret);
	if (err)
		return err;

	ret = gd_ear_get(gd);
	if (ret < 0)
		return ret;

	return ret == bank ? 0 : -EIO;
}

int gd_ear_set(struct gd_nor *gd, int bank)
{
	int ret;

	ret = gd_ear_get(gd);
	if (ret < 0)
		return ret;

	return ret == bank ? 0 : gd_ear_write(gd, bank);
}

static int gd_ear_and_ads_set(struct gd_nor *gd, int bank, bool four)
{
	int ret;

	ret = gd_ear_set(gd, bank);
	if (ret)
		return ret;

	return gd_set_4byte_addr_mode(gd->nor, four);
}

/* Makes @addr reachable. Returns the address that the command has to send, or -errno. */
int gd_addr_select(struct gd_nor *gd, u32 addr)
{
	int bank = addr / SZ_16M, ret = 0;

	if (gd->addr.method == GD_ADDR_EAR) {
		ret = gd_ear_and_ads_set(gd, bank, false);
		return ret ?: addr % SZ_16M;
	}

	/* The datasheet does not say whether a 4-byte address overwrites EAR. */
	if (gd->addr.ear != bank && gd->addr.ear_is_kept_in != gd_boot_ads(gd))
		gd->addr.ear = GD_NOT_KNOWN;
	if (gd->addr.method == GD_ADDR_MODE)
		ret = gd_set_4byte_addr_mode(gd->nor, true);

	return ret ?: addr;
}

/* The commands for OTP and the unique ID follow ADS. Returns their address bytes, or -errno. */
int gd_addr_select_otp(struct gd_nor *gd)
{
	bool four = gd_boot_ads(gd) && gd->addr.method != GD_ADDR_EAR;
	int ret;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 3;

	gd_addr_forget(gd);
	ret = gd_ear_and_ads_set(gd, 0, four);
	return ret ?: 3 + four;
}

/*
 * A dip of the supply resets ADS and EAR, and the address would then mean other cells.
 * So look at both once more after the write enable. A later dip clears WEL, and the
 * chip then ignores the program or erase.
 */
int gd_addr_check(struct gd_nor *gd)
{
	int ret;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 0;

	ret = gd_status_peek(gd, gd->layout.ads);
	if (ret < 0)
		return ret;
	if (!!ret != gd->addr.ads)
		return -EIO;
	if (gd->addr.ads || gd->addr.ear == GD_NOT_KNOWN)
		return 0;

	ret = gd_read_byte(gd, GD_OP_READ_EAR, 0, 0);
	if (ret < 0)
		return ret;

	return gd_bank(gd, ret) == gd->addr.ear ? 0 : -EIO;
}

/*
 * The same for GM25VQ64C's OTP mode, which no register shows. Entering the mode again
 * makes up for an earlier dip, and WEL then shows that there has been no later one.
 */
int gd_check_otp_mode(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	return gd_check_wel(gd);
}

/* Puts EAR and the address mode as a boot ROM expects them. */
int gd_addr_restore(struct gd_nor *gd)
{
	int ret;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 0;

	/* The 4-byte opcodes work in either mode. */
	ret = gd_ear_and_ads_set(gd, 0, gd_boot_ads(gd));
	return gd->addr.method == GD_ADDR_OPCODES ? gd_unless_refused(ret) : ret;
}

/* Whether gd_addr_restore() had all the commands that it needed. */
bool gd_addr_is_restored(const struct gd_nor *gd)
{
	return gd->addr.method == GD_ADDR_3BYTE ||
	       (!gd->addr.ear && gd->addr.ads == gd_boot_ads(gd));
}

int gd_addr_init(struct gd_nor *gd)
{
	int ret;

	gd->addr.method = gd->part.size > SZ_16M ? GD_ADDR_OPCODES : GD_ADDR_3BYTE;
	gd->addr.ear_is_kept_in = GD_NOT_KNOWN;
	gd_addr_forget(gd);
	if (!gd->layout.ads)
		return 0;

	ret = gd_ads_get(gd);
	gd->addr.found_ads = ret > 0;
	return min(ret, 0);
}

/* Tries the commands of the method, since a controller may refuse them only when sent. */
static int gd_addr_try(struct gd_nor *gd)
{
	int ret;

	if (gd->addr.method == GD_ADDR_EAR)
		return gd_ear_write(gd, 0);
	if (!gd_can_send(gd, SPINOR_OP_EN4B, 0) || !gd_can_send(gd, SPINOR_OP_EX4B, 0))
		return -EOPNOTSUPP;

	ret = gd_set_4byte_addr_mode(gd->nor, !gd_boot_ads(gd));
	if (ret)
		return ret;

	return gd_set_4byte_addr_mode(gd->nor, gd_boot_ads(gd));
}

/* Goes from the 4-byte opcodes to what the user or the controller wants. */
int gd_addr_choose(struct gd_nor *gd)
{
	bool four_bytes_work;
	struct spi_mem_op op;
	int ret;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 0;

	gd_op_init(&op, SPINOR_OP_PP_4B, 4, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, 2);
	four_bytes_work = spi_mem_supports_op(gd->nor->spimem, &op);
	gd->addr.method = four_bytes_work ? READ_ONCE(gd_options.addressing) : GD_ADDR_EAR;
	if (gd->addr.method == GD_ADDR_OPCODES)
		return 0;

	ret = gd_addr_try(gd);
	if (ret != -EOPNOTSUPP || !four_bytes_work)
		return ret;

	gd->addr.method = GD_ADDR_OPCODES;
	return 0;
}

/* After a read beyond 16 MiB with EAR at 0: notes whether the chip has left EAR alone. */
int gd_addr_note_ear(struct gd_nor *gd)
{
	int ret;

	ret = gd_ear_get(gd);
	if (!ret)
		gd->addr.ear_is_kept_in = gd_boot_ads(gd);
	if (gd->addr.ear != GD_NOT_KNOWN)
		gd->found.address_keeps_ear = gd->addr.ear ? GD_NO : GD_YES;

	return min(ret, 0);
}
