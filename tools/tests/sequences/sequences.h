/* SPDX-License-Identifier: GPL-2.0 */
/* Random sequences of what users and boot loaders do to the protection. See main.c. */
#ifndef SEQUENCES_H
#define SEQUENCES_H

#include <linux/types.h>

#include "../search/search.h"

#define MAX_SECTORS	8192
#define MAX_STEPS	96

/* Status bits are numbered as in the simulator's files. */
#define S(n)		(1U << (n))
#define BP2_0		0x1cU
#define SRP0		0x80U
#define SR1		0xfcU

/* A part's status registers, from its datasheet. */
struct layout {
	const char *part;
	__u32 size;
	__u32 cmp, srp1, qe, wxdis, wps;
	__u32 otp_locks;
	__u32 sides;		/* one-way bits that move the range */
	__u32 others;		/* writable, and without a bearing on protection */
	bool keeps_cmp;		/* through a one-byte 01h */
};

/* Any set of sectors. */
struct area {
	__u64 words[MAX_SECTORS / 64];
};

enum action {
	LOCK, UNLOCK, WRITE, SETENV, PROTECT, UNPROTECT, OTP_LOCK, SET_WP,
	REBOOT, WATCHDOG, POWER_CUT, U_BOOT, ACTIONS
};

struct step {
	enum action action;
	struct range range;
	bool flag;		/* volatile, or for SET_WP high */
	bool srp0;		/* for PROTECT */
};

struct sequence {
	__u32 stored, status;
	bool wp_low, quad;
	unsigned int count;
	struct step steps[MAX_STEPS];
};

/* All but @locked is read from the simulator. */
struct state {
	__u32 stored, status;
	struct area stored_area, live_area;
	__u64 stored_writes;
	bool wp_low;
	struct area locked;	/* @live_area, and what the driver says that it guards */
};

struct outcome {
	int error;		/* an errno, or gdnor's exit code */
	int dry_run_error;
	bool dry_run_changed;
	bool lost_data;
	char said[1024];	/* by gdnor */
	char logged[4096];
};

extern const struct layout *layout;

/* area.c */
struct area area_of(struct range range);
struct area area_plus(struct area a, struct area b);
struct area area_minus(struct area a, struct area b);
__u32 area_bytes(struct area a);
bool area_is_empty(struct area a);
bool area_contains(struct area outer, struct area inner);
bool area_overlaps(struct area a, struct area b);
bool area_equal(struct area a, struct area b);
bool area_is_at_an_end(struct area a);

/* board.c */
void board_init(void);
void board_start(const struct sequence *sequence, struct outcome *outcome);
void board_look(struct state *state);
unsigned int board_offers(struct range *ranges, unsigned int room);
void board_do(const struct step *step, struct outcome *outcome);

/* commands.c */
void gdnor_arguments(const struct step *step, char *text, size_t size);
void volatile_order(const struct step *step, char *text, size_t size);
void print_commands(const struct sequence *sequence);

/* draw.c */
void draw_sequence(struct sequence *sequence, __u64 seed);

/* rules.c: each calls rule_is_broken() for what it finds. */
void rules_check(const struct step *step, const struct outcome *outcome,
		 const struct state *before, const struct state *after);
void rules_check_setenv(const struct step *step, int lock_error, const struct state *before,
			const struct state *after);

/* main.c */
void rule_is_broken(const char *rule);

#endif
