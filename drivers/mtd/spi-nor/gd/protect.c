// SPDX-License-Identifier: GPL-2.0
/* Block protection: brings gd->intent and the chip's one range in line. */
#include <linux/sizes.h>

#include "gd.h"

static struct gd_range gd_chip_range(const struct gd_nor *gd)
{
	return gd_range_decode(&gd->part, gd->status);
}

static void gd_start_over(struct gd_nor *gd)
{
	gd_intent_init(&gd->part, &gd->intent, gd->status);
	gd->in_chip = gd->intent.whole;
}

/* The intent is void once the range has changed by anything but a failure of ours. */
static void gd_follow_chip(struct gd_nor *gd)
{
	struct gd_range range = gd_chip_range(gd);
	bool is_whole;

	if (gd_uses_block_locks(gd))
		return;

	is_whole = !gd_intent_has_holes(&gd->intent) && gd_range_equal(range, gd->intent.whole);
	if (is_whole || (!gd_range_equal(range, gd->in_chip) && !gd->change_failed))
		gd_start_over(gd);

	gd->in_chip = range;
	gd->change_failed = false;
}

/*
 * Brings gd->status and gd->intent up to date. Most functions below need that first.
 * Context: the turn, ready. Return: 0 or -errno.
 */
int gd_protect_sync(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (ret)
		return ret;

	gd_follow_chip(gd);
	return 0;
}

/* Sets *any and *all by how much of @range the block locks and the driver protect. */
static int gd_survey_blocks(struct gd_nor *gd, struct gd_range range, bool *any, bool *all)
{
	struct gd_range part;
	bool locked;
	u32 addr;
	int ret;

	*any = false;
	*all = true;
	for (addr = range.start; addr < gd_range_end(range); addr = gd_range_end(part)) {
		part = gd_range_common(range, gd_block_at(gd, addr));
		ret = gd_block_is_locked(gd, addr, &locked);
		if (ret)
			return ret;

		*any |= locked || gd_set_overlaps(&gd->intent.locked, part);
		*all &= locked || gd_set_contains(&gd->intent.locked, part);
	}

	return 0;
}

/*
 * The check before a write or erase, which the chip would silently ignore.
 * Context: the turn, ready. Return: 0, -EROFS if any of @range is protected, or -errno.
 */
int gd_protect_check(struct gd_nor *gd, struct gd_range range)
{
	u32 mask = gd_range_bits(&gd->part), bits;
	bool any, all;
	int ret;

	/* Only we change the bits, short of a power loss that nobody told us of. */
	ret = gd_status_peek(gd, mask, &bits);
	if (ret)
		return ret;

	if (bits != (gd->status & mask)) {
		ret = gd_unknown_to_ready(gd);
		if (ret)
			return ret;
	}

	if (gd_uses_block_locks(gd)) {
		ret = gd_survey_blocks(gd, range, &any, &all);
		if (ret)
			return ret;
	} else {
		gd_follow_chip(gd);
		any = gd_set_overlaps(&gd->intent.locked, range) ||
		      gd_range_overlaps(gd->in_chip, range);
	}

	return any ? -EROFS : 0;
}

/* Context: the turn, after gd_protect_sync(). Return: 0 or -errno. */
int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range, bool *locked)
{
	bool any;

	if (gd_uses_block_locks(gd))
		return gd_survey_blocks(gd, range, &any, locked);

	*locked = gd_set_contains(&gd->intent.locked, range) ||
		  gd_range_contains(gd->in_chip, range);
	return 0;
}

/* Whether a stock kernel would have locked anything for @range, and so set SRP0. */
static bool gd_core_would_lock(const struct gd_nor *gd, struct gd_range range)
{
	return gd->core_locks && range.len >= max_t(u32, SZ_64K, gd->part.size / 64);
}

/*
 * As in the core, SRP0 is set along with a lock and cleared with the last.
 * But updaters lock what they have written, and where that used to fail, a
 * grounded WP# must not now shut them out.
 */
static int gd_choose_srp0(struct gd_nor *gd, u32 *status, bool wanted)
{
	struct gd_range range = gd_range_decode(&gd->part, *status);
	bool low = false;
	int ret;

	/* SRP1 has locked the register already, and with SRP0 would do so for good. */
	*status = gd_merge(*status, GD_SRP0, gd->status);
	if (gd->status & gd->layout.srp1)
		return 0;

	if (!range.len)
		*status &= ~GD_SRP0;
	if (!range.len || !wanted || *status & GD_SRP0)
		return 0;

	if (!gd_core_would_lock(gd, range)) {
		ret = gd_wp_is_low(gd, &low);
		if (ret)
			return ret;
	}

	if (low)
		dev_info(gd->nor->dev, "WP# may be low, so protecting without SRP0\n");
	else
		*status |= GD_SRP0;

	return 0;
}

/* Keeps the chip's setting where it has the range of @status already. */
static u32 gd_least_change(const struct gd_nor *gd, u32 status)
{
	struct gd_range range = gd_range_decode(&gd->part, status);

	return range.len && gd_range_equal(range, gd_chip_range(gd)) ? gd->status : status;
}

/* Writes the range of @status, and SRP0 to go with it. */
static int gd_write_range(struct gd_nor *gd, u32 status, bool srp0, enum gd_durability durability)
{
	u32 mask = gd_range_bits(&gd->part);
	int ret;

	ret = gd_choose_srp0(gd, &status, srp0);
	if (ret)
		return ret;

	if (!(gd->status & gd->layout.srp1))
		mask |= GD_SRP0;

	return gd_status_change(gd, mask, status, durability);
}

static int gd_set_live_range(struct gd_nor *gd, const struct gd_intent *intent,
			     const struct gd_set *set)
{
	u32 status = gd_intent_encode(&gd->part, intent, set, gd->status);

	return gd_status_set(gd, gd_range_bits(&gd->part), status);
}

/* Makes @intent ours once the chip has it. With @lasts, its kept part is written first. */
static int gd_apply(struct gd_nor *gd, const struct gd_intent *intent, bool lasts,
		    enum gd_durability durability)
{
	u32 kept = gd_intent_encode(&gd->part, intent, &intent->kept, gd->status);
	int ret;

	gd->change_failed = true;
	if (lasts) {
		ret = gd_write_range(gd, kept, intent->status & GD_SRP0, durability);
		if (ret)
			return ret;
	}

	ret = gd_set_live_range(gd, intent, &intent->locked);
	if (ret)
		return ret;

	gd->intent = *intent;
	gd->in_chip = gd_chip_range(gd);
	gd->change_failed = false;
	return 0;
}

/* Names @less, and the smallest range on offer that covers @wanted. */
static int gd_refuse(struct gd_nor *gd, struct gd_range wanted, const char *what,
		     struct gd_range less)
{
	struct gd_range more;

	more = gd_range_decode(&gd->part, gd_range_around(&gd->part, gd->status, wanted));
	dev_warn(gd->nor->dev,
		 "cannot %s 0x%x+0x%x; the nearest ranges are 0x%x+0x%x and 0x%x+0x%x\n",
		 what, wanted.start, wanted.len, less.start, less.len, more.start, more.len);
	return -EINVAL;
}

/* Finds the status that protects @range and nothing else. */
static int gd_encode(struct gd_nor *gd, struct gd_range range, u32 *status)
{
	struct gd_range less;

	*status = gd_range_within(&gd->part, gd->status, range);
	less = gd_range_decode(&gd->part, *status);
	return less.len == range.len ? 0 : gd_refuse(gd, range, "protect exactly", less);
}

/* Likewise for @range together with all that is locked. */
static int gd_encode_sum(struct gd_nor *gd, struct gd_range range, u32 *status)
{
	struct gd_set sum = gd->intent.locked;
	struct gd_range span;
	int ret;

	ret = gd_set_add(&sum, range);
	if (ret)
		return ret;

	span.start = sum.pieces[0].start;
	span.len = gd_range_end(sum.pieces[sum.count - 1]) - span.start;
	if (sum.count > 1)
		return gd_refuse(gd, span, "leave a gap in", gd->in_chip);

	return gd_encode(gd, span, status);
}

static noinline_for_stack int gd_relock(struct gd_nor *gd, struct gd_range range)
{
	struct gd_intent intent = gd->intent;
	int ret;

	ret = gd_intent_relock(&intent, range);
	if (ret)
		return ret;

	return gd_apply(gd, &intent, true, gd->durability);
}

/*
 * MEMLOCK. An unlock that reached beyond the protected range cannot be undone
 * exactly, but it would be worse to lose the range over that.
 * Context: the turn, after gd_protect_sync().
 * Return: 0, -EINVAL if the chip cannot protect that, or as gd_status_store().
 */
int gd_protect_lock(struct gd_nor *gd, struct gd_range range)
{
	struct gd_intent *intent = &gd->intent;
	u32 status;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_lock(gd, range);

	if (gd_intent_has_holes(intent) && !intent->all_at_once &&
	    gd_range_contains(intent->whole, range))
		return gd_relock(gd, range);

	ret = gd_encode_sum(gd, range, &status);
	if (ret == -EINVAL && gd_range_equal(range, intent->overhang)) {
		dev_warn(gd->nor->dev, "protecting only what was protected before the unlock\n");
		ret = gd_relock(gd, gd_range_common(range, intent->whole));
		return ret ?: -EINVAL;
	}
	if (ret)
		return ret;

	ret = gd_write_range(gd, gd_least_change(gd, status), !gd->no_wp, gd->durability);
	if (ret)
		return ret;

	gd_start_over(gd);
	return 0;
}

/*
 * MEMUNLOCK.
 * Context: the turn, after gd_protect_sync().
 * Return: 0, -ENOSPC for too many holes, or as gd_status_store().
 */
int gd_protect_unlock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	struct gd_intent intent = gd->intent;
	bool lasts;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_unlock(gd, range);

	ret = gd_intent_unlock(&gd->part, &intent, range, &lasts);
	if (ret) {
		dev_warn(gd->nor->dev, "too many holes in the protected range; lock some again\n");
		return ret;
	}

	ret = gd_apply(gd, &intent, lasts, durability);
	if (ret)
		return ret;

	if (intent.locked.count > 1 ||
	    (intent.locked.count && !gd_range_equal(gd->in_chip, intent.locked.pieces[0])))
		dev_info_ratelimited(gd->nor->dev,
				     "the chip protects 0x%x+0x%x, and the driver guards the rest\n",
				     gd->in_chip.start, gd->in_chip.len);

	return 0;
}

/*
 * Changes protection bits as they are, for good or not as the user has chosen.
 * Context: the turn, after gd_protect_sync(). Return: as gd_status_store().
 */
int gd_protect_set_bits(struct gd_nor *gd, u32 mask, u32 value)
{
	int ret;

	ret = gd_status_change(gd, mask, value, gd->durability);
	if (ret || gd_uses_block_locks(gd))
		return ret;

	if (mask == GD_SRP0)
		gd->intent.status = gd_merge(gd->intent.status, mask, value);
	else
		gd_start_over(gd);

	return 0;
}

/*
 * Stores a one-way @bit that changes what the protection bits mean.
 * Context: the turn, after gd_protect_sync().
 * Return: -EBUSY if that would move what is protected, or as gd_status_store().
 */
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit)
{
	struct gd_range then = gd_range_decode(&gd->part, gd->status | bit);
	bool guards = gd_intent_has_holes(&gd->intent) && gd->intent.locked.count;
	int ret;

	if (guards || !gd_range_equal(gd->in_chip, then)) {
		dev_warn(gd->nor->dev, "that would move the protected range; unlock first\n");
		return -EBUSY;
	}

	ret = gd_status_store(gd, bit, bit);
	if (ret)
		return ret;

	gd_start_over(gd);
	return 0;
}

/*
 * Protects @range and nothing else, and leaves SRP0 as it is.
 * Context: the turn, after gd_protect_sync(). Return: as gd_protect_lock().
 */
int gd_protect_set(struct gd_nor *gd, struct gd_range range)
{
	u32 status;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_set(gd, range);

	ret = gd_encode(gd, range, &status);
	if (ret)
		return ret;

	return gd_protect_set_bits(gd, gd_range_bits(&gd->part), status);
}

/*
 * The next kernel will not know of the holes that are not to outlast a reboot.
 * So from shutdown on they are @open only while a request needs them.
 * Context: the turn, ready. Return: as gd_status_set().
 */
int gd_protect_open_holes(struct gd_nor *gd, bool open)
{
	struct gd_intent *intent = &gd->intent;
	int ret;

	if (gd_uses_block_locks(gd) || !gd_intent_has_holes(intent))
		return 0;

	ret = gd_protect_sync(gd);
	if (ret)
		return ret;

	gd->change_failed = true;
	return gd_set_live_range(gd, intent, open ? &intent->locked : &intent->kept);
}
