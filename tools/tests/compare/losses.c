// SPDX-License-Identifier: GPL-2.0
/*
 * The losses of protection that are findings whatever a stock kernel does. After each
 * step, this compares what the simulator protects with what it protected before.
 * A chip that the extension leaves to the core is not judged.
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "compare.h"

#define SRP0		0x80
#define GM_WXDIS	0x40000000
#define GM_OTP_LOCK	0x80000000

/* What the driver's log says when a change has stopped halfway, or failed at a shutdown. */
#define NAMES_THE_LOSS	"or another range is protected"
#define STAYS_LIFTED	"cannot prepare the flash for the next boot"

/* A set of sectors. */
struct area {
	uint64_t bits[32 * MIB / SECTOR / 64];
};

struct protection {
	struct area live, stored;
	struct area guarded;		/* @live, and what the driver alone guards */
	uint32_t status, stored_status;
	uint64_t power_losses;
	bool by_blocks;			/* GD25Q128C with WPS set */
};

/* In memory that all processes of a case share. */
static struct watch {
	struct protection last;		/* as the last step left it */
	struct protection failed;	/* as a call left it that met a fault, if @has_failed */
	bool has_failed;
	struct area lifted;		/* by the unlocks since the probe */
	struct area reclosed;		/* of that, what only a dip has protected again */
	bool is_ours;
	unsigned int spells, faults;	/* as of @last */
} *watch;

static const struct test_case *the_case;
static int kernel_log = -1;

static struct area area_of(struct range range)
{
	uint32_t sector = range.start / SECTOR;
	struct area area = { };

	for (; sector * SECTOR < range.start + range.len; sector++)
		area.bits[sector / 64] |= 1ULL << sector % 64;

	return area;
}

static struct area plus(struct area a, struct area b)
{
	for (size_t i = 0; i < ARRAY_SIZE(a.bits); i++)
		a.bits[i] |= b.bits[i];

	return a;
}

static struct area minus(struct area a, struct area b)
{
	for (size_t i = 0; i < ARRAY_SIZE(a.bits); i++)
		a.bits[i] &= ~b.bits[i];

	return a;
}

static struct area common(struct area a, struct area b)
{
	return minus(a, minus(a, b));
}

static bool equal(struct area a, struct area b)
{
	return !memcmp(&a, &b, sizeof(a));
}

static bool is_empty(struct area area)
{
	return equal(area, (struct area){ });
}

static bool covers(struct area outer, struct area inner)
{
	return is_empty(minus(inner, outer));
}

/* @text has a start and a length on each line. */
static struct area parse_area(const char *text)
{
	struct area area = { };
	struct range range;
	int used;

	for (; text && sscanf(text, "%x %x%n", &range.start, &range.len, &used) == 2; text += used)
		area = plus(area, area_of(range));

	return area;
}

/* Asking the driver makes it look at the chip, so that is done only where it may guard bytes. */
static void look(struct protection *p, bool ask_driver)
{
	p->status = strtoul(sim_get("status"), NULL, 0);
	p->stored_status = strtoul(sim_get("stored_status"), NULL, 0);
	p->power_losses = sim_number("power_losses");
	p->by_blocks = strcmp(sim_get("block_locks"), "unused");
	if (p->by_blocks) {
		p->live = parse_area(sim_get("block_locks"));
		p->stored = area_of((struct range){ 0, the_case->part->size });
	} else {
		p->live = area_of(sim_range("protection"));
		p->stored = area_of(sim_range("stored_protection"));
	}

	p->guarded = p->live;
	if (ask_driver)
		p->guarded = plus(p->live, parse_area(driver_get("guarded_ranges")));
}

static bool driver_guards_bytes(void)
{
	return !equal(watch->last.guarded, watch->last.live);
}

static bool register_is_locked(const struct protection *p)
{
	uint32_t wp_is_disabled = the_case->part->qe ?: GM_WXDIS;

	return p->status & SRP0 && !(p->status & wp_is_disabled) &&
	       !strcmp(case_setting(the_case, "wp_pin", "1"), "0");
}

/*
 * The third exception: the log names the loss, and has a reason to. A change stops halfway if
 * the chip falls silent, or is another chip under our ID. Any fault can spoil a shutdown.
 */
static bool loss_is_named(void)
{
	bool may_stop = watch->spells != shared->spells || case_setting(the_case, "jedec_id", NULL);
	bool met_fault = watch->faults != shared->result.faults, named = false;
	char record[2048];
	ssize_t len;

	watch->spells = shared->spells;
	watch->faults = shared->result.faults;
	while ((len = read(kernel_log, record, sizeof(record) - 1)) > 0) {
		record[len] = '\0';
		named |= may_stop && strstr(record, NAMES_THE_LOSS);
		named |= met_fault && strstr(record, STAYS_LIFTED);
	}

	return named;
}

/* Who is to blame for what follows. */
static enum verb blamed_verb;
static char blamed[48];

static void blame(enum verb verb, const char *name)
{
	blamed_verb = verb;
	snprintf(blamed, sizeof(blamed), "%s", name);
}

static void blame_step(const struct step *step)
{
	blamed_verb = step->verb;
	snprintf(blamed, sizeof(blamed), "step %td, %s,", step - the_case->steps + 1,
		 verb_names[step->verb]);
}

static void expect(bool condition, enum finding finding, const char *what,
		   const struct protection *now)
{
	if (condition || !watch->is_ours)
		return;

	find(&shared->result.loss, finding, blamed_verb,
	     "%s %s: the status goes from %x, stored %x, to %x, stored %x", blamed, what,
	     watch->last.status, watch->last.stored_status, now->status, now->stored_status);
}

static uint32_t first_otp_lock_bit(void)
{
	uint32_t one_way = the_case->part->one_way;

	if (one_way & GM_OTP_LOCK)
		return GM_OTP_LOCK;

	return one_way & 0x400 ?: 0x800;
}

static void expect_no_one_way_bit(const struct protection *now, uint32_t asked)
{
	uint32_t set = now->stored_status & ~watch->last.stored_status & ~asked;

	expect(!(set & the_case->part->one_way), LOSS_ONE_WAY_BIT, "sets a one-way bit", now);
}

/*
 * The first exception: a dip takes what is not stored. It also closes a hole, which the driver
 * opens again after a sleep if it has not noticed the dip.
 */
static struct area after_dips(const struct protection *now, struct area area)
{
	area = minus(area, watch->reclosed);
	return now->power_losses == watch->last.power_losses ? area : common(area, now->stored);
}

static void expect_live_kept(const struct protection *now)
{
	expect(covers(now->live, after_dips(now, watch->last.live)), LOSS_LIVE,
	       "leaves less protected", now);
}

static void expect_guarded(const struct protection *now, struct area area)
{
	expect(covers(now->guarded, after_dips(now, area)), LOSS_GUARDED,
	       "leaves bytes writable that should be locked", now);
}

static void expect_stored_kept(const struct protection *now)
{
	expect(equal(now->stored, watch->last.stored), LOSS_STORED,
	       "changes the stored range", now);
}

static void expect_nothing_lost(const struct protection *now)
{
	expect_live_kept(now);
	expect_guarded(now, watch->last.guarded);
	expect_stored_kept(now);
}

static void judge_lock(const struct step *step, const struct protection *now)
{
	struct area asked = area_of(step_range(step));

	watch->reclosed = minus(watch->reclosed, asked);
	expect_guarded(now, plus(watch->last.guarded, asked));
	if (step->value[WHICH] == VOLATILE) {
		expect_stored_kept(now);
		return;
	}

	expect(covers(now->stored, watch->last.stored), LOSS_STORED, "loses a stored range", now);
	expect(register_is_locked(&watch->last) || covers(now->stored, asked), LOSS_STORED,
	       "returns 0 and has not stored its range", now);
}

static void judge_unlock(const struct step *step, const struct protection *now)
{
	struct area asked = area_of(step_range(step));
	struct area rest = minus(watch->last.guarded, asked);

	expect_guarded(now, rest);
	if (step->value[WHICH] == VOLATILE)
		expect_stored_kept(now);
	else if (is_empty(common(watch->last.stored, asked)))
		expect(covers(now->stored, watch->last.stored), LOSS_STORED, "loses a stored range",
		       now);
}

/* A lock that fails has still taken back the unlocks within its range, so it may have added. */
static bool is_old_range(struct area area, struct area least, struct area most)
{
	return covers(area, least) && covers(plus(most, watch->lifted), area);
}

/*
 * The second exception: a failed call may have reached its @new range, which is what the
 * same call leaves when it is repeated. Block locks change one by one.
 */
static void judge_failure(const struct protection *now, const struct protection *new)
{
	const struct protection *old = &watch->last;
	struct area most = old->guarded;

	if (now->by_blocks) {
		expect_guarded(now, common(old->guarded, new->guarded));
		return;
	}

	if (now->power_losses != old->power_losses)
		most = plus(most, now->stored);

	expect(equal(now->live, new->live) ||
	       is_old_range(now->live, after_dips(now, old->live), most),
	       LOSS_OTHER_RANGE, "fails, and leaves neither the old nor the new range", now);

	expect(equal(now->stored, new->stored) ||
	       is_old_range(now->stored, old->stored, old->stored),
	       LOSS_OTHER_RANGE, "fails, and stores neither the old nor the new range", now);
}

static void judge_step(const struct step *step, int error, const struct protection *now)
{
	if (step->verb == LOCK && !error)
		judge_lock(step, now);
	else if (step->verb == UNLOCK && !error)
		judge_unlock(step, now);
	else if (changes_protection(step->verb))
		judge_failure(now, &watch->last);
	else
		expect_nothing_lost(now);
}

static void move_on(const struct step *step, const struct protection *now)
{
	bool locks_otp = step && step->verb == OTP && step->value[WHICH] == OTP_LOCK;

	expect_no_one_way_bit(now, locks_otp ? first_otp_lock_bit() : 0);
	if (step && step->verb == UNLOCK)
		watch->lifted = plus(watch->lifted, minus(watch->last.guarded, now->live));

	if (now->power_losses != watch->last.power_losses)
		watch->reclosed = plus(watch->reclosed, minus(now->live, watch->last.live));

	watch->last = *now;
}

/* Only the first process changes the protection, so only it knows what to expect. */
static bool is_watched(const struct step *step)
{
	if (step->process)
		return false;

	/* Looking takes time, which counts where processes run side by side. */
	return case_processes(the_case) == 1 || case_has_faults(the_case) ||
	       changes_protection(step->verb) || step->verb == OTP || is_event(step->verb);
}

static struct step_result *result_of(const struct step *step)
{
	return &shared->result.steps[step - the_case->steps];
}

/* After a call that met a fault. watch_step() follows, once the call has been repeated. */
void watch_struck_step(const struct step *step, int error)
{
	if (!error || !changes_protection(step->verb)) {
		watch_step(step, error);
		return;
	}

	if (!is_watched(step))
		return;

	look(&watch->failed, true);
	watch->has_failed = !loss_is_named();
	result_of(step)->stopped_halfway |= !watch->has_failed;
}

/* An unlock can leave bytes guarded, and so can a lock that takes back a part of an unlock. */
static bool may_leave_guarded_bytes(const struct step *step)
{
	return step->verb == UNLOCK || (step->verb == LOCK && !is_empty(watch->lifted));
}

void watch_step(const struct step *step, int error)
{
	struct protection now;

	if (!is_watched(step))
		return;

	blame_step(step);
	look(&now, may_leave_guarded_bytes(step) || driver_guards_bytes());
	if (watch->has_failed)
		judge_failure(&watch->failed, &now);
	if (!loss_is_named() && !result_of(step)->stopped_halfway)
		judge_step(step, error, &now);

	watch->has_failed = false;
	move_on(step, &now);
}

void watch_idle(const char *when)
{
	struct protection now;

	blame(VERBS, when);
	look(&now, driver_guards_bytes());
	if (!loss_is_named())
		expect_nothing_lost(&now);

	move_on(NULL, &now);
}

void watch_probe(void)
{
	watch->is_ours = !board_is_stock();
	watch->lifted = (struct area){ };
	watch->reclosed = (struct area){ };
	watch_idle("the probe");
}

/* What unlocks have lifted of the stored range comes back. Volatile locks may end. */
void watch_shutdown(void)
{
	struct area due = common(plus(watch->lifted, watch->last.live), watch->last.stored);
	struct protection now;

	blame(VERBS, "the shutdown");
	look(&now, false);
	if (!loss_is_named()) {
		expect(register_is_locked(&now) || covers(now.live, due), LOSS_STAYS_LIFTED,
		       "leaves a part of the stored range unlocked", &now);
		expect_stored_kept(&now);
	}

	move_on(NULL, &now);
}

/* Before the first probe. */
void watch_start(const struct test_case *c)
{
	the_case = c;
	watch = mmap(NULL, sizeof(*watch), PROT_READ | PROT_WRITE,
		     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	kernel_log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	if (watch == MAP_FAILED || kernel_log < 0)
		err(EXIT_ERROR, "watching the protection");

	lseek(kernel_log, 0, SEEK_END);
	look(&watch->last, false);
}
