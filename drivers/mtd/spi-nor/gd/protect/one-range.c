// SPDX-License-Identifier: GPL-2.0
/*
 * The scheme that keeps track of locks in a kernel without the extras; see struct
 * gd_scheme. As in the core, what is locked is the one range that the chip protects. So a
 * lock must give a range that the chip can express, and an unlock is refused unless what it
 * leaves is one piece at an end of the chip.
 *
 * Two ranges appear below: gd->protect.in_chip is what the chip protects, and
 * gd_wanted_range() is what the user has locked. They differ only after a change that has
 * failed halfway, and after the shutdown hook has put protection back. A byte in either
 * range counts as locked.
 */
#include "../gd.h"

static struct gd_range gd_wanted_range(const struct gd_nor *gd)
{
	return gd_range_of(gd, gd->protect.bits.live);
}

/*
 * Returns whether to accept the chip's range as what the user wants. A range that a dip or
 * another master has moved is accepted. But if a failed change of ours has left locked
 * bytes unprotected, the old range is remembered, so that the driver goes on refusing
 * writes to it.
 */
static bool gd_one_follow(struct gd_nor *gd, bool has_moved, bool after_failure)
{
	struct gd_range in_chip = gd->protect.in_chip, wanted = gd_wanted_range(gd);

	if (has_moved)
		return !after_failure || gd_range_contains(in_chip, wanted);

	return gd_range_equal(in_chip, wanted);
}

static int gd_one_find(struct gd_nor *gd, struct gd_range range, struct gd_range *hit)
{
	*hit = gd->protect.in_chip;
	if (!gd_range_overlaps(*hit, range))
		*hit = gd_wanted_range(gd);

	return gd_range_overlaps(*hit, range);
}

static int gd_one_is_locked(struct gd_nor *gd, struct gd_range range)
{
	return gd_range_contains(gd->protect.in_chip, range) ||
	       gd_range_contains(gd_wanted_range(gd), range);
}

/*
 * Changes *@status to protect @range as well. Returns 1 if *@status has changed, 0 if it
 * covered @range already, or -EINVAL if the chip cannot protect exactly the sum.
 */
static int gd_one_add(struct gd_nor *gd, u32 *status, struct gd_range range)
{
	struct gd_range old = gd_range_of(gd, *status);
	int ret;

	if (gd_range_contains(old, range))
		return 0;

	ret = gd_protect_extend(gd, status, old, range);
	return ret ?: 1;
}

/* Adds @range to the live range and, for a persistent lock, to the stored range as well. */
static int gd_one_lock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	bool persistent = durability == GD_PERSISTENT;
	struct gd_wanted bits = gd->protect.bits;
	int adds_live, adds_stored, ret = 0;

	adds_live = gd_one_add(gd, &bits.live, range);
	if (adds_live < 0)
		return adds_live;

	adds_stored = persistent ? gd_one_add(gd, &bits.stored, range) : 0;
	if (adds_stored < 0)
		return adds_stored;

	if (adds_live || adds_stored)
		ret = gd_add_srp0(gd, &bits, persistent);
	if (ret)
		return ret;

	bits.next_boot = bits.live;
	return gd_protect_apply(gd, &bits, persistent);
}

static int gd_refuse_hole(struct gd_nor *gd, struct gd_range range)
{
	dev_warn(gd->nor->dev, "a hole in the protected range" GD_NEEDS_EXTRAS "\n");
	return -EINVAL;
}

/*
 * Takes @range out of the protected range. What is left must be one piece at an end of the
 * chip, or nothing. If the chip cannot protect exactly that piece, it protects less. So, as
 * in the core, an unlock may free more than was asked.
 */
static int gd_one_unlock(struct gd_nor *gd, struct gd_range range, bool at_boot)
{
	struct gd_wanted bits = gd->protect.bits;
	struct gd_range live = gd_wanted_range(gd), rest = live,
			stored = gd_range_of(gd, bits.stored);
	struct gd_range hit;
	int ret;

	if (range.len == gd->part.size)
		return gd_protect_unlock_all(gd, at_boot);
	if (!gd_one_find(gd, range, &hit))
		return 0;

	if (!gd_bp_rest(&gd->part, &rest, range))
		return gd_refuse_hole(gd, range);

	bits.live = gd_bp_shrink(&gd->part, bits.live, rest, bits.live);
	bits.next_boot = bits.live;

	/*
	 * Shrink the stored range too, but only if all of it is in force. If a volatile
	 * call has unlocked some of it, this unlock stays volatile as well.
	 */
	if (gd->protect.durability == GD_PERSISTENT && gd_range_contains(live, stored) &&
	    gd_bp_rest(&gd->part, &stored, range))
		bits.stored = gd_bp_shrink(&gd->part, bits.stored, stored, bits.stored);

	gd_protect_note_unlock(gd);
	ret = gd_protect_apply(gd, &bits, false);
	if (!ret && gd->protect.in_chip.len != rest.len)
		dev_warn(gd->nor->dev,
			 "only 0x%x+0x%x stays protected; guarding the rest" GD_NEEDS_EXTRAS "\n",
			 gd->protect.in_chip.start, gd->protect.in_chip.len);

	return ret;
}

const struct gd_scheme gd_one_range = {
	.start_over = gd_protect_start_over,
	.follow = gd_one_follow,
	.find = gd_one_find,
	.is_locked = gd_one_is_locked,
	.lock = gd_one_lock,
	.unlock = gd_one_unlock,
	.lift = gd_refuse_hole,
	.set = gd_protect_set,
	.is_lifted = gd_protect_is_lifted,
	.put_back = gd_protect_put_back,
	.lift_again = gd_protect_lift_again,
	.show_live = gd_protect_show_live,
	.show_stored = gd_protect_show_stored,
};
