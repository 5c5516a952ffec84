// SPDX-License-Identifier: GPL-2.0
/* How gdnor qualify reads the flash by address, and reads and changes the scratch range. */
#include <time.h>

#include "qualify.h"

/* Reads through any MTD that has all of the bytes and can be opened. Fails with ENXIO if none. */
bool flash_read(__u32 address, __u8 *buf, __u32 len)
{
	for (const struct mtd *mtd = flash.mtds; mtd < flash.end; mtd++) {
		bool has_bytes = range_contains(mtd->range, (struct range){ address, len });

		if (has_bytes && !access(mtd->node, R_OK))
			return read_file_at(mtd->node, buf, len, address - mtd->range.start);
	}

	errno = ENXIO;
	return false;
}

/* Whether up to SECTOR bytes no longer read as @old, as happens under a file system. */
bool has_changed(__u32 address, const __u8 *old, __u32 len)
{
	__u8 now[SECTOR];

	return flash_read(address, now, len) && memcmp(old, now, len);
}

__u64 microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

void scratch_load(__u8 *data, __u32 offset, __u32 size)
{
	if (pread(run.fd, data, size, run.start + offset) != (ssize_t)size)
		broken_by_errno("reading", run.address + offset);
}

/* Checks that a part of the scratch range holds that part of @data, or FFh if @data is NULL. */
void scratch_expect(const __u8 *data, __u32 offset, __u32 size)
{
	scratch_load(run.back, offset, size);
	compare(run.address + offset, data ? data + offset : NULL, run.back, size);
}

/* Writes a part of the pattern, and returns how many microseconds that took. */
__u64 scratch_write(__u32 offset, __u32 size)
{
	__u64 start = microseconds();

	if (pwrite(run.fd, run.pattern + offset, size, run.start + offset) != (ssize_t)size)
		broken_by_errno("writing", run.address + offset);

	return microseconds() - start;
}

bool try_erase(__u32 offset, __u32 size)
{
	return !ioctl(run.fd, MEMERASE, &(struct erase_info_user){ run.start + offset, size });
}

/* Erases and checks the result. Returns how many microseconds the erase took. */
__u64 scratch_erase(__u32 offset, __u32 size)
{
	__u64 start = microseconds(), took;

	if (!try_erase(offset, size))
		broken_by_errno("erasing", run.address + offset);

	took = microseconds() - start;
	scratch_expect(NULL, offset, size);
	return took;
}
