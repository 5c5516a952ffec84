// SPDX-License-Identifier: GPL-2.0
/*
 * The protection scheme (struct gd_scheme) for GD25Q128C with its status bit WPS set.
 *
 * Such a chip ignores the BP bits. Instead it has a lock for each 64 KiB block, except
 * that the first and the last block have one for each 4 KiB sector (GD25Q128C, table 5.3
 * and section 7.31). In this file, a "block" is whatever one lock covers. The locks are
 * volatile, and all are set at power-on.
 *
 * To unlock a part of a block, the driver has to unlock the whole block in the chip. It
 * then guards the rest, which means that it refuses writes and erases there. Such a block
 * is called "split". For example, with 0x20000-0x2ffff locked:
 *
 *   Call                     The chip's lock   The driver guards
 *   unlock 0x24000-0x24fff   clear             0x20000-0x23fff, 0x25000-0x2ffff
 *   lock 0x24000-0x24fff     set               nothing
 *
 * The gd_blocks_*() functions work on a range. Most do so by passing a gd_block_*()
 * function to gd_walk_blocks().
 */
#include "internal.h"

#define GD_OP_LOCK_BLOCK	0x36
#define GD_OP_UNLOCK_BLOCK	0x39
#define GD_OP_READ_BLOCK_LOCK	0x3d

/**
 * struct gd_block - one block, as gd_walk_blocks() passes it to its callback
 * @all:	the whole block
 * @part:	the bytes of the block that lie in the range being walked
 * @index:	the block's bit in the bitmaps of struct gd_blocks
 */
struct gd_block {
	struct gd_range all, part;
	unsigned int index;
};

typedef int (*gd_block_fn)(struct gd_nor *gd, struct gd_block *block, void *data);

static struct gd_blocks *gd_blocks_of(struct gd_nor *gd)
{
	return &to_extras(gd)->blocks;
}

/*
 * Calls @fn for each block that overlaps @range, in rising order. Stops at the first call
 * that does not return 0, and returns that call's result.
 */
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

/* Returns 1 if the chip has @block locked, 0 if not, or -errno. */
static int gd_block_is_locked(struct gd_nor *gd, const struct gd_block *block)
{
	int ret;

	ret = gd_read_trusted(gd, GD_OP_READ_BLOCK_LOCK, 3, block->all.start);
	return ret < 0 ? ret : ret & 1;
}

/*
 * Sets or clears the chip's lock of @block, and reads it back. The datasheet shows no
 * Write Enable before 36h and 39h, but other makers' chips need one, so the driver sends
 * it.
 */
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

/* As gd_block_try_write(), but keeps trying while the chip is silent or the bus fails. */
static int gd_block_write(struct gd_nor *gd, const struct gd_block *block, bool lock)
{
	int ret, tries = 0;

	do {
		ret = gd_block_try_write(gd, block, lock);
	} while (gd_try_again(&ret, &tries));

	return ret;
}

/*
 * As gd_walk_blocks(), for an @fn that changes locks. The locks change one at a time, so
 * a chip that stops answering is left with only some of them changed. The user is told of
 * that.
 */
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

/*
 * Adds a locked @block to the run of adjacent locked blocks in @data. At the first
 * unlocked block after the run, it ends the walk by returning the run's length.
 */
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

/*
 * Sets *run to the first run of adjacent locked blocks among those that overlap @within.
 * Returns the run's length, 0 if none of those blocks is locked, or -errno.
 */
static int gd_blocks_next_run(struct gd_nor *gd, struct gd_range within, struct gd_range *run)
{
	int ret;

	*run = (struct gd_range){ };
	ret = gd_walk_blocks(gd, gd_block_extend_run, within, run);
	return ret ?: run->len;
}

/*
 * Returns 1 if @range touches a locked block or guarded bytes, and sets *hit to those.
 * Otherwise returns 0 or -errno.
 */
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

/* Returns 1 if some byte of @block->part is neither locked nor guarded, 0 if not, or -errno. */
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

/* Fails with -EINVAL if the range being walked covers only a part of @block. */
static int gd_block_check_whole(struct gd_nor *gd, struct gd_block *block, void *data)
{
	if (block->part.len == block->all.len)
		return 0;

	dev_warn(gd->nor->dev, "cannot protect only a part of 0x%x+0x%x\n", block->all.start,
		 block->all.len);
	return -EINVAL;
}

/*
 * Fails with -EINVAL for a lock of a part of an unlocked block, which the chip cannot do.
 * A part is accepted if the block is locked already, or if it is split, where the lock
 * takes back an unlock.
 */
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

	/*
	 * A split block is locked in the chip only once all its bytes are guarded again. If
	 * the call covers a part of any other block, gd_block_check_lock() has found that
	 * block locked already, and locking it again does no harm.
	 */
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

/*
 * Checks every block first, so that a refused call changes nothing. @durability is
 * ignored, since the chip cannot store a block lock.
 */
static int gd_blocks_lock(struct gd_nor *gd, struct gd_range range, enum gd_durability durability)
{
	int ret;

	ret = gd_walk_blocks(gd, gd_block_check_lock, range, NULL);
	if (ret)
		return ret;

	return gd_change_blocks(gd, gd_block_lock, range, NULL);
}

/* Unlocks @block->part. If that is only a part of a locked block, the block becomes split. */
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

/* The chip stores no block lock, so every unlock is temporary, like a hole. */
static int gd_blocks_unlock(struct gd_nor *gd, struct gd_range range, bool at_boot)
{
	return gd_blocks_lift(gd, range);
}

/* Locks @block if it lies in the range in @data, and unlocks it otherwise. */
static int gd_block_set(struct gd_nor *gd, struct gd_block *block, void *data)
{
	const struct gd_range *range = data;

	if (gd_range_overlaps(*range, block->all))
		return gd_block_lock(gd, block, NULL);

	return gd_block_unlock(gd, block, NULL);
}

/* Locks the range of @cmd, which has to be whole blocks, and unlocks all other blocks. */
static int gd_blocks_set(struct gd_nor *gd, const struct gd_range_cmd *cmd)
{
	struct gd_range range = cmd->range;
	int ret;

	if (cmd->srp_mask)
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

/*
 * Locks, for a reboot, the blocks that the driver has unlocked and the user has not
 * locked again. Without @lock, unlocks the same blocks once more, for a write or erase
 * after the shutdown hook.
 */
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

/* Prints each run of locked blocks to the sysfs buffer @buf, or only the longest run. */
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

/* protected_range in sysfs has room for one range, so it shows the longest run. */
static int gd_blocks_show_live(struct gd_nor *gd, char *buf)
{
	return gd_show_runs(gd, buf, true);
}

/* Every block is locked at power-on. */
static int gd_blocks_show_stored(struct gd_nor *gd, char *buf)
{
	return gd_show_range(buf, 0, gd_whole_chip(gd));
}

/*
 * The record of holes.c is kept up to date here too. WPS may have been set as a volatile
 * bit, which a supply dip clears, and then the BP bits count again.
 */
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

/*
 * Records every lock before system sleep. The chip may lose power during the sleep, and
 * would then come back with all blocks locked.
 */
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

/*
 * Writes back the locks that gd_blocks_save() has recorded, if any. After an error the
 * record is kept for the next try. If the controller refuses the commands, the record is
 * dropped without an error.
 */
int gd_blocks_restore(struct gd_nor *gd)
{
	int ret;

	if (!gd_blocks_of(gd)->are_saved)
		return 0;

	ret = gd_change_blocks(gd, gd_block_restore, gd_whole_chip(gd), NULL);
	gd_blocks_of(gd)->are_saved = gd_ignore_refusal(ret);
	return gd_ignore_refusal(ret);
}
#endif
