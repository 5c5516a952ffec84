// SPDX-License-Identifier: GPL-2.0
/*
 * The security registers on the chip. The core's helpers do not fit: they write
 * past the end of a page and take the address length of the array.
 */
#include "../gd.h"

#define GD_OP_READ_DEVICE_ID	0x90

/* Too short for any controller's memory window. */
#define GD_SHORT_READ		2

#define GD_COMPARE_LEN		64

/* GM25VQ64C has no commands for its OTP, but a mode that maps it over a sector. */
static bool gd_has_otp_mode(const struct gd_nor *gd)
{
	return gd->layout.read_op[GD_SR_OTP];
}

/* Sets the chip up for reading, writing and erasing them. gd_security_close() has to follow. */
int gd_security_open(struct gd_nor *gd)
{
	int ret;

	ret = gd_addr_select_otp(gd);
	if (ret < 0)
		return ret;

	gd->otp.naddr = ret;
	return gd_has_otp_mode(gd) ? gd_cmd_surely(gd, GD_OP_ENTER_OTP) : 0;
}

/*
 * Leaves OTP mode, and shows on every part that the chip is still answering. Returns
 * @ret, or its own error. After either, gd_end() sees to leaving OTP mode.
 */
int gd_security_close(struct gd_nor *gd, int ret)
{
	if (ret)
		return ret;

	return gd_cmd_surely(gd, SPINOR_OP_WRDI);
}

/* Begins a job, and makes sure that no dip before its write enable sends it to other cells. */
static int gd_security_enable(struct gd_nor *gd, enum gd_job_kind kind)
{
	int ret;

	ret = gd_job_enable(gd, kind);
	if (ret)
		return ret;

	return gd_has_otp_mode(gd) ? gd_check_otp_mode(gd) : gd_addr_check(gd);
}

static u32 gd_security_address(const struct gd_nor *gd, u32 offset)
{
	const struct gd_otp_regions *otp = &gd->part.otp;

	return otp->base + (offset >> __ffs(otp->len)) * GD_OTP_STRIDE + (offset & (otp->len - 1));
}

/* Programs wrap at the end of a page, and on some parts so do reads. */
static u32 gd_within_page(u32 offset, u32 len)
{
	return min(len, GD_PAGE_SIZE - offset % GD_PAGE_SIZE);
}

int gd_security_read(struct gd_nor *gd, u32 offset, u32 len, u8 *buf)
{
	u8 opcode = gd_has_otp_mode(gd) ? SPINOR_OP_READ_FAST : SPINOR_OP_RSECR;
	struct spi_mem_op op;
	u32 done, piece;
	int ret = 0;

	for (done = 0; !ret && done < len; done += piece) {
		piece = min(gd_within_page(offset + done, len - done), gd->otp.read_max);
		gd_op_init_read(&op, opcode, gd->otp.naddr,
				gd_security_address(gd, offset + done));
		ret = gd_fetch(gd, &op, piece, buf + done);
	}

	return ret;
}

/* Checks that they hold @buf, or are blank without it. With !@exact, that they can take it. */
int gd_security_compare(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf, bool exact)
{
	u8 found[GD_COMPARE_LEN], want, have;
	int ret;
	u32 i;

	for (i = 0; i < len; i++) {
		if (!(i % sizeof(found))) {
			ret = gd_security_read(gd, offset + i, min_t(u32, len - i, sizeof(found)),
					       found);
			if (ret)
				return ret;
		}

		want = buf ? buf[i] : 0xff;
		have = found[i % sizeof(found)];
		if (want != (exact ? have : have & want)) {
			dev_err(gd->nor->dev, "OTP address %#x holds %02x, %s %02x\n",
				gd_security_address(gd, offset + i), have,
				exact ? "instead of" : "so erase it before writing", want);
			return -EIO;
		}
	}

	return 0;
}

/*
 * GD25LQ128C looks like the D but has half its OTP, and an address beyond that may
 * wrap. So until the halves of a region are seen to differ, data that is in both
 * means -EIO for an @offset in an upper half. Blank regions tell nothing.
 */
static int gd_security_check_size(struct gd_nor *gd, u32 offset)
{
	u8 lower[GD_COMPARE_LEN], upper[GD_COMPARE_LEN];
	u32 half = gd->part.otp.len / 2;
	bool blank = true;
	int ret;

	if (!(offset & half) || !(gd->part.flags & GD_OTP_MAY_BE_HALF) ||
	    gd->otp.size_is_proven)
		return 0;

	for (offset = 0; offset < gd->otp.size; offset += sizeof(lower)) {
		if (offset & half)
			continue;

		ret = gd_security_read(gd, offset, sizeof(lower), lower);
		if (!ret)
			ret = gd_security_read(gd, offset + half, sizeof(upper), upper);
		if (ret)
			return ret;

		gd->otp.size_is_proven = memcmp(lower, upper, sizeof(lower));
		if (gd->otp.size_is_proven)
			return 0;

		blank &= !memchr_inv(lower, 0xff, sizeof(lower));
	}

	if (blank)
		return 0;

	dev_err(gd->nor->dev,
		"each OTP region repeats after %u bytes, as on GD25LQ128C; use only those\n", half);
	return -EIO;
}

/* Programs up to @len bytes of one page. Returns how many the controller took, or -errno. */
static int gd_security_program(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf)
{
	u8 opcode = gd_has_otp_mode(gd) ? SPINOR_OP_PP : SPINOR_OP_PSECR;
	struct spi_mem_op op;
	int sent, ret;

	ret = gd_security_check_size(gd, offset);
	if (!ret)
		ret = gd_security_enable(gd, GD_JOB_OTP_PAGE);
	if (ret)
		return ret;

	memcpy(gd->nor->bouncebuf, buf, len);
	gd_op_init(&op, opcode, gd->otp.naddr, gd_security_address(gd, offset));
	sent = gd_transfer(gd, &op, SPI_MEM_DATA_OUT, len);
	if (sent < 0)
		return sent;

	/* The size is checked again, since if all was blank only this write can show it. */
	ret = gd_job_wait(gd);
	if (!ret)
		ret = gd_security_check_size(gd, offset);

	return ret ?: sent;
}

/* Writes @buf, and reads it back. */
int gd_security_write(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf)
{
	u32 done, piece;
	int ret;

	for (done = 0; done < len; done += ret) {
		piece = gd_within_page(offset + done, len - done);
		ret = gd_security_program(gd, offset + done, piece, buf + done);
		if (ret < 0)
			return ret;
	}

	return gd_security_compare(gd, offset, len, buf, true);
}

/* Erases the region at @offset, and checks that it is blank. */
int gd_security_erase(struct gd_nor *gd, u32 offset)
{
	u8 opcode = gd_has_otp_mode(gd) ? SPINOR_OP_BE_4K : SPINOR_OP_ESECR;
	int ret;

	ret = gd_security_enable(gd, GD_JOB_ERASE);
	if (!ret)
		ret = gd_cmd_at(gd, opcode, gd->otp.naddr, gd_security_address(gd, offset));
	if (!ret)
		ret = gd_job_wait(gd);
	if (ret)
		return ret;

	return gd_security_compare(gd, offset, gd->part.otp.len, NULL, true);
}

/*
 * Blank OTP and a blank array read alike, so neither shows whether a controller
 * sends our opcode or reads its memory window instead. 90h has the same shape
 * and a known answer: manufacturer and device, over and over.
 * Returns 1 if @len bytes of it are right, 0 if not, or -errno.
 */
static int gd_device_id_is_right(struct gd_nor *gd, u32 len)
{
	const u8 *answer = gd->nor->bouncebuf;
	struct spi_mem_op op;
	int ret;

	gd_op_init(&op, GD_OP_READ_DEVICE_ID, 3, 0);
	ret = gd_transfer(gd, &op, SPI_MEM_DATA_IN, len);
	if (ret < 0)
		return ret;

	return answer[0] == gd->part.id[0] && (ret < 4 || !memcmp(answer, answer + 2, 2));
}

/* A controller that gets dummy clocks or lengths wrong gives other bytes one by one. */
static int gd_reads_agree(struct gd_nor *gd)
{
	u8 together[4], singly[4];
	int i, ret;

	ret = gd_security_open(gd);
	if (!ret)
		ret = gd_security_read(gd, 0, sizeof(together), together);
	for (i = 0; !ret && i < sizeof(singly); i++)
		ret = gd_security_read(gd, i, 1, singly + i);

	ret = gd_security_close(gd, ret);
	return ret ?: !memcmp(together, singly, sizeof(singly));
}

/* Puts the registers on offer, if this controller reads them right. */
int gd_security_probe(struct gd_nor *gd)
{
	struct gd_otp *otp = &gd->otp;
	int ret;

	otp->read_max = GD_PAGE_SIZE;
	ret = gd_device_id_is_right(gd, 4);
	if (!ret) {
		otp->read_max = GD_SHORT_READ;
		ret = gd_device_id_is_right(gd, GD_SHORT_READ);
	}
	if (ret > 0)
		ret = gd_reads_agree(gd);
	if (!ret)
		dev_warn(gd->nor->dev, "no OTP: the controller gives other bytes for it\n");

	/* The core is told of regions without gaps, so the addresses that it passes are offsets. */
	otp->org.n_regions = ret > 0 ? gd->part.otp.regions : 0;
	otp->org.len = gd->part.otp.len;
	otp->org.offset = otp->org.len;
	otp->size = otp->org.n_regions * otp->org.len;
	return min(ret, 0);
}
