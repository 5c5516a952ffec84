// SPDX-License-Identifier: GPL-2.0
/*
 * Locking on GD25Q128C with its status bit WPS set.
 *
 * Such a chip ignores the BP bits. Instead it has a lock for each 64 KiB block, except that the
 * first and the last block have one for each 4 KiB sector (table 5.3 and section 7.31). In this
 * file, a "block" is whatever one lock covers. The locks are volatile, and all are set at
 * power-on.
 *
 * gd->locks.locked still has the locked bytes, and the chip locks each block that lies wholly
 * within them. So the rest of a block that is unlocked in part, or "split", is guarded.
 */
#include "internal.h"

#define GD_OP_LOCK_BLOCK	0x36
#define GD_OP_UNLOCK_BLOCK	0x39
#define GD_OP_READ_BLOCK_LOCK	0x3d

#define GD_OUTER_LOCKS		(SZ_64K / SZ_4K)

/* Returns the bytes that lock number @i covers. */
static struct gd_range gd_block(const struct gd_nor *gd, unsigned int i)
{
	if (i < GD_OUTER_LOCKS)
		return (struct gd_range){ i * SZ_4K, SZ_4K };
	if (i >= GD_BLOCK_LOCKS - GD_OUTER_LOCKS)
		return (struct gd_range){ gd->part->size - (GD_BLOCK_LOCKS - i) * SZ_4K, SZ_4K };

	return (struct gd_range){ (i - GD_OUTER_LOCKS + 1) * SZ_64K, SZ_64K };
}

static int gd_block_read(struct gd_nor *gd, unsigned int i, bool *is_locked)
{
	struct gd_op op = { GD_OP_READ_BLOCK_LOCK, 3, 0, gd_block(gd, i).start };
	u8 value = 0;
	int ret;

	ret = gd_fetch(gd, &op, 1, &value);
	*is_locked = value & 1;
	return ret;
}

/* The datasheet shows no Write Enable before 36h and 39h, but other makers' chips need one. */
static int gd_block_write(struct gd_nor *gd, unsigned int i, bool lock)
{
	u8 opcode = lock ? GD_OP_LOCK_BLOCK : GD_OP_UNLOCK_BLOCK;
	struct gd_op op = { opcode, 3, 0, gd_block(gd, i).start };
	bool is_locked;
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (!ret)
		ret = gd_transfer(gd->nor, &op, SPI_MEM_NO_DATA, 0);
	if (!ret)
		ret = gd_cmd(gd, SPINOR_OP_WRDI);
	if (!ret)
		ret = gd_check_id(gd);
	if (!ret)
		ret = gd_block_read(gd, i, &is_locked);
	if (ret)
		return ret;

	return is_locked == lock ? 0 : -EIO;
}

/* Updates gd->locks.locked within @range. No status bit shows that the locks have changed. */
int gd_blocks_follow(struct gd_nor *gd, struct gd_range range)
{
	struct gd_set *locked = &gd->locks.locked;
	bool is_locked, again;
	unsigned int i;
	int ret;

	for (i = 0; i < GD_BLOCK_LOCKS; i++) {
		struct gd_range block = gd_block(gd, i);

		if (!gd_range_common(block, range).len)
			continue;

		ret = gd_block_read(gd, i, &is_locked);
		if (!ret && is_locked == gd_set_contains(locked, block))
			continue;

		/* As with the status registers, believe a change only after a second read. */
		if (!ret)
			ret = gd_check_id(gd);
		if (!ret)
			ret = gd_block_read(gd, i, &again);
		if (ret || again != is_locked)
			return ret ?: -EIO;

		/* With too many pieces, the chip's refusal still fails a write, with -EIO. */
		gd_set_assign(locked, block, is_locked);
	}

	return 0;
}

/* Gives each block the lock that it has under @wanted, if it has another under @old. */
static int gd_blocks_write(struct gd_nor *gd, const struct gd_set *old, const struct gd_set *wanted)
{
	struct gd_extras *extras = to_extras(gd);
	unsigned int i;
	int ret;

	for (i = 0; i < GD_BLOCK_LOCKS; i++) {
		bool lock = gd_set_contains(wanted, gd_block(gd, i));

		if (old && lock == gd_set_contains(old, gd_block(gd, i)))
			continue;
		if (old && !lock)
			__set_bit(i, extras->lifted);

		ret = gd_block_write(gd, i, lock);
		if (ret)
			return ret;
		if (lock)
			__clear_bit(i, extras->lifted);
	}

	return 0;
}

/* The chip cannot lock a part of a block. That is accepted only where it takes back an unlock. */
static bool gd_blocks_can_lock(struct gd_nor *gd, const struct gd_change *change)
{
	struct gd_extras *extras = to_extras(gd);
	unsigned int i;

	for (i = 0; i < GD_BLOCK_LOCKS; i++) {
		struct gd_range block = gd_block(gd, i);
		u32 len = gd_range_common(block, change->range).len;

		if (!len || len == block.len)
			continue;
		if (change->verb == GD_SET)
			return false;
		if (!test_bit(i, extras->split) && !gd_set_contains(&gd->locks.locked, block))
			return false;
	}

	return true;
}

/* Carries out a change of the protection. The chip stores no block lock, whatever it asks for. */
int gd_blocks_change(struct gd_nor *gd, const struct gd_change *change)
{
	struct gd_extras *extras = to_extras(gd);
	struct gd_set wanted = gd->locks.locked;
	unsigned int i;
	int ret;

	if (change->value || (change->verb != GD_FREE && !gd_blocks_can_lock(gd, change)))
		return -EINVAL;
	if (change->verb == GD_SET)
		wanted.count = 0;

	ret = gd_set_assign(&wanted, change->range, change->verb != GD_FREE);
	if (ret)
		return ret;

	ret = gd_blocks_write(gd, &gd->locks.locked, &wanted);
	gd->has_volatile = !bitmap_empty(extras->lifted, GD_BLOCK_LOCKS);
	if (ret)
		return ret;

	for (i = 0; i < GD_BLOCK_LOCKS; i++) {
		struct gd_range block = gd_block(gd, i);
		bool was_locked = gd_set_contains(&gd->locks.locked, block);

		if (change->verb == GD_SET || gd_range_contains(change->range, block))
			__clear_bit(i, extras->split);
		else if (was_locked != gd_set_contains(&wanted, block))
			__assign_bit(i, extras->split, change->verb == GD_FREE);
	}

	gd->locks.locked = wanted;
	return 0;
}

/* Writes every lock again, after a sleep in which the chip may have lost its power. */
int gd_blocks_restore(struct gd_nor *gd)
{
	return gd_blocks_write(gd, NULL, &gd->locks.locked);
}

/* Locks the blocks that we have unlocked. Those that a boot loader has unlocked stay free. */
int gd_blocks_put_back(struct gd_nor *gd)
{
	unsigned int i;
	int ret;

	for_each_set_bit(i, to_extras(gd)->lifted, GD_BLOCK_LOCKS) {
		ret = gd_block_write(gd, i, true);
		if (ret)
			return ret;
	}

	return 0;
}

/* Adds the blocks that the chip locks to @set. */
void gd_blocks_in_chip(struct gd_nor *gd, struct gd_set *set)
{
	unsigned int i;

	for (i = 0; i < GD_BLOCK_LOCKS; i++)
		if (gd_set_contains(&gd->locks.locked, gd_block(gd, i)))
			gd_set_assign(set, gd_block(gd, i), true);
}
