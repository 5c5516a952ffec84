// SPDX-License-Identifier: GPL-2.0
/*
 * gdnor does for GigaDevice SPI NOR flash what mtd-utils cannot. This file has the help
 * and the table of commands. It checks the command line, finds the flash and runs the
 * command.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
"    --no-srp0             leave SRP0 clear, for a board with WP# tied low\n"
"  unprotect             protect nothing\n"
"    --volatile            both: only until the next reboot\n"
"  unprotect --partition NAME -- COMMAND...\n"
"                        free NAME while COMMAND runs, and protect it again\n"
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
"\n"
"  otp-read [FILE]       read OTP into FILE, or print it as hex\n"
"    --region N, --offset SIZE, --length SIZE (default: the rest of the region)\n"
"  otp-lock              lock a region that holds data FOR GOOD; asks first\n"
"  otp-erase             erase all of a region that is not locked; asks first\n"
"    --region N, --yes     both\n"
"\n"
"  qualify               report on any SPI NOR flash; reads only, unless:\n"
"    --scratch START:SIZE  a range of --device to test in, and\n"
"    --allow-write         permission to write there\n"
"    --image FILE          what --device holds, as proof that reads are right\n"
"\n"
"  -d, --device NODE     any MTD of the flash; needed if there are several flashes\n"
"      --dry-run         check, change nothing, and exit as the real run would\n"
"      --json            one JSON object on standard output\n"
"  -h, --help\n"
"      --version\n"
"\n"
"Exit codes: 0 done, 1 failed, 2 bad usage, 3 no permission, 4 wrong device or\n"
"stock kernel, 5 refused, 6 not confirmed, 7 a check failed, 8 COMMAND failed.\n"
"From 2 to 6, nothing was changed.\n";

static const struct command {
	const char *name;
	const char *options;	/* letters from options.c, besides COMMON_OPTIONS */
	bool may_take_file;
	void (*run)(const struct flash *flash, const struct options *options);
} commands[] = {
	{ "info", "", false, cmd_info },
	{ "protect", "pbtavN", false, cmd_protect },
	{ "unprotect", "vp", false, cmd_unprotect },
	{ "otp", "rolyRxT", true, cmd_otp },
	{ "otp-read", "roL", true, cmd_otp_read },
	{ "otp-lock", "ry", false, cmd_otp_lock },
	{ "otp-erase", "ry", false, cmd_otp_erase },
	{ "qualify", "swi", false, cmd_qualify },
};

/* Every command takes --device, --json and --dry-run. */
#define COMMON_OPTIONS	"djn"

static void answer_help_and_version(const char * const *given)
{
	if (given['h'])
		exit(fputs(help, stdout) < 0 || fflush(stdout) ? FAILED : DONE);
	if (!given['V'])
		return;

	if (out_json)
		out_text("version", GDNOR_VERSION);
	else
		puts("gdnor " GDNOR_VERSION);
	finish();
}

static const struct command *find_command(const char *name)
{
	size_t i;

	for (i = 0; name && i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			return &commands[i];

	fail(BAD_USAGE,
	     "the commands are info, protect, unprotect, otp, otp-read, otp-lock, otp-erase and qualify; see gdnor --help");
}

int main(int argc, char **argv)
{
	static struct options options;
	static struct flash flash;
	static struct words words;
	const char * const *given = words.given;
	const struct command *command;
	size_t letter;

	check_streams();
	read_words(&words, argv + !!argc);
	out_json = given['j'];
	/* "--text --help" may come from an empty shell variable, so it must not exit with 0. */
	if (!words.value_is_option)
		answer_help_and_version(given);
	if (*words.error)
		fail(BAD_USAGE, "%s", words.error);

	command = find_command(words.operands[0]);
	if (words.operand_count > 1U + command->may_take_file)
		fail(BAD_USAGE, "%s takes %s; name a device with --device%s", command->name,
		     command->may_take_file ? "one FILE" : "no argument",
		     command->run == cmd_unprotect ? ", and put -- before a command" : "");
	for (letter = 0; letter < ARRAY_SIZE(words.given); letter++)
		if (given[letter] && !strchr(COMMON_OPTIONS, letter) &&
		    !strchr(command->options, letter))
			fail(BAD_USAGE, "%s has no option --%s", command->name,
			     option_name(letter));

	options.argument = words.operands[1];
	options.partitions = words.partitions;
	options.partition_count = words.partition_count;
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
	options.image = given['i'];
	options.no_srp0 = given['N'];
	options.updater = words.updater;

	if (options.argument)
		check_not_device(options.argument);
	if (command->run == cmd_otp && !!options.argument + !!options.hex + !!options.text != 1)
		fail(BAD_USAGE, "otp takes one of FILE, --hex and --text");
	if (command->run == cmd_unprotect && !options.partition_count != !options.updater)
		fail(BAD_USAGE,
		     "--partition and a command go together, as in: gdnor unprotect --partition u-boot -- flashcp u-boot.bin /dev/mtd0");

	flash_find(&flash, options.device);
	if (!flash.is_ours && command->run != cmd_qualify)
		fail(WRONG_DEVICE, "%s; gdnor qualify can still report on it",
		     flash_why_not_ours(&flash));

	command->run(&flash, &options);
	finish();
}
