/* SPDX-License-Identifier: GPL-2.0 */
/* How long the parts take, and the erase plans that follow from that. No chip, no mutex. */
#ifndef __SPI_NOR_GD_EXTRAS_TIMES_H
#define __SPI_NOR_GD_EXTRAS_TIMES_H

#include "../parts/parts.h"

/* The erases are in order of size. */
enum gd_op { GD_ERASE_4K, GD_ERASE_32K, GD_ERASE_64K, GD_ERASE_CHIP, GD_PROGRAM, GD_NUM_OPS };

/* Each time is in a unit that fits its kind: use gd_typical_us() and gd_longest_us(). */
struct gd_times {
	const char *part;
	u16 typical[GD_NUM_OPS];
	u16 longest[GD_NUM_OPS];	/* of the hottest grade */
	u16 resume_us;			/* from a resume to the next suspend; 0: we never suspend */
	u8 suspend_op;
};

/* times.c */
const struct gd_times *gd_times_of(const struct gd_part *part, u32 status);
u32 gd_typical_us(const struct gd_times *times, enum gd_op op);
u32 gd_longest_us(const struct gd_times *times, enum gd_op op);

/* plan.c */
u32 gd_erase_size(const struct gd_part *part, enum gd_op op);
enum gd_op gd_erase_plan(const struct gd_part *part, const struct gd_times *times,
			 unsigned long unusable, struct gd_range range);

#endif
