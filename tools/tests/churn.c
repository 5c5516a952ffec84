// SPDX-License-Identifier: GPL-2.0
/*
 * A load for flash file systems, and its check after a power cut.
 *
 *   churn write DIRECTORY SIZE JOURNAL COUNT
 *   churn check DIRECTORY SIZE JOURNAL
 *
 * Generation n replaces file n % FILES. JOURNAL, on another file system, holds
 * the last generation that was synced.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FILES	4

static int dir, journal;
static size_t size;
static char *wanted, *found;

static const char *name_of(long generation)
{
	static char name[2];

	name[0] = 'a' + generation % FILES;
	return name;
}

static void generate(long generation)
{
	size_t i;

	srandom(generation);
	for (i = 0; i < size; i++)
		wanted[i] = random() >> 8;
}

static void replace(long generation)
{
	int fd;

	/* JFFS2 renames by link and unlink, so a cut can leave this name on a good file. */
	unlinkat(dir, "new", 0);
	fd = openat(dir, "new", O_WRONLY | O_CREAT | O_EXCL, 0600);

	generate(generation);
	if (fd >= 0)
		errno = ENOSPC;	/* a short write sets none */
	if (fd < 0 || write(fd, wanted, size) != (ssize_t)size || fsync(fd) || close(fd) ||
	    renameat(dir, "new", dir, name_of(generation)) || fsync(dir))
		err(3, "generation %ld", generation);

	if (pwrite(journal, &generation, sizeof(generation), 0) != sizeof(generation))
		err(1, "journal");
}

static bool holds(long generation)
{
	int fd = openat(dir, name_of(generation), O_RDONLY);
	bool whole = fd >= 0 && read(fd, found, size + 1) == (ssize_t)size;

	if (fd >= 0)
		close(fd);
	generate(generation);
	return whole && !memcmp(found, wanted, size);
}

int main(int argc, char **argv)
{
	long synced = 0, n;

	if (argc != 5 && argc != 6)
		errx(2, "usage: churn write|check DIRECTORY SIZE JOURNAL [COUNT]");

	dir = open(argv[2], O_RDONLY | O_DIRECTORY);
	size = strtoul(argv[3], NULL, 0);
	journal = open(argv[4], O_RDWR | O_CREAT, 0600);
	wanted = malloc(size);
	found = malloc(size + 1);
	if (dir < 0 || journal < 0 || !wanted || !found ||
	    read(journal, &synced, sizeof(synced)) < 0)
		err(1, "setting up");

	if (!strcmp(argv[1], "write") && argc == 6) {
		for (n = strtol(argv[5], NULL, 0); n > 0; n--)
			replace(++synced);
		return 0;
	}

	/* The generation in flight may have landed too. */
	for (n = synced; n > 0 && n > synced - FILES; n--)
		if (!holds(n) && !(n + FILES == synced + 1 && holds(synced + 1)))
			errx(1, "generation %ld was synced and is lost", n);

	printf("%ld\n", synced);
	return 0;
}
