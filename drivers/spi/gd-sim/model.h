/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a datasheet says about a chip. Nothing here is shared with the driver:
 * a test would otherwise only prove that the code agrees with itself.
 */
#ifndef GDSIM_MODEL_H
#define GDSIM_MODEL_H

#include <linux/bits.h>
#include <linux/types.h>

/*
 * Status bits are numbered as in the GigaDevice datasheets, S0 to S23.
 * GM25VQ64C's SR2 and SR3 take the same places, and the register that
 * replaces its first one in OTP mode is S24 to S31.
 */
#define S(n)			(1U << (n))
#define S_RANGE(high, low)	((u32)GENMASK(high, low))

/* Command sets: one for each that a datasheet has, and that of the GD25LD siblings. */
#define SET_VQ			BIT(0)
#define SET_LE			BIT(1)
#define SET_LQ			BIT(2)
#define SET_Q256		BIT(3)
#define SET_GM			BIT(4)
#define SET_LD			BIT(5)
#define SET_Q16C		BIT(6)
#define SET_Q32B		BIT(7)
#define SET_Q32C		BIT(8)
#define SET_Q64C		BIT(9)
#define SET_Q127C		BIT(10)
#define SET_Q128C		BIT(11)
#define SET_QE			BIT(12)		/* GD25Q32E, GD25Q64E and GD25Q128E */
#define SET_Q512		BIT(13)

/* Those whose 01h takes two bytes, and those with 31h and 11h instead. */
#define SETS_TWO_REGISTERS	(SET_VQ | SET_LE | SET_LQ | SET_Q16C | SET_Q32B | SET_Q512)
#define SETS_THREE_REGISTERS	(SET_Q256 | SET_Q32C | SET_Q64C | SET_Q127C | SET_Q128C | SET_QE)
#define SETS_HPM		(SET_VQ | SET_Q16C | SET_Q32B | SET_Q32C | SET_Q64C | SET_Q512)

#define GDSIM_PAGE		256
#define GDSIM_SFDP_SIZE		512
#define GDSIM_OTP_SIZE		6144

enum gdsim_work {
	GDSIM_PROGRAM,
	GDSIM_ERASE_4K,
	GDSIM_ERASE_32K,
	GDSIM_ERASE_64K,
	GDSIM_ERASE_CHIP,
	GDSIM_WRITE_STATUS,
	GDSIM_WORK_KINDS
};

/* A row of a protection table: one of 0, 1 or X for each column. */
struct gdsim_row {
	const char *bits;
	u32 start;
	u32 kib;
};

struct gdsim_registers {
	u32 writable;
	u32 one_way;
	u32 never_stored;
	u32 always_set;
	u32 delivery;
	u32 short_write_clears;		/* by a one-byte 01h */
	u32 qe, srp1, cmp, hpf, ads, adp, dc0;
	u32 wps, lpe;
	u32 reset_pin;			/* makes IO3 RESET# while QE is 0 */
	u32 erase_suspended, program_suspended;
	u32 erase_error, program_error;
	u8 columns[6];			/* of the protection table */
};

struct gdsim_limits {
	u32 mhz;
	u32 read_mhz;			/* 03h, 13h */
	u32 io_mhz;			/* without A3h or DC, 0 if no lower */
	u32 hot_mhz;			/* at 105 and 125 C, 0 if not modelled */
	u32 hot_read_mhz;		/* likewise, in place of read_mhz */
	u32 qpi_mhz[4];			/* by the dummy clocks of C0h */
	bool slow_id, slow_status;	/* these reads are limited to read_mhz too */
	u32 first_byte_ns, next_byte_ns;
	u32 power_up_us, power_down_us, release_us;
	u32 first_write_us;		/* tPUW */
	u32 suspend_us, resume_us;
	u32 reset_us, reset_erase_us;
};

struct gdsim_times {
	u32 typical_us[GDSIM_WORK_KINDS];
	u32 slowest_us[GDSIM_WORK_KINDS];	/* maximum of the hottest grade */
};

struct gdsim_otp {
	u32 addr[4];
	u32 lock[4];
	u16 size;
	u8 count;
	bool erased_together;
};

#define THREE_REGISTERS(bytes) {					\
	.addr = { 0x1000, 0x2000, 0x3000 },				\
	.lock = { S(11), S(12), S(13) },				\
	.size = (bytes), .count = 3,					\
}

#define FOUR_REGISTERS_AS_ONE {						\
	.addr = { 0x000, 0x100, 0x200, 0x300 },				\
	.lock = { S(10), S(10), S(10), S(10) },				\
	.size = 256, .count = 4, .erased_together = true,		\
}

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

/* Ends with a model that has no name. */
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
