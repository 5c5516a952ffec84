// SPDX-License-Identifier: GPL-2.0
/* Block protection: MEMLOCK, MEMUNLOCK, MEMISLOCKED and the check before a write. */
#include "gd.h"

/* Returns -EROFS if @range touches a protected byte, which the chip would ignore. */
int gd_protect_check(struct gd_nor *gd, struct gd_range range)
{
	u32 mask = gd_range_bits(gd->part), bits;
	int ret;

	/* Only we change the bits, short of a power loss that nobody told us of. */
	ret = gd_status_peek(gd, mask, &bits);
	if (!ret && bits != (gd->status & mask))
		ret = gd_settle(gd);
	if (ret)
		return ret;

	return gd_range_overlaps(gd_range_decode(gd->part, gd->status), range) ? -EROFS : 0;
}

/* Changes protection bits, for good or not as the user has chosen. */
int gd_protect_write(struct gd_nor *gd, u32 mask, u32 value)
{
	return gd->volatile_locks ? gd_status_set(gd, mask, value) :
				    gd_status_store(gd, mask, value);
}

/* As in the core, SRP0 is set while anything is locked, unless WP# is not wired. */
static int gd_protect_apply(struct gd_nor *gd, u32 status)
{
	struct gd_range range = gd_range_decode(gd->part, status);
	u32 mask = gd_range_bits(gd->part) | GD_SRP0;

	if (range.len && gd_range_equal(range, gd_range_decode(gd->part, gd->status)))
		status = gd->status;

	/* SRP1 has locked the register already, and with SRP0 would do so for good. */
	if (status & gd->part->layout->srp1)
		mask &= ~GD_SRP0;
	else if (!range.len)
		status &= ~GD_SRP0;
	else if (!(gd->nor->flags & SNOR_F_NO_WP))
		status |= GD_SRP0;

	return gd_protect_write(gd, mask, status);
}

/* Names @less, and the smallest range on offer that covers @wanted. */
static int gd_protect_refuse(struct gd_nor *gd, struct gd_range wanted, const char *what,
			     struct gd_range less)
{
	struct gd_range more;

	more = gd_range_decode(gd->part, gd_range_around(gd->part, gd->status, wanted));
	dev_warn(gd->nor->dev,
		 "cannot %s 0x%x+0x%x; the nearest ranges are 0x%x+0x%x and 0x%x+0x%x\n",
		 what, wanted.start, wanted.len, less.start, less.len, more.start, more.len);
	return -EINVAL;
}

/* Finds the status that protects @range and nothing else. gd->status is up to date. */
int gd_protect_encode(struct gd_nor *gd, struct gd_range range, u32 *status)
{
	struct gd_range less;

	*status = gd_range_within(gd->part, gd->status, range);
	less = gd_range_decode(gd->part, *status);
	return less.len == range.len ? 0 : gd_protect_refuse(gd, range, "protect exactly", less);
}

static int gd_do_lock(struct gd_nor *gd, struct gd_range locked, struct gd_range request)
{
	struct gd_range both = locked;
	u32 status;

	if (gd_range_add(&both, request))
		return gd_protect_refuse(gd, both, "leave a gap in", locked);

	return gd_protect_encode(gd, both, &status) ?: gd_protect_apply(gd, status);
}

static int gd_do_unlock(struct gd_nor *gd, struct gd_range locked, struct gd_range request)
{
	struct gd_range rest = locked, kept;
	u32 status;
	int ret;

	/* Unless the range is free only by a volatile change, there is nothing to do. */
	if (!gd_range_overlaps(locked, request) && !(gd->shadow & gd_range_bits(gd->part)))
		return 0;

	if (gd_range_remove(gd->part, &rest, request)) {
		dev_warn(gd->nor->dev,
			 "cannot free 0x%x+0x%x of 0x%x+0x%x: the rest must be one piece at an end of the flash\n",
			 request.start, request.len, locked.start, locked.len);
		return -EINVAL;
	}

	status = gd_range_within(gd->part, gd->status, rest);
	kept = gd_range_decode(gd->part, status);
	ret = gd_protect_apply(gd, status);
	if (!ret && kept.len != rest.len)
		dev_warn(gd->nor->dev,
			 "freed more than asked: 0x%x+0x%x stays protected, not 0x%x+0x%x\n",
			 kept.start, kept.len, rest.start, rest.len);

	return ret;
}

static int gd_do_is_locked(struct gd_nor *gd, struct gd_range locked, struct gd_range request)
{
	return gd_range_contains(locked, request);
}

/* The MTD core has checked that the request lies within the flash. */
static int gd_with_range(struct spi_nor *nor, loff_t ofs, u64 len,
			 int (*action)(struct gd_nor *, struct gd_range, struct gd_range))
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret = gd_begin(gd);

	if (ret)
		return ret;

	ret = gd_status_refresh(gd) ?:
	      action(gd, gd_range_decode(gd->part, gd->status), (struct gd_range){ ofs, len });
	return gd_end(gd, ret);
}

static int gd_nor_lock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return gd_with_range(nor, ofs, len, gd_do_lock);
}

static int gd_nor_unlock(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return gd_with_range(nor, ofs, len, gd_do_unlock);
}

static int gd_nor_is_locked(struct spi_nor *nor, loff_t ofs, u64 len)
{
	return gd_with_range(nor, ofs, len, gd_do_is_locked);
}

const struct spi_nor_locking_ops gd_locking_ops = {
	.lock = gd_nor_lock,
	.unlock = gd_nor_unlock,
	.is_locked = gd_nor_is_locked,
};
