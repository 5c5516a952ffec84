// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor qualify: reports on a flash and tests it, in three steps.
 *
 *   1. It prints what the kernel knows about the flash (report.c).
 *   2. It runs the proofs, which only read (proof.c and wrap.c).
 *   3. If the user allows it and the proofs hold, it runs the checks that write (scratch.c).
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "qualify.h"

static void load_image(struct run *run, const char *path)
{
	int fd;

	check_not_device(path);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		fail(BAD_USAGE, "%s: %s", path, strerror(errno));
	if (pread(fd, run->image, run->range.size, run->range.start) != (ssize_t)run->range.size)
		fail(BAD_USAGE, "%s does not reach the end of the scratch range", path);

	close(fd);
}

static void prepare_scratch(struct run *run, const struct options *options)
{
	__u32 size = run->range.size;

	run->address = on_flash(run->flash, run->range).start;
	run->data_address = run->address;
	run->saved = calloc(4, size);
	if (!run->saved || !scratch_load(run, run->saved, 0, size))
		fail_errno("saving the scratch range");

	run->pattern = run->saved + size;
	run->back = run->pattern + size;
	if (options->image) {
		run->image = run->back + size;
		load_image(run, options->image);
	}
}

/*
 * Runs the proofs, up to the first that fails. Writing needs the first two to pass. If
 * one of those was skipped for lack of evidence, this returns its name, and otherwise
 * NULL.
 */
static const char *run_proofs(struct run *run)
{
	const char *unproven = NULL;

	out_list("proofs");
	if (run_check(run, "the flash answers", check_answers) == SKIPPED)
		unproven = "the flash answers";
	if (!*first_failure && run_check(run, "reads are right", check_reads_right) == SKIPPED)
		unproven = unproven ?: "reads are right";
	if (!*first_failure)
		run_check(run, "addresses do not wrap", check_wrap);
	out_end();

	return unproven;
}

/*
 * After a failed restore, the only copy of the scratch range's old data is in memory.
 * Saves that copy in a file, and ends the program.
 */
static __noreturn void fail_with_lost_data(const struct run *run)
{
	static const char * const directories[] = { "/var/tmp", "/tmp", "/run", "." };
	char path[64];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(directories); i++) {
		int fd;

		snprintf(path, sizeof(path), "%s/gdnor-scratch-XXXXXX", directories[i]);
		fd = mkstemp(path);
		if (fd < 0 || write(fd, run->saved, run->range.size) != (ssize_t)run->range.size ||
		    fsync(fd))
			continue;

		out_text("saved_data", path);
		fail(CHECK_FAILED, "%s. The scratch range is NOT restored; its data is in %s",
		     first_failure, path);
	}

	fail(CHECK_FAILED, "%s. The scratch range is NOT restored, and no file could take its data",
	     first_failure);
}

/* Returns the reason why the checks that write are left out, or NULL if they may run. */
static const char *why_read_only(const struct options *options, const char *unproven)
{
	if (!options->scratch)
		return "the checks that write need --scratch and --allow-write";
	if (*first_failure || unproven)
		return "the checks that write need the proofs before them";
	if (options->dry_run)
		return "the checks that write are left out of a dry run";

	return NULL;
}

void cmd_qualify(const struct flash *flash, const struct options *options)
{
	const struct mtd *mtd = flash->named ?: flash->mtds;
	struct run run = { .flash = flash, .data_address = mtd->range.start };
	const char *unproven, *read_only;
	bool is_intact = true;
	sigset_t all;

	if (!options->scratch != !options->allow_write)
		fail(BAD_USAGE, "--scratch and --allow-write go together");
	if (options->image && !options->scratch)
		fail(BAD_USAGE, "--image needs --scratch and --allow-write");
	if (options->scratch)
		run.range = scratch_parse(flash, options->scratch);

	run.fd = mtd_open(mtd, options->allow_write);
	run.block = erase_size(run.fd);
	if (options->scratch)
		prepare_scratch(&run, options);

	print_report(flash, mtd, run.fd);
	unproven = run_proofs(&run);

	out_list("checks");
	if (!*first_failure)
		run_check(&run, "reads agree", check_reads_agree);

	/* No signal may end gdnor until the data is back in the flash, or saved in a file. */
	read_only = why_read_only(options, unproven);
	if (!read_only) {
		sigfillset(&all);
		sigprocmask(SIG_BLOCK, &all, NULL);
		signal(SIGCHLD, SIG_DFL);
		is_intact = run_scratch_checks(&run);
	}
	out_end();

	if (read_only) {
		out_text("note", read_only);
		leave_out("erase, program, erase suspend, locks and times", read_only);
	} else {
		print_times();
	}

	print_findings(flash);
	print_left_out();
	if (!is_intact)
		fail_with_lost_data(&run);
	if (*first_failure)
		fail(CHECK_FAILED, "%s. %s; please report this output", first_failure,
		     read_only ? "Nothing was written" : "The scratch range is restored");
	if (unproven && options->scratch)
		fail(REFUSED,
		     "cannot prove that %s, so nothing was written; see --image in gdnor(8)",
		     unproven);
	if (unproven)
		out_warning("cannot prove that %s", unproven);
}
