// SPDX-License-Identifier: GPL-2.0
/*
 * Times one thing and prints nanoseconds:
 *
 *   measure erase|write|read MTD LENGTH   one call from address 0, and its CPU time
 *   measure sectors MTD LENGTH            the same for erasing that much, a sector a call
 *   measure crowded MTD LENGTH            its time beside two endless 4 KiB readers
 *   measure SHORT-LONG MTD LENGTH         that call of the kind LONG, then the worst
 *                                         and the number of 256-byte calls of the kind
 *                                         SHORT just beyond it, by a process that never stops
 *   measure realtime-LONG MTD LENGTH      the worst 256-byte read of a real-time process,
 *                                         beside that call at the lowest priority and
 *                                         a process that only computes
 *   measure stream-SHORT MTD LENGTH       one read of that much, beside a process that makes
 *                                         calls of the kind SHORT, a sector each, without end
 *   measure urgent-SHORT MTD LENGTH       the worst such call within that much, beside a
 *                                         real-time process that reads without a pause
 *   measure throng MTD LENGTH             the time for each sector while 20 processes read,
 *                                         and 20 each erase and write a sector
 *   measure file FILE COMMAND...          median, p99 and worst uncached 4 KiB read
 *                                         of FILE while COMMAND runs, and how many
 *   measure save FILE COMMAND...          the same for replacing FILE and syncing it
 */
#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#define MAX_SAMPLES	100000
#define SECTOR		4096
#define THRONG		20
#define SECOND		1000000000LL

static long long clock_ns(clockid_t clock)
{
	struct timespec ts;

	clock_gettime(clock, &ts);
	return ts.tv_sec * SECOND + ts.tv_nsec;
}

static long long now(void)
{
	return clock_ns(CLOCK_MONOTONIC);
}

static void fill_random(char *buf, size_t len)
{
	while (len--)
		*buf++ = random() >> 8;
}

static long long timed_read(int fd, void *buf, size_t len, off_t offset)
{
	long long start = now();

	if (pread(fd, buf, len, offset) != (ssize_t)len)
		err(1, "read");

	return now() - start;
}

static long long timed_write(int fd, char *buf, size_t len, off_t offset)
{
	long long start = now();

	if (pwrite(fd, buf, len, offset) != (ssize_t)len)
		err(1, "write");

	return now() - start;
}

static long long timed_erase(int fd, size_t len, off_t offset)
{
	struct erase_info_user request = { offset, len };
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

static long long erase_sectors(int fd, size_t len)
{
	long long took = 0;
	size_t offset;

	for (offset = 0; offset < len; offset += SECTOR)
		took += timed_erase(fd, SECTOR, offset);

	return took;
}

static long long timed_call(const char *kind, int fd, char *buf, size_t len, off_t offset)
{
	if (!strcmp(kind, "erase"))
		return timed_erase(fd, len, offset);
	if (!strcmp(kind, "sectors"))
		return erase_sectors(fd, len);
	if (!strcmp(kind, "write"))
		return timed_write(fd, buf, len, offset);
	if (!strcmp(kind, "read"))
		return timed_read(fd, buf, len, offset);

	errx(2, "cannot measure '%s'", kind);
}

/* Prints the time of the long call, of the worst short one, and how many of those there were. */
static void short_beside_long(const char *little, const char *large, int fd, char *buf, size_t len)
{
	long long took, worst = 0, count = 0;
	pid_t child = fork_or_die();

	if (!child) {
		printf("%lld ", timed_call(large, fd, buf, len, 0));
		exit(0);
	}

	usleep(1000);
	for (; is_running(child); count++) {
		took = timed_call(little, fd, buf, 256, len);
		worst = MAX(worst, took);
	}
	printf("%lld %lld\n", worst, count);
}

static void stop(pid_t child)
{
	if (!is_running(child))
		errx(1, "the other process has ended");

	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
}

static pid_t start_endless(const char *kind, int fd, char *buf, off_t offset)
{
	pid_t child = fork_or_die();

	while (!child)
		timed_call(kind, fd, buf, SECTOR, offset);

	return child;
}

static long long erase_sectors_beside_readers(int fd, char *buf, size_t len)
{
	pid_t first = start_endless("read", fd, buf, len);
	pid_t second = start_endless("read", fd, buf, len + SECTOR);
	long long took = erase_sectors(fd, len);

	stop(first);
	stop(second);
	return took;
}

static long long read_beside_stream(const char *kind, int fd, char *buf, size_t len)
{
	pid_t stream = start_endless(kind, fd, buf, len);
	long long took;

	usleep(1000);
	took = timed_read(fd, buf, len, 0);
	stop(stream);
	return took;
}

static void become_realtime(void)
{
	const struct sched_param priority = { .sched_priority = 1 };

	if (sched_setscheduler(0, SCHED_FIFO, &priority))
		err(1, "sched_setscheduler");
}

/*
 * Each read is so long that the reader sleeps through it, and leaves the CPU to us. It gives
 * up after some seconds, so a call that it starves ends too.
 */
static long long worst_beside_realtime(const char *kind, int fd, char *buf, size_t len)
{
	long long took, worst = 0, end = now() + 5 * SECOND;
	pid_t reader = fork_or_die();
	size_t offset;

	if (!reader) {
		become_realtime();
		while (now() < end)
			timed_read(fd, buf, len, len);
		exit(0);
	}

	for (offset = 0; offset < len; offset += SECTOR) {
		usleep(1000);
		took = timed_call(kind, fd, buf, SECTOR, offset);
		worst = MAX(worst, took);
	}

	kill(reader, SIGKILL);
	waitpid(reader, NULL, 0);
	return worst;
}

/* Every process goes on for four seconds, and then finishes its sector. */
static long long time_in_throng(int fd, char *buf)
{
	long long start = now();
	int i, *sectors;

	sectors = mmap(NULL, sizeof(*sectors), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		       -1, 0);
	if (sectors == MAP_FAILED)
		err(1, "mmap");

	for (i = 0; i < 2 * THRONG; i++) {
		if (fork_or_die())
			continue;

		while (i < THRONG && now() < start + 4 * SECOND) {
			timed_erase(fd, SECTOR, i * SECTOR);
			timed_write(fd, buf, SECTOR, i * SECTOR);
			__atomic_add_fetch(sectors, 1, __ATOMIC_SEQ_CST);
		}
		while (now() < start + 4 * SECOND)
			timed_read(fd, buf, SECTOR, i * SECTOR);
		exit(0);
	}

	while (wait(&i) > 0)
		if (i)
			errx(1, "another process failed");

	return (now() - start) / *sectors;
}

static long long worst_realtime_read(const char *large, int fd, char *buf, size_t len)
{
	pid_t worker, hog = fork_or_die();
	long long took, worst = 0;

	while (!hog)
		;

	worker = fork_or_die();
	if (!worker) {
		if (setpriority(PRIO_PROCESS, 0, 19))
			err(1, "setpriority");

		timed_call(large, fd, buf, len, 0);
		exit(0);
	}

	become_realtime();
	while (is_running(worker)) {
		usleep(5000 + random() % 10000);
		took = timed_read(fd, buf, 256, len);
		worst = MAX(worst, took);
	}

	stop(hog);
	return worst;
}

static void call_alone(const char *kind, int fd, char *buf, size_t len)
{
	long long cpu = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
	long long took = timed_call(kind, fd, buf, len, 0);

	printf("%lld %lld\n", took, clock_ns(CLOCK_PROCESS_CPUTIME_ID) - cpu);
}

static int by_value(const void *a, const void *b)
{
	long long x = *(const long long *)a, y = *(const long long *)b;

	return (x > y) - (x < y);
}

static long long sample_read(const char *path)
{
	static int fd = -1;
	static struct stat st;
	char buf[4096];

	if (fd < 0) {
		fd = open(path, O_RDONLY);
		if (fd < 0 || fstat(fd, &st) || posix_fadvise(fd, 0, 0, POSIX_FADV_RANDOM))
			err(1, "%s", path);
	}

	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	return timed_read(fd, buf, sizeof(buf),
			  random() % (st.st_size / sizeof(buf)) * sizeof(buf));
}

static long long sample_save(const char *path)
{
	long long start = now();
	char buf[512];
	int fd = open(path, O_WRONLY | O_CREAT, 0600);

	if (fd < 0)
		err(1, "%s", path);

	fill_random(buf, sizeof(buf));
	timed_write(fd, buf, sizeof(buf), 0);
	if (fsync(fd) || close(fd))
		err(1, "%s", path);

	return now() - start;
}

static void sample_beside_command(long long (*sample)(const char *path), const char *path,
				  char **command)
{
	static long long samples[MAX_SAMPLES];
	size_t n = 0;
	pid_t child;

	/* The first read opens its file, and a wait for the command there would go uncounted. */
	sample(path);

	child = fork_or_die();
	if (!child) {
		execvp(command[0], command);
		err(1, "%s", command[0]);
	}

	while (is_running(child) && n < MAX_SAMPLES) {
		usleep(5000 + random() % 10000);
		if (sample == sample_save)
			usleep(100000);
		samples[n++] = sample(path);
	}
	if (!n)
		errx(1, "the command ended before the first sample");

	qsort(samples, n, sizeof(*samples), by_value);
	printf("%lld %lld %lld %zu\n", samples[n / 2], samples[n * 99 / 100], samples[n - 1], n);
}

int main(int argc, char **argv)
{
	char *buf, *second;
	size_t len;
	int fd;

	if (argc < 4)
		errx(2, "usage: measure WHAT MTD LENGTH, or measure file|save FILE COMMAND...");

	if (!strcmp(argv[1], "file") || !strcmp(argv[1], "save")) {
		sample_beside_command(argv[1][0] == 'f' ? sample_read : sample_save, argv[2],
				      argv + 3);
		return 0;
	}

	fd = open(argv[2], O_RDWR);
	len = strtoul(argv[3], NULL, 0);
	buf = malloc(len + SECTOR);
	if (fd < 0 || !buf)
		err(1, "%s", argv[2]);

	fill_random(buf, len + SECTOR);
	second = strchr(argv[1], '-');
	if (second)
		*second++ = '\0';

	if (!strcmp(argv[1], "crowded"))
		printf("%lld\n", erase_sectors_beside_readers(fd, buf, len));
	else if (!strcmp(argv[1], "throng"))
		printf("%lld\n", time_in_throng(fd, buf));
	else if (second && !strcmp(argv[1], "stream"))
		printf("%lld\n", read_beside_stream(second, fd, buf, len));
	else if (second && !strcmp(argv[1], "urgent"))
		printf("%lld\n", worst_beside_realtime(second, fd, buf, len));
	else if (second && !strcmp(argv[1], "realtime"))
		printf("%lld\n", worst_realtime_read(second, fd, buf, len));
	else if (second)
		short_beside_long(argv[1], second, fd, buf, len);
	else
		call_alone(argv[1], fd, buf, len);

	return 0;
}
