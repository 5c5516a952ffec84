// SPDX-License-Identifier: GPL-2.0
/*
 * Reads and changes the one range that the chip protects. The schemes decide what a lock or
 * an unlock should do to that range, and call this file to do it.
 *
 * A lock or an unlock changes the live range and the stored range separately, and never
 * copies one into the other. Otherwise a volatile unlock could become permanent as a side
 * effect of a later lock.
 *
 * The range can also change without us: a dip reloads the stored range, and another master
 * can write any range. So the bits are read again before each write, erase, lock or unlock.
 */
#include <linux/of.h>
#include <linux/sysfs.h>

#include "../gd.h"

/* Returns the range that this flash protects when its registers hold @status. */
struct gd_range gd_range_of(const struct gd_nor *gd, u32 status)
{
	return gd_bp_decode(&gd->part, status);
}

/* Records the chip's range, once gd->status.live is known to be up to date. */
static void gd_note_chip_range(struct gd_nor *gd)
{
	gd->protect.in_chip = gd_range_of(gd, gd->status.live);
	gd->protect.change_failed = false;
}

/* Forgets what the user has asked for, and takes the chip's present bits for what is wanted. */
void gd_protect_start_over(struct gd_nor *gd)
{
	gd->protect.bits = (struct gd_wanted){
		.live = gd->status.live,
		.next_boot = gd->status.live,
		.stored = gd_status_stored(gd),
	};
	gd_note_chip_range(gd);
}

void gd_protect_init(struct gd_nor *gd)
{
	/* This runs in a manufacturer's late_init, before the core has set SNOR_F_NO_WP. */
	gd->protect.no_wp = of_property_read_bool(spi_nor_get_flash_node(gd->nor), "no-wp");
	gd_scheme(gd)->start_over(gd);
}

/*
 * Brings gd->protect up to date after a look at the status. A dip, another master or a
 * failed change of ours may have moved the range. The scheme decides whether to accept the
 * chip's range as what the user wants.
 */
static void gd_follow_chip(struct gd_nor *gd)
{
	bool after_failure = gd->protect.change_failed, has_moved;
	struct gd_range expected = gd->protect.in_chip;

	gd_note_chip_range(gd);
	has_moved = !gd_range_equal(gd->protect.in_chip, expected);

	/*
	 * A range that has moved by itself is taken for the sign of a dip. The chip has
	 * then reloaded its stored bits, so what it shows replaces our note of what is
	 * stored.
	 */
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

/*
 * A cheaper gd_protect_sync(), for the start of each write and erase. It reads the
 * protection bits just once, and does the full, trusted read only if they are not as
 * expected.
 */
static int gd_protect_peek(struct gd_nor *gd)
{
	int ret;

	ret = gd_chip_check_status(gd, gd_bp_bits(&gd->part) | GD_WIP);
	if (ret < 0)
		return ret;

	gd_follow_chip(gd);
	return 0;
}

/*
 * Returns -EROFS if any byte of @range is locked, 0 if none is, or another -errno. The
 * driver has to check, because the chip just ignores a write or erase of protected bytes.
 */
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

/* Returns 1 if all of @range is locked, 0 if not, or -errno. */
int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range)
{
	int ret;

	ret = gd_protect_peek(gd);

	/*
	 * If every bit that the peek expected is 0, a silent chip that reads as 00h has
	 * passed it too. So have the chip give its ID before reporting that nothing is
	 * locked.
	 */
	if (!ret && !(gd->status.live & gd_bp_bits(&gd->part)) && !gd->chip.needs)
		ret = gd_check_answers(gd);
	if (ret)
		return ret;

	return gd_scheme(gd)->is_locked(gd, range);
}

/*
 * Call this before a change that takes protection away. The shutdown hook then checks
 * whether there is anything to put back.
 */
void gd_protect_note_unlock(struct gd_nor *gd)
{
	gd->protect.has_unlocked = true;
}

/*
 * Writes the range and SRP0 of @bits to the chip. If that works, @bits become what the user
 * wants.
 *
 * The stored bits are written if they differ from those wanted so far. With @store, the
 * write is asked for even if they do not. A persistent lock needs that, because the bits
 * that were read at probe may have been a boot loader's volatile ones.
 */
int gd_protect_apply(struct gd_nor *gd, const struct gd_wanted *bits, bool store)
{
	u32 mask = gd_bp_bits(&gd->part);
	int ret;

	/*
	 * Leave SRP0 alone while SRP1 is set. SRP1 locks the registers already, and the two
	 * together would lock them for good.
	 */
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

/*
 * Gives the chip the range and SRP0 of @status with a volatile write. Unlike
 * gd_protect_apply(), this leaves the record of what the user wants as it is.
 */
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
 * Changes *@status to bits that protect exactly @old and @more together, without writing to
 * the chip. If the chip has no such setting, this logs the nearest smaller and larger
 * ranges and fails with -EINVAL. *@status must not be used then.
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

	/* For the message, find the smallest range on offer that covers all of @span. */
	while (gd_bp_next(&gd->part, *status, &next) && !gd_range_contains(next, span))
		;

	dev_warn(gd->nor->dev,
		 "cannot %s 0x%x+0x%x; the nearest ranges are 0x%x+0x%x and 0x%x+0x%x\n",
		 has_gap ? "leave a gap in" : "protect exactly", span.start, span.len,
		 less.start, less.len, next.start, next.len);
	return -EINVAL;
}

/*
 * Gives the protection bits in @mask their @value, and has the scheme forget what was
 * locked before.
 */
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

/*
 * Clears the range and SRP0. @at_boot marks the unlock at each probe and resume. That one
 * stores only bits that differ, so that booting does not wear the status registers out.
 */
int gd_protect_unlock_all(struct gd_nor *gd, bool at_boot)
{
	enum gd_durability durability = gd->protect.durability;
	int ret;

	if (at_boot && durability == GD_PERSISTENT)
		durability = GD_PERSISTENT_IF_CHANGED;

	ret = gd_replace(gd, gd_bp_bits(&gd->part) | GD_SRP0, 0, durability);
	if (ret != -EACCES || gd->protect.in_chip.len)
		return ret;

	/* The registers are locked, but nothing is protected, so the caller has its wish. */
	gd_status_explain_refusal(gd);
	gd_scheme(gd)->start_over(gd);
	return 0;
}

/* Replaces the protected range by that of @cmd, and changes SRP0 if @cmd asks for that. */
int gd_protect_set(struct gd_nor *gd, const struct gd_range_cmd *cmd)
{
	u32 bits = gd_bp_bits(&gd->part), status = gd->status.live;
	int ret;

	ret = gd_protect_extend(gd, &status, (struct gd_range){ }, cmd->range);
	if (ret)
		return ret;

	return gd_replace(gd, bits | cmd->srp_mask, (status & bits) | cmd->srp,
			  cmd->durability);
}

/*
 * Sets or clears @bit, which is SRP0 or GM25VQ64C's boot lock. Everything else that is
 * locked stays locked.
 */
int gd_protect_set_bit(struct gd_nor *gd, u32 bit, bool on)
{
	bool persistent = gd->protect.durability == GD_PERSISTENT;
	struct gd_wanted *bits = &gd->protect.bits;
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

/* Whether setting @bit in @status would change the protected range. */
static bool gd_would_move(const struct gd_nor *gd, u32 status, u32 bit)
{
	return !gd_range_equal(gd_range_of(gd, status), gd_range_of(gd, status | bit));
}

/*
 * Stores @bit, which is GM25VQ64C's TB or the size of its boot lock. Both are one-way, and
 * both change what the other protection bits mean. For example, TB would move a locked
 * range from the top to the bottom for good. So this fails with -EBUSY if a locked range
 * would change.
 */
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit)
{
	const struct gd_wanted *bits = &gd->protect.bits;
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
