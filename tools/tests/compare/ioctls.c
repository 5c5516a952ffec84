// SPDX-License-Identifier: GPL-2.0
/* The ioctls that have no verb of their own. An int is 0 or an errno. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#include "compare.h"

/* An argument of zeros is valid for each. */
static const unsigned long requests[] = {
	MEMGETINFO, MEMGETREGIONCOUNT, MEMGETREGIONINFO, MEMGETOOBSEL, MEMGETBADBLOCK,
	MEMSETBADBLOCK, MEMREADOOB, MEMREADOOB64, MEMWRITEOOB, MEMWRITEOOB64, MEMREAD, MEMWRITE,
	ECCGETLAYOUT, ECCGETSTATS, OTPSELECT, MTDFILEMODE,
};

const unsigned int ioctl_count = ARRAY_SIZE(requests);

int other_ioctl(const struct step *step, uint32_t *answer)
{
	unsigned long request = requests[step->value[WHICH] % ioctl_count];
	uint8_t zeros[sizeof(struct nand_ecclayout_user)] = { }, *arg = zeros;
	size_t i;
	int ret;

	if (step->value[MAPPED])
		arg = map_from_flash(zeros, sizeof(zeros), step->process);
	if (!arg)
		return errno;

	ret = ioctl(mtd_fd, request, request == MTDFILEMODE ? NULL : arg);
	if (ret < 0)
		return errno;

	*answer = ret;
	for (i = 0; i < sizeof(zeros); i++)
		*answer = *answer * 31 + arg[i];

	return 0;
}

static int change_otp(int fd, const struct step *step, const uint8_t *data)
{
	struct otp_info regions[8];
	int count;

	errno = ENODATA;
	if (ioctl(fd, OTPGETREGIONCOUNT, &count) || !count || ioctl(fd, OTPGETREGIONINFO, regions))
		return errno;
	if (step->value[WHICH] == OTP_ERASE)
		return ioctl(fd, OTPERASE, regions) ? errno : 0;
	if (step->value[WHICH] == OTP_LOCK)
		return ioctl(fd, OTPLOCK, regions) ? errno : 0;

	return write(fd, data, MIN(step->value[LEN], regions[0].length)) < 0 ? errno : 0;
}

/* A stock kernel has no OTP on our parts, so these count for what they do to later steps. */
int otp_calls(const struct step *step, const uint8_t *data)
{
	int mode = step->value[WHICH] == OTP_READ_ID ? MTD_OTP_FACTORY : MTD_OTP_USER;
	char path[32];
	int fd, error;

	sprintf(path, "/dev/mtd%d", mtd_number);
	fd = open(path, O_RDWR);
	if (ioctl(fd, OTPSELECT, &mode))
		error = errno;
	else if (mode == MTD_OTP_FACTORY)
		error = read(fd, path, sizeof(path)) < 0 ? errno : 0;
	else
		error = change_otp(fd, step, data);

	close(fd);
	return error;
}
