// SPDX-License-Identifier: GPL-2.0
/*
 * daily MTD
 *
 * Erases, writes and reads in the upper half of the flash, and prints the name
 * of each step that gave the right result. All reads are aligned.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#define SECTOR	4096
#define LEN	(2 * SECTOR)

static unsigned char pattern[LEN], found[LEN];
static int fd;

static void report(const char *step, bool worked)
{
	if (worked)
		puts(step);
}

static bool erase(__u32 start, __u32 len)
{
	struct erase_info_user request = { start, len };

	return !ioctl(fd, MEMERASE, &request);
}

static bool holds_pattern(__u32 start)
{
	memset(found, 0, LEN);
	return pread(fd, found, LEN, start) == LEN && !memcmp(found, pattern, LEN);
}

static bool reads_beside_erase(__u32 start)
{
	pid_t child = fork();
	bool right;
	int status;

	if (child < 0)
		err(1, "fork");
	if (!child)
		_exit(!erase(start + LEN, SECTOR));

	usleep(10000);
	right = holds_pattern(start);
	return waitpid(child, &status, 0) == child && !status && right;
}

int main(int argc, char **argv)
{
	struct mtd_info_user info;
	__u32 start;
	size_t i;

	if (argc != 2)
		errx(2, "usage: daily MTD");

	fd = open(argv[1], O_RDWR);
	if (fd < 0 || ioctl(fd, MEMGETINFO, &info))
		err(1, "%s", argv[1]);

	memset(pattern, 0xff, LEN);
	start = info.size / 2 + SECTOR;
	report("erase", erase(start, LEN) && holds_pattern(start));

	/* Only the first pages differ from blank, which is quicker to simulate. */
	for (i = 0; i < 2048; i++)
		pattern[i] = random() >> 8;
	report("write", pwrite(fd, pattern, 2048, start) == 2048);
	report("read", holds_pattern(start));
	report("read-beside-erase", reads_beside_erase(start));
	return 0;
}
