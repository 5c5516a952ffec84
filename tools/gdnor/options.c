// SPDX-License-Identifier: GPL-2.0
/*
 * The words of the command line. Not by getopt_long(): the C libraries differ in
 * how it reorders them, and it takes the next option for a value that is missing.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "gdnor.h"

enum kind { FLAG, TEXT, SIZE };

static const struct option {
	const char *name;
	char letter;
	enum kind kind;
} known[] = {
	{ "device", 'd', TEXT },
	{ "json", 'j', FLAG },
	{ "help", 'h', FLAG },
	{ "version", 'V', FLAG },
	{ "partition", 'p', TEXT },
	{ "bottom", 'b', SIZE },
	{ "top", 't', SIZE },
	{ "all", 'a', FLAG },
	{ "volatile", 'v', FLAG },
	{ "no-srp0", 'N', FLAG },
	{ "dry-run", 'n', FLAG },
	{ "region", 'r', TEXT },
	{ "offset", 'o', SIZE },
	{ "length", 'L', SIZE },
	{ "hex", 'x', TEXT },
	{ "text", 'T', TEXT },
	{ "lock", 'l', FLAG },
	{ "yes", 'y', FLAG },
	{ "resume", 'R', FLAG },
	{ "scratch", 's', SIZE },
	{ "allow-write", 'w', FLAG },
	{ "image", 'i', TEXT },
	{ }
};

static const struct option *by_letter(int letter)
{
	const struct option *option = known;

	while (option->letter != letter)
		option++;

	return option;
}

const char *option_name(int letter)
{
	return by_letter(letter)->name;
}

/* By its name, or by a beginning that no other has. */
static const struct option *by_name(const char *name, size_t len)
{
	const struct option *option, *found = NULL;
	unsigned int matches = 0;

	for (option = known; option->name; option++) {
		if (strncmp(option->name, name, len))
			continue;
		if (!option->name[len])
			return option;

		found = option;
		matches++;
	}

	return matches == 1 ? found : NULL;
}

/* Whether @word, up to any value of its own, begins @name, dashes aside. */
static bool is_spelt_like(const char *word, const char *name)
{
	do {
		name += strspn(name, "-");
		if (!*name || *word++ != *name++)
			return false;

		word += strspn(word, "-_");
	} while (!strchr("=/", *word));

	return true;
}

static bool looks_like_option(const char *word)
{
	const struct option *option;

	if (*word != '-')
		return false;

	for (option = known; option->name; option++)
		if (is_spelt_like(word + strspn(word, "-"), option->name))
			return true;

	return !strcmp(word, "--");
}

/* Errors wait for the end, where --json may yet come. The first one counts. */
static __printf(2, 3) void object(struct words *words, const char *fmt, ...)
{
	va_list args;

	if (*words->error)
		return;

	va_start(args, fmt);
	vsnprintf(words->error, sizeof(words->error), fmt, args);
	va_end(args);
}

/* For "--bottom 256 KiB" without quotes. A file of that name is still a file. */
static const char *with_unit(struct words *words, const char *number)
{
	const char *unit = *words->next;
	char *size;

	if (!unit || !is_size_unit(unit) || !access(unit, F_OK))
		return number;
	if (asprintf(&size, "%s %s", number, unit) < 0)
		fail_errno("reading the options");

	words->next++;
	return size;
}

/* An empty variable in a script leaves the next option in the place of the value. */
static const char *next_value(struct words *words, const struct option *option)
{
	const char *value = *words->next;

	if (!value) {
		object(words, "--%s lacks its value; see gdnor --help", option->name);
	} else if (looks_like_option(value)) {
		object(words, "'%s' looks like an option; if it is the value, write --%s=%s",
		       value, option->name, value);
		words->value_is_option = true;
	} else {
		return *words->next++;
	}

	return NULL;
}

/* @value is what came in the same word, or NULL. */
static void take(struct words *words, const struct option *option, const char *value)
{
	const char **given = &words->given[(int)option->letter];

	if (option->kind == FLAG) {
		if (value)
			object(words, "--%s takes no value", option->name);
		else
			*given = "";
		return;
	}

	if (!value)
		value = next_value(words, option);
	if (!value)
		return;
	if (option->kind == SIZE)
		value = with_unit(words, value);

	if (option->letter == 'p' && words->partition_count < MAX_MTDS)
		words->partitions[words->partition_count++] = value;
	else if (*given)
		object(words, "--%s is given too often", option->name);

	*given = value;
}

static void take_long(struct words *words, const char *name)
{
	size_t len = strcspn(name, "=");
	const struct option *option = by_name(name, len);

	if (option)
		take(words, option, name[len] ? name + len + 1 : NULL);
	else
		object(words, "'--%s' is unknown or ambiguous; see gdnor --help", name);
}

static void take_short(struct words *words, const char *letters)
{
	for (; *letters == 'h'; letters++)
		take(words, by_letter('h'), NULL);

	if (*letters == 'd')
		take(words, by_letter('d'), letters[1] ? letters + 1 : NULL);
	else if (*letters)
		object(words, "'-%c' is unknown; see gdnor --help", *letters);
}

/* @argv starts after the program's name. */
void read_words(struct words *words, char **argv)
{
	bool options_ended = false;

	for (words->next = argv; *words->next;) {
		const char *word = *words->next++;

		if (options_ended || word[0] != '-' || !word[1]) {
			if (words->operand_count < ARRAY_SIZE(words->operands))
				words->operands[words->operand_count] = word;
			words->operand_count++;
		} else if (!strcmp(word, "--")) {
			options_ended = true;
			if (*words->next && !strcmp(words->operands[0] ?: "", "unprotect")) {
				words->updater = words->next;
				return;
			}
		} else if (word[1] == '-') {
			take_long(words, word + 2);
		} else {
			take_short(words, word + 1);
		}
	}
}
