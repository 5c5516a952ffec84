// SPDX-License-Identifier: GPL-2.0
/*
 * The protection scheme (struct gd_scheme) that allows holes in the protected range.
 *
 * The chip protects only one range, which starts at one of its ends. A hole is a
 * temporary unlock of any bytes in that range. locks.c works out which bytes the user
 * still wants locked. This file has the chip protect as many of them as it can, and
 * guards the others: the driver refuses writes and erases there, and reports the bytes as
 * locked.
 *
 * For example, GD25LQ128D has 0x00000-0xfffff locked, and fw_setenv updates an
 * environment at 0x60000:
 *
 *   Call                     The chip protects   The driver guards
 *   (before)                 0x00000-0xfffff     nothing
 *   unlock 0x60000-0x6ffff   0x00000-0x3ffff     0x40000-0x5ffff, 0x70000-0xfffff
 *   lock 0x60000-0x6ffff     0x00000-0xfffff     nothing
 *
 * The chip falls back to 256 KiB because its next larger range, 512 KiB, would cover the
 * hole. The stored range stays 0x00000-0xfffff throughout, so a power cut closes the
 * hole.
 *
 * A lock or unlock works on a copy of struct gd_locks. The copy replaces the driver's
 * record only once the chip has taken the new status bits.
 */
#include "internal.h"

static struct gd_locks *gd_locks_of(struct gd_nor *gd)
{
	return &to_extras(gd)->locks;
}

/* Forgets all unlocks, and takes what the chip protects now for what the user has locked. */
void gd_holes_start_over(struct gd_nor *gd)
{
	struct gd_locks *locks = gd_locks_of(gd);

	gd_protect_start_over(gd);
	gd_copy_init(&gd->part, &locks->stored, gd->protect.bits.stored);
	gd_copy_init(&gd->part, &locks->live, gd->protect.bits.live);
	locks->locked = locks->live.set;
	locks->freed_at_once = false;
}

/* Whether every byte of @set lies within @range. */
static bool gd_covers(struct gd_range range, const struct gd_set *set)
{
	return !set->count || (gd_range_contains(range, set->pieces[0]) &&
			       gd_range_contains(range, set->pieces[set->count - 1]));
}

/*
 * Called after a read of the status registers. @has_moved says that the chip protects
 * another range than the driver last saw, and @after_failure that the driver's last
 * change of protection failed. Returns whether to forget the unlocks, with
 * gd_holes_start_over().
 */
bool gd_holes_follow(struct gd_nor *gd, bool has_moved, bool after_failure)
{
	struct gd_range in_chip = gd->protect.in_chip;
	struct gd_locks *locks = gd_locks_of(gd);

	/*
	 * If a supply dip or another master has changed the range, the record is out of
	 * date. But if the driver's own failed change has left locked bytes unprotected,
	 * the record stays, so that the driver goes on guarding those bytes.
	 */
	if (has_moved && (!after_failure || gd_covers(in_chip, &locks->locked)))
		return true;

	/* Once every unlock has been taken back, there is nothing left to remember. */
	return gd_range_equal(in_chip, locks->live.old) && gd_set_contains(&locks->locked, in_chip);
}

/* Records that the user has changed @bit, which is SRP0 or GM25VQ64C's boot lock. */
static void gd_holes_note_bit(struct gd_nor *gd, u32 bit, bool persistent)
{
	struct gd_locks *locks = gd_locks_of(gd);

	gd_copy_set_bit(&gd->part, &locks->live, bit, gd->status.live);
	if (persistent)
		gd_copy_set_bit(&gd->part, &locks->stored, bit, gd->status.live);

	/*
	 * Clearing the boot lock leaves nothing locked if the BP bits protect nothing.
	 * Setting it locks its bytes, even those that were in a hole.
	 */
	if (!locks->live.old.len)
		locks->locked.count = 0;
	if (bit != GD_SRP0)
		gd_set_add(&locks->locked, gd->protect.in_chip);
}

/*
 * Returns 1 if @range touches a locked byte, or else 0. *hit is then the chip's range if
 * @range overlaps that, or else the first locked piece that @range overlaps.
 */
static int gd_holes_find(struct gd_nor *gd, struct gd_range range, struct gd_range *hit)
{
	const struct gd_range *piece = gd_set_find(&gd_locks_of(gd)->locked, range);

	*hit = gd->protect.in_chip;
	if (piece && !gd_range_overlaps(*hit, range))
		*hit = *piece;

	return gd_range_overlaps(*hit, range);
}

static int gd_holes_is_locked(struct gd_nor *gd, struct gd_range range)
{
	return gd_set_contains(&gd_locks_of(gd)->locked, range) ||
	       gd_range_contains(gd->protect.in_chip, range);
}

/* Fills in @bits with the status bits that the chip should have for @locks. */
static void gd_bits_for(struct gd_nor *gd, const struct gd_locks *locks, struct gd_wanted *bits)
{
	bits->live = gd_locks_status(&gd->part, locks);
	bits->next_boot = locks->live.status;
	bits->stored = locks->stored.status;
	bits->is_inexact = !gd_covers(gd_range_of(gd, bits->live), &locks->live.set) ||
			   !gd_covers(gd_range_of(gd, bits->stored), &locks->stored.set);
}

/*
 * Writes the status bits for @locks to the chip and, if that works, makes @locks the
 * driver's record. The stored bits are written if they have changed, or if @store is set.
 */
static int gd_holes_apply(struct gd_nor *gd, const struct gd_locks *locks, bool store)
{
	struct gd_wanted bits;
	int ret;

	gd_bits_for(gd, locks, &bits);
	ret = gd_protect_apply(gd, &bits, store);
	if (!ret)
		*gd_locks_of(gd) = *locks;

	return ret;
}

/*
 * For a lock that protects new bytes. Starts @copy afresh, with a range of the chip that
 * is exactly @set and @range together. Fails with -EINVAL if the chip has no such range.
 * After an error, the caller has to discard @copy.
 */
static int gd_holes_extend(struct gd_nor *gd, struct gd_copy *copy, const struct gd_set *set,
			   struct gd_range range)
{
	struct gd_set sum = *set;
	int ret;

	ret = gd_set_add(&sum, range);
	if (ret)
		return ret;

	/* If the sum has several pieces, this call sees a gap, logs it and fails. */
	ret = gd_protect_extend(gd, &copy->status, sum.pieces[0], sum.pieces[sum.count - 1]);
	gd_copy_init(&gd->part, copy, copy->status);
	return ret;
}

/* Adds SRP0, which lets WP# lock the status registers, to @locks where gd_add_srp0() allows. */
static int gd_holes_add_srp0(struct gd_nor *gd, struct gd_locks *locks, bool persistent)
{
	struct gd_wanted bits;
	int ret;

	gd_bits_for(gd, locks, &bits);
	ret = gd_add_srp0(gd, &bits, persistent);
	if (bits.live & GD_SRP0)
		gd_copy_set_bit(&gd->part, &locks->live, GD_SRP0, GD_SRP0);
	if (bits.stored & GD_SRP0)
		gd_copy_set_bit(&gd->part, &locks->stored, GD_SRP0, GD_SRP0);

	return ret;
}

/*
 * Locks @range in two steps. The first takes back the earlier unlocks within @range. The
 * second extends the protected range by any bytes that are new, and fails if the chip has
 * no such range.
 *
 * The first step stands even if the second fails, because update tools ignore the error
 * and would leave their hole open. For example, GD25LQ128D has 0x00000-0xfffff locked,
 * with a hole at 0xe0000-0xeffff. A lock of 0xe0000-0x10ffff gives -EINVAL, since no
 * range of the chip ends at 0x10ffff, but it still closes the hole.
 */
static int gd_holes_lock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	bool persistent = durability == GD_PERSISTENT;
	struct gd_locks locks = *gd_locks_of(gd);
	bool adds_live, adds_stored;
	int ret;

	ret = gd_locks_relock(&gd->part, &locks, range, persistent);
	if (!ret && gd->protect.has_unlocked)
		ret = gd_holes_apply(gd, &locks, false);
	if (ret)
		return ret;

	adds_live = !gd_set_contains(&locks.locked, range);
	adds_stored = persistent && !gd_range_contains(gd_range_of(gd, locks.stored.status), range);
	if (adds_live) {
		ret = gd_holes_extend(gd, &locks.live, &locks.locked, range);
		locks.locked = locks.live.set;
	}
	if (!ret && adds_stored)
		ret = gd_holes_extend(gd, &locks.stored, &locks.stored.set, range);
	if (!ret && (adds_live || adds_stored || locks.freed_at_once))
		ret = gd_holes_add_srp0(gd, &locks, persistent);
	if (ret)
		return ret;

	return gd_holes_apply(gd, &locks, persistent);
}

/*
 * Takes @range out of what @locks has locked, and applies the result to the chip. That
 * makes a hole, unless the caller has already taken @range out of the live copy with
 * gd_locks_shrink().
 */
static int gd_holes_apply_unlock(struct gd_nor *gd, struct gd_locks *locks, struct gd_range range)
{
	int ret;

	ret = gd_set_remove(&locks->locked, range);
	if (ret) {
		dev_warn(gd->nor->dev, "too many holes in the protected range; lock some again\n");
		return ret;
	}

	gd_protect_note_unlock(gd);
	ret = gd_holes_apply(gd, locks, false);
	if (!ret && !gd_covers(gd->protect.in_chip, &locks->locked))
		dev_info_ratelimited(gd->nor->dev,
				     "the chip protects 0x%x+0x%x, and the driver guards the rest\n",
				     gd->protect.in_chip.start, gd->protect.in_chip.len);

	return ret;
}

static int gd_holes_unlock(struct gd_nor *gd, struct gd_range range, bool at_boot)
{
	struct gd_locks locks = *gd_locks_of(gd);
	struct gd_range hit;

	if (range.len == gd->part.size)
		return gd_protect_unlock_all(gd, at_boot);
	if (!gd_holes_find(gd, range, &hit))
		return 0;

	gd_locks_shrink(&gd->part, &locks, range, gd->protect.durability == GD_PERSISTENT);
	return gd_holes_apply_unlock(gd, &locks, range);
}

/* Unlocks @range as a hole, even where gd_holes_unlock() would make the unlock last. */
static int gd_holes_lift(struct gd_nor *gd, struct gd_range range)
{
	struct gd_locks locks = *gd_locks_of(gd);

	return gd_holes_apply_unlock(gd, &locks, range);
}

/* Prints @set to the sysfs buffer @buf, one piece a line, and returns the length. */
int gd_show_set(char *buf, const struct gd_set *set)
{
	int i, len = 0;

	for (i = 0; i < set->count; i++)
		len = gd_show_range(buf, len, set->pieces[i]);

	return len;
}

static int gd_holes_show_stored(struct gd_nor *gd, char *buf)
{
	const struct gd_copy *stored = &gd_locks_of(gd)->stored;

	/*
	 * A change that stopped halfway may have stored another range than the record has.
	 * In that case, show what the chip stores.
	 */
	if ((gd_status_stored(gd) ^ stored->status) & gd_bp_bits(&gd->part))
		return gd_protect_show_stored(gd, buf);

	return gd_show_set(buf, &stored->set);
}

const struct gd_scheme gd_range_with_holes = {
	.start_over = gd_holes_start_over,
	.follow = gd_holes_follow,
	.note_bit = gd_holes_note_bit,
	.find = gd_holes_find,
	.is_locked = gd_holes_is_locked,
	.lock = gd_holes_lock,
	.unlock = gd_holes_unlock,
	.lift = gd_holes_lift,
	.set = gd_protect_set,
	.is_lifted = gd_protect_is_lifted,
	.put_back = gd_protect_put_back,
	.lift_again = gd_protect_lift_again,
	.show_live = gd_protect_show_live,
	.show_stored = gd_holes_show_stored,
};
