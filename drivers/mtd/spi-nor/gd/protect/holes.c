// SPDX-License-Identifier: GPL-2.0
/*
 * Updaters unlock what they write, and some lock it again. The chip has one range,
 * so we remember what else is to stay locked. The live and the stored range each
 * follow the same steps, and neither is ever copied into the other. Nothing here
 * touches the chip.
 */
#include "protect.h"

void gd_copy_init(const struct gd_part *part, struct gd_copy *copy, u32 status)
{
	copy->old = gd_bp_decode(part, status);
	copy->old_status = status;
	copy->status = status;
	copy->set.count = 0;
	gd_set_add(&copy->set, copy->old);
}

bool gd_locks_have_holes(const struct gd_locks *locks)
{
	return !gd_set_equal(&locks->locked, &locks->live.set);
}

/* As gd_bp_within(), but keeps @status if that fits. */
static u32 gd_best_within(const struct gd_part *part, u32 status, const struct gd_set *set,
			  u32 avoid)
{
	if (gd_set_contains(set, gd_bp_decode(part, status)))
		return status;

	return gd_bp_within(part, status, set, avoid);
}

/*
 * The bits for what is left of @copy. They turn CMP on only where that fits exactly,
 * since with CMP a boot loader that clears SR1 protects the whole chip.
 */
static u32 gd_copy_fit(const struct gd_part *part, const struct gd_copy *copy)
{
	u32 status = gd_best_within(part, copy->old_status, &copy->set, 0);

	/* As in the core, SRP0 is cleared along with the last of the range. */
	if (!copy->set.count)
		return copy->old.len ? status & ~GD_SRP0 : status;

	if (copy->set.count == 1 && gd_bp_decode(part, status).len == copy->set.pieces[0].len)
		return status;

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
	struct gd_set rest = *set;

	if (set->count > 1 || gd_set_remove(&rest, less) || rest.count > 1)
		return false;

	return !rest.count || !rest.pieces[0].start || gd_range_end(rest.pieces[0]) == part->size;
}

/* An unlock lasts if no hole is open and it comes from the inner end. Any other is a hole. */
static bool gd_unlock_lasts(const struct gd_part *part, const struct gd_locks *locks,
			    struct gd_range range, bool persistent)
{
	if (gd_locks_have_holes(locks) || !gd_rest_is_at_an_end(part, &locks->live.set, range))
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

/* Fails with -ENOSPC for too many holes. */
int gd_locks_unlock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent)
{
	if (gd_unlock_lasts(part, locks, range, persistent)) {
		locks->freed_at_once = gd_range_contains(range, locks->live.old);
		gd_copy_remove(part, &locks->live, range);
		if (persistent)
			gd_copy_remove(part, &locks->stored, range);
	}

	return gd_set_remove(&locks->locked, range);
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

/*
 * Returns protection bits for the range of @status together with that of @other, and
 * SRP0 if either has it. If there is a gap between the two ranges, @other wins.
 */
u32 gd_bp_join(const struct gd_part *part, u32 status, u32 other)
{
	struct gd_range a = gd_bp_decode(part, status), b = gd_bp_decode(part, other);
	struct gd_set all = { 1, { { 0, part->size } } };
	u32 srp0 = (status | other) & GD_SRP0;

	if (gd_range_contains(a, b))
		return status | srp0;
	if (gd_range_contains(b, a) || a.len + b.len < part->size)
		return other | srp0;

	/* They start at opposite ends, and meet. */
	return gd_bp_within(part, status, &all, 0) | srp0;
}

/* GM25VQ64C's boot lock protects on top of BP. With @on it adds its bytes, holes or not. */
void gd_copy_set_boot_lock(const struct gd_part *part, struct gd_copy *copy, bool on)
{
	u32 value = on ? U32_MAX : 0;

	copy->old_status = gd_merge(copy->old_status, part->layout->boot_lock, value);
	copy->status = gd_merge(copy->status, part->layout->boot_lock, value);
	copy->old = gd_bp_decode(part, copy->old_status);
	if (!copy->old.len)
		copy->set.count = 0;

	gd_set_add(&copy->set, gd_bp_decode(part, copy->status));
}
