// SPDX-License-Identifier: GPL-2.0
/* Reads at probe that show what this board and this chip really do. */
#include <linux/sizes.h>
#include <linux/string.h>

#include "../gd.h"

/* An address that ends in these nibbles takes every line low, high and low. */
#define GD_SAMPLE_OFFSET	0x0f0

/* Some controllers send a short or unaligned read another way. */
#define GD_ODD_OFFSET		1
#define GD_ODD_LEN		3

/* Sets @op up as @read at @addr, into the bounce buffer. */
void gd_trial_op(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr,
		 struct spi_mem_op *op)
{
	gd_op_init(op, read->opcode, gd->nor->params->addr_nbytes, addr);
	gd_op_data(op, gd->nor, SPI_MEM_DATA_IN, GD_TRIAL_LEN);
	op->dummy.nbytes = gd_dummy_clocks(read) * spi_nor_get_protocol_addr_nbits(read->proto) / 8;
	spi_nor_spimem_setup_op(gd->nor, op, read->proto);
}

static int gd_trial_fetch(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr,
			  size_t len, u8 *buf)
{
	struct spi_mem_op op;
	size_t done;
	int ret;

	ret = gd_addr_select(gd, &addr, &len);
	if (ret)
		return ret;

	for (done = 0; done < len; done += op.data.nbytes) {
		gd_trial_op(gd, read, addr + done, &op);
		op.data.nbytes = len - done;
		ret = spi_mem_adjust_op_size(gd->nor->spimem, &op);
		if (ret || !op.data.nbytes)
			return -EOPNOTSUPP;

		/* A controller that fills in nothing must not pass on the last answer. */
		memset(gd->nor->bouncebuf, 0, op.data.nbytes);
		ret = gd_exec(gd, &op);
		if (ret)
			return ret;

		memcpy(buf + done, gd->nor->bouncebuf, op.data.nbytes);
	}

	return 0;
}

/*
 * Reads GD_TRIAL_LEN bytes of the array into @buf.
 * Return: as gd_exec().
 */
int gd_trial_read(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr, u8 *buf)
{
	return gd_trial_fetch(gd, read, addr, GD_TRIAL_LEN, buf);
}

/* On four lines, each has to be seen high, low, and unlike each of the others. */
static bool gd_exercises_every_line(const u8 *buf)
{
	u8 high = 0, low = 0, unlike_next = 0, unlike_opposite = 0;
	unsigned int i;

	for (i = 0; i < 2 * GD_TRIAL_LEN; i++) {
		u8 lines = (buf[i / 2] >> (i % 2 * 4) & 0xf) * 0x11;

		high |= lines;
		low |= ~lines;
		unlike_next |= lines ^ ror8(lines, 1);
		unlike_opposite |= lines ^ ror8(lines, 2);
	}

	return (high & low & unlike_next & unlike_opposite) == 0xff;
}

/* Boot images start at 0 or at a power of two. */
static int gd_find_sample(struct gd_nor *gd, const struct spi_nor_read_command *single,
			  struct gd_sample *sample)
{
	u32 start;
	int ret;

	sample->was_sought = true;
	for (start = 0; start < min_t(u32, gd->part.size, SZ_16M); start = 2 * start ?: SZ_1K) {
		ret = gd_trial_read(gd, single, start + GD_SAMPLE_OFFSET, sample->bytes);
		if (ret)
			return ret == -EOPNOTSUPP ? 0 : ret;

		if (gd_exercises_every_line(sample->bytes)) {
			sample->addr = start + GD_SAMPLE_OFFSET;
			return 0;
		}
	}

	dev_info(gd->nor->dev, "no data to try wide reads on, so using fewer lines for now\n");
	return 0;
}

/*
 * Sets *works if @wide gives the same as @single on bytes that prove something.
 * @sample starts as zeros, and keeps those for the next call.
 */
int gd_trial_prove(struct gd_nor *gd, const struct spi_nor_read_command *single,
		   const struct spi_nor_read_command *wide, struct gd_sample *sample, bool *works)
{
	u8 found[GD_TRIAL_LEN];
	int ret;

	*works = false;
	ret = sample->was_sought ? 0 : gd_find_sample(gd, single, sample);
	if (ret || !sample->addr)
		return ret;

	ret = gd_trial_read(gd, wide, sample->addr, found);
	if (!ret && !memcmp(found, sample->bytes, GD_TRIAL_LEN))
		ret = gd_trial_fetch(gd, wide, sample->addr + GD_ODD_OFFSET, GD_ODD_LEN,
				     found + GD_ODD_OFFSET);
	if (ret)
		return ret == -EOPNOTSUPP ? 0 : ret;

	*works = !memcmp(found, sample->bytes, GD_TRIAL_LEN);
	if (*works)
		return 0;

	dev_warn(gd->nor->dev, "read %02Xh gives other bytes than one line; doing without it\n",
		 wide->opcode);

	/* Garbled mode bits may have started continuous read. */
	return gd_check_id(gd);
}

/* Finds out with @read whether a 4-byte address overwrites EAR, as on Winbond's chips. */
int gd_trial_ear(struct gd_nor *gd, const struct spi_nor_read_command *read)
{
	u8 buf[GD_TRIAL_LEN], bank;
	int ret;

	if (gd->addressing != GD_ADDR_OPCODES && gd->addressing != GD_ADDR_MODE)
		return 0;

	ret = gd_trial_read(gd, read, SZ_16M, buf);
	if (ret)
		return ret == -EOPNOTSUPP ? 0 : ret;

	ret = gd_ear_get(gd, &bank);
	if (!ret && !bank)
		gd->ear_is_kept_in = gd->boot_ads;

	return ret;
}
