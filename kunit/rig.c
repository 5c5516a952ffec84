// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/spi/spi.h>

#include "rig.h"

static bool every_part;
module_param(every_part, bool, 0444);
MODULE_PARM_DESC(every_part, "Run the slow tests on every part, not one of each layout");

#ifndef CONFIG_MTD_SPI_NOR_GD_EXTRAS
/* A case that sets one of these then runs as if it had not. */
struct gd_extra_options gd_extra_options;
#endif

struct ending {
	void (*fn)(void *data);
	void *data;
};

static int ending_init(struct kunit_resource *res, void *context)
{
	res->data = context;
	return 0;
}

static void ending_run(struct kunit_resource *res)
{
	struct ending *ending = res->data;

	ending->fn(ending->data);
}

void rig_at_end(struct kunit *test, void (*fn)(void *data), void *data)
{
	struct ending *ending = kunit_kzalloc(test, sizeof(*ending), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, ending);
	*ending = (struct ending){ fn, data };
	KUNIT_ASSERT_NOT_NULL(test, kunit_alloc_resource(test, ending_init, ending_run, GFP_KERNEL,
							 ending));
}

bool rig_gets_slow_tests(const struct part *part)
{
	return part->slow || every_part;
}

void rig_is_slow(struct kunit *test)
{
	if (!rig_gets_slow_tests(test->param_value))
		kunit_skip(test, "another part stands for this layout");
}

void rig_needs_extras(struct kunit *test)
{
	if (!HAS_EXTRAS)
		kunit_skip(test, "needs the extras");
}

void rig_needs_otp(struct kunit *test)
{
	const struct part *part = test->param_value;

	if (!part->otp_regions)
		kunit_skip(test, "no OTP");
}

void rig_needs_suspend(struct kunit *test)
{
	const struct part *part = test->param_value;

	rig_needs_extras(test);
	if (!part->resume_us)
		kunit_skip(test, "no erase suspend");
}

static void rig_free(void *data)
{
	struct rig *rig = data;

	gdsim_free(rig->sim);
	gd_options = (struct gd_options){ .enable = true };
	gd_extra_options = (struct gd_extra_options){ };
}

struct rig *rig_new(struct kunit *test, const char *name)
{
	static unsigned int serial;
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	char label[16];
	int i;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	rig->test = test;
	rig->buf = kunit_kmalloc(test, RIG_BUF, GFP_KERNEL);
	rig->data = kunit_kmalloc(test, RIG_BUF, GFP_KERNEL);
	rig->io = kunit_kzalloc(test, SZ_4K, GFP_KERNEL);
	KUNIT_ASSERT_TRUE(test, rig->buf && rig->data && rig->io);

	snprintf(label, sizeof(label), "kunit%u", serial++);
	rig->sim = gdsim_new(label, name);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, rig->sim);
	rig_at_end(test, rig_free, rig);

	/* It is opt-in, and on here so that every suite covers it. */
	gd_extra_options.erase_suspend = true;
	rig->chip = &rig->sim->chip;
	rig->size = rig->chip->model->size;

	for (i = 0; i < ARRAY_SIZE(all_parts); i++)
		if (rig_is(rig, all_parts[i].name))
			rig->part = &all_parts[i];

	prandom_seed_state(&rig->rnd, rig->chip->jedec_id);
	prandom_seed_state(&rig->chip->rnd, rig->chip->jedec_id + 1);
	prandom_bytes_state(&rig->rnd, rig->data, RIG_BUF);
	return rig;
}

struct rig *rig_for_part(struct kunit *test)
{
	const struct part *part = test->param_value;
	struct rig *rig = rig_new(test, part->name);

	KUNIT_ASSERT_EQ(test, rig->size, part->kib * SZ_1K);
	return rig;
}

struct rig *rig_booted(struct kunit *test)
{
	struct rig *rig = rig_for_part(test);

	rig_boot(rig);
	return rig;
}

bool rig_is_ours(const struct rig *rig)
{
	return rig->nor->params->access_ops;
}

bool rig_is(const struct rig *rig, const char *name)
{
	return !strcmp(rig->chip->model->name, name);
}

/* The row of the driver's own table that it takes the chip for. */
const struct gd_part *rig_driver_part(struct rig *rig)
{
	u32 id = rig->chip->jedec_id;
	u8 bytes[] = { id >> 16, id >> 8, id };
	const struct gd_part *part;
	struct gd_sfdp sfdp;

	memcpy(rig->io, rig->chip->sfdp, GDSIM_SFDP_SIZE);
	gd_sfdp_parse((const __le32 *)rig->io, GDSIM_SFDP_SIZE / 4, &sfdp);
	part = gd_identify(bytes, &sfdp);
	KUNIT_ASSERT_NOT_NULL(rig->test, part);
	KUNIT_ASSERT_STREQ(rig->test, part->name, rig->chip->model->name);
	return part;
}

u32 rig_random(struct rig *rig, u32 below)
{
	return prandom_u32_state(&rig->rnd) % below;
}

bool rig_try_boot(struct rig *rig)
{
	u64 sr2_reads = rig->chip->stats.opcodes[0x35];
	struct gdsim *sim = rig->sim;

	if (!sim->spi)
		OK(rig, gdsim_attach(sim));
	else
		KUNIT_ASSERT_GE(rig->test, device_attach(&sim->spi->dev), 0);

	rig->nor = sim->spi->dev.driver ? spi_mem_get_drvdata(spi_get_drvdata(sim->spi)) : NULL;
	rig->mtd = rig->nor ? &rig->nor->mtd : NULL;

	/* From Linux 7.2 on, the core sends 35h to each chip left to it. GM25VQ64C lacks 35h. */
	if (rig->nor && !rig_is_ours(rig) && rig_is(rig, "GM25VQ64C"))
		rig->chip->stats.violations -= rig->chip->stats.opcodes[0x35] - sr2_reads;

	return rig->mtd;
}

void rig_boot(struct rig *rig)
{
	KUNIT_ASSERT_TRUE(rig->test, rig_try_boot(rig));
	KUNIT_ASSERT_EQ(rig->test, rig->mtd->size, rig->size);
	rig_check_idle(rig);
}

void rig_unbind(struct rig *rig)
{
	device_release_driver(&rig->sim->spi->dev);
	rig->mtd = NULL;
	rig_check_idle(rig);
}

void rig_shut_down(struct rig *rig)
{
	OK(rig, gdsim_shut_down(rig->sim));
	rig_check_idle(rig);
}

void rig_detach(struct rig *rig)
{
	gdsim_detach(rig->sim);
	rig->mtd = NULL;
}

void rig_power_cycle(struct rig *rig)
{
	gdsim_power(rig->sim, false);
	gdsim_power(rig->sim, true);
}

void rig_rewire(struct rig *rig, u32 tx_width, u32 rx_width, u32 mhz)
{
	rig_detach(rig);
	rig->sim->board.tx_width = tx_width;
	rig->sim->board.rx_width = rx_width;
	rig->sim->board.clock_hz = mhz * HZ_PER_MHZ;
}

void rig_set_status(struct rig *rig, u32 stored)
{
	rig->chip->stored = stored;
	rig->chip->status = stored;
	rig->chip->modes.four_byte = stored & rig->chip->model->regs->adp;
}

/* The random data, with a period that no address bit divides. */
#define FILL_PERIOD	(RIG_BUF - 15)

static bool fill_or_compare(struct rig *rig, u32 addr, u32 len, bool fill)
{
	u32 n;

	for (; len; addr += n, len -= n) {
		const u8 *pattern = rig->data + addr % FILL_PERIOD;

		n = min(len, FILL_PERIOD - addr % FILL_PERIOD);
		if (fill)
			memcpy(rig->chip->array + addr, pattern, n);
		else if (memcmp(rig->chip->array + addr, pattern, n))
			return false;
	}

	return true;
}

void rig_fill(struct rig *rig, u32 addr, u32 len)
{
	fill_or_compare(rig, addr, len, true);
}

bool rig_holds_fill(struct rig *rig, u32 addr, u32 len)
{
	return fill_or_compare(rig, addr, len, false);
}

bool rig_is_blank(struct rig *rig, u32 addr, u32 len)
{
	return !memchr_inv(rig->chip->array + addr, 0xff, len);
}

u32 rig_take_violations(struct rig *rig)
{
	u32 count = rig->chip->stats.violations;

	rig->chip->stats.violations = 0;
	return count;
}

/* The status bits for a line of the protection table, read as a binary number. */
u32 rig_code_status(struct rig *rig, u32 code)
{
	const struct gdsim_model *model = rig->chip->model;
	u32 i, columns = strlen(model->protection->bits), status = 0;

	for (i = 0; i < columns; i++)
		if (code & BIT(columns - 1 - i))
			status |= BIT(model->regs->columns[i]);

	return status;
}

struct span rig_table_range(struct rig *rig, u32 status)
{
	const struct gdsim_model *model = rig->chip->model;
	const struct gdsim_row *row;
	int i;

	for (row = model->protection; row->bits; row++) {
		for (i = 0; row->bits[i]; i++)
			if (row->bits[i] == (status & BIT(model->regs->columns[i]) ? '0' : '1'))
				break;
		if (!row->bits[i])
			return (struct span){ row->start, row->kib * SZ_1K };
	}

	KUNIT_FAIL(rig->test, "no table row for status %#x", status);
	return (struct span){ };
}

/* The first line of the table with that range. */
u32 rig_status_for(struct rig *rig, u32 start, u32 len)
{
	u32 code;

	for (code = 0; code < 64; code++) {
		struct span span = rig_table_range(rig, rig_code_status(rig, code));

		if (span.start == start && span.len == len)
			return rig_code_status(rig, code);
	}

	KUNIT_FAIL(rig->test, "no table row for %#x+%#x", start, len);
	return 0;
}

void rig_check_idle(struct rig *rig)
{
	const char *obstacle = gdsim_boot_obstacle(rig->sim);

	if (rig->faulty)
		return;

	KUNIT_ASSERT_EQ_MSG(rig->test, rig->chip->stats.violations, 0, "%s", rig->chip->log[0]);
	KUNIT_ASSERT_NULL_MSG(rig->test, obstacle, "a boot ROM would find: %s", obstacle);
}

void rig_raw(struct rig *rig, u16 lines, u8 opcode, u8 naddr, u32 addr, u8 dummy_clocks,
	     enum spi_mem_data_dir dir, u32 len)
{
	u8 addr_width = lines >> 4 & 0xf, dummy = dummy_clocks * addr_width / 8;
	struct spi_mem mem = { .spi = rig->sim->spi };
	struct spi_mem_op op = SPI_MEM_OP(SPI_MEM_OP_CMD(opcode, lines >> 8),
					  SPI_MEM_OP_ADDR(naddr, addr, addr_width),
					  SPI_MEM_OP_DUMMY(dummy, addr_width),
					  SPI_MEM_OP_DATA_IN(len, rig->io, lines & 0xf));

	op.data.dir = dir;
	OK(rig, spi_mem_exec_op(&mem, &op));
}

void rig_cmd(struct rig *rig, u8 opcode)
{
	rig_raw(rig, rig->chip->modes.qpi ? 0x444 : 0x111, opcode, 0, 0, 0, SPI_MEM_NO_DATA, 0);
}

u8 rig_reg(struct rig *rig, u8 opcode)
{
	rig_raw(rig, rig->chip->modes.qpi ? 0x444 : 0x111, opcode, 0, 0, 0, SPI_MEM_DATA_IN, 1);
	return rig->io[0];
}

/* Asks the chip itself, and puts the cell back. */
bool rig_chip_takes_write(struct rig *rig, u32 addr)
{
	bool big = rig->size > SZ_16M, taken;
	u8 *cell = rig->chip->array + addr, old = *cell;

	*cell = 0xff;
	rig_cmd(rig, 0x06);
	rig->io[0] = 0;
	rig_raw(rig, 0x111, big ? 0x12 : 0x02, big ? 4 : 3, addr, 0, SPI_MEM_DATA_OUT, 1);
	fsleep(1000);
	rig_cmd(rig, 0x04);

	taken = !*cell;
	*cell = old;
	KUNIT_ASSERT_EQ(rig->test, rig_take_violations(rig), !taken);
	return taken;
}

int rig_call(struct rig *rig, int result)
{
	rig_check_idle(rig);
	return result;
}

int rig_lock(struct rig *rig, loff_t addr, u64 len)
{
	return rig_call(rig, mtd_lock(rig->mtd, addr, len));
}

int rig_unlock(struct rig *rig, loff_t addr, u64 len)
{
	return rig_call(rig, mtd_unlock(rig->mtd, addr, len));
}

int rig_is_locked(struct rig *rig, loff_t addr, u64 len)
{
	return rig_call(rig, mtd_is_locked(rig->mtd, addr, len));
}

int rig_otp_erase(struct rig *rig, loff_t addr, size_t len)
{
	return rig_call(rig, mtd_erase_user_prot_reg(rig->mtd, addr, len));
}

int rig_otp_lock(struct rig *rig, loff_t addr, size_t len)
{
	return rig_call(rig, mtd_lock_user_prot_reg(rig->mtd, addr, len));
}

static int whole(struct rig *rig, int ret, const size_t *retlen, size_t len)
{
	rig_check_idle(rig);
	if (!ret)
		KUNIT_ASSERT_EQ(rig->test, *retlen, len);

	return ret;
}

int rig_read(struct rig *rig, u32 addr, u32 len)
{
	size_t retlen;

	return whole(rig, mtd_read(rig->mtd, addr, len, &retlen, rig->buf), &retlen, len);
}

int rig_write(struct rig *rig, u32 addr, u32 len)
{
	size_t retlen;

	return whole(rig, mtd_write(rig->mtd, addr, len, &retlen, rig->data), &retlen, len);
}

int rig_erase(struct rig *rig, u64 addr, u64 len)
{
	struct erase_info instr = { .addr = addr, .len = len };

	return rig_call(rig, mtd_erase(rig->mtd, &instr));
}

int rig_otp_read(struct rig *rig, u32 addr, u32 len)
{
	size_t retlen;
	int ret = mtd_read_user_prot_reg(rig->mtd, addr, len, &retlen, rig->buf);

	return whole(rig, ret, &retlen, len);
}

int rig_otp_write(struct rig *rig, u32 addr, u32 len)
{
	size_t retlen;
	int ret = mtd_write_user_prot_reg(rig->mtd, addr, len, &retlen, rig->data);

	return whole(rig, ret, &retlen, len);
}

void rig_round_trip(struct rig *rig, u32 addr, u32 len)
{
	u32 start = round_down(addr, SZ_4K), end = round_up(addr + len, SZ_4K);

	rig_fill(rig, start, end - start);
	OK(rig, rig_erase(rig, start, end - start));
	OK(rig, rig_write(rig, addr, len));
	KUNIT_ASSERT_MEMEQ(rig->test, rig->chip->array + addr, rig->data, len);
	KUNIT_ASSERT_TRUE(rig->test, rig_is_blank(rig, start, addr - start));
	KUNIT_ASSERT_TRUE(rig->test, rig_is_blank(rig, addr + len, end - addr - len));

	memset(rig->buf, 0, len);
	OK(rig, rig_read(rig, addr, len));
	KUNIT_ASSERT_MEMEQ(rig->test, rig->buf, rig->data, len);
}

MODULE_DESCRIPTION("KUnit tests for the GigaDevice SPI NOR extension");
MODULE_LICENSE("GPL");
