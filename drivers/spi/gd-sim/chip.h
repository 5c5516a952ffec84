/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of one simulated chip, and the functions that act on it.
 *
 * The chip has no timer or thread. Its owner tells it the time with gdsim_chip_advance(),
 * and hands it each command with gdsim_chip_transfer(). That lets the same code run in the
 * kernel and in QEMU (tools/board/qemu/). Times are nanoseconds on the owner's monotonic
 * clock, unless a name gives another unit.
 *
 * Documentation/glossary.rst explains the terms, such as job, stored, live and violation.
 */
#ifndef GDSIM_CHIP_H
#define GDSIM_CHIP_H

#include <linux/prandom.h>

#include "model.h"
#include "wire.h"

/* The chip keeps the messages of its latest violations. */
#define GDSIM_LOG_LINES		16
#define GDSIM_LOG_WIDTH		96
/* The 4 KiB sectors of GD25Q128C, the only part with a lock for each block. */
#define GDSIM_LOCK_SECTORS	4096

/*
 * Status bits that only GM25VQ64C has. Its boot lock protects one block or sector at an end
 * of the array, in addition to the BP range.
 */
#define GM_EBL			S(6)	/* turns the boot lock on */
#define GM_DUMMY		S_RANGE(21, 20)	/* the dummy clocks of EBh, and of reads in QPI */
#define GM_TB			S(27)	/* protect the bottom instead of the top */
#define GM_SECTOR		S(28)	/* the boot lock is 4 KiB instead of 64 KiB */
#define GM_WXDIS		S(30)	/* turns off WP#, HOLD# and RESET# */
#define GM_OTP_LOCK		S(31)	/* locks the OTP region */

/* How long jobs take: the typical time, a random time around it, or the maximum. */
enum gdsim_timing { GDSIM_TYPICAL, GDSIM_SPREAD, GDSIM_SLOWEST };

/**
 * enum gdsim_long_wrsr - what a two-byte Write Status (01h) does on a part with 31h
 * @GDSIM_WRSR_IGNORED: nothing, as GD25Q256E's datasheet says
 * @GDSIM_WRSR_WORKS: it writes SR1 and SR2
 * @GDSIM_WRSR_DROPS: it writes SR1, and the second byte is dropped
 * @GDSIM_WRSR_EXPECTED: it writes SR1 and SR2, and a one-byte 01h clears QE. An SFDP table
 *	with QER 1 describes such a chip.
 */
enum gdsim_long_wrsr {
	GDSIM_WRSR_IGNORED,
	GDSIM_WRSR_WORKS,
	GDSIM_WRSR_DROPS,
	GDSIM_WRSR_EXPECTED,
};

/**
 * enum gdsim_errors - when the program and erase error flags clear
 * @GDSIM_ERRORS_CLEAR: with the next program or erase, as the datasheets say
 * @GDSIM_ERRORS_STAY: only with the command 30h
 * @GDSIM_ERRORS_HOLD_WIP: only with 30h, and the chip stays busy until then
 */
enum gdsim_errors {
	GDSIM_ERRORS_CLEAR,
	GDSIM_ERRORS_STAY,
	GDSIM_ERRORS_HOLD_WIP,
};

/*
 * What setting SRP1 does. LOCKS: the status registers are locked. DROPPED: the bit stays 0.
 * INERT: the bit reads back as 1, but locks nothing.
 */
enum gdsim_srp1 { GDSIM_SRP1_LOCKS, GDSIM_SRP1_DROPPED, GDSIM_SRP1_INERT };

/**
 * struct gdsim_readings - choices where a datasheet is unclear or silent
 * @long_wrsr: an enum gdsim_long_wrsr
 * @error_flags: an enum gdsim_errors
 * @srp1: an enum gdsim_srp1
 * @address_sets_ear: a command with a 4-byte address copies its bit 24 into EAR
 * @resume_uses_ear: a resumed job goes on in the bank that EAR selects at the resume,
 *	instead of the bank in which it began
 * @resume_delay_us: how long WIP still reads 0 after a resume, although the chip is busy
 * @resume_cost_us: the progress that a job loses with each resume
 * @volatile_write_us: how long the chip is busy after a volatile status write, or after A3h
 * @block_locks_need_wel: GD25Q128C's block lock commands need a write enable
 * @otp_wraps: an address beyond the end of an OTP region wraps into it instead of being
 *	refused
 * @hot: use the clock limits of the hotter temperature grades
 *
 * All zeros is the plainest reading of the datasheets. Flags are u32 here and in the other
 * settings, because configfs.c reads and writes every such number in the same way.
 */
struct gdsim_readings {
	u32 long_wrsr;
	u32 error_flags;
	u32 srp1;
	u32 address_sets_ear;
	u32 resume_uses_ear;
	u32 resume_delay_us;
	u32 resume_cost_us;
	u32 volatile_write_us;
	u32 block_locks_need_wel;
	u32 otp_wraps;
	u32 hot;
};

/**
 * struct gdsim_wear - worn bytes of the array, which fail without raising an error flag
 * @start: the address of the first worn byte
 * @len: the number of worn bytes, or 0 for none
 * @level: what bit 0 of each such byte is after a program or erase, 0 or 1
 */
struct gdsim_wear {
	u32 start, len;
	u32 level;
};

/**
 * struct gdsim_job - a program, erase or status write that keeps the chip busy
 * @valid: there is such a job; the other members mean nothing otherwise
 * @fails: the job will be only partly done, and will raise the part's error flag
 * @in_otp: @cells is in OTP and not in the array
 * @is_volatile: the job is a status write that changes only the live bits
 * @ear: the value of EAR when the job began
 * @kind: what the job does
 * @cells: the first byte that it works on, or NULL for a status write
 * @len: the number of those bytes: the whole page, for a program
 * @latch: the data of a program, with FFh wherever the host sent nothing
 * @status: the new bits of a status write
 * @status_mask: the bits that a stored status write changes
 * @ends: when the job will end. While it is suspended, this is the time that it has left.
 * @had_left: the time that it had left at its last suspend, or 0 if there was none
 *
 * The cells or status bits change only when the job ends or is cut short.
 */
struct gdsim_job {
	bool valid;
	bool fails;
	bool in_otp;
	bool is_volatile;
	bool ear;
	enum gdsim_work kind;
	u8 *cells;
	u32 len;
	u8 latch[GDSIM_PAGE];
	u32 status, status_mask;
	s64 ends;
	s64 had_left;
};

struct gdsim_command;

/**
 * struct gdsim_modes - the volatile state, which a reset or a power cycle clears
 * @wel: the write enable latch
 * @asleep: in deep power-down
 * @qpi: in QPI mode
 * @otp_mode: in GM25VQ64C's OTP mode, where the OTP region replaces the last sector
 * @hpm: in high performance mode
 * @ready_busy_pin: after 70h, a GD25LE part drives its output low while busy and high
 *	otherwise
 * @four_byte: in 4-byte mode. A reset loads this from the stored ADP bit.
 * @ear: the extended address register, whose one bit selects the upper 16 MiB
 * @wrap: the quad I/O reads wrap, as set by 77h
 * @wrap_code: the window of a wrapping read is 8 << @wrap_code bytes
 * @qpi_dummy_code: the setting of C0h that chooses the dummy clocks of reads in QPI
 * @previous_opcode: the opcode of the last command, or 0 if the chip did not run it
 * @errors: the error flags that are raised, as status bits
 * @continuous: in continuous read, the command that the chip repeats; otherwise NULL
 * @deaf_until: the chip ignores every command until then, after power-on, reset, B9h or ABh
 * @read_only_until: the chip ignores write enables until then, after power-on
 * @busy_until: the chip is busy without a job until then, after a suspend or A3h
 * @resuming_until: WIP reads 0 until then, although a resumed job is running
 * @next_suspend: the earliest time for another suspend, after a resume
 * @sector_unlocked: GD25Q128C's block locks, for each sector. They apply only while WPS is
 *	set.
 * @ended_unseen: a job has ended since the last status read, so the host cannot know of it
 *	yet
 */
struct gdsim_modes {
	bool wel, asleep, qpi, otp_mode, hpm, ready_busy_pin;
	bool four_byte, ear;
	bool wrap;
	u8 wrap_code, qpi_dummy_code;
	u8 previous_opcode;
	u32 errors;
	const struct gdsim_command *continuous;
	s64 deaf_until, read_only_until, busy_until, resuming_until, next_suspend;
	bool sector_unlocked[GDSIM_LOCK_SECTORS];
	bool ended_unseen;
};

/**
 * struct gdsim_stats - counters for tests and benchmarks
 * @ops: the bus operations, including those that failed or did not reach the chip
 * @opcodes: how often the chip has received each opcode
 * @status_writes: the status writes that were stored, and so wear the chip
 * @programs: the page programs that were started
 * @suspends: the jobs that a command has suspended
 * @power_losses: how often the chip has lost its supply
 * @busy_ns: the sum of the jobs' times. A job counts in full as soon as it starts.
 * @wire_ns: the time for which the bus clock has run
 * @expected_ns: what @busy_ns would be if no job had been stuck, and GDSIM_SPREAD had given
 *	every job its mean time
 * @traffic: a hash of all that the host has sent
 * @violations: the commands that a real chip would have ignored or garbled
 */
struct gdsim_stats {
	u64 ops;
	u64 opcodes[256];
	u64 status_writes;
	u64 programs, suspends, power_losses;
	u64 busy_ns, wire_ns;
	u64 expected_ns;
	u32 traffic;
	u32 violations;
};

/**
 * struct gdsim_chip - one chip
 * @model: the part that it is
 * @name: its name in the kernel log and in debugfs
 * @commands: the part's commands by opcode, in [0] for SPI mode and in [1] for QPI. An
 *	opcode that the part lacks has NULL.
 * @array: the contents of the main memory
 * @otp: the contents of the OTP regions, one after the other
 * @sfdp: the SFDP tables
 * @unique_id: the unique ID, of which gdsim_unique_id_len() bytes are used
 * @jedec_id: the answer to 9Fh, which the user may change from the model's
 * @jedec_id_len: the length of @jedec_id in bytes, 3 or 4
 * @stored: the non-volatile status bits
 * @status: the live status bits, which the chip acts on. gdsim_chip_status() adds the
 *	read-only ones, such as WIP.
 * @powered: the chip has its supply
 * @modes: the rest of the volatile state
 * @running: the job that is running
 * @suspended: the job that is suspended. Some parts can run another job meanwhile.
 * @now: the time up to which the chip has been simulated
 * @wp_pin: the level of WP#
 * @timing: an enum gdsim_timing
 * @time_percent: scales the time of each job; 100 leaves it as it is
 * @readings: how to behave where the datasheet is unclear
 * @stuck: no job ends while this is set
 * @fail_job: if not 0, counts programs and erases down. The one that takes it to 0 fails.
 * @worn: the bytes that fail without a flag
 * @rnd: the random numbers for the unique ID, spread times and partly done jobs
 * @stats: the counters
 * @log: a ring of the latest violations. The next goes to stats.violations %
 *	GDSIM_LOG_LINES.
 */
struct gdsim_chip {
	const struct gdsim_model *model;
	const char *name;
	const struct gdsim_command *commands[2][256];

	u8 *array;
	u8 otp[GDSIM_OTP_SIZE];
	u8 sfdp[GDSIM_SFDP_SIZE];
	u8 unique_id[16];
	u32 jedec_id;
	u32 jedec_id_len;
	u32 stored;
	u32 status;

	bool powered;
	struct gdsim_modes modes;
	struct gdsim_job running, suspended;
	s64 now;

	/* Settings, which the user or a test chooses */
	u32 wp_pin;
	u32 timing;
	u32 time_percent;
	struct gdsim_readings readings;
	u32 stuck;
	u32 fail_job;
	struct gdsim_wear worn;
	struct rnd_state rnd;

	struct gdsim_stats stats;
	char log[GDSIM_LOG_LINES][GDSIM_LOG_WIDTH];
};

/*
 * The chip has no lock. Its owner must run only one of the functions below at a time. In the
 * kernel, gdsim_lock() sees to that.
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

/*
 * Whether the chip is a GM25VQ64C or its sibling, which differ from the GD25 parts in many
 * ways.
 */
static inline bool is_gm(const struct gdsim_chip *chip)
{
	return chip->model->commands & SET_GM;
}

static inline unsigned int gdsim_unique_id_len(const struct gdsim_chip *chip)
{
	return is_gm(chip) ? 12 : 16;
}

#endif
