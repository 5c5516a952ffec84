/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Stand-ins for the few kernel types and helpers that the simulator's chip uses, so that
 * its sources compile unchanged in QEMU. build-qemu.sh includes this file ahead of each
 * source file, and supplies empty files for the <linux/...> headers.
 */
#ifndef GDSIM_QEMU_KERNEL_H
#define GDSIM_QEMU_KERNEL_H

#include "qemu/osdep.h"
#include "qemu/bitops.h"
#include "qemu/error-report.h"

#define u8		uint8_t
#define u16		uint16_t
#define u32		uint32_t
#define u64		uint64_t
#define s64		int64_t

#define U32_MAX		UINT32_MAX
#define SZ_1K		0x400
#define SZ_4K		0x1000
#define SZ_32K		0x8000
#define SZ_64K		0x10000
#define SZ_128K		0x20000
#define SZ_256K		0x40000
#define SZ_512K		0x80000
#define SZ_2M		0x200000
#define SZ_4M		0x400000
#define SZ_8M		0x800000
#define SZ_16M		0x1000000
#define SZ_32M		0x2000000
#define NSEC_PER_USEC	1000L
#define HZ_PER_MHZ	1000000UL

#define GENMASK(high, low)	(BIT((high) + 1) - BIT(low))
#define __printf(a, b)		G_GNUC_PRINTF(a, b)
#define min(a, b)		MIN(a, b)
#define max(a, b)		MAX(a, b)
#define min_t(type, a, b)	MIN((type)(a), (type)(b))
#define div_u64(a, b)		((a) / (b))
#define vmalloc			g_malloc
#define vfree			g_free

/* There is no kernel log. device.c writes the violations to the image's "log" instead. */
#define pr_notice_ratelimited(...)	do { } while (0)

struct rnd_state {
	GRand *rand;
};

static inline u32 prandom_u32_state(struct rnd_state *state)
{
	return g_rand_int(state->rand);
}

static inline void prandom_bytes_state(struct rnd_state *state, u8 *buf, size_t len)
{
	while (len--)
		*buf++ = prandom_u32_state(state);
}

#endif
