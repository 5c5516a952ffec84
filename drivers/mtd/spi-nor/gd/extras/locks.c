// SPDX-License-Identifier: GPL-2.0
/*
 * Updaters unlock what they write, and some lock it again. The chip has one range,
 * so we remember what else is to stay locked. The live and the stored range each
 * follow the same steps, and neither is ever copied into the other. Nothing here
 * touches the chip.
 */
#include "locks.h"

void gd_copy_init(const struct gd_part *part, struct gd_copy *copy, u32 status)
{
	copy->old = gd_bp_decode(part, status);
	copy->old_status = status;
	copy->status = status;
	copy->set.count = 0;
	gd_set_add(&copy->set, copy->old);
}

/* Gives @bit, which is SRP0 or the boot lock, the value that it has in @status. */
void gd_copy_set_bit(const struct gd_part *part, struct gd_copy *copy, u32 bit, u32 status)
{
	copy->old_status = gd_merge(copy->old_status, bit, status);
	copy->status = gd_merge(copy->status, bit, status);
	copy->old = gd_bp_decode(part, copy->old_status);
	if (!copy->old.len)
		copy->set.count = 0;

	/* The boot lock protects on top of BP. */
	gd_set_add(&copy->set, gd_bp_decode(part, copy->status));
}

/* As gd_bp_within(), for a @set. Keeps @status if that fits. */
static u32 gd_best_within(const struct gd_part *part, u32 status, const struct gd_set *set,
			  u32 avoid)
{
	u32 low, high;

	if (gd_set_contains(set, gd_bp_decode(part, status)))
		return status;

	low = gd_bp_within(part, status, gd_set_first(set), avoid);
	if (set->count < 2)
		return low;

	/* Of two that are equally long, the one at the bottom holds the boot loader. */
	high = gd_bp_within(part, status, set->pieces[set->count - 1], avoid);
	return gd_bp_decode(part, high).len > gd_bp_decode(part, low).len ? high : low;
}

/* The bits for what is left of @copy. */
static u32 gd_copy_fit(const struct gd_part *part, const struct gd_copy *copy)
{
	if (copy->set.count < 2)
		return gd_bp_shrink(part, copy->old_status, gd_set_first(&copy->set), copy->status);

	return gd_best_within(part, copy->old_status, &copy->set,
			      part->layout->cmp & ~copy->status);
}

/* The live status with the holes open. They never turn CMP on. */
u32 gd_locks_status(const struct gd_part *part, const struct gd_locks *locks)
{
	u32 status = locks->live.status;

	return gd_best_within(part, status, &locks->locked, part->layout->cmp & ~status);
}

/* Whether @set has one piece at most, and @less would leave what stays of it at an end. */
static bool gd_rest_is_at_an_end(const struct gd_part *part, const struct gd_set *set,
				 struct gd_range less)
{
	struct gd_range rest = gd_set_first(set);

	return set->count < 2 && gd_bp_rest(part, &rest, less);
}

/* An unlock lasts if no hole is open and it comes from the inner end. Any other is a hole. */
static bool gd_unlock_lasts(const struct gd_part *part, const struct gd_locks *locks,
			    struct gd_range range, bool persistent)
{
	if (!gd_set_equal(&locks->locked, &locks->live.set) ||
	    !gd_rest_is_at_an_end(part, &locks->live.set, range))
		return false;
	if (!persistent)
		return true;

	/* What a volatile call has lifted of the stored range is a hole too. */
	return gd_set_contains(&locks->locked, gd_bp_decode(part, locks->stored.status)) &&
	       gd_rest_is_at_an_end(part, &locks->stored.set, range);
}

/* Only from an end of its one piece, which cannot fail. */
static void gd_copy_remove(const struct gd_part *part, struct gd_copy *copy, struct gd_range range)
{
	gd_set_remove(&copy->set, range);
	copy->status = gd_copy_fit(part, copy);
}

/* Takes @range out of the two copies, if its unlock lasts. The caller takes it out of ->locked. */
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

static int gd_copy_restore(const struct gd_part *part, struct gd_copy *copy, struct gd_range range)
{
	u32 status;
	int ret;

	ret = gd_set_add(&copy->set, gd_range_common(range, copy->old));
	if (ret)
		return ret;

	/* A lock frees nothing, even if the chip could protect more at its other end instead. */
	status = gd_copy_fit(part, copy);
	if (gd_range_contains(gd_bp_decode(part, status), gd_bp_decode(part, copy->status)))
		copy->status = status;

	return 0;
}

/* Takes back the unlocks within @range, and locks nothing new. -ENOSPC spoils @locks. */
int gd_locks_relock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent)
{
	int ret;

	if (locks->freed_at_once && !gd_range_contains(range, locks->live.old))
		return 0;

	ret = gd_set_add(&locks->locked, gd_range_common(range, locks->live.old));
	if (!ret)
		ret = gd_copy_restore(part, &locks->live, range);
	if (!ret && persistent)
		ret = gd_copy_restore(part, &locks->stored, range);

	return ret;
}
