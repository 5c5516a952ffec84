// SPDX-License-Identifier: GPL-2.0
/*
 * The security registers and the unique ID on the chip. An offset counts through
 * the registers one after the other, as MTD's do. The core's helpers do not fit:
 * they write past the end of a page and take the address length of the array.
 */
#include <linux/string.h>

#include "../gd.h"

#define GD_OP_READ_UID		0x4b
#define GD_OP_READ_DEVICE_ID	0x90

#define GD_SFDP_UID_ADDR	0x80
#define GD_SFDP_UID_LEN		12

/* Too short for any controller's memory window. */
#define GD_SHORT_READ		2

#define GD_HALF_PIECE		64

/* The commands for the registers, while the chip is set up for them. */
struct gd_area {
	struct gd_nor *gd;
	u8 read_op, program_op, erase_op;
	u8 naddr;
};

/* GM25VQ64C has no commands for it, but a mode that maps it over a sector. */
static bool gd_has_otp_mode(const struct gd_nor *gd)
{
	return gd->layout.read_op[GD_SR_OTP];
}

static int gd_area_open(struct gd_nor *gd, struct gd_area *area)
{
	if (gd_has_otp_mode(gd)) {
		*area = (struct gd_area){ gd, SPINOR_OP_READ_FAST, SPINOR_OP_PP, SPINOR_OP_BE_4K };
		area->naddr = 3;
		return gd_cmd(gd, GD_OP_ENTER_OTP);
	}

	*area = (struct gd_area){ gd, SPINOR_OP_RSECR, SPINOR_OP_PSECR, SPINOR_OP_ESECR };
	return gd_addr_select_otp(gd, &area->naddr);
}

/* After an error, GD_UNKNOWN sees to leaving OTP mode. */
static int gd_area_close(struct gd_area *area, int ret)
{
	if (!ret && gd_has_otp_mode(area->gd))
		ret = gd_cmd(area->gd, SPINOR_OP_WRDI);
	if (ret)
		area->gd->state = GD_UNKNOWN;

	return ret;
}

static u32 gd_area_address(const struct gd_area *area, u32 offset)
{
	const struct gd_otp *otp = &area->gd->part.otp;

	return otp->base + offset / otp->len * otp->stride + offset % otp->len;
}

/* Programs wrap at the end of a page, and on some parts so do reads. */
static u32 gd_within_page(u32 offset, size_t len)
{
	return min_t(size_t, len, GD_PAGE_SIZE - offset % GD_PAGE_SIZE);
}

/* Moves data in or out of the bounce buffer, and lowers *len to what the controller took. */
static int gd_transfer(struct gd_nor *gd, struct spi_mem_op *op, enum spi_mem_data_dir dir,
		       u32 *len)
{
	int ret;

	gd_op_data(op, gd->nor, dir, *len);
	ret = spi_mem_adjust_op_size(gd->nor->spimem, op);
	if (ret)
		return ret;
	if (!op->data.nbytes)
		return -EIO;

	*len = op->data.nbytes;
	return gd_exec(gd, op);
}

/* A read with one dummy byte. */
static int gd_fetch(struct gd_nor *gd, u8 opcode, u8 naddr, u32 addr, u32 *len)
{
	struct spi_mem_op op;

	gd_op_init(&op, opcode, naddr, addr);
	op.dummy.nbytes = 1;
	op.dummy.buswidth = 1;
	return gd_transfer(gd, &op, SPI_MEM_DATA_IN, len);
}

/* Reads the first *piece of @len bytes into the bounce buffer. */
static int gd_area_fetch(struct gd_area *area, u32 offset, size_t len, u32 *piece)
{
	*piece = min(gd_within_page(offset, len), area->gd->otp_read_max);
	return gd_fetch(area->gd, area->read_op, area->naddr, gd_area_address(area, offset), piece);
}

static int gd_area_read(struct gd_area *area, u32 offset, size_t len, u8 *buf)
{
	u32 done, piece;
	int ret;

	for (done = 0; done < len; done += piece) {
		ret = gd_area_fetch(area, offset + done, len - done, &piece);
		if (ret)
			return ret;

		memcpy(buf + done, area->gd->nor->bouncebuf, piece);
	}

	return 0;
}

/*
 * Checks that the area holds @buf, or with !@exact that it can be programmed
 * to. Without @buf, checks that it is blank.
 */
static int gd_area_compare(struct gd_area *area, u32 offset, size_t len, const u8 *buf, bool exact)
{
	struct spi_nor *nor = area->gd->nor;
	u32 done, piece, i;
	int ret;

	for (done = 0; done < len; done += piece) {
		ret = gd_area_fetch(area, offset + done, len - done, &piece);
		if (ret)
			return ret;

		for (i = 0; i < piece; i++) {
			u8 want = buf ? buf[done + i] : 0xff, have = nor->bouncebuf[i];

			if (want == (exact ? have : have & want))
				continue;

			dev_err(nor->dev, "OTP address %#x holds %02x, %s %02x\n",
				gd_area_address(area, offset + done + i), have,
				exact ? "instead of" : "so erase it before writing", want);
			return -EIO;
		}
	}

	return 0;
}

static int gd_send_area_page(struct gd_nor *gd, struct gd_job *job)
{
	struct spi_mem_op op;

	memcpy(gd->nor->bouncebuf, job->buf, job->len);
	gd_op_init(&op, job->opcode, job->naddr, job->addr);
	return gd_transfer(gd, &op, SPI_MEM_DATA_OUT, &job->len);
}

static int gd_area_program(struct gd_area *area, u32 offset, size_t len, const u8 *buf)
{
	while (len) {
		struct gd_job job = {
			.op = GD_PROGRAM,
			.send = gd_send_area_page,
			.opcode = area->program_op,
			.naddr = area->naddr,
			.addr = gd_area_address(area, offset),
			.len = gd_within_page(offset, len),
			.buf = buf,
		};
		int ret;

		ret = gd_job_run(area->gd, &job);
		if (ret)
			return ret;

		offset += job.len;
		buf += job.len;
		len -= job.len;
	}

	return 0;
}

/*
 * GD25LQ128C looks like the D but has half its OTP, and an address beyond that may
 * wrap. So until the halves of a region are seen to differ, data that is in both
 * means -EIO. Blank regions tell nothing.
 */
static int gd_area_check_size(struct gd_area *area)
{
	struct gd_part *part = &area->gd->part;
	u32 half = part->otp.len / 2, offset;
	u8 lower[GD_HALF_PIECE], upper[GD_HALF_PIECE];
	bool blank = true;
	int ret;

	for (offset = 0; offset < part->otp.regions * part->otp.len; offset += sizeof(lower)) {
		if (offset & half)
			continue;

		ret = gd_area_read(area, offset, sizeof(lower), lower);
		if (!ret)
			ret = gd_area_read(area, offset + half, sizeof(upper), upper);
		if (ret)
			return ret;

		if (memcmp(lower, upper, sizeof(lower))) {
			part->flags &= ~GD_OTP_MAY_BE_HALF;
			return 0;
		}
		blank &= !memchr_inv(lower, 0xff, sizeof(lower));
	}

	if (blank)
		return 0;

	dev_err(area->gd->nor->dev,
		"each OTP region repeats after %u bytes, as on GD25LQ128C; use only those\n", half);
	return -EIO;
}

/* As gd_area_program(), but keeps a write to an upper half out of the lower one. */
static int gd_area_program_by_halves(struct gd_area *area, u32 offset, size_t len, const u8 *buf)
{
	const struct gd_part *part = &area->gd->part;
	u32 half = part->otp.len / 2, done, piece;
	int ret = 0;

	for (done = 0; !ret && done < len; done += piece) {
		u32 start = offset + done;

		piece = min_t(size_t, len - done, half - start % half);
		if (start & half && part->flags & GD_OTP_MAY_BE_HALF)
			ret = gd_area_check_size(area);
		if (!ret)
			ret = gd_area_program(area, start, piece, buf + done);

		/* If all was blank, only this write can show it. */
		if (!ret && start & half && part->flags & GD_OTP_MAY_BE_HALF)
			ret = gd_area_check_size(area);
	}

	return ret;
}

int gd_security_read(struct gd_nor *gd, u32 offset, size_t len, u8 *buf)
{
	struct gd_area area;
	int ret;

	ret = gd_area_open(gd, &area);
	if (!ret)
		ret = gd_area_read(&area, offset, len, buf);

	return gd_area_close(&area, ret);
}

/*
 * Writes nothing if any bit would have to go from 0 to 1, and reads all back.
 * Return: 0, -EIO if either check fails, or -errno.
 */
int gd_security_write(struct gd_nor *gd, u32 offset, size_t len, const u8 *buf)
{
	struct gd_area area;
	int ret;

	ret = gd_area_open(gd, &area);
	if (ret)
		goto close;

	ret = gd_area_compare(&area, offset, len, buf, false);
	if (ret)
		goto close;

	ret = gd_area_program_by_halves(&area, offset, len, buf);
	if (ret)
		goto close;

	ret = gd_area_compare(&area, offset, len, buf, true);
close:
	return gd_area_close(&area, ret);
}

/* Return: 0, -EIO if it is not blank then, or -errno. */
int gd_security_erase(struct gd_nor *gd, unsigned int region)
{
	struct gd_job job = { .op = GD_ERASE_4K, .send = gd_job_send_command };
	u32 len = gd->part.otp.len;
	struct gd_area area;
	int ret;

	ret = gd_area_open(gd, &area);
	if (ret)
		goto close;

	job.opcode = area.erase_op;
	job.naddr = area.naddr;
	job.addr = gd_area_address(&area, region * len);
	ret = gd_job_run(gd, &job);
	if (ret)
		goto close;

	ret = gd_area_compare(&area, region * len, len, NULL, true);
close:
	return gd_area_close(&area, ret);
}

/*
 * Blank OTP and a blank array read alike, so neither shows whether a controller
 * sends our opcode or reads its memory window instead. 90h has the same shape
 * and a known answer: manufacturer and device, over and over.
 */
static int gd_check_device_id(struct gd_nor *gd, u32 len, bool *is_true)
{
	const u8 *answer = gd->nor->bouncebuf;
	struct spi_mem_op op;
	int ret;

	gd_op_init(&op, GD_OP_READ_DEVICE_ID, 3, 0);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, &len);
	*is_true = answer[0] == gd->part.id[0] && (len < 4 || !memcmp(answer, answer + 2, 2));
	return ret;
}

/* A controller that gets dummy clocks or lengths wrong gives other bytes one by one. */
static int gd_check_reads_agree(struct gd_nor *gd, bool *is_true)
{
	u8 together[4], single;
	unsigned int i;
	int ret;

	ret = gd_security_read(gd, 0, sizeof(together), together);
	for (i = 0; !ret && *is_true && i < sizeof(together); i++) {
		ret = gd_security_read(gd, i, 1, &single);
		*is_true = single == together[i];
	}

	return ret;
}

/*
 * Sets gd->otp_read_max, which is 0 if no read of the registers can be trusted.
 * Return: 0, or as gd_exec().
 */
int gd_security_check(struct gd_nor *gd)
{
	bool is_true;
	int ret;

	gd->otp_read_max = GD_PAGE_SIZE;
	ret = gd_check_device_id(gd, 4, &is_true);
	if (!ret && !is_true) {
		gd->otp_read_max = GD_SHORT_READ;
		ret = gd_check_device_id(gd, GD_SHORT_READ, &is_true);
	}
	if (!ret && is_true)
		ret = gd_check_reads_agree(gd, &is_true);
	if (ret || !is_true)
		gd->otp_read_max = 0;

	return ret;
}

/* Return: the length of the unique ID, or 0 if there is none. */
size_t gd_uid_len(const struct gd_nor *gd)
{
	if (gd->part.uid == GD_UID_NONE)
		return 0;

	return gd->part.uid == GD_UID_SFDP ? GD_SFDP_UID_LEN : GD_UID_LEN;
}

static int gd_uid_from_sfdp(struct gd_nor *gd)
{
	u32 done, piece;
	int ret;

	for (done = 0; done < GD_SFDP_UID_LEN; done += piece) {
		piece = GD_SFDP_UID_LEN - done;
		ret = gd_fetch(gd, SPINOR_OP_RDSFDP, 3, GD_SFDP_UID_ADDR + done, &piece);
		if (ret)
			return ret;

		memcpy(gd->uid + done, gd->nor->bouncebuf, piece);
	}

	return 0;
}

/* 4Bh takes no other address than 0, so the ID has to come in one command. */
static int gd_uid_from_4bh(struct gd_nor *gd, bool *is_true)
{
	u32 len = GD_UID_LEN;
	u8 naddr;
	int ret;

	*is_true = false;
	if (gd->otp_read_max < GD_UID_LEN)
		return 0;

	ret = gd_addr_select_otp(gd, &naddr);
	if (ret)
		return ret;

	ret = gd_fetch(gd, GD_OP_READ_UID, naddr, 0, &len);
	if (ret || len != GD_UID_LEN)
		return ret;

	memcpy(gd->uid, gd->nor->bouncebuf, len);

	/* A controller that splits reads without saying so cuts an odd length elsewhere. */
	len--;
	ret = gd_fetch(gd, GD_OP_READ_UID, naddr, 0, &len);
	*is_true = !memcmp(gd->uid, gd->nor->bouncebuf, len);
	return ret;
}

/*
 * Reads gd->uid, or withholds it and says why.
 * Return: 0, or as gd_exec().
 */
int gd_uid_fetch(struct gd_nor *gd)
{
	size_t half = gd_uid_len(gd) / 2;
	bool is_true = true;
	int ret;

	if (gd->part.uid == GD_UID_NONE)
		return 0;

	if (gd->part.uid == GD_UID_SFDP)
		ret = gd_uid_from_sfdp(gd);
	else
		ret = gd_uid_from_4bh(gd, &is_true);
	if (ret)
		return ret;

	/*
	 * Older chips send half an ID or none. The pieces of a split read come
	 * from a line that nothing drives, or are the first piece again.
	 */
	if (!memchr_inv(gd->uid + half, 0xff, half) || !memchr_inv(gd->uid + half, 0, half) ||
	    !memcmp(gd->uid, gd->uid + half, half))
		is_true = false;

	if (!is_true) {
		dev_warn(gd->nor->dev, "no unique ID: the chip or the controller gives none whole\n");
		gd->part.uid = GD_UID_NONE;
	}

	return 0;
}
