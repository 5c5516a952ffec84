// SPDX-License-Identifier: GPL-2.0
/*
 * The proofs that the flash answers and that reads are right.
 *
 * Before gdnor qualify writes, it saves the scratch range by reading it, and at the end it writes
 * that copy back. A wrong read would therefore destroy the user's data. Reading twice and comparing
 * is no proof: a dead data line, two swapped lines and too many dummy clocks all give the same
 * wrong bytes each time.
 */
#include <arpa/inet.h>

#include "qualify.h"

#define SAMPLES_PER_MTD	128
#define MAX_TRIES	64	/* for check_reads_agree(), which repeats disturbed reads */

/* At this clock rate or below, even old chips can do every read that uses one data line. */
#define SLOW_HZ		33000000

/* What look_at_page() has found in all sampled pages together. */
static struct {
	__u8 ones, zeros;	/* the bits that have been seen high, and low */
	__u32 written;		/* how many bytes are not FFh */
} seen;

/* Calls @fn for each page of the saved scratch range, and for samples spread over each MTD. */
static void visit_samples(void (*fn)(__u32 address, const __u8 *page))
{
	__u8 page[PAGE];
	__u32 at;

	for (at = 0; at < run.size; at += PAGE)
		fn(run.address + at, run.saved + at);

	for (const struct mtd *mtd = flash.mtds; mtd < flash.end; mtd++) {
		__u32 step = roundup(mtd->range.size / SAMPLES_PER_MTD + 1, SECTOR);

		for (at = mtd->range.start; at + PAGE <= range_end(mtd->range); at += step) {
			if (flash_read(at, page, PAGE))
				fn(at, page);
			else if (errno != ENXIO)
				broken_by_errno("reading", at);
		}
	}
}

/* Whether another program or a file system may be writing the bytes. */
static bool is_busy(__u32 address, __u32 len)
{
	struct range bytes = { address, len }, scratch = { run.address, run.size };

	return !range_contains(scratch, bytes) && bytes_within(&run.busy, bytes);
}

/* Later checks count on one page of data staying there, so a busy page gives way to any other. */
static void look_at_page(__u32 address, const __u8 *page)
{
	if ((!run.has_data || is_busy(run.data_address, PAGE)) &&
	    !is_filled_with(*page, page, PAGE)) {
		run.has_data = true;
		run.data_address = address;
	}

	for (unsigned int i = 0; i < PAGE; i++) {
		seen.ones |= page[i];
		seen.zeros |= ~page[i];
		seen.written += page[i] != 0xff;
	}
}

/*
 * A missing chip on lines that are pulled up reads as FFh, just like a blank one. But its status
 * register reads as FFh too, which means that everything is protected. So a blank flash that the
 * stock driver reports as unlocked is really there.
 */
static void prove_answer_without_data(void)
{
	struct erase_info_user query = { 0, run.mtd->erase_size };
	int locked = seen.zeros ? -1 : ioctl(run.fd, MEMISLOCKED, &query);

	if (seen.zeros && !(seen.ones & seen.zeros))
		broken("the flash does not answer, or holds nothing but %02x", seen.ones);
	if (locked > 0)
		broken("the flash does not answer, or is both blank and protected");
	if (locked)
		skipped("without data, the flash reads like one that is missing");
}

/*
 * The extension fails a read of the protected range if the chip does not answer. Under the stock
 * driver, the data has to tell: a line that no chip drives stays at one level throughout a read, so
 * a page with different bytes must have come from a chip.
 */
static void prove_answer(void)
{
	struct range range;
	__u8 page[PAGE];

	if (flash.is_ours) {
		if (!flash_try_protected(&range))
			broken("%s", describe_error(errno));
	} else if (!run.has_data) {
		prove_answer_without_data();
	} else if (!flash_read(run.data_address, page, PAGE) || is_filled_with(*page, page, PAGE)) {
		broken("the flash has stopped answering, or a writer has just erased its data");
	}
}

void check_answers(void)
{
	visit_samples(look_at_page);
	prove_answer();
}

/*
 * The driver serves one_line_data with a plain read command on one data line, and bypasses the
 * controller's direct mapping. That makes it an independent reference for what /dev/mtdN returns.
 */
static void read_on_one_line(__u32 address, __u8 *buf, __u32 len)
{
	if (!read_file_at(join(flash.gd, "one_line_data"), buf, len, address))
		broken_by_errno("reading on one line", address);
}

/* Any error but these is a fault, which the caller's own read is to report. */
static bool can_read_on_one_line(void)
{
	__u8 byte;

	return read_file_at(join(flash.gd, "one_line_data"), &byte, 1, 0) ||
	       (errno != ENOENT && errno != EACCES && errno != EOPNOTSUPP);
}

static void compare_with_one_line(__u32 address, const __u8 *page)
{
	__u8 expected[PAGE];

	read_on_one_line(address, expected, PAGE);
	if (memcmp(expected, page, PAGE) &&
	    !(is_busy(address, PAGE) && has_changed(address, page, PAGE)))
		compare(address, expected, page, PAGE);
}

/*
 * Whether reads of the array can be trusted because they work like the read of the JEDEC ID, which
 * the kernel has got right. The ID comes on one data line, so the array has to be read on one line
 * too. Such a read can still go wrong in three ways, and each has to be ruled out:
 *
 *   - The clock is too fast. The device tree has to limit it to SLOW_HZ.
 *   - The address has the wrong length. It has to be three bytes.
 *   - The dummy clocks are wrong. 03h has none. The fast read has as many as the read of
 *     SFDP, so an SFDP table in sysfs shows that they work.
 *
 * None of these faults makes data read as blank, so a blank scratch range needs no more proof.
 */
static bool reads_like_the_id(void)
{
	const char *params = debugfs_text("params");
	__u32 hz = UINT32_MAX;

	if (!strstr(params, "\n read\t\t1S-1S-1S"))
		return false;
	if (run.size && is_filled_with(0xff, run.saved, run.size))
		return true;

	read_file(join(flash.dir, "of_node/spi-max-frequency"), &hz, sizeof(hz));
	return hz && ntohl(hz) <= SLOW_HZ && strstr(params, "nbytes\t3") &&
	       (strstr(params, "\n read\t\t0x03") || exists(flash.dir, "spi-nor/sfdp"));
}

/*
 * Looks for a dead data line. In a read on four lines, IO0 carries bits 4 and 0 of each byte, IO1
 * carries bits 5 and 1, and so on. If such a pair is always high or always low, its line is
 * probably stuck. With less than half a page of data, that could be chance, and is ignored.
 */
static void check_lines_move(void)
{
	for (unsigned int line = 0; line < 4 && seen.written >= PAGE / 2; line++)
		if (!(seen.ones & 0x11 << line) || !(seen.zeros & 0x11 << line))
			broken("bits %u and %u never change in the data: is IO%u connected?", line,
			       line + 4, line);
}

/*
 * Checks that the scratch range holds run.saved. A plain read and comparison is not enough: a
 * silent chip reads as all FFh or all zeros, and the saved data may be just that. A read on one
 * line fails if the chip is silent. Any other has to lie between two proofs that the chip answers.
 */
void prove_scratch_is_as_saved(void)
{
	if (can_read_on_one_line()) {
		read_on_one_line(run.address, run.back, run.size);
	} else {
		prove_answer();
		scratch_load(run.back, 0, run.size);
		prove_answer();
	}

	compare(run.address, run.saved, run.back, run.size);
}

/*
 * Tries three proofs in turn: a second read on one line, reads_like_the_id(), and the file that the
 * user has given with --image. A difference from that file always fails the check. But a match is
 * the weakest proof and comes last, because the user may have dumped the file from the flash
 * through the same faulty read.
 */
void check_reads_right(void)
{
	if (run.image)
		compare(run.address, run.image, run.saved, run.size);

	if (can_read_on_one_line()) {
		out_text("proof", "a second read on one line");
		out_flag("blank", !seen.written);
		visit_samples(compare_with_one_line);
		if (!seen.written && !run.size)
			skipped("on a blank flash, a dead line does not show");
	} else if (reads_like_the_id()) {
		out_text("proof", "the ID came the same way");
		prove_scratch_is_as_saved();
	} else {
		if (run.has_data)
			check_lines_move();
		if (!run.image || is_filled_with(*run.image, run.image, run.size))
			skipped("no known data to compare with; see --image in gdnor(8)");

		out_text("proof", "--image");
	}
}

/* Some controllers go wrong on a read that is not aligned, so this tries several starts. */
void check_reads_agree(void)
{
	static __u8 first[SECTOR], again[SECTOR];
	__u32 address = run.data_address, len = SECTOR, tries = 0;

	/* A whole sector from this page on may run past the end of the MTD, so try less. */
	while (len > PAGE && !flash_read(address, first, len))
		len /= 2;

	for (__u32 skip = 0; skip < PAGE; skip += 37) {
		do {
			if (tries++ == MAX_TRIES)
				skipped("another program keeps writing the bytes that were read");
			if (!flash_read(address, first, len) ||
			    !flash_read(address + skip, again, len - skip))
				broken_by_errno("reading", address);
		} while (is_busy(address, len) && has_changed(address, first, len));

		compare(address + skip, first + skip, again, len - skip);
	}
}
