// SPDX-License-Identifier: GPL-2.0
/* The simulator against the datasheets, with raw commands and no driver. */
#include <linux/spi/spi.h>

#include "rig.h"

#define QE	0x200

static struct rig *bare(struct kunit *test, const char *name, u32 status, u32 mhz)
{
	struct rig *rig = rig_new(test, name);

	rig->sim->board.driver = GDSIM_NO_DRIVER;
	rig->sim->board.clock_hz = mhz * HZ_PER_MHZ;
	OK(rig, gdsim_attach(rig->sim));
	rig_set_status(rig, status);
	rig_fill(rig, 0, SZ_64K);
	return rig;
}

static void expect_violation(struct rig *rig, const char *reason)
{
	KUNIT_ASSERT_GT_MSG(rig->test, rig_take_violations(rig), 0, "expected: %s", reason);
	KUNIT_ASSERT_NOT_NULL_MSG(rig->test, strstr(rig->chip->log[0], reason), "%s",
				  rig->chip->log[0]);
}

static void send(struct rig *rig, u8 opcode, u8 naddr, u32 addr, u32 len, u32 bytes)
{
	memset(rig->io, bytes, len);
	rig->io[1] = bytes >> 8;
	rig_raw(rig, rig->chip->modes.qpi ? 0x444 : 0x111, opcode, naddr, addr, 0,
		len ? SPI_MEM_DATA_OUT : SPI_MEM_NO_DATA, len);
}

static void write_and_wait(struct rig *rig, u8 opcode, u8 naddr, u32 addr, u32 len, u32 bytes)
{
	rig_cmd(rig, 0x06);
	send(rig, opcode, naddr, addr, len, bytes);
	while (rig_reg(rig, 0x05) & 1)
		fsleep(1000);
}

static bool reads_right(struct rig *rig, u16 lines, u8 opcode, u8 naddr, u8 dummy)
{
	rig_raw(rig, lines, opcode, naddr, 0x1234, dummy, SPI_MEM_DATA_IN, 64);
	return !memcmp(rig->io, rig->chip->array + 0x1234, 64);
}

#define Q_OPCODES									\
	0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x11, 0x15, 0x20, 0x31, 0x32, 0x35,	\
	0x3b, 0x42, 0x44, 0x48, 0x50, 0x52, 0x5a, 0x60, 0x66, 0x6b, 0x75, 0x77, 0x7a,	\
	0x90, 0x99, 0x9f, 0xab, 0xb9, 0xbb, 0xc7, 0xd8, 0xeb
#define Q_C_OPCODES	Q_OPCODES, 0x92, 0x94, 0xe7

static const struct command_table {
	const char *name;
	u8 opcodes[2][64];	/* in SPI and in QPI */
} command_tables[] = {
	{ "GD25VQ20C", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x20, 0x32, 0x35, 0x3b, 0x42, 0x44, 0x48,
	    0x50, 0x52, 0x5a, 0x60, 0x66, 0x6b, 0x75, 0x77, 0x7a, 0x90, 0x99, 0x9f, 0xa3, 0xab,
	    0xb9, 0xbb, 0xc7, 0xd8, 0xe7, 0xeb } } },
	{ "GD25LE40C", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x20, 0x32, 0x35, 0x3b, 0x42, 0x44, 0x48,
	    0x4b, 0x50, 0x52, 0x5a, 0x60, 0x66, 0x6b, 0x70, 0x75, 0x77, 0x7a, 0x80, 0x90, 0x92,
	    0x94, 0x99, 0x9f, 0xab, 0xb9, 0xbb, 0xc7, 0xd8, 0xeb } } },
	{ "GD25LQ128D", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x20, 0x32, 0x35, 0x38, 0x3b, 0x42, 0x44,
	    0x48, 0x4b, 0x50, 0x52, 0x5a, 0x60, 0x66, 0x6b, 0x75, 0x77, 0x7a, 0x90, 0x92, 0x94,
	    0x99, 0x9f, 0xab, 0xb9, 0xbb, 0xc7, 0xd8, 0xe7, 0xeb },
	  { 0x01, 0x02, 0x04, 0x05, 0x06, 0x0b, 0x0c, 0x15, 0x20, 0x35, 0x50, 0x52, 0x5a, 0x60,
	    0x66, 0x75, 0x7a, 0x90, 0x99, 0x9f, 0xab, 0xb9, 0xc0, 0xc7, 0xd8, 0xeb, 0xff } } },
	{ "GD25Q256E", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x0c, 0x11, 0x12, 0x13, 0x15, 0x20, 0x21,
	    0x31, 0x32, 0x34, 0x35, 0x3b, 0x3c, 0x42, 0x44, 0x48, 0x4b, 0x50, 0x52, 0x5a, 0x5c,
	    0x60, 0x66, 0x6b, 0x6c, 0x75, 0x77, 0x7a, 0x90, 0x99, 0x9f, 0xab, 0xb7, 0xb9, 0xbb,
	    0xbc, 0xc5, 0xc7, 0xc8, 0xd8, 0xdc, 0xe9, 0xeb, 0xec } } },
	{ "GM25VQ64C", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x09, 0x0b, 0x20, 0x30, 0x32, 0x38, 0x3a, 0x3b,
	    0x50, 0x52, 0x5a, 0x60, 0x66, 0x6b, 0x90, 0x95, 0x99, 0x9f, 0xab, 0xb0, 0xb9, 0xbb,
	    0xc0, 0xc7, 0xd8, 0xeb, 0xff },
	  { 0x01, 0x02, 0x04, 0x05, 0x06, 0x09, 0x0b, 0x20, 0x30, 0x3a, 0x50, 0x52, 0x5a, 0x60,
	    0x66, 0x90, 0x95, 0x99, 0x9f, 0xab, 0xb0, 0xb9, 0xc0, 0xc7, 0xd8, 0xeb, 0xff } } },
	{ "GD25Q16C", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x20, 0x32, 0x35, 0x3b, 0x42, 0x44, 0x48,
	    0x4b, 0x50, 0x52, 0x5a, 0x60, 0x66, 0x6b, 0x75, 0x7a, 0x90, 0x99, 0x9f, 0xa3, 0xab,
	    0xb9, 0xbb, 0xc7, 0xd8, 0xe7, 0xeb, 0xff } } },
	{ "GD25Q32B", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x20, 0x32, 0x35, 0x3b, 0x42, 0x44, 0x48,
	    0x52, 0x60, 0x6b, 0x75, 0x7a, 0x90, 0x9f, 0xa3, 0xab, 0xb9, 0xbb, 0xc7, 0xd8, 0xe7,
	    0xeb, 0xff } } },
	{ "GD25Q512", {
	  { 0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0x20, 0x35, 0x3b, 0x52, 0x60, 0x6b, 0x75,
	    0x7a, 0x90, 0x9f, 0xa3, 0xab, 0xb9, 0xbb, 0xc7, 0xe7, 0xeb, 0xff } } },
	{ "GD25Q32C", { { Q_C_OPCODES, 0xa3, 0xf2 } } },
	{ "GD25Q64C", { { Q_C_OPCODES, 0x4b, 0xa3, 0xf2 } } },
	{ "GD25Q127C", { { Q_C_OPCODES, 0x4b } } },
	{ "GD25Q128C", {
	  { Q_C_OPCODES, 0x36, 0x38, 0x39, 0x3d, 0x7e, 0x98 },
	  { 0x01, 0x02, 0x04, 0x05, 0x06, 0x0b, 0x0c, 0x11, 0x15, 0x20, 0x31, 0x35, 0x36, 0x39,
	    0x3d, 0x50, 0x52, 0x5a, 0x60, 0x66, 0x75, 0x7a, 0x7e, 0x90, 0x98, 0x99, 0x9f, 0xab,
	    0xb9, 0xc0, 0xc7, 0xd8, 0xeb, 0xff } } },
	{ "GD25Q128E", { { Q_OPCODES, 0x4b } } },
};

KUNIT_ARRAY_PARAM_DESC(command_table, command_tables, name);

static void has_the_datasheets_commands(struct kunit *test)
{
	const struct command_table *table = test->param_value;
	struct rig *rig = rig_new(test, table->name);
	int qpi, opcode;

	/* It stands for the other chips with this ID, and is refused by default. */
	if (rig_is(rig, "GD25Q256E"))
		rig->chip->commands[0][0x30] = NULL;

	/* These datasheets lack 4Bh, which other sources give the chips. */
	if (rig_is(rig, "GD25Q32C") || rig_is(rig, "GD25Q128C"))
		rig->chip->commands[0][0x4b] = NULL;

	for (qpi = 0; qpi < 2; qpi++) {
		/* Without 38h there is no way into QPI. */
		if (qpi && !rig->chip->commands[0][0x38])
			break;

		for (opcode = 1; opcode < 256; opcode++)
			KUNIT_EXPECT_EQ_MSG(test, !!rig->chip->commands[qpi][opcode],
					    !!memchr(table->opcodes[qpi], opcode, 64),
					    "%02Xh, QPI %d", opcode, qpi);
	}
}

static void identifies(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LE05C", QE, 50);

	rig_raw(rig, 0x111, 0x9f, 0, 0, 0, SPI_MEM_DATA_IN, 3);
	KUNIT_EXPECT_MEMEQ(test, rig->io, "\xc8\x60\x10", 3);
	rig_raw(rig, 0x111, 0x90, 3, 1, 0, SPI_MEM_DATA_IN, 2);
	KUNIT_EXPECT_MEMEQ(test, rig->io, "\x05\xc8", 2);
	rig_raw(rig, 0x122, 0x92, 3, 0, 4, SPI_MEM_DATA_IN, 2);
	KUNIT_EXPECT_MEMEQ(test, rig->io, "\xc8\x05", 2);
	rig_raw(rig, 0x144, 0x94, 3, 0, 6, SPI_MEM_DATA_IN, 2);
	KUNIT_EXPECT_MEMEQ(test, rig->io, "\xc8\x05", 2);
	rig_raw(rig, 0x111, 0xab, 0, 0, 24, SPI_MEM_DATA_IN, 1);
	KUNIT_EXPECT_EQ(test, rig->io[0], 0x05);
	rig_raw(rig, 0x111, 0x5a, 3, 0x34, 8, SPI_MEM_DATA_IN, 4);
	KUNIT_EXPECT_MEMEQ(test, rig->io, "\xff\xff\x07\x00", 4);
	rig_check_idle(rig);
}

static void garbles_a_wrong_read(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25VQ20C", 0, 104);

	KUNIT_EXPECT_TRUE(test, reads_right(rig, 0x111, 0x0b, 3, 8));
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x111, 0x03, 3, 0));
	expect_violation(rig, "above the limit of 60 MHz");
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x111, 0x0b, 3, 0));
	expect_violation(rig, "dummy");
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x111, 0x0b, 4, 8));
	expect_violation(rig, "address length");
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x114, 0x3b, 3, 8));
	expect_violation(rig, "bus width");
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x144, 0xeb, 3, 6));
	expect_violation(rig, "QE is 0");

	rig_set_status(rig, QE);
	rig_raw(rig, 0x111, 0xa3, 0, 0, 24, SPI_MEM_NO_DATA, 0);
	KUNIT_EXPECT_TRUE(test, reads_right(rig, 0x144, 0xeb, 3, 6));
	KUNIT_EXPECT_TRUE(test, reads_right(rig, 0x144, 0xe7, 3, 4));
	rig_cmd(rig, 0xab);
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x144, 0xeb, 3, 6));
	expect_violation(rig, "above the limit");
}

static void dummy_clocks_follow_the_registers(struct kunit *test)
{
	struct rig *q256 = bare(test, "GD25Q256E", QE, 133), *gm = bare(test, "GM25VQ64C", 0, 104);

	KUNIT_EXPECT_TRUE(test, reads_right(q256, 0x114, 0x6c, 4, 8));
	KUNIT_EXPECT_FALSE(test, reads_right(q256, 0x144, 0xec, 4, 6));
	expect_violation(q256, "above the limit of 104 MHz");
	write_and_wait(q256, 0x11, 0, 0, 1, 0x01);
	KUNIT_EXPECT_TRUE(test, reads_right(q256, 0x144, 0xec, 4, 10));
	KUNIT_EXPECT_TRUE(test, reads_right(q256, 0x122, 0xbb, 3, 8));
	rig_check_idle(q256);

	send(gm, 0xc0, 0, 0, 1, 0x20);
	KUNIT_EXPECT_TRUE(test, reads_right(gm, 0x144, 0xeb, 3, 8));
	KUNIT_EXPECT_STREQ(test, gdsim_boot_obstacle(gm->sim), "other-dummy");
}

static void program_wraps_and_only_clears(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LE40C", 0, 80);
	u8 *page = rig->chip->array + SZ_64K;

	send(rig, 0x02, 3, SZ_64K, 1, 0);
	expect_violation(rig, "WEL is 0");
	write_and_wait(rig, 0x02, 3, SZ_64K + 255, 2, 0x0ff0);
	expect_violation(rig, "wrap");
	write_and_wait(rig, 0x02, 3, SZ_64K, 1, 0x3c);
	KUNIT_EXPECT_EQ(test, page[255], 0xf0);
	KUNIT_EXPECT_EQ(test, page[0], 0x0c);
	KUNIT_EXPECT_EQ(test, page[256], 0xff);
}

static void takes_the_typical_time(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LQ128D", 0, 80);
	u64 wire = rig->chip->stats.wire_ns;
	ktime_t start = ktime_get();

	/* 32 + 8 * 996 clocks at 80 MHz, and 2 us for the controller */
	rig_raw(rig, 0x111, 0x03, 3, 0, 0, SPI_MEM_DATA_IN, 996);
	KUNIT_EXPECT_EQ(test, rig->chip->stats.wire_ns - wire, 100000);
	KUNIT_EXPECT_GE(test, ktime_get() - start, 102000);

	rig_cmd(rig, 0x06);
	send(rig, 0x20, 3, 0, 0, 0);
	usleep_range(69900, 69901);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x05), 0x03);
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x111, 0x03, 3, 0));
	expect_violation(rig, "busy");
	usleep_range(100, 101);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x05), 0x00);
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, SZ_4K) && rig_holds_fill(rig, SZ_4K, SZ_4K));
}

static void status_writes(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LE10C", 0, 80), *q256 = bare(test, "GD25Q256E", 0, 80);

	write_and_wait(rig, 0x01, 0, 0, 2, 0x4a04);
	write_and_wait(rig, 0x01, 0, 0, 1, 0x08);
	KUNIT_EXPECT_EQ_MSG(test, rig->chip->stored, 0x0808, "CMP and QE go, LB1 stays");

	rig_cmd(rig, 0x50);
	send(rig, 0x01, 0, 0, 2, 0x101c);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0x081c);
	rig_cmd(rig, 0x66);
	rig_cmd(rig, 0x99);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0x0808);
	rig_check_idle(rig);
	rig_cmd(rig, 0x06);
	expect_violation(rig, "too soon");

	write_and_wait(q256, 0x01, 0, 0, 2, 0x0204);
	expect_violation(q256, "one data byte");
	KUNIT_EXPECT_EQ(test, q256->chip->stored, 0);
}

static void status_protection(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LQ128D", 0x80, 80);

	rig->chip->wp_pin = 0;
	write_and_wait(rig, 0x01, 0, 0, 2, 0);
	expect_violation(rig, "WP#");

	rig_set_status(rig, 0x80 | QE);
	write_and_wait(rig, 0x01, 0, 0, 2, 0x0100);
	write_and_wait(rig, 0x01, 0, 0, 2, 0);
	expect_violation(rig, "SRP1");
	rig_power_cycle(rig);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0);

	write_and_wait(rig, 0x01, 0, 0, 2, 0x0180);
	rig_power_cycle(rig);
	KUNIT_EXPECT_EQ(test, rig->chip->status, 0x0180);
}

static void chip_erase_looks_at_the_bits(struct kunit *test)
{
	/* BP2 alone protects nothing on this part. */
	struct rig *rig = bare(test, "GD25VQ20C", 0x10, 80);

	KUNIT_EXPECT_TRUE(test, rig_chip_takes_write(rig, rig->size - 1));
	write_and_wait(rig, 0xc7, 0, 0, 0, 0);
	expect_violation(rig, "protected");
	rig_set_status(rig, 0x401c);
	write_and_wait(rig, 0x60, 0, 0, 0, 0);
	KUNIT_EXPECT_TRUE(test, rig_is_blank(rig, 0, rig->size));
}

static void suspend_rules(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25Q256E", 0, 80);

	rig_cmd(rig, 0x75);
	expect_violation(rig, "no program or erase is running");
	rig_cmd(rig, 0x06);
	send(rig, 0x20, 3, 0x1000, 0, 0);
	rig_cmd(rig, 0x75);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x05) & 1, 1);
	fsleep(20);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x35), 0x80);
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x111, 0x03, 3, 0));
	expect_violation(rig, "suspended");
	write_and_wait(rig, 0x20, 3, 0x8000, 0, 0);
	expect_violation(rig, "not allowed while suspended");
	write_and_wait(rig, 0x02, 3, SZ_1M, 1, 0x42);
	KUNIT_EXPECT_EQ(test, rig->chip->array[SZ_1M], 0x42);

	rig_cmd(rig, 0x7a);
	rig_cmd(rig, 0x75);
	expect_violation(rig, "too soon after a resume");
	rig_cmd(rig, 0x66);
	rig_cmd(rig, 0x99);
	expect_violation(rig, "corrupts");
}

static void power_down_and_qpi(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LQ128D", QE, 80);

	rig_cmd(rig, 0xb9);
	fsleep(20);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x9f), 0xff);
	expect_violation(rig, "deep power-down");
	rig_cmd(rig, 0xab);
	fsleep(20);

	rig_cmd(rig, 0x38);
	KUNIT_EXPECT_FALSE(test, reads_right(rig, 0x111, 0x0b, 3, 8));
	expect_violation(rig, "in QPI");
	KUNIT_EXPECT_TRUE(test, reads_right(rig, 0x444, 0x0b, 3, 4));
	send(rig, 0xc0, 0, 0, 1, 0x20);
	KUNIT_EXPECT_TRUE(test, reads_right(rig, 0x444, 0xeb, 3, 8));
	rig_raw(rig, 0x444, 0x0c, 3, 6, 8, SPI_MEM_DATA_IN, 4);
	KUNIT_EXPECT_MEMEQ(test, rig->io + 2, rig->chip->array, 2);
	rig_cmd(rig, 0xff);
	rig_check_idle(rig);
}

/* As plain SPI transfers, since a continuous read has no opcode. */
static void continuous_read_and_wrap(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LE10C", QE, 80);
	struct spi_transfer xfers[] = {
		{ .tx_buf = rig->buf, .len = 6, .tx_nbits = 4 },
		{ .rx_buf = rig->io, .len = 20, .rx_nbits = 4 },
	};

	rig->io[0] = 0x20;
	rig_raw(rig, 0x144, 0x77, 0, 0, 6, SPI_MEM_DATA_OUT, 1);
	rig_raw(rig, 0x144, 0xeb, 4, 0x00000020, 4, SPI_MEM_DATA_IN, 1);
	KUNIT_EXPECT_STREQ(test, gdsim_boot_obstacle(rig->sim), "continuous-read");

	memcpy(rig->buf, "\x00\x01\x00\xff\xff\xff", 6);
	OK(rig, spi_sync_transfer(rig->sim->spi, xfers, 2));
	KUNIT_EXPECT_MEMEQ(test, rig->io, rig->chip->array + 0x100, 16);
	KUNIT_EXPECT_MEMEQ(test, rig->io + 16, rig->chip->array + 0x100, 4);
	KUNIT_EXPECT_STREQ(test, gdsim_boot_obstacle(rig->sim), "wrap");
	KUNIT_EXPECT_EQ(test, rig_take_violations(rig), 0);
}

static void security_registers(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25VQ20C", 0, 80);

	write_and_wait(rig, 0x42, 3, 0x300, 1, 0x12);
	rig_raw(rig, 0x111, 0x48, 3, 0x3ff, 8, SPI_MEM_DATA_IN, 2);
	KUNIT_EXPECT_MEMEQ(test, rig->io, "\xff\x12", 2);
	write_and_wait(rig, 0x44, 3, 0, 0, 0);
	KUNIT_EXPECT_EQ_MSG(test, rig->chip->otp[0x300], 0xff, "all four erase together");
	write_and_wait(rig, 0x01, 0, 0, 2, 0x0400);
	write_and_wait(rig, 0x42, 3, 0, 1, 0);
	expect_violation(rig, "protected");
}

static void otp_mode(struct kunit *test)
{
	struct rig *rig = bare(test, "GM25VQ64C", 0x04, 80);

	rig_cmd(rig, 0x3a);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x05), 0);
	write_and_wait(rig, 0x02, 3, 0x7ff001, 1, 0x55);
	KUNIT_EXPECT_EQ(test, rig->chip->otp[1], 0x55);
	write_and_wait(rig, 0xd8, 3, 0, 0, 0);
	expect_violation(rig, "OTP mode");
	write_and_wait(rig, 0x01, 0, 0, 1, 0x08);
	write_and_wait(rig, 0x01, 0, 0, 1, 0x00);
	KUNIT_EXPECT_EQ_MSG(test, rig_reg(rig, 0x05), 0x08, "TB is one-way");
	rig_cmd(rig, 0x04);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x05), 0x04);
	KUNIT_EXPECT_FALSE(test, rig_chip_takes_write(rig, 0));
	KUNIT_EXPECT_EQ_MSG(test, rig_reg(rig, 0x09), 0x20, "program fail flag");

	rig_cmd(rig, 0x06);
	rig_raw(rig, 0x114, 0x32, 3, SZ_1M, 0, SPI_MEM_DATA_OUT, 1);
	expect_violation(rig, "WXDIS");
}

static void clock_limits_by_command_and_grade(struct kunit *test)
{
	struct rig *q64 = bare(test, "GD25Q64C", QE, 104), *le = bare(test, "GD25LE40C", 0, 104);

	KUNIT_EXPECT_TRUE(test, reads_right(q64, 0x111, 0x0b, 3, 8));
	KUNIT_EXPECT_NE(test, rig_reg(q64, 0x05), 0);
	expect_violation(q64, "above the limit of 80 MHz");

	le->chip->readings.hot = 1;
	KUNIT_EXPECT_FALSE(test, reads_right(le, 0x111, 0x0b, 3, 8));
	expect_violation(le, "above the limit of 90 MHz");
}

static void block_locks(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25Q128C", BIT(18), 80);

	KUNIT_EXPECT_FALSE(test, rig_chip_takes_write(rig, SZ_1M));
	send(rig, 0x39, 3, SZ_1M + 5, 0, 0);
	send(rig, 0x39, 3, SZ_4K, 0, 0);
	KUNIT_EXPECT_TRUE(test, rig_chip_takes_write(rig, SZ_1M + SZ_64K - 1));
	KUNIT_EXPECT_TRUE(test, rig_chip_takes_write(rig, SZ_8K - 1));
	KUNIT_EXPECT_FALSE(test, rig_chip_takes_write(rig, SZ_8K));
	rig_cmd(rig, 0x98);
	KUNIT_EXPECT_TRUE(test, rig_chip_takes_write(rig, SZ_8K));
	rig_power_cycle(rig);
	KUNIT_EXPECT_FALSE(test, rig_chip_takes_write(rig, SZ_8K));
}

/* So that a test under one of these settings is known to have met it. */
static void habits_do_their_harm(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LQ128D", QE, 80);
	struct gdsim_habits *habits = &rig->sim->habits;

	*habits = (struct gdsim_habits){ .program_on_one_line = 1 };
	rig_cmd(rig, 0x06);
	memcpy(rig->io, rig->data, 16);
	rig_raw(rig, 0x114, 0x32, 3, SZ_1M, 0, SPI_MEM_DATA_OUT, 16);
	fsleep(1000);
	KUNIT_EXPECT_EQ(test, rig_reg(rig, 0x05), 0);
	KUNIT_EXPECT_NE(test, memcmp(rig->chip->array + SZ_1M, rig->data, 16), 0);

	*habits = (struct gdsim_habits){ .opcode_on_one_line = 1 };
	rig_raw(rig, 0x444, 0x05, 0, 0, 0, SPI_MEM_DATA_IN, 1);
	KUNIT_EXPECT_EQ(test, rig->io[0], 0xdd);

	*habits = (struct gdsim_habits){ .read_window = 1, .unaligned_on_one_line = 1 };
	rig_raw(rig, 0x111, 0x48, 3, 0x1000, 8, SPI_MEM_DATA_IN, 4);
	KUNIT_EXPECT_MEMEQ(test, rig->io, rig->chip->array + 0x1000, 4);
	rig_raw(rig, 0x114, 0x6b, 3, 1250, 8, SPI_MEM_DATA_IN, 16);
	KUNIT_EXPECT_NE(test, memcmp(rig->io, rig->chip->array + 1250, 16), 0);

	*habits = (struct gdsim_habits){ .split_reads = 4 };
	rig_raw(rig, 0x111, 0x4b, 3, 0, 8, SPI_MEM_DATA_IN, 16);
	KUNIT_EXPECT_MEMEQ(test, rig->io, rig->chip->unique_id, 4);
	KUNIT_EXPECT_NE(test, memcmp(rig->io, rig->chip->unique_id, 16), 0);

	*habits = (struct gdsim_habits){ };
	rig->sim->board.bus_keeper = 1;
	rig_raw(rig, 0x444, 0x05, 0, 0, 0, SPI_MEM_DATA_IN, 1);
	KUNIT_EXPECT_EQ(test, rig->io[0], 0x55);
}

/* No command could end such a state, and none leads to it. */
static void never_asleep_in_continuous_read(struct kunit *test)
{
	struct rig *rig = bare(test, "GD25LE40C", 0, 50);

	OK(rig, gdsim_enter(rig->sim, "deep-power-down"));
	OK(rig, gdsim_enter(rig->sim, "continuous-dual"));
	KUNIT_EXPECT_STREQ(test, gdsim_boot_obstacle(rig->sim), "continuous-read");
	FAILS(rig, gdsim_enter(rig->sim, "deep-power-down"), EBUSY);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(has_the_datasheets_commands, command_table_gen_params),
	KUNIT_CASE(identifies),
	KUNIT_CASE(garbles_a_wrong_read),
	KUNIT_CASE(dummy_clocks_follow_the_registers),
	KUNIT_CASE(program_wraps_and_only_clears),
	KUNIT_CASE(takes_the_typical_time),
	KUNIT_CASE(status_writes),
	KUNIT_CASE(status_protection),
	KUNIT_CASE(chip_erase_looks_at_the_bits),
	KUNIT_CASE(suspend_rules),
	KUNIT_CASE(power_down_and_qpi),
	KUNIT_CASE(continuous_read_and_wrap),
	KUNIT_CASE(never_asleep_in_continuous_read),
	KUNIT_CASE(security_registers),
	KUNIT_CASE(otp_mode),
	KUNIT_CASE(clock_limits_by_command_and_grade),
	KUNIT_CASE(block_locks),
	KUNIT_CASE(habits_do_their_harm),
	{ }
};

static struct kunit_suite simulator_suite = { .name = "gd-simulator", .test_cases = cases };

kunit_test_suite(simulator_suite);
