// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of locking. This file works out what a call does to the locked bytes and to the
 * status bits, and uses neither the bus nor a mutex. protect.c gives the result to the chip.
 *
 * A chip protects just one range, but an unlock frees exactly its bytes. So the driver
 * remembers which bytes are locked, has the chip protect as many of them as it can, and
 * guards the others. For example, GD25LQ128D has its bottom 1 MiB locked:
 *
 *   Call                     Live range   Stored range   Guarded
 *   unlock 0x60000-0x6ffff   256 KiB      1 MiB          0x40000-0x5ffff, 0x70000-0xfffff
 *   lock 0x60000-0x6ffff     1 MiB        1 MiB          nothing
 *   unlock 0x80000-0xfffff   512 KiB      512 KiB        nothing
 *
 * The first unlock opens a "hole", which stores nothing. The last one lasts.
 */
#include <linux/errno.h>

#include "locks.h"

/* Takes what the chip protects for what the user has locked. */
void gd_locks_init(const struct gd_part *part, struct gd_locks *locks, struct gd_status status)
{
	gd_set_init(&locks->locked, gd_bp_decode(part, status.live));
	locks->whole = status;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_locks_init);

/* Returns the size of @set if that is one piece at an end of the chip, or else 0. */
u32 gd_len_from_an_end(const struct gd_part *part, const struct gd_set *set)
{
	if (set->count != 2 || (set->edges[0] && set->edges[1] != part->size))
		return 0;

	return set->edges[1] - set->edges[0];
}

/* Makes *@status protect exactly @set, or fails with -EINVAL if the chip has no such range. */
static int gd_encode(const struct gd_part *part, u32 *status, const struct gd_set *set)
{
	u32 best = gd_bp_within(part, *status, set, true);
	u32 len = gd_bp_decode(part, best).len;

	if (set->count && (!len || len != gd_len_from_an_end(part, set)))
		return -EINVAL;

	*status = len ? best : best & ~gd_bp_bits(part);
	return 0;
}

/* Returns @status, with its range grown as far as @set allows, and at most to that of @whole. */
static u32 gd_regrow(const struct gd_part *part, u32 status, u32 whole, const struct gd_set *set)
{
	struct gd_range old = gd_bp_decode(part, status);
	struct gd_set around = *set;
	u32 grown;

	/* A larger range at the other end of the chip is no substitute. */
	if (old.len)
		gd_set_limit(&around, gd_set_find(set, old));

	grown = gd_bp_within(part, status, &around, false);
	if (gd_set_contains(&around, gd_bp_decode(part, whole)))
		grown = gd_merge(status, gd_bp_bits(part), whole);

	return gd_bp_decode(part, grown).len > old.len ? grown | (whole & GD_SRP0) : status;
}

/*
 * Returns the @stored bits as they are to be after an unlock of @range. The unlock lasts only
 * if it comes from the inner end of the stored range. The rest is then rounded down to a range
 * of the chip, which must cost fewer bytes than were asked for. So an unlock of the last 64 KiB
 * of 1 MiB does not store 512 KiB.
 */
static u32 gd_shrink(const struct gd_part *part, u32 stored, struct gd_range range)
{
	struct gd_range old = gd_bp_decode(part, stored);
	u32 smaller, rest_len, given_up;
	struct gd_set rest;

	if (!gd_range_common(old, range).len)
		return stored;

	gd_set_init(&rest, old);
	gd_set_assign(&rest, range, false);
	smaller = gd_bp_within(part, stored, &rest, false);
	if (!rest.count)
		return smaller & ~GD_SRP0;

	rest_len = gd_len_from_an_end(part, &rest);
	given_up = rest_len - gd_bp_decode(part, smaller).len;
	return rest_len && given_up < range.len ? smaller : stored;
}

static int gd_free(const struct gd_part *part, struct gd_locks *locks, struct gd_status *status,
		   const struct gd_change *change)
{
	bool has_hole = !gd_set_contains(&locks->locked, gd_bp_decode(part, status->stored));
	int ret;

	ret = gd_set_assign(&locks->locked, change->range, false);
	if (ret)
		return ret;

	status->live = gd_bp_within(part, status->live, &locks->locked, false);
	if (!change->store || has_hole)
		return 0;

	status->stored = gd_shrink(part, status->stored, change->range);
	if (!locks->locked.count && !(status->stored & GD_SRP0))
		status->live &= ~GD_SRP0;

	return 0;
}

/* Takes back the unlocks within the range of @change. */
static int gd_close_holes(const struct gd_part *part, struct gd_locks *locks,
			  struct gd_status *status, const struct gd_change *change)
{
	struct gd_range live = gd_bp_decode(part, locks->whole.live);
	struct gd_set stored;
	int ret;

	ret = gd_set_assign(&locks->locked, gd_range_common(change->range, live), true);
	if (ret)
		return ret;

	if (change->store) {
		stored = locks->locked;
		gd_set_limit(&stored, gd_bp_decode(part, locks->whole.stored));
		gd_set_assign(&stored, gd_bp_decode(part, status->stored), true);
		status->stored = gd_regrow(part, status->stored,
					   locks->whole.stored & ~change->mask, &stored);
	} else if (!gd_range_contains(gd_bp_decode(part, status->stored), change->range)) {
		/* These bytes are locked as volatile now, so no later lock may store them. */
		locks->whole.stored = status->stored;
	}

	status->live = gd_regrow(part, status->live, locks->whole.live & ~change->mask,
				 &locks->locked);
	return 0;
}

/* Adds the range of @change to the live and to the stored range, where it is new. */
static int gd_extend(const struct gd_part *part, struct gd_locks *locks, struct gd_status *status,
		     const struct gd_change *change)
{
	struct gd_range old = gd_bp_decode(part, status->stored);
	bool adds_stored = change->store && !gd_range_contains(old, change->range);
	bool adds_live = !gd_set_contains(&locks->locked, change->range);
	struct gd_set live = locks->locked, stored;
	struct gd_status new = *status;

	if (!adds_live && !adds_stored)
		return 0;

	gd_set_init(&stored, old);
	gd_set_assign(&stored, change->range, true);
	if (adds_stored && gd_encode(part, &new.stored, &stored))
		return -EINVAL;
	if (gd_set_assign(&live, change->range, true))
		return -EINVAL;
	if (gd_encode(part, &new.live, &live) && adds_live)
		return -EINVAL;

	/*
	 * A stored write replaces the live bits too, so a volatile write has to follow if the
	 * two ranges differ. With WP# low, a new SRP0 would make the chip refuse that write.
	 */
	new.live |= change->value;
	if (adds_stored && gd_bp_decode(part, new.live).len == gd_bp_decode(part, new.stored).len)
		new.stored |= change->value;

	if (adds_live)
		locks->whole.live = new.live;
	if (adds_stored)
		locks->whole.stored = new.stored;

	locks->locked = live;
	*status = new;
	return 0;
}

static void gd_put_bits(struct gd_status *status, const struct gd_change *change)
{
	status->live = gd_merge(status->live, change->mask, change->value);
	if (change->store)
		status->stored = gd_merge(status->stored, change->mask, change->value);
}

static int gd_replace(const struct gd_part *part, struct gd_locks *locks, struct gd_status *status,
		      const struct gd_change *change)
{
	struct gd_set set;

	gd_set_init(&set, change->range);
	if (gd_encode(part, &status->live, &set))
		return -EINVAL;
	if (change->store && gd_encode(part, &status->stored, &set))
		return -EINVAL;

	gd_put_bits(status, change);
	gd_locks_init(part, locks, *status);
	return 0;
}

static bool gd_would_move(const struct gd_part *part, u32 status, u32 bits)
{
	return !gd_range_contains(gd_bp_decode(part, status | bits), gd_bp_decode(part, status));
}

static int gd_change_bits(const struct gd_part *part, struct gd_locks *locks,
			  struct gd_status *status, const struct gd_change *change)
{
	const struct gd_layout *l = part->layout;

	/* GM25VQ64C's one-way TB would move a locked range to the other end for good. */
	if (change->mask & (l->bottom | l->boot_sector)) {
		if (!locks->locked.count)
			gd_locks_init(part, locks, *status);
		if (gd_would_move(part, locks->whole.live, change->value) ||
		    gd_would_move(part, status->stored, change->value))
			return -EBUSY;
	}

	gd_put_bits(status, change);
	gd_put_bits(&locks->whole, change);
	if (!(change->mask & l->boot_lock))
		return 0;

	gd_set_limit(&locks->locked, gd_bp_decode(part, locks->whole.live));
	return gd_set_assign(&locks->locked, gd_bp_decode(part, status->live), true);
}

/*
 * Applies @change to @locks and @status. Returns 0 or -errno. Even a lock that fails closes
 * the holes within it, since updaters ignore the error and would leave those bytes free. So
 * the results count after an error too.
 */
int gd_locks_change(const struct gd_part *part, struct gd_locks *locks, struct gd_status *status,
		    const struct gd_change *change)
{
	int ret;

	if (change->verb == GD_SET)
		return gd_replace(part, locks, status, change);
	if (change->verb == GD_FREE)
		return gd_free(part, locks, status, change);
	if (change->verb == GD_BITS)
		return gd_change_bits(part, locks, status, change);

	ret = gd_close_holes(part, locks, status, change);
	if (ret)
		return ret;

	return gd_extend(part, locks, status, change);
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_locks_change);
