// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor otp, otp-read, otp-lock and otp-erase. A lock cannot be undone, and a write can be undone
 * only by erasing the whole region. So every check that can refuse a command comes before the first
 * write.
 */
#include "gdnor.h"

/* The headers of Linux 5.12 and older lack OTPERASE, and some toolchains still have them. */
#ifndef OTPERASE
#define OTPERASE	_IOW('M', 25, struct otp_info)
#endif

/* The access to @len bytes at @offset within the OTP region number @index. */
static struct {
	int fd;
	__u32 index, offset, len;
	struct otp_info region;
	__u8 whole[MAX_OTP];		/* what the region holds */
	__u32 used;			/* its length without the blank bytes at its end */
	__u8 data[MAX_OTP + 1];		/* the user's data; if this fills up, it is too long */
} otp;

static void open_region(bool write)
{
	struct otp_area area;

	otp.index = parse_size("--region", options.region ?: "0");
	otp.offset = parse_size("--offset", options.offset ?: "0");
	area = otp_open(MTD_OTP_USER, write);
	if (!area.count)
		fail(WRONG_DEVICE, "this flash is offered without OTP; the kernel log says why");
	if (otp.index >= (__u32)area.count)
		fail(REFUSED, "there is no region %u; they go from 0 to %d", otp.index,
		     area.count - 1);

	otp.fd = area.fd;
	otp.region = area.regions[otp.index];
	otp.used = otp_load(otp.fd, &otp.region, otp.whole);
}

static void check_fits(const char *data_name)
{
	if (otp.offset > otp.region.length || otp.len > otp.region.length - otp.offset)
		fail(REFUSED, "%s is too long: the region has %u bytes, and the offset is %u",
		     data_name, otp.region.length, otp.offset);
}

/* Reads no more than @size bytes, so even an endless input comes back at once. */
static size_t read_input(const char *path, void *buf, size_t size)
{
	long len = read_file(path, buf, size);

	if (len < 0)
		fail(BAD_USAGE, "%s: %s", path, strerror(errno));

	return len;
}

/* Loads otp.data from --hex, --text or the file. */
static void load(void)
{
	/* Room for six characters a byte, as in "0x02: ". */
	static char text[6 * MAX_OTP + 2];
	size_t len;

	if (options.argument) {
		otp.len = read_input(options.argument, otp.data, sizeof(otp.data));
	} else if (options.text) {
		otp.len = strnlen(options.text, sizeof(otp.data));
		memcpy(otp.data, options.text, otp.len);
	} else if (strcmp(options.hex, "-")) {
		otp.len = parse_hex(options.hex, strlen(options.hex), otp.data, sizeof(otp.data));
	} else {
		len = read_input("-", text, sizeof(text) - 1);
		if (len == sizeof(text) - 1)
			fail(REFUSED, "the data is too long for any region");

		len = narrow_utf16(text, len);
		otp.len = parse_hex(text, len, otp.data, sizeof(otp.data));
	}
}

static bool holds_data(void)
{
	return !memcmp(otp.whole + otp.offset, otp.data, otp.len);
}

static __noreturn void refuse_conflict(__u32 i, const char *remedy)
{
	fail(REFUSED,
	     "conflict at offset %u: the region holds %02x, the data %02x; %sgdnor otp-erase --region %u erases all of the region",
	     otp.offset + i, otp.whole[otp.offset + i], otp.data[i], remedy, otp.index);
}

/*
 * Ends the program unless the data can be written over what the region holds. Programming only
 * turns ones into zeros, so a byte that needs a one where the region has a zero is always a
 * conflict.
 *
 * A byte that is not blank but could still be programmed to the wanted value is ambiguous. A power
 * cut may have left it half written, or it may belong to other data: serial number 3 can be
 * programmed into serial number 1. Only the user knows which, and says so with --resume.
 */
static void check_conflicts(void)
{
	const __u8 *present = otp.whole + otp.offset;
	__u32 i;

	if (otp.region.locked)
		fail(REFUSED, "region %u is locked and holds other data", otp.index);

	for (i = 0; i < otp.len; i++)
		if (otp.data[i] & ~present[i])
			refuse_conflict(i, "");

	for (i = 0; i < otp.len && !options.resume; i++)
		if (present[i] != 0xff && present[i] != otp.data[i])
			refuse_conflict(i, "after a power cut, add --resume; otherwise ");
}

/*
 * Called when the region holds all of the data already. If it holds SN-1234, then SN-123 matches
 * too, although that is most likely another board's serial number. So this warns if the text in the
 * region goes on beyond the data, and refuses --text with --lock.
 */
static void check_longer_text(void)
{
	const __u8 *text = otp.whole + otp.offset;
	__u32 len = options.text ? otp.len : 0;

	while (otp.offset + len < otp.region.length && isprint(text[len]))
		len++;
	if (len <= otp.len)
		return;

	if (options.text && options.lock)
		fail(REFUSED,
		     "the region holds '%.*s', of which --text is only the start; if that is right, use gdnor otp-lock",
		     (int)len, text);

	out_warning("the data is only the start of the text that is there: '%.*s'", (int)len, text);
}

/* Refuses a lock that would fail or is probably a mistake, and asks the user. */
static void prepare_lock(void)
{
	const char *source = options.hex ?: options.argument;

	/* A blank region suggests the wrong region or file, or a board that missed a step. */
	if (!otp.used && is_filled_with(0xff, otp.data, otp.len))
		fail(REFUSED, "region %u is blank; flash_otp_lock can lock it all the same",
		     otp.index);

	check_register(try_status_register(), false);
	if (!options.yes && source && !strcmp(source, "-") && !isatty(STDIN_FILENO))
		fail(DECLINED, "the data has used up standard input, so --lock needs --yes");

	out_warning("nothing undoes the lock of OTP region %u (all %u bytes)", otp.index,
		    otp.region.length);
	confirm();
}

static void program(void)
{
	errno = EIO;
	if (pwrite(otp.fd, otp.data, otp.len, otp.region.start + otp.offset) != (ssize_t)otp.len)
		fail(FAILED, "writing the OTP: %s; it is not locked", describe_error(errno));

	otp_load(otp.fd, &otp.region, otp.whole);
	if (!holds_data())
		fail(FAILED, "the OTP reads back differently; the region is not locked");
}

static void lock(void)
{
	if (ioctl(otp.fd, OTPLOCK, &otp.region))
		fail(FAILED, "the data is written, but locking failed: %s",
		     errno == EACCES ? "WP# holds the status register" : describe_error(errno));
}

/* Starts the result. JSON also gets the board's unique ID, and @len bytes of @data. */
static void print_region(const __u8 *data, __u32 len)
{
	out_number("region", otp.index);
	if (!out_json)
		return;

	print_unique_id();
	out_text("hex", format_hex(data, len));
}

void cmd_otp(void)
{
	bool writes;

	/* The input comes first, since its source may be a gdnor that needs the lock too. */
	load();
	take_lock();
	open_region(true);
	if (!otp.len)
		fail(REFUSED, "the data is empty");

	check_fits("the data");
	if (!holds_data())
		check_conflicts();
	else if (!options.hex)
		check_longer_text();

	/* Even data that is there is written, since a power cut can leave it weakly programmed. */
	writes = !otp.region.locked;
	if (writes && options.lock)
		prepare_lock();

	print_region(otp.data, otp.len);
	if (writes && !options.dry_run)
		program();
	if (writes && options.lock && !options.dry_run)
		lock();

	out_number("offset", otp.offset);
	out_number("bytes", otp.len);
	out_flag("written", writes);
	out_flag("locked", options.lock || otp.region.locked);
	out_flag("dry_run", options.dry_run);
}

void cmd_otp_read(void)
{
	if (out_json && !strcmp(options.argument ?: "", "-"))
		fail(BAD_USAGE, "standard output can take the bytes or --json, not both");

	open_region(false);
	if (otp.offset >= otp.region.length)
		fail(REFUSED, "the region has only %u bytes", otp.region.length);

	otp.len = otp.region.length - otp.offset;
	if (options.length)
		otp.len = parse_size("--length", options.length);
	if (!otp.len)
		fail(REFUSED, "--length is 0");

	check_fits("--length");
	if (options.argument)
		write_file(options.argument, otp.whole + otp.offset, otp.len);
	else if (!out_json)
		puts(format_hex(otp.whole + otp.offset, otp.len));
	if (!out_json)
		return;

	print_region(otp.whole + otp.offset, otp.len);
	out_number("offset", otp.offset);
	out_number("bytes", otp.len);
	out_flag("locked", otp.region.locked);
}

void cmd_otp_lock(void)
{
	open_region(true);
	if (!otp.region.locked)
		prepare_lock();

	print_region(otp.whole, otp.used);
	if (!otp.region.locked && !options.dry_run)
		lock();

	out_flag("locked", true);
	out_flag("dry_run", options.dry_run);
}

/* Erases even a region that reads as blank: an interrupted erase can look like that too. */
void cmd_otp_erase(void)
{
	open_region(true);
	if (otp.region.locked)
		fail(REFUSED, "region %u is locked for good", otp.index);

	out_warning("nothing undoes the erase of OTP region %u (all %u bytes)", otp.index,
		    otp.region.length);
	confirm();
	print_region(NULL, 0);
	if (!options.dry_run && ioctl(otp.fd, OTPERASE, &otp.region))
		fail_errno("erasing the OTP");

	out_flag("erased", true);
	out_flag("dry_run", options.dry_run);
}
