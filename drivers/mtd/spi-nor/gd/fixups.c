// SPDX-License-Identifier: GPL-2.0
/*
 * Fixups for the GigaDevice GD25Q, GD25LQ, GD25LE and GD25VQ flashes, and for GM25VQ64C.
 * Start reading here: this file has the flash_info entries, and says which of the core's
 * hooks gets which function. Then read gd.h, for the state of a flash.
 *
 * These chips need more than a table entry. Several generations share each JEDEC ID, but differ
 * in their status registers and their OTP. They can protect ranges that the core's locking does
 * not know. And some of their status bits can never be cleared again.
 *
 * The core still reads SFDP, moves the data and registers the MTD. The driver does what a call
 * asks, checks the result, and otherwise returns an error.
 *
 *   parts/      what differs between the parts, as data, and the logic on that data
 *   locks.c     the rules of locking, as pure logic
 *   bus.c       single commands
 *   job.c       waiting for the end of a program, an erase or a status write
 *   status.c    the status registers
 *   addr.c      addresses beyond 16 MiB
 *   request.c   what begins and ends every request
 *   access.c    the hooks around the core's read, write and erase
 *   protect.c   lock and unlock
 *   otp.c       the security registers; uid.c has the unique ID
 *   sysfs.c     the settings for which MTD has no ioctl
 *   system.c    system sleep, shutdown and unbind
 *   setup.c     identifies the chip, and takes it over or leaves it to the core
 *   extras/     optional features on the same hooks
 */
#include "gd.h"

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
	}, {
		GD_SIZE_AND_ID(SZ_128K, 0xc8, 0x40, 0x11),
		.name = "gd25q10",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
	}, {
		GD_SIZE_AND_ID(SZ_256K, 0xc8, 0x40, 0x12),
		.name = "gd25q20",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
	}, {
		GD_SIZE_AND_ID(SZ_512K, 0xc8, 0x40, 0x13),
		.name = "gd25q40",
		.no_sfdp_flags = SECT_4K | SPI_NOR_DUAL_READ,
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

/* Runs when the core has chosen its commands and set the MTD's methods, before it registers. */
static int gd_init_mtd(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	gd_system_init(gd);
	if (gd->otp.org.n_regions)
		gd_otp_init_mtd(gd);
	if (gd->is_genuine && gd->part->flags & GD_HAS_UID)
		gd_uid_init_mtd(gd);

	ret = gd_sysfs_init(gd);
	if (!ret && GD_HAS_EXTRAS)
		ret = gd_extras_init_mtd(gd);

	return ret;
}

static void gd_add_hooks(struct gd_nor *gd)
{
	struct spi_nor_flash_parameter *params = gd->nor->params;

	params->page_size = GD_PAGE_SIZE;
	params->quad_enable = gd_quad_enable;
	params->set_4byte_addr_mode = gd_set_4byte_addr_mode;
	params->locking_ops = &gd_locking_ops;
	params->access_ops = &gd_access_ops;
	params->init_mtd = gd_init_mtd;
	params->hand_over = gd_hand_over;
	gd->nor->flags |= SNOR_F_HAS_LOCK;

	if (gd->layout->read_op[GD_SR2] != SPINOR_OP_RDCR)
		gd_set_no_35h(gd->nor);
	if (GD_HAS_EXTRAS)
		gd_extras_late_init(gd);
	if (gd->is_genuine && gd->part->otp.regions)
		gd_otp_probe(gd);

	gd_choose_commands(gd);
	if (gd->status.live & gd->layout->cmp && !(gd->status.live & gd->layout->bp))
		dev_warn(gd->nor->dev, "CMP protects the whole flash; was SR1 cleared alone?\n");
}

/* The core calls this for every flash in gigadevice.c, xmc.c and the table above. */
static int gd_late_init(struct spi_nor *nor)
{
	struct gd_nor *gd = gd_set_up(nor);

	/* A small chip without SFDP may be a GD25D part. */
	if (gd)
		gd_add_hooks(gd);
	else if (nor->manufacturer == &spi_nor_gd && !nor->sfdp)
		gd_set_no_35h(nor);

	return 0;
}

/*
 * GD25Q512 has no 64 KiB erase, so offer the 32 KiB erase in its place. The core reads SFDP
 * after this hook, so a later chip with the same ID still gets the erases in its own table.
 */
static void gd_default_init(struct spi_nor *nor)
{
	if (nor->info == &gd_nor_parts[0])
		spi_nor_set_erase_type(&nor->params->erase_map.erase_type[1], SZ_32K,
				       SPINOR_OP_BE_32K);
}

const struct spi_nor_fixups spi_nor_gd_fixups = {
	.default_init = gd_default_init,
	.late_init = gd_late_init,
};

const struct spi_nor_manufacturer spi_nor_gd = {
	.name = "gigadevice",
	.parts = gd_nor_parts,
	.nparts = ARRAY_SIZE(gd_nor_parts),
	.fixups = &spi_nor_gd_fixups,
};
