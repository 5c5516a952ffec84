// SPDX-License-Identifier: GPL-2.0
/*
 * The lock that every command takes before it changes the flash or its protection. It is a flock()
 * on a file of the flash that only root can open, and it ends when gdnor does.
 *
 * A command waits for the lock, except behind an update. An updater may call gdnor itself, or
 * through a service as rauc does, and the two would then wait for each other for ever. So an update
 * also marks the file, with a record lock, which does not interfere with flock().
 */
#include <sys/file.h>

#include "gdnor.h"

/* The updater's environment has the name of the flash in this variable. */
#define UPDATE_VARIABLE	"GDNOR_UPDATE"

void take_lock(void)
{
	/* A flash without the extension lacks one_line_data, but only root can open its MTDs. */
	const char *path = flash.is_ours ? join(flash.gd, "one_line_data") : flash.mtds->node;
	struct flock query = { .l_type = F_WRLCK }, mark = { .l_type = F_RDLCK };
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 || fcntl(fd, F_OFD_GETLK, &query))
		fail_errno(path);

	if (query.l_type != F_UNLCK) {
		if (strcmp(getenv(UPDATE_VARIABLE) ?: "", flash.name))
			fail(REFUSED,
			     "another gdnor is updating this flash; try again when it has ended");
		if (options.updater)
			fail(REFUSED,
			     "an update cannot run inside another; give the outer one each --partition");

		/* This call is a part of the update that holds the lock. */
		return;
	}

	if (flock(fd, LOCK_EX))
		fail_errno(path);
	if (options.updater &&
	    (fcntl(fd, F_OFD_SETLK, &mark) || setenv(UPDATE_VARIABLE, flash.name, 1)))
		fail_errno(path);
}
