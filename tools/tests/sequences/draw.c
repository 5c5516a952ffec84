// SPDX-License-Identifier: GPL-2.0
/* Draws a start state and steps from a seed, with no look at the board. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "sequences.h"

#define PARTITIONS	5

/* Steps keep to these, so that they often meet the same bytes. */
static __u32 edges[PARTITIONS + 1];

static __u32 draw_protection(void)
{
	__u32 bits = one_in(4) ? some_of(SRP0) : some_of(SR1 | layout->qe);

	if (one_in(4))
		bits |= layout->cmp;
	if (one_in(20))
		bits |= layout->srp1;

	return bits;
}

static void draw_start(struct sequence *sequence)
{
	__u32 fixed = some_of(layout->others | layout->sides);
	__u32 rare = layout->otp_locks | layout->wps | layout->wxdis;

	if (one_in(6))
		fixed |= some_of(rare);

	sequence->stored = fixed | draw_protection();
	sequence->status = one_in(3) ? fixed | draw_protection() : sequence->stored;
	if (one_in(10))
		sequence->status |= some_of(layout->sides | layout->wps | layout->wxdis);

	/* Without the extras, a chip with WPS set is left to the core. */
	if (!has_extras()) {
		sequence->stored &= ~layout->wps;
		sequence->status &= ~layout->wps;
	}

	sequence->wp_low = one_in(3);
	sequence->quad = one_in(3);
}

/* Mostly a power of two from either end, where ranges end, or a little off. */
static __u32 draw_edge(void)
{
	__u32 edge = layout->size >> below(__builtin_ctz(layout->size / SECTOR) + 1);

	if (one_in(3)) {
		__u32 less = one_in(2) ? SECTOR : BLOCK;

		less *= 1 + below(3);
		edge -= MIN(edge, less);
	}

	return one_in(3) ? layout->size - edge : edge;
}

static int by_value(const void *a, const void *b)
{
	return (int)*(const __u32 *)a - (int)*(const __u32 *)b;
}

static void draw_partitions(void)
{
	int i;

	edges[0] = 0;
	edges[1] = layout->size;
	for (i = 2; i <= PARTITIONS; i++)
		edges[i] = draw_edge();

	qsort(edges, ARRAY_SIZE(edges), sizeof(*edges), by_value);
}

/* One partition, or some that touch. */
static struct range draw_partition(void)
{
	for (;;) {
		__u32 first = below(PARTITIONS);
		__u32 last = one_in(3) ? first + below(PARTITIONS - first) : first;

		if (edges[last + 1] > edges[first])
			return (struct range){ edges[first], edges[last + 1] - edges[first] };
	}
}

/* An environment: a small piece at either end of a partition. */
static struct range draw_small(void)
{
	struct range range = draw_partition();
	__u32 len = one_in(2) ? SECTOR : BLOCK;

	len = MIN(len, range.len);
	return (struct range){ one_in(2) ? range.start : range.start + range.len - len, len };
}

static struct range draw_range(void)
{
	if (one_in(6))
		return (struct range){ 0, layout->size };

	return one_in(3) ? draw_small() : draw_partition();
}

static struct range draw_end(void)
{
	__u32 edge = one_in(4) ? draw_edge() : edges[1 + below(PARTITIONS)];

	if (edge && (edge == layout->size || one_in(2)))
		return (struct range){ 0, edge };

	return (struct range){ edge, layout->size - edge };
}

static void add(struct sequence *sequence, enum action action, struct range range, bool flag)
{
	bool srp0 = action == PROTECT && one_in(2);

	if (sequence->count < MAX_STEPS)
		sequence->steps[sequence->count++] = (struct step){ action, range, flag, srp0 };
}

/* In rising or falling order. Large ranges get large blocks. */
static void add_by_block(struct sequence *sequence, enum action action, struct range range)
{
	bool rising = one_in(2);
	__u32 block = SECTOR, done;

	while (range.len / block > 8)
		block *= 2;

	for (done = 0; done < range.len; done += block) {
		__u32 len = MIN(block, range.len - done);
		__u32 start = range.start + (rising ? done : range.len - done - len);

		add(sequence, action, (struct range){ start, len }, false);
	}
}

static void add_update(struct sequence *sequence)
{
	struct range range = draw_range();

	if (one_in(2))
		add_by_block(sequence, UNLOCK, range);
	else
		add(sequence, UNLOCK, range, false);

	add(sequence, WRITE, range, false);
	if (one_in(3))
		add_by_block(sequence, LOCK, range);
	else if (one_in(2))
		add(sequence, LOCK, range, false);
}

static void add_steps(struct sequence *sequence)
{
	static const struct range none;
	__u32 dice = below(100);

	if (dice < 16)
		add_update(sequence);
	else if (dice < 28)
		add(sequence, UNLOCK, draw_range(), false);
	else if (dice < 44)
		add(sequence, LOCK, one_in(2) ? draw_end() : draw_range(), false);
	else if (dice < 59)
		add(sequence, SETENV, draw_small(), false);
	else if (dice < 64)
		add(sequence, WRITE, draw_small(), one_in(2));
	else if (dice < 77)
		add(sequence, PROTECT, draw_end(), one_in(3));
	else if (dice < 82)
		add(sequence, UNPROTECT, none, one_in(2));
	else if (dice < 83)
		add(sequence, OTP_LOCK, none, false);
	else if (dice < 88)
		add(sequence, one_in(2) ? LOCK : UNLOCK, draw_range(), true);
	else if (dice < 92)
		add(sequence, SET_WP, none, !one_in(3));
	else
		add(sequence, REBOOT + below(4), none, false);
}

void draw_sequence(struct sequence *sequence, __u64 seed)
{
	seed_draws(seed);
	memset(sequence, 0, sizeof(*sequence));
	draw_start(sequence);
	draw_partitions();
	while (sequence->count < MAX_STEPS / 3)
		add_steps(sequence);
}
