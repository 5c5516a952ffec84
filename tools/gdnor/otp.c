// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor otp, otp-read, otp-lock and otp-erase. A lock cannot be undone, and a write can
 * be undone only by erasing the whole region. So every check that can refuse a command
 * comes before the first write.
 */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "gdnor.h"

/* The headers of Linux 5.12 and older lack OTPERASE, and some toolchains still have them. */
#ifndef OTPERASE
#define OTPERASE	_IOW('M', 25, struct otp_info)
#endif

/*
 * An access to @len bytes at @offset within the OTP region number @index. @data is what
 * the user wants there, and @present is what the region holds there. @data has one byte
 * to spare, so that input which is too long for any region can be recognised.
 */
struct otp {
	int fd;
	__u32 index, offset, len;
	struct otp_info region;
	__u8 data[MAX_OTP + 1], present[MAX_OTP];
};

static void open_region(struct otp *otp, const struct flash *flash, const struct options *options,
			bool write)
{
	struct otp_info regions[MAX_REGIONS];
	int count;

	otp->index = parse_size("--region", options->region ?: "0");
	otp->offset = parse_size("--offset", options->offset ?: "0");
	otp->fd = otp_open(flash, MTD_OTP_USER, write, regions, &count);
	if (!count)
		fail(WRONG_DEVICE,
		     "the driver offers no OTP for this flash; the kernel log says why");
	if (otp->index >= (__u32)count)
		fail(REFUSED, "there is no region %u; they go from 0 to %d", otp->index, count - 1);

	otp->region = regions[otp->index];
}

static void check_fits(const struct otp *otp, const char *data_name)
{
	if (otp->offset > otp->region.length || otp->len > otp->region.length - otp->offset)
		fail(REFUSED, "%s is too long: the region has %u bytes, and the offset is %u",
		     data_name, otp->region.length, otp->offset);
}

static size_t read_input(const char *path, void *buf, size_t size)
{
	long len = read_file(path, buf, size);

	if (len < 0)
		fail(BAD_USAGE, "%s: %s", path, strerror(errno));

	return len;
}

static size_t load_hex(struct otp *otp, const char *hex)
{
	/* Room for six characters a byte, as in "0x02: ". */
	static char text[6 * MAX_OTP + 2];
	size_t len;

	if (strcmp(hex, "-"))
		return parse_hex(hex, strlen(hex), otp->data, sizeof(otp->data));

	len = read_input(hex, text, sizeof(text) - 1);
	if (len == sizeof(text) - 1)
		fail(REFUSED, "--hex is too long for any region");

	len = narrow_utf16(text, len);
	return parse_hex(text, len, otp->data, sizeof(otp->data));
}

/* Loads otp->data from --hex, --text or the file. Returns the data's name for messages. */
static const char *load(struct otp *otp, const struct options *options)
{
	if (options->hex) {
		otp->len = load_hex(otp, options->hex);
		return "--hex";
	}

	if (options->text) {
		otp->len = strnlen(options->text, sizeof(otp->data));
		memcpy(otp->data, options->text, otp->len);
		return "--text";
	}

	otp->len = read_input(options->argument, otp->data, sizeof(otp->data));
	return strcmp(options->argument, "-") ? options->argument : "standard input";
}

/* Reads otp->present from the chip. Returns whether it is the same as otp->data. */
static bool read_present(struct otp *otp)
{
	errno = EIO;
	if (pread(otp->fd, otp->present, otp->len, otp->region.start + otp->offset) !=
	    (ssize_t)otp->len)
		fail_errno("reading the OTP");

	return !memcmp(otp->present, otp->data, otp->len);
}

static __noreturn void refuse_conflict(const struct otp *otp, __u32 i, const char *remedy)
{
	fail(REFUSED,
	     "conflict at offset %u: the region holds %02x, the file %02x; %sgdnor otp-erase --region %u erases all of the region",
	     otp->offset + i, otp->present[i], otp->data[i], remedy, otp->index);
}

/*
 * Ends the program unless the data can be written over what the region holds. Programming
 * only turns ones into zeros, so a byte that needs a one where the region has a zero is
 * always a conflict.
 *
 * A byte that is not blank but could still be programmed to the wanted value is
 * ambiguous. A power cut may have left it half written, or it may belong to other data:
 * serial number 3 can be programmed into serial number 1. Only the user knows which, and
 * says so with --resume.
 */
static void check_conflicts(const struct otp *otp, bool resume)
{
	__u32 i;

	if (otp->region.locked)
		fail(REFUSED, "region %u is locked and holds other data", otp->index);

	for (i = 0; i < otp->len; i++)
		if (otp->data[i] & ~otp->present[i])
			refuse_conflict(otp, i, "");

	for (i = 0; i < otp->len && !resume; i++)
		if (otp->present[i] != 0xff && otp->present[i] != otp->data[i])
			refuse_conflict(otp, i,
					"if power failed while writing this file, add --resume; otherwise ");
}

/* Returns the contents of the whole region, in a buffer that the next call reuses. */
static __u8 *read_whole_region(const struct otp *otp)
{
	static struct otp whole;

	whole = (struct otp){ .fd = otp->fd, .region = otp->region, .len = otp->region.length };
	read_present(&whole);
	return whole.present;
}

/*
 * Called when the region holds all of the data already. If it holds SN-1234, then SN-123
 * matches too, although that is most likely another board's serial number. So this warns
 * if the text in the region goes on beyond the data, and refuses --text with --lock.
 */
static void check_longer_text(const struct otp *otp, const struct options *options)
{
	const __u8 *text = read_whole_region(otp) + otp->offset;
	__u32 len = options->text ? otp->len : 0;

	while (otp->offset + len < otp->region.length && isprint(text[len]))
		len++;
	if (len <= otp->len)
		return;

	if (options->text && options->lock)
		fail(REFUSED,
		     "the region holds '%.*s', of which --text is only the start; if that is right, use gdnor otp-lock",
		     (int)len, text);

	out_warning("the data is only the start of the text that is there: '%.*s'", (int)len, text);
}

/* Whether the whole region will still be blank after otp->data has been written. */
static bool stays_blank(const struct otp *otp)
{
	__u8 *bytes = read_whole_region(otp);

	memcpy(bytes + otp->offset, otp->data, otp->len);
	return is_erased(bytes, otp->region.length);
}

static bool reads_standard_input(const struct options *options)
{
	const char *source = options->hex ?: options->argument;

	return source && !strcmp(source, "-");
}

/*
 * Asks the user to confirm @action, which is "lock" or "erase", and ends the program
 * unless the answer is yes. A dry run assumes yes. But like the real run, it fails if the
 * data has used up standard input, so that no answer could be read.
 */
static void confirm(const struct otp *otp, const struct options *options, const char *action)
{
	char answer[16] = "";

	if (!options->yes && reads_standard_input(options) && !isatty(STDIN_FILENO))
		fail(DECLINED, "the data has used up standard input, so --lock needs --yes");

	if (options->yes || options->dry_run) {
		out_warning("nothing undoes the %s of OTP region %u (all %u bytes)", action,
			    otp->index, otp->region.length);
		return;
	}

	fprintf(stderr,
		"The %s of OTP region %u (all %u bytes) cannot be undone. Type yes to go on: ",
		action, otp->index, otp->region.length);
	if (!fgets(answer, sizeof(answer), stdin))
		fputc('\n', stderr);

	answer[strcspn(answer, "\r\n")] = '\0';
	if (strcmp(answer, "yes"))
		fail(DECLINED, "not confirmed, so nothing was written; --yes skips the question");
}

static void prepare_lock(const struct flash *flash, const struct otp *otp,
			 const struct options *options)
{
	/* A blank region suggests the wrong region or file, or a board that missed a step. */
	if (stays_blank(otp))
		fail(REFUSED, "region %u is blank; flash_otp_lock can lock it all the same",
		     otp->index);
	if (try_status_register(flash) == EACCES)
		refuse_locked_register(flash);

	confirm(otp, options, "lock");
}

static void program(struct otp *otp)
{
	errno = EIO;
	if (pwrite(otp->fd, otp->data, otp->len, otp->region.start + otp->offset) !=
	    (ssize_t)otp->len)
		fail(FAILED, "writing the OTP: %s; the region is not locked",
		     describe_error(errno));
	if (!read_present(otp))
		fail(FAILED, "the OTP reads back differently; the region is not locked");
}

static void lock(struct otp *otp)
{
	if (ioctl(otp->fd, OTPLOCK, &otp->region))
		fail(FAILED, "the data is written, but locking failed: %s",
		     errno == EACCES ? "WP# holds the status register" : describe_error(errno));
}

void cmd_otp(const struct flash *flash, const struct options *options)
{
	static struct otp otp;
	bool writes, locks;
	const char *data_name = load(&otp, options);

	open_region(&otp, flash, options, true);
	if (!otp.len)
		fail(REFUSED, "%s is empty", data_name);

	check_fits(&otp, data_name);
	if (!read_present(&otp))
		check_conflicts(&otp, options->resume);
	else if (!options->hex)
		check_longer_text(&otp, options);

	/*
	 * The data is written even if it reads back correctly already, because an
	 * interrupted write can leave cells that are only weakly programmed.
	 */
	writes = !otp.region.locked;
	locks = options->lock && !otp.region.locked;
	if (locks)
		prepare_lock(flash, &otp, options);
	if (writes && !options->dry_run)
		program(&otp);
	if (locks && !options->dry_run)
		lock(&otp);

	out_number("region", otp.index);
	out_number("offset", otp.offset);
	out_number("bytes", otp.len);
	out_flag("written", writes);
	out_flag("locked", locks || otp.region.locked);
	out_flag("dry_run", options->dry_run);
}

void cmd_otp_read(const struct flash *flash, const struct options *options)
{
	bool to_stdout = options->argument && !strcmp(options->argument, "-");
	static char hex[2 * MAX_OTP + 1];
	static struct otp otp;

	if (to_stdout && out_json)
		fail(BAD_USAGE, "standard output can take the bytes or --json, not both");

	open_region(&otp, flash, options, false);
	if (otp.offset >= otp.region.length)
		fail(REFUSED, "the region has only %u bytes", otp.region.length);

	otp.len = otp.region.length - otp.offset;
	if (options->length)
		otp.len = parse_size("--length", options->length);
	if (!otp.len)
		fail(REFUSED, "--length is 0");

	check_fits(&otp, "--length");
	read_present(&otp);

	format_hex(hex, otp.present, otp.len);
	if (options->argument)
		write_file(options->argument, otp.present, otp.len, options->dry_run);
	else if (!out_json)
		puts(hex);
	if (!out_json)
		return;

	out_number("region", otp.index);
	out_number("offset", otp.offset);
	out_number("bytes", otp.len);
	out_text("hex", hex);
	out_flag("locked", otp.region.locked);
}

void cmd_otp_lock(const struct flash *flash, const struct options *options)
{
	static struct otp otp;

	open_region(&otp, flash, options, true);
	if (!otp.region.locked)
		prepare_lock(flash, &otp, options);
	if (!otp.region.locked && !options->dry_run)
		lock(&otp);

	out_number("region", otp.index);
	out_flag("locked", true);
	out_flag("dry_run", options->dry_run);
}

/* Erases even a region that reads as blank: an interrupted erase can look like that too. */
void cmd_otp_erase(const struct flash *flash, const struct options *options)
{
	static struct otp otp;

	open_region(&otp, flash, options, true);
	if (otp.region.locked)
		fail(REFUSED, "region %u is locked for good", otp.index);

	confirm(&otp, options, "erase");
	if (!options->dry_run && ioctl(otp.fd, OTPERASE, &otp.region))
		fail_errno("erasing the OTP");

	out_number("region", otp.index);
	out_flag("erased", true);
	out_flag("dry_run", options->dry_run);
}
