// SPDX-License-Identifier: GPL-2.0
/* Draws a case from a seed. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "compare.h"

#define PICK(...)	pick((const uint32_t[]){ __VA_ARGS__ }, \
			     ARRAY_SIZE(((const uint32_t[]){ __VA_ARGS__ })))

#define S(n)		(1U << (n))

static uint64_t state;
static struct test_case *drawn;

/* SplitMix64, so that a seed means the same with any C library. */
static uint64_t next(uint64_t *x)
{
	uint64_t z = *x += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

void fill_random(void *buf, size_t len, uint64_t seed)
{
	size_t done;

	for (done = 0; done < len; done += sizeof(seed)) {
		uint64_t bytes = next(&seed);

		memcpy(buf + done, &bytes, MIN(len - done, sizeof(bytes)));
	}
}

static uint32_t below(uint32_t limit)
{
	return next(&state) % limit;
}

static bool one_in(uint32_t count)
{
	return !below(count);
}

static uint32_t pick(const uint32_t *values, size_t count)
{
	return values[below(count)];
}

static __attribute__((format(printf, 2, 3))) void set(const char *name, const char *fmt, ...)
{
	struct setting *setting = &drawn->settings[drawn->setting_count];
	va_list args;

	if (drawn->setting_count == MAX_SETTINGS)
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
	{ 5, "refused_opcodes", "0b 15 50 52 66 77 7a a3 d8 c7 c5c8 b7e9 75b0 424448 757780b0" },

	{ 4, "error_flags", "stay hold-wip" },
	{ 6, "srp1", "dropped inert" },
	{ 3, "address_sets_ear", "1" },
	{ 3, "resume_uses_ear", "1" },
	{ 5, "resume_delay_us", "20 80" },
	{ 5, "resume_cost_us", "50 100" },
	{ 5, "volatile_write_us", "100 2000" },
	{ 6, "every_read_needs_hpm", "1" },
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

static void draw_status(void)
{
	const struct part *part = drawn->part;
	uint32_t stored = one_in(3) ? part->qe : 0;

	if (one_in(2))
		stored |= below(UINT32_MAX) & other_bits();
	if (one_in(3))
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

static void draw_board(void)
{
	const struct choice *choice;
	const char *refused;

	/* The parts that differ most from the others come up more often. */
	drawn->part = &parts[below(part_count)];
	if (one_in(3))
		drawn->part = find_part(one_in(2) ? "GD25Q256E" : "GM25VQ64C");

	draw_bus();
	draw_status();
	for (choice = choices; choice < choices + ARRAY_SIZE(choices); choice++)
		if (one_in(choice->odds))
			set_one_of(choice->name, choice->values);

	/* A controller that sends a suspend is taken at its word for the resume. */
	refused = case_setting(drawn, "refused_opcodes", NULL);
	if (refused && strcmp(refused, "7a") && one_in(2))
		set("refuses_late", "1");

	if (one_in(10)) {
		set("fail_op", "%u", 1 + below(120));
		set("fail_errno", "%u", PICK(EIO, EINVAL));
	}
}

/* Places @len bytes, or as many as fit, in @zone: often at or across a boundary. */
static void place(struct step *step, struct range zone, uint32_t len, uint32_t unit)
{
	uint32_t offset;

	len = MIN(len, zone.len);
	offset = below(zone.len - len + 1);
	if (one_in(2))
		offset -= offset % PICK(4, PAGE, SECTOR, BLOCK / 2, BLOCK);
	else if (one_in(4))
		offset = (zone.len - len) / 2;

	step->value[AT] = zone.start + offset - offset % unit;
	step->value[LEN] = len;
	if (step->verb <= ERASE && len <= SECTOR && one_in(6)) {
		uint32_t calls = PICK(4, 16);

		step->value[REPEAT] = MIN(calls, (zone.len - offset) / len) - 1;
	}
}

static void draw_lock_range(struct step *step)
{
	uint32_t size = drawn->part->size, len = size >> below(8);

	len = MAX(len, SECTOR);
	step->value[LEN] = len;
	if (one_in(5))
		step->value[AT] = below(size / len) * len;
	else if (one_in(2))
		step->value[AT] = size - len;
}

static void draw_range(struct step *step, struct range zone)
{
	switch (step->verb) {
	case READ:
		place(step, zone,
		      PICK(1, 3, 7, 64, 255, 256, 512, 4096, 4096, 8193, 65539, 262144), 1);
		break;
	case SPIN:
		place(step, zone, SECTOR, 1);
		break;
	case WRITE:
		place(step, zone, PICK(1, 2, 7, 255, 256, 256, 257, 1000, 4096, 8193, 20000), 1);
		step->value[WHICH] = PICK(0, 0, 0, 1, 2);
		break;
	case ERASE:
		place(step, zone, PICK(1, 1, 1, 2, 8, 9, 16, 25) * SECTOR, SECTOR);
		break;
	case MTDBLOCK:
		place(step, zone, PICK(512, 1000, 4096, 12288, 20000), 1);
		break;
	case LOCK:
	case UNLOCK:
	case IS_LOCKED:
		draw_lock_range(step);
		break;
	default:
		step->value[LEN] = PICK(1, 16, 300, 2000, 3900);
		step->value[WHICH] = below(step->verb == IOCTL ? ioctl_count : 4);
	}
}

static void draw_trouble(struct step *step, unsigned int processes)
{
	bool changes = step->verb == WRITE || step->verb == ERASE;
	bool is_volume = step->verb == JFFS2 || step->verb == UBI;

	if ((changes || is_volume) && one_in(8))
		step->value[KILL_US] = PICK(50, 500, 5000, 30000, 200000);
	else if (changes && one_in(12))
		step->value[STALL_MS] = PICK(10, 100, 4000, 30000);
	else if (step->verb <= ERASE && processes == 1 && one_in(6))
		step->value[FAIL_OP] = 1 + below(8);
}

static void draw_step(struct step *step, unsigned int processes, bool with_volumes)
{
	unsigned int zone = one_in(3) ? 0 : below(MAX_PROCESSES);

	step->verb = PICK(READ, READ, READ, READ, WRITE, WRITE, WRITE, ERASE, ERASE, ERASE,
			  LOCK, UNLOCK, IS_LOCKED, IOCTL, OTP, MTDBLOCK);
	if (with_volumes && one_in(3))
		step->verb = PICK(JFFS2, JFFS2, UBI);
	else if (processes > 1 && one_in(8))
		step->verb = SPIN;

	/* Each zone has one process, and so have the locks, the OTP and mtdblock's cache. */
	if (step->verb == LOCK || step->verb == UNLOCK || step->verb == OTP ||
	    step->verb == MTDBLOCK)
		zone -= zone % processes;
	step->process = zone % processes;

	draw_range(step, case_zone(drawn, zone));
	if (with_volumes && step->verb <= IOCTL && step->verb != SPIN && one_in(3))
		step->value[MAPPED] = step->verb > WRITE || step->value[LEN] <= SECTOR;
	if (!step->value[MAPPED])
		draw_trouble(step, processes);
}

static void add_step(struct step step)
{
	drawn->steps[drawn->step_count++] = step;
}

/* Every process makes the same call at once, in a zone of its own. */
static void draw_crowd(unsigned int processes, bool with_volumes)
{
	struct step step = { .verb = PICK(SPIN, SPIN, IS_LOCKED, READ, WRITE) };

	for (step.process = 0; step.process < processes; step.process++) {
		struct range zone = case_zone(drawn, step.process);
		struct step own = step;

		if (step.verb == SPIN && !step.process)
			own.verb = ERASE;

		own.value[AT] = zone.start;
		own.value[LEN] = SECTOR;
		own.value[REPEAT] = own.verb == SPIN ? 0 : MIN(zone.len / SECTOR, 16) - 1;
		own.value[MAPPED] = with_volumes && step.verb != SPIN;
		add_step(own);
	}
}

/* What fw_setenv does to its sector. */
static void draw_setenv(void)
{
	static const enum verb verbs[] = { IS_LOCKED, UNLOCK, READ, ERASE, WRITE, LOCK };
	struct step step = { };
	unsigned int i;

	step.value[AT] = case_zone(drawn, 0).start;
	step.value[LEN] = SECTOR;
	for (i = 0; i < ARRAY_SIZE(verbs); i++) {
		step.verb = verbs[i];
		add_step(step);
	}
}

/* A change across the edge of the smallest protected range, as most parts have it. */
static void draw_crossing(void)
{
	unsigned long status = strtoul(case_setting(drawn, "stored_status", "0"), NULL, 16);
	uint32_t size = drawn->part->size, edge = MAX(size / 64, BLOCK);
	struct step step = { .verb = PICK(WRITE, ERASE, MTDBLOCK, MTDBLOCK) };

	if (size <= BLOCK || (status & 0x5c) != 0x04)
		return;

	step.value[AT] = (status & 0x20 ? edge : size - edge) - SECTOR;
	step.value[LEN] = 4 * SECTOR;
	add_step(step);
}

static void draw_workload(unsigned int processes)
{
	bool with_volumes = drawn->part->size >= 8 * BLOCK && one_in(4);
	unsigned int count = 2 + below(one_in(3) ? 3 : 14);

	if (processes > 1 && one_in(3))
		draw_crowd(processes, with_volumes);

	if (one_in(10))
		draw_setenv();
	if (processes == 1 && one_in(3))
		draw_crossing();

	while (count--) {
		struct step step = { };

		if (one_in(6))
			step.verb = PICK(PAUSE, DIP, DIP, DIP, SLEEP, LEAVE_EAR, LEAVE_4_BYTE,
					 REBOOT, POWER_CYCLE);
		else
			draw_step(&step, processes, with_volumes);
		add_step(step);
	}

	if (processes == 1 && !with_volumes && drawn->part->size <= 4 * MIB && one_in(8))
		add_step((struct step){ ERASE, .value[LEN] = drawn->part->size });
}

/* Among other steps, a slow one would hardly show in the time. */
static void draw_lone_step(void)
{
	struct step step = { .verb = PICK(READ, READ, WRITE, WRITE, ERASE) };

	draw_range(&step, case_zone(drawn, below(MAX_PROCESSES)));
	add_step(step);
}

void draw_case(uint32_t seed, unsigned int max_processes, struct test_case *c)
{
	memset(c, 0, sizeof(*c));
	drawn = c;
	state = seed;
	draw_board();
	if (seed % 5 == 0)
		draw_lone_step();
	else
		draw_workload(1 + below(max_processes));
}
