/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver's record of what the user has locked, which can be more than the chip's one
 * protected range can express. locks.c explains it, with examples. Nothing here touches
 * the chip or takes a mutex.
 */
#ifndef __SPI_NOR_GD_EXTRAS_LOCKS_H
#define __SPI_NOR_GD_EXTRAS_LOCKS_H

#include "../parts/parts.h"
#include "set.h"

/**
 * struct gd_copy - the live or the stored protected range, and what unlocks have left of it
 * @old:	the range that the chip protected before the first unlock
 * @old_status:	the status bits that protected @old, including SRP0. They come back once
 *		all of @old is locked again.
 * @status:	the status bits that protect as much of @set as the chip can
 * @set:	@old, less the lasting unlocks that no lock has taken back. Holes are not
 *		taken out of it.
 */
struct gd_copy {
	struct gd_range old;
	u32 old_status;
	u32 status;
	struct gd_set set;
};

/**
 * struct gd_locks - what the user has locked. The chip, with its one range, may protect less.
 * @freed_at_once: a single unlock has freed the whole of @live.old. Locking a part of that
 *		range then starts a new range, instead of restoring a piece of the old one.
 * @stored:	what is meant to be locked after a power cycle
 * @live:	what is meant to be locked until the next power cycle, leaving holes aside
 * @locked:	what is locked at this moment: @live.set less the open holes. The driver
 *		refuses to write or erase these bytes, even where the chip would allow it.
 */
struct gd_locks {
	bool freed_at_once;
	struct gd_copy stored;
	struct gd_copy live;
	struct gd_set locked;
};

void gd_copy_init(const struct gd_part *part, struct gd_copy *copy, u32 status);
void gd_copy_set_bit(const struct gd_part *part, struct gd_copy *copy, u32 bit, u32 status);
u32 gd_locks_status(const struct gd_part *part, const struct gd_locks *locks);
void gd_locks_shrink(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		     bool persistent);
int gd_locks_relock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent);

#endif
