// SPDX-License-Identifier: GPL-2.0
/*
 * The core's locking hooks, which serve MEMLOCK, MEMUNLOCK and MEMISLOCKED. Each begins a
 * request, and leaves the decisions to the flash's scheme (struct gd_scheme).
 *
 * The MTD core has checked that the range lies within the flash and is not empty, and the
 * SPI NOR core holds nor->lock.
 */
#include "../gd.h"

int gd_lock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_range range = { ofs, len };
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin_to_lock(gd, range);
	if (!ret)
		ret = gd_scheme(gd)->lock(gd, range, gd->protect.durability);

	return gd_end(gd, ret);
}

int gd_unlock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	/*
	 * With MTD_SPI_NOR_SWP_DISABLE, the core unlocks the whole chip during the probe.
	 * That call is the only one that comes before the core has set the MTD's methods.
	 */
	bool at_boot = !nor->mtd._unlock;
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin_with_status(gd);
	if (!ret)
		ret = gd_scheme(gd)->unlock(gd, (struct gd_range){ ofs, len }, at_boot);

	return gd_end(gd, ret);
}

int gd_is_locked(struct spi_nor *nor, loff_t ofs, u64 len)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin(gd);
	if (!ret)
		ret = gd_protect_is_locked(gd, (struct gd_range){ ofs, len });

	return gd_end(gd, ret);
}
