/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A model is what the datasheet says about one part: its status bits, clock limits, times,
 * OTP layout and protection table. models.c and models-q.c have one for each part that the
 * simulator can be. Documentation/glossary.rst explains the datasheets' terms.
 *
 * Nothing here is shared with the driver. If it were, a test would only prove that the code
 * agrees with itself.
 */
#ifndef GDSIM_MODEL_H
#define GDSIM_MODEL_H

#include <linux/bits.h>
#include <linux/types.h>

/*
 * One u32 holds all status registers. Its bits are numbered as in the GigaDevice
 * datasheets: S0 to S7 are SR1, S8 to S15 are SR2, and S16 to S23 are SR3. On every part S0
 * is WIP, S1 is WEL, the BP bits start at S2, and S7 is SRP0.
 *
 * GM25VQ64C's SR2 and SR3 take the same places. In OTP mode that part has another register
 * in place of SR1, and that register is S24 to S31.
 */
#define S(n)			(1U << (n))
#define S_RANGE(high, low)	((u32)GENMASK(high, low))

/*
 * Command sets. Each model has exactly one, named after the parts whose datasheet lists
 * those commands. SET_LD is for the GD25LD siblings, which are modelled without a
 * datasheet. The code also tests a model's set where the parts differ in behaviour.
 */
#define SET_VQ			BIT(0)
#define SET_LE			BIT(1)
#define SET_LQ			BIT(2)
#define SET_Q256		BIT(3)
#define SET_GM			BIT(4)		/* GM25VQ64C */
#define SET_LD			BIT(5)
#define SET_Q16C		BIT(6)
#define SET_Q32B		BIT(7)
#define SET_Q32C		BIT(8)
#define SET_Q64C		BIT(9)
#define SET_Q127C		BIT(10)
#define SET_Q128C		BIT(11)
#define SET_Q_E			BIT(12)		/* GD25Q32E, GD25Q64E and GD25Q128E */
#define SET_Q512		BIT(13)

/* The parts with two status registers. 01h writes both, with two data bytes. */
#define SETS_TWO_REGISTERS	(SET_VQ | SET_LE | SET_LQ | SET_Q16C | SET_Q32B | SET_Q512)
/* The parts with three. 01h, 31h and 11h write one register each. */
#define SETS_THREE_REGISTERS	(SET_Q256 | SET_Q32C | SET_Q64C | SET_Q127C | SET_Q128C | SET_Q_E)
/* The parts that need high performance mode (A3h) for fast dual and quad reads. */
#define SETS_HPM		(SET_VQ | SET_Q16C | SET_Q32B | SET_Q32C | SET_Q64C | SET_Q512)

/* Sizes in bytes. The last is the OTP of the part that has most: three regions of 2 KiB. */
#define GDSIM_PAGE		256
#define GDSIM_SFDP_SIZE		512
#define GDSIM_OTP_SIZE		6144

/*
 * The kinds of job. The order matters: only those up to GDSIM_ERASE_64K can be suspended,
 * and the tables of times follow it.
 */
enum gdsim_work {
	GDSIM_PROGRAM,
	GDSIM_ERASE_4K,
	GDSIM_ERASE_32K,
	GDSIM_ERASE_64K,
	GDSIM_ERASE_CHIP,
	GDSIM_WRITE_STATUS,
	GDSIM_WORK_KINDS
};

/**
 * struct gdsim_row - a row of a datasheet's protection table
 * @bits: one character for each column of the table: '0', '1', or 'X' for either. NULL ends
 *	the table.
 * @start: the first protected address
 * @kib: the size of the protected range in KiB, or 0 if nothing is protected
 */
struct gdsim_row {
	const char *bits;
	u32 start;
	u32 kib;
};

/**
 * struct gdsim_registers - where a part has its status bits
 * @writable: the bits that a command can write
 * @one_way: the bits that can never be cleared once they are stored
 * @never_stored: the writable bits that have no non-volatile copy
 * @always_set: the bits that are fixed at 1
 * @delivery: the bits that are set in a new chip
 * @short_write_clears: the bits of SR2 that 01h clears if it has only one data byte
 * @qe: quad enable
 * @srp1: status register protect 1, which locks the status registers
 * @cmp: complement, which inverts the protected range
 * @hpf: shows high performance mode
 * @ads: shows 4-byte mode
 * @adp: makes the chip start in 4-byte mode
 * @dc0: adds four dummy clocks to the dual and quad I/O reads, and allows a faster clock
 * @wps: replaces the BP bits with a lock for each block
 * @lpe: low power enable, which makes the chip slower
 * @reset_pin: makes the IO3 pin RESET# instead of HOLD#, while that pin is not a data line
 * @erase_suspended: shows that an erase is suspended
 * @program_suspended: shows that a program is suspended
 * @erase_error: shows that an erase has failed, or was refused as protected
 * @program_error: shows the same for a program
 * @columns: the number of the status bit for each column of the protection table, from the
 *	left
 *
 * All members but @columns are masks of S() bits, and are 0 if the part lacks the bit.
 */
struct gdsim_registers {
	u32 writable;
	u32 one_way;
	u32 never_stored;
	u32 always_set;
	u32 delivery;
	u32 short_write_clears;
	u32 qe, srp1, cmp, hpf, ads, adp, dc0;
	u32 wps, lpe;
	u32 reset_pin;
	u32 erase_suspended, program_suspended;
	u32 erase_error, program_error;
	u8 columns[6];
};

/**
 * struct gdsim_limits - a part's highest clocks, and the delays that the host must allow
 * @mhz: the highest clock for any command that has no lower limit below
 * @read_mhz: fR, the highest clock for the reads without dummy clocks, 03h and 13h
 * @io_mhz: a lower limit that mostly applies to dual and quad reads, or 0 if the part has
 *	none. On most parts A3h or the DC bit lifts it. See has_lower_limit().
 * @hot_mhz: replaces @mhz for the 105 and 125 C grades, or 0 if that is not modelled
 * @hot_read_mhz: replaces @read_mhz for those grades, or 0 if that is not modelled
 * @qpi_mhz: the highest clock for reads in QPI, for each dummy clock setting of C0h
 * @slow_id: @read_mhz also limits the ID reads, 9Fh and 90h
 * @slow_status: @read_mhz also limits the status reads
 * @first_byte_ns: tBP1, the time to program one byte. If 0, any program takes a page's
 *	time.
 * @next_byte_ns: tBP2, the time for each further byte
 * @power_up_us: tVSL, from power-on until the chip takes commands
 * @power_down_us: tDP, from B9h until the chip is in deep power-down
 * @release_us: tRES1, from the ABh that wakes the chip until it takes commands
 * @first_write_us: tPUW, from power-on until the chip takes a write enable
 * @suspend_us: tSUS, for which the chip stays busy after a suspend
 * @resume_us: tRS, the least time from a resume to the next suspend
 * @reset_us: tRST, from a software reset until the chip takes commands
 * @reset_erase_us: replaces @reset_us if the reset has aborted an erase or a status write.
 *	On GM25VQ64C it applies to an aborted program too.
 */
struct gdsim_limits {
	u32 mhz;
	u32 read_mhz;
	u32 io_mhz;
	u32 hot_mhz;
	u32 hot_read_mhz;
	u32 qpi_mhz[4];
	bool slow_id, slow_status;
	u32 first_byte_ns, next_byte_ns;
	u32 power_up_us, power_down_us, release_us;
	u32 first_write_us;
	u32 suspend_us, resume_us;
	u32 reset_us, reset_erase_us;
};

/**
 * struct gdsim_times - how long a part's jobs take, indexed by enum gdsim_work
 * @typical_us: the datasheet's typical times
 * @slowest_us: its maximum times for the hottest temperature grade
 */
struct gdsim_times {
	u32 typical_us[GDSIM_WORK_KINDS];
	u32 slowest_us[GDSIM_WORK_KINDS];
};

/**
 * struct gdsim_otp - a part's OTP regions, which the datasheets call security registers
 * @addr: the address that selects the first byte of each region
 * @lock: the status bit that locks each region
 * @size: the size of one region in bytes
 * @count: the number of regions, or 0 if the model has none
 * @erased_together: one 44h erases all regions
 */
struct gdsim_otp {
	u32 addr[4];
	u32 lock[4];
	u16 size;
	u8 count;
	bool erased_together;
};

/* The usual layout: three regions, each with a lock bit of its own. */
#define THREE_REGISTERS(bytes) {					\
	.addr = { 0x1000, 0x2000, 0x3000 },				\
	.lock = { S(11), S(12), S(13) },				\
	.size = (bytes), .count = 3,					\
}

/* The older layout: four regions that can only be erased and locked together. */
#define FOUR_REGISTERS_AS_ONE {						\
	.addr = { 0x000, 0x100, 0x200, 0x300 },				\
	.lock = { S(10), S(10), S(10), S(10) },				\
	.size = 256, .count = 4, .erased_together = true,		\
}

/**
 * struct gdsim_model - one part
 * @name: the name that the user chooses it by
 * @jedec_id: its answer to 9Fh
 * @device_id: the one-byte ID that 90h and ABh give
 * @size: the size of the array in bytes
 * @commands: its command set, one of SET_*
 * @regs: its status bits
 * @limits: its clock limits and delays
 * @times: the times of its jobs
 * @otp: its OTP layout
 * @protection: its protection table, or NULL if the model protects nothing
 * @fill_sfdp: writes its SFDP tables, or NULL if it has none
 * @low_power_limits: replaces @limits while the LPE bit is set
 * @low_power_times: replaces @times while the LPE bit is set
 */
struct gdsim_model {
	const char *name;
	u32 jedec_id;
	u8 device_id;
	u32 size;
	u16 commands;
	const struct gdsim_registers *regs;
	const struct gdsim_limits *limits;
	const struct gdsim_times *times;
	const struct gdsim_otp *otp;
	const struct gdsim_row *protection;
	void (*fill_sfdp)(const struct gdsim_model *model, u8 *sfdp);

	/* While LPE is set */
	const struct gdsim_limits *low_power_limits;
	const struct gdsim_times *low_power_times;
};

/* The models of models-q.c. An entry without a name ends the array. */
extern const struct gdsim_model gdsim_q_models[];

const struct gdsim_model *gdsim_model_at(unsigned int index);
const struct gdsim_model *gdsim_find_model(const char *name);

extern const struct gdsim_row gdsim_vq20c_rows[], gdsim_le40c_rows[], gdsim_le20c_rows[],
			      gdsim_le10c_rows[], gdsim_le05c_rows[], gdsim_lq128d_rows[],
			      gdsim_q256e_rows[], gdsim_gm64c_rows[], gdsim_q16_rows[],
			      gdsim_q32_rows[], gdsim_q64_rows[], gdsim_q512_rows[];

void gdsim_sfdp_vq(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_le(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_lq128d(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_lq_e(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q16c(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q32c(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q127c(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q128c(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q_e(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q16e(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_clone(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q256c(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q256e(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_gm(const struct gdsim_model *model, u8 *sfdp);

#endif
