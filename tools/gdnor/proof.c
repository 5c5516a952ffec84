// SPDX-License-Identifier: GPL-2.0
/*
 * The proofs that come before gdnor qualify writes. It saves the scratch range by reading it,
 * so a wrong read would destroy the data. Reading twice proves nothing: a dead line, two
 * swapped lines and too many dummy clocks all give the same wrong bytes each time.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "qualify.h"

#define ONE_LINE_FILE	"gigadevice/one_line_data"

#define SAMPLES_PER_MTD	128

/* Even old chips take every read on one line at this clock. */
#define SLOW_HZ		33000000

/* What the sampled pages have in common. */
static struct {
	__u8 ones, zeros;	/* the bits that have been seen high, and low */
	__u32 written;		/* how many bytes are not FFh */
} seen;

typedef enum verdict (*page_fn)(struct run *run, __u32 address, const __u8 *page);

/* Calls @fn for each page of the saved data, and then for pages all over the flash. */
static enum verdict visit_samples(struct run *run, page_fn fn)
{
	const struct flash *flash = run->flash;
	enum verdict verdict = PASSED;
	const struct mtd *mtd;
	__u8 page[PAGE];
	__u32 at;

	for (at = 0; at < run->range.size && verdict == PASSED; at += PAGE)
		verdict = fn(run, run->address + at, run->saved + at);

	for (mtd = flash->mtds; mtd < flash->mtds + flash->mtd_count; mtd++) {
		__u32 step = roundup(mtd->range.size / SAMPLES_PER_MTD + 1, SECTOR);

		for (at = 0; at + PAGE <= mtd->range.size && verdict == PASSED; at += step) {
			if (flash_read(flash, mtd->range.start + at, page, PAGE))
				verdict = fn(run, mtd->range.start + at, page);
			else if (errno != ENXIO)
				verdict = broken_by_errno("reading", mtd->range.start + at);
		}
	}

	return verdict;
}

static enum verdict look_at_page(struct run *run, __u32 address, const __u8 *page)
{
	unsigned int i;

	if (!run->has_data && !is_uniform(page, PAGE)) {
		run->has_data = true;
		run->data_address = address;
	}

	for (i = 0; i < PAGE; i++) {
		seen.ones |= page[i];
		seen.zeros |= ~page[i];
		seen.written += page[i] != 0xff;
	}

	return PASSED;
}

/* Lines that no chip drives stay at one level throughout a read. */
static enum verdict stock_flash_answers(struct run *run)
{
	struct erase_info_user query = { 0, run->block };
	__u8 page[PAGE];
	int locked;

	if (run->has_data) {
		if (!flash_read(run->flash, run->data_address, page, PAGE) ||
		    is_uniform(page, PAGE))
			return broken("the flash has stopped answering");

		return PASSED;
	}

	if (seen.zeros && !(seen.ones & seen.zeros))
		return broken("the flash does not answer, or holds nothing but %02x",
			      seen.ones);

	/* Lines that are pulled up read as blank, and as a status with everything protected. */
	locked = seen.zeros ? -1 : ioctl(run->fd, MEMISLOCKED, &query);
	if (locked > 0)
		return broken("the flash does not answer, or is both blank and protected");
	if (locked)
		return skipped("without data, the flash reads like one that is missing");

	return PASSED;
}

/* The extension reads its status only from a chip that shows that it is there. */
static enum verdict flash_answers(struct run *run)
{
	struct range range;

	if (!run->flash->is_ours)
		return stock_flash_answers(run);
	if (!flash_try_protected(run->flash, &range))
		return broken("%s", describe_error(errno));

	return PASSED;
}

enum verdict check_answers(struct run *run)
{
	enum verdict verdict = visit_samples(run, look_at_page);

	if (verdict != PASSED)
		return verdict;

	return flash_answers(run);
}

/* Reads by the extension's own command, which has one data line and no direct mapping. */
static bool read_on_one_line(const struct flash *flash, __u32 address, __u8 *page)
{
	int fd = open(flash_path(flash, ONE_LINE_FILE), O_RDONLY);
	ssize_t len = 1;
	__u32 done;

	if (fd < 0)
		return false;

	for (done = 0; done < PAGE && len > 0; done += len)
		len = pread(fd, page + done, PAGE - done, address + done);

	close(fd);
	return len > 0;
}

static bool can_read_on_one_line(const struct flash *flash)
{
	__u8 page[PAGE];

	return read_on_one_line(flash, 0, page) ||
	       (errno != ENOENT && errno != EACCES && errno != EOPNOTSUPP);
}

static enum verdict compare_with_one_line(struct run *run, __u32 address, const __u8 *page)
{
	__u8 expected[PAGE];

	if (!read_on_one_line(run->flash, address, expected))
		return broken_by_errno("reading on one line", address);

	return compare(address, expected, page, PAGE);
}

/*
 * The kernel has read the right ID on one line. An array read on that line can still go wrong
 * by its clock, its address length or its dummy clocks. SFDP is read with the same dummy clocks,
 * so a table in sysfs shows that those work. None of these faults makes data read as blank.
 */
static bool reads_like_the_id(const struct run *run)
{
	const char *params = debugfs_text(run->flash, "params");
	__u32 hz = UINT32_MAX;

	if (!strstr(params, "\n read\t\t1S-1S-1S"))
		return false;
	if (run->range.size && is_erased(run->saved, run->range.size))
		return true;

	read_file(flash_path(run->flash, "of_node/spi-max-frequency"), &hz, sizeof(hz));
	return hz && ntohl(hz) <= SLOW_HZ && strstr(params, "nbytes\t3") &&
	       (strstr(params, "\n read\t\t0x03") || flash_has(run->flash, "spi-nor/sfdp"));
}

/* On four lines, IO0 carries bits 4 and 0, IO1 bits 5 and 1, and so on. */
static enum verdict check_lines_move(void)
{
	unsigned int line;

	for (line = 0; line < 4 && seen.written >= PAGE / 2; line++)
		if (!(seen.ones & 0x11 << line) || !(seen.zeros & 0x11 << line))
			return broken("bits %u and %u never change in the data: is IO%u connected?",
				      line, line + 4, line);

	return PASSED;
}

/* These two read the scratch range into run->back, from a flash that is seen to answer. */
static enum verdict load_on_one_line(struct run *run)
{
	__u32 at;

	for (at = 0; at < run->range.size; at += PAGE)
		if (!read_on_one_line(run->flash, run->address + at, run->back + at))
			return broken_by_errno("reading on one line", run->address + at);

	return PASSED;
}

static enum verdict load_between_answers(struct run *run)
{
	enum verdict verdict = flash_answers(run);

	if (verdict != PASSED)
		return verdict;
	if (!scratch_load(run, run->back, 0, run->range.size))
		return broken_by_errno("reading", run->address);

	return flash_answers(run);
}

/* A silent flash reads as blank or as zeros, and the saved data may be just that. */
enum verdict prove_scratch_is_as_saved(struct run *run)
{
	enum verdict verdict;

	if (can_read_on_one_line(run->flash))
		verdict = load_on_one_line(run);
	else
		verdict = load_between_answers(run);
	if (verdict != PASSED)
		return verdict;

	return compare(run->address, run->saved, run->back, run->range.size);
}

/* The user's word counts last, since the image may have been dumped by a read that is wrong. */
enum verdict check_reads_right(struct run *run)
{
	enum verdict verdict;

	if (run->image && compare(run->address, run->image, run->saved, run->range.size) == BROKEN)
		return BROKEN;

	if (can_read_on_one_line(run->flash)) {
		out_text("proof", "a second read on one line");
		out_flag("blank", !seen.written);
		verdict = visit_samples(run, compare_with_one_line);
		if (verdict == PASSED && !seen.written && !run->range.size)
			return skipped("on a blank flash, a dead line does not show");

		return verdict;
	}

	if (reads_like_the_id(run)) {
		out_text("proof", "the ID came the same way");
		return prove_scratch_is_as_saved(run);
	}

	if (run->has_data && check_lines_move() == BROKEN)
		return BROKEN;
	if (!run->image || is_uniform(run->image, run->range.size))
		return skipped("no known data to compare with; see --image in gdnor(8)");

	out_text("proof", "--image");
	return PASSED;
}

/* Some controllers go wrong on a read that is not aligned. */
enum verdict check_reads_agree(struct run *run)
{
	static __u8 first[SECTOR], again[SECTOR];
	__u32 address = run->data_address, len = SECTOR, skip;
	enum verdict verdict = PASSED;

	/* The page may be near the end of its MTD. */
	while (!flash_read(run->flash, address, first, len)) {
		if (len == PAGE)
			return broken_by_errno("reading", address);

		len /= 2;
	}

	for (skip = 0; skip < PAGE && verdict == PASSED; skip += 37) {
		if (!flash_read(run->flash, address + skip, again, len - skip))
			return broken_by_errno("reading", address + skip);

		verdict = compare(address + skip, first + skip, again, len - skip);
	}

	return verdict;
}
