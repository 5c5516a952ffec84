// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor unprotect --partition NAME -- COMMAND: frees a partition, runs the command (the "updater"),
 * and protects the partition again.
 *
 * The partition becomes a hole in the protected range, so the chip keeps its stored protection
 * throughout. Even if gdnor is killed, the next reboot or power cycle brings that protection back.
 *
 * Protecting again takes no memory, and no more descriptors than reading the protection did at the
 * start. So a limit on either ends gdnor before it has freed anything.
 */
#include "gdnor.h"

/* How long another program gets to finish with a hole that it has opened. */
#define OTHER_HOLE_SECONDS	3

static struct ranges partitions;
static const char *srp0_before;		/* "wp-pin" or "none", for flash_change() */

/* What is stored within the partitions. An earlier, killed gdnor may have left it free. */
static struct ranges stored_there;

/* Protects those bytes of @pieces that lie in @places. The caller checks the outcome. */
static void lock_pieces(const struct ranges *pieces, const struct ranges *places)
{
	for (unsigned int i = 0; i < places->count; i++)
		for (unsigned int k = 0; k < pieces->count; k++)
			flash_change(range_common(places->at[i], pieces->at[k]), "add", true, NULL);
}

/* If the chip refuses a lock, the driver guards the bytes. That does not count as restored. */
static bool is_restored(void)
{
	struct protection now;

	flash_protection(&now);
	return ranges_cover(&now.in_chip, &before.in_chip) &&
	       ranges_cover(&now.live, &before.live) &&
	       (!strcmp(srp0_before, "none") || !setting_is("status_protection", "none")) &&
	       (now.by_blocks || ranges_cover(&now.live, &stored_there));
}

static bool has_lost_stored_range(void)
{
	struct ranges stored;

	read_ranges("stored_ranges", &stored);
	return !ranges_cover(&stored, &before.stored);
}

/* Puts back the protection from before the update, or ends the program. */
static void protect_again(void)
{
	struct range stored = ranges_span(&before.stored), live = ranges_span(&before.live);

	/* An updater that unlocks the whole flash by itself also clears the stored range. */
	if (has_lost_stored_range()) {
		out_warning("the updater has removed the stored protection, so gdnor stores it again");
		flash_change(stored, "set", false, srp0_before);
	}

	lock_pieces(&before.live, &partitions);
	if (before.by_blocks)
		lock_pieces(&stored_there, &partitions);

	/*
	 * If something is still free, there is a hole that gdnor has not made. The updater may have
	 * left it. But it may also belong to a program such as fw_setenv that is about to write.
	 */
	if (!is_restored())
		sleep(OTHER_HOLE_SECONDS);

	if (stored_there.count && range_contains(stored, live))
		live = stored;
	if (before.by_blocks)
		lock_pieces(&before.live, &before.live);
	else if (!is_restored())
		flash_change(live, "set", true, srp0_before);

	if (!is_restored())
		fail(FAILED, "the flash has not taken the lock again");

	fail_suffix = "";
	if (has_lost_stored_range())
		fail(FAILED, "the stored protection is gone; run gdnor protect");
}

/* Frees the partitions, runs the updater, and protects them again. Returns the updater's code. */
static int run_update(char **argv)
{
	bool is_second = prepare_for_updater();
	int error = 0, code = 128 + SIGKILL;

	fail_suffix = "; the partition may be unprotected until the flash's next power cycle";
	for (unsigned int i = 0; is_second && i < partitions.count && !error; i++)
		error = flash_change(partitions.at[i], "lift", true, NULL);

	if (is_second && !error)
		code = run_updater(argv);
	if (!error && code >= 0)
		out_number("updater_status", code);

	protect_again();
	if (error)
		fail(FAILED, "freeing the partition: %s; the updater has not run",
		     describe_error(error));
	if (code < 0)
		fail(BAD_USAGE, "cannot run %s: %s", argv[0], strerror(-code));

	return code;
}

void cmd_update(void)
{
	int trial = try_status_register(), code = 0;
	__u32 protected = 0;

	flash_protection(&before);
	srp0_before = setting_is("status_protection", "wp-pin") ? "wp-pin" : "none";

	for (unsigned int i = 0; i < options.partition_count; i++) {
		const struct mtd *mtd = flash_partition(options.partitions[i]);

		if (!mtd->writable && !options.yes)
			fail(REFUSED, READ_ONLY_TEXT ", or add --yes to write through another MTD",
			     mtd->name, mtd->node);

		ranges_add(&partitions, mtd->range);
		ranges_add(&stored_there, range_common(mtd->range, ranges_span(&before.stored)));
		protected += bytes_within(&before.live, mtd->range);
	}

	/* What is stored but free stays free if something is writing to it. */
	if (find_user(ranges_span(before.by_blocks ? &partitions : &before.stored), true))
		stored_there.count = 0;

	if (!protected)
		out_warning("the partition is not protected now");
	else if (!before.by_blocks)
		check_register(trial, true);

	if (!options.dry_run)
		code = run_update(options.updater);

	out_range("protected", flash_protected());
	out_flag("dry_run", options.dry_run);
	if (code)
		fail(UPDATER_FAILED, "%s has failed or was stopped (%d); the protection is back",
		     options.updater[0], code);
}
