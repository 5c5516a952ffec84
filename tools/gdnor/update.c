// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor unprotect --partition NAME -- COMMAND: frees a partition, runs the command (the
 * "updater"), and protects the partition again.
 *
 * The partition becomes a hole in the protected range, so the chip keeps its stored
 * protection throughout. Even if gdnor is killed, the next reboot or power cycle brings
 * that protection back.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gdnor.h"

/*
 * How long gdnor waits before it protects again: for the children of an updater that was
 * killed, and for another program to close a hole that the program has opened.
 */
#define ORPHAN_SECONDS		60
#define OTHER_HOLE_SECONDS	3

struct update {
	const struct flash *flash;
	struct ranges partitions, all;	/* what is to be freed, and the whole flash */
	struct protection before, now;
	const char *status_protection;	/* before the update: "wp-pin" or "none" */
};

/*
 * Allows one update at a time. Otherwise the first to finish would protect the flash
 * while the second is still writing. The descriptor stays open, so the lock lasts until
 * gdnor exits.
 */
static void exclude_other_updates(const struct flash *flash)
{
	int fd = flash_open(flash, "gigadevice/protected_range");

	if (flock(fd, LOCK_EX | LOCK_NB))
		fail(REFUSED, "another gdnor is updating this flash");
}

static __u32 protected_in_partitions(const struct update *u)
{
	unsigned int i;
	__u32 bytes = 0;

	for (i = 0; i < u->partitions.count; i++)
		bytes += protected_bytes(&u->before, u->partitions.at[i]);

	return bytes;
}

/* Returns whether there is anything to free, or ends the program if that cannot be done. */
static bool plan(const struct update *u, int trial)
{
	if (!protected_in_partitions(u)) {
		out_warning("the partition is not protected now");
		return false;
	}
	if (u->before.by_blocks)
		return true;
	if (trial == EACCES)
		refuse_locked_register(u->flash);

	check_volatile_changes(trial);
	return true;
}

static int change_volatile(const struct update *u, enum verb how, struct range range)
{
	return flash_change(u->flash, &(struct change){ range, how, .is_volatile = true });
}

static int free_partitions(const struct update *u)
{
	unsigned int i;
	int error = 0;

	for (i = 0; i < u->partitions.count && !error; i++)
		error = change_volatile(u, LIFT, u->partitions.at[i]);

	return error;
}

/*
 * Protects those parts of @pieces that lie within @places. Errors are ignored here,
 * because the caller checks the outcome with is_restored().
 */
static void lock_pieces(const struct update *u, const struct ranges *pieces,
			const struct ranges *places)
{
	unsigned int i, k;

	for (i = 0; i < places->count; i++)
		for (k = 0; k < pieces->count; k++)
			change_volatile(u, ADD, range_common(places->at[i], pieces->at[k]));
}

static void lock_as_before(const struct update *u, const struct ranges *places)
{
	lock_pieces(u, &u->before.in_chip, places);
	lock_pieces(u, &u->before.guarded, places);
}

/* Whether those parts of @pieces that lie within @places are all protected in u->now. */
static bool is_protected(const struct update *u, const struct ranges *pieces,
			 const struct ranges *places)
{
	unsigned int i, k;

	for (i = 0; i < places->count; i++) {
		for (k = 0; k < pieces->count; k++) {
			struct range piece = range_common(places->at[i], pieces->at[k]);

			if (protected_bytes(&u->now, piece) != piece.size)
				return false;
		}
	}

	return true;
}

/*
 * Whether everything that was protected before the update is protected again. Whatever is
 * stored as protected within the partitions has to be protected too, even if it was free
 * at the start: an earlier gdnor may have been killed and left it free.
 */
static bool is_restored(struct update *u)
{
	const struct protection *before = &u->before;
	unsigned int i;

	/* If the chip refuses a lock, the driver guards the bytes. That is not as before. */
	flash_protection(u->flash, &u->now);
	for (i = 0; i < before->in_chip.count; i++) {
		struct range piece = before->in_chip.at[i];

		if (bytes_within(&u->now.in_chip, piece) != piece.size)
			return false;
	}

	return is_protected(u, &before->guarded, &u->all) &&
	       (before->by_blocks || is_protected(u, &before->stored, &u->partitions));
}

/* Extends *span, which may be empty, until it contains all @pieces. */
static void widen(struct range *span, const struct ranges *pieces)
{
	const struct range *piece;

	for (piece = pieces->at; piece < pieces->at + pieces->count; piece++)
		*span = span->size ? range_span(*span, *piece) : *piece;
}

/*
 * Replaces the protected range and SRP0 with those from before the update. A persistent
 * change takes the old stored range, and a volatile change takes the old live range.
 *
 * The exception is a stored range that contains the live range and reaches into the
 * partitions. An earlier gdnor may have been killed while it had lifted a part of that
 * range, so a volatile change takes the stored range too.
 */
static void set_old_range(const struct update *u, bool is_volatile)
{
	struct change change = { .is_volatile = is_volatile,
				 .status_protection = u->status_protection };
	struct range live = { };

	widen(&change.range, &u->before.stored);
	widen(&live, &u->before.in_chip);
	widen(&live, &u->before.guarded);
	if (is_volatile &&
	    !(range_contains(change.range, live) && bytes_within(&u->partitions, change.range)))
		change.range = live;

	flash_change(u->flash, &change);
}

static bool has_lost_stored_range(struct update *u)
{
	const struct ranges *stored = &u->before.stored;
	unsigned int i;

	flash_protection(u->flash, &u->now);
	for (i = 0; i < stored->count; i++)
		if (bytes_within(&u->now.stored, stored->at[i]) != stored->at[i].size)
			return true;

	return false;
}

/* Puts back the protection from before the update, or ends the program. */
static void protect_again(struct update *u)
{
	/* An updater that unlocks the whole flash by itself also clears the stored range. */
	if (has_lost_stored_range(u)) {
		out_warning("the updater has removed the stored protection, so gdnor stores it again");
		set_old_range(u, false);
	} else if (u->before.by_blocks) {
		lock_pieces(u, &u->before.stored, &u->partitions);
	} else {
		lock_as_before(u, &u->partitions);

		/*
		 * If something is still free, there is a hole that gdnor has not made.
		 * The updater may have left it. But it may also belong to a program such
		 * as fw_setenv that is about to write, so give that program time to
		 * finish.
		 */
		if (!is_restored(u))
			sleep(OTHER_HOLE_SECONDS);
	}

	if (u->before.by_blocks)
		lock_as_before(u, &u->all);
	else if (!is_restored(u))
		set_old_range(u, true);

	if (!is_restored(u))
		fail(FAILED, "the flash has not taken the lock again");

	fail_suffix = "";
	if (has_lost_stored_range(u))
		fail(FAILED, "the stored protection is gone; run gdnor protect");
}

/* Starts the updater with the signal mask @old. Returns 0 or an errno. */
static int start_updater(char **argv, const sigset_t *old, pid_t *child)
{
	posix_spawnattr_t attributes;
	int output = -1, error;

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	posix_spawnattr_setsigmask(&attributes, old);

	/* Standard output must hold only the JSON, so the updater gets standard error. */
	if (out_json) {
		output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
		dup2(STDERR_FILENO, STDOUT_FILENO);
	}

	error = posix_spawnp(child, argv[0], NULL, &attributes, argv, environ);
	if (out_json)
		dup2(output, STDOUT_FILENO);

	return error;
}

/*
 * Waits for the children of an updater that was killed. One of them, such as a flashcp,
 * may still be writing, and protecting the partition would stop it halfway. But a child
 * may also be a daemon that never exits, so the alarm or any signal other than SIGCHLD
 * ends the wait.
 */
static void wait_for_orphans(const sigset_t *blocked)
{
	pid_t ended;

	alarm(ORPHAN_SECONDS);
	do {
		ended = waitpid(-1, NULL, WNOHANG);
	} while (ended > 0 || (!ended && sigwaitinfo(blocked, NULL) == SIGCHLD));
}

/*
 * Waits for the updater, and passes the @blocked signals on to it meanwhile. Returns its
 * exit code as a shell would: 128 plus the number of the signal if it was killed.
 */
static int wait_for_updater(pid_t child, const sigset_t *blocked)
{
	siginfo_t info;
	int status = 0;

	/* SI_KERNEL marks a signal from the terminal, which the updater has got already. */
	while (!waitpid(child, &status, WNOHANG))
		if (sigwaitinfo(blocked, &info) > 0 && info.si_signo != SIGCHLD &&
		    info.si_code != SI_KERNEL)
			kill(child, info.si_signo);

	if (WIFEXITED(status))
		return WEXITSTATUS(status);

	wait_for_orphans(blocked);
	return 128 + WTERMSIG(status);
}

/*
 * Blocks signals, so that only SIGKILL can end gdnor before the protection is back. The
 * signals of job control stay unblocked, so Ctrl-Z stops gdnor together with the updater.
 */
static void block_signals(sigset_t *blocked, sigset_t *old)
{
	sigfillset(blocked);
	sigdelset(blocked, SIGTSTP);
	sigdelset(blocked, SIGTTIN);
	sigdelset(blocked, SIGTTOU);
	sigdelset(blocked, SIGCONT);
	sigprocmask(SIG_BLOCK, blocked, old);
	signal(SIGCHLD, SIG_DFL);
}

/*
 * Frees the partitions if @frees, runs the updater, and protects them again. Returns the
 * updater's exit code.
 */
static int run_update(struct update *u, char **argv, bool frees)
{
	int free_error = 0, start_error = 0, code = 0;
	sigset_t blocked, old;
	pid_t child;

	block_signals(&blocked, &old);
	/* Adopt the updater's orphans, so that wait_for_orphans() can wait for them. */
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	fail_suffix = "; the partition may be unprotected until the flash's next power cycle";
	if (frees)
		free_error = free_partitions(u);
	if (!free_error)
		start_error = start_updater(argv, &old, &child);
	if (!free_error && !start_error) {
		code = wait_for_updater(child, &blocked);
		out_number("updater_status", code);
	}

	protect_again(u);
	if (free_error)
		fail(FAILED, "freeing the partition: %s; the updater has not run",
		     describe_error(free_error));
	if (start_error)
		fail(BAD_USAGE, "cannot run %s: %s", argv[0], strerror(start_error));

	return code;
}

void cmd_update(const struct flash *flash, const struct options *options)
{
	static struct update u;
	unsigned int i;
	bool frees;
	int trial, code = 0;

	u.flash = flash;
	u.all.at[u.all.count++].size = flash->size;
	u.partitions.count = options->partition_count;
	for (i = 0; i < options->partition_count; i++)
		u.partitions.at[i] = flash_partition(flash, options->partitions[i]);

	exclude_other_updates(flash);
	trial = try_status_register(flash);
	flash_protection(flash, &u.before);
	u.status_protection = "none";
	if (flash_is(flash, "gigadevice/status_protection", "wp-pin"))
		u.status_protection = "wp-pin";

	frees = plan(&u, trial);
	if (!options->dry_run)
		code = run_update(&u, options->updater, frees);

	out_range("protected", flash_protected(flash));
	out_flag("dry_run", options->dry_run);
	if (code)
		fail(UPDATER_FAILED, "%s has failed with status %d; the protection is back",
		     options->updater[0], code);
}
