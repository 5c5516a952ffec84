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

/* Command sets, one for each datasheet, and that of the GD25LD siblings. */
#define SET_VQ			BIT(0)
#define SET_LE			BIT(1)
#define SET_LQ			BIT(2)
#define SET_Q256		BIT(3)
#define SET_GM			BIT(4)
#define SET_LD			BIT(5)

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
	u32 erase_suspended, program_suspended;
	u32 erase_error, program_error;
	u8 columns[6];			/* of the protection table */
};

struct gdsim_limits {
	u32 mhz;
	u32 read_mhz;			/* 03h, 13h */
	u32 io_mhz;			/* without A3h or DC, 0 if no lower */
	u32 first_byte_ns, next_byte_ns;
	u32 power_up_us, power_down_us, release_us;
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

struct gdsim_model {
	const char *name;
	u32 jedec_id;
	u8 device_id;
	u32 size;
	u8 commands;
	const struct gdsim_registers *regs;
	const struct gdsim_limits *limits;
	const struct gdsim_times *times;
	const struct gdsim_otp *otp;
	const struct gdsim_row *protection;
	void (*fill_sfdp)(const struct gdsim_model *model, u8 *sfdp);
};

extern const struct gdsim_model gdsim_models[];
const struct gdsim_model *gdsim_find_model(const char *name);

extern const struct gdsim_row gdsim_vq20c_rows[], gdsim_le40c_rows[], gdsim_le20c_rows[],
			      gdsim_le10c_rows[], gdsim_le05c_rows[], gdsim_lq128d_rows[],
			      gdsim_q256e_rows[], gdsim_gm64c_rows[];

void gdsim_sfdp_vq(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_le(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_lq128d(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_lq128e(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q256c(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_q256e(const struct gdsim_model *model, u8 *sfdp);
void gdsim_sfdp_gm(const struct gdsim_model *model, u8 *sfdp);

#endif
