// SPDX-License-Identifier: GPL-2.0
/*
 * The hooks around the core's read, write and erase.
 *
 * These chips ignore a program or erase of protected bytes, or one whose Write Enable they
 * have missed, and most have no error flag that would show it. The hooks turn both cases into
 * errors. Beyond 16 MiB they also select the address mode or the bank.
 */
#include "gd.h"

static int gd_access_begin(struct spi_nor *nor, const struct spi_nor_access *access)
{
	struct gd_range range = { access->addr, access->len }, hit;
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin(gd);
	if (ret || access->type == SPI_NOR_READ)
		return ret;

	ret = gd_status_check(gd);
	if (!ret && gd_uses_block_locks(gd))
		ret = gd_blocks_follow(gd, range);
	if (ret)
		return ret;

	hit = gd_set_find(&gd->locks.locked, range);
	if (!hit.len)
		return 0;

	dev_warn_ratelimited(nor->dev, "cannot change 0x%x+0x%x, as 0x%x+0x%x is protected\n",
			     range.start, range.len, hit.start, hit.len);
	return -EROFS;
}

static int gd_access_prepare(struct spi_nor *nor, enum spi_nor_access_type type, u32 *addr,
			     size_t *len)
{
	enum spi_nor_protocol proto = type == SPI_NOR_READ ? nor->read_proto : nor->write_proto;
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	/* A dip or a reset takes away a QE that was only live. Four lines then carry garbage. */
	if (spi_nor_get_protocol_width(proto) == 4 && gd->layout->qe & ~gd->status.live)
		return -EIO;

	ret = gd_addr_prepare(gd, addr, len, type != SPI_NOR_READ);
	if (ret || type == SPI_NOR_READ)
		return ret;
	if (type == SPI_NOR_PROGRAM)
		return gd_job_begin(gd, gd->layout->program_error, 0);

	return gd_job_begin(gd, gd->layout->erase_error, *len);
}

static int gd_access_end(struct spi_nor *nor, const struct spi_nor_access *access, int ret)
{
	struct gd_nor *gd = nor_to_gd(nor);

	if (access->type == SPI_NOR_READ)
		return gd_end(gd, ret);

	/* The last poll cannot tell a chip that has finished from one that has gone silent. */
	if (!ret)
		ret = gd_check_id(gd);
	if (ret && ret != -EROFS)
		dev_err_ratelimited(nor->dev, "%s of 0x%x+0x%x failed: %d\n",
				    access->type == SPI_NOR_ERASE ? "erase" : "write",
				    access->addr, access->len, ret);

	return gd_end(gd, ret);
}

static bool gd_can_erase_chip(struct spi_nor *nor)
{
	struct gd_nor *gd = nor_to_gd(nor);

	return gd_bp_allows_chip_erase(gd->part, gd->status.live);
}

const struct spi_nor_access_ops gd_access_ops = {
	.begin = gd_access_begin,
	.prepare = gd_access_prepare,
	.end = gd_access_end,
	.can_erase_chip = gd_can_erase_chip,
};
