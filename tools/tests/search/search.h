/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the two random searches, compare/ and sequences/, have in common: a simulated
 * board, seeded random numbers, and the shrinking of a case that has shown a fault.
 */
#ifndef SEARCH_H
#define SEARCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define __printf(a, b)		__attribute__((__format__(printf, a, b)))

#define KIB		1024U
#define MIB		(1024 * KIB)
#define PAGE		256U
#define SECTOR		(4 * KIB)
#define BLOCK		(64 * KIB)

/* The exit status of a search that cannot go on. */
#define EXIT_ERROR	2

struct range {
	uint32_t start, len;
};

/* board.c */
extern int mtd_fd, mtd_number;
bool has_extras(void);
int must_open(const char *dir, const char *name, int flags);
int write_text(const char *dir, const char *name, const char *text);
int sim_put(const char *name, const char *text);
__printf(2, 3) void sim_set(const char *name, const char *fmt, ...);
const char *sim_get(const char *name);
uint64_t sim_number(const char *name);
struct range sim_range(const char *name);
int open_cells(const char *name, int flags);
const char *driver_get(const char *name);
int driver_put(const char *name, const char *text);
void board_create(const char *part);
bool board_attach(void);
bool board_is_stock(void);
void board_detach(void);
void board_remove(void);

/* random.c */
#define PICK(...)	pick((const uint32_t[]){ __VA_ARGS__ }, \
			     ARRAY_SIZE(((const uint32_t[]){ __VA_ARGS__ })))

void fill_random(void *buf, size_t len, uint64_t seed);
void seed_draws(uint64_t seed);
uint32_t below(uint32_t limit);
bool one_in(uint32_t count);
uint32_t some_of(uint32_t bits);
uint32_t pick(const uint32_t *values, size_t count);

/* shrink.c */
void cut_list(void *items, size_t item_size, unsigned int *count, unsigned int first,
	      unsigned int number);
bool shrink_list(const unsigned int *count, bool (*drop)(unsigned int first, unsigned int number));

#endif
