// SPDX-License-Identifier: GPL-2.0
/*
 * Reaching addresses beyond 16 MiB, which only GD25Q256E has. There are three methods:
 *
 *   GD_ADDR_OPCODES   separate opcodes, which always take four address bytes
 *   GD_ADDR_MODE      the ordinary opcodes in 4-byte mode, which the status bit ADS shows
 *   GD_ADDR_EAR       three address bytes within a bank of 16 MiB, which the extended
 *                     address register (EAR) selects
 *
 * All smaller parts have GD_ADDR_3BYTE, and need none of this.
 *
 * A watchdog reset does not reset the flash, and the boot ROM then expects the power-on
 * address mode and bank 0. So the mode and the bank are changed only within a request, and
 * gd_addr_restore() puts them back at its end.
 */
#include "../gd.h"

#define GD_OP_WRITE_EAR		0xc5
#define GD_OP_READ_EAR		0xc8

/*
 * Drops the cached ADS and EAR, so that they are read again before their next use. A dip
 * or another master may have changed them.
 */
void gd_addr_forget(struct gd_nor *gd)
{
	gd->addr.ads = GD_NOT_KNOWN;
	gd->addr.ear = GD_NOT_KNOWN;
}

/*
 * Returns whether the chip powers on in 4-byte mode, which is then the mode that a boot
 * ROM expects. The status bit ADP says so. If the controller cannot read the register that
 * holds ADP, the best guess is the mode in which the probe found the chip.
 */
static bool gd_boot_ads(const struct gd_nor *gd)
{
	return gd->layout.adp ? gd->status.live & gd->layout.adp : gd->addr.found_ads;
}

/* Returns 1 if the chip is in 4-byte mode, 0 if it is not, or -errno. */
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

/*
 * Enters or leaves 4-byte mode, and reads ADS back to check. Sends no command if the chip
 * is in the wanted mode already.
 */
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

/*
 * Filters the result of a command for EAR. Only GD_ADDR_EAR depends on those commands. The
 * other methods use them just to leave EAR at 0 for the boot ROM, so there it is no error
 * if the controller refuses them.
 */
static int gd_ear_error(const struct gd_nor *gd, int ret)
{
	return gd->addr.method == GD_ADDR_EAR ? ret : gd_ignore_refusal(ret);
}

static int gd_bank(const struct gd_nor *gd, u8 ear)
{
	return ear & (gd->part.size / SZ_16M - 1);
}

/*
 * Returns the bank that EAR selects, or -errno. It also returns 0 where gd_ear_error()
 * excuses a refused read, and gd->addr.ear then stays GD_NOT_KNOWN.
 */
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

/* Writes EAR and reads it back. Write Disable follows in case the chip leaves WEL set. */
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

/*
 * Sets the bank or the address mode that a command for @addr needs. Returns the address
 * that the command has to send, or -errno. For example, with GD_ADDR_EAR an @addr of
 * 0x1000100 selects bank 1 and returns 0x100.
 */
int gd_addr_select(struct gd_nor *gd, u32 addr)
{
	int bank = addr / SZ_16M, ret = 0;

	if (gd->addr.method == GD_ADDR_EAR) {
		ret = gd_ear_and_ads_set(gd, bank, false);
		return ret ?: addr % SZ_16M;
	}

	/*
	 * The datasheet does not say whether a 4-byte address overwrites EAR with its top
	 * byte. Unless the probe has seen that it does not, EAR has to be read again after
	 * an access to another bank.
	 */
	if (gd->addr.ear != bank && gd->addr.ear_is_kept_in != gd_boot_ads(gd))
		gd->addr.ear = GD_NOT_KNOWN;
	if (gd->addr.method == GD_ADDR_MODE)
		ret = gd_set_4byte_addr_mode(gd->nor, true);

	return ret ?: addr;
}

/*
 * Prepares for the commands for OTP and the unique ID. They have no 4-byte opcodes, so the
 * length of their address follows the chip's address mode, whichever method the array
 * uses. This selects bank 0 and the power-on mode, or 3-byte mode with GD_ADDR_EAR.
 * Returns the number of address bytes to send, or -errno.
 */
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
 * Checks that ADS and EAR are still as they were selected. Call it between the Write
 * Enable and the command of a program or erase. Returns 0, -EIO if either has changed, or
 * another -errno.
 *
 * A dip resets both, and the address would then mean other cells. For example, a page for
 * 0x1000100 is sent as 0x100 with EAR = 1. After a dip EAR is 0, and the page would land
 * at 0x100, where the boot loader may be. This check catches a dip before the Write
 * Enable. A later dip clears WEL, and the chip then ignores the command.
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

	/* In 4-byte mode the chip ignores EAR, and an unknown EAR cannot be compared. */
	if (gd->addr.ads || gd->addr.ear == GD_NOT_KNOWN)
		return 0;

	ret = gd_read_byte(gd, GD_OP_READ_EAR, 0, 0);
	if (ret < 0)
		return ret;

	return gd_bank(gd, ret) == gd->addr.ear ? 0 : -EIO;
}

/*
 * Does for GM25VQ64C's OTP mode what gd_addr_check() does for the bank. A dip ends that
 * mode, and a write meant for OTP would then land in the array.
 *
 * No register shows the mode, so it is simply entered again. That makes up for a dip
 * before the Write Enable. If WEL is still set afterwards, there has been no later dip.
 */
int gd_check_otp_mode(struct gd_nor *gd)
{
	int ret;

	ret = gd_cmd(gd, GD_OP_ENTER_OTP);
	if (ret)
		return ret;

	return gd_check_wel(gd);
}

/* Selects bank 0 and the power-on address mode, as a boot ROM expects them. */
int gd_addr_restore(struct gd_nor *gd)
{
	int ret;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 0;

	/*
	 * The 4-byte opcodes work in either mode, so with them it is no error if the
	 * controller refuses to change the mode.
	 */
	ret = gd_ear_and_ads_set(gd, 0, gd_boot_ads(gd));
	return gd->addr.method == GD_ADDR_OPCODES ? gd_ignore_refusal(ret) : ret;
}

/*
 * Whether the bank and the mode are known to be as a boot ROM expects them. They may not
 * be even after gd_addr_restore() has succeeded, since that excuses some refused commands.
 */
bool gd_addr_is_restored(const struct gd_nor *gd)
{
	return gd->addr.method == GD_ADDR_3BYTE ||
	       (!gd->addr.ear && gd->addr.ads == gd_boot_ads(gd));
}

/* Starts with the default method, and notes the address mode in which the chip is found. */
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

/*
 * Sends the commands that the chosen method depends on, as a trial. Asking the controller
 * is not enough, since some refuse a command only when it is sent.
 */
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

/*
 * Chooses the method. A controller that cannot send four address bytes gets GD_ADDR_EAR.
 * Any other gets the method that the module parameter gd_addressing names, or the 4-byte
 * opcodes if it refuses that method's commands.
 */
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

/*
 * Finds out whether a 4-byte address overwrites EAR. The caller has just read beyond
 * 16 MiB with EAR at 0, so if EAR is still 0, the chip leaves it alone.
 */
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
