/* SPDX-License-Identifier: GPL-2.0 */
/* One simulated chip. All times are nanoseconds on the monotonic clock. */
#ifndef GDSIM_CHIP_H
#define GDSIM_CHIP_H

#include <linux/prandom.h>

#include "model.h"
#include "wire.h"

#define GDSIM_LOG_LINES		16
#define GDSIM_LOG_WIDTH		96
#define GDSIM_LOCK_SECTORS	4096

/* GM25VQ64C alone */
#define GM_EBL			S(6)
#define GM_DUMMY		S_RANGE(21, 20)
#define GM_TB			S(27)
#define GM_SECTOR		S(28)
#define GM_WXDIS		S(30)
#define GM_OTP_LOCK		S(31)

enum gdsim_timing { GDSIM_TYPICAL, GDSIM_SPREAD, GDSIM_SLOWEST };

/* What GD25Q256E does with a two-byte 01h. The datasheet says the first. */
enum gdsim_long_wrsr {
	GDSIM_WRSR_IGNORED,
	GDSIM_WRSR_WORKS,
	GDSIM_WRSR_DROPS,	/* its second byte */
	GDSIM_WRSR_EXPECTED,	/* works, and a one-byte 01h clears QE, as QER 1 says */
};

enum gdsim_errors {
	GDSIM_ERRORS_CLEAR,	/* with the next operation, as the datasheets say */
	GDSIM_ERRORS_STAY,	/* until 30h */
	GDSIM_ERRORS_HOLD_WIP,	/* and so does WIP */
};

enum gdsim_srp1 { GDSIM_SRP1_LOCKS, GDSIM_SRP1_DROPPED, GDSIM_SRP1_INERT };

/* What the datasheets leave open. All zeros is their plainest reading. */
struct gdsim_readings {
	u32 long_wrsr;
	u32 error_flags;
	u32 srp1;
	u32 address_sets_ear;		/* a 4-byte address overwrites EAR */
	u32 resume_uses_ear;		/* an erase goes on in the bank that EAR names then */
	u32 resume_delay_us;		/* until WIP rises again */
	u32 resume_cost_us;		/* the progress that each resume loses */
	u32 volatile_write_us;		/* how long a write after 50h, and A3h, take */
	u32 every_read_needs_hpm;
	u32 block_locks_need_wel;
	u32 otp_wraps;			/* an address beyond a security register wraps into it */
	u32 hot;			/* the clock limits of the hotter grades */
};

/* Cells that fail without a flag: the low bit of each of these bytes. */
struct gdsim_wear {
	u32 start, len;
	u32 level;		/* that a program or erase leaves them at */
};

/* A self-timed cycle. Its effect lands when it ends or is cut short. */
struct gdsim_job {
	bool valid;
	bool fails;
	bool in_otp;
	bool is_volatile;	/* of a status write */
	bool ear;		/* as the job began */
	enum gdsim_work kind;
	u8 *cells;
	u32 len;
	u8 latch[GDSIM_PAGE];
	u32 status, status_mask;
	s64 ends;		/* while suspended: the time that it has left */
	s64 had_left;		/* when it was last suspended, or 0 */
};

struct gdsim_command;

/* What a reset or a power cycle clears. */
struct gdsim_modes {
	bool wel, asleep, qpi, otp_mode, hpm, ready_busy_pin;
	bool four_byte, ear;
	bool wrap;
	u8 wrap_code, qpi_dummy_code;
	u8 previous_opcode;
	u32 errors;
	const struct gdsim_command *continuous;
	s64 deaf_until, read_only_until, busy_until, resuming_until, next_suspend;
	bool sector_unlocked[GDSIM_LOCK_SECTORS];	/* counts while WPS is set */
	bool ended_unseen;	/* a job has ended since the last status read */
};

struct gdsim_stats {
	u64 ops;
	u64 opcodes[256];
	u64 status_writes;	/* those that wear the chip */
	u64 programs, suspends, power_losses;
	u64 busy_ns, wire_ns;
	u64 expected_ns;	/* busy_ns with the mean of GDSIM_SPREAD, and never stuck */
	u32 traffic;		/* hash of all that the host sent */
	u32 violations;
};

struct gdsim_chip {
	const struct gdsim_model *model;
	const char *name;
	const struct gdsim_command *commands[2][256];	/* by QPI, opcode */

	u8 *array;
	u8 otp[GDSIM_OTP_SIZE];
	u8 sfdp[GDSIM_SFDP_SIZE];
	u8 unique_id[16];
	u32 jedec_id;
	u32 jedec_id_len;	/* 3, or 4 */
	u32 stored;		/* the non-volatile status bits */
	u32 status;		/* their volatile copies, which count */

	bool powered;
	struct gdsim_modes modes;
	struct gdsim_job running, suspended;
	s64 now;

	/* Set from outside */
	u32 wp_pin;
	u32 timing;
	u32 time_percent;	/* scales that */
	struct gdsim_readings readings;
	u32 stuck;		/* no job ends while this is set */
	u32 fail_job;		/* counts programs and erases down to a failure */
	struct gdsim_wear worn;
	struct rnd_state rnd;

	struct gdsim_stats stats;
	char log[GDSIM_LOG_LINES][GDSIM_LOG_WIDTH];
};

/*
 * Whoever has the chip makes sure that only one of these runs at a time; in the
 * kernel, that is gdsim_lock().
 */

/* chip.c */
int gdsim_chip_init(struct gdsim_chip *chip, const struct gdsim_model *model);
__printf(2, 3) void gdsim_violation(struct gdsim_chip *chip, const char *fmt, ...);
const struct gdsim_limits *gdsim_chip_limits(const struct gdsim_chip *chip);
void gdsim_chip_advance(struct gdsim_chip *chip, s64 now);
void gdsim_chip_reset(struct gdsim_chip *chip);
void gdsim_chip_power(struct gdsim_chip *chip, bool on);
bool gdsim_error_holds_wip(const struct gdsim_chip *chip);
bool gdsim_chip_busy(const struct gdsim_chip *chip);
u32 gdsim_chip_status(const struct gdsim_chip *chip);
struct gdsim_row gdsim_chip_protection(const struct gdsim_chip *chip, u32 status);
bool gdsim_chip_protects(const struct gdsim_chip *chip, u32 addr, u32 len);
struct gdsim_job *gdsim_job_start(struct gdsim_chip *chip, enum gdsim_work kind,
				  u8 *cells, u32 len, u32 bytes);
void gdsim_job_suspend(struct gdsim_chip *chip);
void gdsim_job_resume(struct gdsim_chip *chip);

/* states.c */
int gdsim_chip_enter(struct gdsim_chip *chip, const char *state);
const char *gdsim_chip_boot_obstacle(const struct gdsim_chip *chip);

/* commands.c */
int gdsim_chip_fit(struct gdsim_chip *chip, const struct gdsim_model *model);

/* decode.c */
unsigned int gdsim_dummy_clocks(const struct gdsim_chip *chip, const struct gdsim_command *cmd);
unsigned int gdsim_address_bytes(const struct gdsim_chip *chip, const struct gdsim_command *cmd);
bool gdsim_chip_transfer(struct gdsim_chip *chip, struct gdsim_wire *wire, s64 end);

static inline bool is_gm(const struct gdsim_chip *chip)
{
	return chip->model->commands & SET_GM;
}

static inline unsigned int gdsim_unique_id_len(const struct gdsim_chip *chip)
{
	return is_gm(chip) ? 12 : 16;
}

#endif
