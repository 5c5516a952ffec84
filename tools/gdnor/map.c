// SPDX-License-Identifier: GPL-2.0
/* For gdnor info's text output: draws the flash as a bar, and its partitions as a table. */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "gdnor.h"

#define BAR_WIDTH	64

const char *protection_of(const struct protection *protection, struct range range)
{
	__u32 bytes = protected_bytes(protection, range);

	if (!bytes)
		return "none";

	return bytes == range.size ? "full" : "partial";
}

static char bar_cell(const struct protection *protection, struct range cell)
{
	__u32 bytes = protected_bytes(protection, cell);

	if (!bytes)
		return '.';
	if (bytes < cell.size)
		return ':';

	return bytes_within(&protection->guarded, cell) ? '+' : '#';
}

static void print_bar(const struct flash *flash, const struct protection *protection)
{
	__u32 step = flash->size / BAR_WIDTH;
	char bar[BAR_WIDTH + 1] = "";
	unsigned int i;

	for (i = 0; i < BAR_WIDTH; i++)
		bar[i] = bar_cell(protection, (struct range){ i * step, step });

	printf("map:\n  0 [%s] %s\n", bar, format_size(flash->size));
	printf("    # protected  %s: partly  . free\n",
	       strchr(bar, '+') ? "+ by the driver alone  " : "");
}

static void print_table(const struct flash *flash, const struct protection *protection)
{
	const struct mtd *mtd, *end = flash->mtds + flash->mtd_count;
	size_t widest = strlen("name");

	for (mtd = flash->mtds; mtd < end; mtd++)
		widest = MAX(widest, out_escaped(mtd->name, true));

	printf("partitions:\n  %-10s  %-*s  %9s  %8s  protection\n", "device", (int)widest, "name",
	       "start", "size");
	for (mtd = flash->mtds; mtd < end; mtd++) {
		size_t width;

		printf("  %-10s  ", mtd->node);
		width = out_escaped(mtd->name, false);
		printf("%*s  0x%07x  %8s  %s\n", (int)(widest - width), "", mtd->range.start,
		       format_size(mtd->range.size), protection_of(protection, mtd->range));
	}
}

void print_map(const struct flash *flash, const struct protection *protection)
{
	print_bar(flash, protection);
	print_table(flash, protection);
}
