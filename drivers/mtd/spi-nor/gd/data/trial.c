// SPDX-License-Identifier: GPL-2.0
/* Reads at probe that show what this board and this chip really do. */
#include "../gd.h"

/* An address that ends in these nibbles takes every line low, high and low. */
#define GD_SAMPLE_OFFSET	0x0f0

/* Some controllers send a short or unaligned read another way. */
#define GD_ODD_OFFSET		1
#define GD_ODD_LEN		3

/* Its length is that of the core's own question, so that the length is no reason for a no. */
static void gd_trial_op(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr,
			struct spi_mem_op *op)
{
	u32 clocks = read->num_mode_clocks + read->num_wait_states;

	gd_op_init(op, read->opcode, gd->nor->params->addr_nbytes, addr);
	gd_op_data(op, gd->nor, SPI_MEM_DATA_IN, 2);
	op->dummy.nbytes = clocks * spi_nor_get_protocol_addr_nbits(read->proto) / BITS_PER_BYTE;
	spi_nor_spimem_setup_op(gd->nor, op, read->proto);
}

bool gd_trial_is_supported(struct gd_nor *gd, const struct spi_nor_read_command *read)
{
	struct spi_mem_op op;

	gd_trial_op(gd, read, 0, &op);
	return spi_mem_supports_op(gd->nor->spimem, &op);
}

static int gd_trial_fetch(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr,
			  u8 *buf, u32 len)
{
	struct spi_mem_op op;
	int ret;

	ret = gd_addr_select(gd, &addr);
	if (ret < 0)
		return ret;

	gd_trial_op(gd, read, addr, &op);
	return gd_fetch(gd, &op, len, buf);
}

/* Reads GD_TRIAL_LEN bytes of the array into @buf. */
int gd_trial_read(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr, u8 *buf)
{
	return gd_trial_fetch(gd, read, addr, buf, GD_TRIAL_LEN);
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

/*
 * Fills @sample with bytes that can prove a wide read. Boot images start at 0 or at a
 * power of two, so it looks there. Returns their address, 0 if there are none, or -errno.
 */
int gd_trial_find_sample(struct gd_nor *gd, const struct spi_nor_read_command *single, u8 *sample)
{
	u32 start;
	int ret;

	for (start = 0; start < min_t(u32, gd->part.size, SZ_16M); start = 2 * start ?: SZ_1K) {
		ret = gd_trial_read(gd, single, start + GD_SAMPLE_OFFSET, sample);
		if (ret)
			return gd_unless_refused(ret);
		if (gd_exercises_every_line(sample))
			return start + GD_SAMPLE_OFFSET;
	}

	dev_info(gd->nor->dev, "no data to try wide reads on, so using fewer lines for now\n");
	return 0;
}

/* Returns 1 if @wide gives @sample at @addr, 0 if it does not, or -errno. */
int gd_trial_compare(struct gd_nor *gd, const struct spi_nor_read_command *wide, u32 addr,
		     const u8 *sample)
{
	u8 found[GD_TRIAL_LEN];
	int ret;

	ret = gd_trial_read(gd, wide, addr, found);
	if (!ret && !memcmp(found, sample, GD_TRIAL_LEN))
		ret = gd_trial_fetch(gd, wide, addr + GD_ODD_OFFSET, found + GD_ODD_OFFSET,
				     GD_ODD_LEN);
	if (ret)
		return gd_unless_refused(ret);
	if (!memcmp(found, sample, GD_TRIAL_LEN))
		return 1;

	dev_warn(gd->nor->dev, "read %02Xh gives other bytes than one line; doing without it\n",
		 wide->opcode);

	/* Garbled mode bits may have started continuous read. */
	return gd_chip_check_id(gd);
}
