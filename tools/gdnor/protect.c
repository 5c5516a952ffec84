// SPDX-License-Identifier: GPL-2.0
/* gdnor protect and gdnor unprotect */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "gdnor.h"

static struct range find_partition(const struct flash *flash, const char *name)
{
	const struct mtd *mtd, *found = NULL;

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		if (strcmp(mtd->name, name))
			continue;
		if (found)
			fail(REFUSED, "two partitions are called '%s'; give a size instead", name);
		found = mtd;
	}

	if (!found)
		fail(REFUSED, "no partition is called '%s'; gdnor info lists them", name);

	return found->range;
}

/* Fills @pieces with what the options ask for, and returns how many. */
static unsigned int requested(const struct flash *flash, const struct options *options,
			      struct range *pieces)
{
	const char *size_text = options->top ?: options->bottom;
	__u32 size = flash->size;
	unsigned int i;

	if (!!options->partition_count + !!options->top + !!options->bottom + options->all != 1)
		fail(BAD_USAGE, "protect takes one of --partition, --bottom, --top and --all");

	for (i = 0; i < options->partition_count; i++)
		pieces[i] = find_partition(flash, options->partitions[i]);
	if (i)
		return i;

	if (size_text)
		size = parse_size(options->top ? "--top" : "--bottom", size_text);
	if (!size || size > flash->size)
		fail(REFUSED,
		     "the size must be from 1 byte to the flash's %u KiB",
		     flash->size >> 10);

	pieces[0] = (struct range){ options->top ? flash->size - size : 0, size };
	return 1;
}

/* Spans the pieces with *span. Returns false if that takes in a gap. */
static bool join_pieces(const struct range *pieces, unsigned int count, struct range *span)
{
	__u32 start = UINT32_MAX, end = 0, reached;
	unsigned int i, pass;

	for (i = 0; i < count; i++) {
		if (pieces[i].start < start)
			start = pieces[i].start;
		if (range_end(pieces[i]) > end)
			end = range_end(pieces[i]);
	}

	for (reached = start, pass = 0; pass < count; pass++)
		for (i = 0; i < count; i++)
			if (pieces[i].start <= reached && range_end(pieces[i]) > reached)
				reached = range_end(pieces[i]);

	*span = (struct range){ start, end - start };
	return reached == end;
}

static void print_offer(const struct flash *flash, struct range range)
{
	char option[32] = "--all";

	if (range.size < flash->size)
		snprintf(option, sizeof(option), "--%s %uK", range.start ? "top" : "bottom",
			 range.size >> 10);

	out_row(NULL);
	out_span(range);
	out_text("option", option);
	out_end();
}

/* The ranges on offer are in order of size. */
static void check_on_offer(const struct flash *flash, struct range want, bool whole,
			   struct range now)
{
	const struct range *range, *less = NULL, *more = NULL;

	for (range = flash->offers.at; range < flash->offers.at + flash->offers.count; range++) {
		if (!more && range_contains(*range, want))
			more = range;
		if (range_contains(want, *range) && range_contains(*range, now))
			less = range;
	}

	if (whole && less && less == more)
		return;

	out_range("wanted", want);
	out_list("nearest");
	if (less && less != more)
		print_offer(flash, *less);
	if (more)
		print_offer(flash, *more);
	out_end();

	if (!whole)
		fail(REFUSED,
		     "the flash protects one range, and this would be two with a gap between");
	if (!want.start && flash_is(flash, "gigadevice/protected_side", "top"))
		fail(REFUSED,
		     "this part protects bottom ranges only once its one-way TB bit is set; see protected_side in gdnor(8)");
	fail(REFUSED, "the flash cannot protect exactly that; choose one of the nearest ranges");
}

/* SRP0 follows the protection as with MEMLOCK, unless SRP1 holds the register. */
static int write_protection(const struct flash *flash, struct range range)
{
	const char *guard = flash_get(flash, "gigadevice/status_protection") ?: "";
	bool held = strcmp(guard, "none") && strcmp(guard, "wp-pin");
	bool wired = !flash_is(flash, "gigadevice/wp_pin", "not-wired");
	int error = flash_protect(flash, range);

	if (error || held || (range.size && !wired))
		return error;

	return flash_set(flash, "gigadevice/status_protection", range.size ? "wp-pin" : "none");
}

static void apply(const struct flash *flash, const struct options *options, struct range range)
{
	const char *mode = options->is_volatile ? "volatile" : "persistent";
	char old_mode[16];
	int error = 0, restore_error;

	if (!options->dry_run) {
		snprintf(old_mode, sizeof(old_mode), "%.15s",
			 flash_get(flash, "gigadevice/lock_mode") ?: "");
		error = flash_set(flash, "gigadevice/lock_mode", mode);
		if (!error)
			error = write_protection(flash, range);

		restore_error = flash_set(flash, "gigadevice/lock_mode", old_mode);
		if (!error)
			error = restore_error;
	}

	if (error == EACCES)
		fail(REFUSED, "the status register is locked (%s): raise WP# or cycle the power",
		     flash_get(flash, "gigadevice/status_protection") ?: "");
	if (error)
		fail(FAILED, "changing the protection: %s", strerror(error));

	out_range("protected", options->dry_run ? range : flash_protected(flash));
	out_text("lock_mode", mode);
	out_flag("dry_run", options->dry_run);
}

/* GD25Q128C, table 5.3: sectors in the first and last block, blocks between. */
static bool is_block_boundary(const struct flash *flash, __u32 addr)
{
	return !(addr % (addr < 0x10000 || addr > flash->size - 0x10000 ? 0x1000 : 0x10000));
}

/* Block locks are volatile, and need not touch each other. */
static void write_blocks(const struct flash *flash, const struct options *options,
			 const char *name, const struct range *pieces, unsigned int count)
{
	unsigned int i;
	int error = 0;

	for (i = 0; i < count; i++)
		if (!is_block_boundary(flash, pieces[i].start) ||
		    !is_block_boundary(flash, range_end(pieces[i])))
			fail(REFUSED,
			     "with WPS set, the flash protects whole blocks of 64 KiB, or of 4 KiB in its first and last 64 KiB");

	for (i = 0; i < count && !error && !options->dry_run; i++)
		error = flash_set_range(flash, name, pieces[i]);
	if (error)
		fail(FAILED, "changing the protection: %s", strerror(error));

	out_range("protected", options->dry_run ? pieces[0] : flash_protected(flash));
	out_text("lock_mode", "volatile");
	out_flag("dry_run", options->dry_run);
}

void cmd_protect(const struct flash *flash, const struct options *options)
{
	static struct range pieces[MAX_MTDS + MAX_RANGES + 1];
	static struct protection protection;
	unsigned int i, count = requested(flash, options, pieces);
	struct range want, now = flash_protected(flash);
	bool whole;

	flash_protection(flash, &protection);
	if (protection.by_blocks) {
		write_blocks(flash, options, "gigadevice/locked_blocks", pieces, count);
		return;
	}

	if (now.size)
		pieces[count++] = now;
	for (i = 0; i < protection.guarded.count; i++)
		pieces[count++] = protection.guarded.at[i];

	whole = join_pieces(pieces, count, &want);
	check_on_offer(flash, want, whole, now);
	apply(flash, options, want);
}

void cmd_unprotect(const struct flash *flash, const struct options *options)
{
	static struct protection protection;
	const struct range nothing = { };

	flash_protection(flash, &protection);
	if (protection.by_blocks)
		write_blocks(flash, options, "gigadevice/protected_range", &nothing, 1);
	else
		apply(flash, options, nothing);
}
