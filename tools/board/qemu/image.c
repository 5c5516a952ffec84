// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the chip's contents in a directory on the host, so that they outlast QEMU. image.h
 * lists the files. A file that is missing is created from the blank chip, and one that does
 * not fit the part ends QEMU with an error.
 */
#include "image.h"

#include "qemu/cutils.h"

static G_NORETURN void bad_file(const struct gdsim_image *image, const char *name, const char *why)
{
	error_report("gd-sim: %s/%s: %s", image->dir, name, why);
	exit(1);
}

static void put_file(const struct gdsim_image *image, const char *name, const void *data,
		     size_t len)
{
	g_autofree char *path = g_build_filename(image->dir, name, NULL);
	GError *error = NULL;

	if (!g_file_set_contents(path, data, len, &error))
		bad_file(image, name, error->message);
}

/* Returns the file's text without the white space around it, or NULL if there is no such file. */
static char *get_text(const struct gdsim_image *image, const char *name)
{
	g_autofree char *path = g_build_filename(image->dir, name, NULL);
	GError *error = NULL;
	char *text;

	if (g_file_get_contents(path, &text, NULL, &error))
		return g_strstrip(text);
	if (error->code != G_FILE_ERROR_NOENT)
		bad_file(image, name, error->message);

	g_error_free(error);
	return NULL;
}

/*
 * Maps the file @name, after creating it from the @len bytes at @blank if it is missing.
 * The mapping is shared, so what is written to it is in the file however QEMU ends.
 */
static u8 *map_cells(const struct gdsim_image *image, const char *name, const u8 *blank, size_t len)
{
	g_autofree char *path = g_build_filename(image->dir, name, NULL);
	u8 *cells = NULL;
	int fd;

	if (access(path, F_OK))
		put_file(image, name, blank, len);

	fd = open(path, O_RDWR);
	if (fd < 0)
		bad_file(image, name, strerror(errno));
	if (lseek(fd, 0, SEEK_END) != len)
		bad_file(image, name, "its size is not this part's");

	if (len)
		cells = mmap(NULL, len, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (cells == MAP_FAILED)
		bad_file(image, name, strerror(errno));

	close(fd);
	return cells;
}

static void save_status(struct gdsim_image *image, u32 stored)
{
	g_autofree char *text = g_strdup_printf("0x%08x\n", stored);

	put_file(image, "stored_status", text, strlen(text));
	image->stored = stored;
}

static void load_status(struct gdsim_image *image, struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;
	g_autofree char *text = get_text(image, "stored_status");

	if (!text) {
		save_status(image, chip->stored);
		return;
	}

	if (qemu_strtoui(text, NULL, 16, &image->stored) ||
	    image->stored & ~(regs->writable & ~regs->never_stored))
		bad_file(image, "stored_status", "not a status that this part can store");

	chip->stored = image->stored | regs->always_set;
}

static void load_unique_id(const struct gdsim_image *image, struct gdsim_chip *chip)
{
	g_autofree char *text = get_text(image, "unique_id");
	size_t i, len = gdsim_unique_id_len(chip);
	char hex[2 * sizeof(chip->unique_id) + 2];

	if (!text) {
		for (i = 0; i < len; i++)
			sprintf(hex + 2 * i, "%02x\n", chip->unique_id[i]);
		put_file(image, "unique_id", hex, strlen(hex));
		return;
	}

	if (strlen(text) != 2 * len || strspn(text, "0123456789abcdefABCDEF") != 2 * len)
		bad_file(image, "unique_id", "not this part's number of hexadecimal bytes");

	for (i = 0; i < len; i++)
		chip->unique_id[i] = g_ascii_xdigit_value(text[2 * i]) << 4 |
				     g_ascii_xdigit_value(text[2 * i + 1]);
}

void gdsim_image_open(struct gdsim_image *image, struct gdsim_chip *chip)
{
	g_autofree char *log = g_build_filename(image->dir, "log", NULL);
	u8 *blank = chip->array;

	chip->array = map_cells(image, "array", blank, chip->model->size);
	g_free(blank);

	image->otp_len = chip->model->otp->size * chip->model->otp->count;
	image->otp = map_cells(image, "otp", chip->otp, image->otp_len);
	memcpy(chip->otp, image->otp, image->otp_len);

	load_status(image, chip);
	load_unique_id(image, chip);
	gdsim_chip_reset(chip);

	image->log = fopen(log, "a");
	if (!image->log)
		bad_file(image, "log", strerror(errno));
	setvbuf(image->log, NULL, _IOLBF, 0);
}

void gdsim_image_sync(struct gdsim_image *image, const struct gdsim_chip *chip)
{
	memcpy(image->otp, chip->otp, image->otp_len);
	if (chip->stored != image->stored)
		save_status(image, chip->stored);
}
