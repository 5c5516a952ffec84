// SPDX-License-Identifier: GPL-2.0
/* What a case may hold, and its text: PART [FILE=VALUE]... [[PROCESS:]VERB[,KEY=N]...]... */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "compare.h"

#define QE	0x200
#define CMP	0x4000

/* Those with CMP have 64 protection codes. */
#define PART(name, kib, mhz, codes, ranges, otp_regions, otp_len, uid_len, qe, one_way, ...) \
	{ (name), (kib) * KIB, (mhz), (qe), (codes) == 64 ? CMP : 0, (one_way) },

const struct part parts[] = {
#include "parts.def"

	/* Some that share our IDs */
	{ "GD25Q256C", 32 * MIB, 104, 0x40, 0, 0 },
	{ "GD25Q256D", 32 * MIB, 104, QE, 0, 0x7800 },
	{ "GD25B256E", 32 * MIB, 133, QE, 0, 0x7800 },
	{ "GD25LQ128C", 16 * MIB, 120, QE, CMP, 0x3900 },
	{ "GD25LB128", 16 * MIB, 120, QE, CMP, 0x3900 },
	{ "GD25B64C", 8 * MIB, 80, QE, CMP, 0x3900 },
	{ "GD25B127D", 16 * MIB, 80, QE, CMP, 0x3900 },
	{ "GD25Q32B", 4 * MIB, 80, QE, CMP, 0x0500 },
	{ "GD25Q16E", 2 * MIB, 80, QE, CMP, 0x0d00 },
	{ "C84018-CLONE", 16 * MIB, 80, QE, CMP, 0x0d00 },
};

const unsigned int part_count = ARRAY_SIZE(parts);

const char * const verb_names[VERBS] = {
	"read", "write", "erase", "spin", "lock", "unlock", "is-locked", "ioctl", "otp",
	"jffs2", "ubi", "mtdblock", "mtdblock-read",
	"pause", "dip", "sleep", "leave-ear", "leave-4-byte", "shut-down", "reboot", "power-cycle",
};

static const char * const key_names[KEYS] = {
	"at", "len", "repeat", "which", "mapped", "kill_us", "stall_ms", "realtime",
	"fail_op", "dip_op", "away_op", "zeros_at", "ones_at", "spell_us", "late",
};

/* Returns NULL if there is none. */
const struct part *find_part(const char *name)
{
	unsigned int i;

	for (i = 0; i < part_count; i++)
		if (!strcasecmp(parts[i].name, name))
			return &parts[i];

	return NULL;
}

const char *case_setting(const struct test_case *c, const char *name, const char *otherwise)
{
	unsigned int i;

	for (i = 0; i < c->setting_count; i++)
		if (!strcmp(c->settings[i].name, name))
			return c->settings[i].value;

	return otherwise;
}

/* A mapped buffer uses JFFS2, and a read through mtdblock uses MTDBLOCK. */
bool case_uses(const struct test_case *c, enum verb verb)
{
	const struct step *step;

	for (step = c->steps; step < c->steps + c->step_count; step++)
		if (step->verb == verb || (verb == JFFS2 && step->value[MAPPED]) ||
		    (verb == MTDBLOCK && step->verb == MTDBLOCK_READ))
			return true;

	return false;
}

/* Returns the key that says where the step's fault begins, or KEYS if it has none. */
enum key step_fault_key(const struct step *step)
{
	enum key key;

	for (key = FAIL_OP; key <= ONES_AT; key++)
		if (step->value[key])
			return key;

	return KEYS;
}

bool case_has_faults(const struct test_case *c)
{
	unsigned int i;

	for (i = 0; i < c->step_count; i++)
		if (step_fault_key(&c->steps[i]) != KEYS)
			return true;

	return false;
}

unsigned int case_processes(const struct test_case *c)
{
	unsigned int i, seen = 0;

	for (i = 0; i < c->step_count; i++)
		if (!is_event(c->steps[i].verb))
			seen |= 1 << c->steps[i].process;

	return __builtin_popcount(seen);
}

/* The partition for JFFS2 or UBI. */
struct range case_volume(const struct test_case *c, enum verb verb)
{
	return (struct range){ c->part->size / 8 * (verb == UBI ? 5 : 1), BLOCK };
}

/* The four places that start with data: across the middle, at both ends, and one more. */
struct range case_zone(const struct test_case *c, unsigned int zone)
{
	uint32_t size = c->part->size, len = MIN(size / 8, 2 * BLOCK);
	const struct range zones[MAX_PROCESSES] = {
		{ size / 2 - len, 2 * len }, { 0, len }, { size - len, len }, { size / 4 * 3, len },
	};

	return zones[zone];
}

/* A stretch that is outside the zones and the volumes, so that no other step changes it. */
struct range case_long_read(const struct test_case *c)
{
	return (struct range){ c->part->size / 4, MIN(c->part->size / 8, 2 * MIB) };
}

static const char *step_defect(const struct test_case *c, const struct step *step)
{
	const uint32_t *value = step->value;
	uint64_t end = value[AT] + (uint64_t)value[LEN] * (value[REPEAT] + 1ULL);
	enum key key;

	for (key = step_fault_key(step) + 1; key <= ONES_AT; key++)
		if (value[key])
			return "a step can have one fault";
	if (is_event(step->verb))
		return NULL;
	if (!value[LEN] || end > c->part->size)
		return "a step needs a len, and has to end within the chip";
	if (step->verb == ERASE && (value[AT] | value[LEN]) % SECTOR)
		return "an erase is of whole sectors";
	if (value[REPEAT] && step->verb > ERASE && step->verb != IS_LOCKED)
		return "only read, write, erase and is-locked can repeat";
	if (value[MAPPED] && step->verb <= WRITE && value[LEN] > SECTOR)
		return "a mapped buffer has at most 4096 bytes";

	return NULL;
}

/* Returns why the case cannot be run, or NULL. */
const char *case_defect(const struct test_case *c)
{
	const char *defect = NULL;
	unsigned int i;

	if ((case_uses(c, JFFS2) || case_uses(c, UBI)) && c->part->size < 8 * BLOCK)
		return "JFFS2, UBI and mapped buffers need a chip of 512 KiB";

	for (i = 0; !defect && i < c->step_count; i++)
		defect = step_defect(c, &c->steps[i]);

	return defect;
}

static unsigned int find_name(const char * const *names, unsigned int count, const char *word)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		if (!strcmp(names[i], word))
			return i;

	errx(EXIT_ERROR, "CASE: '%s' is no verb or key", word);
}

static void parse_step(char *word, struct step *step)
{
	char *key, *end;

	if (word[0] >= '1' && word[0] < '1' + MAX_PROCESSES && word[1] == ':') {
		step->process = word[0] - '1';
		word += 2;
	}

	step->verb = find_name(verb_names, VERBS, strsep(&word, ","));
	while (word) {
		char *value = strsep(&word, ",");
		unsigned long long number;

		key = strsep(&value, "=");
		number = strtoull(value ?: "", &end, 0);
		if (!value || end == value || *end || number > UINT32_MAX)
			errx(EXIT_ERROR, "CASE: '%s' needs a number", key);

		step->value[find_name(key_names, KEYS, key)] = number;
	}
}

static void parse_setting(const char *word, struct setting *setting)
{
	int end = 0;

	if (sscanf(word, "%23[a-z0-9_]=%39s%n", setting->name, setting->value, &end) != 2 ||
	    word[end])
		errx(EXIT_ERROR, "CASE: '%s' is not FILE=VALUE", word);
}

void case_parse(char *text, struct test_case *c)
{
	static const char spaces[] = " \t\r\n";
	char *word = strtok(text, spaces);

	memset(c, 0, sizeof(*c));
	c->part = find_part(word ?: "");
	if (!c->part)
		errx(EXIT_ERROR, "CASE starts with a part, such as %s", parts[0].name);

	while ((word = strtok(NULL, spaces))) {
		bool is_setting = word[strcspn(word, "=,")] == '=';

		if (is_setting ? c->setting_count == MAX_SETTINGS : c->step_count == MAX_STEPS)
			errx(EXIT_ERROR, "CASE is too long");
		if (is_setting)
			parse_setting(word, &c->settings[c->setting_count++]);
		else
			parse_step(word, &c->steps[c->step_count++]);
	}

	if (case_defect(c))
		errx(EXIT_ERROR, "CASE: %s", case_defect(c));
}

void case_print(FILE *out, const struct test_case *c)
{
	const struct step *step;
	unsigned int i;

	fputs(c->part->name, out);
	for (i = 0; i < c->setting_count; i++)
		fprintf(out, " %s=%s", c->settings[i].name, c->settings[i].value);

	for (step = c->steps; step < c->steps + c->step_count; step++) {
		fputc(' ', out);
		if (step->process)
			fprintf(out, "%u:", step->process + 1);
		fputs(verb_names[step->verb], out);
		for (i = 0; i < KEYS; i++)
			if (step->value[i])
				fprintf(out, i == AT ? ",%s=%#x" : ",%s=%u", key_names[i],
					step->value[i]);
	}
}
