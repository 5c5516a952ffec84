// SPDX-License-Identifier: GPL-2.0
/* The status registers, decoded. */
#include <linux/seq_file.h>

#include "gd.h"

static void gd_show_field(struct seq_file *s, const char *name, u32 mask, u32 status)
{
	if (mask)
		seq_printf(s, "%-16s%u\n", name, (status & mask) >> __ffs(mask));
}

int gd_show_registers(struct spi_nor *nor, struct seq_file *s)
{
	static const char * const names[] = { "SR1", "SR2", "SR3", "SR (OTP mode)" };
	struct gd_nor *gd = nor_to_gd(nor);
	const struct gd_otp *otp = &gd->part->otp;
	const struct gd_layout *l = gd->part->layout;
	struct gd_range range;
	u32 status;
	int i, ret;

	ret = gd_lock(gd);
	if (ret)
		return ret;

	ret = gd_status_refresh(gd);
	status = gd->status;
	ret = gd_unlock(gd, ret);
	if (ret)
		return ret;

	for (i = 0; i < GD_NUM_REGS; i++)
		if (l->read_op[i])
			seq_printf(s, "%-16s0x%02x\n", names[i], status >> (8 * i) & 0xff);

	gd_show_field(s, "BP", l->bp, status);
	gd_show_field(s, "bottom", l->bottom, status);
	gd_show_field(s, "sectors", l->sectors, status);
	gd_show_field(s, "CMP", l->cmp, status);
	gd_show_field(s, "EBL", l->boot_lock, status);
	gd_show_field(s, "EBL sector", l->boot_sector, status);
	gd_show_field(s, "SRP0", GD_SRP0, status);
	gd_show_field(s, "SRP1", l->srp1, status);
	gd_show_field(s, "QE", l->qe, status);
	gd_show_field(s, "WXDIS", l->wxdis, status);
	gd_show_field(s, "DC", l->dc | l->dummy, status);
	gd_show_field(s, "HPF", l->hpf, status);
	gd_show_field(s, "ADS", l->ads, status);
	gd_show_field(s, "ADP", l->adp, status);
	gd_show_field(s, "DRV", l->drive, status);
	gd_show_field(s, "program error", l->program_error, status);
	gd_show_field(s, "erase error", l->erase_error, status);
	for (i = 0; i < otp->regions; i++)
		seq_printf(s, "OTP %d locked    %u\n", i, status >> (otp->lock_bit + i) & 1);

	range = gd_range_decode(gd->part, status);
	seq_printf(s, "%-16s0x%x 0x%x\n", "protected", range.start, range.len);
	return 0;
}
