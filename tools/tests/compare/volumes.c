// SPDX-License-Identifier: GPL-2.0
/* The kernel's own users of the flash: JFFS2, UBI and mtdblock. An int is 0 or an errno. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>
#include <linux/blkpg.h>
#include <mtd/ubi-user.h>

#include "compare.h"

#define MOUNT	"/run/jffs2"
#define VOLUME	"/dev/ubi0_0"

static bool ubi_attached;
static size_t mapped_len;
static void *mapped;

bool volumes_wanted(const struct test_case *c)
{
	return case_uses(c, JFFS2) || case_uses(c, UBI);
}

static int ioctl_on(const char *path, unsigned long request, void *arg)
{
	int fd = open(path, O_RDONLY), error;

	error = ioctl(fd, request, arg) ? errno : 0;
	close(fd);
	return error;
}

static void add_partition(struct range range, const char *name)
{
	struct blkpg_partition partition = { .start = range.start, .length = range.len };
	struct blkpg_ioctl_arg arg = { BLKPG_ADD_PARTITION, 0, sizeof(partition), &partition };

	strcpy(partition.devname, name);
	ioctl(mtd_fd, BLKPG, &arg);
}

/* What fails here shows in the steps that need it. */
void volumes_start(const struct test_case *c)
{
	struct ubi_attach_req attach = { .mtd_num = mtd_number + 1 };
	struct ubi_mkvol_req volume = {
		.alignment = 1, .bytes = 3 * SECTOR, .vol_type = UBI_DYNAMIC_VOLUME,
		.name_len = 1, .name = "v",
	};

	if (case_uses(c, UBI)) {
		add_partition(case_volume(c, UBI), "ubi");
		ubi_attached = !ioctl_on("/dev/ubi_ctrl", UBI_IOCATT, &attach);
		if (ubi_attached && access(VOLUME, F_OK))
			ioctl_on("/dev/ubi0", UBI_IOCMKVOL, &volume);
	}

	if (case_uses(c, JFFS2)) {
		add_partition(case_volume(c, JFFS2), "jffs2");
		mkdir(MOUNT, 0700);
		mount("mtd:jffs2", MOUNT, "jffs2", 0, NULL);
	}
}

static void unmap(void)
{
	if (mapped_len)
		munmap(mapped, mapped_len);
	mapped_len = 0;
}

void volumes_stop(void)
{
	int32_t number = 0;

	unmap();
	if (umount(MOUNT) && errno == EBUSY)
		err(EXIT_ERROR, "umount");
	if (ubi_attached)
		ioctl_on("/dev/ubi_ctrl", UBI_IOCDET, &number);
	ubi_attached = false;
}

/* Returns -1 with errno set unless the file is on the flash. */
static int open_file(unsigned int process, unsigned int number, int flags)
{
	struct stat mounted, parent;
	char path[64];

	if (stat(MOUNT, &mounted) || stat(MOUNT "/..", &parent) ||
	    mounted.st_dev == parent.st_dev) {
		errno = ENODEV;
		return -1;
	}

	sprintf(path, MOUNT "/%u-%u", process, number);
	return open(path, flags, 0600);
}

/* These two close @fd, which may be -1 with errno set. */
static int store(int fd, const void *data, size_t len, off_t offset)
{
	int error = 0;

	if (fd < 0)
		return errno;

	errno = ENOSPC;
	if (pwrite(fd, data, len, offset) != (ssize_t)len || fsync(fd))
		error = errno;

	close(fd);
	return error;
}

static int load(int fd, void *data, size_t len, off_t offset)
{
	int error = 0;

	if (fd < 0)
		return errno;

	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	errno = ENODATA;
	if (pread(fd, data, len, offset) != (ssize_t)len)
		error = errno;

	close(fd);
	return error;
}

/* Returns a copy of @data that the first access has to read from the flash, or NULL. */
void *map_from_flash(const void *data, size_t len, unsigned int process)
{
	int fd;

	unmap();
	errno = store(open_file(process, 2, O_WRONLY | O_CREAT), data, len, 0);
	if (errno)
		return NULL;

	fd = open_file(process, 2, O_RDONLY);
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	mapped = mmap(NULL, len, PROT_READ | PROT_WRITE, MAP_PRIVATE, fd, 0);
	close(fd);
	if (mapped == MAP_FAILED)
		return NULL;

	mapped_len = len;
	return mapped;
}

/* With which=3 over and over, so that JFFS2 has to erase. */
int jffs2_store(const struct step *step, const uint8_t *data)
{
	int rounds = step->value[WHICH] == 3 ? 20 : 1, error = 0;

	while (!error && rounds--) {
		int fd = open_file(step->process, step->value[WHICH] % 2, O_WRONLY | O_CREAT);

		error = store(fd, data, step->value[LEN], 0);
	}

	return error;
}

int jffs2_load(const struct step *step, uint8_t *data)
{
	int fd = open_file(step->process, step->value[WHICH] % 2, O_RDONLY);

	return load(fd, data, step->value[LEN], 0);
}

/* UBI_IOCEBCH needs the volume to itself, and UBI logs an error for whoever loses the race. */
static int lock_volume(void)
{
	int lock = open("/dev/ubi_ctrl", O_RDONLY);

	if (flock(lock, LOCK_EX))
		err(EXIT_ERROR, "/dev/ubi_ctrl");

	return lock;
}

static int change_block(const struct step *step, const uint8_t *data)
{
	struct ubi_leb_change_req change = { .lnum = step->process, .bytes = step->value[LEN] };
	int fd = open(VOLUME, O_RDWR), error;

	if (fd >= 0 && ioctl(fd, UBI_IOCEBCH, &change)) {
		error = errno;
		close(fd);
		return error;
	}

	return store(fd, data, step->value[LEN], 0);
}

int ubi_store(const struct step *step, const uint8_t *data)
{
	int lock = lock_volume(), error;

	error = change_block(step, data);
	close(lock);
	return error;
}

int ubi_load(const struct step *step, uint8_t *data)
{
	int lock = lock_volume(), fd, error;

	/* Two headers of 64 bytes come before the data of each sector. */
	fd = open(VOLUME, O_RDONLY);
	error = load(fd, data, step->value[LEN], step->process * (SECTOR - 128));
	close(lock);
	return error;
}

int mtdblock_store(const struct step *step, const uint8_t *data)
{
	char path[32];

	sprintf(path, "/dev/mtdblock%d", mtd_number);
	return store(open(path, O_WRONLY), data, step->value[LEN], step->value[AT]);
}

/* The block layer hands this to the MTD as a stream of 512-byte reads. */
int mtdblock_load(const struct step *step, uint8_t *data)
{
	ssize_t len = step->value[LEN];
	char path[32];
	int fd, error;

	sprintf(path, "/dev/mtdblock%d", mtd_number);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return errno;

	errno = EIO;
	error = pread(fd, data, len, step->value[AT]) == len ? 0 : errno;
	close(fd);
	return error;
}
