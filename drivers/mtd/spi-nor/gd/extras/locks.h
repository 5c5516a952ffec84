/* SPDX-License-Identifier: GPL-2.0 */
/* What the user has locked, where that is more than one range. No chip, no mutex. */
#ifndef __SPI_NOR_GD_EXTRAS_LOCKS_H
#define __SPI_NOR_GD_EXTRAS_LOCKS_H

#include "../parts/parts.h"
#include "set.h"

/* The live or the stored copy of the protected range, as unlocks have shortened it. */
struct gd_copy {
	struct gd_range old;	/* the range before the first unlock */
	u32 old_status;		/* the bits that protected it, with SRP0 */
	u32 status;		/* the bits that protect as much of @set as the chip can */
	struct gd_set set;	/* what is left of @old */
};

/* What the user has locked. The chip, with its one range, may protect less. */
struct gd_locks {
	bool freed_at_once;	/* one unlock has freed all of @live, so a lock of a part is new */
	struct gd_copy stored;	/* after a power cycle */
	struct gd_copy live;	/* until then, apart from holes */
	struct gd_set locked;	/* @live less its holes. The driver refuses writes here. */
};

void gd_copy_init(const struct gd_part *part, struct gd_copy *copy, u32 status);
void gd_copy_set_bit(const struct gd_part *part, struct gd_copy *copy, u32 bit, u32 status);
u32 gd_locks_status(const struct gd_part *part, const struct gd_locks *locks);
void gd_locks_shrink(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		     bool persistent);
int gd_locks_relock(const struct gd_part *part, struct gd_locks *locks, struct gd_range range,
		    bool persistent);

#endif
