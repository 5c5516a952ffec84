// SPDX-License-Identifier: GPL-2.0
/* Addresses beyond 16 MiB. Mode and bank change for one call at a time. */
#include <linux/sizes.h>

#include "gd.h"

static int gd_set_ads(struct gd_nor *gd, bool four)
{
	u32 ads;
	int ret;

	if (gd->ads == four)
		return 0;

	gd->ads = -1;
	ret = spi_nor_set_4byte_addr_mode_en4b_ex4b(gd->nor, four) ?:
	      gd_status_peek(gd, gd->part->layout->ads, &ads);
	if (ret || !!ads != four)
		return ret ?: -EIO;

	gd->ads = four;
	return 0;
}

static int gd_set_ear(struct gd_nor *gd, u8 bank)
{
	struct spi_nor *nor = gd->nor;
	int ret;

	if (gd->ear == bank)
		return 0;

	gd->ear = -1;
	ret = spi_nor_write_enable(nor) ?: gd_send(nor, GD_OP_WRITE_EAR, bank, 1) ?:
	      spi_nor_write_disable(nor) ?: gd_read_byte(nor, GD_OP_READ_EAR);
	if (ret < 0)
		return ret;
	if ((ret & (gd->part->size / SZ_16M - 1)) != bank)
		return -EIO;

	gd->ear = bank;
	return 0;
}

/* Makes *addr reachable, and turns it and *len into what one command can take. */
int gd_addr_select(struct gd_nor *gd, u32 *addr, size_t *len)
{
	u8 bank = *addr / SZ_16M;

	if (gd->addressing == GD_ADDR_MODE)
		return gd_set_ads(gd, true);
	if (gd->addressing != GD_ADDR_EAR)
		return 0;

	*addr %= SZ_16M;
	*len = min_t(size_t, *len, SZ_16M - *addr);
	return gd_set_ads(gd, false) ?: gd_set_ear(gd, bank);
}

/*
 * Returns the address length for the security registers and the unique ID, or
 * -errno. Their commands have no 4-byte form and follow ADS.
 */
int gd_addr_select_otp(struct gd_nor *gd)
{
	size_t len = 0;
	u32 addr = 0;

	return gd_addr_select(gd, &addr, &len) ?: gd->ads == 1 ? 4 : 3;
}

/* As at power-on. */
int gd_addr_idle(struct gd_nor *gd)
{
	if (gd->addressing == GD_ADDR_3BYTE)
		return 0;

	return gd_set_ear(gd, 0) ?: gd_set_ads(gd, gd->status & gd->part->layout->adp);
}

/* The form of an array command that goes with the addressing. */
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
