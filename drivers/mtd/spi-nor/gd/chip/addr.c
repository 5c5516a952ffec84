// SPDX-License-Identifier: GPL-2.0
/* Addresses beyond 16 MiB. Mode and bank change only while a request runs. */
#include <linux/sizes.h>

#include "../gd.h"

#define GD_OP_WRITE_EAR		0xc5
#define GD_OP_READ_EAR		0xc8

/* Return: whether what an array address means depends on ADS or EAR. */
bool gd_addr_needs_state(const struct gd_nor *gd)
{
	return gd->addressing == GD_ADDR_MODE || gd->addressing == GD_ADDR_EAR;
}

/*
 * Has ADS and EAR read again before their next use. Between two requests,
 * another master on the bus may have changed them.
 */
void gd_addr_forget(struct gd_nor *gd)
{
	gd->ads = GD_NOT_KNOWN;
	gd->ear = GD_NOT_KNOWN;
}

static int gd_ads_fetch(struct gd_nor *gd)
{
	u32 ads;
	int ret;

	if (gd->ads != GD_NOT_KNOWN)
		return 0;

	ret = gd_status_read(gd, gd->layout.ads, &ads);
	if (ret)
		return ret;

	gd->ads = !!ads;
	return 0;
}

static int gd_ads_set(struct gd_nor *gd, bool four)
{
	int ret;

	ret = gd_ads_fetch(gd);
	if (ret || gd->ads == four)
		return ret;

	gd->ads = GD_NOT_KNOWN;
	ret = gd_cmd(gd, four ? SPINOR_OP_EN4B : SPINOR_OP_EX4B);
	if (ret)
		return ret;

	ret = gd_ads_fetch(gd);
	if (ret)
		return ret;

	return gd->ads == four ? 0 : -EIO;
}

/* Where EAR is not our way of addressing, we are only tidying up after the chip. */
static int gd_ear_error(const struct gd_nor *gd, int ret)
{
	return ret == -EOPNOTSUPP && gd->addressing != GD_ADDR_EAR ? 0 : ret;
}

int gd_ear_get(struct gd_nor *gd, u8 *bank)
{
	int ret;

	*bank = 0;
	if (gd->addressing == GD_ADDR_3BYTE)
		return 0;

	if (gd->ear == GD_NOT_KNOWN) {
		u8 value;

		ret = gd_read_confirmed(gd, GD_OP_READ_EAR, 0, 0, &value);
		if (ret)
			return gd_ear_error(gd, ret);

		gd->ear = value & (gd->part.size / SZ_16M - 1);
	}

	*bank = gd->ear;
	return 0;
}

static int gd_ear_write(struct gd_nor *gd, u8 bank)
{
	int ret, err;
	u8 now;

	gd->ear = GD_NOT_KNOWN;
	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	ret = gd_send(gd, GD_OP_WRITE_EAR, &bank, 1);
	err = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return gd_ear_error(gd, ret);
	if (err)
		return err;

	ret = gd_ear_get(gd, &now);
	if (ret)
		return ret;

	return now == bank ? 0 : -EIO;
}

int gd_ear_set(struct gd_nor *gd, u8 bank)
{
	int ret;
	u8 now;

	ret = gd_ear_get(gd, &now);
	if (ret || now == bank)
		return ret;

	return gd_ear_write(gd, bank);
}

/* Makes *addr reachable, and turns it and *len into what one command can take. */
int gd_addr_select(struct gd_nor *gd, u32 *addr, size_t *len)
{
	u8 bank = *addr / SZ_16M;
	int ret;

	if (gd->addressing == GD_ADDR_3BYTE)
		return 0;

	if (gd->addressing == GD_ADDR_EAR) {
		*addr %= SZ_16M;
		*len = min_t(size_t, *len, SZ_16M - *addr);
		ret = gd_ads_set(gd, false);
		if (ret)
			return ret;

		return gd_ear_set(gd, bank);
	}

	/* The datasheet does not say whether a 4-byte address overwrites EAR. */
	if (gd->ear != bank && gd->ear_is_kept_in != gd->boot_ads)
		gd->ear = GD_NOT_KNOWN;

	return gd->addressing == GD_ADDR_MODE ? gd_ads_set(gd, true) : 0;
}

/*
 * Sets *naddr to the address length for the security registers and the unique
 * ID. Their commands have no 4-byte form and follow ADS.
 */
int gd_addr_select_otp(struct gd_nor *gd, u8 *naddr)
{
	bool four = gd->boot_ads && gd->addressing != GD_ADDR_EAR;
	int ret;

	*naddr = four ? 4 : 3;
	if (gd->addressing == GD_ADDR_3BYTE)
		return 0;

	gd_addr_forget(gd);
	ret = gd_ear_set(gd, 0);
	if (ret)
		return ret;

	return gd_ads_set(gd, four);
}

/* Puts EAR and the address mode as a boot ROM expects them. */
int gd_addr_restore(struct gd_nor *gd)
{
	int ret;

	if (gd->addressing == GD_ADDR_3BYTE)
		return 0;

	ret = gd_ear_set(gd, 0);
	if (ret)
		return ret;

	/* The 4-byte opcodes work in either mode. */
	ret = gd_ads_set(gd, gd->boot_ads);
	return ret == -EOPNOTSUPP && gd->addressing == GD_ADDR_OPCODES ? 0 : ret;
}

/* Return: false if a refused command left that in doubt. */
bool gd_addr_is_restored(const struct gd_nor *gd)
{
	return gd->addressing == GD_ADDR_3BYTE || (!gd->ear && gd->ads == gd->boot_ads);
}

/* Tries the commands of gd->addressing, since supports_op() is only a claim. */
static int gd_addr_try(struct gd_nor *gd)
{
	int ret;

	if (gd->addressing == GD_ADDR_EAR)
		return gd_ear_write(gd, 0);
	if (!gd_can_send(gd, SPINOR_OP_EN4B, 0) || !gd_can_send(gd, SPINOR_OP_EX4B, 0))
		return -EOPNOTSUPP;

	ret = gd_ads_set(gd, !gd->boot_ads);
	if (ret)
		return ret;

	return gd_ads_set(gd, gd->boot_ads);
}

/* Goes from the 4-byte opcodes to what the user or the controller wants. */
int gd_addr_choose(struct gd_nor *gd)
{
	bool four_bytes_work;
	struct spi_mem_op op;
	int ret;

	if (gd->addressing == GD_ADDR_3BYTE)
		return 0;

	gd_op_init(&op, SPINOR_OP_PP_4B, 4, 0);
	gd_op_data(&op, gd->nor, SPI_MEM_DATA_OUT, 2);
	four_bytes_work = spi_mem_supports_op(gd->nor->spimem, &op);
	gd->addressing = four_bytes_work ? READ_ONCE(gd_options.addressing) : GD_ADDR_EAR;
	if (gd->addressing == GD_ADDR_OPCODES)
		return 0;

	ret = gd_addr_try(gd);
	if (ret != -EOPNOTSUPP || !four_bytes_work)
		return ret;

	gd->addressing = GD_ADDR_OPCODES;
	return 0;
}

/* Return: the form of an array command that goes with the addressing. */
u8 gd_addr_opcode(const struct gd_nor *gd, u8 opcode)
{
	if (gd->addressing != GD_ADDR_OPCODES)
		return opcode;

	switch (opcode) {
	case SPINOR_OP_PP:
		return SPINOR_OP_PP_4B;
	case SPINOR_OP_PP_1_1_4:
		return SPINOR_OP_PP_1_1_4_4B;
	case SPINOR_OP_BE_4K:
		return SPINOR_OP_BE_4K_4B;
	case SPINOR_OP_BE_32K:
		return SPINOR_OP_BE_32K_4B;
	case SPINOR_OP_SE:
		return SPINOR_OP_SE_4B;
	default:
		return spi_nor_convert_3to4_read(opcode);
	}
}
