// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of Documentation/locking.rst.
 * Each rule compares the simulator's registers before and after a step, given
 * what has been asked for since the boot.
 */
#include <errno.h>
#include <string.h>

#include "sequences.h"

static struct history {
	struct area was_stored;	/* at some time since the boot or an unlock of the whole chip */
	struct area unlocked;	/* was locked, and an unlock has freed it */

	struct range idle;	/* of the latest MEMUNLOCK, if that has found nothing locked */
	bool has_hidden_a_lock;

	/* From an unlock until all is locked again, while nothing else happens */
	bool updating;
	struct state before_update;
} history;

/* One step, and the first rule that it has broken. */
struct trial {
	const struct step *step;
	const struct outcome *outcome;
	struct state before, after;
	struct area asked;
	bool worked, persistent;
	const char *broken[16];
	unsigned int broken_count;
};

static void expect(struct trial *t, bool condition, const char *rule)
{
	if (!condition && t->broken_count < ARRAY_SIZE(t->broken))
		t->broken[t->broken_count++] = rule;
}

static __u32 protection_bits(void)
{
	return SR1 | layout->cmp;
}

static bool register_is_locked(const struct state *s)
{
	if (s->status & layout->srp1)
		return true;

	return s->status & SRP0 && s->wp_low && !(s->status & (layout->qe | layout->wxdis));
}

/* Stored bits that lock the register under volatile ones that do not. A reset shows them. */
static bool hides_a_lock(const struct state *s)
{
	__u32 differ = s->stored ^ s->status;

	if (register_is_locked(s))
		return false;
	if (s->stored & layout->srp1)
		return true;

	return s->wp_low && s->stored & SRP0 && differ & (SRP0 | layout->qe | layout->wxdis);
}

static bool register_is_free(const struct state *s)
{
	return !register_is_locked(s) && !hides_a_lock(s);
}

/* Not with block locks, nor where a volatile TB or WPS gives the stored bits another meaning. */
static bool stores_ranges(const struct state *s)
{
	return !((s->status | s->stored) & layout->wps) &&
	       !((s->status ^ s->stored) & layout->sides);
}

static bool is_whole_chip(const struct trial *t)
{
	if (t->step->action == UNPROTECT)
		return true;

	/* The volatile "lift" of sysfs is a hole, whatever its size. */
	return t->step->range.len == layout->size && t->persistent;
}

static bool wrote(const struct trial *t)
{
	return t->after.stored_writes != t->before.stored_writes;
}

static bool changed_nothing(const struct trial *t)
{
	return t->after.stored == t->before.stored && t->after.status == t->before.status &&
	       area_equal(t->after.locked, t->before.locked);
}

/* Returns the chip's largest range within @rest. One that needs CMP counts only if it is on. */
static struct area largest_within(struct area rest, bool has_cmp)
{
	struct range offers[64], best = { };
	unsigned int count = board_offers(offers, ARRAY_SIZE(offers));

	while (count--) {
		__u32 len = offers[count].len;

		if (layout->cmp && !has_cmp && len > layout->size / 2 && len < layout->size)
			continue;
		if (len > best.len && area_contains(rest, area_of(offers[count])))
			best = offers[count];
	}

	return area_of(best);
}

static void check_stored_after_unlock(struct trial *t)
{
	struct area rest = area_minus(t->before.stored_area, t->asked);
	struct area kept = largest_within(rest, t->before.stored & layout->cmp);
	__u32 given_up = area_bytes(rest) - area_bytes(kept);

	if (!area_contains(t->before.locked, t->before.stored_area)) {
		expect(t, !wrote(t), "while a hole is open, an unlock stores nothing");
		return;
	}
	if (!area_is_at_an_end(rest) || given_up >= t->step->range.len) {
		expect(t, !wrote(t), "a hole stores nothing");
		return;
	}

	if (t->worked && t->persistent)
		expect(t, area_equal(t->after.stored_area, kept),
		       "an unlock from the inner end stores the largest range that is left");
	if (!area_is_empty(rest))
		expect(t, !(t->before.stored & ~t->after.stored & SRP0),
		       "SRP0 stays stored until the last of the range is unlocked");
}

static void check_unlock(struct trial *t)
{
	struct area rest = area_minus(t->before.locked, t->asked);
	bool needless = area_equal(rest, t->before.locked);
	__u32 new_bits = (t->after.status & ~t->before.status) |
			 (t->after.stored & ~t->before.stored);

	if (!hides_a_lock(&t->before)) {
		if (t->worked)
			expect(t, area_equal(t->after.locked, rest),
			       "an unlock frees just its bytes");
		else
			expect(t, changed_nothing(t), "an unlock that fails changes nothing");

		expect(t, !(new_bits & layout->cmp), "an unlock never turns CMP on");
	}
	if (register_is_free(&t->before))
		expect(t, t->worked, "an unlock works while the register is not locked");

	/* gdnor may refuse where it knows that the stored range would come back. */
	if (needless && (t->step->action == UNLOCK || area_is_empty(t->before.stored_area)))
		expect(t, t->worked, "an unlock of bytes that are not protected succeeds");

	if (!is_whole_chip(t) && needless)
		expect(t, !wrote(t) && changed_nothing(t),
		       "an unlock of bytes that are not protected changes and stores nothing");
	else if (!is_whole_chip(t) && stores_ranges(&t->before))
		check_stored_after_unlock(t);
	else if (t->worked && t->persistent && register_is_free(&t->before) &&
		 stores_ranges(&t->before))
		expect(t, area_is_empty(t->after.stored_area) && !(t->after.stored & SRP0),
		       "an unlock of the whole chip clears what is stored");
}

static void check_lock(struct trial *t)
{
	struct area sum = area_plus(t->before.locked, t->asked);
	bool undoes = area_overlaps(history.unlocked, t->asked);

	if (!hides_a_lock(&t->before)) {
		if (t->worked)
			expect(t, area_equal(t->after.locked, sum),
			       "a lock adds what is asked, no more");
		else if (!undoes)
			expect(t, changed_nothing(t), "a lock that fails changes nothing");

		expect(t, area_contains(t->after.locked, t->before.locked) &&
		       area_contains(sum, t->after.locked), "a lock touches no other bytes");
	}

	expect(t, !(t->before.stored & ~t->after.stored & SRP0), "a lock never clears SRP0");
	if (!t->worked && !undoes && register_is_free(&t->before))
		expect(t, !wrote(t), "a lock that fails stores nothing");
	if (!stores_ranges(&t->before))
		return;

	expect(t, area_contains(t->after.stored_area, t->before.stored_area),
	       "a lock never loses a stored range");
	if (t->worked && t->persistent && register_is_free(&t->before))
		expect(t, area_contains(t->after.stored_area, t->asked),
		       "a lock that returns 0 holds after a power cut");
	if (t->step->action == LOCK && !undoes && area_contains(t->before.stored_area, t->asked) &&
	    area_contains(t->before.locked, t->asked))
		expect(t, !wrote(t), "a lock that changes no protection stores nothing");
}

static void check_update(struct trial *t)
{
	const struct state *old = &history.before_update;

	if (!history.updating || t->step->action != LOCK || t->before.status & layout->wps)
		return;

	/* A lock that only tidies up after a needless unlock may be refused. */
	if (!t->worked && !memcmp(&history.idle, &t->step->range, sizeof(history.idle)))
		return;

	if (area_contains(old->locked, t->asked))
		expect(t, area_contains(t->after.locked, t->asked),
		       "what was unlocked can be locked again");
	if (t->persistent && stores_ranges(old) && area_contains(t->after.locked, old->locked))
		expect(t, area_contains(t->after.stored_area, old->stored_area) &&
		       !(old->stored & ~t->after.stored & SRP0),
		       "locking all of it again brings back what was stored");
}

static bool is_lock(const struct trial *t)
{
	return t->step->action == LOCK || t->step->action == PROTECT;
}

static bool is_unlock(const struct trial *t)
{
	return t->step->action == UNLOCK || t->step->action == UNPROTECT;
}

static void check_call(struct trial *t)
{
	__u32 changed = t->before.stored ^ t->after.stored;
	__u32 may_change = (t->after.stored & layout->qe) | (t->before.stored & layout->srp1);
	struct area allowed = history.was_stored;

	if (is_lock(t)) {
		allowed = area_plus(allowed, t->asked);
		check_lock(t);
		check_update(t);
	} else if (is_unlock(t)) {
		check_unlock(t);
	}

	if (t->step->action == OTP_LOCK)
		may_change |= layout->otp_locks & -layout->otp_locks;
	else
		may_change |= protection_bits();

	expect(t, !(changed & ~may_change), "no other bit is stored");
	if (!t->persistent)
		expect(t, !wrote(t), "a volatile call stores nothing");
	if (stores_ranges(&t->before))
		expect(t, area_contains(allowed, t->after.stored_area),
		       "a volatile setting never becomes stored");
	if (changed & t->after.stored & layout->cmp)
		expect(t, strstr(t->outcome->logged, "CMP"), "storing CMP is logged");
}

static void check_gdnor(struct trial *t)
{
	const struct outcome *outcome = t->outcome;
	bool has_cmp = t->after.stored & ~t->before.stored & layout->cmp;

	if (hides_a_lock(&t->before))
		return;

	expect(t, !outcome->dry_run_changed, "--dry-run changes nothing");
	expect(t, outcome->dry_run_error == outcome->error,
	       "--dry-run gives the exit code of the real run");
	if (outcome->error >= 2)
		expect(t, changed_nothing(t), "from exit code 2 on, nothing was changed");
	if (!t->step->srp0)
		expect(t, !(t->after.stored & ~t->before.stored & SRP0) &&
		       (register_is_locked(&t->before) || !register_is_locked(&t->after)),
		       "without --srp0, gdnor neither stores SRP0 nor locks the register");
	if (t->step->action != PROTECT || !t->worked)
		return;

	if (!register_is_locked(&t->before) && register_is_locked(&t->after))
		expect(t, strstr(outcome->said, "WP#"), "gdnor says when it locks the register");
	if (layout->keeps_cmp && has_cmp)
		expect(t, strstr(outcome->said, "CMP"), "gdnor warns of storing CMP");
}

static void check_write(struct trial *t)
{
	struct area sector = area_of((struct range){ t->step->range.start, SECTOR });
	const char *line_end = strchr(t->outcome->logged, '\n');

	expect(t, !wrote(t) && changed_nothing(t), "a write leaves the protection alone");
	if (!area_overlaps(t->before.locked, sector)) {
		/* A locked register may keep QE from coming back after the reset. */
		expect(t, t->worked || history.has_hidden_a_lock, "free bytes can be written");
		expect(t, !t->outcome->lost_data, "what was written reads back");
		return;
	}

	expect(t, t->outcome->error == EROFS, "protected bytes give EROFS");
	expect(t, line_end && !line_end[1] && strstr(t->outcome->logged, "is protected"),
	       "a refused write logs one line, with the reason");
}

static void check_boot(struct trial *t)
{
	__u32 changed = t->before.stored ^ t->after.stored;

	if (t->step->action != U_BOOT)
		expect(t, !(changed & ~layout->qe & ~layout->srp1), "a boot stores nothing but QE");
	if (t->after.status & layout->cmp && !(t->after.status & (BP2_0 | layout->wps)))
		expect(t, strstr(t->outcome->logged, "CMP"), "the probe explains CMP with BP = 0");
}

static void note_unlock(const struct trial *t)
{
	struct area freed = area_minus(t->before.locked, t->after.locked);

	if (t->step->action == UNLOCK && t->persistent)
		history.idle = area_is_empty(freed) ? t->step->range : (struct range){ };

	if (is_whole_chip(t) && !register_is_locked(&t->before)) {
		history.unlocked = (struct area){ };
		history.updating = false;
		if (t->persistent)
			history.was_stored = t->after.stored_area;
		return;
	}

	if (!area_is_empty(freed) && area_is_empty(history.unlocked) &&
	    register_is_free(&t->before)) {
		history.updating = true;
		history.before_update = t->before;
	}

	history.unlocked = area_plus(history.unlocked, freed);
}

static void note_lock(const struct trial *t)
{
	const struct state *old = &history.before_update;

	history.unlocked = area_minus(history.unlocked, t->after.locked);

	/* The update is over once all is locked again, or something new is locked or stored. */
	if (area_contains(t->after.locked, old->locked) ||
	    !area_contains(old->locked, t->after.locked) ||
	    !area_contains(old->stored_area, t->after.stored_area))
		history.updating = false;
}

static void note_step(const struct trial *t)
{
	enum action action = t->step->action;

	if (action >= REBOOT)
		memset(&history, 0, sizeof(history));
	else if (is_lock(t))
		note_lock(t);
	else if (is_unlock(t) && t->worked)
		note_unlock(t);

	history.has_hidden_a_lock |= hides_a_lock(&t->after);
	history.was_stored = area_plus(history.was_stored, t->after.stored_area);
	if (action > SETENV || (action < WRITE && !t->persistent))
		history.updating = false;
}

static void report(const struct trial *t)
{
	unsigned int i;

	for (i = 0; i < t->broken_count; i++)
		rule_is_broken(t->broken[i]);
}

void rules_check(const struct step *step, const struct outcome *outcome,
		 const struct state *before, const struct state *after)
{
	struct range all = { 0, layout->size };
	struct trial t = {
		.step = step, .outcome = outcome, .before = *before, .after = *after,
		.asked = area_of(step->action == UNPROTECT ? all : step->range),
		.worked = !outcome->error, .persistent = !step->flag,
	};

	switch (step->action) {
	case LOCK:
	case UNLOCK:
	case PROTECT:
	case UNPROTECT:
	case OTP_LOCK:
		check_call(&t);
		if (step->action >= PROTECT)
			check_gdnor(&t);
		break;
	case WRITE:
		check_write(&t);
		break;
	case SET_WP:
		break;
	default:
		check_boot(&t);
	}

	report(&t);
	note_step(&t);
}

/* Its three calls have been checked one by one. This is about their sum. */
void rules_check_setenv(const struct step *step, int lock_error, const struct state *before,
			const struct state *after)
{
	struct area env = area_of(step->range);
	struct trial t = { };

	if (!register_is_free(before) || !area_contains(before->locked, env))
		return;

	expect(&t, area_equal(after->locked, before->locked),
	       "unlock, write, lock leaves the same bytes locked");
	if (area_contains(before->live_area, env) && area_contains(before->stored_area, env))
		expect(&t, !lock_error, "unlock, write, lock works inside a protected range");

	report(&t);
}
