/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How long each part takes to program and erase, and the choice of erase commands that
 * follows from those times. Nothing here touches the chip or takes a mutex.
 */
#ifndef __SPI_NOR_GD_EXTRAS_TIMES_H
#define __SPI_NOR_GD_EXTRAS_TIMES_H

#include "../parts/parts.h"

/* The kinds of job that have a time. gd_erase_plan() needs the erases in order of size. */
enum gd_op { GD_ERASE_4K, GD_ERASE_32K, GD_ERASE_64K, GD_ERASE_CHIP, GD_PROGRAM, GD_NUM_OPS };

/**
 * struct gd_times - the times of one part, from its datasheet
 * @part:	the name of the part, or the start of the names of several
 * @typical:	the typical time of each enum gd_op. The unit depends on the kind of job, so
 *		that the time fits 16 bits; gd_typical_us() converts it.
 * @longest:	likewise the maximum time, for the hottest temperature grade;
 *		gd_longest_us() converts it
 * @resume_us:	tRS, the least time from a resume to the next suspend; 0 if the driver never
 *		suspends an erase on this part
 * @suspend_op:	the opcode that suspends an erase
 */
struct gd_times {
	const char *part;
	u16 typical[GD_NUM_OPS];
	u16 longest[GD_NUM_OPS];
	u16 resume_us;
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
