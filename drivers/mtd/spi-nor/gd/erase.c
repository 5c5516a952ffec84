// SPDX-License-Identifier: GPL-2.0
/* Erasing. A block that reads as blank is erased too: an interrupted erase reads that way. */
#include "gd.h"

/* No erase is this quick. */
#define GD_ERASE_MIN_US	100

u8 gd_erase_opcode(const struct gd_nor *gd, enum gd_op op)
{
	static const u8 opcodes[] = {
		SPINOR_OP_BE_4K, SPINOR_OP_BE_32K, SPINOR_OP_SE, SPINOR_OP_CHIP_ERASE,
	};

	return gd_addr_opcode(gd, opcodes[op]);
}

static int gd_erase_block(struct gd_nor *gd, enum gd_op op, struct gd_range block)
{
	u8 naddr = op == GD_ERASE_CHIP ? 0 : gd->nor->addr_nbytes;
	size_t len = block.len;
	u32 addr = block.start;
	ktime_t earliest;
	int ret;

	ret = gd_addr_select(gd, &addr, &len) ?: gd_job_prepare(gd, op);
	if (ret)
		return ret;

	earliest = ktime_add_us(ktime_get(), GD_ERASE_MIN_US);
	ret = gd_cmd_at(gd->nor, gd_erase_opcode(gd, op), naddr, addr);
	if (ret)
		return ret;

	if (op != GD_ERASE_CHIP && READ_ONCE(gd_options.erase_suspend))
		gd->job.open = block;

	ret = gd_job_wait(gd, 0);

	gd->job.open.len = 0;
	WRITE_ONCE(gd->job.ended, gd->job.ended + 1);
	wake_up_all(&gd->job_ended);

	/* A chip might also clear WEL for a command that it ignores. */
	return ret ?: ktime_before(ktime_get(), earliest) ? -EIO : 0;
}

int gd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct gd_range rest = { instr->addr, instr->len };
	struct gd_nor *gd = mtd_to_gd(mtd);
	int ret;

	if (!IS_ALIGNED(rest.start | rest.len, mtd->erasesize))
		return -EINVAL;

	ret = gd_lock(gd);
	if (ret)
		return ret;

	ret = gd_protect_check(gd, rest);
	while (!ret && rest.len) {
		enum gd_op op = gd_erase_plan(gd->part, gd->status, rest);
		struct gd_range block = { rest.start, gd_erase_size(gd->part, op) };

		ret = gd_erase_block(gd, op, block);
		if (ret) {
			gd_job_failed(gd, "erase", block.start, ret);
			instr->fail_addr = block.start;
		}

		rest.start += block.len;
		rest.len -= block.len;
	}

	return gd_unlock(gd, ret);
}
