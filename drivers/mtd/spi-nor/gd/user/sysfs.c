// SPDX-License-Identifier: GPL-2.0
/* What MTD has no ioctl for. */
#include <linux/sysfs.h>

#include "../gd.h"

/* What a write to a file means. */
enum gd_input {
	GD_INPUT_TEXT,		/* whatever its store method makes of it */
	GD_INPUT_NEW_RANGE,	/* "START LENGTH", to be protected in place of the old range */
	GD_INPUT_MORE_RANGE,	/* "START LENGTH", to be protected too */
	GD_INPUT_ORDER,		/* "START LENGTH set|add MODE [STATUS_PROTECTION]" */
};

/* What has been written to a file that takes a range. */
struct gd_order {
	struct gd_range range;
	enum gd_durability durability;
	bool adds;		/* to what is protected, as MEMLOCK does; else replaces it */
	u32 srp_mask, srp;	/* as for gd_protect_set() */
};

static const char * const gd_lock_modes[] = {
	[GD_PERSISTENT] = "persistent",
	[GD_VOLATILE] = "volatile",
};

/* By SRP1 and SRP0. */
static const char * const gd_status_protections[] = {
	"none", "wp-pin", "power-cycle", "permanent"
};

/**
 * struct gd_attribute - a file in gigadevice/
 * @dev_attr:	the file
 * @show:	runs with the chip, and a fresh status
 * @store:	likewise
 * @input:	an enum gd_input
 * @cached:	@show does not need the chip
 * @locks_an_end: @store may lock bytes at either end of the chip
 * @needs:	GD_MASK() of a bit that the part must have
 */
struct gd_attribute {
	struct device_attribute dev_attr;
	int (*show)(struct gd_nor *gd, char *buf);
	int (*store)(struct gd_nor *gd, const char *buf);
	bool cached, locks_an_end;
	u8 input, needs;
};

static struct gd_attribute *to_gd_attribute(const struct attribute *attr)
{
	return container_of(attr, struct gd_attribute, dev_attr.attr);
}

static struct gd_nor *dev_to_gd(struct device *dev)
{
	return nor_to_gd(spi_mem_get_drvdata(dev_get_drvdata(dev)));
}

static ssize_t gd_attr_show(struct device *dev, struct device_attribute *dev_attr, char *buf)
{
	struct gd_attribute *attr = to_gd_attribute(&dev_attr->attr);
	struct gd_nor *gd = dev_to_gd(dev);
	int ret;

	if (attr->cached)
		return attr->show(gd, buf);

	ret = gd_get_chip_and_status(gd);
	if (!ret)
		ret = attr->show(gd, buf);

	return gd_put_chip(gd, ret);
}

static int gd_parse_order(struct gd_nor *gd, const char *buf, enum gd_input input,
			  struct gd_order *order)
{
	char start[16], len[16], verb[8], mode[16], srp[8], extra;
	bool takes_words = input == GD_INPUT_ORDER;
	struct gd_range *range = &order->range;
	int count, index;

	count = sscanf(buf, "%15s %15s %7s %15s %7s %c", start, len, verb, mode, srp, &extra);
	if (takes_words ? count != 4 && count != 5 : count != 2)
		return -EINVAL;

	/* kstrtou32() notices an overflow, which sscanf() would not. */
	if (strlen(start) == 15 || (takes_words && strlen(len) == 15))
		return -EINVAL;
	if (kstrtou32(start, 0, &range->start) || kstrtou32(len, 0, &range->len))
		return -EINVAL;
	if (range->start > gd->part.size || range->len > gd->part.size - range->start)
		return -EINVAL;

	if (!takes_words) {
		order->adds = input == GD_INPUT_MORE_RANGE;
		order->durability = READ_ONCE(gd->protect.durability);
		return 0;
	}

	order->adds = !strcmp(verb, "add");
	index = sysfs_match_string(gd_lock_modes, mode);
	if (index < 0 || (!order->adds && strcmp(verb, "set")))
		return -EINVAL;

	order->durability = index;
	if (count == 4)
		return 0;

	index = __sysfs_match_string(gd_status_protections, 2, srp);
	order->srp_mask = GD_SRP0;
	order->srp = index ? GD_SRP0 : 0;
	return index < 0 || order->adds ? -EINVAL : 0;
}

static int gd_carry_out(struct gd_nor *gd, const struct gd_order *order)
{
	if (order->adds)
		return order->range.len ? gd_protect_lock(gd, order->range, order->durability) : 0;
	if (order->srp_mask && gd->status.live & gd->layout.srp1)
		return -EACCES;

	return gd_protect_set(gd, order->range, order->srp_mask, order->srp, order->durability);
}

static ssize_t gd_attr_store(struct device *dev, struct device_attribute *dev_attr,
			     const char *buf, size_t count)
{
	struct gd_attribute *attr = to_gd_attribute(&dev_attr->attr);
	struct gd_nor *gd = dev_to_gd(dev);
	struct gd_request req = { };
	struct gd_order order = { };
	int ret;

	if (attr->input != GD_INPUT_TEXT && gd_parse_order(gd, buf, attr->input, &order))
		return -EINVAL;

	req.range = order.range;
	if (attr->locks_an_end)
		req.range.len = gd->part.size;

	gd_request_begin(gd, &req);
	ret = gd_get_chip_and_status(gd);
	if (!ret && attr->input == GD_INPUT_TEXT)
		ret = attr->store(gd, buf);
	else if (!ret)
		ret = gd_carry_out(gd, &order);

	ret = gd_put_chip(gd, ret);
	gd_request_end(gd, &req);
	return ret ?: count;
}

static int gd_show_text(char *buf, const char *text)
{
	return sysfs_emit(buf, "%s\n", text);
}

static int gd_show_protocol(char *buf, enum spi_nor_protocol proto)
{
	return sysfs_emit(buf, "1-%u-%u\n", spi_nor_get_protocol_addr_nbits(proto),
			  spi_nor_get_protocol_data_nbits(proto));
}

static int part_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd->part.name);
}

static int read_mode_show(struct gd_nor *gd, char *buf)
{
	return gd_show_protocol(buf, gd->nor->read_proto);
}

static int program_mode_show(struct gd_nor *gd, char *buf)
{
	return gd_show_protocol(buf, gd->nor->write_proto);
}

static int clock_hz_show(struct gd_nor *gd, char *buf)
{
	return sysfs_emit(buf, "%u\n", gd->nor->spimem->spi->max_speed_hz);
}

static int addressing_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_addressing_names[gd->addr.method]);
}

static int erase_suspends_show(struct gd_nor *gd, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(gd->jobs.suspends));
}

static int wp_pin_show(struct gd_nor *gd, char *buf)
{
	if (gd->protect.no_wp)
		return gd_show_text(buf, "not-wired");
	if (gd->status.live & gd->layout.qe)
		return gd_show_text(buf, "disabled-by-qe");
	if (gd->status.live & gd->layout.wxdis)
		return gd_show_text(buf, "disabled-by-wxdis");

	return gd_show_text(buf, "enabled");
}

/* Adds a line to the @len bytes in @buf, and returns the new length. */
static int gd_show_range(char *buf, int len, struct gd_range range)
{
	return len + sysfs_emit_at(buf, len, "0x%x 0x%x\n", range.start, range.len);
}

/* Steps from an empty *run at 0 through the runs of locked blocks. */
static int gd_next_run(struct gd_nor *gd, struct gd_range *run)
{
	struct gd_range rest = { gd_range_end(*run), gd->part.size - gd_range_end(*run) };

	return gd_blocks_next_run(gd, rest, run);
}

static int protected_range_show(struct gd_nor *gd, char *buf)
{
	struct gd_range run = { }, longest = { };
	int ret;

	if (!gd_uses_block_locks(gd))
		return gd_show_range(buf, 0, gd->protect.in_chip);

	while ((ret = gd_next_run(gd, &run)) > 0)
		if (run.len > longest.len)
			longest = run;
	if (ret)
		return ret;

	return gd_show_range(buf, 0, longest);
}

static int gd_show_set(char *buf, const struct gd_set *set)
{
	int i, len = 0;

	for (i = 0; i < set->count; i++)
		len = gd_show_range(buf, len, set->pieces[i]);

	return len;
}

static int guarded_ranges_show(struct gd_nor *gd, char *buf)
{
	struct gd_set guarded = gd->protect.locks.locked;

	/* The chip's range ends a piece, so this makes no more of them. */
	gd_set_remove(&guarded, gd->protect.in_chip);
	return gd_show_set(buf, &guarded);
}

static int stored_ranges_show(struct gd_nor *gd, char *buf)
{
	u32 stored = gd_status_stored(gd);

	if (gd_uses_block_locks(gd))
		return gd_show_range(buf, 0, (struct gd_range){ 0, gd->part.size });

	/* A change that has stopped halfway can have stored another range than was meant. */
	if ((stored ^ gd->protect.locks.stored.status) & gd_bp_bits(&gd->part)) {
		struct gd_range range = gd_bp_decode(&gd->part, stored);

		return range.len ? gd_show_range(buf, 0, range) : 0;
	}

	return gd_show_set(buf, &gd->protect.locks.stored.set);
}

static int unlocks_at_boot_show(struct gd_nor *gd, char *buf)
{
	return sysfs_emit(buf, "%d\n", IS_ENABLED(CONFIG_MTD_SPI_NOR_SWP_DISABLE));
}

static int short_write_keeps_cmp_show(struct gd_nor *gd, char *buf)
{
	return sysfs_emit(buf, "%d\n", !gd_has_wide_write(gd));
}

static int locked_blocks_show(struct gd_nor *gd, char *buf)
{
	struct gd_range run = { };
	int ret, len = 0;

	while ((ret = gd_next_run(gd, &run)) > 0)
		len = gd_show_range(buf, len, run);

	return ret ?: len;
}

static int available_ranges_show(struct gd_nor *gd, char *buf)
{
	struct gd_range range = { };
	int len = 0;

	while (gd_bp_next(&gd->part, gd->status.live, &range))
		len = gd_show_range(buf, len, range);

	return len;
}

static int lock_mode_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_lock_modes[READ_ONCE(gd->protect.durability)]);
}

static int lock_mode_store(struct gd_nor *gd, const char *buf)
{
	int mode = sysfs_match_string(gd_lock_modes, buf);

	if (mode < 0)
		return mode;

	gd_protect_set_durability(gd, mode);
	return 0;
}

static int status_protection_show(struct gd_nor *gd, char *buf)
{
	bool srp1 = gd->status.live & gd->layout.srp1, srp0 = gd->status.live & GD_SRP0;

	return gd_show_text(buf, gd_status_protections[2 * srp1 + srp0]);
}

static int status_protection_store(struct gd_nor *gd, const char *buf)
{
	/* "permanent" is not on offer. */
	int mode = __sysfs_match_string(gd_status_protections, 3, buf);

	if (mode < 0)
		return mode;
	if (mode == 2)
		return gd_lock_down(gd);
	if (gd->status.live & gd->layout.srp1)
		return -EACCES;

	return gd_protect_set_srp0(gd, mode);
}

static int check_status_lock_store(struct gd_nor *gd, const char *buf)
{
	return sysfs_streq(buf, "1") ? gd_check_status_lock(gd) : -EINVAL;
}

static const char * const gd_address_modes[] = { "3-byte", "4-byte" };

static int power_on_address_mode_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_address_modes[!!(gd->status.live & gd->layout.adp)]);
}

static int power_on_address_mode_store(struct gd_nor *gd, const char *buf)
{
	int four = sysfs_match_string(gd_address_modes, buf);

	if (four < 0)
		return four;

	return gd_status_change(gd, gd->layout.adp, four ? U32_MAX : 0, GD_PERSISTENT);
}

static int drive_strength_show(struct gd_nor *gd, char *buf)
{
	const struct gd_layout *l = &gd->layout;
	u32 code = (gd->status.live & l->drive) >> __ffs(l->drive);

	return sysfs_emit(buf, "%u\n", l->drive_percent[code]);
}

static int drive_strength_store(struct gd_nor *gd, const char *buf)
{
	const struct gd_layout *l = &gd->layout;
	u8 percent;
	u32 code;

	if (kstrtou8(buf, 10, &percent))
		return -EINVAL;

	for (code = 0; code < ARRAY_SIZE(l->drive_percent); code++)
		if (l->drive_percent[code] == percent)
			return gd_status_change(gd, l->drive, code << __ffs(l->drive),
						GD_PERSISTENT);

	return -EINVAL;
}

static int boot_lock_show(struct gd_nor *gd, char *buf)
{
	return sysfs_emit(buf, "%d\n", !!(gd->status.live & gd->layout.boot_lock));
}

static int boot_lock_store(struct gd_nor *gd, const char *buf)
{
	bool on;

	if (kstrtobool(buf, &on))
		return -EINVAL;

	return gd_protect_set_boot_lock(gd, on);
}

/* @words are what the bit is as 0, what it is as 1, and what sets it. */
static int gd_store_one_way(struct gd_nor *gd, const char *buf, u32 bit, const char * const *words)
{
	if (sysfs_streq(buf, words[!!(gd->status.live & bit)]))
		return 0;
	if (!sysfs_streq(buf, words[2]))
		return -EINVAL;

	return gd_protect_set_one_way(gd, bit);
}

static const char * const gd_sides[] = { "top", "bottom", "bottom-irreversibly" };

static int protected_side_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_sides[!!(gd->status.live & gd->layout.bottom)]);
}

static int protected_side_store(struct gd_nor *gd, const char *buf)
{
	return gd_store_one_way(gd, buf, gd->layout.bottom, gd_sides);
}

static const char * const gd_boot_sizes[] = { "block", "sector", "sector-irreversibly" };

static int boot_lock_size_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_boot_sizes[!!(gd->status.live & gd->layout.boot_sector)]);
}

static int boot_lock_size_store(struct gd_nor *gd, const char *buf)
{
	return gd_store_one_way(gd, buf, gd->layout.boot_sector, gd_boot_sizes);
}

#define GD_ATTR(_name, _mode, ...)						\
	static struct gd_attribute gd_attr_##_name = {				\
		.dev_attr = __ATTR(_name, _mode, gd_attr_show, gd_attr_store),	\
		__VA_ARGS__							\
	}

#define GD_ATTR_RO(_name, ...)	GD_ATTR(_name, 0444, .show = _name##_show, __VA_ARGS__)
#define GD_ATTR_RW(_name, ...) \
	GD_ATTR(_name, 0644, .show = _name##_show, .store = _name##_store, __VA_ARGS__)

GD_ATTR_RO(part, .cached = true);
GD_ATTR_RO(read_mode, .cached = true);
GD_ATTR_RO(program_mode, .cached = true);
GD_ATTR_RO(clock_hz, .cached = true);
GD_ATTR_RO(addressing, .cached = true);
GD_ATTR_RO(erase_suspends, .cached = true);
GD_ATTR_RO(wp_pin);
GD_ATTR_RO(available_ranges);
GD_ATTR_RO(guarded_ranges);
GD_ATTR_RO(stored_ranges);
GD_ATTR_RO(unlocks_at_boot, .cached = true);
GD_ATTR_RO(short_write_keeps_cmp, .cached = true, .needs = GD_MASK(cmp));
GD_ATTR(lock_range, 0200, .input = GD_INPUT_MORE_RANGE);
GD_ATTR(change_protection, 0200, .input = GD_INPUT_ORDER);
GD_ATTR(check_status_lock, 0200, .store = check_status_lock_store);
GD_ATTR(protected_range, 0644, .show = protected_range_show, .input = GD_INPUT_NEW_RANGE);
GD_ATTR(locked_blocks, 0644, .show = locked_blocks_show, .input = GD_INPUT_MORE_RANGE,
	.needs = GD_MASK(wps));
GD_ATTR_RW(lock_mode, .cached = true);
GD_ATTR_RW(status_protection);
GD_ATTR_RW(power_on_address_mode, .needs = GD_MASK(adp));
GD_ATTR_RW(drive_strength, .needs = GD_MASK(drive));
GD_ATTR_RW(boot_lock, .locks_an_end = true, .needs = GD_MASK(boot_lock));
GD_ATTR_RW(boot_lock_size, .needs = GD_MASK(boot_lock));
GD_ATTR_RW(protected_side, .needs = GD_MASK(boot_lock));

static struct attribute *gd_attrs[] = {
	&gd_attr_part.dev_attr.attr,
	&gd_attr_read_mode.dev_attr.attr,
	&gd_attr_program_mode.dev_attr.attr,
	&gd_attr_clock_hz.dev_attr.attr,
	&gd_attr_addressing.dev_attr.attr,
	&gd_attr_erase_suspends.dev_attr.attr,
	&gd_attr_wp_pin.dev_attr.attr,
	&gd_attr_available_ranges.dev_attr.attr,
	&gd_attr_guarded_ranges.dev_attr.attr,
	&gd_attr_stored_ranges.dev_attr.attr,
	&gd_attr_unlocks_at_boot.dev_attr.attr,
	&gd_attr_short_write_keeps_cmp.dev_attr.attr,
	&gd_attr_lock_range.dev_attr.attr,
	&gd_attr_change_protection.dev_attr.attr,
	&gd_attr_check_status_lock.dev_attr.attr,
	&gd_attr_protected_range.dev_attr.attr,
	&gd_attr_locked_blocks.dev_attr.attr,
	&gd_attr_lock_mode.dev_attr.attr,
	&gd_attr_status_protection.dev_attr.attr,
	&gd_attr_power_on_address_mode.dev_attr.attr,
	&gd_attr_drive_strength.dev_attr.attr,
	&gd_attr_boot_lock.dev_attr.attr,
	&gd_attr_boot_lock_size.dev_attr.attr,
	&gd_attr_protected_side.dev_attr.attr,
	NULL
};

static umode_t gd_attr_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	struct gd_nor *gd = dev_to_gd(kobj_to_dev(kobj));
	size_t needs = to_gd_attribute(attr)->needs;

	if (needs && !gd_layout_mask(&gd->layout, needs))
		return 0;
	if (needs == GD_MASK(wps) && !gd_uses_block_locks(gd))
		return 0;

	return attr->mode;
}

static const struct attribute_group gd_sysfs_group = {
	.name = "gigadevice",
	.is_visible = gd_attr_is_visible,
	.attrs = gd_attrs,
};

int gd_sysfs_init(struct gd_nor *gd)
{
	return devm_device_add_group(gd->nor->dev, &gd_sysfs_group);
}
