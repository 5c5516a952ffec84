/* SPDX-License-Identifier: GPL-2.0 */
/* What the user has locked, and the changes that the user can ask for. See locks.c. */
#ifndef __SPI_NOR_GD_LOCKS_H
#define __SPI_NOR_GD_LOCKS_H

#include "parts/parts.h"

/*
 * The two copies of a chip's status bits. The chip obeys the @live copy, and a read shows
 * only that one. It loads the live copy from the @stored one at power-on and at a reset.
 */
struct gd_status {
	u32 live;
	u32 stored;
};

/**
 * struct gd_locks - what the user has locked
 * @locked:	the bytes that count as locked now. Those that the chip cannot protect are
 *		"guarded": the driver alone refuses to change them.
 * @whole:	the ranges and SRP0 from before any unlock. The chip gets them back once the
 *		unlocked bytes are locked again.
 */
struct gd_locks {
	struct gd_set locked;
	struct gd_status whole;
};

/**
 * enum gd_verb - what a change does
 * @GD_SET:	protects the range and nothing else, and also does what @GD_BITS does
 * @GD_ADD:	locks the range. If that protects new bytes, the bits of the value are set too.
 *		With SRP0 in the mask, that bit stays as it is.
 * @GD_FREE:	unlocks the range
 * @GD_BITS:	gives the status bits in the mask their value
 */
enum gd_verb { GD_SET, GD_ADD, GD_FREE, GD_BITS };

/* A change of the status bits. Without @store it is "volatile": it alters only the live copy. */
struct gd_change {
	enum gd_verb verb;
	bool store;
	struct gd_range range;
	u32 mask, value;
};

void gd_locks_init(const struct gd_part *part, struct gd_locks *locks, struct gd_status status);
u32 gd_len_from_an_end(const struct gd_part *part, const struct gd_set *set);
int gd_locks_change(const struct gd_part *part, struct gd_locks *locks, struct gd_status *status,
		    const struct gd_change *change);

#endif
