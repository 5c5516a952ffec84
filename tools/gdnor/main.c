// SPDX-License-Identifier: GPL-2.0
/* gdnor: what mtd-utils cannot do for GigaDevice SPI NOR flash. The command line. */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gdnor.h"

static const char help[] =
"Usage: gdnor [--device /dev/mtdN] [--json] COMMAND [OPTION]...\n"
"\n"
"  info                  part, bus, protection, partitions, OTP and warnings\n"
"\n"
"  protect               add to what is protected; takes one of:\n"
"    --partition NAME      may be repeated for partitions that touch\n"
"    --bottom SIZE         from address 0; SIZE is like 256K, 256KiB or 0x40000\n"
"    --top SIZE            up to the end\n"
"    --all\n"
"  unprotect             protect nothing\n"
"    --volatile            both: only until the next power cycle\n"
"    --dry-run             both: check, and change nothing\n"
"\n"
"  otp FILE              check, write and verify FILE in an OTP region\n"
"    --region N            counted from 0 (default 0)\n"
"    --offset SIZE         within the region (default 0)\n"
"    --lock                then lock the region FOR GOOD; asks first\n"
"    --yes                 do not ask\n"
"    --resume              finish bytes that a power cut left half written\n"
"    --dry-run             check, and change nothing\n"
"\n"
"  qualify               the report for a flash addition; reads only, unless:\n"
"    --scratch START:SIZE  a range of --device to test in, and\n"
"    --allow-write         permission to write there\n"
"\n"
"  -d, --device NODE     any MTD of the flash; needed if there are several flashes\n"
"      --json            one JSON object on standard output\n"
"  -h, --help\n"
"\n"
"Exit codes: 0 done, 1 failed, 2 bad usage, 3 no permission, 4 wrong device or\n"
"stock kernel, 5 refused, 6 not confirmed, 7 a check failed. From 2 to 6,\n"
"nothing was changed.\n";

static const struct option long_options[] = {
	{ "device", required_argument, NULL, 'd' },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{ "partition", required_argument, NULL, 'p' },
	{ "bottom", required_argument, NULL, 'b' },
	{ "top", required_argument, NULL, 't' },
	{ "all", no_argument, NULL, 'a' },
	{ "volatile", no_argument, NULL, 'v' },
	{ "dry-run", no_argument, NULL, 'n' },
	{ "region", required_argument, NULL, 'r' },
	{ "offset", required_argument, NULL, 'o' },
	{ "lock", no_argument, NULL, 'l' },
	{ "yes", no_argument, NULL, 'y' },
	{ "resume", no_argument, NULL, 'R' },
	{ "scratch", required_argument, NULL, 's' },
	{ "allow-write", no_argument, NULL, 'w' },
	{ }
};

static const struct command {
	const char *name;
	const char *options;	/* by the letters above */
	bool takes_file;
	void (*run)(const struct flash *flash, const struct options *options);
} commands[] = {
	{ "info", "dj", false, cmd_info },
	{ "protect", "djpbtavn", false, cmd_protect },
	{ "unprotect", "djvn", false, cmd_unprotect },
	{ "otp", "djrolyRn", true, cmd_otp },
	{ "qualify", "djsw", false, cmd_qualify },
};

__u32 parse_size(const char *option, const char *text)
{
	unsigned long long value;
	unsigned int shift;
	char *unit;

	errno = 0;
	value = strtoull(text, &unit, strncasecmp(text, "0x", 2) ? 10 : 16);
	shift = !strcasecmp(unit, "K") || !strcasecmp(unit, "KiB") ? 10 :
		!strcasecmp(unit, "M") || !strcasecmp(unit, "MiB") ? 20 : 0;

	if (!isdigit((unsigned char)*text) || (*unit && !shift))
		fail(BAD_USAGE, "%s: '%s' is not a number like 4096, 256K, 256KiB, 2M or 0x40000",
		     option, text);
	if (errno || value > UINT32_MAX >> shift)
		fail(BAD_USAGE, "%s: '%s' is too large", option, text);

	return value << shift;
}

static const char *option_name(int letter)
{
	const struct option *option = long_options;

	while (option->val != letter)
		option++;

	return option->name;
}

/* Leaves the argument of each option in @given, or "" if it takes none. */
static void parse_options(int argc, char **argv, const char **given, struct options *options)
{
	const char *bad = NULL, *twice = NULL;
	int letter;

	/* Errors wait for the end, where --json may yet come. */
	while ((letter = getopt_long(argc, argv, ":d:h", long_options, NULL)) != -1) {
		if (letter == '?' || letter == ':') {
			bad = bad ?: argv[optind - 1];
			continue;
		}

		if (letter == 'p' && options->partition_count < MAX_MTDS)
			options->partitions[options->partition_count++] = optarg;
		else if (given[letter] && optarg)
			twice = option_name(letter);
		given[letter] = optarg ?: "";
	}

	if (given['h'])
		exit(fputs(help, stdout) < 0 || fflush(stdout) ? FAILED : DONE);

	out_json = given['j'];
	if (bad)
		fail(BAD_USAGE, "'%s' is unknown or lacks its value; see gdnor --help", bad);
	if (twice)
		fail(BAD_USAGE, "--%s is given too often", twice);
}

static const struct command *find_command(const char *name)
{
	size_t i;

	for (i = 0; name && i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			return &commands[i];

	fail(BAD_USAGE,
	     "the commands are info, protect, unprotect, otp and qualify; see gdnor --help");
}

int main(int argc, char **argv)
{
	static struct options options;
	static struct flash flash;
	const struct command *command;
	const char *given[128] = { };
	size_t letter;

	parse_options(argc, argv, given, &options);
	command = find_command(argv[optind]);
	if (argc - optind != 1 + command->takes_file)
		fail(BAD_USAGE, "%s takes %s; name a device with --device", command->name,
		     command->takes_file ? "one FILE" : "no argument");
	for (letter = 0; letter < ARRAY_SIZE(given); letter++)
		if (given[letter] && !strchr(command->options, letter))
			fail(BAD_USAGE,
			     "%s has no option --%s",
			     command->name, option_name(letter));

	options.argument = argv[optind + 1];
	options.device = given['d'];
	options.bottom = given['b'];
	options.top = given['t'];
	options.all = given['a'];
	options.is_volatile = given['v'];
	options.dry_run = given['n'];
	options.region = given['r'];
	options.offset = given['o'];
	options.lock = given['l'];
	options.yes = given['y'];
	options.resume = given['R'];
	options.scratch = given['s'];
	options.allow_write = given['w'];

	flash_find(&flash, options.device);
	command->run(&flash, &options);
	finish();
}
