// SPDX-License-Identifier: GPL-2.0
/*
 * Splits the command line into options and operands.
 *
 * getopt_long() does not suit, for two reasons. The C libraries differ in how it reorders
 * the words. And if an option's value is missing, it takes the next option for the value:
 * with an empty $SERIAL, "--text $SERIAL --lock" would write "--lock" into the OTP.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "gdnor.h"

enum kind { FLAG, TEXT, SIZE };

/* The letter identifies an option within gdnor. Only -d and -h are short options too. */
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

/* Finds an option by its full name, or by an abbreviation that fits no other option. */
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

/*
 * Whether @word is the option @name or the start of it, however loosely it is spelt.
 * Dashes and underscores are ignored, and so is a value from "=" or "/" on. So "dry_run"
 * is spelt like "dry-run", and "d/dev/mtd0" like "device".
 */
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

/*
 * Keeps the first error for main() to report. It cannot be printed yet, because a --json
 * later on the command line would change its format.
 */
static __printf(2, 3) void note_error(struct words *words, const char *fmt, ...)
{
	va_list args;

	if (*words->error)
		return;

	va_start(args, fmt);
	vsnprintf(words->error, sizeof(words->error), fmt, args);
	va_end(args);
}

/*
 * Joins @number and the next word if that word is a unit, so that "--bottom 256 KiB"
 * works without quotes. If a file with the unit's name exists, the word is taken to mean
 * the file.
 */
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

/*
 * Takes the next word as the value of @option. A word that looks like an option is
 * refused, because an empty variable in a script leaves the next option in the place of
 * the value.
 */
static const char *next_value(struct words *words, const struct option *option)
{
	const char *value = *words->next;

	if (!value) {
		note_error(words, "--%s lacks its value; see gdnor --help", option->name);
	} else if (looks_like_option(value)) {
		note_error(words, "'%s' looks like an option; if it is the value, write --%s=%s",
			   value, option->name, value);
		words->value_is_option = true;
	} else {
		return *words->next++;
	}

	return NULL;
}

/* Records @option. @value is the value from the same word, as in --top=1M, or NULL. */
static void take(struct words *words, const struct option *option, const char *value)
{
	const char **given = &words->given[(int)option->letter];

	if (option->kind == FLAG) {
		if (value)
			note_error(words, "--%s takes no value", option->name);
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
		note_error(words, "--%s is given too often", option->name);

	*given = value;
}

static void take_long(struct words *words, const char *name)
{
	size_t len = strcspn(name, "=");
	const struct option *option = by_name(name, len);

	if (option)
		take(words, option, name[len] ? name + len + 1 : NULL);
	else
		note_error(words, "'--%s' is unknown or ambiguous; see gdnor --help", name);
}

static void take_short(struct words *words, const char *letters)
{
	for (; *letters == 'h'; letters++)
		take(words, by_letter('h'), NULL);

	if (*letters == 'd')
		take(words, by_letter('d'), letters[1] ? letters + 1 : NULL);
	else if (*letters)
		note_error(words, "'-%c' is unknown; see gdnor --help", *letters);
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
