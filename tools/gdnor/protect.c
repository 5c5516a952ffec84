// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor protect and gdnor unprotect. "unprotect --partition" is in update.c.
 *
 * A chip protects one range, out of a fixed list: the ranges "on offer". It has that
 * range twice, as the live one, which is in force, and as the stored one, which is loaded
 * at power-on. protect adds the request to each of the two separately, and refuses unless
 * each result is exactly a range on offer. GD25Q128C with WPS set is the exception, since
 * it has a lock for each block.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "gdnor.h"

/* What is to be protected once the command has finished. */
struct goal {
	struct range live;
	struct range stored;	/* with --volatile, this is not written */
	struct range added;	/* the request alone; used if @live and @stored differ */
	bool is_new;		/* the goal differs from the present state */
};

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
		pieces[i] = flash_partition(flash, options->partitions[i]);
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

/*
 * Sets *span to the smallest range that contains all @pieces, of which there is at least
 * one. Returns false if the pieces leave a gap in that range.
 */
static bool join_pieces(const struct range *pieces, unsigned int count, struct range *span)
{
	unsigned int i, pass;
	__u32 reached;

	*span = pieces[0];
	for (i = 1; i < count; i++)
		*span = range_span(*span, pieces[i]);

	for (reached = span->start, pass = 0; pass < count; pass++)
		for (i = 0; i < count; i++)
			if (pieces[i].start <= reached && range_end(pieces[i]) > reached)
				reached = range_end(pieces[i]);

	return reached == range_end(*span);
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

/*
 * Ends the program unless @want is contiguous and on offer. The refusal lists the nearest
 * ranges: the largest one within @want that keeps what is protected @now, and the
 * smallest one that contains @want. The search relies on the offers being sorted by size.
 */
static void check_on_offer(const struct flash *flash, struct range want, bool is_contiguous,
			   struct range now)
{
	const struct range *range, *less = NULL, *more = NULL;

	for (range = flash->offers.at; range < flash->offers.at + flash->offers.count; range++) {
		if (!more && range_contains(*range, want))
			more = range;
		if (range_contains(want, *range) && range_contains(*range, now))
			less = range;
	}

	if (is_contiguous && less && less == more)
		return;

	out_range("wanted", want);
	out_list("nearest");
	if (less && less != more)
		print_offer(flash, *less);
	if (more)
		print_offer(flash, *more);
	out_end();

	if (!is_contiguous)
		fail(REFUSED,
		     "the flash protects one range, and this would be two with a gap between");
	if (!want.start && flash_is(flash, "gigadevice/protected_side", "top"))
		fail(REFUSED,
		     "this part protects bottom ranges only once its one-way TB bit is set; see protected_side in gdnor(8)");
	fail(REFUSED, "the flash cannot protect exactly that; choose one of the nearest ranges");
}

static bool is_on_offer(const struct flash *flash, struct range range)
{
	unsigned int i;

	for (i = 0; i < flash->offers.count; i++)
		if (range_equal(flash->offers.at[i], range))
			return true;

	return false;
}

/*
 * Whether protect sets SRP0 along with the range. It does not if SRP1 is set, because the
 * two bits together can lock the status register for ever. Nor does it if the device tree
 * says that WP# is not wired.
 */
static bool sets_srp0(const struct flash *flash, const struct options *options)
{
	return !options->no_srp0 && !srp1_is_set(flash) &&
	       !flash_is(flash, "gigadevice/wp_pin", "not-wired");
}

static int write_protection(const struct flash *flash, const struct options *options,
			    const struct goal *goal)
{
	struct change change = { .range = goal->live, .is_volatile = options->is_volatile };
	bool differ = !range_equal(goal->live, goal->stored);
	int error;

	/*
	 * SET makes the live and the stored range the same. If they are to differ, ADD
	 * extends each of them by the request. But ADD works like MEMLOCK, which may set
	 * SRP0. So --no-srp0 takes two SETs instead: a persistent one for the stored
	 * range, and then a volatile one for the live range. After ADD, that second SET only
	 * sets SRP0 where MEMLOCK does not.
	 */
	if (differ) {
		struct change first = { .range = goal->added, .verb = ADD };

		if (options->no_srp0)
			first = (struct change){ .range = goal->stored };

		error = flash_change(flash, &first);
		if (error)
			return error;

		change.is_volatile = true;
	}

	if (goal->live.size && sets_srp0(flash, options))
		change.status_protection = "wp-pin";
	else if (!goal->live.size && !srp1_is_set(flash))
		change.status_protection = "none";

	return flash_change(flash, &change);
}

/*
 * Warns if the new SRP0 has locked the status register. The level of WP# cannot be read,
 * and shows only when a write is tried with SRP0 set. A dry run has not set SRP0, so it
 * can only warn of what would happen.
 */
static void warn_of_srp0(const struct flash *flash, const struct options *options)
{
	const char *remedy = options->is_volatile ? "raising WP# or a power cycle" : "raising WP#";
	int error = options->dry_run ? EOPNOTSUPP : try_status_register(flash);

	if (error)
		out_warning("%s the status register; only %s undoes that. --no-srp0 leaves SRP0 clear",
			    error == EACCES ? "WP# is low, so SRP0 has locked" :
					      "if WP# is low, SRP0 locks", remedy);
}

/*
 * Checks that @goal can be reached, makes the change and prints the result. A dry run
 * takes the same path and leaves out only the change, so that it meets the same refusals.
 */
static void apply(const struct flash *flash, const struct options *options, const struct goal *goal,
		  int trial)
{
	const char *mode = options->is_volatile ? "volatile" : "persistent";
	bool adds_srp0 = goal->live.size && sets_srp0(flash, options);
	bool may_lock = adds_srp0 && flash_is(flash, "gigadevice/wp_pin", "enabled");
	struct range before = flash_protected(flash);
	int error = 0;

	if (trial == EACCES && goal->is_new)
		refuse_locked_register(flash);
	if (options->is_volatile)
		check_volatile_changes(trial);

	if (!options->is_volatile && has_risky_cmp(flash, goal->stored))
		out_warning("%s", cmp_warning);
	if (!options->is_volatile && trial == EACCES)
		out_warning("the status register is locked, so what it reads may not be stored");

	if (!options->dry_run && trial != EACCES)
		error = write_protection(flash, options, goal);
	if (error == EACCES && trial)
		refuse_locked_register(flash);
	if (error)
		fail_change(flash, error, before, goal->live);

	if (may_lock && trial != EACCES)
		warn_of_srp0(flash, options);

	out_range("protected", options->dry_run ? goal->live : flash_protected(flash));
	out_text("lock_mode", mode);
	out_flag("dry_run", options->dry_run);
	if (options->dry_run && adds_srp0 && trial != EACCES)
		out_text("note", "this sets SRP0 too; --no-srp0 leaves it clear");
}

/*
 * With WPS set, GD25Q128C has a lock for each 4 KiB sector of its first and last 64 KiB,
 * and one for each 64 KiB block in between (table 5.3 of its datasheet).
 */
static bool is_block_boundary(const struct flash *flash, __u32 addr)
{
	return !(addr % (addr < 0x10000 || addr > flash->size - 0x10000 ? 0x1000 : 0x10000));
}

/*
 * Takes the place of apply() on GD25Q128C with WPS set, and writes each of the @pieces to
 * the sysfs file @name. Block locks are always volatile, and the pieces need not touch.
 */
static void write_blocks(const struct flash *flash, const struct options *options,
			 const char *name, const struct range *pieces, unsigned int count)
{
	struct range before = flash_protected(flash);
	unsigned int i;
	int error = 0;

	for (i = 0; i < count; i++)
		if (!is_block_boundary(flash, pieces[i].start) ||
		    !is_block_boundary(flash, range_end(pieces[i])))
			fail(REFUSED,
			     "with WPS set, the flash protects whole blocks of 64 KiB, or of 4 KiB in its first and last 64 KiB");

	flash_check_access(flash, name);
	for (i = 0; i < count && !error && !options->dry_run; i++)
		error = flash_set_range(flash, name, pieces[i]);
	if (error)
		fail_change(flash, error, before, pieces[i - 1]);

	out_range("protected", options->dry_run ? pieces[0] : flash_protected(flash));
	out_text("lock_mode", "volatile");
	out_flag("dry_run", options->dry_run);
}

/* Adds @more to the first @count of @pieces, and returns how many there are then. */
static unsigned int append(struct range *pieces, unsigned int count, const struct ranges *more)
{
	memcpy(pieces + count, more->at, more->count * sizeof(*pieces));
	return count + more->count;
}

/*
 * Works out the new stored range: the old stored range plus the request, which is the
 * first @asked of @pieces. The live range plays no part in it. So a volatile lock does
 * not become stored by accident, and a stored range that is lifted for the moment is not
 * lost.
 */
static void plan_stored(const struct flash *flash, const struct protection *protection,
			struct range *pieces, unsigned int asked, struct goal *goal)
{
	unsigned int count = append(pieces, asked, &protection->stored);

	if (!join_pieces(pieces, count, &goal->stored) || !is_on_offer(flash, goal->stored))
		fail(REFUSED,
		     "the flash cannot store exactly that together with what is stored, which gdnor info shows; add --volatile, or start over with gdnor unprotect");

	join_pieces(pieces, asked, &goal->added);
	goal->is_new |= bytes_within(&protection->stored, goal->stored) != goal->stored.size;
}

void cmd_protect(const struct flash *flash, const struct options *options)
{
	static struct range pieces[MAX_MTDS + 2 * MAX_RANGES];
	static struct protection protection;
	unsigned int count, asked = requested(flash, options, pieces);
	struct range now = flash_protected(flash);
	struct goal goal = { };
	bool is_contiguous;
	int trial;

	if (boot_unprotects(flash))
		out_warning("%s", unlock_warning);

	trial = try_status_register(flash);
	flash_protection(flash, &protection);
	if (protection.by_blocks) {
		write_blocks(flash, options, "gigadevice/locked_blocks", pieces, asked);
		return;
	}

	count = append(pieces, asked, &protection.in_chip);
	count = append(pieces, count, &protection.guarded);
	is_contiguous = join_pieces(pieces, count, &goal.live);
	check_on_offer(flash, goal.live, is_contiguous, now);

	goal.is_new = !range_equal(goal.live, now);
	goal.stored = goal.live;
	if (!options->is_volatile)
		plan_stored(flash, &protection, pieces, asked, &goal);

	apply(flash, options, &goal, trial);
}

void cmd_unprotect(const struct flash *flash, const struct options *options)
{
	static struct protection protection;
	const struct range all = { 0, flash->size };
	struct goal nothing = { };
	__u32 bytes;
	int trial;

	if (options->updater) {
		cmd_update(flash, options);
		return;
	}

	trial = try_status_register(flash);
	flash_protection(flash, &protection);
	bytes = protected_bytes(&protection, all);
	nothing.is_new = bytes || (protection.stored.count && !options->is_volatile);
	if (protection.by_blocks)
		write_blocks(flash, options, "gigadevice/protected_range", &nothing.live, 1);
	else
		apply(flash, options, &nothing, trial);

	if (flash->named && bytes > protected_bytes(&protection, flash->named->range))
		out_warning("this frees the whole flash; see --partition in gdnor(8) for less");
}
