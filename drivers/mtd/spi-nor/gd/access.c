// SPDX-License-Identifier: GPL-2.0
/* The hooks around the core's own read, write and erase. */
#include "gd.h"

void gd_report_failure(struct gd_nor *gd, enum spi_nor_access type, u32 addr, int error)
{
	dev_err_ratelimited(gd->nor->dev, "%s at %#x failed: %d\n",
			    type == SPI_NOR_ERASE ? "erase" : "program", addr, error);
}

/* Selects @addr for a program or erase whose write enable has been sent. */
static int gd_select_for_job(struct gd_nor *gd, enum gd_job_kind kind, u32 addr)
{
	int selected, ret;

	if (!gd_addr_needs_state(gd)) {
		ret = gd_job_begin(gd, kind);
		if (ret)
			return ret;

		return gd_addr_select(gd, addr);
	}

	/* A chip that is still busy with the last page would ignore the change of bank. */
	ret = addr / SZ_16M != gd->job.addr / SZ_16M ? gd_job_confirm(gd) : 0;
	if (ret)
		return ret;

	selected = gd_addr_select(gd, addr);
	if (selected < 0)
		return selected;

	/* Selecting may have cleared WEL. */
	ret = gd_job_enable(gd, kind);
	if (!ret)
		ret = gd_addr_check(gd);

	return ret ?: selected;
}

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

	if (gd->addr.method == GD_ADDR_EAR)
		*len = min_t(size_t, *len, SZ_16M - addr % SZ_16M);

	return gd_addr_select(gd, addr);
}

/* Starts an erase as the core does, but with any @opcode. */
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

/* Starts a job that changes nothing which the request at @addr would not change anyway. */
static int gd_start_spare_job(struct gd_nor *gd, enum spi_nor_access type, u32 addr)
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
 * By GD25Q256E's datasheet, each program or erase clears the error flag of its kind. Other
 * chips with its ID keep the flag until 30h, which that datasheet lacks. So if the flag is
 * set before a request at @addr, a spare job finds out whether 30h is needed.
 */
int gd_clear_old_error(struct gd_nor *gd, enum spi_nor_access type, u32 addr)
{
	const struct gd_layout *l = &gd->layout;
	u32 flag = type == SPI_NOR_ERASE ? l->erase_error : l->program_error;
	int ret;

	if (!l->clear_errors_op || !(gd->status.live & flag))
		return 0;

	ret = gd_start_spare_job(gd, type, addr);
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
	if (!ret && gd->system == GD_SHUT_DOWN)
		ret = gd_scheme(gd)->lift_again(gd);
	if (ret)
		return ret;

	return gd_protect_check(gd, range);
}

/* A dip takes a QE that a boot loader has set as volatile, where the core might have stored it. */
static int gd_begin_to_read(struct gd_nor *gd)
{
	bool paused = gd_reads_have_paused(gd);
	int ret;

	ret = gd_open_to_read(gd, paused);
	if (!ret && paused)
		ret = gd_chip_check_status(gd, 0);

	return min(ret, 0);
}

/* The core lets such an erase through, and the chip would erase bytes outside the request. */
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

	nor->flags |= SNOR_F_NO_OP_CHIP_ERASE;
	if (gd_bp_allows_chip_erase(&gd->part, gd->status.live))
		nor->flags &= ~SNOR_F_NO_OP_CHIP_ERASE;

	return gd_clear_old_error(gd, type, addr);
}

int gd_access_end(struct spi_nor *nor, enum spi_nor_access type, int ret)
{
	struct gd_nor *gd = nor_to_gd(nor);

	if (gd_starts_within_a_sector(type, gd->job.addr))
		return ret;
	if (type == SPI_NOR_READ)
		return gd_close_read(gd, ret);

	if (ret && ret != -EROFS)
		gd_report_failure(gd, type, gd->job.addr, ret);

	return gd_end(gd, ret);
}
