// SPDX-License-Identifier: GPL-2.0
/*
 * GigaDevice GD25Q, GD25LQ, GD25LE and GD25VQ flashes, and GM25VQ64C: the entries, the
 * fixups, and which hook gets which function. What differs between the parts is in
 * parts/table.c.
 */
#include "gd.h"

/* GD25Q512 has no 64 KiB erase. SFDP is read after this, and wins on a chip that has it. */
static void gd25q512_default_init(struct spi_nor *nor)
{
	spi_nor_set_erase_type(&nor->params->erase_map.erase_type[1], SZ_32K, SPINOR_OP_BE_32K);
}

static const struct spi_nor_fixups gd25q512_fixups = {
	.default_init = gd25q512_default_init,
};

/*
 * The IDs that the core lacks. It lists the others in gigadevice.c and xmc.c, which
 * have spi_nor_gd_fixups too.
 *
 * The entries with a size are for data alone, and have no row in parts/table.c. Their IDs
 * are shared with the GD25D parts, which have one status register and no quad reads, and
 * with later chips that have SFDP. SPI_NOR_DUAL_READ makes the core look for that.
 *
 * An entry without a size makes the core insist on SFDP. That turns away GD25LD05..40
 * and GD25VQ21B, which have these IDs, other status registers and no SFDP.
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

/* EROFS for protected bytes, and 4-byte mode or the extended address register. */
static const struct spi_nor_access_ops gd_access_ops = {
	.begin = gd_access_begin,
	.prepare = gd_access_prepare,
	.end = gd_access_end,
};

/* What the core has no hook for: the unique ID, nvmem, system sleep, unbind and sysfs. */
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

	/* Several generations share each ID. One that we cannot vouch for stays with the core. */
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

	/* The core's reset at shutdown would drop volatile protection. */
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
