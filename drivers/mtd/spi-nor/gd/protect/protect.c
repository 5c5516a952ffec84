// SPDX-License-Identifier: GPL-2.0
/*
 * Reading and changing the chip's one protected range. The chip has that range twice: a live
 * copy, which counts, and a stored one, which replaces it at power-on. Neither is ever
 * copied into the other. What a lock or unlock makes of them is up to the scheme.
 */
#include <linux/of.h>
#include <linux/sysfs.h>

#include "../gd.h"

struct gd_range gd_range_of(const struct gd_nor *gd, u32 status)
{
	return gd_bp_decode(&gd->part, status);
}

static void gd_note_chip_range(struct gd_nor *gd)
{
	gd->protect.in_chip = gd_range_of(gd, gd->status.live);
	gd->protect.change_failed = false;
}

/* Takes the chip's bits for what the user wants. */
void gd_protect_start_over(struct gd_nor *gd)
{
	gd->protect.bits = (struct gd_bits){
		.live = gd->status.live,
		.next_boot = gd->status.live,
		.stored = gd_status_stored(gd),
	};
	gd_note_chip_range(gd);
}

void gd_protect_init(struct gd_nor *gd)
{
	/* The core reads the device tree only after a manufacturer's late_init. */
	gd->protect.no_wp = of_property_read_bool(spi_nor_get_flash_node(gd->nor), "no-wp");
	gd_scheme(gd)->start_over(gd);
}

/* After a read of the status: a dip, another master or a failed change may have moved the range. */
static void gd_follow_chip(struct gd_nor *gd)
{
	bool after_failure = gd->protect.change_failed, has_moved;
	struct gd_range expected = gd->protect.in_chip;

	gd_note_chip_range(gd);
	has_moved = !gd_range_equal(gd->protect.in_chip, expected);

	/* After a dip, the chip shows what it really stores. */
	if (has_moved && !after_failure)
		gd_status_unshadow(gd, gd_bp_bits(&gd->part));

	if (gd_scheme(gd)->follow(gd, has_moved, after_failure))
		gd_scheme(gd)->start_over(gd);
}

/* Reads all status registers, and brings gd->protect up to date with them. */
int gd_protect_sync(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (!ret && gd->chip.needs & ~gd->status.live)
		ret = gd_chip_recover(gd);
	if (!ret)
		gd_follow_chip(gd);

	return ret;
}

/* The same with one look at the protection bits, as long as they do not change. */
static int gd_protect_peek(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_check_status(gd, gd_bp_bits(&gd->part) | GD_WIP);
	if (ret < 0)
		return ret;

	gd_follow_chip(gd);
	return 0;
}

/* The chip would silently ignore a write or erase of protected bytes, so return -EROFS. */
int gd_protect_check(struct gd_nor *gd, struct gd_range range)
{
	struct gd_range hit;
	int ret;

	ret = gd_protect_peek(gd);
	if (!ret)
		ret = gd_scheme(gd)->find(gd, range, &hit);
	if (ret <= 0)
		return ret;

	dev_warn_ratelimited(gd->nor->dev,
			     "cannot change 0x%x+0x%x, as 0x%x+0x%x is protected; unlock it first, with flash_unlock or gdnor unprotect\n",
			     range.start, range.len, hit.start, hit.len);
	return -EROFS;
}

int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range)
{
	int ret;

	ret = gd_protect_peek(gd);

	/* If all that it has looked at is 0, a silent chip would have read the same. */
	if (!ret && !(gd->status.live & gd_bp_bits(&gd->part)) && !gd->chip.needs)
		ret = gd_check_answers(gd);
	if (ret)
		return ret;

	return gd_scheme(gd)->is_locked(gd, range);
}

/* Comes before a change that takes protection away, so that a reboot looks for it. */
void gd_protect_note_unlock(struct gd_nor *gd)
{
	gd->protect.has_unlocked = true;
}

/*
 * Gives the chip @bits, and then makes them ours. The stored bits are written if they are
 * new, or with @store.
 */
int gd_protect_apply(struct gd_nor *gd, const struct gd_bits *bits, bool store)
{
	u32 mask = gd_bp_bits(&gd->part);
	int ret;

	/* SRP1 has locked the register already, and with SRP0 would do so for good. */
	if (!(gd->status.live & gd->layout.srp1))
		mask |= GD_SRP0;

	gd->protect.change_failed = true;
	if (store || bits->stored != gd->protect.bits.stored)
		ret = gd_status_store(gd, mask, bits->stored, bits->live);
	else
		ret = gd_status_set(gd, mask, bits->live);
	if (ret)
		return ret;

	gd->protect.bits = *bits;
	gd_note_chip_range(gd);
	return 0;
}

/* Gives the chip the range and SRP0 of @status, as volatile. What the user wants stays. */
int gd_protect_set_live(struct gd_nor *gd, u32 status)
{
	int ret;

	gd->protect.change_failed = true;
	ret = gd_status_set(gd, gd_bp_bits(&gd->part) | GD_SRP0, status);
	if (!ret)
		gd_note_chip_range(gd);

	return ret;
}

/*
 * Changes *status to bits that protect exactly @old and @more together. If there are none,
 * it logs the nearest ranges and fails with -EINVAL.
 */
int gd_protect_extend(struct gd_nor *gd, u32 *status, struct gd_range old, struct gd_range more)
{
	struct gd_range span = more, less, next = { };
	bool has_gap = false;

	if (old.len) {
		span.start = min(old.start, more.start);
		span.len = max(gd_range_end(old), gd_range_end(more)) - span.start;
		has_gap = span.len > old.len + more.len;
	}

	*status = gd_bp_within(&gd->part, *status, has_gap ? old : span, 0);
	less = gd_range_of(gd, *status);
	if (less.len == span.len)
		return 0;

	while (gd_bp_next(&gd->part, *status, &next) && !gd_range_contains(next, span))
		;

	dev_warn(gd->nor->dev,
		 "cannot %s 0x%x+0x%x; the nearest ranges are 0x%x+0x%x and 0x%x+0x%x\n",
		 has_gap ? "leave a gap in" : "protect exactly", span.start, span.len,
		 less.start, less.len, next.start, next.len);
	return -EINVAL;
}

/* Gives the protection bits in @mask their @value, whatever was locked before. */
static int gd_replace(struct gd_nor *gd, u32 mask, u32 value, enum gd_durability durability)
{
	int ret;

	gd->protect.has_unlocked = true;
	gd->protect.change_failed = true;
	ret = gd_status_change(gd, mask, value, durability);
	if (!ret)
		gd_scheme(gd)->start_over(gd);

	return ret;
}

/* Clears the range and SRP0. @at_boot it stores only what differs, so a boot causes no wear. */
int gd_protect_unlock_all(struct gd_nor *gd, bool at_boot)
{
	enum gd_durability durability = gd->protect.durability;
	int ret;

	if (at_boot && durability == GD_PERSISTENT)
		durability = GD_PERSISTENT_IF_CHANGED;

	ret = gd_replace(gd, gd_bp_bits(&gd->part) | GD_SRP0, 0, durability);
	if (ret != -EACCES || gd->protect.in_chip.len)
		return ret;

	/* Nothing is protected, so a locked register is no error. */
	gd_status_explain_refusal(gd);
	gd_scheme(gd)->start_over(gd);
	return 0;
}

int gd_protect_set(struct gd_nor *gd, const struct gd_order *order)
{
	u32 bits = gd_bp_bits(&gd->part), status = gd->status.live;
	int ret;

	ret = gd_protect_extend(gd, &status, (struct gd_range){ }, order->range);
	if (ret)
		return ret;

	return gd_replace(gd, bits | order->srp_mask, (status & bits) | order->srp,
			  order->durability);
}

/* Changes @bit, which is SRP0 or GM25VQ64C's boot lock. All else that is locked stays so. */
int gd_protect_set_bit(struct gd_nor *gd, u32 bit, bool on)
{
	bool persistent = gd->protect.durability == GD_PERSISTENT;
	struct gd_bits *bits = &gd->protect.bits;
	u32 value = on ? bit : 0;
	int ret;

	gd->protect.has_unlocked |= !on;
	gd->protect.change_failed = true;
	ret = gd_status_change(gd, bit, value, gd->protect.durability);
	if (ret)
		return ret;

	bits->live = gd_merge(bits->live, bit, value);
	bits->next_boot = gd_merge(bits->next_boot, bit, value);
	if (persistent)
		bits->stored = gd_merge(bits->stored, bit, value);

	gd_note_chip_range(gd);
	if (gd_scheme(gd)->note_bit)
		gd_scheme(gd)->note_bit(gd, bit, persistent);

	return 0;
}

static bool gd_would_move(const struct gd_nor *gd, u32 status, u32 bit)
{
	return !gd_range_equal(gd_range_of(gd, status), gd_range_of(gd, status | bit));
}

/* Stores a one-way @bit that changes what the protection bits mean. */
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit)
{
	const struct gd_bits *bits = &gd->protect.bits;
	int ret;

	if (bits->is_inexact || gd_would_move(gd, bits->live, bit) ||
	    gd_would_move(gd, bits->stored, bit)) {
		dev_warn(gd->nor->dev, "that would move the protected range; unlock first\n");
		return -EBUSY;
	}

	ret = gd_status_store(gd, bit, bit, bit);
	if (!ret)
		gd_scheme(gd)->start_over(gd);

	return ret;
}

/* Adds a line to the @len bytes in the sysfs buffer @buf, and returns the new length. */
int gd_show_range(char *buf, int len, struct gd_range range)
{
	return len + sysfs_emit_at(buf, len, "0x%x 0x%x\n", range.start, range.len);
}

int gd_protect_show_live(struct gd_nor *gd, char *buf)
{
	return gd_show_range(buf, 0, gd->protect.in_chip);
}

int gd_protect_show_stored(struct gd_nor *gd, char *buf)
{
	struct gd_range range = gd_range_of(gd, gd_status_stored(gd));

	return range.len ? gd_show_range(buf, 0, range) : 0;
}
