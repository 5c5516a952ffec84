// SPDX-License-Identifier: GPL-2.0
/*
 * What the chip does by itself, apart from any command: it keeps its cells and status bits,
 * works out which addresses are protected, runs jobs as time passes, and loses state with
 * its power.
 *
 * A job is a program, an erase or a status write. It changes nothing until it ends. If a
 * reset or a loss of power cuts it short, a random part of its bits changes.
 */
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/printk.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/vmalloc.h>

#include "chip.h"

/* Counts and logs something that a real chip would ignore or garble. */
void gdsim_violation(struct gdsim_chip *chip, const char *fmt, ...)
{
	char *line = chip->log[chip->stats.violations++ % GDSIM_LOG_LINES];
	va_list args;

	va_start(args, fmt);
	vsnprintf(line, GDSIM_LOG_WIDTH, fmt, args);
	va_end(args);
	pr_notice_ratelimited("gd-sim: %s: violation: %s\n", chip->name, line);
}

/*
 * Gives @chip the cells and registers of a new @model, and powers it. This is the first
 * half of gdsim_chip_fit(). Returns 0, or -ENOMEM with the chip unchanged.
 */
int gdsim_chip_init(struct gdsim_chip *chip, const struct gdsim_model *model)
{
	u8 *array = vmalloc(model->size);

	if (!array)
		return -ENOMEM;

	vfree(chip->array);
	chip->array = memset(array, 0xff, model->size);
	chip->model = model;
	chip->jedec_id = model->jedec_id;
	chip->jedec_id_len = 3;
	chip->stored = model->regs->delivery | model->regs->always_set;
	memset(chip->otp, 0xff, sizeof(chip->otp));
	memset(chip->sfdp, 0xff, sizeof(chip->sfdp));
	if (model->fill_sfdp)
		model->fill_sfdp(model, chip->sfdp);
	prandom_bytes_state(&chip->rnd, chip->unique_id, sizeof(chip->unique_id));

	chip->running.valid = false;
	chip->suspended.valid = false;
	chip->powered = true;
	chip->time_percent = 100;
	gdsim_chip_reset(chip);
	return 0;
}

static bool in_low_power_mode(const struct gdsim_chip *chip)
{
	return chip->status & chip->model->regs->lpe;
}

/* Returns the limits that apply at present. GD25Q127C has others in its low power mode. */
const struct gdsim_limits *gdsim_chip_limits(const struct gdsim_chip *chip)
{
	return in_low_power_mode(chip) ? chip->model->low_power_limits : chip->model->limits;
}

/* Whether a raised error flag is keeping the chip busy; see GDSIM_ERRORS_HOLD_WIP. */
bool gdsim_error_holds_wip(const struct gdsim_chip *chip)
{
	return chip->modes.errors && chip->readings.error_flags == GDSIM_ERRORS_HOLD_WIP;
}

/*
 * Whether the chip ignores most commands because it is busy. WIP normally shows this, but
 * it can lag behind after a resume; see readings.resume_delay_us.
 */
bool gdsim_chip_busy(const struct gdsim_chip *chip)
{
	if (gdsim_error_holds_wip(chip))
		return true;

	return chip->running.valid || chip->now < chip->modes.busy_until;
}

/*
 * Returns the status as the host would read it: the live bits and the read-only ones.
 * GM25VQ64C repeats WIP in SR2, and both WIP and WEL in the register of its OTP mode.
 */
u32 gdsim_chip_status(const struct gdsim_chip *chip)
{
	const struct gdsim_registers *regs = chip->model->regs;
	bool gm = is_gm(chip);
	u32 status = chip->status | chip->modes.errors;

	if (gdsim_chip_busy(chip) && chip->now >= chip->modes.resuming_until)
		status |= S(0) | (gm ? S(8) | S(24) : 0);
	if (chip->modes.wel)
		status |= S(1) | (gm ? S(25) : 0);
	if (chip->modes.hpm)
		status |= regs->hpf;
	if (chip->modes.four_byte)
		status |= regs->ads;
	if (chip->suspended.valid)
		status |= chip->suspended.kind == GDSIM_PROGRAM ? regs->program_suspended :
								  regs->erase_suspended;
	return status;
}

static bool row_matches(const struct gdsim_chip *chip, u32 status, const char *bits)
{
	const u8 *column = chip->model->regs->columns;

	for (; *bits; bits++, column++)
		if (*bits != 'X' && *bits - '0' != !!(status & S(*column)))
			return false;

	return true;
}

/*
 * Returns the range that the bits in @status protect, by the datasheet's table. GM25VQ64C's
 * boot lock adds a second range. Both start from the same end of the array, so the larger
 * one is the answer.
 */
struct gdsim_row gdsim_chip_protection(const struct gdsim_chip *chip, u32 status)
{
	const struct gdsim_row *row = chip->model->protection;
	struct gdsim_row boot = { };

	if (is_gm(chip) && status & GM_EBL) {
		boot.kib = status & GM_SECTOR ? 4 : 64;
		boot.start = status & GM_TB ? 0 : chip->model->size - boot.kib * SZ_1K;
	}

	for (; row && row->bits; row++)
		if (row_matches(chip, status, row->bits))
			return row->kib > boot.kib ? *row : boot;

	return boot;
}

/* Whether any of the @len bytes at @addr is protected at present. */
bool gdsim_chip_protects(const struct gdsim_chip *chip, u32 addr, u32 len)
{
	struct gdsim_row row;

	if (chip->status & chip->model->regs->wps)
		return memchr(chip->modes.sector_unlocked + addr / SZ_4K, false,
			      (addr + len - 1) / SZ_4K - addr / SZ_4K + 1);

	row = gdsim_chip_protection(chip, chip->status);
	return addr < row.start + row.kib * SZ_1K && row.start < addr + len;
}

/* Returns the datasheet's time for a job, in nanoseconds. */
static s64 job_duration(struct gdsim_chip *chip, enum gdsim_work kind, u32 bytes)
{
	const struct gdsim_limits *limits = gdsim_chip_limits(chip);
	const struct gdsim_times *times = chip->model->times;
	u64 ns;

	if (in_low_power_mode(chip))
		times = chip->model->low_power_times;
	if (chip->timing == GDSIM_SLOWEST)
		return (u64)times->slowest_us[kind] * NSEC_PER_USEC;

	ns = (u64)times->typical_us[kind] * NSEC_PER_USEC;
	if (kind == GDSIM_PROGRAM && bytes < GDSIM_PAGE && limits->first_byte_ns)
		ns = min_t(u64, ns, limits->first_byte_ns + (bytes - 1) * limits->next_byte_ns);

	return ns;
}

/*
 * Starts a job on the @len bytes at @cells, which is NULL for a status write. For a
 * program, @bytes is how many bytes the host sent, since a short program takes less time.
 * The caller fills in the data of the job that is returned.
 */
struct gdsim_job *gdsim_job_start(struct gdsim_chip *chip, enum gdsim_work kind,
				  u8 *cells, u32 len, u32 bytes)
{
	struct gdsim_job *job = &chip->running;
	u64 ns = div_u64(job_duration(chip, kind, bytes) * chip->time_percent, 100);
	u64 expected_ns = ns;

	/* Any time from half to twice the typical one is as likely, so the mean is 5/4 of it. */
	if (chip->timing == GDSIM_SPREAD) {
		expected_ns = ns * 5 / 4;
		ns = ns * (512 + prandom_u32_state(&chip->rnd) % 1537) / 1024;
	}

	*job = (struct gdsim_job){
		.valid = true,
		.kind = kind,
		.cells = cells,
		.len = len,
		.ear = chip->modes.ear,
		.ends = chip->now + ns,
		.fails = cells && chip->fail_job && !--chip->fail_job,
	};
	chip->stats.busy_ns += ns;
	chip->stats.expected_ns += expected_ns;
	chip->stats.programs += kind == GDSIM_PROGRAM;
	return job;
}

void gdsim_job_suspend(struct gdsim_chip *chip)
{
	struct gdsim_job *job = &chip->suspended;

	*job = chip->running;
	job->ends -= chip->now;
	/*
	 * The last resume added resume_cost_us to the time left. That can cancel the
	 * progress made since, but the job never has more left than at the suspend before.
	 */
	if (job->had_left)
		job->ends = min(job->ends, job->had_left);
	job->had_left = job->ends;
	chip->running.valid = false;
}

void gdsim_job_resume(struct gdsim_chip *chip)
{
	struct gdsim_job *job = &chip->running;

	*job = chip->suspended;
	job->ends += chip->now + (s64)chip->readings.resume_cost_us * NSEC_PER_USEC;
	chip->suspended.valid = false;

	/* Under this reading, a host that has changed EAR since the job began moves the job. */
	if (chip->readings.resume_uses_ear && job->ear != chip->modes.ear) {
		gdsim_violation(chip, "resumed in the other 16 MiB bank");
		job->cells = chip->array + ((job->cells - chip->array) ^ SZ_16M);
		job->ear = chip->modes.ear;
	}
}

/* Forces bit 0 of the worn bytes that @job has worked on to their worn level. */
static void apply_wear(struct gdsim_chip *chip, const struct gdsim_job *job)
{
	const struct gdsim_wear *worn = &chip->worn;
	u32 addr = job->cells - chip->array, i;

	for (i = 0; i < job->len; i++)
		if (addr + i - worn->start < worn->len)
			job->cells[i] = (job->cells[i] & ~1) | worn->level;
}

/*
 * Ends @job and makes its change to the cells or the status bits. If @whole is false, the
 * job has failed or was cut short, and only a random part of the bits changes.
 */
static void end_job(struct gdsim_chip *chip, struct gdsim_job *job, bool whole)
{
	const struct gdsim_registers *regs = chip->model->regs;
	u32 i, mask;

	job->valid = false;

	if (job->is_volatile) {
		chip->status = job->status;
	} else if (job->kind == GDSIM_WRITE_STATUS) {
		mask = job->status_mask & (whole ? U32_MAX : prandom_u32_state(&chip->rnd));
		chip->stored &= ~mask | regs->one_way | regs->always_set;
		chip->stored |= job->status & mask;
		chip->status = (chip->status & ~mask) | (chip->stored & mask);
	} else if (job->kind == GDSIM_PROGRAM) {
		for (i = 0; i < job->len; i++)
			job->cells[i] &= job->latch[i] |
					 (whole ? 0 : prandom_u32_state(&chip->rnd));
	} else if (whole || !(prandom_u32_state(&chip->rnd) % 4)) {
		/* One unfinished erase in four reads as blank, just like a finished one. */
		memset(job->cells, 0xff, job->len);
	} else {
		for (i = 0; i < job->len; i++)
			job->cells[i] |= prandom_u32_state(&chip->rnd);
	}

	if (chip->worn.len && job->cells && !job->in_otp)
		apply_wear(chip, job);
}

/* Moves the chip's time forward to @now, and ends the running job if it is due. */
void gdsim_chip_advance(struct gdsim_chip *chip, s64 now)
{
	const struct gdsim_registers *regs = chip->model->regs;
	struct gdsim_job *job = &chip->running;

	chip->now = max(chip->now, now);
	if (!job->valid || chip->now < job->ends)
		return;

	if (chip->stuck) {
		chip->stats.busy_ns += chip->now - job->ends;
		job->ends = chip->now;
		return;
	}

	if (job->fails)
		chip->modes.errors |= job->kind == GDSIM_PROGRAM ? regs->program_error :
								   regs->erase_error;
	end_job(chip, job, !job->fails);
	chip->modes.wel = false;
	chip->modes.ended_unseen = true;
}

/* Cuts any job short, reloads the live status from the stored bits, and leaves all modes. */
void gdsim_chip_reset(struct gdsim_chip *chip)
{
	if (chip->running.valid)
		end_job(chip, &chip->running, false);
	if (chip->suspended.valid)
		end_job(chip, &chip->suspended, false);

	chip->status = chip->stored;
	memset(&chip->modes, 0, sizeof(chip->modes));
	chip->modes.four_byte = chip->stored & chip->model->regs->adp;
}

/* Turns the chip's supply on or off. Either change loses all volatile state. */
void gdsim_chip_power(struct gdsim_chip *chip, bool on)
{
	const struct gdsim_limits *limits = chip->model->limits;

	if (chip->powered == on)
		return;

	/*
	 * SRP1 without SRP0 (S7) locks the status registers only until the next power
	 * cycle. The datasheets call that "power supply lock-down".
	 */
	if (on && !(chip->stored & S(7)))
		chip->stored &= ~chip->model->regs->srp1;

	gdsim_chip_reset(chip);
	chip->powered = on;
	chip->stats.power_losses += !on;
	chip->modes.deaf_until = chip->now + limits->power_up_us * NSEC_PER_USEC;
	chip->modes.read_only_until = chip->now + limits->first_write_us * NSEC_PER_USEC;
}
