// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the array before the core has chosen its commands. Controllers offer more than they
 * can do, so a read that a stock kernel would not send is tried before it is used.
 */
#include "../gd.h"

#define GD_TRIAL_LEN	32

/* An address that ends in these nibbles takes every line low, high and low. */
#define GD_SAMPLE_OFFSET	0x0f0

/* Some controllers send a short or unaligned read another way. */
#define GD_ODD_OFFSET		1
#define GD_ODD_LEN		3

/* The capability of the best read in @caps, as the core will choose it. */
u32 gd_best_read(u32 caps)
{
	return BIT(__fls((caps & SNOR_HWCAPS_READ_MASK) | SNOR_HWCAPS_READ));
}

struct spi_nor_read_command *gd_read_for(struct gd_nor *gd, u32 caps)
{
	return &gd->nor->params->reads[spi_nor_hwcaps_read2cmd(gd_best_read(caps))];
}

u32 gd_dummy_clocks(const struct spi_nor_read_command *read)
{
	return read->num_mode_clocks + read->num_wait_states;
}

/* Its length is that of the core's own question, so that the length is no reason for a no. */
static void gd_read_op(struct gd_nor *gd, const struct spi_nor_read_command *read, u32 addr,
		       struct spi_mem_op *op)
{
	u32 bits = gd_dummy_clocks(read) * spi_nor_get_protocol_addr_nbits(read->proto);

	gd_op_init(op, read->opcode, gd->nor->params->addr_nbytes, addr);
	gd_op_data(op, gd->nor, SPI_MEM_DATA_IN, 2);
	op->dummy.nbytes = bits / BITS_PER_BYTE;
	spi_nor_spimem_setup_op(gd->nor, op, read->proto);
}

bool gd_read_is_supported(struct gd_nor *gd, const struct spi_nor_read_command *read)
{
	struct spi_mem_op op;

	gd_read_op(gd, read, 0, &op);
	return spi_mem_supports_op(gd->nor->spimem, &op);
}

/* Reads up to a page of the array with the best read in @caps, before the core has chosen. */
int gd_read_with(struct gd_nor *gd, u32 caps, u32 addr, u32 len, u8 *buf)
{
	struct spi_mem_op op;
	int ret;

	ret = gd_addr_select(gd, addr);
	if (ret < 0)
		return ret;

	gd_read_op(gd, gd_read_for(gd, caps), ret, &op);
	return gd_fetch(gd, &op, len, buf);
}

/*
 * Reads up to a page with 03h or 0Bh, and without the controller's direct mapping. A user can
 * compare the result with the core's own read, to check the wider commands and that mapping.
 */
int gd_read_on_one_line(struct gd_nor *gd, u32 addr, u32 len, u8 *buf)
{
	u32 caps = gd->nor->params->hwcaps.mask & GD_SINGLE_CAPS;
	u32 limit_hz = gd->part.read_mhz * HZ_PER_MHZ;
	int ret;

	/* 03h has no dummy clocks to get wrong, but above its clock limit it is no witness. */
	if (caps & SNOR_HWCAPS_READ && gd->hz <= limit_hz)
		caps = SNOR_HWCAPS_READ;
	else if (!(caps & SNOR_HWCAPS_READ_FAST) && limit_hz)
		return -EOPNOTSUPP;

	ret = gd_read_with(gd, caps, addr, len, buf);
	if (ret)
		return ret;

	return gd_check_answers(gd);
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
static int gd_find_sample(struct gd_nor *gd, u32 caps, u8 *sample)
{
	u32 start;
	int ret;

	for (start = 0; start < min_t(u32, gd->part.size, SZ_16M); start = 2 * start ?: SZ_1K) {
		ret = gd_read_with(gd, caps, start + GD_SAMPLE_OFFSET, GD_TRIAL_LEN, sample);
		if (ret)
			return gd_unless_refused(ret);
		if (gd_exercises_every_line(sample))
			return start + GD_SAMPLE_OFFSET;
	}

	dev_info(gd->nor->dev, "no data to try wide reads on, so using fewer lines for now\n");
	return 0;
}

/* Returns 1 if the best read in @caps gives @sample at @addr, 0 if it does not, or -errno. */
static int gd_read_works(struct gd_nor *gd, u32 caps, u32 addr, const u8 *sample)
{
	u8 found[GD_TRIAL_LEN];
	int ret;

	ret = gd_read_with(gd, caps, addr, GD_TRIAL_LEN, found);
	if (!ret && !memcmp(found, sample, GD_TRIAL_LEN))
		ret = gd_read_with(gd, caps, addr + GD_ODD_OFFSET, GD_ODD_LEN,
				   found + GD_ODD_OFFSET);
	if (ret)
		return gd_unless_refused(ret);
	if (!memcmp(found, sample, GD_TRIAL_LEN))
		return 1;

	dev_warn(gd->nor->dev, "read %02Xh gives other bytes than one line; doing without it\n",
		 gd_read_for(gd, caps)->opcode);

	/* Garbled mode bits may have started continuous read. */
	return gd_chip_check_id(gd);
}

/* Drops the best read from *caps until it is one of the @trusted, or is shown to work. */
int gd_try_reads(struct gd_nor *gd, u32 trusted, u32 *caps)
{
	u8 sample[GD_TRIAL_LEN];
	int addr, ret;

	if (gd_best_read(*caps) & trusted)
		return 0;

	addr = gd_find_sample(gd, *caps & GD_SINGLE_CAPS, sample);
	if (addr < 0)
		return addr;

	for (; !(gd_best_read(*caps) & trusted); *caps &= ~gd_best_read(*caps)) {
		ret = addr ? gd_read_works(gd, *caps, addr, sample) : 0;
		if (ret)
			return min(ret, 0);
	}

	return 0;
}
