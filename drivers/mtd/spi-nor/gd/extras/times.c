// SPDX-License-Identifier: GPL-2.0
/*
 * How long each part takes to program and erase, from its datasheet. The times decide
 * which erase commands to use, when to poll, when to warn of a slow chip, and whether and
 * how often to suspend an erase.
 */
#include <linux/kernel.h>
#include <linux/string.h>

#include "times.h"

/*
 * A row lists its times in the order of enum gd_op: the 4 KiB, 32 KiB and 64 KiB erases and
 * the chip erase in milliseconds, and the page program in microseconds. CHIP_MS() scales
 * the chip erase down, so that it fits in 16 bits.
 */
#define CHIP_MS(ms)	((ms) / 10)
static const u16 gd_unit_us[GD_NUM_OPS] = { 1000, 1000, 1000, 10000, 1 };

/*
 * For a part that suspends an erase with 75h, and needs 100 us from a resume to the next
 * suspend (tRS). The datasheets of GD25Q32C and GD25Q128C give no tRS, so their rows leave
 * erase suspend out.
 */
#define SUSPENDS	.suspend_op = 0x75, .resume_us = 100

#define GD25LE(_part, chip_typical, chip_longest) {				\
	.part = (_part), SUSPENDS,						\
	.typical = { 40, 150, 180, CHIP_MS(chip_typical), 700 },		\
	.longest = { 400, 1800, 3200, CHIP_MS(chip_longest), 4000 },		\
}

#define GD25QE(_part, chip_typical, chip_longest) {				\
	.part = (_part), SUSPENDS,						\
	.typical = { 45, 150, 250, CHIP_MS(chip_typical), 500 },		\
	.longest = { 800, 1600, 3000, CHIP_MS(chip_longest), 4000 },		\
}

/*
 * For a part without a datasheet. To suit any chip, the typical times are low and the
 * longest times are twice those of GD25LQ128D. Such a part gets no erase suspend.
 */
#define GUESSED(_part, chip_typical) {						\
	.part = (_part),							\
	.typical = { 50, 150, 200, CHIP_MS(chip_typical), 500 },		\
	.longest = { 1000, 3000, 6000, CHIP_MS(300000), 8000 },			\
}

/* A part gets the first row whose name is the start of the part's name. */
static const struct gd_times gd_times[] = {
	GD25LE("GD25LE05C", 200, 1500),
	GD25LE("GD25LE10C", 400, 1500),
	GD25LE("GD25LE20C", 800, 3000),
	GD25LE("GD25LE40C", 1250, 6000),
	{
		/* The datasheet gives no tRS, so the row has that of the other GD25 parts. */
		.part = "GD25VQ20C", SUSPENDS,
		.typical = { 45, 150, 250, CHIP_MS(1250), 700 },
		.longest = { 300, 700, 1200, CHIP_MS(3500), 3000 },
	}, {
		.part = "GD25LQ128D", SUSPENDS,
		.typical = { 70, 160, 300, CHIP_MS(50000), 500 },
		.longest = { 500, 1500, 3000, CHIP_MS(150000), 4000 },
	}, {
		.part = "GD25Q256E", SUSPENDS,
		.typical = { 30, 120, 150, CHIP_MS(70000), 250 },
		.longest = { 800, 1600, 3000, CHIP_MS(400000), 2400 },
	}, {
		.part = "GM25VQ64C", .suspend_op = 0xb0, .resume_us = 1000,
		.typical = { 40, 200, 300, CHIP_MS(30000), 500 },
		.longest = { 300, 1000, 2000, CHIP_MS(100000), 3000 },
	}, {
		.part = "GD25Q16C", SUSPENDS,
		.typical = { 45, 150, 250, CHIP_MS(7000), 600 },
		.longest = { 500, 2000, 4000, CHIP_MS(40000), 6000 },
	}, {
		.part = "GD25Q32C",
		.typical = { 50, 150, 250, CHIP_MS(15000), 600 },
		.longest = { 300, 1600, 2000, CHIP_MS(30000), 2400 },
	}, {
		.part = "GD25Q64C", SUSPENDS,
		.typical = { 50, 150, 200, CHIP_MS(25000), 600 },
		.longest = { 500, 2000, 4000, CHIP_MS(160000), 6000 },
	}, {
		.part = "GD25Q127C", SUSPENDS,
		.typical = { 50, 160, 300, CHIP_MS(50000), 500 },
		.longest = { 500, 2500, 4000, CHIP_MS(180000), 4000 },
	}, {
		/* With the low power bit LPE set. This row has to follow the part's normal one. */
		.part = "GD25Q127C", SUSPENDS,
		.typical = { 100, 300, 500, CHIP_MS(150000), 1600 },
		.longest = { 600, 4000, 5000, CHIP_MS(400000), 6000 },
	}, {
		.part = "GD25Q128C",
		.typical = { 50, 200, 300, CHIP_MS(60000), 600 },
		.longest = { 400, 1000, 1200, CHIP_MS(120000), 2400 },
	},
	GD25QE("GD25Q32E", 12000, 60000),
	GD25QE("GD25Q64E", 25000, 120000),
	GD25QE("GD25Q128E", 50000, 200000),

	GUESSED("GD25LQ32", 10000),
	GUESSED("GD25LQ64", 20000),
	GUESSED("", 40000),
};

/*
 * Returns the times of @part. @status says whether the chip is in low power mode. The
 * search always ends, since the empty name of the last row matches every part.
 */
const struct gd_times *gd_times_of(const struct gd_part *part, u32 status)
{
	const struct gd_times *times = gd_times;

	while (!strstarts(part->name, times->part))
		times++;

	return status & part->layout->lpe ? times + 1 : times;
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_times_of);

u32 gd_typical_us(const struct gd_times *times, enum gd_op op)
{
	return times->typical[op] * gd_unit_us[op];
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_typical_us);

u32 gd_longest_us(const struct gd_times *times, enum gd_op op)
{
	return times->longest[op] * gd_unit_us[op];
}
EXPORT_SYMBOL_FOR_GD_TESTS(gd_longest_us);
