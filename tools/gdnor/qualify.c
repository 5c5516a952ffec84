// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor qualify: reports on a flash and tests it, in three steps.
 *
 *   1. It prints what the kernel knows about the flash (report.c).
 *   2. It runs the proofs, which only read (proof.c and wrap.c).
 *   3. If the user allows it and the proofs hold, it runs the checks that write (scratch.c).
 */
#include "qualify.h"

/* Reads what the scratch range holds, and what --image says that it holds. */
static void save_scratch(void)
{
	run.saved = calloc(4, run.size);
	if (!run.saved || !flash_read(run.address, run.saved, run.size))
		fail_errno("saving the scratch range");

	run.pattern = run.saved + run.size;
	run.back = run.pattern + run.size;
	if (!options.image)
		return;

	check_not_device(options.image);
	run.image = run.back + run.size;
	if (!read_file_at(options.image, run.image, run.size, run.start))
		fail(BAD_USAGE, "%s: %s", options.image, errno != ENODATA ? strerror(errno) :
		     "it does not reach the end of the scratch range");
}

/*
 * Runs the proofs, up to the first that fails. Writing needs the first two to pass. If one of those
 * was skipped for lack of evidence, this returns its name, and otherwise NULL.
 */
static const char *run_proofs(void)
{
	const char *unproven = NULL;

	out_list("proofs");
	if (run_check("the flash answers", check_answers) == SKIPPED)
		unproven = "the flash answers";
	if (!*run.failure && run_check("reads are right", check_reads_right) == SKIPPED)
		unproven = unproven ?: "reads are right";
	if (!*run.failure)
		run_check("addresses do not wrap", check_wrap);
	out_end();

	return unproven;
}

/* After a failed restore, the old data exists only in memory. This saves it in a file. */
static __noreturn void fail_with_lost_data(void)
{
	static const char * const directories[] = { "/var/tmp", "/tmp", "/run", "." };
	char path[64];
	int fd;

	for (size_t i = 0; i < ARRAY_SIZE(directories); i++) {
		snprintf(path, sizeof(path), "%s/gdnor-scratch-XXXXXX", directories[i]);
		fd = mkstemp(path);
		if (fd < 0 || write(fd, run.saved, run.size) != (ssize_t)run.size || fsync(fd))
			continue;

		out_text("saved_data", path);
		fail(CHECK_FAILED, "%s. The scratch range is NOT restored; its data is in %s",
		     run.failure, path);
	}

	fail(CHECK_FAILED, "%s. The scratch range is NOT restored, and no file could take its data",
	     run.failure);
}

void cmd_qualify(void)
{
	const char *unproven, *read_only = NULL;
	bool is_intact = true;

	/* An MTD that contains the next one would count as busy for the sake of that one. */
	for (const struct mtd *mtd = flash.mtds; mtd < flash.end; mtd++)
		if ((mtd + 1 == flash.end || !range_contains(mtd->range, mtd[1].range)) &&
		    find_user(mtd->range, true))
			ranges_add(&run.busy, mtd->range);

	run.mtd = flash.named ?: flash.mtds;
	run.address = run.mtd->range.start;
	if (options.scratch) {
		take_lock();
		choose_scratch();
		save_scratch();
	} else {
		run.fd = mtd_open(run.mtd, false);
	}

	run.data_address = run.address;
	print_report();
	unproven = run_proofs();
	out_list("checks");
	if (!*run.failure)
		run_check("reads agree", check_reads_agree);

	if (!options.scratch)
		read_only = "the checks that write need --scratch and --allow-write";
	else if (*run.failure || unproven)
		read_only = "the checks that write need the proofs before them";
	else if (options.dry_run)
		read_only = "the checks that write are left out of a dry run";
	else
		is_intact = run_scratch_checks();
	out_end();

	if (read_only) {
		out_text("note", read_only);
		leave_out("erase, program, erase suspend, locks and times", read_only);
	} else {
		print_times();
	}

	print_left_out();
	if (!is_intact)
		fail_with_lost_data();
	if (*run.failure)
		fail(CHECK_FAILED, "%s. %s; please report this output", run.failure,
		     read_only ? "Nothing was written" : "The scratch range is restored");
	if (unproven && options.scratch)
		fail(REFUSED, "cannot prove that %s, so nothing was written; see --image",
		     unproven);
	if (unproven)
		out_warning("cannot prove that %s", unproven);
}
