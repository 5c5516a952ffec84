// SPDX-License-Identifier: GPL-2.0
/*
 * Works out what is locked after each unlock and lock. Nothing here touches the chip;
 * holes.c does that.
 *
 * The chip protects a single range, which starts at one of its ends and has one of a few
 * sizes. But update tools unlock just the bytes that they write, wherever those are, and
 * some lock them again afterwards. So the driver records which bytes are to stay locked,
 * has the chip protect as many of them as it can, and guards the others by refusing
 * writes and erases there.
 *
 * There are two kinds of unlock. For example, GD25LQ128D can protect its bottom 256 KiB,
 * 512 KiB or 1 MiB, and no size in between. With 0x00000-0xfffff locked:
 *
 *                      A lasting unlock,      A hole,
 *                      of 0xf0000-0xfffff     of 0x60000-0x6ffff
 *   live.set and
 *   stored.set         0x00000-0xeffff        0x00000-0xfffff
 *   locked             0x00000-0xeffff        0x00000-0x5ffff, 0x70000-0xfffff
 *   the chip protects  0x00000-0x7ffff        0x00000-0x3ffff
 *   the driver guards  0x80000-0xeffff        0x40000-0x5ffff, 0x70000-0xfffff
 *   the chip stores    0x00000-0x7ffff        0x00000-0xfffff
 *
 * A lasting unlock shortens the range from its inner end, which is the end that lies inside
 * the array, while no hole is open. Any other unlock is a hole: it changes only the chip's
 * volatile status bits, and a reboot undoes it. In both cases, locking the same bytes again
 * brings back the old status bits.
 *
 * The chip has a live range, which is in force, and a stored range, which replaces the
 * live one at power-on. Each has its own struct gd_copy. A persistent call applies the
 * same steps to both, and a volatile call changes only the live one. Neither is ever
 * copied into the other, since that would store a volatile lock or lose a stored one.
 */
#include "locks.h"

/* Starts @copy afresh: the range that @status protects is locked, and has no unlocks. */
void gd_copy_init(const struct gd_part *part, struct gd_copy *copy, u32 status)
{
	copy->old = gd_bp_decode(part, status);
	copy->old_status = status;
	copy->status = status;
	copy->set.count = 0;
	gd_set_add(&copy->set, copy->old);
}

/*
 * Gives @bit, which is SRP0 or GM25VQ64C's boot lock, the value that it has in @status.
 * The bit changes in @copy->old_status too, so that taking back an unlock does not undo
 * the change.
 */
void gd_copy_set_bit(const struct gd_part *part, struct gd_copy *copy, u32 bit, u32 status)
{
	copy->old_status = gd_merge(copy->old_status, bit, status);
	copy->status = gd_merge(copy->status, bit, status);
	copy->old = gd_bp_decode(part, copy->old_status);
	if (!copy->old.len)
		copy->set.count = 0;

	/* The boot lock protects a block or sector in addition to the range of the BP bits. */
	gd_set_add(&copy->set, gd_bp_decode(part, copy->status));
}

/*
 * Returns status bits whose range lies within @set. That is @status itself if its range
 * fits. Otherwise it is the setting with the longest such range that uses none of the
 * bits in @avoid.
 *
 * Every range of the chip touches one of its ends, so only the first and the last piece
 * of @set can hold one.
 */
static u32 gd_best_within(const struct gd_part *part, u32 status, const struct gd_set *set,
			  u32 avoid)
{
	u32 low, high;

	if (gd_set_contains(set, gd_bp_decode(part, status)))
		return status;

	low = gd_bp_within(part, status, gd_set_first(set), avoid);
	if (set->count < 2)
		return low;

	/* If both are equally long, prefer the bottom one, where the boot loader is. */
	high = gd_bp_within(part, status, set->pieces[set->count - 1], avoid);
	return gd_bp_decode(part, high).len > gd_bp_decode(part, low).len ? high : low;
}

/*
 * Returns the status bits that protect as much of @copy->set as the chip can. The search
 * starts from @copy->old_status, so a set that is complete again gets exactly its old
 * bits back.
 */
static u32 gd_copy_fit(const struct gd_part *part, const struct gd_copy *copy)
{
	if (copy->set.count < 2)
		return gd_bp_shrink(part, copy->old_status, gd_set_first(&copy->set), copy->status);

	return gd_best_within(part, copy->old_status, &copy->set,
			      part->layout->cmp & ~copy->status);
}

/*
 * Returns the live status bits that leave every open hole unprotected.
 *
 * A hole never turns on CMP, the bit that inverts the range. With CMP set, a boot loader
 * that clears only the first status register leaves the whole chip protected.
 */
u32 gd_locks_status(const struct gd_part *part, const struct gd_locks *locks)
{
	u32 status = locks->live.status;

	return gd_best_within(part, status, &locks->locked, part->layout->cmp & ~status);
}

/*
 * Whether unlocking @unlocked leaves of @set either nothing, or one piece that touches an
 * end of the chip. A @set that already has several pieces never qualifies.
 */
static bool gd_rest_is_at_an_end(const struct gd_part *part, const struct gd_set *set,
				 struct gd_range unlocked)
{
	struct gd_range rest = gd_set_first(set);

	return set->count < 2 && gd_bp_rest(part, &rest, unlocked);
}

/*
 * Whether an unlock of @range is a lasting one rather than a hole. It lasts if no hole is
 * open, and if it shortens the locked range from the inner end.
 */
static bool gd_unlock_lasts(const struct gd_part *part, const struct gd_locks *locks,
			    struct gd_range range, bool persistent)
{
	if (!gd_set_equal(&locks->locked, &locks->live.set) ||
	    !gd_rest_is_at_an_end(part, &locks->live.set, range))
		return false;
	if (!persistent)
		return true;

	/*
	 * A persistent unlock has to pass the same test for the stored range. If a volatile
	 * call has unlocked some of that range, those bytes count as an open hole.
	 */
	return gd_set_contains(&locks->locked, gd_bp_decode(part, locks->stored.status)) &&
	       gd_rest_is_at_an_end(part, &locks->stored.set, range);
}

/*
 * Applies a lasting unlock of @range to @copy. Such an unlock never splits a piece of the
 * set, so gd_set_remove() cannot run out of room.
 */
static void gd_copy_remove(const struct gd_part *part, struct gd_copy *copy, struct gd_range range)
{
	gd_set_remove(&copy->set, range);
	copy->status = gd_copy_fit(part, copy);
}

/*
 * If the unlock of @range is a lasting one, takes @range out of the live copy, and with
 * @persistent out of the stored copy too. For a hole this does nothing. In either case,
 * the caller then takes @range out of @locks->locked.
 */
void gd_locks_shrink(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		     bool persistent)
{
	if (!gd_unlock_lasts(part, locks, range, persistent))
		return;

	locks->freed_at_once = gd_range_contains(range, locks->live.old);
	gd_copy_remove(part, &locks->live, range);
	if (persistent)
		gd_copy_remove(part, &locks->stored, range);
}

/* Adds back to @copy the bytes of @range that were in its old range. Returns 0 or -ENOSPC. */
static int gd_copy_restore(const struct gd_part *part, struct gd_copy *copy, struct gd_range range)
{
	u32 status;
	int ret;

	ret = gd_set_add(&copy->set, gd_range_common(range, copy->old));
	if (ret)
		return ret;

	/*
	 * A lock must not take the chip's protection away from any byte. Suppose that the
	 * whole chip was locked, an unlock has left the bottom 256 KiB, and the top 1 MiB
	 * is now locked again. The top range is the longer one, but choosing it would leave
	 * the bottom unprotected, so the old bits stay.
	 */
	status = gd_copy_fit(part, copy);
	if (gd_range_contains(gd_bp_decode(part, status), gd_bp_decode(part, copy->status)))
		copy->status = status;

	return 0;
}

/*
 * The first step of a lock of @range: takes back the earlier unlocks within @range, both
 * holes and lasting ones. Bytes that were not locked before those unlocks are left to the
 * caller.
 *
 * Returns 0, or -ENOSPC if a set would have too many pieces. @locks is then half changed,
 * and the caller has to discard it.
 */
int gd_locks_relock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent)
{
	int ret;

	/* The whole range was unlocked in one call, so a lock of only a part is a new lock. */
	if (locks->freed_at_once && !gd_range_contains(range, locks->live.old))
		return 0;

	ret = gd_set_add(&locks->locked, gd_range_common(range, locks->live.old));
	if (!ret)
		ret = gd_copy_restore(part, &locks->live, range);
	if (!ret && persistent)
		ret = gd_copy_restore(part, &locks->stored, range);

	return ret;
}
