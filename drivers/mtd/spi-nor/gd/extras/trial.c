// SPDX-License-Identifier: GPL-2.0
/*
 * Reads and programs that are wider than a stock kernel's. Controllers offer more than they
 * can do, so such a read is tried at probe, and such a program needs the user's word.
 */
#include "internal.h"

#define GD_TRIAL_LEN	32

/* An address that ends in these nibbles takes every line low, high and low. */
#define GD_SAMPLE_OFFSET	0x0f0

/* Some controllers send a short or unaligned read another way. */
#define GD_ODD_OFFSET		1
#define GD_ODD_LEN		3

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

/* The commands that may be used beside those that the base trusts. */
u32 gd_extras_caps(void)
{
	/* Some controllers accept a quad program and send its data on one line. */
	if (READ_ONCE(gd_extra_options.quad_program))
		return SNOR_HWCAPS_READ_MASK | SNOR_HWCAPS_PP_1_1_4;

	return SNOR_HWCAPS_READ_MASK;
}

/* Drops the best read from *caps until it is one of the @trusted, or is shown to work. */
int gd_extras_try_reads(struct gd_nor *gd, u32 trusted, u32 *caps)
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
