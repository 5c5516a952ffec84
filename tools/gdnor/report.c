// SPDX-License-Identifier: GPL-2.0
/*
 * The part of gdnor qualify's report that only collects facts. They are the ones that the
 * kernel's Documentation/driver-api/mtd/spi-nor.rst asks for in a patch that adds a
 * flash. The report is meant to be posted in public, so it has no OTP contents and no
 * unique ID.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "qualify.h"

/* The bytes in a line of "xxd -p", which is the format that spi-nor.rst asks for. */
#define XXD_LINE	30

#define SFDP_UID_START	0x80
#define SFDP_UID_LEN	12

static __u8 buf[4096];
static char text[3 * sizeof(buf)];

/* A device tree property can be a list of strings. The first is the most specific. */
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

/*
 * Blanks out the unique ID in the SFDP data in buf. GM25VQ64C keeps its ID there. The XMC
 * and Eon chips that it resembles may do so too, so their JEDEC IDs are included.
 */
static void hide_unique_id(const struct flash *flash, long len)
{
	const char *id = flash_get(flash, "spi-nor/jedec_id") ?: "";

	if (len <= SFDP_UID_START || (strncmp(id, "2070", 4) && strncmp(id, "1c", 2)))
		return;

	memset(buf + SFDP_UID_START, 0xff, SFDP_UID_LEN);
	leave_out("SFDP from 80h to 8Bh", "it may be the unique ID, and is shown as FFh");
}

static void print_sfdp(const struct flash *flash)
{
	long done, len = read_file(flash_path(flash, "spi-nor/sfdp"), buf, sizeof(buf));
	char *line = text;

	if (len < 0) {
		out_text("sfdp", "none");
		return;
	}

	hide_unique_id(flash, len);
	for (*line = '\0', done = 0; done < len; done += XXD_LINE) {
		format_hex(line, buf + done, len - done < XXD_LINE ? len - done : XXD_LINE);
		line = stpcpy(line + strlen(line), "\n");
	}
	out_block("sfdp", text);
	sha256_hex(buf, len, text);
	out_text("sfdp_sha256", text);
}

/*
 * Returns the text of one of the flash's debugfs files, or a message that says why it is
 * missing. The buffer is reused by the other functions in this file.
 */
const char *debugfs_text(const struct flash *flash, const char *name)
{
	char path[256];
	long len;

	snprintf(path, sizeof(path), "/sys/kernel/debug/spi-nor%.64s/%s",
		 strrchr(flash->dir, '/'), name);
	len = read_file(path, text, sizeof(text) - 1);
	if (len < 0)
		snprintf(text, sizeof(text), "missing (%s)%s", strerror(errno),
			 errno == ENOENT ? "; is debugfs mounted?" : "");
	else
		text[len] = '\0';

	return text;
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

void print_report(const struct flash *flash, const struct mtd *mtd, int fd)
{
	print_board(flash);
	print_identity(flash);
	if (flash->is_ours)
		print_driver_options(flash);
	else
		out_text("stock_driver", flash_why_not_ours(flash));

	out_text("partname", flash_get(flash, "spi-nor/partname") ?: "");
	out_text("manufacturer", flash_get(flash, "spi-nor/manufacturer") ?: "");
	print_sfdp(flash);
	out_block("capabilities", debugfs_text(flash, "capabilities"));
	out_block("params", debugfs_text(flash, "params"));
	if (flash_lacks_extras(flash))
		out_block("registers", "missing; this file needs " EXTRAS_SYMBOL);
	else if (flash->is_ours)
		out_block("registers", debugfs_text(flash, "registers"));

	print_mtd_info(fd, mtd);
}

/* Prints what the driver has found out about the chip where the datasheet is silent. */
void print_findings(const struct flash *flash)
{
	if (!flash->is_ours) {
		leave_out("registers and findings", NOT_OURS);
		return;
	}

	print_setting(flash, "address_keeps_ear", false);
}
