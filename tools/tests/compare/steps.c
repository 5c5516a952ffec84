// SPDX-License-Identifier: GPL-2.0
/*
 * Does one step of a process, and finds out whether it was right. That goes by the
 * chip before and after the step alone, so an earlier fault spoils no later step.
 */
#include <err.h>
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <mtd/mtd-user.h>

#include "compare.h"

#define MAX_SPINS	20000
#define WPS		0x40000

struct shared *shared;

/* The step that this process is doing. */
static const struct test_case *the_case;
static const struct step *step;
static struct step_result *result;
static uint8_t *data;
static bool answers_locked, misread;

static void *allocate(size_t len)
{
	void *buf = malloc(len);

	if (!buf)
		err(EXIT_ERROR, "malloc");

	return buf;
}

static void mark_locked(struct range range, bool locked)
{
	memset(shared->locked + range.start / SECTOR, locked, howmany(range.len, SECTOR));
}

static bool meets_lock(struct range range)
{
	uint32_t first = range.start / SECTOR, last = (range.start + range.len - 1) / SECTOR;

	return memchr(shared->locked + first, true, last - first + 1);
}

/* With WPS, every block of GD25Q128C starts locked whatever the BP bits say. */
static bool has_block_locks(const struct test_case *c)
{
	return !strcmp(c->part->name, "GD25Q128C") && strtoul(sim_get("status"), NULL, 0) & WPS;
}

bool dip_has_cleared_qe(const struct test_case *c)
{
	if (!shared->had_qe || !sim_number("power_losses"))
		return false;

	return !(sim_number("status") & c->part->qe);
}

void note_protection(const struct test_case *c)
{
	struct range all = { 0, c->part->size };

	mark_locked(has_block_locks(c) ? all : sim_range("protection"), true);
	if (!volumes_wanted(c))
		return;

	if (meets_lock(case_volume(c, JFFS2)) || meets_lock(case_volume(c, UBI)))
		shared->result.volume_is_locked = true;
}

/* Returns what to pass for @buf, or NULL with errno set. */
static void *argument(void *buf, size_t len)
{
	return step->value[MAPPED] ? map_from_flash(buf, len, step->process) : buf;
}

/* A stock driver has no volatile calls, and makes a stored one of it. */
static int change_protection(void *arg)
{
	char order[64];

	if (step->value[WHICH] != VOLATILE || board_is_stock())
		return ioctl(mtd_fd, step->verb == LOCK ? MEMLOCK : MEMUNLOCK, arg) ? errno : 0;

	sprintf(order, "%u %u %s volatile", step->value[AT], step->value[LEN],
		step->verb == LOCK ? "add" : "lift");
	return driver_put("change_protection", order);
}

static int range_call(void *arg, uint32_t at)
{
	ssize_t len = step->value[LEN];
	int ret;

	errno = EMSGSIZE;
	switch (step->verb) {
	case WRITE:
		return pwrite(mtd_fd, arg, len, at) == len ? 0 : errno;
	case ERASE:
		return ioctl(mtd_fd, at & SECTOR ? MEMERASE64 : MEMERASE, arg) ? errno : 0;
	case LOCK:
	case UNLOCK:
		return change_protection(arg);
	case IS_LOCKED:
		ret = ioctl(mtd_fd, MEMISLOCKED, arg);
		answers_locked &= ret > 0;
		return ret < 0 ? errno : 0;
	default:
		return pread(mtd_fd, arg, len, at) == len ? 0 : errno;
	}
}

/* One call on the piece of the step's range that starts @offset into it. */
static int timed_call(uint32_t offset)
{
	uint32_t at = step->value[AT] + offset, len = step->value[LEN];
	struct erase_info_user64 wide = { at, len };
	struct erase_info_user narrow = { at, len };
	int64_t start, ns;
	void *arg;
	int error;

	if (step->verb <= WRITE || step->verb == SPIN)
		arg = argument(data + offset, len);
	else if (step->verb == ERASE && at & SECTOR)
		arg = argument(&wide, sizeof(wide));
	else
		arg = argument(&narrow, sizeof(narrow));
	if (!arg)
		return errno;

	start = now_ns();
	error = range_call(arg, at);
	ns = now_ns() - start;
	result->worst_ns = MAX(result->worst_ns, ns);
	if (step->verb == READ)
		memmove(data + offset, arg, len);

	return error;
}

/* Reads until the other processes are done. None of them changes these bytes. */
static int spin(void)
{
	struct range range = step_range(step);
	uint8_t *cells = allocate(range.len);
	int error = 0;
	uint32_t i;

	read_cells(range, cells);
	for (i = 0; !error && (!i || (shared->working && i < MAX_SPINS)); i++) {
		error = timed_call(0);
		misread |= !error && memcmp(data, cells, range.len);
	}

	free(cells);
	return error;
}

static int make_calls(void)
{
	int error = 0;
	uint32_t i;

	switch (step->verb) {
	case IOCTL:
		return other_ioctl(step, &result->answer);
	case OTP:
		return otp_calls(step, data);
	case JFFS2:
		return jffs2_store(step, data);
	case UBI:
		return ubi_store(step, data);
	case MTDBLOCK:
		return mtdblock_store(step, data);
	case MTDBLOCK_READ:
		return mtdblock_load(step, data);
	case SPIN:
		return spin();
	default:
		for (i = 0; !error && i <= step->value[REPEAT]; i++)
			error = timed_call(i * step->value[LEN]);
		return error;
	}
}

static int killed_calls(void)
{
	pid_t child = fork();
	char byte;

	if (!child)
		_exit(make_calls());

	usleep(step->value[KILL_US]);
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);

	/* The chip may be at work for it still. */
	return pread(mtd_fd, &byte, 1, 0) == 1 ? 0 : errno;
}

/* An old or cold chip takes this long over its next job. */
static int stalled_calls(void)
{
	pid_t child;
	int error;

	sim_set("stuck", "1");
	child = fork();
	if (!child) {
		usleep(step->value[STALL_MS] * 1000);
		sim_set("stuck", "0");
		_exit(0);
	}

	error = make_calls();
	waitpid(child, NULL, 0);
	return error;
}

static int attempt(void)
{
	answers_locked = true;
	misread = false;
	if (step->value[KILL_US])
		return killed_calls();
	if (step->value[STALL_MS])
		return stalled_calls();

	return make_calls();
}

static void set_realtime(bool on)
{
	const struct sched_param priority = { .sched_priority = on };
	int policy = on ? SCHED_FIFO : SCHED_OTHER;

	if (step->value[REALTIME] && sched_setscheduler(0, policy, &priority))
		err(EXIT_ERROR, "sched_setscheduler");
}

static void call(void)
{
	int64_t start = now_ns();

	set_realtime(true);
	result->error = call_through_faults(step, attempt);
	result->ended = now_ns();
	result->ns = result->ended - start;
	set_realtime(false);
}

/* Whether the step has read, or can read back, what it should. */
static bool check_read(void)
{
	struct range range = step_range(step);
	uint8_t *found = allocate(range.len);
	bool right;

	call();
	if (step->verb == READ || step->verb == SPIN || step->verb == MTDBLOCK_READ)
		read_cells(range, found);
	else if (step->value[KILL_US])
		memcpy(found, data, range.len);
	else if (!result->error)
		result->error = step->verb == UBI ? ubi_load(step, found) : jffs2_load(step, found);

	right = !misread && !memcmp(found, data, range.len);
	free(found);
	return right;
}

static uint8_t new_value(uint8_t old, uint32_t offset)
{
	if (step->verb == ERASE)
		return 0xff;
	if (step->verb == WRITE)
		return old & data[offset];

	return data[offset];
}

/* A killed call may stop anywhere, and mtdblock has to pass over what is locked. */
static bool may_stay(uint32_t addr)
{
	return step->value[KILL_US] || (step->verb == MTDBLOCK && shared->locked[addr / SECTOR]);
}

/*
 * gd_verify asks for changes that can be read back, which takes a board whose reads work.
 * Beside another process's fault, one read does not show that.
 */
static bool reads_as(struct range range, const uint8_t *cells, uint8_t *buf)
{
	if (shared->result.met_fault && case_processes(the_case) > 1)
		return true;

	return pread(mtd_fd, buf, range.len, range.start) == range.len &&
	       !memcmp(buf, cells, range.len);
}

/* Looks at the blocks around the range too, unless another process may be changing them. */
static bool check_change(void)
{
	bool alone = case_processes(the_case) == 1 && !volumes_wanted(the_case);
	uint32_t unit = alone ? BLOCK : SECTOR;
	struct range range = step_range(step), around;
	uint8_t *old, *new;
	bool right;
	uint32_t i;

	around.start = range.start - range.start % unit;
	around.len = roundup(range.start + range.len, unit) - around.start;
	old = allocate(around.len);
	new = allocate(around.len);
	read_cells(around, old);
	call();
	read_cells(around, new);

	for (i = 0; i < around.len; i++) {
		uint32_t offset = around.start + i - range.start;

		if (new[i] == old[i] && (offset >= range.len || may_stay(around.start + i)))
			continue;
		if (offset >= range.len || new[i] != new_value(old[i], offset))
			break;
	}

	right = i == around.len;
	if (right && case_setting(the_case, "gd_verify", NULL))
		right = reads_as(around, new, old);

	free(old);
	free(new);
	return right;
}

static bool holds(struct range range, uint32_t addr)
{
	return addr - range.start < range.len;
}

/* The chip has to protect just what it did before, with or without the range. A lock lasts. */
static bool check_lock(void)
{
	struct range range = step_range(step), old = sim_range("protection"), new, stored;
	bool right = !has_block_locks(the_case), all_locked = true;
	uint64_t power_losses = sim_number("power_losses");
	unsigned int edges = shared->lock_edges;
	uint32_t addr;

	if (step->verb == LOCK)
		mark_locked(range, true);
	shared->lock_edges += step->verb != IS_LOCKED;
	call();
	shared->lock_edges += step->verb != IS_LOCKED;
	if (step->verb == UNLOCK && !result->error && case_processes(the_case) == 1)
		mark_locked(range, false);
	note_protection(the_case);

	/* Beside another process's change, a question has no one right answer. */
	result->protection = old;
	if (step->verb == IS_LOCKED && (edges % 2 || edges != shared->lock_edges))
		return true;

	/* A dip has replaced the old range with the stored one. losses.c knows of that. */
	if (power_losses != sim_number("power_losses"))
		return true;

	new = sim_range("protection");
	stored = sim_range("stored_protection");
	for (addr = 0; addr < the_case->part->size; addr += SECTOR) {
		bool wanted = holds(old, addr);

		if (holds(range, addr) && step->verb == IS_LOCKED)
			all_locked &= wanted;
		else if (holds(range, addr))
			wanted = step->verb == LOCK;

		right &= holds(new, addr) == wanted;
		if (holds(range, addr) && step->verb == LOCK && step->value[WHICH] != VOLATILE)
			right &= holds(stored, addr);
	}

	return right && (step->verb != IS_LOCKED || answers_locked == all_locked);
}

static bool check(void)
{
	switch (step->verb) {
	case WRITE:
	case ERASE:
	case MTDBLOCK:
		return check_change();
	case LOCK:
	case UNLOCK:
	case IS_LOCKED:
		return check_lock();
	case IOCTL:
	case OTP:
		call();
		return true;
	default:
		return check_read();
	}
}

/* Random bytes; with which=1 zeros, and with which=2 every other page blank. */
static void make_data(unsigned int seed)
{
	bool has_data = step->verb != ERASE && (step->verb < LOCK || step->verb > IS_LOCKED);
	uint32_t len = has_data ? step_range(step).len : 1, i;

	data = allocate(len);
	fill_random(data, len, seed);
	for (i = 0; step->verb == WRITE && i < len; i++) {
		if (step->value[WHICH] == 1)
			data[i] = 0;
		else if (step->value[WHICH] == 2 && (step->value[AT] + i) & PAGE)
			data[i] = 0xff;
	}
}

static bool meets_protection(void)
{
	/* JFFS2 and UBI give up on a block, or on the flash, until the next boot. */
	if ((step->verb == JFFS2 || step->verb == UBI || step->value[MAPPED]) &&
	    shared->result.volume_is_locked)
		return true;
	if (step->verb == WRITE || step->verb == ERASE || step->verb == MTDBLOCK)
		return meets_lock(step_range(step));

	return false;
}

/* Fills in the step's result, but for whether the chip is left bootable. */
void do_step(const struct test_case *c, unsigned int index)
{
	bool right;

	the_case = c;
	step = &c->steps[index];
	result = &shared->result.steps[index];
	make_data(step->value[AT] + step->value[LEN] + step->value[WHICH]);

	result->meets_protection = meets_protection();
	right = check();
	watch_step(step, result->error);

	/* A dip may have brought the stored range back. */
	if (shared->result.met_fault)
		note_protection(c);
	result->meets_protection |= meets_protection();
	result->lost_qe = (result->error || !right) && dip_has_cleared_qe(c);
	free(data);

	/* The error is mtdblock's report of the locked part; the rest has to be there. */
	if (step->verb == MTDBLOCK && result->meets_protection) {
		result->meets_protection = false;
		result->error = 0;
	}

	if (result->error)
		result->outcome = FAILS;
	else
		result->outcome = right ? RIGHT : OTHER_BYTES;
}
