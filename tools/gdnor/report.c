// SPDX-License-Identifier: GPL-2.0
/*
 * The part of gdnor qualify's report that only collects facts. They are the ones that the kernel's
 * Documentation/driver-api/mtd/spi-nor.rst asks for in a patch that adds a flash. The report is
 * meant to be posted in public, so it has no OTP contents and no unique ID.
 */
#include <sys/utsname.h>

#include "qualify.h"

/* The bytes in a line of "xxd -p", which is the format that spi-nor.rst asks for. */
#define XXD_LINE	30
#define MAX_SFDP	4096
#define SFDP_UID_START	0x80
#define SFDP_UID_LEN	12

static char text[5 * MAX_SFDP];

static void print_board(void)
{
	char driver[PATH_MAX];
	struct utsname host;

	out_text("version", GDNOR_VERSION);
	out_text("kernel", uname(&host) ? "unknown" : host.release);

	/* Of a property with several strings, this prints the first and most specific. */
	out_text("board", try_text("/sys/firmware/devicetree/base", "model") ?: "unknown");
	out_text("controller_compatible",
		 try_text(flash.dir, "../of_node/compatible") ?: "unknown");
	if (!realpath(join(flash.dir, "../device/driver"), driver))
		strcpy(driver, "/unknown");

	out_text("controller_driver", strrchr(driver, '/') + 1);
	out_flag("simulated", !strcmp(strrchr(driver, '/'), "/gd-sim"));
}

/* Pipes @len bytes to sha256sum. Each goes into the shell's command as an octal escape. */
static void print_checksum(const __u8 *bytes, long len)
{
	char *end = stpcpy(text, "printf '");
	FILE *output;

	for (long i = 0; i < len; i++)
		end += sprintf(end, "\\%03o", bytes[i]);

	strcpy(end, "' | sha256sum");
	output = popen(text, "r");
	if (output && fscanf(output, "%64[0-9a-f]", text) == 1)
		out_text("sfdp_sha256", text);
	else
		leave_out("the checksum of SFDP", "it needs the program sha256sum");
	if (output)
		pclose(output);
}

static void print_sfdp(void)
{
	static __u8 sfdp[MAX_SFDP];
	long done, len = read_file(join(flash.dir, "spi-nor/sfdp"), sfdp, sizeof(sfdp));
	const char *id = read_text(flash.dir, "spi-nor/jedec_id");
	char *line = text;

	if (len < 0) {
		out_text("sfdp", "none");
		return;
	}

	/* GM25VQ64C keeps its unique ID there. The XMC and Eon chips that it resembles may too. */
	if (len > SFDP_UID_START && (!strncmp(id, "2070", 4) || !strncmp(id, "1c", 2))) {
		memset(sfdp + SFDP_UID_START, 0xff, SFDP_UID_LEN);
		leave_out("SFDP from 80h to 8Bh", "it may be the unique ID, and is shown as FFh");
	}

	for (*line = '\0', done = 0; done < len; done += XXD_LINE)
		line += sprintf(line, "%s\n", format_hex(sfdp + done, MIN(len - done, XXD_LINE)));

	out_block("sfdp", text);
	print_checksum(sfdp, len);
}

/* Returns the text of one of the flash's debugfs files, or why it is missing. */
const char *debugfs_text(const char *name)
{
	char dir[128];
	const char *found;

	snprintf(dir, sizeof(dir), "/sys/kernel/debug/spi-nor/%.64s", flash.name);
	found = try_text(dir, name);
	if (!found)
		sprintf(text, "missing (%s); is debugfs mounted?", strerror(errno));

	return found ?: text;
}

static void print_mtd_info(void)
{
	struct mtd_info_user info;
	int regions;

	if (ioctl(run.fd, MEMGETINFO, &info) || ioctl(run.fd, MEMGETREGIONCOUNT, &regions))
		fail_errno(run.mtd->node);

	out_row("mtd");
	out_text("device", run.mtd->node);
	out_text("type", info.type == MTD_NORFLASH ? "MTD_NORFLASH" : "other");
	out_number("flags", info.flags);
	out_size("size", info.size);
	out_size("erasesize", info.erasesize);
	out_number("writesize", info.writesize);
	out_number("oobsize", info.oobsize);
	out_number("regions", regions);
	out_end();
}

void print_report(void)
{
	print_board();
	print_identity();
	if (flash.is_ours)
		print_driver_options();
	else
		out_text("stock_driver", flash_why_not_ours());

	out_text("partname", read_text(flash.dir, "spi-nor/partname"));
	out_text("manufacturer", read_text(flash.dir, "spi-nor/manufacturer"));
	print_sfdp();
	out_block("capabilities", debugfs_text("capabilities"));
	out_block("params", debugfs_text("params"));
	if (flash.has_extras)
		out_block("registers", debugfs_text("registers"));
	else if (flash.is_ours)
		out_block("registers", "missing; this file needs " EXTRAS_SYMBOL);
	else
		leave_out("registers and findings", NOT_OURS);

	print_mtd_info();
	print_setting("address_keeps_ear", false);
}
