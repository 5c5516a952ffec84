// SPDX-License-Identifier: GPL-2.0
/* Draws the board of a case: its part, wiring, habits and start state. */
#include <stdarg.h>
#include <string.h>

#include "compare.h"

#define S(n)		(1U << (n))

static struct test_case *drawn;

static __attribute__((format(printf, 2, 3))) void set(const char *name, const char *fmt, ...)
{
	struct setting *setting = &drawn->settings[drawn->setting_count];
	va_list args;

	/* The first draw of a setting stands. Only states add up. */
	if (drawn->setting_count == MAX_SETTINGS ||
	    (strcmp(name, "state") && case_setting(drawn, name, NULL)))
		return;

	drawn->setting_count++;
	strcpy(setting->name, name);
	va_start(args, fmt);
	vsnprintf(setting->value, sizeof(setting->value), fmt, args);
	va_end(args);
}

/* Each is set on one board in @odds, to one of the words in @values. */
static const struct choice {
	unsigned int odds;
	const char *name, *values;
} choices[] = {
	{ 2, "op_cost_ns", "1000 5000 20000 100000 1000000" },
	{ 5, "fifo_size", "16 32 64 100 256 4096" },
	{ 8, "spi_mem", "0" },
	{ 20, "max_addr_bytes", "3" },
	{ 5, "max_dummy_bytes", "1 3 5" },
	{ 5, "pull_up", "0" },
	{ 6, "bus_keeper", "1" },
	{ 8, "wp_pin", "0" },
	{ 4, "flash_node", "/bare/flash /no-wp/flash" },

	{ 10, "program_on_one_line", "1" },
	{ 8, "opcode_on_one_line", "1" },
	{ 10, "read_window", "1" },
	{ 14, "unaligned_on_one_line", "1" },
	{ 20, "split_reads", "4 64" },
	{ 8, "misread_opcode", "0x3b 0x6b 0x6c 0xbb 0xeb 0xeb" },
	{ 5, "refused_opcodes", "0b 15 50 52 66 77 7a a3 d8 c7 c5c8 b7e9 75b0 424448 7577b0" },

	{ 4, "error_flags", "stay hold-wip" },
	{ 6, "srp1", "dropped inert" },
	{ 3, "address_sets_ear", "1" },
	{ 3, "resume_uses_ear", "1" },
	{ 5, "resume_delay_us", "20 80" },
	{ 5, "resume_cost_us", "50 100" },
	{ 5, "volatile_write_us", "100 2000" },
	{ 3, "block_locks_need_wel", "1" },
	{ 3, "otp_wraps", "1" },
	{ 8, "hot", "1" },
	{ 2, "sleep_cuts_power", "1" },
	{ 3, "qer", "1 4 5" },

	{ 3, "timing", "spread spread slowest" },
	{ 3, "time_percent", "5 30 50 300 1200" },
	{ 8, "highres", "off" },
	{ 4, "blank", "32 4096 33554432" },
	{ 12, "gd_addressing", "mode ear" },
	{ 10, "gd_verify", "1" },

	/* Of these, a stock kernel probes only from some. */
	{ 5, "state", "write-enabled wrap 4-byte ear other-dummy failed otp-mode erase-suspended" },
	{ 40, "state", "deep-power-down qpi continuous-dual continuous-quad erasing" },
	{ 40, "state", "program-suspended ready-busy-pin continuous-word" },
};

static void set_one_of(const char *name, const char *values)
{
	unsigned int count = 1, skip;
	const char *c;

	for (c = values; *c; c++)
		count += *c == ' ';
	for (skip = below(count); skip; skip--)
		values = strchr(values, ' ') + 1;

	set(name, "%.*s", (int)strcspn(values, " "), values);
}

static void draw_bus(void)
{
	uint32_t rx = PICK(1, 2, 4, 4, 4), tx = one_in(3) ? 1 : rx;
	uint32_t mhz = PICK(1, 2, 10, 25, 25, 50, 50, 60, 66, 80, 80, 104, 133);

	set("tx_width", "%u", tx);
	set("rx_width", "%u", rx);
	set("clock_hz", "%u000000", MIN(mhz, drawn->part->max_mhz));

	/* Such a board works where stock has no quad read that suits the bus. */
	if (one_in(drawn->part->qe ? 40 : 3))
		set("two_wires", "1");

	/* Under the other readings stock cannot set QE on most GD25Q parts. */
	if (one_in(5))
		set_one_of("long_wrsr", "ignored drops expected");
	else
		set("long_wrsr", "works");
}

/* Often the smallest range of whole blocks, at the top or at the bottom. */
static uint32_t draw_protection(void)
{
	uint32_t bits = one_in(2) ? PICK(0x04, 0x24) : below(32) << 2;

	return one_in(6) ? bits | drawn->part->cmp : bits;
}

/* Those beside protection and QE that change how a part works. */
static uint32_t other_bits(void)
{
	static const struct {
		const char *part;
		uint32_t bits;
	} rows[] = {
		{ "GD25Q256E", S(16) | S(20) | S(23) },		/* DC, ADP, HOLD/RST */
		{ "GD25Q256D", S(20) },
		{ "GD25Q32E", S(16) },
		{ "GD25Q128E", S(16) | S(23) },
		{ "GD25Q127C", S(18) | S(23) },			/* LPE */
		{ "GD25Q128C", S(18) | S(23) },			/* WPS */
		{ "GM25VQ64C", S(27) | S(28) | S(29) | S(30) },	/* its one-way bits */
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++)
		if (!strcmp(rows[i].part, drawn->part->name))
			return rows[i].bits;

	return 0;
}

static void draw_status(bool for_faults)
{
	const struct part *part = drawn->part;
	uint32_t stored = one_in(3) ? part->qe : 0;

	if (one_in(2))
		stored |= below(UINT32_MAX) & other_bits();
	if (one_in(3) || (for_faults && one_in(2)))
		stored |= draw_protection();
	if (one_in(10))
		stored |= 0x80;
	if (stored)
		set("stored_status", "%x", stored);

	/* A boot loader's volatile write, which takes a register that is not locked. */
	if (stored & 0x80 || !one_in(5))
		return;

	if (one_in(2))
		set("status", "%x", stored | part->qe);
	else
		set("status", "%x", (stored & ~(0x7c | part->cmp)) | draw_protection());
}

/* What gives a fault more to harm: each idle level of the lines, and modes that a dip ends. */
static void draw_weak_spots(void)
{
	if (one_in(3))
		set("pull_up", "0");
	else if (one_in(3))
		set("bus_keeper", "1");

	if (drawn->part->size > 16 * MIB && one_in(2))
		set_one_of("gd_addressing", "mode ear");
	if (one_in(8))
		set("op_cost_ns", "6000000");

	/* Another chip under GD25LQ128D's ID: a smaller one, or one that takes another 01h. */
	if (one_in(12)) {
		drawn->part = find_part(one_in(3) ? "GD25LQ64C" : "GD25Q127C");
		set("jedec_id", "c86018");
		set_one_of("long_wrsr", "drops works drops ignored");
	}
}

void draw_board(struct test_case *c, bool for_faults)
{
	const struct choice *choice;
	const char *refused;

	drawn = c;

	/* The parts that differ most from the others come up more often. */
	drawn->part = &parts[below(part_count)];
	if (one_in(3))
		drawn->part = find_part(one_in(2) ? "GD25Q256E" : "GM25VQ64C");

	if (for_faults)
		draw_weak_spots();
	draw_bus();
	draw_status(for_faults);
	for (choice = choices; choice < choices + ARRAY_SIZE(choices); choice++)
		if (one_in(choice->odds))
			set_one_of(choice->name, choice->values);

	/* A controller that sends a suspend is taken at its word for the resume. */
	refused = case_setting(drawn, "refused_opcodes", NULL);
	if (refused && strcmp(refused, "7a") && one_in(2))
		set("refuses_late", "1");

	if (one_in(10))
		set("fail_op", "%u", 1 + below(120));
}

/* Our opt-in features, and the one habit that matters only with them. */
void draw_options(struct test_case *c)
{
	drawn = c;
	if (one_in(3))
		set("gd_erase_suspend", "1");
	if (!one_in(12))
		return;

	set_one_of("gd_deep_power_down", "suspend idle");
	if (one_in(2))
		set("calibration_ms", "300");
}
