/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a case, which is a board and a workload, on a stock driver and on ours. */
#ifndef COMPARE_H
#define COMPARE_H

#include <stdio.h>
#include <sys/param.h>

#include "../search/search.h"

#define MAX_SETTINGS	32
#define MAX_STEPS	40
#define MAX_PROCESSES	4

struct part {
	const char *name;
	uint32_t size, max_mhz;
	uint32_t qe, cmp;
	uint32_t one_way;		/* with SRP1 */
};

enum verb {
	/* What one process does */
	READ, WRITE, ERASE, SPIN, LOCK, UNLOCK, IS_LOCKED, IOCTL, OTP, JFFS2, UBI, MTDBLOCK,
	MTDBLOCK_READ,
	/* What happens to the board once all are idle */
	PAUSE, DIP, SLEEP, LEAVE_EAR, LEAVE_4_BYTE, SHUT_DOWN, REBOOT, POWER_CYCLE,
	VERBS
};

/* The numbers of a step, each 0 unless it is given. */
enum key {
	AT, LEN, REPEAT, WHICH, MAPPED, KILL_US, STALL_MS, REALTIME,
	/* A fault, by the bus operation or status read of the step at which it begins */
	FAIL_OP, DIP_OP, AWAY_OP, ZEROS_AT, ONES_AT,
	/* How that fault goes on */
	SPELL_US, LATE,
	KEYS
};

/* The values of WHICH for some verbs. */
enum { PERSISTENT, VOLATILE };
enum { OTP_WRITE, OTP_ERASE, OTP_LOCK, OTP_READ_ID };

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

enum finding {
	NOTHING, NO_SUCH_BOARD,
	HARM_FAILS, HARM_OTHER_BYTES, HARM_UNBOOTABLE, HARM_HANGS, HARM_WARNS, HARM_COMPLAINS,
	HARM_SUSPENDS, HARM_USES_BUS,
	LOSS_ONE_WAY_BIT, LOSS_BYTE, LOSS_LIVE, LOSS_GUARDED, LOSS_STORED, LOSS_OTHER_RANGE,
	LOSS_STAYS_LIFTED,
	SLOW_WORKLOAD, SLOW_REQUEST,
	FINDINGS
};

struct verdict {
	enum finding finding;
	enum verb verb;			/* of the step to blame, or VERBS */
	unsigned int compared;		/* steps that stock got right */
	unsigned int faults;		/* those that struck */
	bool timed;			/* the budget of time was applied */
	char text[200];
};

struct step_result {
	enum outcome outcome;
	int error;
	bool meets_protection;
	bool stopped_halfway;		/* the chip fell silent, and the log has said so */
	bool lost_qe;			/* a dip has cleared a QE that was only volatile */
	struct range protection;	/* in the chip, before the step */
	uint32_t answer;		/* a hash of what an ioctl returned; the size at a probe */
	bool unbind_used_bus;
	int64_t ns, worst_ns;		/* of all its calls, and of one */
	int64_t ended;			/* when its last call returned */
};

/* Of a case on one driver. */
struct result {
	bool refused;			/* the simulator has no such board */
	struct step_result probe, steps[MAX_STEPS], shutdown;
	bool left_to_core;		/* the extension has not taken the chip */
	bool hangs;
	bool volume_is_locked;		/* was at some time */
	bool met_fault;			/* one was set up at some time */
	char warning[120], complaint[120];
	struct verdict loss;		/* the first that losses.c has seen */
	unsigned int faults;		/* those that struck */
	int64_t busy_ns;		/* without the events */
	int64_t chip_ns;		/* of that, in the chip's jobs */
	int64_t bad_luck_ns;		/* of that, by the chip's spread times and its stalls */
	uint64_t suspends;
	uint64_t programs;
	uint64_t status_writes;		/* stored ones, without the events */
};

static inline bool is_event(enum verb verb)
{
	return verb >= PAUSE;
}

static inline bool changes_protection(enum verb verb)
{
	return verb == LOCK || verb == UNLOCK;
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
enum key step_fault_key(const struct step *step);
bool case_has_faults(const struct test_case *c);
unsigned int case_processes(const struct test_case *c);
struct range case_volume(const struct test_case *c, enum verb verb);
struct range case_long_read(const struct test_case *c);
struct range case_zone(const struct test_case *c, unsigned int zone);
const char *case_defect(const struct test_case *c);
void case_parse(char *text, struct test_case *c);
void case_print(FILE *out, const struct test_case *c);

/* draw-board.c */
void draw_board(struct test_case *c, bool for_faults);
void draw_options(struct test_case *c);

/* draw-faults.c */
void draw_protection_workload(struct test_case *c);
void draw_faults(struct test_case *c);

/* draw-waiting.c */
void draw_waiting(struct test_case *c);

/* draw.c */
void draw_case(uint32_t seed, unsigned int max_processes, struct test_case *c);

/* board.c */
int64_t now_ns(void);
void read_cells(struct range range, uint8_t *buf);
void first_cells(const struct test_case *c, struct range range, uint8_t *buf);
size_t read_otp_cells(uint8_t *buf, size_t size);
void use_driver(bool stock, bool with_mtdblock);
bool board_set_up(const struct test_case *c);
void board_tear_down(void);
void board_settle(void);
bool board_is_in(const char *state);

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
int mtdblock_load(const struct step *step, uint8_t *data);

/* ioctls.c */
extern const unsigned int ioctl_count;
int other_ioctl(const struct step *step, uint32_t *answer);
int otp_calls(const struct step *step, const uint8_t *data);

/* faults.c */
void fault_begin(const struct step *step);
bool fault_end(const struct step *step);
int call_through_faults(const struct step *step, int (*call)(void));

/* losses.c */
void watch_start(const struct test_case *c);
void watch_idle(const char *when);
void watch_step(const struct step *step, int error);
void watch_struck_step(const struct step *step, int error);
void watch_probe(void);
void watch_shutdown(void);

/* strays.c */
void find_stray_bytes(const struct test_case *c, struct verdict *verdict);

/* steps.c */
struct shared {
	struct result result;
	unsigned int working;		/* processes that have more to do than spin */
	unsigned int lock_edges;	/* starts and ends of MEMLOCK and MEMUNLOCK steps */
	unsigned int error_edges;	/* starts and ends of faults that the controller reports */
	unsigned int silence_edges;	/* and of those that it cannot notice */
	unsigned int spells;		/* faults that have made the chip silent */
	bool had_qe;			/* at the latest probe */
	bool locked[32 * MIB / SECTOR];	/* in the chip, or as the workload has asked */
};

extern struct shared *shared;
bool dip_has_cleared_qe(const struct test_case *c);
void note_protection(const struct test_case *c);
void do_step(const struct test_case *c, unsigned int index);

/* events.c */
extern const unsigned int left_state_count;
void note_outcome(struct step_result *result, bool works);
void probe(const struct test_case *c, struct step_result *result);
void start_up(const struct test_case *c);
void unbind(struct step_result *result);
void do_event(const struct test_case *c, const struct step *step, struct step_result *result);

/* run.c */
void run_case(const struct test_case *c, bool stock, struct result *result);

/* budget.c */
void judge_time(const struct test_case *c, const struct result *stock, const struct result *ours,
		struct verdict *verdict);

/* judge.c */
__printf(4, 5)
void find(struct verdict *verdict, enum finding finding, enum verb verb, const char *fmt, ...);
void judge(const struct test_case *c, const struct result *stock, const struct result *ours,
	   struct verdict *verdict);

/* journal.c */
void journal_open(void);
void try_case(const struct test_case *c, struct verdict *verdict);
void try_case_alone(const struct test_case *c, struct verdict *verdict);
bool is_first_time(void);

/* shrink.c */
void shrink(struct test_case *c, struct verdict *verdict);

#endif
