// SPDX-License-Identifier: GPL-2.0
/* Takes the place of core-api.c in Linux 6.1 to 6.6. */
#include <linux/nvmem-provider.h>
#include <linux/string.h>
#include <linux/version.h>

#include "gd.h"

/* Each of our IDs has an entry, be it one of gd_entry_new(). */
const u8 *gd_jedec_id(const struct spi_nor *nor)
{
	return nor->info->id_len >= 3 ? nor->info->id : NULL;
}

void gd_set_jedec_id(struct spi_nor *nor, const u8 *id)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 2, 0)
	memcpy(nor->id, id, SPI_NOR_MAX_ID_LEN);
#endif
}

unsigned int gd_entry_id_len(const struct flash_info *info)
{
	return info->id_len;
}

struct flash_info *gd_entry_new(struct device *dev, const struct gd_part *part)
{
	static const struct flash_info blank = { INFO(0, 0, 0, 0) PARSE_SFDP };
	struct flash_info *info;

	info = devm_kmemdup(dev, &blank, sizeof(blank), GFP_KERNEL);
	if (!info)
		return NULL;

	memcpy(info->id, part->id, sizeof(part->id));
	info->id_len = sizeof(part->id);
	return info;
}

void gd_nvmem_take_cells(struct nvmem_config *config, struct device_node *np)
{
	config->of_node = np;
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 31)
	/* From this stable release on, cells right under the node are opt-in. */
	config->add_legacy_fixed_of_cells = !!np;
#endif
}
