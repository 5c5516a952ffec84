// SPDX-License-Identifier: GPL-2.0
/* Block protection: brings gd->intent and the chip's one range in line. */
#include "../gd.h"

static struct gd_range gd_chip_range(const struct gd_nor *gd)
{
	return gd_range_decode(&gd->part, gd->status);
}

static void gd_start_over(struct gd_nor *gd)
{
	struct gd_intent *intent = &gd->intent;

	gd_layer_init(&gd->part, &intent->stored, gd_status_stored(gd));
	gd_layer_init(&gd->part, &intent->live, gd->status);
	intent->locked = intent->live.set;
	intent->at_once = false;
	gd->in_chip = gd_chip_range(gd);
}

/* Forgets the unlocks once all are taken back, or if someone else has changed the range. */
static void gd_follow_chip(struct gd_nor *gd)
{
	struct gd_range range = gd_chip_range(gd), old = gd->intent.live.old;
	bool is_whole;

	if (gd_uses_block_locks(gd))
		return;

	is_whole = gd_set_contains(&gd->intent.locked, old) && gd_range_equal(range, old);
	if (is_whole || (!gd_range_equal(range, gd->in_chip) && !gd->change_failed))
		gd_start_over(gd);

	gd->in_chip = range;
	gd->change_failed = false;
}

/* Brings gd->status and gd->intent up to date. Most functions below need that first. */
int gd_protect_sync(struct gd_nor *gd)
{
	int ret;

	ret = gd_status_refresh(gd);
	if (!ret && gd->needs & ~gd->status)
		ret = gd_unknown_to_ready(gd);
	if (ret)
		return ret;

	gd_follow_chip(gd);
	return 0;
}

/* As gd_protect_sync(), but with one look at the protection bits if they have not changed. */
static int gd_protect_peek(struct gd_nor *gd)
{
	bool changed;
	int ret;

	ret = gd_status_has_changed(gd, gd_range_bits(&gd->part), &changed);
	if (!ret && changed)
		ret = gd_unknown_to_ready(gd);
	if (!ret)
		gd_follow_chip(gd);

	return ret;
}

/* The chip would silently ignore a write or erase of protected bytes, so return -EROFS. */
int gd_protect_check(struct gd_nor *gd, struct gd_range range)
{
	struct gd_range hit;
	bool all;
	int ret;

	ret = gd_protect_peek(gd);
	if (ret)
		return ret;

	if (gd_uses_block_locks(gd))
		ret = gd_blocks_survey(gd, range, &hit, &all);
	else if (gd_range_overlaps(gd->in_chip, range))
		hit = gd->in_chip;
	else
		hit = gd_set_first_overlap(&gd->intent.locked, range);
	if (ret || !hit.len)
		return ret;

	dev_warn_ratelimited(gd->nor->dev,
			     "cannot change 0x%x+0x%x, as 0x%x+0x%x is protected; unlock it first, with flash_unlock or gdnor unprotect\n",
			     range.start, range.len, hit.start, hit.len);
	return -EROFS;
}

int gd_protect_is_locked(struct gd_nor *gd, struct gd_range range)
{
	struct gd_range hit;
	bool all;
	int ret;

	ret = gd_protect_peek(gd);
	if (ret)
		return ret;

	if (!gd_uses_block_locks(gd))
		return gd_set_contains(&gd->intent.locked, range) ||
		       gd_range_contains(gd->in_chip, range);

	ret = gd_blocks_survey(gd, range, &hit, &all);
	return ret ?: all;
}

/* Makes @intent ours once the chip has it. Its stored layer is written if new, or with @store. */
static int gd_apply(struct gd_nor *gd, const struct gd_intent *intent, bool store)
{
	u32 live = gd_intent_status(&gd->part, intent);
	u32 mask = gd_range_bits(&gd->part);
	int ret;

	/* SRP1 has locked the register already, and with SRP0 would do so for good. */
	if (!(gd->status & gd->layout.srp1))
		mask |= GD_SRP0;

	gd->change_failed = true;
	if (store || intent->stored.status != gd->intent.stored.status)
		ret = gd_status_store_apart(gd, mask, intent->stored.status, live);
	else
		ret = gd_status_set(gd, mask, live);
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

/* Changes *status so that it protects @range and nothing else. */
static int gd_encode(struct gd_nor *gd, struct gd_range range, u32 *status)
{
	struct gd_range less;

	*status = gd_range_within(&gd->part, *status, range, 0);
	less = gd_range_decode(&gd->part, *status);
	return less.len == range.len ? 0 : gd_refuse(gd, range, "protect exactly", less);
}

/* Starts @layer over with exactly @set and @range. After an error, both are spoilt. */
static int gd_extend(struct gd_nor *gd, struct gd_layer *layer, struct gd_set *set,
		     struct gd_range range)
{
	u32 status = layer->status;
	struct gd_range span;
	int ret;

	ret = gd_set_add(set, range);
	if (ret)
		return ret;

	span.start = set->pieces[0].start;
	span.len = gd_range_end(set->pieces[set->count - 1]) - span.start;
	if (set->count > 1)
		return gd_refuse(gd, span, "leave a gap in", gd_range_decode(&gd->part, status));

	ret = gd_encode(gd, span, &status);
	gd_layer_init(&gd->part, layer, status);
	return ret;
}

static void gd_layer_set_srp0(struct gd_layer *layer, u32 status)
{
	layer->old_status = gd_merge(layer->old_status, GD_SRP0, status);
	layer->status = gd_merge(layer->status, GD_SRP0, status);
}

static int gd_add_srp0(struct gd_nor *gd, struct gd_intent *intent, bool persistent)
{
	u32 live = gd_intent_status(&gd->part, intent);
	bool wanted, alike = !((live ^ intent->stored.status) & gd_range_bits(&gd->part));
	int ret;

	ret = gd_lock_wants_srp0(gd, gd_range_decode(&gd->part, live), &wanted);
	if (ret || !wanted)
		return ret;

	/* A stored write replaces the live bits, and with WP# low SRP0 would keep it so. */
	if (persistent && (alike || gd->status & GD_SRP0))
		gd_layer_set_srp0(&intent->stored, GD_SRP0);

	gd_layer_set_srp0(&intent->live, GD_SRP0);
	return 0;
}

/*
 * MEMLOCK. It first takes back the unlocks within @range, and that stands even
 * if the rest is refused: updaters ignore the error, and would leave a hole.
 * Return: 0, -EINVAL if the chip cannot protect or store that, or as gd_status_store().
 */
int gd_protect_lock(struct gd_nor *gd, struct gd_range range)
{
	bool persistent = gd->durability == GD_PERSISTENT;
	struct gd_intent intent = gd->intent;
	bool adds_live, adds_stored;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_lock(gd, range);

	ret = gd_intent_relock(&gd->part, &intent, range, persistent);
	if (!ret)
		ret = gd_apply(gd, &intent, false);
	if (ret)
		return ret;

	adds_live = !gd_set_contains(&intent.locked, range);
	if (adds_live) {
		ret = gd_extend(gd, &intent.live, &intent.locked, range);
		if (ret)
			return ret;
	}

	adds_stored = persistent &&
		      !gd_range_contains(gd_range_decode(&gd->part, intent.stored.status), range);
	if (adds_stored) {
		ret = gd_extend(gd, &intent.stored, &intent.stored.set, range);
		if (ret)
			return ret;
	}

	if (adds_live || adds_stored || intent.at_once) {
		ret = gd_add_srp0(gd, &intent, persistent);
		if (ret)
			return ret;
	}

	return gd_apply(gd, &intent, persistent);
}

static int gd_unlock_all(struct gd_nor *gd, enum gd_durability durability)
{
	int ret;

	ret = gd_status_change(gd, gd_range_bits(&gd->part) | GD_SRP0, 0, durability);
	if (ret == -EACCES && !gd->in_chip.len) {
		gd_status_explain_refusal(gd);
		ret = 0;
	}
	if (!ret)
		gd_start_over(gd);

	return ret;
}

/*
 * MEMUNLOCK.
 * Return: 0, -ENOSPC for too many holes, or as gd_status_store().
 */
int gd_protect_unlock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	struct gd_intent intent = gd->intent;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_unlock(gd, range);
	if (range.len == gd->part.size)
		return gd_unlock_all(gd, durability);
	if (!gd_set_overlaps(&intent.locked, range) && !gd_range_overlaps(gd->in_chip, range))
		return 0;

	ret = gd_intent_unlock(&gd->part, &intent, range, durability != GD_VOLATILE);
	if (ret) {
		dev_warn(gd->nor->dev, "too many holes in the protected range; lock some again\n");
		return ret;
	}

	ret = gd_apply(gd, &intent, false);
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
 * Return: as gd_status_store().
 */
int gd_protect_set_bits(struct gd_nor *gd, u32 mask, u32 value)
{
	int ret;

	ret = gd_status_change(gd, mask, value, gd->durability);
	if (ret || gd_uses_block_locks(gd))
		return ret;

	if (mask == GD_SRP0) {
		gd_layer_set_srp0(&gd->intent.live, gd->status);
		gd_layer_set_srp0(&gd->intent.stored, gd_status_stored(gd));
	} else {
		gd_start_over(gd);
	}

	return 0;
}

static bool gd_would_move(const struct gd_nor *gd, const struct gd_layer *layer, u32 bit)
{
	struct gd_range then = gd_range_decode(&gd->part, layer->status | bit);

	return layer->set.count && !gd_range_equal(then, layer->set.pieces[0]);
}

/*
 * Stores a one-way @bit that changes what the protection bits mean.
 * Return: -EBUSY if that would move what is protected, or as gd_status_store().
 */
int gd_protect_set_one_way(struct gd_nor *gd, u32 bit)
{
	const struct gd_intent *intent = &gd->intent;
	int ret;

	if (!gd_set_equal(&intent->locked, &intent->live.set) ||
	    gd_would_move(gd, &intent->live, bit) || gd_would_move(gd, &intent->stored, bit)) {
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
 * Return: as gd_protect_lock().
 */
int gd_protect_set(struct gd_nor *gd, struct gd_range range)
{
	u32 status = gd->status;
	int ret;

	if (gd_uses_block_locks(gd))
		return gd_blocks_set(gd, range);

	ret = gd_encode(gd, range, &status);
	if (ret)
		return ret;

	return gd_protect_set_bits(gd, gd_range_bits(&gd->part), status);
}

/*
 * The next kernel will not know of the holes, which are not to outlast a reboot.
 * So from shutdown on they are @open only while a request needs them.
 * Return: as gd_status_set().
 */
int gd_protect_open_holes(struct gd_nor *gd, bool open)
{
	const struct gd_intent *intent = &gd->intent;
	u32 status;
	int ret;

	if (gd_uses_block_locks(gd) || gd_set_equal(&intent->locked, &intent->live.set))
		return 0;

	ret = gd_protect_sync(gd);
	if (ret)
		return ret;

	status = open ? gd_intent_status(&gd->part, intent) : intent->live.status;
	gd->change_failed = true;
	return gd_status_set(gd, gd_range_bits(&gd->part), status);
}
