// SPDX-License-Identifier: GPL-2.0
/* Seeded random numbers. The same seed always gives the same case. */
#include <string.h>
#include <sys/param.h>

#include "search.h"

static uint64_t state;

/* SplitMix64, so that a seed means the same with any C library. */
static uint64_t next(uint64_t *x)
{
	uint64_t z = *x += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

/* Depends on @seed alone, and leaves the draws of the functions below as they are. */
void fill_random(void *buf, size_t len, uint64_t seed)
{
	size_t done;

	for (done = 0; done < len; done += sizeof(seed)) {
		uint64_t bytes = next(&seed);

		memcpy(buf + done, &bytes, MIN(len - done, sizeof(bytes)));
	}
}

void seed_draws(uint64_t seed)
{
	state = seed;
}

uint32_t below(uint32_t limit)
{
	return next(&state) % limit;
}

bool one_in(uint32_t count)
{
	return !below(count);
}

/* Keeps each of @bits with an even chance. */
uint32_t some_of(uint32_t bits)
{
	return next(&state) & bits;
}

uint32_t pick(const uint32_t *values, size_t count)
{
	return values[below(count)];
}
