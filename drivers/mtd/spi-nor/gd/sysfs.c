// SPDX-License-Identifier: GPL-2.0
/*
 * The directory gigadevice/ of the SPI device, for what MTD has no ioctl for: the ranges
 * that the chip can protect, volatile locks, the lock of the status registers, and some
 * settings. Documentation/ABI/testing/sysfs-bus-spi-devices-gigadevice describes each file.
 *
 * Most files go through gd_attr_show() and gd_attr_store(), which begin and end the
 * request. So their own functions take a struct gd_nor, and do not handle nor->lock.
 */
#include <linux/sysfs.h>

#include "gd.h"

static const char * const gd_lock_modes[] = {
	[GD_PERSISTENT] = "persistent",
	[GD_VOLATILE] = "volatile",
};

/* What locks the status registers. The index is 2 * SRP1 + SRP0. */
static const char * const gd_status_protections[] = {
	"none", "wp-pin", "power-cycle", "permanent"
};

static struct gd_attribute *to_gd_attribute(const struct attribute *attr)
{
	return container_of(attr, struct gd_attribute, dev_attr.attr);
}

static struct gd_nor *dev_to_gd(struct device *dev)
{
	return nor_to_gd(spi_mem_get_drvdata(dev_get_drvdata(dev)));
}

ssize_t gd_attr_show(struct device *dev, struct device_attribute *dev_attr, char *buf)
{
	struct gd_attribute *attr = to_gd_attribute(&dev_attr->attr);
	struct gd_nor *gd = dev_to_gd(dev);
	int ret;

	if (attr->cached)
		return attr->show(gd, buf);

	ret = gd_enter(gd);
	if (!ret)
		ret = attr->show(gd, buf);

	return gd_leave(gd, ret);
}

static ssize_t gd_attr_store(struct device *dev, struct device_attribute *dev_attr,
			     const char *buf, size_t count)
{
	struct gd_attribute *attr = to_gd_attribute(&dev_attr->attr);
	struct gd_nor *gd = dev_to_gd(dev);
	int ret;

	mutex_lock(&gd->nor->lock);
	ret = gd_begin_to_lock(gd, (struct gd_range){ 0, attr->locks ? gd->part.size : 0 });
	if (!ret)
		ret = attr->store(gd, buf);

	ret = gd_leave(gd, ret);
	return ret ?: count;
}

/**
 * enum gd_verb - what a write of "START LENGTH" to a file asks for
 * @GD_SET:		protect that range in place of the old one
 * @GD_ADD:		protect that range as well as the old one, as MEMLOCK does
 * @GD_LIFT:		open a hole there, which is an unlock that stores nothing
 * @GD_VERB_FOLLOWS:	the line itself says which, and goes on with "set", "add" or "lift" and
 *			then "MODE [STATUS_PROTECTION]"
 */
enum gd_verb {
	GD_SET,
	GD_ADD,
	GD_LIFT,
	GD_VERB_FOLLOWS,
};

/*
 * Parses @buf into @cmd. @verb is the enum gd_verb of the file that was written. Returns
 * what to do, which is GD_SET, GD_ADD or GD_LIFT, or else -EINVAL.
 */
static int gd_parse_cmd(struct gd_nor *gd, const char *buf, int verb, struct gd_range_cmd *cmd)
{
	static const char * const verbs[] = {
		[GD_SET] = "set", [GD_ADD] = "add", [GD_LIFT] = "lift"
	};
	char start[16], len[16], word[8], mode[16], srp[8], extra;
	bool takes_words = verb == GD_VERB_FOLLOWS;
	struct gd_range *range = &cmd->range;
	int count, index;

	count = sscanf(buf, "%15s %15s %7s %15s %7s %c", start, len, word, mode, srp, &extra);
	if (takes_words ? count != 4 && count != 5 : count != 2)
		return -EINVAL;

	/*
	 * The numbers are scanned as text, since kstrtou32() notices an overflow and
	 * sscanf() does not. A number that fills its buffer may have been cut, with its
	 * rest taken for the next field.
	 */
	if (strlen(start) == 15 || (takes_words && strlen(len) == 15))
		return -EINVAL;
	if (kstrtou32(start, 0, &range->start) || kstrtou32(len, 0, &range->len))
		return -EINVAL;
	if (range->start > gd->part.size || range->len > gd->part.size - range->start)
		return -EINVAL;
	if (!takes_words)
		return verb;

	index = sysfs_match_string(gd_lock_modes, mode);
	if (index < 0)
		return -EINVAL;

	cmd->durability = index;
	verb = sysfs_match_string(verbs, word);
	if (verb == GD_LIFT && cmd->durability != GD_VOLATILE)
		return -EINVAL;
	if (count == 4)
		return verb;

	/* Only "none" and "wp-pin" are allowed here, and only after "set". */
	index = __sysfs_match_string(gd_status_protections, 2, srp);
	cmd->srp_mask = GD_SRP0;
	cmd->srp = index ? GD_SRP0 : 0;
	return index < 0 || verb != GD_SET ? -EINVAL : GD_SET;
}

static int gd_carry_out(struct gd_nor *gd, enum gd_verb verb, const struct gd_range_cmd *cmd)
{
	/* Never change SRP0 while SRP1 is set: the two together lock the registers for good. */
	if (cmd->srp_mask && gd->status.live & gd->layout.srp1)
		return -EACCES;
	if (verb == GD_SET)
		return gd_scheme(gd)->set(gd, cmd);
	if (!cmd->range.len)
		return 0;
	if (verb == GD_LIFT)
		return gd_scheme(gd)->lift(gd, cmd->range);

	return gd_scheme(gd)->lock(gd, cmd->range, cmd->durability);
}

static ssize_t gd_range_cmd_store(struct device *dev, const char *buf, size_t count, int verb)
{
	struct gd_nor *gd = dev_to_gd(dev);
	struct gd_range_cmd cmd = { .durability = READ_ONCE(gd->protect.durability) };
	int ret;

	verb = gd_parse_cmd(gd, buf, verb, &cmd);
	if (verb < 0)
		return verb;

	mutex_lock(&gd->nor->lock);
	ret = gd_begin_to_lock(gd, cmd.range);
	if (!ret)
		ret = gd_carry_out(gd, verb, &cmd);

	ret = gd_leave(gd, ret);
	return ret ?: count;
}

static ssize_t protected_range_store(struct device *dev, struct device_attribute *dev_attr,
				     const char *buf, size_t count)
{
	return gd_range_cmd_store(dev, buf, count, GD_SET);
}

ssize_t gd_lock_range_store(struct device *dev, struct device_attribute *dev_attr,
			    const char *buf, size_t count)
{
	return gd_range_cmd_store(dev, buf, count, GD_ADD);
}

static ssize_t change_protection_store(struct device *dev, struct device_attribute *dev_attr,
				       const char *buf, size_t count)
{
	return gd_range_cmd_store(dev, buf, count, GD_VERB_FOLLOWS);
}

static int gd_show_number(char *buf, u32 number)
{
	return sysfs_emit(buf, "%u\n", number);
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
	return gd_show_number(buf, gd->nor->spimem->spi->max_speed_hz);
}

static int addressing_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_addressing_names[gd->addr.method]);
}

static int extras_show(struct gd_nor *gd, char *buf)
{
	return gd_show_number(buf, GD_HAS_EXTRAS);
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

static int protected_range_show(struct gd_nor *gd, char *buf)
{
	return gd_scheme(gd)->show_live(gd, buf);
}

static int stored_ranges_show(struct gd_nor *gd, char *buf)
{
	return gd_scheme(gd)->show_stored(gd, buf);
}

static int unlocks_at_boot_show(struct gd_nor *gd, char *buf)
{
	return gd_show_number(buf, IS_ENABLED(CONFIG_MTD_SPI_NOR_SWP_DISABLE));
}

/* A one-byte 01h clears CMP on those parts whose 01h is meant to take two bytes. */
static int short_write_keeps_cmp_show(struct gd_nor *gd, char *buf)
{
	return gd_show_number(buf, !gd->layout.two_byte_01h);
}

static const char * const gd_answers[] = {
	[GD_NOT_FOUND_OUT] = "unknown", [GD_YES] = "yes", [GD_NO] = "no"
};

static int short_write_keeps_qe_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_answers[gd->found.short_write_keeps_qe]);
}

static int address_keeps_ear_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd_answers[gd->found.address_keeps_ear]);
}

static int error_flags_show(struct gd_nor *gd, char *buf)
{
	static const char * const ends[] = {
		[GD_NO_FLAG_SEEN] = "unknown",
		[GD_FLAGS_CLEAR] = "clear",
		[GD_FLAGS_STAY] = "stay",
		[GD_FLAGS_HOLD_WIP] = "hold-wip",
	};

	return gd_show_text(buf, ends[gd->found.error_flags]);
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

	WRITE_ONCE(gd->protect.durability, mode);
	return 0;
}

static int status_protection_show(struct gd_nor *gd, char *buf)
{
	bool srp1 = gd->status.live & gd->layout.srp1, srp0 = gd->status.live & GD_SRP0;

	return gd_show_text(buf, gd_status_protections[2 * srp1 + srp0]);
}

static int status_protection_store(struct gd_nor *gd, const char *buf)
{
	/*
	 * Leave out the last word, "permanent": the driver never locks the registers for
	 * good.
	 */
	int mode = __sysfs_match_string(gd_status_protections, 3, buf);

	if (mode < 0)
		return mode;
	if (mode == 2)
		return gd_lock_down(gd);
	if (gd->status.live & gd->layout.srp1)
		return -EACCES;

	return gd_protect_set_bit(gd, GD_SRP0, mode);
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

	return gd_show_number(buf, l->drive_percent[code]);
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
	return gd_show_number(buf, !!(gd->status.live & gd->layout.boot_lock));
}

static int boot_lock_store(struct gd_nor *gd, const char *buf)
{
	bool on;

	if (kstrtobool(buf, &on))
		return -EINVAL;

	return gd_protect_set_bit(gd, gd->layout.boot_lock, on);
}

/*
 * Handles a write to the file of a one-way @bit. words[0] and words[1] are what the file
 * shows while the bit is 0 and 1. Writing what it shows changes nothing. Only words[2],
 * which ends in "-irreversibly", sets the bit, so that nobody does so by accident.
 */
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

#define GD_ATTR_RW(_name, ...) \
	GD_ATTR(_name, 0644, gd_attr_store, .show = _name##_show, .store = _name##_store, \
		__VA_ARGS__)

GD_ATTR_RO(part, .cached = true);
GD_ATTR_RO(read_mode, .cached = true);
GD_ATTR_RO(program_mode, .cached = true);
GD_ATTR_RO(clock_hz, .cached = true);
GD_ATTR_RO(addressing, .cached = true);
GD_ATTR_RO(extras, .cached = true);
GD_ATTR_RO(wp_pin);
GD_ATTR_RO(available_ranges);
GD_ATTR_RO(stored_ranges);
GD_ATTR_RO(unlocks_at_boot, .cached = true);
GD_ATTR_RO(short_write_keeps_cmp, .cached = true, .needs = GD_NEEDS_CMP);
GD_ATTR_RO(short_write_keeps_qe, .cached = true, .needs = GD_NEEDS_31H);
GD_ATTR_RO(address_keeps_ear, .cached = true, .needs = GD_NEEDS_EAR);
GD_ATTR_RO(error_flags, .cached = true, .needs = GD_NEEDS_30H);
GD_ATTR(lock_range, 0200, gd_lock_range_store);
GD_ATTR(change_protection, 0200, change_protection_store);
GD_ATTR(check_status_lock, 0200, gd_attr_store, .store = check_status_lock_store);
GD_ATTR(protected_range, 0644, protected_range_store, .show = protected_range_show);
GD_ATTR_RW(lock_mode, .cached = true);
GD_ATTR_RW(status_protection);
GD_ATTR_RW(power_on_address_mode, .needs = GD_NEEDS_ADP);
GD_ATTR_RW(drive_strength, .needs = GD_NEEDS_DRIVE);
GD_ATTR_RW(boot_lock, .locks = true, .needs = GD_NEEDS_BOOT_LOCK);
GD_ATTR_RW(boot_lock_size, .needs = GD_NEEDS_BOOT_LOCK);
GD_ATTR_RW(protected_side, .needs = GD_NEEDS_BOOT_LOCK);

static struct attribute *gd_attrs[] = {
	&gd_attr_part.dev_attr.attr,
	&gd_attr_read_mode.dev_attr.attr,
	&gd_attr_program_mode.dev_attr.attr,
	&gd_attr_clock_hz.dev_attr.attr,
	&gd_attr_addressing.dev_attr.attr,
	&gd_attr_extras.dev_attr.attr,
	&gd_attr_wp_pin.dev_attr.attr,
	&gd_attr_available_ranges.dev_attr.attr,
	&gd_attr_stored_ranges.dev_attr.attr,
	&gd_attr_unlocks_at_boot.dev_attr.attr,
	&gd_attr_short_write_keeps_cmp.dev_attr.attr,
	&gd_attr_short_write_keeps_qe.dev_attr.attr,
	&gd_attr_address_keeps_ear.dev_attr.attr,
	&gd_attr_error_flags.dev_attr.attr,
	&gd_attr_lock_range.dev_attr.attr,
	&gd_attr_change_protection.dev_attr.attr,
	&gd_attr_check_status_lock.dev_attr.attr,
	&gd_attr_protected_range.dev_attr.attr,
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
	const struct gd_layout *l = &dev_to_gd(kobj_to_dev(kobj))->layout;
	const u32 has[] = {
		[GD_ANY_PART] = true,
		[GD_NEEDS_CMP] = l->cmp,
		[GD_NEEDS_ADP] = l->adp,
		[GD_NEEDS_DRIVE] = l->drive,
		[GD_NEEDS_BOOT_LOCK] = l->boot_lock,
		[GD_NEEDS_31H] = l->write_op[GD_SR2],
		[GD_NEEDS_EAR] = l->ads,
		[GD_NEEDS_30H] = l->clear_errors_op,
	};

	return has[to_gd_attribute(attr)->needs] ? attr->mode : 0;
}

/*
 * Reads the array on one data line, so that a user can check what the faster reads give.
 * One call reads no further than the end of a page.
 */
static ssize_t one_line_data_read(struct file *file, struct kobject *kobj, GD_BIN_ATTRIBUTE *attr,
				  char *buf, loff_t from, size_t count)
{
	struct gd_nor *gd = dev_to_gd(kobj_to_dev(kobj));
	u32 len = min_t(size_t, count, GD_PAGE_SIZE - (u32)from % GD_PAGE_SIZE);
	int ret;

	if (from >= gd->part.size)
		return 0;

	ret = gd_enter(gd);
	if (!ret)
		ret = gd_read_on_one_line(gd, from, len, buf);

	ret = gd_leave(gd, ret);
	if (ret)
		return ret;

	return len;
}

static BIN_ATTR_ADMIN_RO(one_line_data, 0);

static GD_BIN_ATTRIBUTE *gd_bin_attrs[] = { &bin_attr_one_line_data, NULL };

static const struct attribute_group gd_sysfs_group = {
	.name = GD_SYSFS_GROUP,
	.is_visible = gd_attr_is_visible,
	.attrs = gd_attrs,
	.bin_attrs = gd_bin_attrs,
};

int gd_sysfs_init(struct gd_nor *gd)
{
	return devm_device_add_group(gd->nor->dev, &gd_sysfs_group);
}
