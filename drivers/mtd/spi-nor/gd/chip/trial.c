// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the array with a read command of the driver's choice, mostly at probe, before
 * the core has chosen one.
 *
 * Some controllers claim to support a read and then return wrong bytes for it. So a read
 * that a stock kernel would not use has to pass a trial first. The trial finds some varied
 * data with a read on one line, and checks that the wider read gives the same bytes.
 */
#include "../gd.h"

#define GD_TRIAL_LEN	32

/*
 * The trial's address ends in these three nibbles. A 1-4-4 read sends one nibble of the
 * address with each clock, so they take all four lines low, high and low again.
 */
#define GD_SAMPLE_OFFSET	0x0f0

/*
 * Some controllers handle a short or unaligned read differently, so one of those is tried
 * too.
 */
#define GD_ODD_OFFSET		1
#define GD_ODD_LEN		3

/*
 * Returns the bit of the read that the core would choose from @caps, which is the highest
 * one. If @caps has no read, that is the plain read (03h).
 */
u32 gd_best_read(u32 caps)
{
	return BIT(__fls((caps & SNOR_HWCAPS_READ_MASK) | SNOR_HWCAPS_READ));
}

/* Returns the entry in the core's parameters for the best read in @caps. */
struct spi_nor_read_command *gd_read_for(struct gd_nor *gd, u32 caps)
{
	return &gd->nor->params->reads[spi_nor_hwcaps_read2cmd(gd_best_read(caps))];
}

u32 gd_dummy_clocks(const struct spi_nor_read_command *read)
{
	return read->num_mode_clocks + read->num_wait_states;
}

/*
 * Sets up @op for @read at @addr. The data length is two bytes, as when the core asks
 * whether a controller supports a read. The controller therefore gives us the answer that
 * it gives the core. gd_fetch() sets the real length.
 */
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

/* Reads up to a page of the array with the best read in @caps, whatever the core uses. */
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
 * Reads up to a page on one line, with the plain read (03h) or the fast read (0Bh), and
 * without the controller's direct mapping. This serves one_line_data in sysfs. A user can
 * compare the result with an ordinary read of the MTD, to check the wider command and the
 * mapping that the core uses.
 */
int gd_read_on_one_line(struct gd_nor *gd, u32 addr, u32 len, u8 *buf)
{
	u32 caps = gd->nor->params->hwcaps.mask & GD_SINGLE_CAPS;
	u32 limit_hz = gd->part.read_mhz * HZ_PER_MHZ;
	int ret;

	/*
	 * Prefer 03h, which has no dummy clocks that a controller could get wrong. But
	 * above its clock limit, 03h may itself give wrong bytes, and is useless for
	 * comparing.
	 */
	if (caps & SNOR_HWCAPS_READ && gd->hz <= limit_hz)
		caps = SNOR_HWCAPS_READ;
	else if (!(caps & SNOR_HWCAPS_READ_FAST) && limit_hz)
		return -EOPNOTSUPP;

	ret = gd_read_with(gd, caps, addr, len, buf);
	if (ret)
		return ret;

	return gd_check_answers(gd);
}

/*
 * Returns whether the sample in @buf would show up a fault on any of four data lines. A
 * quad read carries one nibble with each clock, one bit on each line. Each line has to be
 * seen high and low, or it could be stuck. It also has to differ from each other line at
 * some time, or the two could be swapped or shorted. Blank flash, for example, proves
 * nothing: lines that are only pulled up read as FFh too.
 */
static bool gd_exercises_every_line(const u8 *buf)
{
	u8 high = 0, low = 0, unlike_next = 0, unlike_opposite = 0;
	unsigned int i;

	for (i = 0; i < 2 * GD_TRIAL_LEN; i++) {
		/* The nibble is put in both halves of the byte, so that ror8() rotates it. */
		u8 lines = (buf[i / 2] >> (i % 2 * 4) & 0xf) * 0x11;

		high |= lines;
		low |= ~lines;
		unlike_next |= lines ^ ror8(lines, 1);
		unlike_opposite |= lines ^ ror8(lines, 2);
	}

	return (high & low & unlike_next & unlike_opposite) == 0xff;
}

/*
 * Fills @sample with bytes of the array that are varied enough for a trial, using the best
 * read in @caps. Boot images start at 0 or at a power of two, so it looks just past those
 * addresses: at 0xf0, 0x4f0, 0x8f0, 0x10f0 and so on. Returns the address of the sample, 0
 * if there is none, or -errno.
 */
static int gd_find_sample(struct gd_nor *gd, u32 caps, u8 *sample)
{
	u32 start;
	int ret;

	for (start = 0; start < min_t(u32, gd->part.size, SZ_16M); start = 2 * start ?: SZ_1K) {
		ret = gd_read_with(gd, caps, start + GD_SAMPLE_OFFSET, GD_TRIAL_LEN, sample);
		if (ret)
			return gd_ignore_refusal(ret);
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
		return gd_ignore_refusal(ret);
	if (!memcmp(found, sample, GD_TRIAL_LEN))
		return 1;

	dev_warn(gd->nor->dev, "read %02Xh gives other bytes than one line; doing without it\n",
		 gd_read_for(gd, caps)->opcode);

	/*
	 * If the controller has garbled the read's mode bits, the chip may be in
	 * continuous read now. This gets it out again, and returns 0 if that works.
	 */
	return gd_chip_check_id(gd);
}

/*
 * Removes reads from *caps, best first, until the best one left is either in @trusted or
 * passes the trial. If the flash has no suitable data, no read passes.
 */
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
