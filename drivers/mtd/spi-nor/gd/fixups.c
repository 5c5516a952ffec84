// SPDX-License-Identifier: GPL-2.0
/*
 * Fixups for the GigaDevice GD25Q, GD25LQ, GD25LE and GD25VQ flashes, and for GM25VQ64C.
 * Start reading here: this file has the flash_info entries, and says which of the core's
 * hooks gets which function. Then read gd.h, for the state of a flash and for the terms
 * that the comments use.
 *
 * These chips need more than a table entry, for five reasons:
 *
 * - Several generations share each JEDEC ID, but differ in their status registers and their
 *   OTP. So SFDP has to confirm the part. Where the ID alone settles the registers, a chip
 *   without that confirmation is still driven, but gets no OTP.
 * - Most parts can protect ranges that the core's locking does not know, such as a single
 *   4 KiB sector, or everything except that sector.
 * - Most status bits exist twice. The chip acts on a volatile copy, and loads that copy
 *   from the non-volatile bits at power-on. A read shows only the volatile copy.
 * - Some status bits can never be cleared again, so one wrong status write can lock a chip
 *   for good.
 * - For its upper 16 MiB, GD25Q256E has a 4-byte address mode and a bank register. A
 *   watchdog reset changes neither, so between requests both must be as a boot ROM expects.
 *
 * The core still reads SFDP, moves the data and registers the MTD. The rest is here:
 *
 *   setup.c     identifies the chip, and takes it over or leaves it to the core
 *   parts/      what differs between the parts, as data, and the logic on that data
 *   chip/       commands, status registers, address modes and waiting
 *   request.c   what begins and ends every request
 *   access.c    the hooks around the core's read, write and erase
 *   protect/    block protection
 *   otp/        the security registers and the unique ID
 *   sysfs.c     the settings for which MTD has no ioctl
 *   system.c    system sleep, shutdown and unbind
 *   extras/     an optional layer with its own read, write and erase; see extras.h
 */
#include "gd.h"

/*
 * From Linux 7.2 on, the core reads SR2 with 35h for debugfs. A small chip without SFDP may
 * be a GD25D part, which lacks 35h.
 */
static int gd_small_late_init(struct spi_nor *nor)
{
	if (!nor->sfdp)
		nor->flags |= SNOR_F_NO_READ_CR;

	return 0;
}

static const struct spi_nor_fixups gd_small_fixups = {
	.late_init = gd_small_late_init,
};

/*
 * GD25Q512 has no 64 KiB erase, so offer the 32 KiB erase in its place. The core reads SFDP
 * after this hook, so a later chip with the same ID still gets the erases in its own table.
 */
static void gd25q512_default_init(struct spi_nor *nor)
{
	spi_nor_set_erase_type(&nor->params->erase_map.erase_type[1], SZ_32K, SPINOR_OP_BE_32K);
}

static const struct spi_nor_fixups gd25q512_fixups = {
	.default_init = gd25q512_default_init,
	.late_init = gd_small_late_init,
};

/*
 * Only the IDs that the core lacks. The core lists the other IDs in gigadevice.c and xmc.c,
 * and both of those files have spi_nor_gd_fixups as their manufacturer fixups. xmc.c is
 * there for GM25VQ64C, which has the ID of XMC's XM25QH64A and cannot be told from that
 * chip.
 *
 * The entries with a size are small chips without SFDP. They have no row in parts/table.c,
 * so the core drives them by itself, without locking or OTP. They share their IDs with the
 * GD25D parts, which have one status register and no quad reads, so the entries offer no
 * quad reads. Later chips with these IDs do have SFDP, and SPI_NOR_DUAL_READ makes the core
 * look for it.
 *
 * The entries without a size make the core insist on SFDP. That is on purpose: GD25LD05 to
 * GD25LD40 and GD25VQ21B have the same IDs but other status registers. They have no SFDP,
 * so their probe fails, as it does on a stock kernel.
 */
static const struct flash_info gd_nor_parts[] = {
	{
		GD_SIZE_AND_ID(SZ_64K, 0xc8, 0x40, 0x10),
		.name = "gd25q512",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
		.fixups = &gd25q512_fixups,
	}, {
		GD_SIZE_AND_ID(SZ_128K, 0xc8, 0x40, 0x11),
		.name = "gd25q10",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
		.fixups = &gd_small_fixups,
	}, {
		GD_SIZE_AND_ID(SZ_256K, 0xc8, 0x40, 0x12),
		.name = "gd25q20",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
		.fixups = &gd_small_fixups,
	}, {
		GD_SIZE_AND_ID(SZ_512K, 0xc8, 0x40, 0x13),
		.name = "gd25q40",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
		.fixups = &gd_small_fixups,
	}, {
		.id = SNOR_ID(0xc8, 0x42, 0x12),
		.name = "gd25vq20c",
	}, {
		.id = SNOR_ID(0xc8, 0x60, 0x10),
		.name = "gd25le05c",
	}, {
		.id = SNOR_ID(0xc8, 0x60, 0x11),
		.name = "gd25le10c",
	}, {
		.id = SNOR_ID(0xc8, 0x60, 0x12),
		.name = "gd25le20c",
	}, {
		.id = SNOR_ID(0xc8, 0x60, 0x13),
		.name = "gd25le40c",
	},
};

static const struct spi_nor_locking_ops gd_locking_ops = {
	.lock = gd_lock,
	.unlock = gd_unlock,
	.is_locked = gd_is_locked,
};

static const struct spi_nor_otp_ops gd_otp_ops = {
	.read = gd_otp_read,
	.write = gd_otp_write,
	.erase = gd_otp_erase,
	.lock = gd_otp_lock,
	.is_locked = gd_otp_is_locked,
};

/*
 * The core calls these around its own read, write and erase. They refuse a change of
 * protected bytes with -EROFS. Beyond 16 MiB they also select the address mode or the bank,
 * and put it back at the end of the request.
 */
static const struct spi_nor_access_ops gd_access_ops = {
	.begin = gd_access_begin,
	.prepare = gd_access_prepare,
	.end = gd_access_end,
};

/*
 * Runs when the core has set the MTD's methods, but has not yet registered the MTD. Adds
 * what the core has no hook for: system sleep, unbind, the unique ID, nvmem and sysfs.
 */
static int gd_init_mtd(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_system_init(gd);
	if (ret)
		return ret;

	gd_otp_init_mtd(gd);

	ret = gd_sysfs_init(gd);
	if (ret)
		return ret;

	return gd_extras_init_mtd(gd);
}

static int gd_late_init(struct spi_nor *nor)
{
	struct spi_nor_flash_parameter *params = nor->params;
	struct gd_nor *gd;

	/*
	 * The core calls this hook for every flash in gigadevice.c, xmc.c and the table
	 * above. If the chip is not a part that we know, or cannot be set up, it gets none
	 * of the hooks below, and the core drives it alone.
	 */
	gd = gd_set_up(nor);
	if (!gd)
		return 0;

	params->quad_enable = gd_quad_enable;
	params->set_4byte_addr_mode = gd_set_4byte_addr_mode;
	params->ready = gd_ready;
	params->locking_ops = &gd_locking_ops;
	params->access_ops = &gd_access_ops;
	params->init_mtd = gd_init_mtd;
	params->shutdown = gd_shutdown;

	if (gd->otp.org.n_regions) {
		params->otp.org = &gd->otp.org;
		params->otp.ops = &gd_otp_ops;
	}

	/*
	 * The core would reset the chip at shutdown and unbind, which ends any volatile
	 * protection. gd_shutdown() makes the chip bootable without that reset.
	 */
	nor->flags &= ~SNOR_F_SOFT_RESET;
	nor->flags |= SNOR_F_HAS_LOCK;

	return 0;
}

const struct spi_nor_fixups spi_nor_gd_fixups = {
	.late_init = gd_late_init,
};

const struct spi_nor_manufacturer spi_nor_gd = {
	.name = "gigadevice",
	.parts = gd_nor_parts,
	.nparts = ARRAY_SIZE(gd_nor_parts),
	.fixups = &spi_nor_gd_fixups,
};
