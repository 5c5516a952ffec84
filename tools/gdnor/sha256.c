// SPDX-License-Identifier: GPL-2.0
/* SHA-256 as in FIPS 180-4, so that gdnor qualify needs no sha256sum for its report. */
#include <stdio.h>
#include <string.h>

#include "qualify.h"

static __u32 initial[8], constants[64];

/*
 * Returns the first 32 bits of the fractional part of the square root (@degree 2) or cube
 * root (@degree 3) of @prime, which is how the standard defines its constants. The root
 * is found by Newton's method, and a double is precise enough for those 32 bits.
 */
static __u32 root_fraction(unsigned int prime, int degree)
{
	double x = prime;
	int i;

	for (i = 0; i < 64; i++)
		x = ((degree - 1) * x + prime / (degree == 2 ? x : x * x)) / degree;

	return (__u64)(x * 4294967296.0);
}

static void derive_constants(void)
{
	unsigned int n, divisor, count = 0;

	for (n = 2; count < ARRAY_SIZE(constants); n++) {
		for (divisor = 2; n % divisor;)
			divisor++;
		if (divisor < n)
			continue;

		if (count < ARRAY_SIZE(initial))
			initial[count] = root_fraction(n, 2);
		constants[count++] = root_fraction(n, 3);
	}
}

static __u32 ror(__u32 x, int bits)
{
	return x >> bits | x << (32 - bits);
}

static void add_block(__u32 *hash, const __u8 *block)
{
	__u32 w[64], v[8], t1, t2;
	int i;

	for (i = 0; i < 16; i++, block += 4)
		w[i] = (__u32)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
	for (; i < 64; i++)
		w[i] = w[i - 16] + (ror(w[i - 15], 7) ^ ror(w[i - 15], 18) ^ w[i - 15] >> 3) +
		       w[i - 7] + (ror(w[i - 2], 17) ^ ror(w[i - 2], 19) ^ w[i - 2] >> 10);

	memcpy(v, hash, sizeof(v));
	for (i = 0; i < 64; i++) {
		t1 = v[7] + (ror(v[4], 6) ^ ror(v[4], 11) ^ ror(v[4], 25)) +
		     ((v[4] & v[5]) ^ (~v[4] & v[6])) + constants[i] + w[i];
		t2 = (ror(v[0], 2) ^ ror(v[0], 13) ^ ror(v[0], 22)) +
		     ((v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]));
		memmove(v + 1, v, 7 * sizeof(*v));
		v[4] += t1;
		v[0] = t1 + t2;
	}

	for (i = 0; i < 8; i++)
		hash[i] += v[i];
}

void sha256_hex(const void *data, size_t len, char text[65])
{
	size_t done, rest = len % 64, tail_len = rest < 56 ? 64 : 128;
	__u8 tail[128] = { };
	__u32 hash[8];
	int i;

	if (!constants[0])
		derive_constants();

	memcpy(hash, initial, sizeof(hash));
	for (done = 0; done < len - rest; done += 64)
		add_block(hash, (const __u8 *)data + done);

	memcpy(tail, (const __u8 *)data + done, rest);
	tail[rest] = 0x80;
	for (i = 0; i < 8; i++)
		tail[tail_len - 1 - i] = (__u64)len * 8 >> 8 * i;
	for (done = 0; done < tail_len; done += 64)
		add_block(hash, tail + done);

	for (i = 0; i < 8; i++)
		sprintf(text + 8 * i, "%08x", hash[i]);
}
