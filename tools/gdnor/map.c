// SPDX-License-Identifier: GPL-2.0
/* The partitions in gdnor info: as text, a bar for the flash and a table. As JSON, a list. */
#include "gdnor.h"

#define BAR_WIDTH	64

static const char *protection_of(struct range range)
{
	__u32 bytes = bytes_within(&before.live, range);

	if (!bytes)
		return "none";

	return bytes == range.size ? "full" : "partial";
}

static void print_bar(void)
{
	struct range cell = { 0, flash.size / BAR_WIDTH };
	char bar[BAR_WIDTH + 1] = "";

	for (unsigned int i = 0; i < BAR_WIDTH; i++, cell.start += cell.size) {
		__u32 bytes = bytes_within(&before.live, cell);

		if (bytes < cell.size)
			bar[i] = bytes ? ':' : '.';
		else
			bar[i] = bytes_within(&before.guarded, cell) ? '+' : '#';
	}

	printf("map:\n  0 [%s] %s\n", bar, format_size(flash.size));
	printf("    # protected  %s: partly  . free\n",
	       strchr(bar, '+') ? "+ by the driver alone  " : "");
}

static void print_table(void)
{
	const struct mtd *mtd;
	size_t widest = strlen("name");

	for (mtd = flash.mtds; mtd < flash.end; mtd++)
		widest = MAX(widest, put_escaped(NULL, mtd->name, false));

	printf("partitions:\n  %-10s  %-*s  %9s  %8s  protection\n", "device", (int)widest, "name",
	       "start", "size");

	/* Scripts look for the protection at the end of the line. */
	for (mtd = flash.mtds; mtd < flash.end; mtd++) {
		size_t width;

		printf("  %-10s  ", mtd->node);
		width = put_escaped(stdout, mtd->name, false);
		printf("%*s  0x%07x  %8s  %s%s\n", (int)(widest - width), "", mtd->range.start,
		       format_size(mtd->range.size), mtd->writable ? "" : "read-only, ",
		       protection_of(mtd->range));
	}
}

void print_partitions(void)
{
	if (!out_json) {
		print_bar();
		print_table();
		return;
	}

	out_list("partitions");
	for (const struct mtd *mtd = flash.mtds; mtd < flash.end; mtd++) {
		out_row(NULL);
		out_text("device", mtd->node);
		out_text("name", mtd->name);
		out_span(mtd->range);
		out_flag("read_only", !mtd->writable);
		out_text("protection", protection_of(mtd->range));
		out_end();
	}
	out_end();
}
