// SPDX-License-Identifier: GPL-2.0
/*
 * The hooks around the core's own read, write and erase. The extras use the helpers here
 * too.
 *
 * These chips ignore a program or erase of protected bytes, or one whose write enable they
 * have missed, and most have no error flag that would show it. The hooks turn both cases
 * into errors. On GD25Q256E they also select the address mode or the 16 MiB bank. For a
 * write of two pages, the order is:
 *
 *   gd_access_begin()     makes the chip ready, and refuses protected bytes
 *   06h                   the core's write enable
 *   gd_access_prepare()   selects the bank, and checks the write enable latch (WEL)
 *   02h, gd_ready()       the core's page program, and its polls
 *   06h, gd_access_prepare(), 02h, gd_ready()   for the second page
 *   gd_access_end()       puts the address mode and the bank back
 */
#include "gd.h"

void gd_report_failure(struct gd_nor *gd, enum spi_nor_access type, u32 addr, int error)
{
	dev_err_ratelimited(gd->nor->dev, "%s at %#x failed: %d\n",
			    type == SPI_NOR_ERASE ? "erase" : "program", addr, error);
}

/*
 * Begins a program or erase at @addr, whose write enable the caller has sent. Returns the
 * address that the command has to carry, or -errno.
 */
static int gd_select_for_job(struct gd_nor *gd, enum gd_job_kind kind, u32 addr)
{
	int selected, ret;

	if (!gd_addr_needs_state(gd)) {
		ret = gd_job_begin(gd, kind);
		if (ret)
			return ret;

		return gd_addr_select(gd, addr);
	}

	/*
	 * The end of the last page may have been seen by just one poll. Make sure of that
	 * end before changing the bank, since a chip that is still busy would ignore the
	 * change.
	 */
	ret = addr / SZ_16M != gd->job.addr / SZ_16M ? gd_job_confirm(gd) : 0;
	if (ret)
		return ret;

	selected = gd_addr_select(gd, addr);
	if (selected < 0)
		return selected;

	/*
	 * Selecting the mode or the bank may have cleared WEL, so send the write enable
	 * again. Then check that no dip has undone the selection.
	 */
	ret = gd_job_enable(gd, kind);
	if (!ret)
		ret = gd_addr_check(gd);

	return ret ?: selected;
}

/*
 * The core calls this right before each read, program or erase command. Returns the address
 * that the command has to carry, or -errno.
 */
int gd_access_prepare(struct spi_nor *nor, enum spi_nor_access type, u32 addr, size_t *len)
{
	enum gd_job_kind kind = type == SPI_NOR_ERASE ? GD_JOB_ERASE : GD_JOB_PAGE;
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	if (type != SPI_NOR_READ) {
		ret = gd_select_for_job(gd, kind, addr);
		gd->job.addr = addr;
		return ret;
	}

	/* Stop at the end of the bank. The core reads the rest with another command. */
	if (gd->addr.method == GD_ADDR_EAR)
		*len = min_t(size_t, *len, SZ_16M - addr % SZ_16M);

	return gd_addr_select(gd, addr);
}

/* Starts an erase as the core does, but with any @opcode. The caller waits for its end. */
int gd_erase_at(struct gd_nor *gd, u8 opcode, u32 addr)
{
	u8 naddr = opcode == SPINOR_OP_CHIP_ERASE ? 0 : gd->nor->addr_nbytes;
	int ret;

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (!ret)
		ret = gd_access_prepare(gd->nor, SPI_NOR_ERASE, addr, NULL);
	if (ret < 0)
		return ret;

	return gd_cmd_at(gd, opcode, naddr, ret);
}

/*
 * Starts a job of the same @type as the request at @addr, which changes nothing that the
 * request would not change anyway: an erase of its first sector, or a program of one FFh.
 */
static int gd_start_harmless_job(struct gd_nor *gd, enum spi_nor_access type, u32 addr)
{
	bool four = gd->addr.method == GD_ADDR_OPCODES;
	u8 blank = 0xff;
	int ret;

	if (type == SPI_NOR_ERASE)
		return gd_erase_at(gd, four ? SPINOR_OP_BE_4K_4B : SPINOR_OP_BE_4K, addr);

	ret = gd_cmd(gd, SPINOR_OP_WREN);
	if (ret)
		return ret;

	return spi_nor_write_data(gd->nor, addr, 1, &blank);
}

/*
 * Clears the error flag of an earlier program or erase, before a request at @addr. While
 * that flag is set, it cannot show whether the new request fails.
 *
 * By GD25Q256E's datasheet, each program or erase clears the error flag of its kind. Other
 * chips with the same ID keep the flag until the command 30h, which GD25Q256E's datasheet
 * does not list. So run a harmless job first, and send 30h only if the flag outlasts that
 * job.
 */
int gd_clear_old_error(struct gd_nor *gd, enum spi_nor_access type, u32 addr)
{
	const struct gd_layout *l = &gd->layout;
	u32 flag = type == SPI_NOR_ERASE ? l->erase_error : l->program_error;
	int ret;

	if (!l->clear_errors_op || !(gd->status.live & flag))
		return 0;

	ret = gd_start_harmless_job(gd, type, addr);
	if (ret >= 0)
		ret = gd_job_wait(gd);
	if (!ret)
		ret = gd_status_peek(gd, flag);
	if (ret >= 0)
		gd->found.error_flags = ret ? GD_FLAGS_STAY : GD_FLAGS_CLEAR;
	if (ret > 0)
		ret = gd_cmd(gd, l->clear_errors_op);
	if (ret)
		return ret;

	return gd_status_refresh(gd);
}

/* As gd_begin(), for a write or erase of @range. Fails with -EROFS if any of it is protected. */
int gd_begin_to_change(struct gd_nor *gd, struct gd_range range)
{
	int ret;

	ret = gd_begin(gd);
	/* The shutdown has undone the volatile unlocks, but a late write still needs them. */
	if (!ret && gd->system == GD_SHUT_DOWN)
		ret = gd_scheme(gd)->lift_again(gd);
	if (ret)
		return ret;

	return gd_protect_check(gd, range);
}

/*
 * After a pause, checks that no dip has cleared a status bit that our reads depend on. QE
 * can be such a bit. If a boot loader has set QE as volatile, we cannot tell, and have not
 * stored it. A dip then clears QE, and breaks the quad reads.
 */
static int gd_begin_to_read(struct gd_nor *gd)
{
	bool paused = gd_reads_have_paused(gd);
	int ret;

	ret = gd_open_to_read(gd, paused);
	if (!ret && paused)
		ret = gd_chip_check_status(gd, 0);

	return min(ret, 0);
}

/*
 * The core checks the length of an erase, but not its start. For an erase that starts
 * within a 4 KiB sector, the chip would erase the whole sector, including bytes before the
 * request.
 */
static bool gd_starts_within_a_sector(enum spi_nor_access type, u32 addr)
{
	return type == SPI_NOR_ERASE && !IS_ALIGNED(addr, SZ_4K);
}

int gd_access_begin(struct spi_nor *nor, enum spi_nor_access type, u32 addr, u32 len)
{
	struct gd_nor *gd = nor_to_gd(nor);
	int ret;

	gd->job.addr = addr;
	if (gd_starts_within_a_sector(type, addr))
		return -EINVAL;
	if (type == SPI_NOR_READ)
		return gd_begin_to_read(gd);
	if (!len)
		return gd_begin(gd);

	ret = gd_begin_to_change(gd, (struct gd_range){ addr, len });
	if (ret)
		return ret;

	/*
	 * Some settings of the protection bits protect nothing, and still make the chip
	 * ignore Chip Erase. The core then has to erase the whole chip block by block.
	 */
	nor->flags |= SNOR_F_NO_OP_CHIP_ERASE;
	if (gd_bp_allows_chip_erase(&gd->part, gd->status.live))
		nor->flags &= ~SNOR_F_NO_OP_CHIP_ERASE;

	return gd_clear_old_error(gd, type, addr);
}

int gd_access_end(struct spi_nor *nor, enum spi_nor_access type, int ret)
{
	struct gd_nor *gd = nor_to_gd(nor);

	/* gd_access_begin() has refused such an erase without beginning a request. */
	if (gd_starts_within_a_sector(type, gd->job.addr))
		return ret;
	if (type == SPI_NOR_READ)
		return gd_close_read(gd, ret);

	if (ret && ret != -EROFS)
		gd_report_failure(gd, type, gd->job.addr, ret);

	return gd_end(gd, ret);
}
