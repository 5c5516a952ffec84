// SPDX-License-Identifier: GPL-2.0
/*
 * The MTD's erase method. Unlike the core's, it mixes erase commands of all sizes (see
 * plan.c), lets other requests in between the blocks, and can let reads suspend an erase.
 * A "block" here is what one erase command covers.
 *
 * A block that already reads as blank is erased all the same. After an interrupted erase,
 * a block can read as blank without being fully erased.
 */
#include "internal.h"

/* No real chip finishes an erase this quickly. */
#define GD_ERASE_MIN_US	100

/* For each erase: the ordinary opcode, and the one that always takes four address bytes. */
static const u8 gd_erase_opcodes[][2] = {
	[GD_ERASE_4K] = { SPINOR_OP_BE_4K, SPINOR_OP_BE_4K_4B },
	[GD_ERASE_32K] = { SPINOR_OP_BE_32K, SPINOR_OP_BE_32K_4B },
	[GD_ERASE_64K] = { SPINOR_OP_SE, SPINOR_OP_SE_4B },
	[GD_ERASE_CHIP] = { SPINOR_OP_CHIP_ERASE, SPINOR_OP_CHIP_ERASE },
};

/*
 * Whether reads may suspend the next erase. That needs a part that SFDP has proven: a
 * chip that only shares the JEDEC ID may lack suspend and resume, or use their opcodes
 * for something else.
 */
static bool gd_may_suspend(struct gd_nor *gd)
{
	const struct gd_times *times = to_extras(gd)->times;

	return gd->proven && times->resume_us && READ_ONCE(gd_extra_options.erase_suspend) &&
	       gd->system == GD_RUNNING &&
	       gd_can_send(gd, times->suspend_op, 0) && gd_can_send(gd, gd->layout.resume_op, 0);
}

/*
 * Erases @block with the command @op, and waits for the end. With @suspendable, reads may
 * suspend the erase, unless it is a chip erase. Sets *verify if the result has to be read
 * back. Returns -EOPNOTSUPP if the controller refuses the command.
 */
static int gd_erase_block(struct gd_nor *gd, enum gd_op op, struct gd_range block,
			  bool suspendable, bool *verify)
{
	u8 opcode = gd_erase_opcodes[op][gd->addr.method == GD_ADDR_OPCODES];
	ktime_t sent;
	int ret;

	if (!gd_can_send(gd, opcode, op == GD_ERASE_CHIP ? 0 : gd->nor->addr_nbytes))
		return -EOPNOTSUPP;

	ret = gd_clear_old_error(gd, SPI_NOR_ERASE, block.start);
	if (!ret)
		ret = gd_erase_at(gd, opcode, block.start);
	if (ret)
		return ret;

	sent = ktime_get();
	if (suspendable && op != GD_ERASE_CHIP)
		gd_set_suspendable_erase(gd, op, block);

	ret = gd_wait_for(gd, op, true);
	gd_set_suspendable_erase(gd, op, (struct gd_range){ });

	/*
	 * An erase that ends at once comes from an emulator, or from a chip that has
	 * ignored the command and still cleared WEL. Only reading the block back tells the
	 * two apart.
	 */
	if (!ret && gd_us_since(sent) < GD_ERASE_MIN_US)
		*verify = true;

	return ret;
}

/*
 * Erases from *addr to the end of @req. After an error, *addr is the start of what is not
 * erased.
 *
 * If the controller refuses an erase command, the next plan does without that command.
 * The request fails only if no other command fits.
 */
static int gd_erase_all(struct gd_nor *gd, struct gd_request *req, u32 *addr, bool *verify)
{
	u32 end = gd_range_end(req->range);
	unsigned long unusable = 0;
	int ret = 0;

	/*
	 * The chip ignores a chip erase under some BP settings, even ones that protect
	 * nothing.
	 */
	if (!gd_bp_allows_chip_erase(&gd->part, gd->status.live))
		unusable = BIT(GD_ERASE_CHIP);

	while (!ret) {
		struct gd_range block = { *addr, end - *addr };
		enum gd_op op = gd_erase_plan(&gd->part, to_extras(gd)->times, unusable, block);
		bool suspendable = gd_may_suspend(gd);

		/*
		 * Other requests may use the chip while this one waits for the turn, which
		 * is why gd_make_ready() follows.
		 */
		if (suspendable)
			gd_request_take_turn(gd, req);

		block.len = gd_erase_size(&gd->part, op);
		ret = gd_make_ready(gd);
		if (!ret)
			ret = gd_erase_block(gd, op, block, suspendable, verify);
		if (!ret)
			*addr += block.len;
		else if (ret != -EOPNOTSUPP || __test_and_set_bit(op, &unusable))
			break;
		if (*addr == end)
			return 0;

		ret = gd_request_yield(gd, req, true);
	}

	gd_report_failure(gd, SPI_NOR_ERASE, *addr, ret);
	return ret;
}

/*
 * Accepts any range of whole 4 KiB sectors, even if the MTD's erasesize is larger,
 * because OpenWrt's kernels allow a partition of 4 KiB whatever the erasesize. Erases
 * nothing if any byte of the range is protected.
 */
int gd_erase(struct mtd_info *mtd, struct erase_info *instr)
{
	struct gd_request req = { { instr->addr, instr->len } };
	bool verify = READ_ONCE(gd_extra_options.verify), begun;
	struct gd_nor *gd = mtd_to_gd(mtd);
	u32 addr = req.range.start;
	int ret;

	if (!IS_ALIGNED(addr | req.range.len, SZ_4K))
		return -EINVAL;

	ret = gd_request_begin(gd, &req);
	begun = !ret;
	if (begun)
		ret = gd_erase_all(gd, &req, &addr, &verify);

	ret = gd_request_release(gd, &req, ret);
	if (!ret && verify)
		ret = gd_verify(gd, req.range, NULL, &addr);
	if (ret && begun && addr < gd_range_end(req.range))
		instr->fail_addr = round_down(addr, SZ_4K);

	gd_request_end(gd, &req);
	return ret;
}
