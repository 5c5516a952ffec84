// SPDX-License-Identifier: GPL-2.0
/*
 * GD25Q128C with WPS set ignores BP, and has a volatile lock for each block,
 * or for each sector in the first and last block. We call them all blocks.
 *
 * An unlock of part of a block frees it in the chip. The driver then guards the
 * rest of that block, until all of it is locked again.
 */
#include "internal.h"

#define GD_OP_LOCK_BLOCK	0x36
#define GD_OP_UNLOCK_BLOCK	0x39
#define GD_OP_READ_BLOCK_LOCK	0x3d

/* A block, the part of it that a call is about, and its place in the bitmaps. */
struct gd_block {
	struct gd_range all, part;
	unsigned int index;
};

typedef int (*gd_block_fn)(struct gd_nor *gd, struct gd_block *block, void *data);

static struct gd_blocks *gd_blocks_of(struct gd_nor *gd)
{
	return &to_extras(gd)->blocks;
}

/* Calls @fn for each block that overlaps @range, until that returns other than 0. */
static int gd_walk_blocks(struct gd_nor *gd, gd_block_fn fn, struct gd_range range, void *data)
{
	struct gd_block block = { };
	int ret = 0;

	for (; !ret && block.all.start < gd_range_end(range); block.index++) {
		bool at_an_end = block.all.start < SZ_64K ||
				 block.all.start >= gd->part.size - SZ_64K;

		block.all.len = at_an_end ? SZ_4K : SZ_64K;
		block.part = gd_range_common(range, block.all);
		if (block.part.len)
			ret = fn(gd, &block, data);

		block.all.start += block.all.len;
	}

	return ret;
}

static int gd_block_is_locked(struct gd_nor *gd, const struct gd_block *block)
{
	int ret;

	ret = gd_read_trusted(gd, GD_OP_READ_BLOCK_LOCK, 3, block->all.start);
	return ret < 0 ? ret : ret & 1;
}

/* The datasheet shows no 06h before these, but other makers' chips need one. */
static int gd_block_try_write(struct gd_nor *gd, const struct gd_block *block, bool lock)
{
	u8 opcode = lock ? GD_OP_LOCK_BLOCK : GD_OP_UNLOCK_BLOCK;
	int ret;

	ret = gd_write_enable(gd);
	if (!ret)
		ret = gd_cmd_at(gd, opcode, 3, block->all.start);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret)
		ret = gd_block_is_locked(gd, block);
	if (ret < 0)
		return ret;

	return ret == lock ? 0 : -EIO;
}

static int gd_block_write(struct gd_nor *gd, const struct gd_block *block, bool lock)
{
	int ret, tries = 0;

	do {
		ret = gd_block_try_write(gd, block, lock);
	} while (gd_try_again(&ret, &tries));

	return ret;
}

/* As gd_walk_blocks(), for an @fn that changes their locks one by one. */
static int gd_change_blocks(struct gd_nor *gd, gd_block_fn fn, struct gd_range range, void *data)
{
	int ret;

	ret = gd_walk_blocks(gd, fn, range, data);
	if (ret == -ETIMEDOUT)
		dev_err(gd->nor->dev,
			"a change of block locks has stopped halfway: the flash may now protect any part of 0x%x+0x%x; check with gdnor info\n",
			range.start, range.len);

	return ret;
}

static int gd_block_extend_run(struct gd_nor *gd, struct gd_block *block, void *data)
{
	struct gd_range *run = data;
	int ret;

	ret = gd_block_is_locked(gd, block);
	if (ret <= 0)
		return ret ?: run->len;

	if (!run->len)
		run->start = block->all.start;
	run->len += block->all.len;
	return 0;
}

/* Finds the first run of locked blocks that overlap @within. Returns its length, or -errno. */
static int gd_blocks_next_run(struct gd_nor *gd, struct gd_range within, struct gd_range *run)
{
	int ret;

	*run = (struct gd_range){ };
	ret = gd_walk_blocks(gd, gd_block_extend_run, within, run);
	return ret ?: run->len;
}

static int gd_blocks_find(struct gd_nor *gd, struct gd_range range, struct gd_range *hit)
{
	const struct gd_range *piece = gd_set_find(&gd_blocks_of(gd)->guarded, range);
	int ret;

	ret = gd_blocks_next_run(gd, range, hit);
	if (ret || !piece)
		return min(ret, 1);

	*hit = *piece;
	return 1;
}

static int gd_block_is_free(struct gd_nor *gd, struct gd_block *block, void *data)
{
	int ret;

	ret = gd_block_is_locked(gd, block);
	if (ret)
		return min(ret, 0);

	return !gd_set_contains(&gd_blocks_of(gd)->guarded, block->part);
}

/* Returns 1 if the chip or the driver protects every byte of @range, 0 if not, or -errno. */
static int gd_blocks_are_locked(struct gd_nor *gd, struct gd_range range)
{
	int ret;

	ret = gd_walk_blocks(gd, gd_block_is_free, range, NULL);
	return ret < 0 ? ret : !ret;
}

static int gd_block_check_whole(struct gd_nor *gd, struct gd_block *block, void *data)
{
	if (block->part.len == block->all.len)
		return 0;

	dev_warn(gd->nor->dev, "cannot protect only a part of 0x%x+0x%x\n", block->all.start,
		 block->all.len);
	return -EINVAL;
}

/* Part of a block can be locked only if the rest is, or was until an unlock. */
static int gd_block_check_lock(struct gd_nor *gd, struct gd_block *block, void *data)
{
	int ret;

	if (block->part.len == block->all.len || test_bit(block->index, gd_blocks_of(gd)->split))
		return 0;

	ret = gd_block_is_locked(gd, block);
	if (ret)
		return min(ret, 0);

	return gd_block_check_whole(gd, block, data);
}

static int gd_block_lock(struct gd_nor *gd, struct gd_block *block, void *data)
{
	struct gd_set *guarded = &gd_blocks_of(gd)->guarded;
	int ret;

	/* A part of a block that is not split is locked already. */
	if (block->part.len < block->all.len && test_bit(block->index, gd_blocks_of(gd)->split)) {
		ret = gd_set_add(guarded, block->part);
		if (ret || !gd_set_contains(guarded, block->all))
			return ret;
	}

	ret = gd_block_write(gd, block, true);
	if (ret)
		return ret;

	__clear_bit(block->index, gd_blocks_of(gd)->split);
	__clear_bit(block->index, gd_blocks_of(gd)->lifted);
	return gd_set_remove(guarded, block->all);
}

/* The locks are volatile, whatever the @durability. */
static int gd_blocks_lock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	int ret;

	ret = gd_walk_blocks(gd, gd_block_check_lock, range, NULL);
	if (ret)
		return ret;

	return gd_change_blocks(gd, gd_block_lock, range, NULL);
}

static int gd_block_unlock(struct gd_nor *gd, struct gd_block *block, void *data)
{
	struct gd_set *guarded = &gd_blocks_of(gd)->guarded;
	int locked, ret;

	locked = gd_block_is_locked(gd, block);
	if (locked < 0)
		return locked;

	if (block->part.len == block->all.len) {
		__clear_bit(block->index, gd_blocks_of(gd)->split);
	} else if (locked) {
		ret = gd_set_add(guarded, block->all);
		if (ret)
			return ret;

		__set_bit(block->index, gd_blocks_of(gd)->split);
	}

	ret = gd_set_remove(guarded, block->part);
	if (ret || !locked)
		return ret;

	__set_bit(block->index, gd_blocks_of(gd)->lifted);
	return gd_block_write(gd, block, false);
}

static int gd_blocks_lift(struct gd_nor *gd, struct gd_range range)
{
	return gd_change_blocks(gd, gd_block_unlock, range, NULL);
}

/* No block lock is stored, so every unlock is a hole. */
static int gd_blocks_unlock(struct gd_nor *gd, struct gd_range range, bool at_boot)
{
	return gd_blocks_lift(gd, range);
}

static int gd_block_set(struct gd_nor *gd, struct gd_block *block, void *data)
{
	const struct gd_range *range = data;

	if (gd_range_overlaps(*range, block->all))
		return gd_block_lock(gd, block, NULL);

	return gd_block_unlock(gd, block, NULL);
}

/* The range has to be whole blocks. */
static int gd_blocks_set(struct gd_nor *gd, const struct gd_order *order)
{
	struct gd_range range = order->range;
	int ret;

	if (order->srp_mask)
		return -EINVAL;

	ret = gd_walk_blocks(gd, gd_block_check_whole, range, NULL);
	if (ret)
		return ret;

	return gd_change_blocks(gd, gd_block_set, gd_whole_chip(gd), &range);
}

static int gd_block_set_if_lifted(struct gd_nor *gd, struct gd_block *block, void *data)
{
	const bool *lock = data;

	if (!test_bit(block->index, gd_blocks_of(gd)->lifted))
		return 0;

	return gd_block_write(gd, block, *lock);
}

/* Locks the blocks that we have unlocked since the probe, or unlocks them once more. */
static int gd_blocks_set_lifted(struct gd_nor *gd, bool lock)
{
	return gd_change_blocks(gd, gd_block_set_if_lifted, gd_whole_chip(gd), &lock);
}

static int gd_blocks_put_back(struct gd_nor *gd)
{
	return gd_blocks_set_lifted(gd, true);
}

static int gd_blocks_lift_again(struct gd_nor *gd)
{
	return gd_blocks_set_lifted(gd, false);
}

static bool gd_blocks_are_lifted(struct gd_nor *gd)
{
	return !bitmap_empty(gd_blocks_of(gd)->lifted, GD_BLOCK_LOCKS);
}

/* Shows each run of locked blocks, or with @only_longest just that one. */
static int gd_show_runs(struct gd_nor *gd, char *buf, bool only_longest)
{
	struct gd_range rest = gd_whole_chip(gd), run, longest = { };
	int ret, len = 0;

	while ((ret = gd_blocks_next_run(gd, rest, &run)) > 0) {
		rest = (struct gd_range){ gd_range_end(run), gd->part.size - gd_range_end(run) };
		if (!only_longest)
			len = gd_show_range(buf, len, run);
		else if (run.len > longest.len)
			longest = run;
	}

	if (only_longest)
		len = gd_show_range(buf, 0, longest);

	return ret ?: len;
}

int gd_blocks_show(struct gd_nor *gd, char *buf)
{
	return gd_show_runs(gd, buf, false);
}

static int gd_blocks_show_live(struct gd_nor *gd, char *buf)
{
	return gd_show_runs(gd, buf, true);
}

/* Every block is locked at power-on. */
static int gd_blocks_show_stored(struct gd_nor *gd, char *buf)
{
	return gd_show_range(buf, 0, gd_whole_chip(gd));
}

/* The BP bits are followed all the same, since a dip can clear a volatile WPS. */
const struct gd_scheme gd_block_locks = {
	.start_over = gd_holes_start_over,
	.follow = gd_holes_follow,
	.find = gd_blocks_find,
	.is_locked = gd_blocks_are_locked,
	.lock = gd_blocks_lock,
	.unlock = gd_blocks_unlock,
	.lift = gd_blocks_lift,
	.set = gd_blocks_set,
	.is_lifted = gd_blocks_are_lifted,
	.put_back = gd_blocks_put_back,
	.lift_again = gd_blocks_lift_again,
	.show_live = gd_blocks_show_live,
	.show_stored = gd_blocks_show_stored,
};

#ifdef CONFIG_PM
static int gd_block_save(struct gd_nor *gd, struct gd_block *block, void *data)
{
	int ret;

	ret = gd_block_is_locked(gd, block);
	__assign_bit(block->index, gd_blocks_of(gd)->saved, ret);
	return min(ret, 0);
}

/* Notes the locks, all of which a loss of power sets. */
int gd_blocks_save(struct gd_nor *gd)
{
	int ret;

	if (!gd_uses_block_locks(gd) || gd_blocks_of(gd)->are_saved)
		return 0;

	ret = gd_walk_blocks(gd, gd_block_save, gd_whole_chip(gd), NULL);
	gd_blocks_of(gd)->are_saved = !ret;
	return ret;
}

static int gd_block_restore(struct gd_nor *gd, struct gd_block *block, void *data)
{
	return gd_block_write(gd, block, test_bit(block->index, gd_blocks_of(gd)->saved));
}

/* Brings back the locks, if they have been saved and the controller has the commands. */
int gd_blocks_restore(struct gd_nor *gd)
{
	int ret;

	if (!gd_blocks_of(gd)->are_saved)
		return 0;

	ret = gd_change_blocks(gd, gd_block_restore, gd_whole_chip(gd), NULL);
	gd_blocks_of(gd)->are_saved = gd_unless_refused(ret);
	return gd_unless_refused(ret);
}
#endif
