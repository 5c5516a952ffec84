// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor protect and gdnor unprotect. "unprotect --partition" is in update.c.
 *
 * A chip protects one range, out of a fixed list: the ranges "on offer". It has that range twice,
 * as the live one, which is in force, and as the stored one, which is loaded at power-on. protect
 * adds the request to each of the two separately, and refuses unless each result is exactly a range
 * on offer. GD25Q128C with WPS set is the exception, since it has a lock for each block.
 *
 * A dry run takes the same path and leaves out only the change, so it meets the same refusals.
 */
#include "gdnor.h"

static struct ranges asked;		/* what the options name; empty for unprotect */

/* What is to be protected once the command has finished */
static struct {
	struct range live;
	struct range stored;	/* with --volatile, this is the same as @live and is not written */
	const char *srp0;	/* the status protection for flash_change() */
} goal;

static void read_request(void)
{
	const char *size_text = options.top ?: options.bottom;
	__u32 size = flash.size;

	if (!!options.partition_count + !!options.top + !!options.bottom + options.all != 1)
		fail(BAD_USAGE, "protect takes one of --partition, --bottom, --top and --all");
	if (options.srp0 && options.no_srp0)
		fail(BAD_USAGE, "--srp0 and --no-srp0 contradict each other");

	if (size_text)
		size = parse_size(options.top ? "--top" : "--bottom", size_text);
	if (!size || size > flash.size)
		fail(REFUSED, "the size must be from 1 byte to %u KiB", flash.size >> 10);

	for (unsigned int i = 0; i < options.partition_count; i++)
		ranges_add(&asked, flash_partition(options.partitions[i])->range);
	if (!options.partition_count)
		ranges_add(&asked, (struct range){ options.top ? flash.size - size : 0, size });
}

static void print_offer(struct range range)
{
	char option[32] = "--all";

	if (range.size < flash.size)
		snprintf(option, sizeof(option), "--%s %uK", range.start ? "top" : "bottom",
			 range.size >> 10);

	out_row(NULL);
	out_span(range);
	out_text("option", option);
	out_end();
}

/*
 * Returns the range that @asked and @old make together, or ends the program if that is not on
 * offer. @old is the live or the stored set, and @is_what says which. A refusal lists the nearest
 * offers: the largest one within the sum that keeps @old, and the smallest one around the sum.
 */
static struct range add_up(const struct ranges *old, const char *is_what)
{
	struct range request = ranges_span(&asked), kept = ranges_span(old), want;
	const struct range *offer, *less = NULL, *more = NULL;
	struct ranges sum = *old;

	ranges_add_all(&sum, &asked);
	want = ranges_span(&sum);
	for (offer = flash.offers.at; offer < flash.offers.at + flash.offers.count; offer++) {
		if (!more && range_contains(*offer, want))
			more = offer;
		if (range_contains(want, *offer) && range_contains(*offer, kept))
			less = offer;
	}
	if (sum.count == 1 && less && less == more)
		return want;

	out_range("wanted", want);
	out_list("nearest");
	if (less && less != more)
		print_offer(*less);
	if (more)
		print_offer(*more);
	out_end();

	if (!request.start && setting_is("protected_side", "top"))
		fail(REFUSED,
		     "this part protects bottom ranges only once its one-way TB bit is set; see protected_side in gdnor(8)");
	if (sum.count > 1 && old->count > 1)
		fail(REFUSED,
		     "0x%x+0x%x is protected with a hole at 0x%x; protect all of it, or run gdnor unprotect first",
		     kept.start, kept.size, range_end(old->at[0]));
	if (sum.count > 1 && asked.count == 1 &&
	    (!request.start || range_end(request) == flash.size))
		fail(REFUSED,
		     "the flash protects one range, and 0x%x+0x%x, which is %s, is in the way; gdnor unprotect removes it",
		     kept.start, kept.size, is_what);
	if (sum.count > 1)
		fail(REFUSED, "the flash protects one range, and this would be two with a gap");

	fail(REFUSED, "the flash cannot protect exactly that; choose one of the nearest ranges");
}

/* A file system or UBI loses data, or stops working, when its writes start to fail. */
static void check_unused(void)
{
	for (unsigned int i = 0; i < asked.count && !options.yes; i++) {
		const char *user = find_user(asked.at[i], true);

		if (user)
			fail(REFUSED, "%s, or add --yes to protect it all the same", user);
	}
}

/* Ends the program if the change to the range @new has failed with @error. */
static void check_change(int error, struct range new)
{
	struct range old = ranges_span(&before.in_chip), now;

	if (!error)
		return;
	if (flash_try_protected(&now))
		fail(FAILED, "changing the protection: %s; the flash now protects 0x%x+0x%x",
		     strerror(error), now.start, now.size);

	fail(FAILED,
	     "changing the protection: %s; the flash does not answer, and may now protect 0x%x+0x%x as before, 0x%x+0x%x as asked, or another range; check with gdnor info",
	     strerror(error), old.start, old.size, new.start, new.size);
}

/* Whether --srp0 can be followed. If not, this warns of it. */
static bool can_set_srp0(void)
{
	const char *obstacle = NULL;

	if (before.by_blocks)
		obstacle = "it does not hold the block locks of WPS";
	else if (srp1_is_set())
		obstacle = "together with SRP1 it could lock the status register for ever";
	else if (setting_is("wp_pin", "not-wired"))
		obstacle = "the device tree says that WP# is not wired";

	if (obstacle)
		out_warning("SRP0 is left as it is, since %s", obstacle);

	return !obstacle;
}

static int write_goal(void)
{
	int error;

	/* "set" makes the live and the stored range the same. "add" extends each of them. */
	if (range_equal(goal.live, goal.stored))
		return flash_change(goal.live, "set", options.is_volatile, goal.srp0);

	error = flash_change(ranges_span(&asked), "add", false, NULL);
	if (error || !goal.srp0)
		return error;

	return flash_change(goal.live, "set", true, goal.srp0);
}

/* Takes the flash from @before to @goal. @trial is the result of try_status_register(). */
static void apply(int trial)
{
	bool is_new = before.guarded.count || !range_equal(goal.live, ranges_span(&before.live));
	int error = 0;

	is_new |= !options.is_volatile && !range_equal(goal.stored, ranges_span(&before.stored));
	if (is_new || trial != EACCES)
		check_register(trial, options.is_volatile);

	if (!options.is_volatile && has_risky_cmp(goal.stored))
		out_warning("%s", cmp_warning);
	if (!options.is_volatile && trial == EACCES)
		out_warning("the status register is locked, so what it reads may not be stored");

	if (!options.dry_run && trial != EACCES)
		error = write_goal();
	if (error == EACCES && trial)
		check_register(error, false);

	check_change(error, goal.live);
	out_range("protected", options.dry_run ? goal.live : flash_protected());
	out_text("lock_mode", options.is_volatile ? "volatile" : "persistent");
	out_flag("dry_run", options.dry_run);
}

/*
 * With WPS set, GD25Q128C has a lock for each 4 KiB sector of its first and last 64 KiB, and one
 * for each 64 KiB block in between (table 5.3 of its datasheet).
 */
static void check_block_boundary(__u32 addr)
{
	if (addr % (addr < 0x10000 || addr > flash.size - 0x10000 ? 0x1000 : 0x10000))
		fail(REFUSED,
		     "with WPS set, the flash protects whole blocks of 64 KiB, or of 4 KiB in its first and last 64 KiB");
}

/* Takes the place of apply() for block locks. It adds @asked, or frees all if that is empty. */
static void apply_to_blocks(void)
{
	struct ranges after = asked.count ? before.in_chip : asked;
	const struct range *piece, *end = asked.at + asked.count;
	struct range longest = { };
	int error = 0;

	for (piece = asked.at; piece < end; piece++) {
		check_block_boundary(piece->start);
		check_block_boundary(range_end(*piece));
	}

	if (!asked.count && !options.dry_run)
		error = flash_change((struct range){ }, "set", true, NULL);
	for (piece = asked.at; piece < end && !error && !options.dry_run; piece++)
		error = flash_change(*piece, "add", true, NULL);

	check_change(error, ranges_span(&asked));
	ranges_add_all(&after, &asked);
	for (piece = after.at; piece < after.at + after.count; piece++)
		if (piece->size > longest.size)
			longest = *piece;

	out_range("protected", longest);
	out_ranges("locked_blocks", &after);
	out_text("lock_mode", "volatile");
	out_flag("dry_run", options.dry_run);
}

void cmd_protect(void)
{
	int trial;

	read_request();
	if (setting_is("unlocks_at_boot", "1"))
		out_warning("%s", unlock_warning);

	trial = try_status_register();
	flash_protection(&before);
	check_unused();
	if (options.srp0 && can_set_srp0())
		goal.srp0 = "wp-pin";
	if (before.by_blocks) {
		apply_to_blocks();
		return;
	}

	/*
	 * The live range plays no part in the stored one. So a volatile lock does not become stored
	 * by accident, and a stored range that is lifted for the moment is not lost.
	 */
	goal.live = add_up(&before.live, "protected");
	goal.stored = goal.live;
	if (!options.is_volatile)
		goal.stored = add_up(&before.stored, "stored");

	apply(trial);
	if (goal.srp0 && !range_equal(goal.live, goal.stored))
		out_warning("the stored range differs, so a new SRP0 ends at the reboot");
	if (goal.srp0)
		warn_of_srp0(options.is_volatile || !range_equal(goal.live, goal.stored));
}

void cmd_unprotect(void)
{
	int trial = try_status_register();

	goal.srp0 = srp1_is_set() ? NULL : "none";
	flash_protection(&before);
	if (before.by_blocks)
		apply_to_blocks();
	else
		apply(trial);

	if (flash.named && !range_contains(flash.named->range, ranges_span(&before.live)))
		out_warning("this frees the whole flash; see --partition in gdnor(8) for less");
}
