// SPDX-License-Identifier: GPL-2.0
/*
 * The debugfs file "registers": the raw status registers, each field that the part has,
 * the OTP locks and the protected range.
 */
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "internal.h"

static void gd_show_field(struct seq_file *s, const char *name, u32 mask, u32 status)
{
	if (mask)
		seq_printf(s, "%-16s%u\n", name, (status & mask) >> __ffs(mask));
}

static void gd_show_fields(struct seq_file *s, const struct gd_layout *l, u32 status)
{
	gd_show_field(s, "SRP0", GD_SRP0, status);
	gd_show_field(s, "SRP1", l->srp1, status);
	gd_show_field(s, "BP", l->bp, status);
	gd_show_field(s, "bottom", l->bottom, status);
	gd_show_field(s, "sectors", l->sectors, status);
	gd_show_field(s, "CMP", l->cmp, status);
	gd_show_field(s, "EBL", l->boot_lock, status);
	gd_show_field(s, "EBL sector", l->boot_sector, status);
	gd_show_field(s, "QE", l->qe, status);
	gd_show_field(s, "WXDIS", l->wxdis, status);
	gd_show_field(s, "DC0", l->dc, status);
	gd_show_field(s, "dummy", l->dummy, status);
	gd_show_field(s, "HPF", l->hpf, status);
	gd_show_field(s, "LPE", l->lpe, status);
	gd_show_field(s, "WPS", l->wps, status);
	gd_show_field(s, "ADS", l->ads, status);
	gd_show_field(s, "ADP", l->adp, status);
	gd_show_field(s, "DRV", l->drive, status);
	gd_show_field(s, "program error", l->program_error, status);
	gd_show_field(s, "erase error", l->erase_error, status);
}

static int gd_registers_show(struct seq_file *s, void *data)
{
	static const char * const names[] = { "SR1", "SR2", "SR3", "SR (OTP mode)" };
	struct gd_nor *gd = s->private;
	const struct gd_layout *l = gd->layout;
	struct gd_range range;
	u32 status;
	int i, ret;

	ret = gd_enter(gd);
	status = gd->status.live;
	ret = gd_leave(gd, ret);
	if (ret)
		return ret;

	for (i = 0; i < GD_NUM_REGS; i++)
		if (l->read_op[i])
			seq_printf(s, "%-16s0x%02x\n", names[i], status >> (8 * i) & 0xff);

	gd_show_fields(s, l, status);
	for (i = 0; i < gd->otp.org.n_regions; i++)
		seq_printf(s, "OTP %d locked    %u\n", i,
			   status >> (gd->part->otp.lock_bit + i) & 1);

	/* With WPS set, the chip uses its block locks and the BP bits protect nothing. */
	if (status & l->wps)
		return 0;

	range = gd_bp_decode(gd->part, status);
	seq_printf(s, "%-16s0x%x 0x%x\n", "protected", range.start, range.len);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(gd_registers);

/* The file is in the core's debugfs directory, and is removed along with that. */
void gd_debugfs_init(struct gd_nor *gd)
{
	debugfs_create_file("registers", 0400, gd->nor->debugfs_root, gd, &gd_registers_fops);
}
