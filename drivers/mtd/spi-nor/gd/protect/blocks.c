// SPDX-License-Identifier: GPL-2.0
/*
 * GD25Q128C with WPS set ignores BP, and has a volatile lock for each block,
 * or for each sector in the first and last block. We call them all blocks.
 *
 * An unlock of part of a block frees it in the chip. gd->intent.locked then
 * has the rest of that block, which the driver guards until it is whole again.
 */
#include <linux/sizes.h>

#include "../gd.h"

#define GD_OP_LOCK_BLOCK	0x36
#define GD_OP_UNLOCK_BLOCK	0x39
#define GD_OP_READ_BLOCK_LOCK	0x3d

/* Return: whether the other functions here apply. */
bool gd_uses_block_locks(const struct gd_nor *gd)
{
	return gd->status & gd->layout.wps;
}

/* The bytes that share a lock with @addr. */
static struct gd_range gd_block_at(const struct gd_nor *gd, u32 addr)
{
	u32 size = addr < SZ_64K || addr >= gd->part.size - SZ_64K ? SZ_4K : SZ_64K;

	return (struct gd_range){ round_down(addr, size), size };
}

/* Its place in the bitmaps: 16 sectors, the blocks between, and 16 sectors. */
static unsigned int gd_block_index(const struct gd_nor *gd, struct gd_range block)
{
	u32 last = gd->part.size - SZ_64K;

	if (block.start < SZ_64K)
		return block.start / SZ_4K;
	if (block.start < last)
		return 15 + block.start / SZ_64K;

	return 15 + last / SZ_64K + (block.start - last) / SZ_4K;
}

static struct gd_range gd_block_after(const struct gd_nor *gd, struct gd_range block)
{
	return gd_block_at(gd, gd_range_end(block));
}

static int gd_block_is_locked(struct gd_nor *gd, u32 addr, bool *locked)
{
	u8 value;
	int ret;

	ret = gd_read_confirmed(gd, GD_OP_READ_BLOCK_LOCK, 3, addr, &value);
	*locked = value & 1;
	return ret;
}

/*
 * Sets *hit to something locked or guarded that overlaps @range, or to an empty
 * range, and *all by whether every byte of @range is.
 */
int gd_blocks_survey(struct gd_nor *gd, struct gd_range range, struct gd_range *hit, bool *all)
{
	const struct gd_set *guarded = &gd->intent.locked;
	struct gd_range block;
	bool locked;
	int ret;

	*hit = gd_set_first_overlap(guarded, range);
	*all = true;
	for (block = gd_block_at(gd, range.start); gd_range_overlaps(block, range);
	     block = gd_block_after(gd, block)) {
		ret = gd_block_is_locked(gd, block.start, &locked);
		if (ret)
			return ret;

		if (locked && !hit->len)
			*hit = block;
		*all &= locked || gd_set_contains(guarded, gd_range_common(range, block));
	}

	return 0;
}

/* The datasheet shows no 06h before these, but other makers' chips need one. */
static int gd_block_set(struct gd_nor *gd, u32 addr, bool lock)
{
	bool locked;
	int ret;

	ret = gd_write_enable(gd);
	if (ret)
		return ret;

	ret = gd_cmd_at(gd, lock ? GD_OP_LOCK_BLOCK : GD_OP_UNLOCK_BLOCK, 3, addr);
	if (ret)
		return ret;

	ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (ret)
		return ret;

	ret = gd_block_is_locked(gd, addr, &locked);
	if (ret)
		return ret;

	return locked == lock ? 0 : -EIO;
}

/* Steps from an empty *run at 0 through the runs of locked blocks, to an empty one. */
int gd_blocks_next_run(struct gd_nor *gd, struct gd_range *run)
{
	struct gd_range rest = { gd_range_end(*run), gd->part.size - gd_range_end(*run) };
	struct gd_range block;
	bool locked;
	int ret;

	*run = (struct gd_range){ };
	for (block = gd_block_at(gd, rest.start); gd_range_overlaps(block, rest);
	     block = gd_block_after(gd, block)) {
		ret = gd_block_is_locked(gd, block.start, &locked);
		if (ret)
			return ret;
		if (!locked && run->len)
			break;
		if (!locked)
			continue;

		if (!run->len)
			run->start = block.start;
		run->len += block.len;
	}

	return 0;
}

static bool gd_block_is_split(const struct gd_nor *gd, struct gd_range block)
{
	return test_bit(gd_block_index(gd, block), gd->split_blocks);
}

static int gd_refuse_partial_block(struct gd_nor *gd, struct gd_range block)
{
	dev_warn(gd->nor->dev, "cannot protect only a part of 0x%x+0x%x\n", block.start, block.len);
	return -EINVAL;
}

/* Part of a block can be locked only if the rest is, or was until an unlock. */
static int gd_check_edge(struct gd_nor *gd, struct gd_range range, u32 addr)
{
	struct gd_range block = gd_block_at(gd, addr);
	bool locked;
	int ret;

	if (gd_range_contains(range, block) || gd_block_is_split(gd, block))
		return 0;

	ret = gd_block_is_locked(gd, addr, &locked);
	if (ret || locked)
		return ret;

	return gd_refuse_partial_block(gd, block);
}

static int gd_block_lock(struct gd_nor *gd, struct gd_range block, struct gd_range range)
{
	struct gd_set *guarded = &gd->intent.locked;
	int ret;

	if (!gd_range_contains(range, block)) {
		/* The chip has it locked; see gd_check_edge(). */
		if (!gd_block_is_split(gd, block))
			return 0;

		ret = gd_set_add(guarded, gd_range_common(range, block));
		if (ret || !gd_set_contains(guarded, block))
			return ret;
	}

	ret = gd_block_set(gd, block.start, true);
	if (ret)
		return ret;

	__clear_bit(gd_block_index(gd, block), gd->split_blocks);
	return gd_set_remove(guarded, block);
}

/* Return: 0, -EINVAL for part of a free block, or -errno. */
int gd_blocks_lock(struct gd_nor *gd, struct gd_range range)
{
	struct gd_range block;
	int ret;

	ret = gd_check_edge(gd, range, range.start);
	if (ret)
		return ret;

	ret = gd_check_edge(gd, range, gd_range_end(range) - 1);
	if (ret)
		return ret;

	for (block = gd_block_at(gd, range.start); gd_range_overlaps(block, range);
	     block = gd_block_after(gd, block)) {
		ret = gd_block_lock(gd, block, range);
		if (ret)
			return ret;
	}

	return 0;
}

static int gd_block_unlock(struct gd_nor *gd, struct gd_range block, struct gd_range range)
{
	struct gd_set *guarded = &gd->intent.locked;
	bool locked;
	int ret;

	ret = gd_block_is_locked(gd, block.start, &locked);
	if (ret)
		return ret;

	if (gd_range_contains(range, block)) {
		__clear_bit(gd_block_index(gd, block), gd->split_blocks);
	} else if (locked) {
		ret = gd_set_add(guarded, block);
		if (ret)
			return ret;

		__set_bit(gd_block_index(gd, block), gd->split_blocks);
	}

	ret = gd_set_remove(guarded, gd_range_common(range, block));
	if (ret || !locked)
		return ret;

	return gd_block_set(gd, block.start, false);
}

/* Return: 0, -ENOSPC for too many partly free blocks, or -errno. */
int gd_blocks_unlock(struct gd_nor *gd, struct gd_range range)
{
	struct gd_range block;
	int ret;

	for (block = gd_block_at(gd, range.start); gd_range_overlaps(block, range);
	     block = gd_block_after(gd, block)) {
		ret = gd_block_unlock(gd, block, range);
		if (ret)
			return ret;
	}

	return 0;
}

/*
 * Locks @range and nothing else.
 * Return: 0, -EINVAL if it is not whole blocks, or -errno.
 */
int gd_blocks_set(struct gd_nor *gd, struct gd_range range)
{
	u32 size = gd->part.size;
	struct gd_range block;
	int ret;

	for (block = gd_block_at(gd, 0); block.start < size; block = gd_block_after(gd, block))
		if (gd_range_overlaps(range, block) && !gd_range_contains(range, block))
			return gd_refuse_partial_block(gd, block);

	for (block = gd_block_at(gd, 0); block.start < size; block = gd_block_after(gd, block)) {
		ret = gd_block_set(gd, block.start, gd_range_overlaps(range, block));
		if (ret)
			return ret;
	}

	gd->intent.locked.count = 0;
	bitmap_zero(gd->split_blocks, GD_BLOCK_LOCKS);
	return 0;
}

/* Notes the locks, all of which a loss of power sets. */
int gd_blocks_save(struct gd_nor *gd)
{
	u32 size = gd->part.size;
	struct gd_range block;
	bool locked;
	int ret;

	for (block = gd_block_at(gd, 0); block.start < size; block = gd_block_after(gd, block)) {
		ret = gd_block_is_locked(gd, block.start, &locked);
		if (ret)
			return ret;

		__assign_bit(gd_block_index(gd, block), gd->saved_locks, locked);
	}

	return 0;
}

int gd_blocks_restore(struct gd_nor *gd)
{
	u32 size = gd->part.size;
	struct gd_range block;
	int ret;

	for (block = gd_block_at(gd, 0); block.start < size; block = gd_block_after(gd, block)) {
		bool locked = test_bit(gd_block_index(gd, block), gd->saved_locks);

		ret = gd_block_set(gd, block.start, locked);
		if (ret)
			return ret;
	}

	return 0;
}
