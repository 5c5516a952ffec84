// SPDX-License-Identifier: GPL-2.0
/* Parses sizes as people type them, such as 256K, 0.25 MB or 0x40000. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "gdnor.h"

/*
 * The most digits that a size may have after its decimal point. That is enough for any
 * fraction of a MiB that comes to whole bytes and that anyone would type.
 */
#define MAX_DECIMALS	12

/* Returns 0 for an unknown unit. KB and MB are binary too, as flash sizes always are. */
static __u32 unit_bytes(const char *text)
{
	static const struct {
		const char *name;
		__u32 bytes;
	} units[] = {
		{ "", 1 }, { "B", 1 },
		{ "K", 1 << 10 }, { "KB", 1 << 10 }, { "KiB", 1 << 10 },
		{ "M", 1 << 20 }, { "MB", 1 << 20 }, { "MiB", 1 << 20 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcasecmp(text, units[i].name))
			return units[i].bytes;

	return 0;
}

bool is_size_unit(const char *text)
{
	return *text && unit_bytes(text);
}

__u32 parse_size(const char *option, const char *text)
{
	bool is_hex = !strncasecmp(text, "0x", 2);
	unsigned long long whole, decimals = 0, scale = 1;
	unsigned int digits = 0;
	__u32 unit;
	char *rest;

	errno = 0;
	whole = strtoull(text, &rest, is_hex ? 16 : 10);
	if (!is_hex && rest[0] == '.' && isdigit((unsigned char)rest[1])) {
		for (rest++; isdigit((unsigned char)*rest) && digits < MAX_DECIMALS; digits++) {
			decimals = 10 * decimals + (*rest++ - '0');
			scale *= 10;
		}
	}

	unit = unit_bytes(rest + strspn(rest, " "));
	if (!isdigit((unsigned char)*text) || !unit)
		fail(BAD_USAGE,
		     "%s: '%s' is not a number like 4096, 256K, 256 KiB, 0.25M or 0x40000",
		     option, text);
	if (errno || whole > UINT32_MAX / unit)
		fail(BAD_USAGE, "%s: '%s' is too large", option, text);
	if (decimals * unit % scale)
		fail(BAD_USAGE, "%s: '%s' is not a whole number of bytes", option, text);

	return whole * unit + decimals * unit / scale;
}
