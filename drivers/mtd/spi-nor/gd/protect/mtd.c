// SPDX-License-Identifier: GPL-2.0
/*
 * MEMLOCK, MEMUNLOCK and MEMISLOCKED. The MTD core has checked that the range
 * lies within the flash and is not empty.
 */
#include "../gd.h"

static int gd_lock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_request req = { { ofs, len } };
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	gd_request_begin(gd, &req);
	ret = gd_get_chip_and_status(gd);
	if (!ret)
		ret = gd_protect_lock(gd, req.range);

	ret = gd_put_chip(gd, ret);
	gd_request_end(gd, &req);
	return ret;
}

/* It waits for no request, since less protection cannot hurt one. */
static int gd_unlock(struct gd_nor *gd, struct gd_range range, bool by_core)
{
	enum gd_durability durability;
	int ret;

	ret = gd_get_chip_and_status(gd);
	if (!ret) {
		durability = gd->durability;
		if (by_core && durability == GD_PERSISTENT)
			durability = GD_PERSISTENT_IF_CHANGED;

		ret = gd_protect_unlock(gd, range, durability);
	}

	return gd_put_chip(gd, ret);
}

static int gd_is_locked(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_get_chip(gd);
	if (!ret)
		ret = gd_protect_is_locked(gd, (struct gd_range){ ofs, len });

	return gd_put_chip(gd, ret);
}

/* With MTD_SPI_NOR_SWP_DISABLE, at each probe and resume. */
static int gd_core_unlock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return gd_unlock(nor_to_gd(nor), (struct gd_range){ ofs, len }, true);
}

const struct spi_nor_locking_ops gd_locking_ops = {
	.lock = gd_lock,
	.unlock = gd_core_unlock,
	.is_locked = gd_is_locked,
};

/* The user's unlock has a method of its own, so that we can tell it from the core's. */
int gd_mtd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return gd_unlock(mtd_to_gd(mtd), (struct gd_range){ ofs, len }, false);
}
