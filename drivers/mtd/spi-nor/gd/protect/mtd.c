// SPDX-License-Identifier: GPL-2.0
/*
 * MEMLOCK, MEMUNLOCK and MEMISLOCKED. The MTD core has checked that the range
 * lies within the flash and is not empty.
 */
#include <linux/of.h>

#include "../gd.h"

static int gd_lock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_request req = { { ofs, len } };
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	gd_request_begin(gd, &req);
	ret = gd_get_chip_and_status(gd);
	if (!ret)
		ret = gd_protect_lock(gd, req.range, gd->protect.durability);

	ret = gd_put_chip(gd, ret);
	gd_request_end(gd, &req);
	return ret;
}

/* It waits for no request, since less protection cannot hurt one. */
static int gd_do_unlock(struct gd_nor *gd, u32 ofs, u32 len, bool at_boot)
{
	int ret;

	ret = gd_get_chip_and_status(gd);
	if (!ret)
		ret = gd_protect_unlock(gd, (struct gd_range){ ofs, len }, at_boot);

	return gd_put_chip(gd, ret);
}

/* With MTD_SPI_NOR_SWP_DISABLE, this is called at each probe and resume. */
static int gd_unlock_at_boot(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return gd_do_unlock(nor_to_gd(nor), ofs, len, true);
}

/* The user's unlock has an MTD method of its own, so that we can tell the two apart. */
int gd_unlock(struct mtd_info *mtd, loff_t ofs, u64 len)
{
	return gd_do_unlock(mtd_to_gd(mtd), ofs, len, false);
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

static const struct spi_nor_locking_ops gd_locking_ops = {
	.lock = gd_lock,
	.unlock = gd_unlock_at_boot,
	.is_locked = gd_is_locked,
};

void gd_protect_init(struct gd_nor *gd)
{
	struct spi_nor *nor = gd->nor;
	u32 *flags = gd_core_flags(nor);

	gd->protect.core_locks = *flags & SNOR_F_HAS_LOCK;
	gd->protect.no_wp = of_property_read_bool(spi_nor_get_flash_node(nor), "no-wp");
	gd_protect_start_over(gd);
	nor->params->locking_ops = &gd_locking_ops;
	*flags |= SNOR_F_HAS_LOCK;

	/* The core's reset on unbind would drop volatile protection. */
	*flags &= ~SNOR_F_SOFT_RESET;
}
