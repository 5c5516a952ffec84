// SPDX-License-Identifier: GPL-2.0
/* Reads the command line, and the answer to a question. */
#include <getopt.h>

#include "gdnor.h"

/* What getopt_long() returns for a word that is no option, and for the option known[0]. */
enum { OPERAND = 1, FIRST_OPTION = 256 };

struct options options;
static const char *last_partition;

/* The first mistake. It is reported at the end, since a later --json changes the format. */
static char mistake[512];

/* An option has either a value or a flag. Every command takes the first five. */
enum { DEVICE, HELP, COMMON_OPTIONS = 5 };
static const struct known {
	char name[15];
	bool is_size, *flag;
	const char **value;
} known[] = {
	{ "device", .value = &options.device },
	{ "help", .flag = &options.help },
	{ "version", .flag = &options.version },
	{ "json", .flag = &out_json },
	{ "dry-run", .flag = &options.dry_run },
	{ "partition", .value = &last_partition },
	{ "bottom", .value = &options.bottom, .is_size = true },
	{ "top", .value = &options.top, .is_size = true },
	{ "all", .flag = &options.all },
	{ "volatile", .flag = &options.is_volatile },
	{ "srp0", .flag = &options.srp0 },
	{ "no-srp0", .flag = &options.no_srp0 },
	{ "region", .value = &options.region },
	{ "offset", .value = &options.offset, .is_size = true },
	{ "length", .value = &options.length, .is_size = true },
	{ "hex", .value = &options.hex },
	{ "text", .value = &options.text },
	{ "lock", .flag = &options.lock },
	{ "yes", .flag = &options.yes },
	{ "resume", .flag = &options.resume },
	{ "scratch", .value = &options.scratch, .is_size = true },
	{ "allow-write", .flag = &options.allow_write },
	{ "check-locks", .flag = &options.check_locks },
	{ "image", .value = &options.image },
};

#define note_mistake(...)	(*mistake ? 0 : snprintf(mistake, sizeof(mistake), __VA_ARGS__))

/* One or two dashes and a letter, or just "--". So "-" and "-42" are values. */
static bool looks_like_option(const char *word)
{
	size_t dashes = strspn(word, "-");

	return !strcmp(word, "--") ||
	       (dashes >= 1 && dashes <= 2 && isalpha((unsigned char)word[dashes]));
}

static void take_value(const struct known *option, char **argv)
{
	const char *unit = argv[optind] ?: "";
	char *value = optarg;

	/*
	 * getopt_long() takes any next word for the value. With an empty $SERIAL, "--text $SERIAL
	 * --lock" would thus write "--lock" into the OTP.
	 */
	if (value == argv[optind - 1] && looks_like_option(value)) {
		note_mistake("'%s' looks like an option; if it is the value, write --%s=%s", value,
			     option->name, value);
		optind--;
		return;
	}

	/* "--bottom 256 KiB" needs no quotes, unless a file has the name of the unit. */
	if (option->is_size && *unit && unit_bytes(unit) && access(unit, F_OK) &&
	    asprintf(&value, "%s %s", optarg, argv[optind++]) < 0)
		fail_errno("reading the options");

	if (option->value == &last_partition && options.partition_count < MAX_RANGES)
		options.partitions[options.partition_count++] = value;
	else if (*option->value)
		note_mistake("--%s is given too often", option->name);

	*option->value = value;
}

static void take_operand(const char *word)
{
	if (options.operand_count++)
		options.argument = word;
	else
		options.command = word;
}

void read_options(int argc, char **argv)
{
	static struct option table[ARRAY_SIZE(known) + 1];

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		table[i] = (struct option){ known[i].name, !known[i].flag, NULL, FIRST_OPTION + i };

	/* With the "-", every C library leaves the words in their order. The ":" keeps it quiet. */
	while (optind < argc) {
		const char *word = argv[optind];
		int code = getopt_long(argc, argv, "-:d:h", table, NULL);

		if (code < 0)
			break;
		if (code == 'd' || code == 'h')
			code = FIRST_OPTION + (code == 'd' ? DEVICE : HELP);

		if (code == OPERAND)
			take_operand(word);
		else if (code == ':')
			note_mistake("%s lacks its value; see gdnor --help", word);
		else if (code == '?')
			note_mistake("'%s' is unknown or ambiguous; see gdnor --help", word);
		else if (known[code - FIRST_OPTION].flag)
			*known[code - FIRST_OPTION].flag = true;
		else
			take_value(&known[code - FIRST_OPTION], argv);
	}

	/* What remains has come after "--". */
	if (optind < argc && !strcmp(options.command ?: "", "unprotect"))
		options.updater = argv + optind;
	while (optind < argc && !options.updater)
		take_operand(argv[optind++]);

	out_json |= !strcmp(options.command ?: "", "record");
	if (*mistake)
		fail(BAD_USAGE, "%s", mistake);
}

/* Refuses the options that the command does not take. @names is like " region yes ". */
void allow_options(const char *names)
{
	char word[32];

	for (size_t i = COMMON_OPTIONS; i < ARRAY_SIZE(known); i++) {
		snprintf(word, sizeof(word), " %s ", known[i].name);
		if ((known[i].flag ? *known[i].flag : !!*known[i].value) && !strstr(names, word))
			fail(BAD_USAGE, "%s has no option --%s", options.command, known[i].name);
	}
}

/* Asks whether to go on, after the caller's warning. A dry run assumes yes. */
void confirm(void)
{
	char answer[16] = "";

	if (options.yes || options.dry_run)
		return;

	fputs("Type yes to go on: ", stderr);
	if (!fgets(answer, sizeof(answer), stdin))
		fputc('\n', stderr);

	answer[strcspn(answer, "\r\n")] = '\0';
	if (strcmp(answer, "yes"))
		fail(DECLINED, "not confirmed, so nothing was written; --yes skips the question");
}
