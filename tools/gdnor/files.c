// SPDX-License-Identifier: GPL-2.0
/*
 * Reads and writes the user's files, and checks the standard streams. None of them may be a flash.
 * Otherwise a slip such as "gdnor otp-read /dev/mtd0", meant as --device, would write OTP data over
 * the start of that device.
 */
#include <libgen.h>

#include "gdnor.h"

#define SPIDEV_MAJOR	153

/* Reads up to @size bytes from @offset on, and closes @fd. Returns how many, or -1. */
static long read_and_close(int fd, void *buf, size_t size, off_t offset)
{
	ssize_t n = fd < 0 || (offset && lseek(fd, offset, SEEK_SET) < 0) ? -1 : 1;
	size_t len = 0;

	while (n > 0 && len < size && (n = read(fd, (char *)buf + len, size - len)) > 0)
		len += n;

	if (fd >= 0)
		close(fd);

	return n < 0 ? -1 : (long)len;
}

/* Reads up to @size bytes; "-" is standard input. Returns how many, or -1 with errno set. */
long read_file(const char *path, void *buf, size_t size)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY) : dup(STDIN_FILENO);

	return read_and_close(fd, buf, size, 0);
}

/* Reads exactly @size bytes, or returns false. errno is ENODATA if the file is too short. */
bool read_file_at(const char *path, void *buf, size_t size, off_t offset)
{
	errno = ENODATA;
	return read_and_close(open(path, O_RDONLY), buf, size, offset) == (long)size;
}

/* Every block device counts, since it may be mtdblock, ubiblock, or a loop device on those. */
static bool is_flash(const struct stat *st)
{
	unsigned int number = major(st->st_rdev);
	char path[64], class[PATH_MAX];

	if (!S_ISCHR(st->st_mode))
		return S_ISBLK(st->st_mode);
	if (number == MTD_CHAR_MAJOR || number == SPIDEV_MAJOR)
		return true;

	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/subsystem", number, minor(st->st_rdev));
	return realpath(path, class) && !strcmp(class, "/sys/class/ubi");
}

static bool fd_is_flash(int fd)
{
	struct stat st;

	return !fstat(fd, &st) && is_flash(&st);
}

/*
 * Makes sure that no output can land in a flash. If a standard stream is closed, the next MTD
 * device that gdnor opens would get the stream's descriptor, and with it the output. So a closed
 * stream is filled with a descriptor that cannot be written.
 */
void check_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/", O_RDONLY) != fd)
			exit(FAILED);

	if (fd_is_flash(STDERR_FILENO))
		exit(BAD_USAGE);
	if (fd_is_flash(STDOUT_FILENO))
		fail(BAD_USAGE,
		     "standard output is a flash or a disk, which gdnor never writes to; name the flash with --device");
}

/*
 * Ends the program if @path is a flash or a disk. A /dev/mtd* that does not exist is refused too:
 * the user has mistyped a device's number, and does not want a file of that name.
 */
void check_not_device(const char *path)
{
	struct stat st;

	if (stat(path, &st) ? !strncmp(path, "/dev/mtd", strlen("/dev/mtd")) : is_flash(&st))
		fail(BAD_USAGE,
		     "%s is a flash or a disk, not a file of data; to choose the flash, use --device %s",
		     path, strstr(path, "mtdblock") ? "/dev/mtdN" : path);
}

/* Whether @path could be opened for writing. Sets errno if not. */
static bool may_write(const char *path)
{
	char dir[PATH_MAX];
	struct stat st;

	if (!stat(path, &st)) {
		errno = EISDIR;
		return !S_ISDIR(st.st_mode) && !access(path, W_OK);
	}

	if (errno != ENOENT || !*path || path[strlen(path) - 1] == '/')
		return false;

	snprintf(dir, sizeof(dir), "%s", path);
	return !access(dirname(dir), W_OK | X_OK);
}

/* "-" is standard output. */
void write_file(const char *path, const void *data, size_t len)
{
	bool is_file = strcmp(path, "-");
	int fd;

	if (is_file && !may_write(path))
		fail(BAD_USAGE, "%s: %s", path, strerror(errno));
	if (options.dry_run)
		return;

	fd = is_file ? open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600) : dup(STDOUT_FILENO);
	if (fd < 0)
		fail(BAD_USAGE, "%s: %s", path, strerror(errno));
	if (fd_is_flash(fd))
		fail(BAD_USAGE, "%s leads to a flash", path);

	errno = ENOSPC;
	if (write(fd, data, len) != (ssize_t)len || close(fd))
		fail(FAILED, "%s: %s", path, strerror(errno));
}
