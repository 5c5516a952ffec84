/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Access to those structures of the core and of sysfs that differ between kernel versions.
 * The helpers are written for current kernels. For an older kernel the installer patches
 * this file, so the rest of the driver needs no version checks.
 */
#ifndef __SPI_NOR_GD_CORE_API_H
#define __SPI_NOR_GD_CORE_API_H

#include <linux/mtd/spi-nor.h>

#include "../core.h"

/* For an entry that does not need SFDP. */
#define GD_SIZE_AND_ID(_size, ...)	.size = (_size), .id = SNOR_ID(__VA_ARGS__)

/* Returns how many bytes of a JEDEC ID the flash_info entry @info matches on. */
static inline unsigned int gd_entry_id_len(const struct flash_info *info)
{
	return info->id ? info->id->len : 0;
}

static inline const u8 *gd_entry_id(const struct flash_info *info)
{
	return info->id->bytes;
}

/* Replaces the core's copy of the chip's answer to Read ID. */
static inline void gd_set_jedec_id(struct spi_nor *nor, const u8 *id)
{
	memcpy(nor->id, id, SPI_NOR_MAX_ID_LEN);
}

/* From Linux 7.2 on, the core reads SR2 with 35h for debugfs. This says that the chip lacks 35h. */
static inline void gd_set_no_35h(struct spi_nor *nor)
{
	nor->flags |= SNOR_F_NO_READ_CR;
}

/* The type of a binary attribute in sysfs, which is const from Linux 6.16 on. */
#define GD_BIN_ATTRIBUTE	typeof(**((struct attribute_group *)NULL)->bin_attrs)

#endif
