// SPDX-License-Identifier: GPL-2.0
/*
 * Erasing, with other requests between the blocks. A block that reads as blank is
 * erased too: an interrupted erase reads that way.
 */
#include <linux/sizes.h>

#include "../gd.h"

/* No chip erases this quickly. */
#define GD_ERASE_MIN_US	100

static u8 gd_erase_opcode(const struct gd_nor *gd, enum gd_op op)
{
	static const u8 opcodes[] = {
		SPINOR_OP_BE_4K, SPINOR_OP_BE_32K, SPINOR_OP_SE, SPINOR_OP_CHIP_ERASE,
	};

	return gd_addr_opcode(gd, opcodes[op]);
}

static u8 gd_erase_naddr(const struct gd_nor *gd, enum gd_op op)
{
	return op == GD_ERASE_CHIP ? 0 : gd->nor->addr_nbytes;
}

static bool gd_may_suspend(struct gd_nor *gd)
{
	return gd->part.resume_us && READ_ONCE(gd_options.erase_suspend) &&
	       gd_can_send(gd, gd->part.suspend_op, 0) && gd_can_send(gd, gd->part.resume_op, 0);
}

static int gd_erase_block(struct gd_nor *gd, enum gd_op op, struct gd_range block, bool *verify)
{
	struct gd_job job = {
		.op = op,
		.send = gd_job_send_command,
		.opcode = gd_erase_opcode(gd, op),
		.naddr = gd_erase_naddr(gd, op),
		.addr = block.start,
	};
	size_t len = block.len;
	int ret;

	if (!gd_can_send(gd, job.opcode, job.naddr))
		return -EOPNOTSUPP;

	if (op != GD_ERASE_CHIP) {
		ret = gd_addr_select(gd, &job.addr, &len);
		if (ret)
			return ret;
		if (gd_may_suspend(gd))
			job.block = block;
	}

	ret = gd_job_run(gd, &job);
	if (ret)
		return ret;

	/* Either an emulator, or a chip that clears WEL for a command that it ignores. */
	if (gd_us_since(job.sent) < GD_ERASE_MIN_US)
		*verify = true;

	return 0;
}

/* Takes the first block off *rest, or adds its command to *refused. */
static int gd_erase_step(struct gd_nor *gd, struct gd_range *rest, unsigned long *refused,
			 bool *verify)
{
	enum gd_op op = gd_erase_plan(&gd->part, gd->status, *refused, *rest);
	struct gd_range block = { rest->start, gd_erase_size(&gd->part, op) };
	int ret;

	ret = gd_erase_block(gd, op, block, verify);
	if (ret == -EOPNOTSUPP && !__test_and_set_bit(op, refused))
		return 0;
	if (ret)
		return ret;

	rest->start += block.len;
	rest->len -= block.len;
	return 0;
}

/*
 * Takes any whole sectors. Where erasesize is larger, OpenWrt's kernels still
 * have partitions of single sectors.
 * Return: 0, -EINVAL or -EROFS with nothing erased, or -errno.
 */
int gd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct gd_request req = { { instr->addr, instr->len } };
	bool verify = READ_ONCE(gd_options.verify);
	struct gd_nor *gd = mtd_to_gd(mtd);
	struct gd_range rest = req.range;
	unsigned long refused = 0;
	u32 fail_addr;
	int ret;

	if (!IS_ALIGNED(rest.start | rest.len, SZ_4K))
		return -EINVAL;

	gd_request_begin(gd, &req);
	ret = gd_get_chip(gd);
	if (!ret)
		ret = gd_protect_check(gd, rest);

	while (!ret && rest.len) {
		ret = gd_erase_step(gd, &rest, &refused, &verify);
		if (ret) {
			dev_err_ratelimited(gd->nor->dev, "erase at %#x failed: %d\n",
					    rest.start, ret);
			instr->fail_addr = rest.start;
		}
		if (ret || !rest.len)
			break;

		ret = gd_yield_chip(gd);
	}

	ret = gd_put_chip(gd, ret);
	if (!ret && verify && req.range.len) {
		ret = gd_verify(gd, req.range, NULL, &fail_addr);
		if (ret)
			instr->fail_addr = round_down(fail_addr, SZ_4K);
	}

	gd_request_end(gd, &req);
	return ret;
}
