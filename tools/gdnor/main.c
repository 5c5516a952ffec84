// SPDX-License-Identifier: GPL-2.0
/* gdnor: what mtd-utils cannot do for GigaDevice SPI NOR flash. The command line. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gdnor.h"

static const char help[] =
"Usage: gdnor [--device /dev/mtdN] [--json] COMMAND [OPTION]...\n"
"\n"
"  info                  part, bus, protection, partitions, OTP and warnings\n"
"\n"
"  protect               add to what is protected; takes one of:\n"
"    --partition NAME      may be repeated for partitions that touch\n"
"    --bottom SIZE         from address 0; SIZE is like 256K, 0.25 MB or 0x40000\n"
"    --top SIZE            up to the end\n"
"    --all\n"
"  unprotect             protect nothing\n"
"    --volatile            both: only until the next power cycle\n"
"    --dry-run             both: check, and change nothing\n"
"\n"
"  otp FILE              check, write and verify FILE in an OTP region; - is\n"
"                        standard input. Instead of FILE:\n"
"    --hex BYTES           like 02:1a:3b or 0x021A3B, or - for standard input\n"
"    --text TEXT           as it is, with no line end or NUL\n"
"    --region N            counted from 0 (default 0)\n"
"    --offset SIZE         within the region (default 0)\n"
"    --lock                then lock the region FOR GOOD; asks first\n"
"    --yes                 do not ask\n"
"    --resume              finish bytes that a power cut left half written\n"
"    --dry-run             check, and change nothing\n"
"\n"
"  otp-read [FILE]       read OTP into FILE, or print it as hex\n"
"    --region N, --offset SIZE, --length SIZE (default: the rest of the region)\n"
"  otp-lock              lock a region that holds data FOR GOOD; asks first\n"
"    --region N, --yes, --dry-run\n"
"\n"
"  qualify               the report for a flash addition; reads only, unless:\n"
"    --scratch START:SIZE  a range of --device to test in, and\n"
"    --allow-write         permission to write there\n"
"\n"
"  -d, --device NODE     any MTD of the flash; needed if there are several flashes\n"
"      --json            one JSON object on standard output\n"
"  -h, --help\n"
"      --version\n"
"\n"
"Exit codes: 0 done, 1 failed, 2 bad usage, 3 no permission, 4 wrong device or\n"
"stock kernel, 5 refused, 6 not confirmed, 7 a check failed. From 2 to 6,\n"
"nothing was changed.\n";

static const struct option long_options[] = {
	{ "device", required_argument, NULL, 'd' },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ "partition", required_argument, NULL, 'p' },
	{ "bottom", required_argument, NULL, 'b' },
	{ "top", required_argument, NULL, 't' },
	{ "all", no_argument, NULL, 'a' },
	{ "volatile", no_argument, NULL, 'v' },
	{ "dry-run", no_argument, NULL, 'n' },
	{ "region", required_argument, NULL, 'r' },
	{ "offset", required_argument, NULL, 'o' },
	{ "length", required_argument, NULL, 'L' },
	{ "hex", required_argument, NULL, 'x' },
	{ "text", required_argument, NULL, 'T' },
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
	bool may_take_file;
	void (*run)(const struct flash *flash, const struct options *options);
} commands[] = {
	{ "info", "dj", false, cmd_info },
	{ "protect", "djpbtavn", false, cmd_protect },
	{ "unprotect", "djvn", false, cmd_unprotect },
	{ "otp", "djrolyRnxT", true, cmd_otp },
	{ "otp-read", "djroL", true, cmd_otp_read },
	{ "otp-lock", "djryn", false, cmd_otp_lock },
	{ "qualify", "djsw", false, cmd_qualify },
};

static const char *option_name(int letter)
{
	const struct option *option = long_options;

	while (option->val != letter)
		option++;

	return option->name;
}

/* For "--bottom 256 KiB" without quotes. A file of that name is still a file. */
static const char *with_unit(const char *number, char **argv)
{
	const char *next = argv[optind];
	char *size;

	if (!next || !is_size_unit(next) || !access(next, F_OK))
		return number;
	if (asprintf(&size, "%s %s", number, next) < 0)
		fail_errno("reading the options");

	optind++;
	return size;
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
		if (strchr("btoLs", letter))
			given[letter] = with_unit(optarg, argv);
	}

	if (given['h'])
		exit(fputs(help, stdout) < 0 || fflush(stdout) ? FAILED : DONE);

	out_json = given['j'];
	if (given['V']) {
		if (out_json)
			out_text("version", GDNOR_VERSION);
		else
			puts("gdnor " GDNOR_VERSION);
		finish();
	}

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
	     "the commands are info, protect, unprotect, otp, otp-read, otp-lock and qualify; see gdnor --help");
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
	if (argc - optind > 1 + command->may_take_file)
		fail(BAD_USAGE, "%s takes %s; name a device with --device", command->name,
		     command->may_take_file ? "one FILE" : "no argument");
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
	options.length = given['L'];
	options.hex = given['x'];
	options.text = given['T'];
	options.lock = given['l'];
	options.yes = given['y'];
	options.resume = given['R'];
	options.scratch = given['s'];
	options.allow_write = given['w'];

	if (command->run == cmd_otp && !!options.argument + !!options.hex + !!options.text != 1)
		fail(BAD_USAGE, "otp takes one of FILE, --hex and --text");

	flash_find(&flash, options.device);
	command->run(&flash, &options);
	finish();
}
