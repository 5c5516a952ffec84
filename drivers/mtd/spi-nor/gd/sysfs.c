// SPDX-License-Identifier: GPL-2.0
/*
 * The directory gigadevice/ of the SPI device, for what MTD has no ioctl for.
 * Documentation/ABI/testing/sysfs-bus-spi-devices-gigadevice describes each file.
 */
#include <linux/sysfs.h>

#include "gd.h"

/**
 * struct gd_attribute - a file in the directory
 * @dev_attr:	the file, as the driver core knows it
 * @show:	fills in the file's contents
 * @store:	handles a write, with nor->lock held. Returns 0 or -errno.
 * @cached:	@show does not need the chip. Otherwise it runs after a read of the status.
 * @needs:	the offset of a mask in struct gd_layout. A part without those bits lacks the file.
 * @bits:	likewise, the bits that the file shows and sets, if it has no @show and @store
 * @words:	the name of each value of @bits. A third name alone sets a one-way bit.
 */
struct gd_attribute {
	struct device_attribute dev_attr;
	int (*show)(struct gd_nor *gd, char *buf);
	int (*store)(struct gd_nor *gd, const char *buf);
	bool cached;
	u8 needs, bits;
	const char * const *words;
};

#define to_gd_attribute(a)	container_of(a, struct gd_attribute, dev_attr.attr)
#define GD_MASK(member)		offsetof(struct gd_layout, member)

static u32 gd_mask_at(const struct gd_nor *gd, u8 offset)
{
	return *(const u32 *)((const void *)gd->layout + offset);
}

static int gd_show_text(char *buf, const char *text)
{
	return sysfs_emit(buf, "%s\n", text);
}

static int gd_show_number(char *buf, u32 number)
{
	return sysfs_emit(buf, "%u\n", number);
}

/* Only the names of the drive strengths depend on the part. */
static const char * const *gd_words(const struct gd_nor *gd, const struct gd_attribute *attr)
{
	return attr->words ?: gd->layout->drive_percent;
}

static const char *gd_present_word(const struct gd_nor *gd, const struct gd_attribute *attr)
{
	u32 mask = gd_mask_at(gd, attr->bits);

	return gd_words(gd, attr)[(gd->status.live & mask) >> __ffs(mask)];
}

static int gd_store_word(struct gd_nor *gd, const struct gd_attribute *attr, const char *buf)
{
	u32 mask = gd_mask_at(gd, attr->bits);
	int value;

	if (mask & gd->layout->one_way) {
		if (sysfs_streq(buf, attr->words[2]))
			return gd_store_bits(gd, mask, mask);

		return sysfs_streq(buf, gd_present_word(gd, attr)) ? 0 : -EINVAL;
	}

	value = __sysfs_match_string(gd_words(gd, attr), (mask >> __ffs(mask)) + 1, buf);
	if (value < 0)
		return value;

	return gd_store_bits(gd, mask, value << __ffs(mask));
}

static ssize_t gd_attr_show(struct device *dev, struct device_attribute *dev_attr, char *buf)
{
	struct gd_attribute *attr = to_gd_attribute(&dev_attr->attr);
	struct gd_nor *gd = dev_to_gd(dev);
	int ret;

	if (attr->cached)
		return attr->show(gd, buf);

	ret = gd_enter(gd);
	if (!ret && attr->bits)
		ret = gd_show_text(buf, gd_present_word(gd, attr));
	else if (!ret)
		ret = attr->show(gd, buf);

	return gd_leave(gd, ret);
}

static ssize_t gd_attr_store(struct device *dev, struct device_attribute *dev_attr,
			     const char *buf, size_t count)
{
	struct gd_attribute *attr = to_gd_attribute(&dev_attr->attr);
	struct gd_nor *gd = dev_to_gd(dev);
	int ret;

	spi_nor_prep_and_lock(gd->nor);
	ret = attr->bits ? gd_store_word(gd, attr, buf) : attr->store(gd, buf);
	spi_nor_unlock_and_unprep(gd->nor);
	return ret ?: count;
}

static int gd_show_protocol(char *buf, enum spi_nor_protocol proto)
{
	return sysfs_emit(buf, "1-%u-%u\n", spi_nor_get_protocol_addr_nbits(proto),
			  spi_nor_get_protocol_data_nbits(proto));
}

static int part_show(struct gd_nor *gd, char *buf)
{
	return gd_show_text(buf, gd->part->name);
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

static int unlocks_at_boot_show(struct gd_nor *gd, char *buf)
{
	return gd_show_number(buf, IS_ENABLED(CONFIG_MTD_SPI_NOR_SWP_DISABLE));
}

static int short_write_keeps_cmp_show(struct gd_nor *gd, char *buf)
{
	return gd_show_number(buf, !gd->layout->two_byte_01h);
}

static int address_keeps_ear_show(struct gd_nor *gd, char *buf)
{
	if (gd->addr.method == GD_ADDR_EAR)
		return gd_show_text(buf, "unknown");

	return gd_show_text(buf, gd->addr.sets_ear ? "no" : "yes");
}

static int wp_pin_show(struct gd_nor *gd, char *buf)
{
	if (gd_has_no_wp(gd))
		return gd_show_text(buf, "not-wired");
	if (gd->status.live & gd->layout->qe)
		return gd_show_text(buf, "disabled-by-qe");
	if (gd->status.live & gd->layout->wxdis)
		return gd_show_text(buf, "disabled-by-wxdis");

	return gd_show_text(buf, "enabled");
}

/* Clears QE, unless our own transfers need it. */
static int wp_pin_store(struct gd_nor *gd, const char *buf)
{
	if (!sysfs_streq(buf, "enabled") || !gd->layout->qe)
		return -EINVAL;
	if (spi_nor_get_protocol_width(gd->nor->read_proto | gd->nor->write_proto) & 4)
		return -EBUSY;

	return gd_store_bits(gd, gd->layout->qe, 0);
}

/* Adds a line to the @len bytes in @buf, and returns the new length. */
static int gd_show_range(char *buf, int len, struct gd_range range)
{
	return len + sysfs_emit_at(buf, len, "0x%x 0x%x\n", range.start, range.len);
}

int gd_show_set(char *buf, const struct gd_set *set)
{
	int i, len = 0;

	for (i = 0; i < set->count / 2; i++)
		len = gd_show_range(buf, len, gd_set_piece(set, i));

	return len;
}

static int available_ranges_show(struct gd_nor *gd, char *buf)
{
	struct gd_range range = { };
	int len = 0;

	while (gd_bp_next(gd->part, gd->status.live & ~gd->layout->wps, &range))
		len = gd_show_range(buf, len, range);

	return len;
}

static void gd_protected_by_chip(struct gd_nor *gd, struct gd_set *set)
{
	gd_set_init(set, gd_bp_decode(gd->part, gd->status.live));
	if (gd_uses_block_locks(gd))
		gd_blocks_in_chip(gd, set);
}

/* Only block locks can make several pieces. This file then shows the longest. */
static int protected_range_show(struct gd_nor *gd, char *buf)
{
	struct gd_range longest = { };
	struct gd_set set;
	int i;

	gd_protected_by_chip(gd, &set);
	for (i = 0; i < set.count / 2; i++)
		if (gd_set_piece(&set, i).len > longest.len)
			longest = gd_set_piece(&set, i);

	return gd_show_range(buf, 0, longest);
}

static int guarded_ranges_show(struct gd_nor *gd, char *buf)
{
	struct gd_set guarded = gd->locks.locked, in_chip;
	int i;

	gd_protected_by_chip(gd, &in_chip);
	for (i = 0; i < in_chip.count / 2; i++)
		gd_set_assign(&guarded, gd_set_piece(&in_chip, i), false);

	return gd_show_set(buf, &guarded);
}

static int stored_ranges_show(struct gd_nor *gd, char *buf)
{
	struct gd_range range = gd_bp_decode(gd->part, gd->status.stored);

	/* A power cycle sets every block lock. */
	if (gd_uses_block_locks(gd))
		range = (struct gd_range){ 0, gd->part->size };

	return range.len ? gd_show_range(buf, 0, range) : 0;
}

/* What locks the status registers. The index is 2 * SRP1 + SRP0. */
static const char * const gd_srp_names[] = { "none", "wp-pin", "power-cycle", "permanent" };

/* Parses "VERB MODE [STATUS_PROTECTION]", from @count of @words, into @change. */
static int gd_parse_order(char **words, int count, struct gd_change *change)
{
	static const char * const verbs[] = { "set", "add", "lift" };	/* enum gd_verb */
	static const char * const modes[] = { "volatile", "persistent" };
	int verb = sysfs_match_string(verbs, words[0]);
	int store = sysfs_match_string(modes, words[1]);
	int srp0 = count > 2 ? __sysfs_match_string(gd_srp_names, 2, words[2]) : 0;

	if (verb < 0 || store < 0 || srp0 < 0 || (verb == GD_FREE && (store || count > 2)) ||
	    (verb == GD_ADD && srp0))
		return -EINVAL;

	change->verb = verb;
	change->store = store;
	change->mask = count > 2 ? GD_SRP0 : 0;
	change->value = srp0 ? GD_SRP0 : 0;
	return 0;
}

/* Handles a write of "START LENGTH". With @has_order, the line goes on to say what to do. */
static int gd_store_range(struct gd_nor *gd, const char *buf, enum gd_verb verb, bool has_order)
{
	struct gd_change change = { verb, true };
	struct gd_range *range = &change.range;
	int count, ret = 0;
	char **words;

	words = argv_split(GFP_NOIO, buf, &count);
	if (!words)
		return -ENOMEM;

	if (has_order ? count != 4 && count != 5 : count != 2)
		ret = -EINVAL;
	else if (kstrtou32(words[0], 0, &range->start) || kstrtou32(words[1], 0, &range->len))
		ret = -EINVAL;
	else if (range->start > gd->part->size || range->len > gd->part->size - range->start)
		ret = -EINVAL;
	else if (has_order)
		ret = gd_parse_order(words + 2, count - 2, &change);

	argv_free(words);
	if (ret)
		return ret;

	return gd_change(gd, &change);
}

static int protected_range_store(struct gd_nor *gd, const char *buf)
{
	return gd_store_range(gd, buf, GD_SET, false);
}

int gd_lock_range_store(struct gd_nor *gd, const char *buf)
{
	return gd_store_range(gd, buf, GD_ADD, false);
}

static int change_protection_store(struct gd_nor *gd, const char *buf)
{
	return gd_store_range(gd, buf, GD_SET, true);
}

static int status_protection_show(struct gd_nor *gd, char *buf)
{
	bool srp1 = gd->status.live & gd->layout->srp1, srp0 = gd->status.live & GD_SRP0;

	return gd_show_text(buf, gd_srp_names[2 * srp1 + srp0]);
}

/* "permanent" is not accepted: the driver never locks the registers for good. */
static int status_protection_store(struct gd_nor *gd, const char *buf)
{
	int mode = __sysfs_match_string(gd_srp_names, 3, buf);

	if (mode < 0)
		return mode;
	if (mode == 2)
		return gd_lock_down(gd);

	return gd_store_bits(gd, GD_SRP0, mode ? GD_SRP0 : 0);
}

static int check_status_lock_store(struct gd_nor *gd, const char *buf)
{
	return sysfs_streq(buf, "1") ? gd_check_status_lock(gd) : -EINVAL;
}

#define GD_ATTR(_name, _mode, ...)						\
	(&(&(struct gd_attribute){						\
		.dev_attr = __ATTR(_name, _mode, gd_attr_show, gd_attr_store),	\
		__VA_ARGS__							\
	})->dev_attr.attr)

#define GD_ATTR_RO(name, ...)	GD_ATTR(name, 0444, .show = name##_show, __VA_ARGS__)
#define GD_ATTR_RW(name)	GD_ATTR(name, 0644, .show = name##_show, .store = name##_store)
#define GD_ATTR_BITS(name, member, need, ...) \
	GD_ATTR(name, 0644, .bits = GD_MASK(member), .needs = GD_MASK(need), __VA_ARGS__)
#define GD_WORDS(...)		.words = (const char * const []){ __VA_ARGS__ }

static struct attribute *gd_attrs[] = {
	GD_ATTR_RO(part, .cached = true),
	GD_ATTR_RO(read_mode, .cached = true),
	GD_ATTR_RO(program_mode, .cached = true),
	GD_ATTR_RO(clock_hz, .cached = true),
	GD_ATTR_RO(addressing, .cached = true),
	GD_ATTR_RO(extras, .cached = true),
	GD_ATTR_RO(unlocks_at_boot, .cached = true),
	GD_ATTR_RO(short_write_keeps_cmp, .cached = true, .needs = GD_MASK(cmp)),
	GD_ATTR_RO(address_keeps_ear, .cached = true, .needs = GD_MASK(ads)),
	GD_ATTR_RO(available_ranges, .cached = true),
	GD_ATTR_RO(guarded_ranges),
	GD_ATTR_RO(stored_ranges),
	GD_ATTR_RW(wp_pin),
	GD_ATTR_RW(protected_range),
	GD_ATTR_RW(status_protection),
	GD_ATTR(lock_range, 0200, .store = gd_lock_range_store),
	GD_ATTR(change_protection, 0200, .store = change_protection_store),
	GD_ATTR(check_status_lock, 0200, .store = check_status_lock_store),
	GD_ATTR_BITS(drive_strength, drive, drive),
	GD_ATTR_BITS(power_on_address_mode, adp, adp, GD_WORDS("3-byte", "4-byte")),
	GD_ATTR_BITS(boot_lock, boot_lock, boot_lock, GD_WORDS("0", "1")),
	GD_ATTR_BITS(boot_lock_size, boot_sector, boot_lock,
		     GD_WORDS("block", "sector", "sector-irreversibly")),
	GD_ATTR_BITS(protected_side, bottom, boot_lock,
		     GD_WORDS("top", "bottom", "bottom-irreversibly")),
	NULL
};

static umode_t gd_attr_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	u8 needs = to_gd_attribute(attr)->needs;

	return !needs || gd_mask_at(dev_to_gd(kobj_to_dev(kobj)), needs) ? attr->mode : 0;
}

/* Reads up to the end of a page on one line, so that a user can check the faster reads. */
static ssize_t one_line_data_read(struct file *file, struct kobject *kobj, GD_BIN_ATTRIBUTE *attr,
				  char *buf, loff_t from, size_t count)
{
	struct gd_nor *gd = dev_to_gd(kobj_to_dev(kobj));
	size_t len = min_t(size_t, count, GD_PAGE_SIZE - (u32)from % GD_PAGE_SIZE);
	bool fast = gd->hz > gd->part->read_mhz * HZ_PER_MHZ;
	struct gd_op op = {
		gd_addr_opcode(gd, fast ? SPINOR_OP_READ_FAST : SPINOR_OP_READ),
		gd->nor->addr_nbytes, fast, from
	};
	int ret;

	if (from >= gd->part->size)
		return 0;

	ret = gd_enter(gd);
	if (!ret)
		ret = gd_addr_prepare(gd, &op.addr, &len, false);
	if (!ret)
		ret = gd_fetch(gd, &op, len, buf);

	ret = gd_leave(gd, ret);
	return ret < 0 ? ret : (ssize_t)len;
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
