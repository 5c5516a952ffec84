// SPDX-License-Identifier: GPL-2.0
/*
 * MEMLOCK, MEMUNLOCK and MEMISLOCKED. The MTD core has checked that the request
 * lies within the flash and is not empty.
 */
#include "gd.h"

static int gd_lock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_request req = { .kind = GD_CONTROL, .range = { ofs, len } };
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_request_begin(gd, &req);
	if (!ret)
		ret = gd_protect_lock(gd, req.range);

	return gd_request_end(gd, &req, ret);
}

/* It claims nothing, since less protection cannot hurt a running request. */
static int gd_unlock(struct gd_nor *gd, struct gd_range range, bool by_core)
{
	struct gd_request req = { .kind = GD_CONTROL };
	enum gd_durability durability;
	int ret;

	ret = gd_request_begin(gd, &req);
	if (!ret) {
		durability = gd->durability;
		if (by_core && durability == GD_PERSISTENT)
			durability = GD_PERSISTENT_IF_CHANGED;

		ret = gd_protect_unlock(gd, range, durability);
	}

	return gd_request_end(gd, &req, ret);
}

static int gd_is_locked(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_request req = { .kind = GD_CONTROL };
	struct gd_nor *gd = nor_to_gd(nor);
	bool locked = false;
	int ret;

	ret = gd_request_begin(gd, &req);
	if (!ret)
		ret = gd_protect_is_locked(gd, (struct gd_range){ ofs, len }, &locked);

	ret = gd_request_end(gd, &req, ret);
	if (ret)
		return ret;

	return locked;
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

static int gd_mtd_lock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return gd_lock(mtd_to_spi_nor(mtd), ofs, len);
}

static int gd_mtd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return gd_unlock(mtd_to_gd(mtd), (struct gd_range){ ofs, len }, false);
}

static int gd_mtd_is_locked(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return gd_is_locked(mtd_to_spi_nor(mtd), ofs, len);
}

/*
 * The core's methods wait for a mutex of their own, where no kill can reach.
 * Context: probe.
 */
void gd_lock_init(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;

	mtd->_lock = gd_mtd_lock;
	mtd->_unlock = gd_mtd_unlock;
	mtd->_is_locked = gd_mtd_is_locked;
}
