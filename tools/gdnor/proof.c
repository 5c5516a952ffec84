// SPDX-License-Identifier: GPL-2.0
/*
 * The proofs that the flash answers and that reads are right.
 *
 * Before gdnor qualify writes, it saves the scratch range by reading it, and at the end
 * it writes that copy back. A wrong read would therefore destroy the user's data. Reading
 * twice and comparing is no proof: a dead data line, two swapped lines and too many dummy
 * clocks all give the same wrong bytes each time.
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

/* At this clock rate or below, even old chips can do every read that uses one data line. */
#define SLOW_HZ		33000000

/* What look_at_page() has found in all sampled pages together. */
static struct {
	__u8 ones, zeros;	/* the bits that have been seen high, and low */
	__u32 written;		/* how many bytes are not FFh */
} seen;

typedef enum verdict (*page_fn)(struct run *run, __u32 address, const __u8 *page);

/*
 * Calls @fn for each page of the saved scratch range, and then for sample pages that are
 * spread over each MTD. Stops at the first verdict other than PASSED.
 */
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

/*
 * Decides from the data whether a flash under the stock driver answers. A line that no
 * chip drives stays at one level throughout a read, so all bytes read the same. A page
 * with different bytes must therefore have come from a chip.
 */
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

	/*
	 * A missing chip on lines that are pulled up reads as FFh, just like a blank one.
	 * But its status register reads as FFh too, which means that everything is
	 * protected. So a blank flash that the kernel reports as unlocked is really
	 * there.
	 */
	locked = seen.zeros ? -1 : ioctl(run->fd, MEMISLOCKED, &query);
	if (locked > 0)
		return broken("the flash does not answer, or is both blank and protected");
	if (locked)
		return skipped("without data, the flash reads like one that is missing");

	return PASSED;
}

/*
 * The extension fails a read of the protected range if the chip does not answer. So for a
 * flash that the extension drives, one successful read of that file is the proof.
 */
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

/*
 * Reads a page through ONE_LINE_FILE. The driver serves that file with a plain read
 * command on one data line, and bypasses the controller's direct mapping. That makes it
 * an independent reference for what /dev/mtdN returns.
 */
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

/*
 * Returns false only if the file is missing, forbidden or not supported by the
 * controller. Any other error is a fault, which the caller's own read is to report.
 */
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
 * Whether reads of the array can be trusted because they work like the read of the JEDEC
 * ID, which the kernel has got right. The ID comes on one data line, so the array has to
 * be read on one line too. Such a read can still go wrong in three ways, and each has to
 * be ruled out:
 *
 *   - The clock is too fast. The device tree has to limit it to SLOW_HZ.
 *   - The address has the wrong length. It has to be three bytes.
 *   - The dummy clocks are wrong. 03h has none. The fast read has as many as the read of
 *     SFDP, so an SFDP table in sysfs shows that they work.
 *
 * None of these faults makes data read as blank, so a blank scratch range needs no more
 * proof.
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

/*
 * Looks for a dead data line. In a read on four lines, IO0 carries bits 4 and 0 of each
 * byte, IO1 carries bits 5 and 1, and so on. If such a pair is always high or always low,
 * its line is probably stuck. With less than half a page of data, that could be chance,
 * and is ignored.
 */
static enum verdict check_lines_move(void)
{
	unsigned int line;

	for (line = 0; line < 4 && seen.written >= PAGE / 2; line++)
		if (!(seen.ones & 0x11 << line) || !(seen.zeros & 0x11 << line))
			return broken("bits %u and %u never change in the data: is IO%u connected?",
				      line, line + 4, line);

	return PASSED;
}

/* Reads the scratch range into run->back. The driver fails this read if the chip is silent. */
static enum verdict load_on_one_line(struct run *run)
{
	__u32 at;

	for (at = 0; at < run->range.size; at += PAGE)
		if (!read_on_one_line(run->flash, run->address + at, run->back + at))
			return broken_by_errno("reading on one line", run->address + at);

	return PASSED;
}

/* Reads the scratch range into run->back, and checks before and after that the chip answers. */
static enum verdict load_between_answers(struct run *run)
{
	enum verdict verdict = flash_answers(run);

	if (verdict != PASSED)
		return verdict;
	if (!scratch_load(run, run->back, 0, run->range.size))
		return broken_by_errno("reading", run->address);

	return flash_answers(run);
}

/*
 * Checks that the scratch range holds run->saved. A plain read and comparison is not
 * enough: a silent chip reads as all FFh or all zeros, and the saved data may be just
 * that. So the read also has to show that the chip answers.
 */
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

/*
 * Tries three proofs in turn: a second read on one line, reads_like_the_id(), and the
 * file that the user has given with --image. A difference from that file always fails the
 * check. But a match is the weakest proof and comes last, because the user may have
 * dumped the file from the flash through the same faulty read.
 */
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

/*
 * Reads the same bytes from several start addresses and compares them, because some
 * controllers go wrong on a read that is not aligned.
 */
enum verdict check_reads_agree(struct run *run)
{
	static __u8 first[SECTOR], again[SECTOR];
	__u32 address = run->data_address, len = SECTOR, skip;
	enum verdict verdict = PASSED;

	/* A whole sector from this page on may run past the end of the MTD, so try less. */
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
