// SPDX-License-Identifier: GPL-2.0
/*
 * The OTP areas as nvmem devices. The MTD core would register them too, but an
 * area without a node of its own then gets the flash's: the cells meant for the
 * array are read from OTP, and old-style partitions fail the probe as bad cells.
 */
#include <linux/module.h>
#include <linux/of.h>
#include <linux/random.h>

#include "../gd.h"

/*
 * The MTD core asks for the OTP before it adds any device, and is told of none.
 * Return: whether it is still at that point.
 */
bool gd_mtd_is_registering(struct mtd_info *mtd)
{
	return !device_is_registered(&mtd->dev) && list_empty(&mtd->partitions);
}

static bool gd_has_addressed_child(const struct device_node *flash)
{
	struct device_node *child;

	for_each_child_of_node(flash, child) {
		if (of_get_property(child, "reg", NULL)) {
			of_node_put(child);
			return true;
		}
	}

	return false;
}

static bool gd_is_named_as_nvmem(const struct device_node *flash)
{
	struct device_node *user;
	u32 phandle;
	int i;

	for_each_node_with_property(user, "nvmem") {
		for (i = 0; !of_property_read_u32_index(user, "nvmem", i, &phandle); i++) {
			if (phandle == flash->phandle) {
				of_node_put(user);
				return true;
			}
		}
	}

	return false;
}

/* Whether an nvmem device with the flash's node would take something from the array. */
static bool gd_node_is_spoken_for(struct device_node *flash)
{
	struct device_node *layout;

	if (!flash)
		return false;

	layout = of_get_child_by_name(flash, "nvmem-layout");
	of_node_put(layout);
	return layout || gd_has_addressed_child(flash) || gd_is_named_as_nvmem(flash);
}

static int gd_nvmem_read_user(void *mtd, unsigned int offset, void *val, size_t bytes)
{
	size_t retlen;
	int ret;

	ret = mtd_read_user_prot_reg(mtd, offset, bytes, &retlen, val);
	if (ret)
		return ret;

	return retlen == bytes ? 0 : -EIO;
}

static int gd_nvmem_read_factory(void *mtd, unsigned int offset, void *val, size_t bytes)
{
	size_t retlen;

	mtd_read_fact_prot_reg(mtd, offset, bytes, &retlen, val);
	return retlen == bytes ? 0 : -EIO;
}

/* With the names and paths that the MTD core would give it. */
static void gd_nvmem_register(struct spi_nor *nor, const char *name, size_t size,
			      nvmem_reg_read_t read)
{
	struct device_node *flash = spi_nor_get_flash_node(nor);
	struct device_node *np = of_get_compatible_child(flash, name);
	struct nvmem_config config = {
		.dev = nor->dev,
		.name = name,
		.id = NVMEM_DEVID_AUTO,
		.owner = THIS_MODULE,
		.type = NVMEM_TYPE_OTP,
		.root_only = true,
		.ignore_wp = true,
		.reg_read = read,
		.size = size,
		.priv = &nor->mtd,
	};
	struct nvmem_device *nvmem;

	if (!np && gd_node_is_spoken_for(flash))
		return;

	gd_nvmem_take_cells(&config, np);
	nvmem = devm_nvmem_register(nor->dev, &config);
	if (IS_ERR(nvmem) && PTR_ERR(nvmem) != -EOPNOTSUPP)
		dev_warn(nor->dev, "no nvmem for %s: %pe\n", name, nvmem);

	of_node_put(np);
}

/* A failure costs the nvmem device alone. */
void gd_nvmem_add(struct gd_nor *gd)
{
	const struct gd_otp *otp = &gd->otp;

	if (otp->size)
		gd_nvmem_register(gd->nor, "user-otp", otp->size, gd_nvmem_read_user);

	if (otp->uid_len) {
		add_device_randomness(otp->uid, otp->uid_len);
		gd_nvmem_register(gd->nor, "factory-otp", otp->uid_len, gd_nvmem_read_factory);
	}
}
