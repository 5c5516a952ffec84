// SPDX-License-Identifier: GPL-2.0
/*
 * The security registers, as MTD's user OTP. Despite the name, such a "region" can be erased
 * and written again until its one-way lock bit is set. An "offset" counts through the regions
 * without gaps, as MTD's do. On the chip, the regions are 4 KiB apart.
 *
 * The core's helpers do not fit. They program a whole region with one command, but these chips
 * wrap around at the end of a page. And the OTP commands have no 4-byte opcodes, so the length
 * of their address follows the chip's mode. GM25VQ64C has an OTP mode instead of those
 * commands, in which its region takes the place of the array's last sector.
 */
#include "gd.h"

/* Some controllers serve any longer read from their window on the array, whatever its opcode. */
#define GD_OTP_READ_LEN		2U

static bool gd_has_otp_mode(const struct gd_nor *gd)
{
	return gd->layout->read_op[GD_SR_OTP];
}

/* Sets the chip up for OTP commands. gd_addr_select() explains @keep_wel. */
int gd_otp_select(struct gd_nor *gd, bool keep_wel)
{
	bool four = gd->status.live & gd->layout->adp && gd->addr.method != GD_ADDR_EAR;

	if (gd_has_otp_mode(gd))
		return gd_cmd_twice(gd, GD_OP_ENTER_OTP);

	return gd_addr_select(gd, four, 0, keep_wel);
}

static int gd_otp_begin(struct gd_nor *gd)
{
	int ret;

	ret = gd_begin_with_status(gd);
	if (ret)
		return ret;

	return gd_otp_select(gd, false);
}

/* Both ways of ending read the ID, so that the bytes of a silent chip do not pass for data. */
static int gd_otp_end(struct gd_nor *gd, int ret)
{
	if (!ret)
		ret = gd_has_otp_mode(gd) ? gd_cmd_twice(gd, SPINOR_OP_WRDI) : gd_check_id(gd);

	return gd_end(gd, ret);
}

/* Returns the command for @offset that has the @opcode or, in OTP mode, the @array_opcode. */
static struct gd_op gd_otp_op(const struct gd_nor *gd, u8 opcode, u8 array_opcode, u32 offset)
{
	const struct gd_otp_regions *otp = &gd->part->otp;

	return (struct gd_op){
		.opcode = gd_has_otp_mode(gd) ? array_opcode : opcode,
		.naddr = gd->addr.four ? 4 : 3,
		.addr = otp->base + offset / otp->len * GD_OTP_STRIDE + offset % otp->len,
	};
}

static int gd_otp_fetch(struct gd_nor *gd, u32 offset, u32 len, u8 *buf)
{
	u32 done, piece;
	struct gd_op op;
	int ret = 0;

	for (done = 0; done < len && !ret; done += piece) {
		op = gd_otp_op(gd, SPINOR_OP_RSECR, SPINOR_OP_READ_FAST, offset + done);
		op.ndummy = 1;
		piece = min(GD_OTP_READ_LEN - op.addr % GD_OTP_READ_LEN, len - done);
		ret = gd_fetch(gd, &op, piece, buf + done);
	}

	return ret;
}

/*
 * Fails with -EIO unless the bytes at @offset equal @buf, or FFh if @buf is NULL. Without
 * @exact, it is enough that a program can make them so, which only turns ones into zeros.
 */
static int gd_otp_compare(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf, bool exact)
{
	u8 found[GD_OTP_READ_LEN], want, have;
	int ret = 0;
	u32 i;

	for (i = 0; i < len; i++) {
		if (!(i % sizeof(found)))
			ret = gd_otp_fetch(gd, offset + i, min(len - i, GD_OTP_READ_LEN), found);
		if (ret)
			return ret;

		want = buf ? buf[i] : 0xff;
		have = found[i % sizeof(found)];
		if (want != (exact ? have : have & want)) {
			dev_err(gd->nor->dev, "OTP offset %#x holds %02x, %s %02x\n", offset + i,
				have, exact ? "instead of" : "so erase it before writing", want);
			return -EIO;
		}
	}

	return 0;
}

/*
 * Programs up to @len bytes at @offset or, without @buf, erases the region there. Returns how
 * many bytes it has programmed, or -errno. A dip ends OTP mode, and the command would then hit
 * the array. So the mode is selected again after the Write Enable, and for the read back.
 */
static int gd_otp_job(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf)
{
	u32 flag = buf ? gd->layout->program_error : gd->layout->erase_error;
	struct gd_op op = gd_otp_op(gd, SPINOR_OP_ESECR, SPINOR_OP_BE_4K, offset);
	int sent, ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (!ret)
		ret = gd_otp_select(gd, true);
	if (!ret)
		ret = gd_job_begin(gd, flag, buf ? 0 : SZ_4K);
	if (ret)
		return ret;

	if (buf) {
		op = gd_otp_op(gd, SPINOR_OP_PSECR, SPINOR_OP_PP, offset);
		len = min(len, GD_PAGE_SIZE - offset % GD_PAGE_SIZE);
		memcpy(gd->nor->bouncebuf, buf, len);
	}

	sent = gd_transfer(gd->nor, &op, buf ? SPI_MEM_DATA_OUT : SPI_MEM_NO_DATA, len);
	if (sent < 0)
		return sent;

	ret = spi_nor_wait_till_ready(gd->nor);
	if (!ret)
		ret = gd_otp_select(gd, false);

	return ret ?: sent;
}

/* The next five functions are the core's OTP hooks. It calls them for one region at a time. */

static int gd_otp_read(struct spi_nor *nor, loff_t offset, size_t len, u8 *buf)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_otp_begin(gd);
	if (!ret)
		ret = gd_otp_fetch(gd, offset, len, buf);

	ret = gd_otp_end(gd, ret);
	return ret ?: len;
}

/* Writes up to the end of a page. The core calls again for the rest. */
static int gd_otp_write(struct spi_nor *nor, loff_t offset, size_t len, const u8 *buf)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int done = 0, ret;

	ret = gd_otp_begin(gd);
	if (!ret) {
		done = gd_otp_job(gd, offset, len, buf);
		ret = done < 0 ? done : gd_otp_compare(gd, offset, done, buf, true);
	}

	ret = gd_otp_end(gd, ret);
	return ret ?: done;
}

static int gd_otp_erase(struct spi_nor *nor, loff_t offset)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_otp_begin(gd);
	if (!ret)
		ret = gd_otp_job(gd, offset, 0, NULL);
	if (!ret)
		ret = gd_otp_compare(gd, offset, gd->part->otp.len, NULL, true);

	return gd_otp_end(gd, ret);
}

static int gd_otp_is_locked(struct spi_nor *nor, unsigned int region)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	ret = gd_begin_with_status(gd);
	return gd_end(gd, ret ?: gd->status.live >> (gd->part->otp.lock_bit + region) & 1);
}

static int gd_otp_lock(struct spi_nor *nor, unsigned int region)
{
	struct gd_nor *gd = nor_to_gd(nor);
	u32 bit = BIT(gd->part->otp.lock_bit + region);

	return gd_store_bits(gd, bit, bit);
}

static const struct spi_nor_otp_ops gd_otp_ops = {
	.read = gd_otp_read,
	.write = gd_otp_write,
	.erase = gd_otp_erase,
	.lock = gd_otp_lock,
	.is_locked = gd_otp_is_locked,
};

/* Sets gd->otp.is_whole if the halves of some region differ, and *@has_data if one is not blank. */
static int gd_otp_compare_halves(struct gd_nor *gd, bool *has_data)
{
	u32 half = gd->part->otp.len / 2, size = gd->part->otp.regions * 2 * half, offset;
	u8 lower[GD_OTP_READ_LEN], upper[GD_OTP_READ_LEN];
	int ret;

	for (offset = 0; offset < size && !gd->otp.is_whole; offset += sizeof(lower)) {
		if (offset & half)
			continue;

		ret = gd_otp_fetch(gd, offset, sizeof(lower), lower);
		if (!ret)
			ret = gd_otp_fetch(gd, offset + half, sizeof(upper), upper);
		if (ret)
			return ret;

		gd->otp.is_whole = memcmp(lower, upper, sizeof(lower));
		*has_data |= !!memchr_inv(lower, 0xff, sizeof(lower));
	}

	return 0;
}

/*
 * GD25LQ128C cannot be told from GD25LQ128D, but its regions have half the size, and a write to
 * an upper half may wrap around into the lower one. The halves then mirror each other. Blank
 * regions cannot show that, so there one byte of the write goes ahead as a test.
 */
static int gd_otp_check_size(struct gd_nor *gd, u32 offset, u32 len, const u8 *buf)
{
	const u8 *first = memchr_inv(buf, 0xff, len);
	u32 region_len = gd->part->otp.len;
	bool has_data = false;
	int ret;

	if (!(gd->part->flags & GD_OTP_MAY_BE_HALF) || !first ||
	    offset % region_len + len <= region_len / 2)
		return 0;

	ret = gd_otp_compare_halves(gd, &has_data);
	if (!ret && !has_data && !gd->otp.is_whole) {
		offset += first - buf;
		ret = gd_otp_job(gd, offset, 1, first);
		if (ret >= 0)
			ret = gd_otp_compare_halves(gd, &has_data);
		if (!ret && !gd->otp.is_whole)
			ret = gd_otp_job(gd, round_down(offset, region_len), 0, NULL);
	}
	if (ret || gd->otp.is_whole)
		return ret;

	dev_err(gd->nor->dev, "the OTP regions have only %u bytes\n", region_len / 2);
	return -EIO;
}

/* The core writes a region at a time, but a write that is refused must change none of them. */
static int gd_mtd_otp_write(struct mtd_info *mtd, loff_t to, size_t len, size_t *retlen,
			    const u8 *buf)
{
	struct gd_nor *gd = mtd_to_gd(mtd);
	const struct gd_otp_regions *otp = &gd->part->otp;
	u32 size = otp->regions * otp->len, offset = to, locks;
	int ret;

	if (to < 0 || to >= size)
		return 0;

	len = min_t(size_t, len, size - offset);
	locks = GENMASK((offset + len - 1) / otp->len, offset / otp->len) << otp->lock_bit;

	spi_nor_prep_and_lock(gd->nor);
	ret = gd_otp_begin(gd);
	if (!ret && !(gd->status.live & locks)) {
		ret = gd_otp_compare(gd, offset, len, buf, false);
		if (!ret)
			ret = gd_otp_check_size(gd, offset, len, buf);
	}

	ret = gd_otp_end(gd, ret);
	spi_nor_unlock_and_unprep(gd->nor);
	if (ret)
		return ret;

	return gd->otp.core_write(mtd, to, len, retlen, buf);
}

/*
 * While it registers a flash, the MTD core makes an nvmem device of each OTP area. That would
 * renumber the nvmem devices that probe later, and take the cells that the device tree means
 * for the array. So until then it sees an area only if the device tree has a node for it.
 */
bool gd_otp_is_hidden(struct mtd_info *mtd, const char *compatible)
{
	struct device_node *np, *cell;
	bool is_hidden;

	if (device_is_registered(&mtd->dev) || !list_empty(&mtd->partitions))
		return false;

	np = of_get_compatible_child(mtd_get_of_node(mtd), compatible);
	is_hidden = !np;

	/* A cell without a size would fail the probe of the whole flash. */
	for_each_child_of_node(np, cell)
		is_hidden |= of_property_count_u32_elems(cell, "reg") == 1;

	of_node_put(np);
	return is_hidden;
}

static int gd_mtd_otp_info(struct mtd_info *mtd, size_t len, size_t *retlen, struct otp_info *info)
{
	if (gd_otp_is_hidden(mtd, "user-otp"))
		return -ENODATA;

	return mtd_to_gd(mtd)->otp.core_info(mtd, len, retlen, info);
}

/* Offers the regions, unless the controller cannot read them. */
void gd_otp_probe(struct gd_nor *gd)
{
	const struct gd_otp_regions *otp = &gd->part->otp;
	int ret;
	u8 byte;

	ret = gd_otp_read(gd->nor, 0, 1, &byte);
	if (ret == -EOPNOTSUPP) {
		dev_info(gd->nor->dev, "no OTP: the controller cannot read it\n");
		return;
	}

	/* Without gaps between the regions, the addresses that the core passes us are offsets. */
	gd->otp.org.len = otp->len;
	gd->otp.org.offset = otp->len;
	gd->otp.org.n_regions = otp->regions;
	gd->nor->params->otp.org = &gd->otp.org;
	gd->nor->params->otp.ops = &gd_otp_ops;
}

void gd_otp_init_mtd(struct gd_nor *gd)
{
	struct mtd_info *mtd = &gd->nor->mtd;

	gd->otp.core_info = mtd->_get_user_prot_info;
	gd->otp.core_write = mtd->_write_user_prot_reg;
	mtd->_get_user_prot_info = gd_mtd_otp_info;
	mtd->_write_user_prot_reg = gd_mtd_otp_write;
}
