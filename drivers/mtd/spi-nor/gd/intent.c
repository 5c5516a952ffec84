// SPDX-License-Identifier: GPL-2.0
/*
 * Updaters unlock what they write and then lock it again, ignoring errors from
 * both. The chip has one range, so we remember the rest of what they meant.
 */
#include <linux/string.h>

#include "part.h"

/*
 * Starts over from what @status protects.
 * Context: any.
 */
void gd_intent_init(const struct gd_part *part, struct gd_intent *intent, u32 status)
{
	memset(intent, 0, sizeof(*intent));
	intent->whole = gd_range_decode(part, status);
	intent->status = status;
	gd_set_add(&intent->locked, intent->whole);
	gd_set_add(&intent->kept, intent->whole);
}

/* Context: any. Return: whether a part of the range has been unlocked. */
bool gd_intent_has_holes(const struct gd_intent *intent)
{
	return !gd_set_contains(&intent->locked, intent->whole);
}

/*
 * @set is one of the two in @intent, and @status has the chip's other bits.
 * Context: any. Return: the status that protects as much of @set as the chip can.
 */
u32 gd_intent_encode(const struct gd_part *part, const struct gd_intent *intent,
		     const struct gd_set *set, u32 status)
{
	u32 bits = gd_range_bits(part), best = status & ~bits, best_len = 0;
	unsigned int i;

	/* The old setting, since others with the same range may differ in the boot lock. */
	status = best | (intent->status & bits);
	if (gd_set_contains(set, intent->whole))
		return status;

	for (i = 0; i < set->count; i++) {
		u32 setting = gd_range_within(part, status, set->pieces[i]);
		u32 len = gd_range_decode(part, setting).len;

		if (len > best_len) {
			best = setting;
			best_len = len;
		}
	}

	return best;
}

/* Whether @range less @less is nothing, or one piece at an end of the flash. */
static bool gd_rest_is_at_an_end(const struct gd_part *part, struct gd_range range,
				 struct gd_range less)
{
	bool has_head = less.start > range.start;
	bool has_tail = gd_range_end(less) < gd_range_end(range);

	if (!gd_range_overlaps(range, less))
		return true;
	if (has_head)
		return !has_tail && !range.start;

	return !has_tail || gd_range_end(range) == part->size;
}

/*
 * An unlock *lasts across a reboot if it shortens the chip's range from its
 * inner end. Any other would give up too much protection for good.
 * Context: any. Return: 0, or -ENOSPC for too many holes, which spoils @intent.
 */
int gd_intent_unlock(const struct gd_part *part, struct gd_intent *intent, struct gd_range range,
		     bool *lasts)
{
	u32 kept = gd_intent_encode(part, intent, &intent->kept, intent->status);
	int ret;

	if (gd_range_overlaps(intent->whole, range) && !gd_range_contains(intent->whole, range))
		intent->overhang = range;
	if (gd_range_contains(range, intent->whole))
		intent->all_at_once = true;

	*lasts = gd_rest_is_at_an_end(part, gd_range_decode(part, kept), range);
	if (*lasts) {
		ret = gd_set_remove(&intent->kept, range);
		if (ret)
			return ret;
	}

	return gd_set_remove(&intent->locked, range);
}

/*
 * Locks @range, which lies within intent->whole, again.
 * Context: any. Return: as gd_intent_unlock().
 */
int gd_intent_relock(struct gd_intent *intent, struct gd_range range)
{
	int ret;

	ret = gd_set_add(&intent->kept, range);
	if (ret)
		return ret;

	return gd_set_add(&intent->locked, range);
}
