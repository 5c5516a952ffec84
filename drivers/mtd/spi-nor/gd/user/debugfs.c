// SPDX-License-Identifier: GPL-2.0
/* The status registers, decoded. */
#include <linux/seq_file.h>

#include "../gd.h"

static const struct {
	const char *name;
	u8 mask;
} gd_fields[] = {
	{ "SRP1", GD_MASK(srp1) },
	{ "BP", GD_MASK(bp) },
	{ "bottom", GD_MASK(bottom) },
	{ "sectors", GD_MASK(sectors) },
	{ "CMP", GD_MASK(cmp) },
	{ "EBL", GD_MASK(boot_lock) },
	{ "EBL sector", GD_MASK(boot_sector) },
	{ "QE", GD_MASK(qe) },
	{ "WXDIS", GD_MASK(wxdis) },
	{ "DC0", GD_MASK(dc) },
	{ "dummy", GD_MASK(dummy) },
	{ "HPF", GD_MASK(hpf) },
	{ "LPE", GD_MASK(lpe) },
	{ "WPS", GD_MASK(wps) },
	{ "ADS", GD_MASK(ads) },
	{ "ADP", GD_MASK(adp) },
	{ "DRV", GD_MASK(drive) },
	{ "program error", GD_MASK(program_error) },
	{ "erase error", GD_MASK(erase_error) },
};

static void gd_show_field(struct seq_file *s, const char *name, u32 mask, u32 status)
{
	if (mask)
		seq_printf(s, "%-16s%u\n", name, (status & mask) >> __ffs(mask));
}

int gd_show_registers(struct spi_nor *nor, struct seq_file *s)
{
	static const char * const names[] = { "SR1", "SR2", "SR3", "SR (OTP mode)" };
	struct gd_nor *gd = nor_to_gd(nor);
	const struct gd_otp *otp = &gd->part.otp;
	const struct gd_layout *l = &gd->layout;
	struct gd_range range;
	u32 status;
	int i, ret;

	ret = gd_get_chip_and_status(gd);
	status = gd->status.live;
	ret = gd_put_chip(gd, ret);
	if (ret)
		return ret;

	for (i = 0; i < GD_NUM_REGS; i++)
		if (l->read_op[i])
			seq_printf(s, "%-16s0x%02x\n", names[i], status >> (8 * i) & 0xff);

	gd_show_field(s, "SRP0", GD_SRP0, status);
	for (i = 0; i < ARRAY_SIZE(gd_fields); i++)
		gd_show_field(s, gd_fields[i].name, gd_layout_mask(l, gd_fields[i].mask), status);
	for (i = 0; gd->security.size && i < otp->regions; i++)
		seq_printf(s, "OTP %d locked    %u\n", i, status >> (otp->lock_bit + i) & 1);

	if (status & l->wps)
		return 0;

	range = gd_bp_decode(&gd->part, status);
	seq_printf(s, "%-16s0x%x 0x%x\n", "protected", range.start, range.len);
	return 0;
}
