// SPDX-License-Identifier: GPL-2.0
/*
 * Parses --scratch, and decides whether gdnor qualify may write there. During the checks, the
 * range's data exists only in memory, and a power cut would lose it for good. So this file refuses
 * any range that seems to be in use or to matter for booting.
 */
#include "qualify.h"

/*
 * Refuses a @range that is protected now or stored as protected. The stock driver can only be asked
 * with MEMISLOCKED, one erase block at a time. If it cannot tell, the range is accepted.
 */
static void check_unprotected(struct range range)
{
	struct erase_info_user query = { run.start, run.mtd->erase_size };

	/* With block locks, the whole flash counts as stored, since power-on locks every block. */
	flash_protection(&before);
	if (bytes_within(&before.live, range) ||
	    (!before.by_blocks && bytes_within(&before.stored, range)))
		fail(REFUSED,
		     "the scratch range is protected, or stored as protected; choose another, or run gdnor unprotect");

	for (; !flash.is_ours && query.start < run.start + run.size; query.start += query.length)
		if (ioctl(run.fd, MEMISLOCKED, &query) > 0)
			fail(REFUSED,
			     "the scratch range is protected, or the flash does not answer");
}

/* Refuses a @range that is in use, is read-only, or seems to hold the boot loader. */
static void check_unused(struct range range)
{
	bool has_partitions = flash.end > flash.mtds + 1 || run.mtd->range.size < flash.size;
	const char *user = find_user(range, false);
	__u8 first[SECTOR];

	if (user)
		fail(REFUSED, "the scratch range is in use: %s", user);
	if (options.check_locks)
		user = find_user((struct range){ 0, flash.size }, false);
	if (user)
		fail(REFUSED, "--check-locks protects the whole flash for a moment, but %s", user);

	for (const struct mtd *mtd = flash.mtds; mtd < flash.end; mtd++)
		if (range_common(mtd->range, range).size && !mtd->writable &&
		    mtd->range.size < run.mtd->range.size)
			fail(REFUSED, READ_ONLY_TEXT, mtd->name, mtd->node);

	if (!range.start && has_partitions &&
	    !(flash_read(0, first, SECTOR) && is_filled_with(0xff, first, SECTOR)))
		fail(REFUSED,
		     "the scratch range holds the first bytes of the flash, most likely the boot loader; choose another partition");
}

/* Parses and checks --scratch, and opens its MTD for writing. */
void choose_scratch(void)
{
	__u32 limit = run.mtd->range.size, block = run.mtd->erase_size;
	const char *colon = strchr(options.scratch, ':');
	char start[32];

	if (!flash.named)
		fail(BAD_USAGE, "--scratch needs --device /dev/mtdN, whose offsets it uses");
	if (!colon || colon >= options.scratch + sizeof(start))
		fail(BAD_USAGE, "--scratch takes START:SIZE, like 1M:128K");

	snprintf(start, sizeof(start), "%.*s", (int)(colon - options.scratch), options.scratch);
	run.start = parse_size("--scratch", start);
	run.size = parse_size("--scratch", colon + 1);
	if (run.start > limit || run.size > limit - run.start)
		fail(REFUSED, "the scratch range ends beyond the %u KiB of %s", limit >> 10,
		     run.mtd->node);
	if ((run.start | run.size) % block || run.size < 2 * block)
		fail(REFUSED, "the scratch range must be two or more whole blocks of %u KiB",
		     block >> 10);

	run.address += run.start;
	check_unused((struct range){ run.address, run.size });
	run.fd = mtd_open(run.mtd, true);
	check_unprotected((struct range){ run.address, run.size });
}
