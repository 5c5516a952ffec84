// SPDX-License-Identifier: GPL-2.0
/* Keeps the chip's one range in line with what the user has locked. */
#include "../gd.h"

static void gd_note_chip_range(struct gd_nor *gd)
{
	gd->protect.in_chip = gd_bp_decode(&gd->part, gd->status.live);
	gd->protect.change_failed = false;
}

/* Takes the chip's bits for what the user wants. */
void gd_protect_start_over(struct gd_nor *gd)
{
	struct gd_locks *locks = &gd->protect.locks;

	if (gd_uses_block_locks(gd))
		return;

	gd_copy_init(&gd->part, &locks->stored, gd_status_stored(gd));
	gd_copy_init(&gd->part, &locks->live, gd->status.live);
	locks->locked = locks->live.set;
	locks->freed_at_once = false;
	gd_note_chip_range(gd);
}

static bool gd_chip_covers_locks(const struct gd_nor *gd)
{
	struct gd_set rest = gd->protect.locks.locked;

	gd_set_remove(&rest, gd->protect.in_chip);
	return !rest.count;
}

/*
 * Forgets the unlocks once all are taken back, or if someone else has changed the BP bits.
 * Where a failed change of ours has left locked bytes unprotected, we go on guarding them.
 */
static void gd_follow_chip(struct gd_nor *gd)
{
	struct gd_protect *p = &gd->protect;
	struct gd_range expected = p->in_chip, old = p->locks.live.old;
	bool change_failed = p->change_failed, has_changed;

	if (gd_uses_block_locks(gd))
		return;

	gd_note_chip_range(gd);
	has_changed = !gd_range_equal(p->in_chip, expected);

	/* After a dip, the chip shows what it really stores. */
	if (has_changed && !change_failed)
		gd_status_unshadow(gd, gd_bp_bits(&gd->part));

	if ((has_changed && (!change_failed || gd_chip_covers_locks(gd))) ||
	    (gd_range_equal(p->in_chip, old) && gd_set_contains(&p->locks.locked, old)))
		gd_protect_start_over(gd);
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
	const struct gd_range *hit;
	struct gd_range in_chip;
	int ret;

	ret = gd_protect_peek(gd);
	in_chip = gd->protect.in_chip;
	if (!ret && gd_uses_block_locks(gd))
		ret = gd_blocks_next_run(gd, range, &in_chip);
	if (ret < 0)
		return ret;

	hit = &in_chip;
	if (!gd_range_overlaps(in_chip, range))
		hit = gd_set_find(&gd->protect.locks.locked, range);
	if (!hit)
		return 0;

	dev_warn_ratelimited(gd->nor->dev,
			     "cannot change 0x%x+0x%x, as 0x%x+0x%x is protected; unlock it first, with flash_unlock or gdnor unprotect\n",
			     range.start, range.len, hit->start, hit->len);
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
	if (gd_uses_block_locks(gd))
		return gd_blocks_are_locked(gd, range);

	return gd_set_contains(&gd->protect.locks.locked, range) ||
	       gd_range_contains(gd->protect.in_chip, range);
}

/* Makes @locks ours once the chip has them. The stored bits are written if new, or with @store. */
static int gd_apply(struct gd_nor *gd, const struct gd_locks *locks, bool store)
{
	u32 live = gd_locks_status(&gd->part, locks);
	u32 mask = gd_bp_bits(&gd->part);
	int ret;

	lockdep_assert_held(&gd->change_mutex);

	/* SRP1 has locked the register already, and with SRP0 would do so for good. */
	if (!(gd->status.live & gd->layout.srp1))
		mask |= GD_SRP0;

	gd->protect.change_failed = true;
	if (store || locks->stored.status != gd->protect.locks.stored.status)
		ret = gd_status_store(gd, mask, locks->stored.status, live);
	else
		ret = gd_status_set(gd, mask, live);
	if (ret)
		return ret;

	gd->protect.locks = *locks;
	gd_note_chip_range(gd);
	return 0;
}

/*
 * Starts @copy over with bits that protect exactly @set, which is not empty. If there
 * are none, it names the nearest ranges and fails.
 */
static int gd_encode(struct gd_nor *gd, struct gd_copy *copy, const struct gd_set *set)
{
	struct gd_range span = set->pieces[0], more = { };
	bool has_gap = set->count > 1;

	span.len = gd_range_end(set->pieces[set->count - 1]) - span.start;
	gd_copy_init(&gd->part, copy, gd_bp_within(&gd->part, copy->status, set, 0));
	if (copy->old.len == span.len)
		return 0;

	while (gd_bp_next(&gd->part, copy->status, &more) && !gd_range_contains(more, span))
		;

	dev_warn(gd->nor->dev,
		 "cannot %s 0x%x+0x%x; the nearest ranges are 0x%x+0x%x and 0x%x+0x%x\n",
		 has_gap ? "leave a gap in" : "protect exactly", span.start, span.len,
		 copy->old.start, copy->old.len, more.start, more.len);
	return -EINVAL;
}

/* Adds @range to @set, and makes @copy protect just that. After an error, both are spoilt. */
static int gd_extend(struct gd_nor *gd, struct gd_copy *copy, struct gd_set *set,
		     struct gd_range range)
{
	int ret;

	ret = gd_set_add(set, range);
	if (ret)
		return ret;

	return gd_encode(gd, copy, set);
}

static void gd_copy_set_srp0(struct gd_copy *copy, u32 status)
{
	copy->old_status = gd_merge(copy->old_status, GD_SRP0, status);
	copy->status = gd_merge(copy->status, GD_SRP0, status);
}

static int gd_add_srp0(struct gd_nor *gd, struct gd_locks *locks, bool persistent)
{
	u32 live = gd_locks_status(&gd->part, locks);
	bool alike = !((live ^ locks->stored.status) & gd_bp_bits(&gd->part));
	int ret;

	ret = gd_lock_wants_srp0(gd, gd_bp_decode(&gd->part, live).len);
	if (ret <= 0)
		return ret;

	/*
	 * A stored write replaces the live bits too. If they are to differ, a new SRP0
	 * with WP# low would keep us from putting them right, so it stays volatile.
	 */
	if (persistent && (alike || gd->status.live & GD_SRP0))
		gd_copy_set_srp0(&locks->stored, GD_SRP0);

	gd_copy_set_srp0(&locks->live, GD_SRP0);
	return 0;
}

/*
 * MEMLOCK. It first takes back the unlocks within @range, and that stands even
 * if the rest is refused: updaters ignore the error, and would leave a hole.
 */
int gd_protect_lock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	bool persistent = durability == GD_PERSISTENT;
	struct gd_locks locks = gd->protect.locks;
	bool adds_live, adds_stored;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_lock(gd, range);

	ret = gd_locks_relock(&gd->part, &locks, range, persistent);
	if (!ret && gd->protect.has_unlocked)
		ret = gd_apply(gd, &locks, false);
	if (ret)
		return ret;

	adds_live = !gd_set_contains(&locks.locked, range);
	adds_stored = persistent &&
		      !gd_range_contains(gd_bp_decode(&gd->part, locks.stored.status), range);
	if (adds_live)
		ret = gd_extend(gd, &locks.live, &locks.locked, range);
	if (!ret && adds_stored)
		ret = gd_extend(gd, &locks.stored, &locks.stored.set, range);
	if (!ret && (adds_live || adds_stored || locks.freed_at_once))
		ret = gd_add_srp0(gd, &locks, persistent);
	if (ret)
		return ret;

	return gd_apply(gd, &locks, persistent);
}

/* Gives the protection bits in @mask their @value, and forgets all unlocks. */
static int gd_replace(struct gd_nor *gd, u32 mask, u32 value, enum gd_durability durability)
{
	int ret;

	gd->protect.has_unlocked = true;
	gd->protect.change_failed = true;
	ret = gd_status_change(gd, mask, value, durability);
	if (!ret)
		gd_protect_start_over(gd);

	return ret;
}

/* @at_boot it stores only what differs, so that a boot causes no wear. */
static int gd_unlock_all(struct gd_nor *gd, bool at_boot)
{
	enum gd_durability durability = gd->protect.durability;
	int ret;

	if (at_boot && durability == GD_PERSISTENT)
		durability = GD_PERSISTENT_IF_CHANGED;

	ret = gd_replace(gd, gd_bp_bits(&gd->part) | GD_SRP0, 0, durability);
	if (ret != -EACCES || gd->protect.in_chip.len)
		return ret;

	gd_status_explain_refusal(gd);
	gd_protect_start_over(gd);
	return 0;
}

/* MEMUNLOCK. */
int gd_protect_unlock(struct gd_nor *gd, struct gd_range range, bool at_boot)
{
	struct gd_protect *p = &gd->protect;
	struct gd_locks locks = p->locks;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_unlock(gd, range);
	if (range.len == gd->part.size)
		return gd_unlock_all(gd, at_boot);
	if (!gd_set_find(&locks.locked, range) && !gd_range_overlaps(p->in_chip, range))
		return 0;

	ret = gd_locks_unlock(&gd->part, &locks, range, p->durability == GD_PERSISTENT);
	if (ret) {
		dev_warn(gd->nor->dev, "too many holes in the protected range; lock some again\n");
		return ret;
	}

	p->has_unlocked = true;
	ret = gd_apply(gd, &locks, false);
	if (ret || !locks.locked.count)
		return ret;

	if (locks.locked.count > 1 || !gd_range_equal(p->in_chip, locks.locked.pieces[0]))
		dev_info_ratelimited(gd->nor->dev,
				     "the chip protects 0x%x+0x%x, and the driver guards the rest\n",
				     p->in_chip.start, p->in_chip.len);

	return 0;
}

int gd_protect_set_srp0(struct gd_nor *gd, bool on)
{
	int ret;

	gd->protect.has_unlocked |= !on;
	ret = gd_status_change(gd, GD_SRP0, on ? GD_SRP0 : 0, gd->protect.durability);
	if (ret)
		return ret;

	gd_copy_set_srp0(&gd->protect.locks.live, gd->status.live);
	gd_copy_set_srp0(&gd->protect.locks.stored, gd_status_stored(gd));
	return 0;
}

/* GM25VQ64C's boot lock. All else that is locked or guarded stays so. */
int gd_protect_set_boot_lock(struct gd_nor *gd, bool on)
{
	bool persistent = gd->protect.durability == GD_PERSISTENT;
	struct gd_locks locks = gd->protect.locks;
	u32 alone = (gd->status.live & ~gd->layout.bp) | gd->layout.boot_lock;
	int ret = 0;

	gd_copy_set_boot_lock(&gd->part, &locks.live, on);
	if (persistent)
		gd_copy_set_boot_lock(&gd->part, &locks.stored, on);

	if (on)
		ret = gd_set_add(&locks.locked, gd_bp_decode(&gd->part, alone));
	else if (!locks.live.old.len)
		locks.locked.count = 0;
	if (ret)
		return ret;

	gd->protect.has_unlocked |= !on;
	return gd_apply(gd, &locks, persistent);
}

/* Protects @range and nothing else. @srp_mask is GD_SRP0 to make that bit as in @srp, or 0. */
int gd_protect_set(struct gd_nor *gd, struct gd_range range, u32 srp_mask, u32 srp,
		   enum gd_durability durability)
{
	struct gd_copy copy = { .status = gd->status.live };
	u32 bits = gd_bp_bits(&gd->part);
	int ret;

	if (gd_uses_block_locks(gd))
		return srp_mask ? -EINVAL : gd_blocks_set(gd, range);

	if (!range.len)
		return gd_replace(gd, bits | srp_mask, srp, durability);

	ret = gd_extend(gd, &copy, &copy.set, range);
	if (ret)
		return ret;

	return gd_replace(gd, bits | srp_mask, (copy.status & bits) | srp, durability);
}

static bool gd_would_move(const struct gd_nor *gd, const struct gd_copy *copy, u32 bit)
{
	return copy->set.count &&
	       !gd_range_equal(gd_bp_decode(&gd->part, copy->status | bit), copy->set.pieces[0]);
}

/* Stores a one-way @bit that changes what the protection bits mean. */
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit)
{
	const struct gd_locks *locks = &gd->protect.locks;
	int ret;

	if (gd_locks_have_holes(locks) || gd_would_move(gd, &locks->live, bit) ||
	    gd_would_move(gd, &locks->stored, bit)) {
		dev_warn(gd->nor->dev, "that would move the protected range; unlock first\n");
		return -EBUSY;
	}

	ret = gd_status_store(gd, bit, bit, bit);
	if (!ret)
		gd_protect_start_over(gd);

	return ret;
}

void gd_protect_set_durability(struct gd_nor *gd, enum gd_durability durability)
{
	WRITE_ONCE(gd->protect.durability, durability);
}

/* Gives the chip the range and SRP0 of @status, as volatile. What the user has locked stays. */
int gd_protect_set_live(struct gd_nor *gd, u32 status)
{
	int ret;

	gd->protect.change_failed = true;
	ret = gd_status_set(gd, gd_bp_bits(&gd->part) | GD_SRP0, status);
	if (!ret)
		gd_note_chip_range(gd);

	return ret;
}
