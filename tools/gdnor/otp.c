// SPDX-License-Identifier: GPL-2.0
/* gdnor otp, otp-read, otp-lock and otp-erase. Every refusal comes before the first write. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "gdnor.h"

/* Toolchains with the headers of Linux 5.12 or older lack it. */
#ifndef OTPERASE
#define OTPERASE	_IOW('M', 25, struct otp_info)
#endif

struct job {
	int fd;
	__u32 index, offset, len;
	struct otp_info region;
	__u8 data[MAX_OTP + 1], present[MAX_OTP];
};

static void open_region(struct job *job, const struct flash *flash, const struct options *options,
			bool write)
{
	struct otp_info regions[MAX_REGIONS];
	int count;

	job->index = parse_size("--region", options->region ?: "0");
	job->offset = parse_size("--offset", options->offset ?: "0");
	job->fd = otp_open(flash, MTD_OTP_USER, write, regions, &count);
	if (!count)
		fail(WRONG_DEVICE,
		     "the driver offers no OTP for this flash; the kernel log says why");
	if (job->index >= (__u32)count)
		fail(REFUSED, "there is no region %u; they go from 0 to %d", job->index, count - 1);

	job->region = regions[job->index];
}

static void check_fits(const struct job *job, const char *what)
{
	if (job->offset > job->region.length || job->len > job->region.length - job->offset)
		fail(REFUSED, "%s is too long: the region has %u bytes, and the offset is %u",
		     what, job->region.length, job->offset);
}

static size_t read_input(const char *path, void *buf, size_t size)
{
	long len = read_file(path, buf, size);

	if (len < 0)
		fail(BAD_USAGE, "%s: %s", path, strerror(errno));

	return len;
}

static size_t load_hex(struct job *job, const char *hex)
{
	/* Room for "0x02: " for each byte. */
	static char text[6 * MAX_OTP + 2];
	size_t len;

	if (strcmp(hex, "-"))
		return parse_hex(hex, strlen(hex), job->data, sizeof(job->data));

	len = read_input(hex, text, sizeof(text) - 1);
	if (len == sizeof(text) - 1)
		fail(REFUSED, "--hex is too long for any region");

	len = narrow_utf16(text, len);
	return parse_hex(text, len, job->data, sizeof(job->data));
}

/* Returns what to call the data in a message. */
static const char *load(struct job *job, const struct options *options)
{
	if (options->hex) {
		job->len = load_hex(job, options->hex);
		return "--hex";
	}

	if (options->text) {
		job->len = strnlen(options->text, sizeof(job->data));
		memcpy(job->data, options->text, job->len);
		return "--text";
	}

	job->len = read_input(options->argument, job->data, sizeof(job->data));
	return strcmp(options->argument, "-") ? options->argument : "standard input";
}

/* Returns whether the region holds the data. */
static bool fetch(struct job *job)
{
	errno = EIO;
	if (pread(job->fd, job->present, job->len, job->region.start + job->offset) !=
	    (ssize_t)job->len)
		fail_errno("reading the OTP");

	return !memcmp(job->present, job->data, job->len);
}

static __noreturn void refuse_conflict(const struct job *job, __u32 i, const char *remedy)
{
	fail(REFUSED,
	     "conflict at offset %u: the region holds %02x, the file %02x; %sgdnor otp-erase --region %u erases all of the region",
	     job->offset + i, job->present[i], job->data[i], remedy, job->index);
}

/*
 * A byte with some of its zeros in place may be half written, or may belong to
 * other data: serial number 3 can be programmed into 1. Only the user knows.
 */
static void check_conflicts(const struct job *job, bool resume)
{
	__u32 i;

	if (job->region.locked)
		fail(REFUSED, "region %u is locked and holds other data", job->index);

	for (i = 0; i < job->len; i++)
		if (job->data[i] & ~job->present[i])
			refuse_conflict(job, i, "");

	for (i = 0; i < job->len && !resume; i++)
		if (job->present[i] != 0xff && job->present[i] != job->data[i])
			refuse_conflict(job, i,
					"if power failed while writing this file, add --resume; otherwise ");
}

/* Returns all of @job's region, in a buffer that the next call reuses. */
static __u8 *fetch_region(const struct job *job)
{
	static struct job whole;

	whole = (struct job){ .fd = job->fd, .region = job->region, .len = job->region.length };
	fetch(&whole);
	return whole.present;
}

/*
 * For data that is all there already. If the region holds SN-1234, then SN-123 is there too,
 * but is most likely another board's serial number.
 */
static void check_longer_text(const struct job *job, const struct options *options)
{
	const __u8 *text = fetch_region(job) + job->offset;
	__u32 len = options->text ? job->len : 0;

	while (job->offset + len < job->region.length && isprint(text[len]))
		len++;
	if (len <= job->len)
		return;

	if (options->text && options->lock)
		fail(REFUSED,
		     "the region holds '%.*s', of which --text is only the start; if that is right, use gdnor otp-lock",
		     (int)len, text);

	announce("the data is only the start of the text that is there: '%.*s'", (int)len, text);
}

/* Whether the region will hold nothing once @job has been written. */
static bool stays_blank(const struct job *job)
{
	__u8 *bytes = fetch_region(job);

	memcpy(bytes + job->offset, job->data, job->len);
	return is_erased(bytes, job->region.length);
}

static bool reads_standard_input(const struct options *options)
{
	const char *source = options->hex ?: options->argument;

	return source && !strcmp(source, "-");
}

/* @action is "lock" or "erase". A dry run takes the answer to be yes, if there can be one. */
static void confirm(const struct job *job, const struct options *options, const char *action)
{
	char answer[16] = "";

	if (!options->yes && reads_standard_input(options) && !isatty(STDIN_FILENO))
		fail(DECLINED, "the data has used up standard input, so --lock needs --yes");

	if (options->yes || options->dry_run) {
		announce("nothing undoes the %s of OTP region %u (all %u bytes)", action,
			 job->index, job->region.length);
		return;
	}

	fprintf(stderr,
		"The %s of OTP region %u (all %u bytes) cannot be undone. Type yes to go on: ",
		action, job->index, job->region.length);
	if (!fgets(answer, sizeof(answer), stdin))
		fputc('\n', stderr);

	answer[strcspn(answer, "\r\n")] = '\0';
	if (strcmp(answer, "yes"))
		fail(DECLINED, "not confirmed, so nothing was written; --yes skips the question");
}

static void prepare_lock(const struct flash *flash, const struct job *job,
			 const struct options *options)
{
	/* Most likely the wrong region or file, or a board that has missed a step. */
	if (stays_blank(job))
		fail(REFUSED, "region %u is blank; flash_otp_lock can lock it all the same",
		     job->index);
	if (try_status_register(flash) == EACCES)
		refuse_locked_register(flash);

	confirm(job, options, "lock");
}

static void program(struct job *job)
{
	errno = EIO;
	if (pwrite(job->fd, job->data, job->len, job->region.start + job->offset) !=
	    (ssize_t)job->len)
		fail(FAILED, "writing the OTP: %s; the region is not locked",
		     describe_error(errno));
	if (!fetch(job))
		fail(FAILED, "the OTP reads back differently; the region is not locked");
}

static void lock(struct job *job)
{
	if (ioctl(job->fd, OTPLOCK, &job->region))
		fail(FAILED, "the data is written, but locking failed: %s",
		     errno == EACCES ? "WP# holds the status register" : describe_error(errno));
}

void cmd_otp(const struct flash *flash, const struct options *options)
{
	static struct job job;
	bool writes, locks;
	const char *what = load(&job, options);

	open_region(&job, flash, options, true);
	if (!job.len)
		fail(REFUSED, "%s is empty", what);

	check_fits(&job, what);
	if (!fetch(&job))
		check_conflicts(&job, options->resume);
	else if (!options->hex)
		check_longer_text(&job, options);

	/* Data that reads right is written again: an interrupted write can leave weak cells. */
	writes = !job.region.locked;
	locks = options->lock && !job.region.locked;
	if (locks)
		prepare_lock(flash, &job, options);
	if (writes && !options->dry_run)
		program(&job);
	if (locks && !options->dry_run)
		lock(&job);

	out_number("region", job.index);
	out_number("offset", job.offset);
	out_number("bytes", job.len);
	out_flag("written", writes);
	out_flag("locked", locks || job.region.locked);
	out_flag("dry_run", options->dry_run);
}

void cmd_otp_read(const struct flash *flash, const struct options *options)
{
	bool to_stdout = options->argument && !strcmp(options->argument, "-");
	static char hex[2 * MAX_OTP + 1];
	static struct job job;

	if (to_stdout && out_json)
		fail(BAD_USAGE, "standard output can take the bytes or --json, not both");

	open_region(&job, flash, options, false);
	if (job.offset >= job.region.length)
		fail(REFUSED, "the region has only %u bytes", job.region.length);

	job.len = job.region.length - job.offset;
	if (options->length)
		job.len = parse_size("--length", options->length);
	if (!job.len)
		fail(REFUSED, "--length is 0");

	check_fits(&job, "--length");
	fetch(&job);

	format_hex(hex, job.present, job.len);
	if (options->argument)
		write_file(options->argument, job.present, job.len, options->dry_run);
	else if (!out_json)
		puts(hex);
	if (!out_json)
		return;

	out_number("region", job.index);
	out_number("offset", job.offset);
	out_number("bytes", job.len);
	out_text("hex", hex);
	out_flag("locked", job.region.locked);
}

void cmd_otp_lock(const struct flash *flash, const struct options *options)
{
	static struct job job;

	open_region(&job, flash, options, true);
	if (!job.region.locked)
		prepare_lock(flash, &job, options);
	if (!job.region.locked && !options->dry_run)
		lock(&job);

	out_number("region", job.index);
	out_flag("locked", true);
	out_flag("dry_run", options->dry_run);
}

/* A region that reads as blank is erased too, since an interrupted erase reads that way. */
void cmd_otp_erase(const struct flash *flash, const struct options *options)
{
	static struct job job;

	open_region(&job, flash, options, true);
	if (job.region.locked)
		fail(REFUSED, "region %u is locked for good", job.index);

	confirm(&job, options, "erase");
	if (!options->dry_run && ioctl(job.fd, OTPERASE, &job.region))
		fail_errno("erasing the OTP");

	out_number("region", job.index);
	out_flag("erased", true);
	out_flag("dry_run", options->dry_run);
}
