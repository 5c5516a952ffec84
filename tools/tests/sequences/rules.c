// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of Documentation/locking.rst. Nothing here predicts the next state:
 * each rule compares the simulator's registers before and after a step, given
 * what has been asked for since the boot.
 */
#include <errno.h>
#include <string.h>

#include "sequences.h"

#define EXTRAS_SYMBOL	"CONFIG_MTD_SPI_NOR_GD_EXTRAS"

static struct history {
	bool is_volatile;	/* lock_mode */
	struct state probed;	/* its live bits are all that a driver knows of the stored ones */
	struct area wanted;	/* stored at boot or since asked to be, and not given up */
	struct area given_up;	/* was wanted, until an unlock from the inner end */
	struct area unlocked;	/* was locked, and an unlock has freed it */
	struct area holes;	/* likewise, but not from the inner end */

	/* From an unlock until all is locked again, while nothing else happens */
	bool updating, freed_at_once;
	struct state before_update;	/* with what the probe read for what is stored */
	struct state really_before;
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

/* Stored SRP bits under volatile ones: no read shows that they would lock the register. */
static bool hides_a_lock(const struct state *s)
{
	if (s->stored & ~s->status & layout->srp1)
		return true;

	return s->wp_low && !(s->status & SRP0) && (s->stored | history.probed.status) & SRP0;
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
	return t->step->action == UNPROTECT || t->step->range.len == layout->size;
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

/* A gap may also be left of unlocks that have lasted, once a part is locked again. */
static bool hole_may_be_open(const struct state *s)
{
	return !area_is_empty(history.holes) || !area_is_at_an_end(s->locked) ||
	       !area_contains(s->locked, s->stored_area);
}

static bool hole_is_open(const struct state *s)
{
	return (!area_is_empty(history.holes) && !area_is_at_an_end(s->locked)) ||
	       !area_contains(s->locked, s->stored_area);
}

static bool is_from_the_inner_end(const struct trial *t)
{
	return area_is_at_an_end(area_minus(t->before.locked, t->asked)) &&
	       area_is_at_an_end(area_minus(t->before.stored_area, t->asked));
}

/* Whether @stored has each range within @rest that needs no CMP. */
static bool keeps_all_it_can(struct area stored, struct area rest)
{
	struct range offers[64];
	unsigned int count = board_offers(offers, ARRAY_SIZE(offers));

	while (count--) {
		struct area offer = area_of(offers[count]);

		if (layout->cmp && offers[count].len > layout->size / 2)
			continue;
		if (area_contains(rest, offer) && !area_contains(stored, offer))
			return false;
	}

	return true;
}

static void check_stored_after_unlock(struct trial *t)
{
	struct area rest = area_minus(t->before.stored_area, t->asked);
	struct area stored = t->after.stored_area;

	if (hole_is_open(&t->before)) {
		expect(t, !wrote(t), "while a hole is open, an unlock stores nothing");
		return;
	}
	if (!is_from_the_inner_end(t)) {
		expect(t, !wrote(t), "a hole stores nothing");
		return;
	}

	if (t->worked && t->persistent && !hole_may_be_open(&t->before))
		expect(t, !area_overlaps(stored, t->asked), "an unlock from the inner end lasts");

	expect(t, keeps_all_it_can(stored, rest), "an unlock keeps as much as the chip can");
	if (!area_is_empty(rest) || !area_overlaps(history.wanted, t->asked))
		expect(t, !(t->before.stored & ~t->after.stored & SRP0),
		       "SRP0 stays stored until the last of the range is unlocked");

	/* The two rests differ where a part of what is locked is, or was, only volatile. */
	if (t->after.stored & ~t->before.stored & layout->cmp)
		expect(t, area_equal(stored, area_minus(t->before.locked, t->asked)) ||
		       area_equal(stored, area_minus(history.wanted, t->asked)),
		       "an unlock stores CMP only for exactly the rest");
}

static bool is_on_offer(struct area area)
{
	struct range offers[64];
	unsigned int count = board_offers(offers, ARRAY_SIZE(offers));

	while (count--)
		if (area_equal(area, area_of(offers[count])))
			return true;

	return area_is_empty(area);
}

/* Without the extras nothing but the chip guards bytes, so an unlock may have to free more. */
static void check_freed(struct trial *t, struct area rest)
{
	if (has_extras() || is_on_offer(rest)) {
		expect(t, area_equal(t->after.locked, rest),
		       "an unlock frees what is asked, no more");
		return;
	}

	expect(t, area_contains(rest, t->after.locked) && keeps_all_it_can(t->after.locked, rest),
	       "an unlock frees no more than the chip makes it");
	expect(t, strstr(t->outcome->logged, EXTRAS_SYMBOL), "freeing more logs a warning");
}

static void check_refused_hole(struct trial *t)
{
	expect(t, t->outcome->error == EINVAL && !wrote(t) && changed_nothing(t),
	       "without the extras, a hole gives EINVAL and changes nothing");
	expect(t, strstr(t->outcome->logged, EXTRAS_SYMBOL), "a refused hole names the extras");
}

static void check_unlock(struct trial *t)
{
	struct area rest = area_minus(t->before.locked, t->asked);
	bool needless = area_equal(rest, t->before.locked);

	if (!has_extras() && !area_is_at_an_end(rest)) {
		check_refused_hole(t);
		return;
	}

	if (t->worked && !hides_a_lock(&t->before))
		check_freed(t, rest);
	if (!t->worked && !hides_a_lock(&t->before))
		expect(t, changed_nothing(t), "an unlock that fails changes nothing");
	if (register_is_free(&t->before))
		expect(t, t->worked, "an unlock works while the register is not locked");

	/* gdnor may refuse where it knows that the stored range would come back. */
	if (needless && (t->step->action == UNLOCK || area_is_empty(t->before.stored_area)))
		expect(t, t->worked, "an unlock of bytes that are not protected succeeds");

	if (is_whole_chip(t))
		return;

	if (needless)
		expect(t, !wrote(t) && changed_nothing(t),
		       "an unlock of bytes that are not protected changes and stores nothing");
	if (t->after.status & ~t->before.status & layout->cmp && !hides_a_lock(&t->before))
		expect(t, area_is_at_an_end(t->before.locked) &&
		       area_equal(t->after.live_area, rest),
		       "an unlock turns CMP on only for exactly the rest, and a hole never");
	if (stores_ranges(&t->before))
		check_stored_after_unlock(t);
}

static void check_lock(struct trial *t)
{
	struct area sum = area_plus(t->before.locked, t->asked);
	bool undoes = has_extras() && t->step->action == LOCK &&
		      area_overlaps(history.unlocked, t->asked);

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
	if (t->worked && t->persistent)
		expect(t, area_contains(t->after.stored_area, t->asked),
		       "a lock that returns 0 holds after a power cut");
	if (t->step->action == LOCK && !undoes && area_contains(t->before.stored_area, t->asked) &&
	    area_contains(t->before.locked, t->asked))
		expect(t, !((t->before.stored ^ t->after.stored) & protection_bits()),
		       "a lock that changes no protection changes nothing stored");
}

static bool stores_all_of(const struct state *s, const struct state *old)
{
	return area_contains(s->stored_area, old->stored_area) &&
	       !(old->stored & ~s->stored & SRP0);
}

static void check_update(struct trial *t)
{
	const struct state *old = &history.before_update;

	/* Only the extras remember what was locked before an update. */
	if (!has_extras() || !history.updating)
		return;
	if (t->step->action != LOCK || t->before.status & layout->wps)
		return;

	if (!history.freed_at_once && area_contains(old->locked, t->asked))
		expect(t, area_contains(t->after.locked, t->asked),
		       "what was unlocked can be locked again");
	if (stores_ranges(old) && area_contains(t->after.locked, old->locked))
		expect(t, stores_all_of(&t->after, &history.really_before) ||
		       stores_all_of(&t->after, old),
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

/* The rules that a driver can keep only if it knows what is stored. */
static void check_call(struct trial *t)
{
	struct area allowed = area_plus(history.wanted, t->before.stored_area);

	if (is_lock(t)) {
		allowed = area_plus(allowed, t->asked);
		check_lock(t);
		check_update(t);
	} else if (is_unlock(t)) {
		check_unlock(t);
	} else {
		expect(t, !((t->before.stored ^ t->after.stored) & protection_bits()),
		       "an OTP lock leaves the stored protection alone");
	}

	if (stores_ranges(&t->before))
		expect(t, area_contains(allowed, t->after.stored_area),
		       "a volatile setting never becomes stored");
}

static void take_as_stored(struct state *s)
{
	s->stored = (s->stored & ~protection_bits()) | (history.probed.status & protection_bits());
	s->stored_area = history.probed.live_area;
}

/*
 * The one exception: what the probe read may be taken for what is stored. The
 * rules then count from there, also those that say whether anything may be written.
 */
static bool is_excused(const struct trial *t)
{
	struct trial assumed = *t;

	if (!((history.probed.status ^ t->before.stored) & protection_bits()))
		return false;

	assumed.broken_count = 0;
	take_as_stored(&assumed.before);
	if (!wrote(t))
		take_as_stored(&assumed.after);

	/* The OTP locks share a register with CMP. BP needs rewriting only to go with it. */
	if (t->step->action == OTP_LOCK && layout->keeps_cmp && !(t->after.stored & layout->cmp))
		return !((t->before.stored ^ t->after.stored) & SR1);

	check_call(&assumed);
	return !assumed.broken_count;
}

/* These hold whatever a boot loader has left. */
static void check_without_excuse(struct trial *t)
{
	__u32 changed = t->before.stored ^ t->after.stored;
	__u32 may_change = protection_bits() | (t->after.stored & layout->qe) |
			   (t->before.stored & layout->srp1);

	if (t->step->action == OTP_LOCK)
		may_change |= layout->otp_locks & -layout->otp_locks;
	if (t->before.stored & ~history.probed.status & layout->qe)
		may_change |= layout->qe;

	expect(t, !(changed & ~may_change), "no other bit is stored");
	if (!t->persistent)
		expect(t, !wrote(t), "a volatile call stores nothing");
	if (layout->keeps_cmp && changed & t->after.stored & layout->cmp)
		expect(t, strstr(t->outcome->logged, "CMP"), "storing CMP logs a warning");

	if (!t->worked || !t->persistent || register_is_locked(&t->before) ||
	    !stores_ranges(&t->before))
		return;

	if (is_lock(t))
		expect(t, area_contains(t->after.stored_area, t->asked),
		       "a lock that returns 0 holds after a power cut");
	if (is_unlock(t) && is_whole_chip(t))
		expect(t, area_is_empty(t->after.stored_area) && !(t->after.stored & SRP0),
		       "an unlock of the whole chip clears what is stored");
}

static void check_gdnor(struct trial *t)
{
	const struct outcome *outcome = t->outcome;
	bool has_cmp = t->after.stored & ~(t->before.stored | history.probed.status) & layout->cmp;

	expect(t, !outcome->dry_run_changed, "--dry-run changes nothing");
	if (!hides_a_lock(&t->before))
		expect(t, outcome->dry_run_error == outcome->error,
		       "--dry-run gives the exit code of the real run");
	if (outcome->error >= 2)
		expect(t, changed_nothing(t), "from exit code 2 on, nothing was changed");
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
		expect(t, t->worked && !t->outcome->lost_data, "free bytes can be written");
		return;
	}

	expect(t, t->outcome->error == EROFS, "protected bytes give EROFS");
	expect(t, line_end && !line_end[1] && strstr(t->outcome->logged, "unlock"),
	       "a refused write logs one line, with the remedy");
}

static void check_boot(struct trial *t)
{
	__u32 changed = t->before.stored ^ t->after.stored;

	if (t->step->action != U_BOOT)
		expect(t, !(changed & ~layout->qe & ~layout->srp1), "a boot stores nothing but QE");
	if (t->after.status & layout->cmp && !(t->after.status & (BP2_0 | layout->wps)))
		expect(t, strstr(t->outcome->logged, "CMP"), "the probe explains CMP with BP = 0");
}

static void note_boot(const struct state *s)
{
	memset(&history, 0, sizeof(history));
	history.probed = *s;
	history.wanted = area_plus(s->stored_area, s->live_area);
}

/* Moves what @from has of @area to @to. */
static void move_area(struct area *from, struct area *to, struct area area)
{
	struct area rest = area_minus(*from, area);

	*to = area_plus(*to, area_minus(*from, rest));
	*from = rest;
}

static void note_unlock(const struct trial *t)
{
	struct area freed = area_minus(t->before.locked, t->after.locked);
	bool is_hole = hole_may_be_open(&t->before) || !is_from_the_inner_end(t);

	if (is_whole_chip(t)) {
		history.unlocked = (struct area){ };
		history.holes = (struct area){ };
		history.updating = false;
		if (t->persistent)
			history.wanted = t->after.stored_area;
		return;
	}

	if (area_is_empty(freed))
		return;

	if (!history.updating && area_is_empty(history.unlocked) && t->persistent &&
	    register_is_free(&t->before)) {
		history.updating = true;
		history.freed_at_once = false;
		history.really_before = t->before;
		history.before_update = t->before;
		take_as_stored(&history.before_update);
	}

	history.freed_at_once |= area_contains(t->asked, history.before_update.locked);
	history.unlocked = area_plus(history.unlocked, freed);
	if (is_hole)
		history.holes = area_plus(history.holes, freed);
	else if (t->persistent)
		move_area(&history.wanted, &history.given_up, t->asked);
}

static void note_lock(const struct trial *t)
{
	struct area old = history.before_update.locked;

	if (t->persistent && area_overlaps(t->after.locked, t->asked))
		move_area(&history.given_up, &history.wanted, t->asked);
	if (t->persistent && t->worked)
		history.wanted = area_plus(history.wanted, t->asked);

	history.unlocked = area_minus(history.unlocked, t->after.locked);
	history.holes = area_minus(history.holes, t->after.locked);
	if (area_contains(t->after.locked, old) || !area_contains(old, t->after.locked))
		history.updating = false;

	/* A lock of bytes that were only volatile has stored a new range. */
	if (wrote(t) && !area_contains(history.before_update.stored_area, t->after.stored_area))
		history.updating = false;
}

static void note_step(const struct trial *t)
{
	enum action action = t->step->action;

	if (action >= REBOOT) {
		note_boot(&t->after);
		return;
	}

	if (is_lock(t))
		note_lock(t);
	else if (is_unlock(t) && t->worked)
		note_unlock(t);
	else if (action == SET_MODE)
		history.is_volatile = t->step->flag;

	if (action > SETENV)
		history.updating = false;

	/* The driver has stored the protection bits, so it knows them. QE may lie elsewhere. */
	if (wrote(t) && action != OTP_LOCK) {
		history.probed.status &= ~protection_bits();
		history.probed.status |= t->after.stored & protection_bits();
		history.probed.live_area = t->after.stored_area;
	}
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
		.worked = !outcome->error,
	};

	switch (step->action) {
	case LOCK:
	case UNLOCK:
	case PROTECT:
	case UNPROTECT:
	case OTP_LOCK:
		t.persistent = step->action <= UNLOCK ? !history.is_volatile : !step->flag;
		check_call(&t);
		if (t.broken_count && is_excused(&t))
			t.broken_count = 0;

		check_without_excuse(&t);
		if (step->action >= PROTECT)
			check_gdnor(&t);
		break;
	case WRITE:
		check_write(&t);
		break;
	case SET_MODE:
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

	/* Without the extras the lock is a new one, which has to fit the stored range too. */
	if (!has_extras() && (!is_on_offer(area_minus(before->locked, env)) ||
			      !area_equal(before->stored_area, before->locked)))
		return;

	expect(&t, area_equal(after->locked, before->locked),
	       "unlock, write, lock leaves the same bytes locked");
	if (area_contains(before->live_area, env) && area_contains(before->stored_area, env) &&
	    area_contains(history.probed.live_area, env))
		expect(&t, !lock_error, "unlock, write, lock works inside a protected range");

	report(&t);
}
