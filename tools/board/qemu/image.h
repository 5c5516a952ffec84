/* SPDX-License-Identifier: GPL-2.0 */
/* A chip kept in a directory: array, otp, stored_status and unique_id, as in the kernel. */
#ifndef GDSIM_QEMU_IMAGE_H
#define GDSIM_QEMU_IMAGE_H

#include "chip.h"

struct gdsim_image {
	char *dir;
	u8 *otp;		/* the file, which follows the chip's copy */
	size_t otp_len;
	u32 stored;		/* as in the file */
	FILE *log;
};

/* Files that are missing are made from @chip. Ends QEMU on an error. */
void gdsim_image_open(struct gdsim_image *image, struct gdsim_chip *chip);
void gdsim_image_sync(struct gdsim_image *image, const struct gdsim_chip *chip);

#endif
