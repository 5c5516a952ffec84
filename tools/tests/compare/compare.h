/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a case, which is a board and a workload, on a stock driver and on ours. */
#ifndef COMPARE_H
#define COMPARE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/param.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))

#define KIB		1024U
#define MIB		(1024 * KIB)
#define PAGE		256U
#define SECTOR		(4 * KIB)
#define BLOCK		(64 * KIB)

#define MAX_SETTINGS	32
#define MAX_STEPS	40
#define MAX_PROCESSES	4

/* The exit status for a case that cannot be run. */
#define EXIT_ERROR	2

struct part {
	const char *name;
	uint32_t size, max_mhz;
	uint32_t qe, cmp;
};

struct range {
	uint32_t start, len;
};

enum verb {
	/* What one process does */
	READ, WRITE, ERASE, SPIN, LOCK, UNLOCK, IS_LOCKED, IOCTL, OTP, JFFS2, UBI, MTDBLOCK,
	/* What happens to the board once all are idle */
	PAUSE, DIP, SLEEP, LEAVE_EAR, LEAVE_4_BYTE, REBOOT, POWER_CYCLE,
	VERBS
};

/* The numbers of a step, each 0 unless it is given. */
enum key { AT, LEN, REPEAT, WHICH, MAPPED, KILL_US, STALL_MS, FAIL_OP, KEYS };

struct step {
	enum verb verb;
	unsigned int process;
	uint32_t value[KEYS];
};

struct setting {
	char name[24], value[40];
};

struct test_case {
	const struct part *part;
	unsigned int setting_count, step_count;
	struct setting settings[MAX_SETTINGS];
	struct step steps[MAX_STEPS];
};

enum outcome { NOT_RUN, RIGHT, FAILS, OTHER_BYTES, UNBOOTABLE };

struct step_result {
	enum outcome outcome;
	int error;
	bool meets_protection;
	struct range protection;	/* in the chip, before the step */
	uint32_t answer;		/* a hash of what an ioctl returned */
	int64_t ns, worst_ns;		/* of all its calls, and of one */
	int64_t ended;			/* when its last call returned */
};

/* Of a case on one driver. */
struct result {
	bool refused;			/* the simulator has no such board */
	struct step_result probe, steps[MAX_STEPS], shutdown;
	bool hangs;
	bool volume_is_locked;		/* was at some time */
	char warning[120], complaint[120];
	int64_t busy_ns;		/* without the events */
	int64_t chip_ns;		/* what the chip's own jobs took of that */
	uint64_t programs;
	uint64_t status_writes;		/* stored ones, without the events */
};

enum finding {
	NOTHING, NO_SUCH_BOARD,
	HARM_FAILS, HARM_OTHER_BYTES, HARM_UNBOOTABLE, HARM_HANGS, HARM_WARNS, HARM_COMPLAINS,
	SLOW_WORKLOAD, SLOW_REQUEST,
	FINDINGS
};

struct verdict {
	enum finding finding;
	enum verb verb;			/* of the step to blame, or VERBS */
	unsigned int compared;		/* steps that stock got right */
	char text[200];
};

static inline bool is_event(enum verb verb)
{
	return verb >= PAUSE;
}

/* All that a step works on. */
static inline struct range step_range(const struct step *step)
{
	return (struct range){ step->value[AT], step->value[LEN] * (step->value[REPEAT] + 1) };
}

/* case.c */
extern const struct part parts[];
extern const unsigned int part_count;
extern const char * const verb_names[VERBS];
const struct part *find_part(const char *name);
const char *case_setting(const struct test_case *c, const char *name, const char *otherwise);
bool case_uses(const struct test_case *c, enum verb verb);
unsigned int case_processes(const struct test_case *c);
struct range case_volume(const struct test_case *c, enum verb verb);
struct range case_zone(const struct test_case *c, unsigned int zone);
const char *case_fault(const struct test_case *c);
void case_parse(char *text, struct test_case *c);
void case_print(FILE *out, const struct test_case *c);

/* draw.c */
void fill_random(void *buf, size_t len, uint64_t seed);
void draw_case(uint32_t seed, unsigned int max_processes, struct test_case *c);

/* board.c */
extern int mtd_fd, mtd_number;
int64_t now_ns(void);
int write_text(const char *path, const char *text);
int sim_put(const char *name, const char *text);
void sim_put_number(const char *name, uint32_t value);
const char *sim_get(const char *name);
uint64_t sim_count(const char *name);
struct range sim_range(const char *name);
void read_cells(struct range range, uint8_t *buf);
void use_driver(bool stock, bool with_mtdblock);
bool board_make(const struct test_case *c);
bool board_attach(void);
bool board_is_stock(void);
void board_detach(void);
void board_remove(void);
void board_settle(void);
bool board_is_bootable(void);

/* volumes.c */
bool volumes_wanted(const struct test_case *c);
void volumes_start(const struct test_case *c);
void volumes_stop(void);
void *map_from_flash(const void *data, size_t len, unsigned int process);
int jffs2_store(const struct step *step, const uint8_t *data);
int jffs2_load(const struct step *step, uint8_t *data);
int ubi_store(const struct step *step, const uint8_t *data);
int ubi_load(const struct step *step, uint8_t *data);
int mtdblock_store(const struct step *step, const uint8_t *data);

/* ioctls.c */
extern const unsigned int ioctl_count;
int other_ioctl(const struct step *step, uint32_t *answer);
int otp_calls(const struct step *step, const uint8_t *data);

/* steps.c */
struct shared {
	struct result result;
	unsigned int working;		/* processes that have more to do than spin */
	unsigned int lock_edges;	/* starts and ends of MEMLOCK and MEMUNLOCK steps */
	bool locked[32 * MIB / SECTOR];	/* in the chip, or as the workload has asked */
};

extern struct shared *shared;
void note_protection(const struct test_case *c);
void do_step(const struct test_case *c, unsigned int index);

/* run.c */
void run_case(const struct test_case *c, bool stock, struct result *result);

/* budget.c */
void judge_time(const struct test_case *c, const struct result *stock, const struct result *ours,
		struct verdict *verdict);

/* judge.c */
__attribute__((format(printf, 4, 5)))
void find(struct verdict *verdict, enum finding finding, enum verb verb, const char *fmt, ...);
void judge(const struct test_case *c, const struct result *stock, const struct result *ours,
	   struct verdict *verdict);

/* journal.c */
void journal_open(void);
void try_case(const struct test_case *c, struct verdict *verdict);
bool is_first_time(void);

/* shrink.c */
void shrink(struct test_case *c, struct verdict *verdict);

#endif
