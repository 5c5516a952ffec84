// SPDX-License-Identifier: GPL-2.0
/*
 * Erasing, a block each turn. A block that reads as blank is erased too: an
 * interrupted erase reads that way.
 */
#include <linux/sizes.h>
#include <linux/string.h>

#include "gd.h"

/* No chip erases this quickly. */
#define GD_ERASE_MIN_US	100

static u8 gd_erase_opcode(const struct gd_nor *gd, enum gd_op op)
{
	static const u8 opcodes[] = {
		SPINOR_OP_BE_4K, SPINOR_OP_BE_32K, SPINOR_OP_SE, SPINOR_OP_CHIP_ERASE,
	};

	return gd_addr_opcode(gd, opcodes[op]);
}

static unsigned long gd_refused_erases(const struct gd_nor *gd)
{
	unsigned long ops = 0;
	enum gd_op op;

	for (op = GD_ERASE_4K; op <= GD_ERASE_CHIP; op++)
		if (test_bit(gd_erase_opcode(gd, op), gd->refused))
			ops |= BIT(op);

	return ops;
}

static bool gd_may_suspend(struct gd_nor *gd)
{
	return gd->part.resume_us && READ_ONCE(gd_options.erase_suspend) &&
	       gd_can_send(gd, gd->part.suspend_op) && gd_can_send(gd, gd->part.resume_op);
}

static int gd_check_blank(struct gd_nor *gd, struct gd_range block)
{
	u8 *buf = gd->nor->bouncebuf;
	u32 addr;
	int ret;

	for (addr = block.start; addr < gd_range_end(block); addr += SZ_4K) {
		ret = gd_read_array(gd, addr, SZ_4K, buf);
		if (ret)
			return ret;
		if (memchr_inv(buf, 0xff, SZ_4K))
			return -EIO;
	}

	return 0;
}

static int gd_erase_block(struct gd_nor *gd, enum gd_op op, struct gd_range block)
{
	struct gd_job job = {
		.op = op,
		.send = gd_job_send_command,
		.opcode = gd_erase_opcode(gd, op),
		.addr = block.start,
	};
	size_t len = block.len;
	int ret;

	if (op == GD_ERASE_CHIP) {
		/* Its caller may be killed, and then nobody would. */
		ret = gd_addr_restore(gd);
	} else {
		job.naddr = gd->nor->addr_nbytes;
		ret = gd_addr_select(gd, &job.addr, &len);
		if (gd_may_suspend(gd))
			job.block = block;
	}
	if (ret)
		return ret;

	ret = gd_job_run(gd, &job);
	if (ret)
		return ret;

	/* Either an emulator, or a chip that clears WEL for a command that it ignores. */
	if (ktime_before(ktime_get(), ktime_add_us(job.began, GD_ERASE_MIN_US)))
		return gd_check_blank(gd, block);

	return 0;
}

/* Takes the first block off *rest, or none if it finds that its command is refused. */
static int gd_erase_step(struct gd_nor *gd, struct gd_range *rest)
{
	unsigned long refused = gd_refused_erases(gd);
	enum gd_op op = gd_erase_plan(&gd->part, gd->status, refused, *rest);
	struct gd_range block = { rest->start, gd_erase_size(&gd->part, op) };
	int ret;

	ret = gd_erase_block(gd, op, block);
	if (ret == -EOPNOTSUPP && gd_refused_erases(gd) != refused)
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
 * Context: the MTD's method. Return: 0, -EINVAL or -EROFS with nothing erased, or -errno.
 */
int gd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct gd_request req = { .kind = GD_ERASE, .range = { instr->addr, instr->len } };
	struct gd_nor *gd = mtd_to_gd(mtd);
	struct gd_range rest = req.range;
	int ret;

	if (!IS_ALIGNED(rest.start | rest.len, SZ_4K))
		return -EINVAL;

	ret = gd_request_begin(gd, &req);
	if (!ret)
		ret = gd_protect_check(gd, rest);

	while (!ret && rest.len) {
		ret = gd_erase_step(gd, &rest);
		if (ret && ret != -EINTR) {
			dev_err_ratelimited(gd->nor->dev, "erase at %#x failed: %d\n",
					    rest.start, ret);
			instr->fail_addr = rest.start;
		}
		if (ret || !rest.len)
			break;

		if (gd_caller_gives_up(mtd, &req))
			ret = -EINTR;
		else
			ret = gd_request_yield(gd, &req);
	}

	return gd_request_end(gd, &req, ret);
}
