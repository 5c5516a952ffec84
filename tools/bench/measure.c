// SPDX-License-Identifier: GPL-2.0
/*
 * Times one thing and prints nanoseconds:
 *
 *   measure erase|write|read MTD LENGTH   one call from address 0
 *   measure beside MTD LENGTH             that erase, then the worst 256-byte read
 *                                         beyond it by a reader that never stops
 *   measure file FILE COMMAND...          median, p99 and worst uncached 4 KiB read
 *                                         of FILE while COMMAND runs, and how many
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#define MAX_SAMPLES	100000

static long long now(void)
{
	struct timespec ts;

	clock_gettime(CLOCK_MONOTONIC, &ts);
	return ts.tv_sec * 1000000000LL + ts.tv_nsec;
}

static long long timed_read(int fd, void *buf, size_t len, off_t offset)
{
	long long start = now();

	if (pread(fd, buf, len, offset) != (ssize_t)len)
		err(1, "read");

	return now() - start;
}

static long long timed_write(int fd, char *buf, size_t len)
{
	long long start;
	size_t i;

	for (i = 0; i < len; i++)
		buf[i] = random() >> 8;

	start = now();
	if (pwrite(fd, buf, len, 0) != (ssize_t)len)
		err(1, "write");

	return now() - start;
}

static long long timed_erase(int fd, size_t len)
{
	struct erase_info_user request = { 0, len };
	long long start = now();

	if (ioctl(fd, MEMERASE, &request))
		err(1, "erase");

	return now() - start;
}

static pid_t fork_or_die(void)
{
	pid_t child = fork();

	if (child < 0)
		err(1, "fork");

	return child;
}

static int is_running(pid_t child)
{
	int status;
	pid_t ended = waitpid(child, &status, WNOHANG);

	if (ended && (ended < 0 || status))
		errx(1, "the other process failed");

	return !ended;
}

static void read_beside_erase(int fd, size_t len)
{
	long long took, worst = 0;
	pid_t child = fork_or_die();
	char buf[256];

	if (!child) {
		printf("%lld ", timed_erase(fd, len));
		exit(0);
	}

	usleep(1000);
	while (is_running(child)) {
		took = timed_read(fd, buf, sizeof(buf), len);
		worst = took > worst ? took : worst;
	}
	printf("%lld\n", worst);
}

static int by_value(const void *a, const void *b)
{
	long long x = *(const long long *)a, y = *(const long long *)b;

	return (x > y) - (x < y);
}

static void read_beside_command(int fd, char **command)
{
	static long long samples[MAX_SAMPLES];
	char buf[4096];
	struct stat st;
	size_t n = 0;
	pid_t child;

	if (fstat(fd, &st) || posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM))
		errx(1, "cannot control the file's caching");

	child = fork_or_die();
	if (!child) {
		execvp(command[0], command);
		err(1, "%s", command[0]);
	}

	while (is_running(child) && n < MAX_SAMPLES) {
		usleep(5000 + random() % 10000);
		posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
		samples[n++] = timed_read(fd, buf, sizeof(buf),
					  random() % (st.st_size / sizeof(buf)) * sizeof(buf));
	}
	if (!n)
		errx(1, "the command ended before the first read");

	qsort(samples, n, sizeof(*samples), by_value);
	printf("%lld %lld %lld %zu\n", samples[n / 2], samples[n * 99 / 100], samples[n - 1], n);
}

int main(int argc, char **argv)
{
	size_t len;
	char *buf;
	int fd;

	if (argc < 4)
		errx(2, "usage: measure WHAT MTD LENGTH, or measure file FILE COMMAND...");

	fd = open(argv[2], O_RDWR);
	len = strtoul(argv[3], NULL, 0);
	buf = malloc(len + 1);
	if (fd < 0 || !buf)
		err(1, "%s", argv[2]);

	if (!strcmp(argv[1], "file"))
		read_beside_command(fd, argv + 3);
	else if (!strcmp(argv[1], "beside"))
		read_beside_erase(fd, len);
	else if (!strcmp(argv[1], "erase"))
		printf("%lld\n", timed_erase(fd, len));
	else if (!strcmp(argv[1], "write"))
		printf("%lld\n", timed_write(fd, buf, len));
	else if (!strcmp(argv[1], "read"))
		printf("%lld\n", timed_read(fd, buf, len, 0));
	else
		errx(2, "cannot measure '%s'", argv[1]);

	return 0;
}
