/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A chip that is kept in a directory. The files "array", "otp", "stored_status" and
 * "unique_id" have the same formats as the simulator's files of those names in the kernel.
 * Violations are appended to "log".
 */
#ifndef GDSIM_QEMU_IMAGE_H
#define GDSIM_QEMU_IMAGE_H

#include "chip.h"

/**
 * struct gdsim_image - the open files of a chip
 * @dir: the directory
 * @otp: the mapping of the file "otp". The chip works on a copy of its own, and
 *	gdsim_image_sync() brings the file up to date.
 * @otp_len: the size of that file
 * @stored: the value that the file "stored_status" has
 * @log: the file "log"
 *
 * The file "array" needs no member, since its mapping is the chip's array itself.
 */
struct gdsim_image {
	char *dir;
	u8 *otp;
	size_t otp_len;
	u32 stored;
	FILE *log;
};

/*
 * Loads @chip, which must be newly fitted, from the files in image->dir. Files that are
 * missing are created from @chip. Ends QEMU on an error.
 */
void gdsim_image_open(struct gdsim_image *image, struct gdsim_chip *chip);
/* Saves the chip's OTP and stored status. */
void gdsim_image_sync(struct gdsim_image *image, const struct gdsim_chip *chip);

#endif
