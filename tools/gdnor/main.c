// SPDX-License-Identifier: GPL-2.0
/* The help and the commands. main() checks the command line, finds the flash and runs one. */
#include "gdnor.h"

static const char help[] =
"Usage: gdnor [--device DEVICE] [--json] COMMAND [OPTION]...\n"
"\n"
"  info                  part, bus, protection, partitions, OTP and warnings\n"
"  record                the same as JSON, with the data in the OTP\n"
"\n"
"  protect               add to what is protected; takes one of:\n"
"    --partition NAME      may be repeated for partitions that touch\n"
"    --bottom SIZE         from address 0; SIZE is like 256K, 0.25 MB or 0x40000\n"
"    --top SIZE            up to the end\n"
"    --all\n"
"    --srp0                in addition: set SRP0, FOR GOOD if WP# is tied low\n"
"    --no-srp0             leave SRP0 as it is (the default)\n"
"    --yes                 protect even a partition that is in use\n"
"  unprotect             protect nothing\n"
"    --volatile            both: only until the next reboot\n"
"  unprotect --partition NAME -- COMMAND...\n"
"                        free NAME while COMMAND runs, and protect it again;\n"
"                        --yes allows a read-only partition\n"
"  clear-qe [--yes]      let WP# work on a bus that does not need QE; asks first\n"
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
"    --check-locks         also protect each range, up to all, for a moment\n"
"    --yes                 no mtd-concat that is in use lies on this flash\n"
"\n"
"  -d, --device DEVICE   which flash, if there are several: spi0.0 or /dev/mtd0\n"
"      --dry-run         check, change nothing, and exit as the real run would\n"
"      --json            one JSON object on standard output\n"
"  -h, --help\n"
"      --version\n"
"\n"
"Exit codes: 0 done, 1 failed, 2 bad usage, 3 no permission, 4 wrong device or\n"
"stock kernel, 5 refused, 6 not confirmed, 7 a check failed, 8 COMMAND failed.\n"
"From 2 to 6, nothing was changed.\n";

static const struct command {
	char name[16];
	command_fn *run;
	const char *options;	/* besides those that every command takes; see allow_options() */
	bool may_take_file;
	bool changes;		/* main() takes the lock; otp and qualify do so by themselves */
} commands[] = {
	{ "info", cmd_info, "", .changes = false },
	{ "record", cmd_info, "", .changes = false },
	{ "protect", cmd_protect, " partition bottom top all volatile srp0 no-srp0 yes ",
	  .changes = true },
	{ "unprotect", cmd_unprotect, " volatile partition yes ", .changes = true },
	{ "clear-qe", cmd_clear_qe, " yes ", .changes = true },
	{ "otp", cmd_otp, " region offset hex text lock yes resume ", .may_take_file = true },
	{ "otp-read", cmd_otp_read, " region offset length ", .may_take_file = true },
	{ "otp-lock", cmd_otp_lock, " region yes ", .changes = true },
	{ "otp-erase", cmd_otp_erase, " region yes ", .changes = true },
	{ "qualify", cmd_qualify, " scratch allow-write check-locks image yes ", .changes = false },
};

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; name && i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			return &commands[i];

	fail(BAD_USAGE, "the command is missing or unknown; see gdnor --help");
}

static void check_usage(const struct command *command)
{
	if (options.operand_count > 1U + command->may_take_file)
		fail(BAD_USAGE, "%s takes %s; name a device with --device%s", command->name,
		     command->may_take_file ? "one FILE" : "no argument",
		     command->run == cmd_unprotect ? ", and put -- before a command" : "");

	allow_options(command->options);
	if (options.argument)
		check_not_device(options.argument);
	if (command->run == cmd_otp && !!options.argument + !!options.hex + !!options.text != 1)
		fail(BAD_USAGE, "otp takes one of FILE, --hex and --text");
	if (command->run == cmd_unprotect && !options.partition_count != !options.updater)
		fail(BAD_USAGE,
		     "--partition and a command go together, as in: gdnor unprotect --partition u-boot -- flashcp u-boot.bin /dev/mtd0");
	if (!options.scratch != !options.allow_write)
		fail(BAD_USAGE, "--scratch and --allow-write go together");
	if ((options.image || options.check_locks) && !options.scratch)
		fail(BAD_USAGE, "--image and --check-locks need --scratch and --allow-write");
}

int main(int argc, char **argv)
{
	const struct command *command;

	check_streams();
	read_options(argc, argv);
	if (options.help)
		return fputs(help, stdout) < 0 || fflush(stdout) ? FAILED : DONE;
	if (options.version && out_json)
		out_text("version", GDNOR_VERSION);
	else if (options.version)
		puts("gdnor " GDNOR_VERSION);
	if (options.version)
		finish(DONE, NULL);

	command = find_command(options.command);
	check_usage(command);

	flash_find();
	if (!flash.is_ours && command->run != cmd_qualify)
		fail(WRONG_DEVICE, "%s; gdnor qualify can still report on it",
		     flash_why_not_ours());
	if (command->changes)
		take_lock();

	if (options.updater)
		cmd_update();
	else
		command->run();
	finish(DONE, NULL);
}
