/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A simulated board with the driver on it. Expected values come from the
 * datasheets, by way of the tables here and the simulator's, never from the
 * driver's. A violation fails the test unless it has been asked for.
 */
#ifndef GD_TEST_RIG_H
#define GD_TEST_RIG_H

#include <kunit/test.h>
#include <linux/delay.h>
#include <linux/mtd/mtd.h>
#include <linux/mtd/spi-nor.h>
#include <linux/sizes.h>
#include <linux/spi/spi-mem.h>
#include <linux/units.h>

#include "gd-sim/sim.h"
#include "gd/extras/internal.h"
#include "older.h"

/* The suites are built once with the extras, and once for the base alone. */
#define HAS_EXTRAS	IS_ENABLED(CONFIG_MTD_SPI_NOR_GD_EXTRAS)

/* A line of parts.def, which explains it. */
struct part {
	const char *name;
	u32 kib;
	u32 top_mhz;
	u32 codes, ranges;
	u32 otp_regions, otp_len, uid_len;
	u32 qe;
	u32 one_way;
	u32 resume_us, page_us, half_block_us, block_us, chip_us;
	bool slow;
	const char *datasheet, *table, *flashrom;
};

static const struct part all_parts[] = {
#define PART(...)	{ __VA_ARGS__ },
#include "parts.def"
#undef PART
};

KUNIT_ARRAY_PARAM_DESC(part, all_parts, name);
/* For the files that have no case for each part. */
static const void * const part_generator __maybe_unused = part_gen_params;
#define PART_CASE(fn)	KUNIT_CASE_PARAM(fn, part_gen_params)

struct span {
	u32 start, len;
};

struct rig {
	struct kunit *test;
	const struct part *part;
	struct gdsim *sim;
	struct gdsim_chip *chip;
	struct spi_nor *nor;
	struct mtd_info *mtd;
	u32 size;
	bool faulty;		/* violations and a chip left busy are in order */
	struct rnd_state rnd;
	u8 *buf, *data;		/* RIG_BUF bytes each; data is random */
	u8 *io;			/* for raw commands */
};

#define RIG_BUF	SZ_64K

/* The violations of one status write that a locked register refuses: it is tried twice. */
#define REFUSAL	2

/* The driver's options return to their defaults when the test ends. */
struct rig *rig_new(struct kunit *test, const char *name);
struct rig *rig_for_part(struct kunit *test);
struct rig *rig_booted(struct kunit *test);

/* These skip the test: on all but one part of each layout, and where a feature is lacking. */
void rig_is_slow(struct kunit *test);
void rig_needs_extras(struct kunit *test);
void rig_needs_otp(struct kunit *test);
void rig_needs_suspend(struct kunit *test);

bool rig_gets_slow_tests(const struct part *part);
bool rig_is_ours(const struct rig *rig);
bool rig_is(const struct rig *rig, const char *name);
const struct gd_part *rig_driver_part(struct rig *rig);
u32 rig_random(struct rig *rig, u32 below);

bool rig_try_boot(struct rig *rig);
void rig_boot(struct rig *rig);
void rig_unbind(struct rig *rig);
void rig_shut_down(struct rig *rig);
void rig_detach(struct rig *rig);
void rig_power_cycle(struct rig *rig);
void rig_rewire(struct rig *rig, u32 tx_width, u32 rx_width, u32 mhz);

/* Behind the driver's back */
void rig_set_status(struct rig *rig, u32 stored);
void rig_fill(struct rig *rig, u32 addr, u32 len);
bool rig_holds_fill(struct rig *rig, u32 addr, u32 len);
bool rig_is_blank(struct rig *rig, u32 addr, u32 len);
u32 rig_take_violations(struct rig *rig);
u32 rig_code_status(struct rig *rig, u32 code);
u32 rig_status_for(struct rig *rig, u32 start, u32 len);
struct span rig_table_range(struct rig *rig, u32 status);
void rig_check_idle(struct rig *rig);

/* Raw commands; @lines is as in the datasheets, 0x144 for 1-4-4. Data is in rig->io. */
void rig_raw(struct rig *rig, u16 lines, u8 opcode, u8 naddr, u32 addr, u8 dummy_clocks,
	     enum spi_mem_data_dir dir, u32 len);
void rig_cmd(struct rig *rig, u8 opcode);
u8 rig_reg(struct rig *rig, u8 opcode);
bool rig_chip_takes_write(struct rig *rig, u32 addr);

/* MTD calls. After each, a boot ROM must be able to read the chip. */
int rig_call(struct rig *rig, int result);
int rig_lock(struct rig *rig, loff_t addr, u64 len);
int rig_unlock(struct rig *rig, loff_t addr, u64 len);
int rig_is_locked(struct rig *rig, loff_t addr, u64 len);
int rig_otp_erase(struct rig *rig, loff_t addr, size_t len);
int rig_otp_lock(struct rig *rig, loff_t addr, size_t len);
int rig_read(struct rig *rig, u32 addr, u32 len);
int rig_write(struct rig *rig, u32 addr, u32 len);
int rig_erase(struct rig *rig, u64 addr, u64 len);
int rig_otp_read(struct rig *rig, u32 addr, u32 len);
int rig_otp_write(struct rig *rig, u32 addr, u32 len);

/* Erases the sectors around @addr, writes and reads back, and checks the cells. */
void rig_round_trip(struct rig *rig, u32 addr, u32 len);

/* A call in a thread of its own. Data is rig->data, over and over. */
enum call { CALL_READ, CALL_WRITE, CALL_ERASE, CALL_LOCK };

struct background {
	struct mtd_info *mtd;
	enum call call;
	u32 addr, len;
	u8 *buf;
	struct completion done;
	int ret;
	s64 ns;
};

struct background *rig_start(struct rig *rig, enum call call, u32 addr, u32 len);
struct background *rig_start_erase(struct rig *rig, u32 addr, u32 len);
int rig_join(struct background *work);
int rig_finish(struct rig *rig, struct background *work);

/* Return how long the call took, and check its data. Others may be running. */
s64 rig_timed_read(struct rig *rig, u32 addr, u32 len);
s64 rig_timed_write(struct rig *rig, u32 addr, u32 len);

/* Calls @fn(@data) when the test ends. */
void rig_at_end(struct kunit *test, void (*fn)(void *data), void *data);

#define OK(rig, call)		KUNIT_ASSERT_EQ((rig)->test, (call), 0)
#define FAILS(rig, call, err)	KUNIT_ASSERT_EQ((rig)->test, (call), -(err))

#endif
