// SPDX-License-Identifier: GPL-2.0
/*
 * Erasing, with other requests between the blocks. A block that reads as blank is
 * erased too: an interrupted erase reads that way.
 */
#include "../gd.h"

/* No chip erases this quickly. */
#define GD_ERASE_MIN_US	100

static const u8 gd_erase_opcodes[][2] = {
	[GD_ERASE_4K] = { SPINOR_OP_BE_4K, SPINOR_OP_BE_4K_4B },
	[GD_ERASE_32K] = { SPINOR_OP_BE_32K, SPINOR_OP_BE_32K_4B },
	[GD_ERASE_64K] = { SPINOR_OP_SE, SPINOR_OP_SE_4B },
	[GD_ERASE_CHIP] = { SPINOR_OP_CHIP_ERASE, SPINOR_OP_CHIP_ERASE },
};

/* A chip that only shares the ID may lack the commands, or use their opcodes otherwise. */
static bool gd_may_suspend(struct gd_nor *gd)
{
	return gd->proven && gd->part.resume_us && READ_ONCE(gd_options.erase_suspend) &&
	       gd_can_send(gd, gd->part.suspend_op, 0) && gd_can_send(gd, gd->part.resume_op, 0);
}

static int gd_send_erase(struct gd_nor *gd, const struct gd_job *job)
{
	int ret;

	ret = job->naddr && gd_addr_needs_state(gd) ? gd_addr_check(gd) : 0;
	if (ret)
		return ret;

	return gd_cmd_at(gd, job->opcode, job->naddr, job->addr);
}

static int gd_erase_block(struct gd_nor *gd, enum gd_op op, struct gd_range block, bool *verify)
{
	struct gd_job job = {
		.op = op,
		.send = gd_send_erase,
		.opcode = gd_erase_opcodes[op][gd->addr.method == GD_ADDR_OPCODES],
		.naddr = op == GD_ERASE_CHIP ? 0 : gd->nor->addr_nbytes,
		.addr = block.start,
	};
	int ret;

	if (!gd_can_send(gd, job.opcode, job.naddr))
		return -EOPNOTSUPP;

	if (op != GD_ERASE_CHIP) {
		ret = gd_addr_select(gd, &job.addr);
		if (ret < 0)
			return ret;
		if (gd_may_suspend(gd))
			job.block = block;
	}

	ret = gd_job_run(gd, &job);

	/* Either an emulator, or a chip that clears WEL for a command that it ignores. */
	if (!ret && gd_us_since(job.sent) < GD_ERASE_MIN_US)
		*verify = true;

	return ret;
}

/* Erases from *addr up to @end, and leaves *addr where it has failed. */
static int gd_erase_all(struct gd_nor *gd, u32 *addr, u32 end, bool *verify)
{
	unsigned long refused = 0;
	int ret = 0;

	while (!ret) {
		struct gd_range block = { *addr, end - *addr };
		enum gd_op op = gd_erase_plan(&gd->part, gd->status.live, refused, block);

		block.len = gd_erase_size(&gd->part, op);
		ret = gd_erase_block(gd, op, block, verify);
		if (!ret)
			*addr += block.len;
		else if (ret != -EOPNOTSUPP || __test_and_set_bit(op, &refused))
			break;
		if (*addr == end)
			return 0;

		ret = gd_yield_chip(gd);
	}

	dev_err_ratelimited(gd->nor->dev, "erase at %#x failed: %d\n", *addr, ret);
	return ret;
}

/*
 * Takes any whole sectors. Where erasesize is larger, OpenWrt's kernels still have
 * partitions of single sectors. Nothing is erased if any of the range is protected.
 */
int gd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct gd_request req = { { instr->addr, instr->len } };
	bool verify = READ_ONCE(gd_options.verify), begun;
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 addr = req.range.start;
	int ret;

	if (!IS_ALIGNED(addr | req.range.len, SZ_4K))
		return -EINVAL;

	gd_request_begin(gd, &req);
	ret = gd_get_chip_to_change(gd, req.range);
	begun = !ret && req.range.len;
	if (begun)
		ret = gd_erase_all(gd, &addr, gd_range_end(req.range), &verify);

	ret = gd_put_chip(gd, ret);
	if (!ret && verify)
		ret = gd_verify(gd, req.range, NULL, &addr);
	if (ret && begun && addr < gd_range_end(req.range))
		instr->fail_addr = round_down(addr, SZ_4K);

	gd_request_end(gd, &req);
	return ret;
}
