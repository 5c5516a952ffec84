// SPDX-License-Identifier: GPL-2.0
/*
 * Registers the OTP and the unique ID as nvmem devices, in place of the MTD core.
 *
 * The MTD core would register them too. But if such an area has no device tree node of its
 * own, its nvmem device gets the node of the flash, which breaks boards that work on a
 * stock kernel:
 *
 * - Cells under that node are meant for the array, but would be read from OTP.
 * - Partitions in the old binding, right under that node, would be taken for bad cells and
 *   fail the probe.
 *
 * So the areas are hidden from the MTD core while it registers the flash, and this file
 * leaves out an nvmem device that would do such harm.
 */
#include <linux/module.h>
#include <linux/of.h>
#include <linux/random.h>

#include "../gd.h"

/*
 * Returns true until the MTD core has added the flash or a partition of it as a device. The
 * MTD core looks for OTP areas to register before that point. Our info methods then answer
 * -ENODATA, which it takes for "no OTP".
 */
bool gd_mtd_is_registering(struct mtd_info *mtd)
{
	return !device_is_registered(&mtd->dev) && list_empty(&mtd->partitions);
}

/* Whether a node right under @flash has a "reg", as cells and old-style partitions do. */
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

/* Whether any node refers to @flash in an "nvmem" property. */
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

/*
 * Whether the device tree uses the node @flash for the array's cells, partitions or nvmem
 * users. An OTP area must then not become an nvmem device with that same node.
 */
static bool gd_node_serves_array(struct device_node *flash)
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

/*
 * Registers one area, with the name and the sysfs path that the MTD core would give it.
 * @name is also the compatible string of the area's own node, if it has one.
 */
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

	if (!np && gd_node_serves_array(flash))
		return;

	gd_nvmem_take_cells(&config, np);
	nvmem = devm_nvmem_register(nor->dev, &config);
	if (IS_ERR(nvmem) && PTR_ERR(nvmem) != -EOPNOTSUPP)
		dev_warn(nor->dev, "no nvmem for %s: %pe\n", name, nvmem);

	of_node_put(np);
}

/* A failure here costs only the nvmem device. The probe goes on, and the OTP ioctls work. */
void gd_nvmem_add(struct gd_nor *gd)
{
	const struct gd_otp *otp = &gd->otp;

	if (otp->size)
		gd_nvmem_register(gd->nor, "user-otp", otp->size, gd_nvmem_read_user);

	if (otp->uid_len) {
		/*
		 * The MTD core does this with a factory OTP, but we have hidden ours from
		 * it.
		 */
		add_device_randomness(otp->uid, otp->uid_len);
		gd_nvmem_register(gd->nor, "factory-otp", otp->uid_len, gd_nvmem_read_factory);
	}
}
