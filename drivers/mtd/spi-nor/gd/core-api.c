// SPDX-License-Identifier: GPL-2.0
/* What we need of other subsystems' structures, where that differs between kernels. */
#include <linux/nvmem-provider.h>
#include <linux/string.h>

#include "gd.h"

/* Return: the flash's JEDEC ID, or NULL if it was not asked. */
const u8 *gd_jedec_id(const struct spi_nor *nor)
{
	return nor->id;
}

void gd_set_jedec_id(struct spi_nor *nor, const u8 *id)
{
	memcpy(nor->id, id, SPI_NOR_MAX_ID_LEN);
}

/* Return: how many bytes of an ID @info matches on. */
unsigned int gd_entry_id_len(const struct flash_info *info)
{
	return info->id ? info->id->len : 0;
}

/*
 * With no size given, the entry makes the core insist on SFDP.
 * Return: an entry for the ID of @part, without a name, or NULL.
 */
struct flash_info *gd_entry_new(struct device *dev, const struct gd_part *part)
{
	struct {
		struct flash_info info;
		struct spi_nor_id id;
	} *entry;

	entry = devm_kzalloc(dev, sizeof(*entry), GFP_KERNEL);
	if (!entry)
		return NULL;

	entry->id.bytes = part->id;
	entry->id.len = sizeof(part->id);
	entry->info.id = &entry->id;
	return &entry->info;
}

/* Only for a flash with an entry from gd_entry_new(). */
void gd_rename(struct spi_nor *nor, char *name)
{
	((struct flash_info *)nor->info)->name = name;
}

/* Return: where the SNOR_F_* flags are. */
u32 *gd_core_flags(struct spi_nor *nor)
{
	return &nor->flags;
}

/* For a flash that lacks 35h, which the core sends for debugfs from Linux 7.2 on. */
void gd_core_forget_sr2(struct spi_nor *nor)
{
	*gd_core_flags(nor) |= SNOR_F_NO_READ_CR;
}

/* A vendor's entry for one of our IDs may keep the core from reading SFDP. */
bool gd_core_skipped_sfdp(const struct spi_nor *nor)
{
	u8 flags = nor->info->no_sfdp_flags;

	return flags & SPI_NOR_SKIP_SFDP || !(flags & (SPI_NOR_DUAL_READ | SPI_NOR_QUAD_READ));
}

/* Gives an nvmem device the cells under @np, in either binding. */
void gd_nvmem_take_cells(struct nvmem_config *config, struct device_node *np)
{
	config->of_node = np;
	config->add_legacy_fixed_of_cells = !!np;
}
