// SPDX-License-Identifier: GPL-2.0
/* gdnor qualify: what the kernel's spi-nor.rst asks of a flash addition. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "gdnor.h"

#define XXD_LINE	30

static __u8 buf[4096];
static char text[3 * sizeof(buf)];

/* A device tree has lists of strings; the first is the most specific. */
static void print_first_string(const char *key, const char *path)
{
	long len = read_file(path, text, sizeof(text) - 1);

	text[len < 0 ? 0 : len] = '\0';
	out_text(key, *text ? text : "unknown");
}

static void print_board(const struct flash *flash)
{
	const char *driver = "unknown";
	struct utsname host;
	long len;

	out_text("version", GDNOR_VERSION);
	out_text("kernel", uname(&host) ? "unknown" : host.release);
	print_first_string("board", "/sys/firmware/devicetree/base/model");
	print_first_string("controller_compatible", flash_path(flash, "../of_node/compatible"));

	len = readlink(flash_path(flash, "../device/driver"), text, sizeof(text) - 1);
	if (len > 0) {
		text[len] = '\0';
		driver = strrchr(text, '/') ? strrchr(text, '/') + 1 : text;
	}
	out_text("controller_driver", driver);
	out_flag("simulated", !strcmp(driver, "gd-sim"));
}

static void print_sfdp(const struct flash *flash)
{
	long done, len = read_file(flash_path(flash, "spi-nor/sfdp"), buf, sizeof(buf));
	char *line = text;

	if (len < 0) {
		out_text("sfdp", "none");
		return;
	}

	for (*line = '\0', done = 0; done < len; done += XXD_LINE) {
		format_hex(line, buf + done, len - done < XXD_LINE ? len - done : XXD_LINE);
		line = stpcpy(line + strlen(line), "\n");
	}
	out_block("sfdp", text);
	sha256_hex(buf, len, text);
	out_text("sfdp_sha256", text);
}

static void print_debugfs(const struct flash *flash, const char *name)
{
	char path[256];
	long len;

	snprintf(path, sizeof(path), "/sys/kernel/debug/spi-nor%.64s/%s",
		 strrchr(flash->dir, '/'), name);
	len = read_file(path, text, sizeof(text) - 1);
	if (len < 0)
		snprintf(text, sizeof(text), "missing (%s); is debugfs mounted?", strerror(errno));
	else
		text[len] = '\0';

	out_block(name, text);
}

static void print_mtd_info(int fd, const struct mtd *mtd)
{
	struct mtd_info_user info;
	int regions;

	if (ioctl(fd, MEMGETINFO, &info) || ioctl(fd, MEMGETREGIONCOUNT, &regions))
		fail_errno(mtd->node);

	out_row("mtd");
	out_text("device", mtd->node);
	out_text("type", info.type == MTD_NORFLASH ? "MTD_NORFLASH" : "other");
	out_number("flags", info.flags);
	out_size("size", info.size);
	out_size("erasesize", info.erasesize);
	out_number("writesize", info.writesize);
	out_number("oobsize", info.oobsize);
	out_number("regions", regions);
	out_end();
}

/* Wrong dummy clocks shift the data, which shows between reads of different starts. */
static bool reads_agree(int fd)
{
	static __u8 again[sizeof(buf)];
	__u32 skip;

	if (pread(fd, buf, sizeof(buf), 0) != sizeof(buf))
		return false;

	for (skip = 0; skip < 300; skip += 37) {
		ssize_t len = sizeof(buf) - skip;

		if (pread(fd, again, len, skip) != len || memcmp(again, buf + skip, len))
			return false;
	}

	return true;
}

void cmd_qualify(const struct flash *flash, const struct options *options)
{
	const struct mtd *mtd = flash->named ?: flash->mtds;
	struct range scratch = { };
	bool passed;
	int fd;

	if (!options->scratch != !options->allow_write)
		fail(BAD_USAGE, "--scratch and --allow-write go together");
	if (options->scratch)
		scratch = scratch_parse(flash, options->scratch);

	fd = mtd_open(mtd, options->allow_write);
	print_board(flash);
	print_identity(flash);
	out_text("partname", flash_get(flash, "spi-nor/partname") ?: "");
	out_text("manufacturer", flash_get(flash, "spi-nor/manufacturer") ?: "");
	print_sfdp(flash);
	print_debugfs(flash, "capabilities");
	print_debugfs(flash, "params");
	if (flash_lacks_extras(flash))
		out_block("registers", "missing; this file needs " EXTRAS_SYMBOL);
	else
		print_debugfs(flash, "registers");
	print_mtd_info(fd, mtd);

	passed = reads_agree(fd);
	out_list("checks");
	out_row(NULL);
	out_text("check", "reads agree");
	out_text("result", passed ? "passed" : "FAILED");
	out_end();
	if (passed && scratch.size && !options->dry_run)
		passed = scratch_check(flash, scratch);
	out_end();

	if (!scratch.size)
		out_text("note", "the checks that write need --scratch and --allow-write");
	else if (options->dry_run)
		out_text("note", "the checks that write are left out of a dry run");
	if (!passed)
		fail(CHECK_FAILED, "a check failed; please report this output");
}
