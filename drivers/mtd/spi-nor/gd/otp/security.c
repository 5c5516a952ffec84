// SPDX-License-Identifier: GPL-2.0
/*
 * Reads, programs and erases the security registers, which are the chip's OTP regions.
 *
 * The core's helpers for this do not fit. They program a whole region with one command, but
 * these chips wrap around at the end of a 256-byte page. They also send as many address
 * bytes as for the array, but the OTP commands have no 4-byte opcodes, and follow the
 * chip's address mode.
 *
 * GigaDevice's parts have commands of their own for OTP: 48h reads, 42h programs and 44h
 * erases. GM25VQ64C has an OTP mode instead, in which its one region takes the place of the
 * array's last sector, and the ordinary commands reach it. 3Ah enters that mode, and 04h
 * leaves it.
 */
#include "../gd.h"

#define GD_OP_READ_DEVICE_ID	0x90

/*
 * Some controllers serve longer reads from their memory-mapped window on the array,
 * whatever the opcode. A read of this many bytes is too short for that, and so reaches the
 * chip as it is.
 */
#define GD_SHORT_READ		2

/* How many bytes are read at a time for a comparison. */
#define GD_COMPARE_LEN		64

/* True for GM25VQ64C, the only part with a status register for OTP mode. */
static bool gd_has_otp_mode(const struct gd_nor *gd)
{
	return gd->layout.read_op[GD_SR_OTP];
}

/*
 * Sets the chip up for OTP commands: selects the address mode and bank 0, or enters OTP
 * mode. gd_security_close() has to follow.
 */
int gd_security_open(struct gd_nor *gd)
{
	int ret;

	ret = gd_addr_select_otp(gd);
	if (ret < 0)
		return ret;

	gd->otp.naddr = ret;
	return gd_has_otp_mode(gd) ? gd_cmd_twice(gd, GD_OP_ENTER_OTP) : 0;
}

/*
 * Leaves OTP mode. On every part, this also checks that the chip still answers, so that the
 * 00h or FFh of a silent chip does not pass for OTP data.
 *
 * Returns @ret if that is an error, or else its own result. After either error the chip may
 * still be in OTP mode, and the caller's gd_end() takes it out.
 */
int gd_security_close(struct gd_nor *gd, int ret)
{
	if (ret)
		return ret;

	return gd_cmd_twice(gd, SPINOR_OP_WRDI);
}

/*
 * Sends the write enable for a program or erase of OTP, and begins the job. A dip before
 * the write enable would have ended OTP mode or reset the address mode, and the command
 * would then change the wrong cells. So the mode is made sure of afterwards. A later dip
 * does no such harm, because it clears the write enable latch too.
 */
static int gd_security_enable(struct gd_nor *gd, enum gd_job_kind kind)
{
	int ret;

	ret = gd_job_enable(gd, kind);
	if (ret)
		return ret;

	return gd_has_otp_mode(gd) ? gd_check_otp_mode(gd) : gd_addr_check(gd);
}

/* Turns an MTD @offset into an address on the chip, where the regions are 4 KiB apart. */
static u32 gd_security_address(const struct gd_nor *gd, u32 offset)
{
	const struct gd_otp_regions *otp = &gd->part.otp;

	return otp->base + (offset >> __ffs(otp->len)) * GD_OTP_STRIDE + (offset & (otp->len - 1));
}

/*
 * Returns how many of the @len bytes at @offset lie in the first page. A program wraps
 * around at the end of a page, and on some parts so does a read of OTP.
 */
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

/*
 * Compares the @len bytes of OTP at @offset with @buf, or with FFh if @buf is NULL. With
 * @exact, they must be equal. Without it, they must only be programmable to @buf, so no bit
 * may have to go from 0 to 1. Logs the first byte that fails, and returns -EIO for it.
 */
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
 * Guards a write at @offset on a chip whose regions may be smaller than its row says.
 *
 * GD25LQ128C cannot be told from GD25LQ128D, but its regions have 512 bytes instead of
 * 1024. A write to the upper half of a region may then wrap around into the lower half. So
 * before and after such a write, compare the two halves of every region:
 *
 * - If the halves differ anywhere, the regions have their full size, and no later write
 *   needs the check.
 * - If they are equal and hold data, the upper half is taken for a mirror of the lower one,
 *   and the result is -EIO.
 * - If all regions are blank, nothing can be told yet, and the write may go ahead.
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

	/*
	 * Check the size again afterwards. If all regions were blank, only the data of this
	 * write can show that the halves mirror each other.
	 */
	ret = gd_job_wait(gd);
	if (!ret)
		ret = gd_security_check_size(gd, offset);

	return ret ?: sent;
}

/* Programs @buf at @offset, a page at a time, and reads it back to check it. */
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
 * Checks that the controller really sends a read with an unusual opcode, instead of reading
 * the array through its memory-mapped window. A read of OTP cannot show that, since blank
 * OTP and a blank array both give FFh. Read Device ID (90h) also has an address and then
 * data, but its answer is known: the manufacturer's byte and the device's byte, over and
 * over.
 *
 * Returns 1 if a read of @len bytes gives that answer, 0 if not, or -errno.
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

/*
 * Reads the first four bytes of OTP together, and then one by one. A controller that gets
 * the dummy clocks or the length wrong gives different bytes. Returns 1 if both ways agree,
 * 0 if not, or -errno.
 */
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

/*
 * Offers the OTP regions if this controller reads them correctly. If only very short reads
 * are correct, all reads of OTP are split into such pieces. Returns 0 whether or not the
 * regions are offered, or -errno after an error on the bus.
 */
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

	/*
	 * Tell the core that the regions start at 0 and have no gaps. The addresses that it
	 * passes to our hooks are then MTD offsets, and gd_security_address() converts
	 * them.
	 */
	otp->org.n_regions = ret > 0 ? gd->part.otp.regions : 0;
	otp->org.len = gd->part.otp.len;
	otp->org.offset = otp->org.len;
	otp->size = otp->org.n_regions * otp->org.len;
	return min(ret, 0);
}
