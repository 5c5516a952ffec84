// SPDX-License-Identifier: GPL-2.0
/*
 * The handlers of the commands that read, program and erase the array and the OTP regions,
 * which the datasheets call security registers. By the time that one is called, decode.c
 * has taken the address and checked WEL and QE. What remains is to check protection and
 * suspended jobs.
 */
#include <linux/minmax.h>
#include <linux/sizes.h>
#include <linux/string.h>

#include "command.h"

/**
 * struct target - the memory that an address selects
 * @base: the start of the array or of the OTP region
 * @size: the size of that array or region
 * @offset: where the address lies within it
 * @otp: it is an OTP region
 * @locked: it is an OTP region whose lock bit is set
 */
struct target {
	u8 *base;
	u32 size;
	u32 offset;
	bool otp;
	bool locked;
};

/*
 * Fills in @t for the command's address. @security is true for the OTP commands, 42h, 44h
 * and 48h. GM25VQ64C has none of those: in its OTP mode, the ordinary commands reach the
 * OTP region at the address of the last sector. Logs a violation and returns false if
 * nothing is at the address.
 */
static bool find_target(struct gdsim_cycle *cy, bool security, struct target *t)
{
	struct gdsim_chip *chip = cy->chip;
	const struct gdsim_otp *otp = chip->model->otp;
	u32 addr = cy->addr % chip->model->size;
	unsigned int i;

	*t = (struct target){ chip->array, chip->model->size, addr };
	if (!security && !(chip->modes.otp_mode && addr >= otp->addr[0]))
		return true;

	if (security)
		addr = cy->addr;
	if (security && chip->readings.otp_wraps && !otp->erased_together)
		addr &= ~(SZ_4K - otp->size);
	for (i = 0; i < otp->count; i++) {
		if (addr - otp->addr[i] >= otp->size)
			continue;

		*t = (struct target){
			.base = chip->otp + i * otp->size,
			.size = otp->size,
			.offset = addr - otp->addr[i],
			.otp = true,
			.locked = chip->status & otp->lock[i],
		};
		return true;
	}

	gdsim_refuse(cy, "no security register at %06x", addr);
	return false;
}

/* Whether the @len bytes at @cells overlap those of the suspended job. */
static bool touches_suspended(const struct gdsim_chip *chip, const u8 *cells, u32 len)
{
	const struct gdsim_job *job = &chip->suspended;

	return job->valid && cells < job->cells + job->len && job->cells < cells + len;
}

/*
 * A read goes on for as long as the host gives clocks, and starts over at the end of a
 * window. The window is the whole array, or 8 to 64 bytes for a wrapping read, or one
 * 16 MiB bank for a 3-byte address on a larger chip.
 */
void gdsim_read_array(struct gdsim_cycle *cy)
{
	struct gdsim_chip *chip = cy->chip;
	struct gdsim_modes *modes = &chip->modes;
	const char *reason = NULL;
	struct target t;
	u32 window;

	if (!find_target(cy, false, &t))
		return;

	window = t.size;
	if (cy->cmd->arg == BURST || (cy->cmd->arg && modes->wrap && !modes->qpi)) {
		window = 8 << modes->wrap_code;
	} else if (window > SZ_16M && cy->cmd->flags & ADDR && !modes->four_byte) {
		/* The datasheet does not promise that a read goes on into the next bank. */
		window = SZ_16M;
		if (t.offset % window + cy->len > window)
			reason = "reads past the end of its 16 MiB bank";
	}
	t.base += t.offset - t.offset % window;
	t.offset %= window;

	if (touches_suspended(chip, t.base + t.offset, min(cy->len, window - t.offset)))
		reason = "reads cells whose program or erase is suspended";
	/* E7h reads words. So does GM25VQ64C when it is set to four dummy clocks (table 10). */
	if (cy->addr & 1 && (cy->cmd->arg == WRAPS_WORD ||
			     (is_gm(cy->chip) && cy->cmd->flags & DUMMY_VARIES &&
			      (chip->status & GM_DUMMY) == S(20))))
		reason = "needs an even address";

	if (reason) {
		gdsim_refuse(cy, "%s", reason);
		cy->wire->garbled = true;
	}
	send_ring(cy, t.base, window, t.offset);
}

void gdsim_read_security(struct gdsim_cycle *cy)
{
	struct target t;

	if (find_target(cy, true, &t))
		send_ring(cy, t.base, t.size, t.offset);
}

/*
 * Whether a program, or an erase if @program is false, may start while another job is
 * suspended. Most parts allow only a program during a suspended erase. GM25VQ64C also
 * allows an erase during a suspended program, and four older parts allow neither.
 */
static bool may_nest(const struct gdsim_chip *chip, bool program)
{
	if (chip->model->commands & (SET_Q32B | SET_Q32C | SET_Q128C | SET_Q512))
		return false;
	if (chip->suspended.kind == GDSIM_PROGRAM)
		return !program && is_gm(chip);

	return program;
}

/*
 * Starts a program or erase of the aligned @len bytes that contain the address in @t. Logs
 * a violation and returns NULL if a suspended job or protection is in the way. With
 * @forbidden, the bytes count as protected whatever the protected range is.
 */
static struct gdsim_job *modify(struct gdsim_cycle *cy, enum gdsim_work kind,
				const struct target *t, u32 len, bool forbidden)
{
	struct gdsim_chip *chip = cy->chip;
	const struct gdsim_registers *regs = chip->model->regs;
	bool program = kind == GDSIM_PROGRAM;
	u32 flag = program ? regs->program_error : regs->erase_error;
	u32 start = t->offset - t->offset % len;
	struct gdsim_job *job;

	if (chip->suspended.valid &&
	    (!may_nest(chip, program) || touches_suspended(chip, t->base + start, len))) {
		gdsim_refuse(cy, "not allowed while suspended");
		return NULL;
	}

	/* GM25VQ64C clears both error flags here, the others at most the flag of this kind. */
	if (is_gm(chip))
		chip->modes.errors = 0;
	else if (chip->readings.error_flags == GDSIM_ERRORS_CLEAR)
		chip->modes.errors &= ~flag;

	if (forbidden || (t->otp ? t->locked : gdsim_chip_protects(chip, start, len))) {
		chip->modes.errors |= flag;
		gdsim_refuse(cy, "%06x is protected", cy->addr);
		return NULL;
	}

	job = gdsim_job_start(chip, kind, t->base + start, len, cy->len);
	job->in_otp = t->otp;
	return job;
}

/* Data that runs past the end of the page wraps to its start, as on a real chip. */
void gdsim_program(struct gdsim_cycle *cy)
{
	struct gdsim_job *job;
	struct target t;
	u32 offset, len, n;

	if (is_gm(cy->chip) && cy->cmd->data_width == 4 && !(cy->chip->status & GM_WXDIS)) {
		gdsim_refuse(cy, "WXDIS is 0");
		return;
	}
	if (!find_target(cy, cy->cmd->arg, &t))
		return;

	job = modify(cy, GDSIM_PROGRAM, &t, GDSIM_PAGE, false);
	if (!job)
		return;

	offset = t.offset % GDSIM_PAGE;
	if (offset + cy->len > GDSIM_PAGE)
		gdsim_refuse(cy, "%u bytes at %06x wrap within the page", cy->len, cy->addr);

	memset(job->latch, 0xff, GDSIM_PAGE);
	for (len = cy->len; len; len -= n, offset = 0) {
		n = min(len, GDSIM_PAGE - offset);
		gdsim_wire_receive(cy->wire, cy->width, job->latch + offset, n);
	}
}

/*
 * Chip erase tests some BP bits and CMP directly, so a setting that protects nothing can
 * still forbid it. On GD25VQ20C, BP4..BP0 = 00100 is such a setting. Most parts with CMP
 * need BP2..BP0 to be 000 with CMP clear, or 111 with CMP set.
 */
static bool chip_erase_forbidden(const struct gdsim_chip *chip)
{
	u32 cmp = chip->model->regs->cmp, bp = S_RANGE(4, 2);

	if (chip->model->commands & (SET_Q32C | SET_Q128C))
		return chip->status & (cmp | bp);
	if (chip->model->commands & SET_Q512)
		return chip->status & S_RANGE(6, 2);

	return cmp && (chip->status & bp) != (chip->status & cmp ? bp : 0);
}

/* cmd->arg is the kind of erase, an enum gdsim_work. */
void gdsim_erase(struct gdsim_cycle *cy)
{
	const u32 sizes[] = {
		[GDSIM_ERASE_4K] = SZ_4K,
		[GDSIM_ERASE_32K] = SZ_32K,
		[GDSIM_ERASE_64K] = SZ_64K,
		[GDSIM_ERASE_CHIP] = cy->chip->model->size,
	};
	enum gdsim_work kind = cy->cmd->arg;
	struct target t;

	if (cy->chip->modes.otp_mode && kind != GDSIM_ERASE_4K)
		gdsim_refuse(cy, "disabled in OTP mode");
	else if (find_target(cy, false, &t))
		modify(cy, kind, &t, t.otp ? t.size : sizes[kind],
		       kind == GDSIM_ERASE_CHIP && chip_erase_forbidden(cy->chip));
}

/* 44h erases one OTP region, or all of them on some parts, in the time of a sector erase. */
void gdsim_erase_security(struct gdsim_cycle *cy)
{
	const struct gdsim_otp *otp = cy->chip->model->otp;
	struct target t;

	if (!find_target(cy, true, &t))
		return;

	if (otp->erased_together) {
		t.base = cy->chip->otp;
		t.size = otp->size * otp->count;
	}
	modify(cy, GDSIM_ERASE_4K, &t, t.size, false);
}
