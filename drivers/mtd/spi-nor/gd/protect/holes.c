// SPDX-License-Identifier: GPL-2.0
/*
 * Updaters unlock what they write, and some lock it again. The chip has one
 * range, so we remember the rest of what they meant. The live and the stored
 * range each follow the same steps, and neither is ever copied into the other.
 */
#include "../parts/parts.h"

void gd_layer_init(const struct gd_part *part, struct gd_layer *layer, u32 status)
{
	*layer = (struct gd_layer){ .old_status = status, .status = status };
	layer->old = gd_range_decode(part, status);
	gd_set_add(&layer->set, layer->old);
}

/* As gd_range_within(), for the best piece of @set. Keeps @status if that fits. */
static u32 gd_best_within(const struct gd_part *part, u32 status, const struct gd_set *set,
			  u32 avoid)
{
	u32 best = status & ~gd_range_bits(part);
	unsigned int i;

	if (gd_set_contains(set, gd_range_decode(part, status)))
		return status;

	for (i = 0; i < set->count; i++) {
		u32 setting = gd_range_within(part, status, set->pieces[i], avoid);

		if (gd_range_decode(part, setting).len > gd_range_decode(part, best).len)
			best = setting;
	}

	return best;
}

/* A boot loader that clears SR1 turns CMP into "all", so only an exact fit is worth it. */
static u32 gd_layer_fit(const struct gd_part *part, const struct gd_layer *layer)
{
	u32 status = gd_best_within(part, layer->old_status, &layer->set, 0);

	/* As in the core, SRP0 goes with the last of the range. */
	if (!layer->set.count)
		return layer->old.len ? status & ~GD_SRP0 : status;

	if (layer->set.count == 1 && gd_range_decode(part, status).len == layer->set.pieces[0].len)
		return status;

	return gd_best_within(part, layer->old_status, &layer->set,
			      part->layout->cmp & ~layer->status);
}

/* Return: the live status with the holes open. They never turn CMP on. */
u32 gd_intent_status(const struct gd_part *part, const struct gd_intent *intent)
{
	u32 status = intent->live.status;

	return gd_best_within(part, status, &intent->locked, part->layout->cmp & ~status);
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
static bool gd_unlock_lasts(const struct gd_part *part, const struct gd_intent *intent,
			    struct gd_range range, bool persistent)
{
	if (!gd_set_equal(&intent->locked, &intent->live.set) ||
	    !gd_rest_is_at_an_end(part, &intent->live.set, range))
		return false;
	if (!persistent)
		return true;

	/* What a volatile call has lifted of the stored range is a hole too. */
	return gd_set_contains(&intent->locked, gd_range_decode(part, intent->stored.status)) &&
	       gd_rest_is_at_an_end(part, &intent->stored.set, range);
}

/* Only from an end of its one piece, which cannot fail. */
static void gd_layer_remove(const struct gd_part *part, struct gd_layer *layer,
			    struct gd_range range)
{
	gd_set_remove(&layer->set, range);
	layer->status = gd_layer_fit(part, layer);
}

/* Return: 0, or -ENOSPC for too many holes. */
int gd_intent_unlock(const struct gd_part *part, struct gd_intent *intent, struct gd_range range,
		     bool persistent)
{
	if (gd_unlock_lasts(part, intent, range, persistent)) {
		intent->at_once = gd_range_contains(range, intent->live.old);
		gd_layer_remove(part, &intent->live, range);
		if (persistent)
			gd_layer_remove(part, &intent->stored, range);
	}

	return gd_set_remove(&intent->locked, range);
}

static int gd_layer_restore(const struct gd_part *part, struct gd_layer *layer,
			    struct gd_range range)
{
	u32 status;
	int ret;

	ret = gd_set_add(&layer->set, gd_range_common(range, layer->old));
	if (ret)
		return ret;

	/* A larger piece at the other end is no reason to give this one up. */
	status = gd_layer_fit(part, layer);
	if (gd_range_contains(gd_range_decode(part, status), gd_range_decode(part, layer->status)))
		layer->status = status;

	return 0;
}

/*
 * Takes back the unlocks within @range, and locks nothing new.
 * Return: 0, or -ENOSPC for too many pieces, which spoils @intent.
 */
int gd_intent_relock(const struct gd_part *part, struct gd_intent *intent, struct gd_range range,
		     bool persistent)
{
	int ret;

	if (intent->at_once && !gd_range_contains(range, intent->live.old))
		return 0;

	ret = gd_set_add(&intent->locked, gd_range_common(range, intent->live.old));
	if (!ret)
		ret = gd_layer_restore(part, &intent->live, range);
	if (!ret && persistent)
		ret = gd_layer_restore(part, &intent->stored, range);

	return ret;
}
