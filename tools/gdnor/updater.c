// SPDX-License-Identifier: GPL-2.0
/* Runs the command of an update, the "updater", until it and all of its children have ended. */
#include <spawn.h>
#include <sys/prctl.h>

#include "gdnor.h"

/* The signals that gdnor takes with sigwaitinfo(), and the mask that it had before. */
static sigset_t blocked, old_mask;

/* Waits for @child, and passes signals on to it. Returns its exit code as a shell would. */
static int wait_for(pid_t child)
{
	siginfo_t info;
	int status = 0;

	/* SI_KERNEL marks a signal from the terminal, which the child has got already. */
	while (!waitpid(child, &status, WNOHANG))
		if (sigwaitinfo(&blocked, &info) > 0 && info.si_signo != SIGCHLD &&
		    info.si_code != SI_KERNEL)
			kill(child, info.si_signo);

	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/*
 * A child of the updater, such as a flashcp, may still be writing. But it may also be a daemon. So
 * after a second gdnor says what it waits for, and from then on lets the user stop it. Returns 0,
 * or 128 plus the number of the signal that has done so.
 */
static int wait_for_orphans(void)
{
	const struct timespec second = { .tv_sec = 1 };
	bool has_warned = false;
	int number;
	pid_t ended;

	/* Their exit codes mean nothing: swupdate's helpers fail after every good update. */
	while ((ended = waitpid(-1, NULL, WNOHANG)) >= 0) {
		if (ended)
			continue;

		number = sigtimedwait(&blocked, NULL, has_warned ? NULL : &second);
		if (has_warned && (number == SIGINT || number == SIGTERM))
			return 128 + number;
		if (number < 0 && !has_warned)
			out_warning("waiting for the updater's children; SIGINT or SIGTERM ends that");

		has_warned |= number < 0;
	}

	return 0;
}

/*
 * Blocks signals, so that only SIGKILL can end gdnor before the protection is back. Those of job
 * control stay unblocked, so Ctrl-Z stops gdnor together with the updater.
 *
 * gdnor may have inherited children, such as the tee of "gdnor ... 2> >(tee log)", and must not
 * wait for those. So this returns true in a new process, which adopts the updater's orphans. The
 * first process exits with the second. Only if that is killed does it take over, and return false.
 */
bool prepare_for_updater(void)
{
	pid_t second;
	int code;

	sigfillset(&blocked);
	sigdelset(&blocked, SIGTSTP);
	sigdelset(&blocked, SIGTTIN);
	sigdelset(&blocked, SIGTTOU);
	sigdelset(&blocked, SIGCONT);
	sigprocmask(SIG_BLOCK, &blocked, &old_mask);
	signal(SIGCHLD, SIG_DFL);

	second = fork();
	if (second < 0 || prctl(PR_SET_CHILD_SUBREAPER, 1))
		fail_errno("preparing the update");
	if (!second)
		return true;

	code = wait_for(second);
	if (code < 128)
		_exit(code);

	wait_for_orphans();
	return false;
}

/* Returns the updater's exit code, or a negative errno if it could not be started. */
int run_updater(char **argv)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	int code, stopped, error = 0;
	pid_t child;

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	posix_spawnattr_setsigmask(&attributes, &old_mask);

	/* Standard output must hold only the JSON, so the updater gets standard error. */
	posix_spawn_file_actions_init(&actions);
	if (out_json)
		error = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
	if (!error)
		error = posix_spawnp(&child, argv[0], &actions, &attributes, argv, environ);
	if (error)
		return -error;

	code = wait_for(child);
	stopped = wait_for_orphans();
	return code ?: stopped;
}
