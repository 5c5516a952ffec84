// SPDX-License-Identifier: GPL-2.0
/*
 * Reaching addresses beyond 16 MiB. There are three methods:
 *
 *   GD_ADDR_OPCODES   separate opcodes, which always take four address bytes
 *   GD_ADDR_MODE      the ordinary opcodes in 4-byte mode, which the status bit ADS shows
 *   GD_ADDR_EAR       three address bytes within a bank of 16 MiB, which the extended
 *                     address register (EAR) selects
 *
 * A watchdog reset does not reset the flash, and the boot ROM then expects the power-on
 * address mode and bank 0. So the mode and the bank differ from those only within a request.
 */
#include "gd.h"

#define GD_OP_WRITE_EAR		0xc5
#define GD_OP_READ_EAR		0xc8

/* Reads the address mode and the bank into *@found. */
static int gd_addr_read(struct gd_nor *gd, struct gd_addr *found)
{
	u32 ads;
	int ret;

	ret = gd_read_regs(gd, gd->layout->ads, &ads);
	if (!ret)
		ret = gd_read_byte(gd, GD_OP_READ_EAR, &found->bank);

	found->four = ads;
	found->bank &= gd->part->size / SZ_16M - 1;
	return ret;
}

static int gd_write_bank(struct gd_nor *gd, u8 bank, bool keep_wel)
{
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	gd->nor->bouncebuf[0] = bank;
	ret = gd_transfer(gd->nor, &(struct gd_op){ GD_OP_WRITE_EAR }, SPI_MEM_DATA_OUT, 1);
	if (ret < 0)
		return ret;

	/* The datasheet does not say whether C5h clears WEL. */
	return gd_cmd(gd, keep_wel ? SPINOR_OP_WREN : SPINOR_OP_WRDI);
}

/*
 * Selects the address mode and the bank, and makes sure of both by a read.
 *
 * A program or erase calls this after its Write Enable, with @keep_wel. For example, a page
 * for 0x1000100 is sent as 0x100 in bank 1. A dip of the supply selects bank 0, where the
 * page would hit the boot loader. The read catches an earlier dip, and a later one clears WEL.
 */
int gd_addr_select(struct gd_nor *gd, bool four, u8 bank, bool keep_wel)
{
	struct gd_addr now = gd->addr;
	int tries, ret = 0;

	if (gd->addr.method == GD_ADDR_3BYTE)
		return 0;

	gd->addr.four = four;
	gd->addr.bank = bank;

	/* The first round goes by our record. The second is for what another master has changed. */
	for (tries = 0; tries < 2; tries++) {
		if (now.four != four)
			ret = gd_cmd(gd, four ? SPINOR_OP_EN4B : SPINOR_OP_EX4B);
		if (!ret && now.bank != bank)
			ret = gd_write_bank(gd, bank, keep_wel);
		if (!ret)
			ret = gd_addr_read(gd, &now);
		if (ret || (now.four == four && now.bank == bank))
			return ret;
	}

	return -EIO;
}

int gd_set_4byte_addr_mode(struct spi_nor *nor, bool enable)
{
	struct gd_nor *gd = nor_to_gd(nor);

	return gd_addr_select(gd, enable, gd->addr.bank, false);
}

/*
 * Prepares for an access to *@len bytes of the array at *@addr. Turns *@addr into the address
 * to send, and shortens *@len to what one command can reach.
 */
int gd_addr_prepare(struct gd_nor *gd, u32 *addr, size_t *len, bool keep_wel)
{
	u8 bank = *addr / SZ_16M;
	int ret = 0;

	if (gd->addr.method == GD_ADDR_EAR) {
		*addr %= SZ_16M;
		*len = min_t(size_t, *len, SZ_16M - *addr);
		return gd_addr_select(gd, false, bank, keep_wel);
	}

	if (gd->addr.method == GD_ADDR_MODE)
		ret = gd_addr_select(gd, true, gd->addr.bank, keep_wel);
	if (gd->addr.sets_ear)
		gd->addr.bank = (*addr + *len - 1) / SZ_16M;

	return ret;
}

/* Selects what a boot ROM expects. Without @check, it trusts our record of the chip's state. */
int gd_addr_restore(struct gd_nor *gd, bool check)
{
	bool four = gd->status.live & gd->layout->adp;

	if (!check && gd->addr.four == four && !gd->addr.bank)
		return 0;

	return gd_addr_select(gd, four, 0, false);
}

/* The datasheet does not say whether a 4-byte address overwrites EAR, as on Winbond's chips. */
static int gd_try_ear(struct gd_nor *gd)
{
	struct gd_op op = { SPINOR_OP_READ_FAST_4B, 4, 1, SZ_16M };
	int ret;
	u8 byte;

	ret = gd_fetch(gd, &op, 1, &byte);
	if (!ret)
		ret = gd_addr_read(gd, &gd->addr);
	if (ret || !gd->addr.bank)
		return ret;

	gd->addr.sets_ear = true;
	ret = gd_addr_restore(gd, false);

	/* If the controller cannot write EAR, a read at 0 puts it back for the core. */
	op.addr = 0;
	if (ret)
		gd_fetch(gd, &op, 1, &byte);

	return ret;
}

/*
 * Starts using @method, and fails if the controller cannot carry its commands. One that cannot
 * send four address bytes gets GD_ADDR_EAR.
 */
int gd_addr_probe(struct gd_nor *gd, enum gd_addressing method)
{
	struct spi_mem_op op = SPI_NOR_PP_OP(SPINOR_OP_PP_4B);
	int ret;

	op.addr.nbytes = 4;
	spi_nor_spimem_setup_op(gd->nor, &op, SNOR_PROTO_1_1_1);
	gd->addr.method = spi_mem_supports_op(gd->nor->spimem, &op) ? method : GD_ADDR_EAR;
	if (gd->addr.method == GD_ADDR_EAR)
		return gd_addr_select(gd, false, 1, false);

	ret = gd_try_ear(gd);
	if (ret || gd->addr.method == GD_ADDR_OPCODES)
		return ret;

	return gd_set_4byte_addr_mode(gd->nor, true);
}

/* Returns the form of @opcode, ordinary or with four address bytes, that our method needs. */
u8 gd_addr_opcode(const struct gd_nor *gd, u8 opcode)
{
	static const u8 forms[][2] = {
		{ SPINOR_OP_READ, SPINOR_OP_READ_4B },
		{ SPINOR_OP_READ_FAST, SPINOR_OP_READ_FAST_4B },
		{ SPINOR_OP_READ_1_1_2, SPINOR_OP_READ_1_1_2_4B },
		{ SPINOR_OP_READ_1_2_2, SPINOR_OP_READ_1_2_2_4B },
		{ SPINOR_OP_READ_1_1_4, SPINOR_OP_READ_1_1_4_4B },
		{ SPINOR_OP_READ_1_4_4, SPINOR_OP_READ_1_4_4_4B },
		{ SPINOR_OP_PP, SPINOR_OP_PP_4B },
		{ SPINOR_OP_PP_1_1_4, SPINOR_OP_PP_1_1_4_4B },
		{ SPINOR_OP_BE_4K, SPINOR_OP_BE_4K_4B },
		{ SPINOR_OP_BE_32K, SPINOR_OP_BE_32K_4B },
		{ SPINOR_OP_SE, SPINOR_OP_SE_4B },
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(forms); i++)
		if (opcode == forms[i][0] || opcode == forms[i][1])
			return forms[i][gd->addr.method == GD_ADDR_OPCODES];

	return opcode;
}
