// SPDX-License-Identifier: GPL-2.0
/*
 * The checks of gdnor qualify that erase and program the scratch range. While they run, the only
 * copy of the range's old data is in memory. So nothing here may end the program: the last step,
 * which writes that data back, has to be reached whatever fails.
 */
#include "qualify.h"

#define TIMED_SECTORS	16

/* The times of whole system calls: to program a page, and for three sizes of erase. */
enum timed { PROGRAM, ERASE_SIZE, ERASE_32K, ERASE_64K, TIMED_COUNT };
static struct times {
	__u32 size, count;
	__u64 least, most, sum;
} times[TIMED_COUNT];

static void note_time(enum timed what, __u32 size, __u64 us)
{
	struct times *t = &times[what];

	t->size = size;
	t->least = t->count++ ? MIN(t->least, us) : us;
	t->most = MAX(t->most, us);
	t->sum += us;
}

void print_times(void)
{
	out_list("times");
	for (const struct times *t = times; t < times + TIMED_COUNT; t++) {
		if (!t->count)
			continue;

		out_row(NULL);
		out_text("operation", t == &times[PROGRAM] ? "program" : "erase");
		out_size("size", t->size);
		out_number("count", t->count);
		out_number("least_us", t->least);
		out_number("mean_us", t->sum / t->count);
		out_number("most_us", t->most);
		out_end();
	}
	out_end();
}

static void check_erase(void)
{
	scratch_erase(0, run.size);
}

/* Also looks for wrapping addresses again, since a blank flash had no data to compare. */
static void check_program(void)
{
	for (__u32 at = 0; at < run.size; at += PAGE)
		note_time(PROGRAM, PAGE, scratch_write(at, PAGE));

	look_for_wrap(run.address);
	scratch_expect(run.pattern, 0, run.size);
}

/* The block gets the pattern first, since a chip may erase blank cells faster. */
static void time_block_erase(enum timed what, __u32 size, const char *name)
{
	__u32 offset = roundup(run.address, size) - run.address;

	if (size == run.mtd->erase_size)
		return;

	if (size < run.mtd->erase_size) {
		leave_out(name, "the MTD's erasesize is larger");
	} else if (!flash.has_extras) {
		leave_out(name, "without the extras, the kernel erases by erasesize alone");
	} else if (offset + size > run.size || size == flash.size) {
		leave_out(name, "the scratch range has no such block, short of the whole flash");
	} else {
		scratch_write(offset, size);
		note_time(what, size, scratch_erase(offset, size));
	}
}

static void check_each_erase(void)
{
	__u32 block = run.mtd->erase_size, timed = MIN(run.size, TIMED_SECTORS * block);

	for (__u32 at = 0; at < timed; at += block)
		note_time(ERASE_SIZE, block, scratch_erase(at, block));
	if (timed < run.size)
		scratch_erase(timed, run.size - timed);

	time_block_erase(ERASE_32K, 32 << 10, "the time of a 32 KiB erase");
	time_block_erase(ERASE_64K, 64 << 10, "the time of a 64 KiB erase");
	scratch_expect(NULL, 0, run.size);
}

static void check_long_program(void)
{
	scratch_write(0, run.size);
	scratch_expect(run.pattern, 0, run.size);
}

static unsigned long suspend_count(void)
{
	return strtoul(try_text(flash.gd, "erase_suspends") ?: "0", NULL, 10);
}

static pid_t eraser;

static void wait_for_eraser(void)
{
	waitpid(eraser, NULL, 0);
}

/*
 * Tests erase suspend. A child process erases all of the scratch range but its last erase block,
 * while this process keeps reading the last page. The driver's count of suspends then shows whether
 * any of those reads has interrupted an erase.
 */
static void check_suspend(void)
{
	__u32 size = run.size - run.mtd->erase_size;
	__u64 begun = microseconds(), start, took, worst = 0;
	unsigned long suspends = suspend_count();
	int status = 1;

	eraser = fork();
	if (!eraser)
		_exit(!try_erase(0, size));
	if (eraser < 0)
		skipped("no second process can be started");

	run.undo = wait_for_eraser;
	while (!waitpid(eraser, &status, WNOHANG)) {
		usleep(2000);
		start = microseconds();
		scratch_expect(run.pattern, run.size - PAGE, PAGE);
		took = microseconds() - start;
		worst = MAX(worst, took);
	}

	out_number("erase_us", microseconds() - begun);
	suspends = suspend_count() - suspends;
	out_number("suspends", suspends);
	out_number("worst_read_us", worst);
	if (status)
		broken("erasing from 0x%x on has failed beside the reads", run.address);

	scratch_expect(NULL, 0, size);
	if (!flash.has_extras)
		skipped(flash.is_ours ? "erase suspend needs " EXTRAS_SYMBOL : NOT_OURS);
	if (!suspends)
		skipped("no erase was suspended: gd_erase_suspend is off, or the flash ignores it");
}

/* Tries twice. The verdict depends only on what the range reads as in the end. */
static void check_restore(void)
{
	ssize_t size = run.size;

	for (int tries = 0; tries < 2; tries++)
		if (try_erase(0, size) && pwrite(run.fd, run.saved, size, run.start) == size &&
		    flash_read(run.address, run.back, size) && !memcmp(run.back, run.saved, size))
			break;

	prove_scratch_is_as_saved();
}

/* Returns whether the scratch range is proven to hold its old data again. */
bool run_scratch_checks(void)
{
	sigset_t all;

	/* No signal may end gdnor until the data is back in the flash, or saved in a file. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	signal(SIGCHLD, SIG_DFL);

	for (size_t i = 0; i < run.size; i++)
		run.pattern[i] = random() >> 8;

	run_check("erase", check_erase);
	run_check("program", check_program);
	run_check("erase again", check_each_erase);
	run_check("program again", check_long_program);
	run_check("erase suspend", check_suspend);
	run_check("volatile locks", check_locks);
	leave_out("the time of a chip erase", "it would erase more than the scratch range");
	return run_check("restore", check_restore) == PASSED;
}
