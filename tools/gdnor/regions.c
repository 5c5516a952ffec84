// SPDX-License-Identifier: GPL-2.0
/* Opens and reads the OTP regions and the unique ID. */
#include "gdnor.h"

/*
 * Opens the area that @mode names, MTD_OTP_USER or MTD_OTP_FACTORY. It may have no regions.
 *
 * Every MTD of the flash leads to the same OTP, but the kernel cuts an OTP read or write off at the
 * size of the MTD. So this takes the largest MTD, preferring those that are writable.
 */
struct otp_area otp_open(int mode, bool write)
{
	const struct mtd *mtd, *best = flash.mtds;
	struct otp_area area = { };

	for (mtd = flash.mtds; mtd < flash.end; mtd++)
		if (mtd->writable != best->writable ? mtd->writable :
						      mtd->range.size > best->range.size)
			best = mtd;

	area.fd = mtd_open(best, write);
	if (ioctl(area.fd, OTPSELECT, &mode)) {
		if (errno != EOPNOTSUPP)
			fail_errno("selecting the OTP");
		return area;
	}

	if (ioctl(area.fd, OTPGETREGIONCOUNT, &area.count) ||
	    (area.count <= MAX_REGIONS && ioctl(area.fd, OTPGETREGIONINFO, area.regions)))
		fail_errno("listing the OTP regions");
	if (area.count > MAX_REGIONS || area.regions->length > MAX_OTP)
		fail(WRONG_DEVICE, "the OTP is larger than this version of gdnor knows");

	return area;
}

/* Reads all of @region. Returns its length without the blank bytes at its end. */
__u32 otp_load(int fd, const struct otp_info *region, __u8 *bytes)
{
	__u32 used = region->length;

	errno = EIO;
	if (pread(fd, bytes, used, region->start) != (ssize_t)used)
		fail_errno("reading the OTP");

	while (used && bytes[used - 1] == 0xff)
		used--;

	return used;
}

/* Prints nothing for a part without a unique ID. */
void print_unique_id(void)
{
	struct otp_area area = otp_open(MTD_OTP_FACTORY, false);
	static __u8 id[MAX_OTP];

	if (area.count) {
		otp_load(area.fd, area.regions, id);
		out_text("unique_id", format_hex(id, area.regions->length));
	}
	close(area.fd);
}
