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
	ktime_t sent;
	int ret;

	ret = gd_addr_select(gd, &addr, &len) ?: gd_job_prepare(gd, op);
	if (ret)
		return ret;

	sent = ktime_get();
	ret = gd_exec(gd->nor, GD_OP(gd_erase_opcode(gd, op), naddr, addr, 0, SPI_MEM_OP_NO_DATA));
	if (ret)
		return ret;

	if (op != GD_ERASE_CHIP && READ_ONCE(gd_options.erase_suspend))
		gd->job.open = block;

	ret = gd_job_wait(gd, 0);

	gd->job.open.len = 0;
	WRITE_ONCE(gd->job.ended, gd->job.ended + 1);
	wake_up_all(&gd->job_ended);

	/* A chip might also clear WEL for a command that it ignores. */
	return ret ?: ktime_us_delta(ktime_get(), sent) < GD_ERASE_MIN_US ? -EIO : 0;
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
			dev_err_ratelimited(gd->nor->dev, "erase at %#x failed: %d\n",
					    block.start, ret);
			instr->fail_addr = block.start;
		}

		rest.start += block.len;
		rest.len -= block.len;
	}

	return gd_unlock(gd, ret);
}
