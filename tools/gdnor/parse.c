// SPDX-License-Identifier: GPL-2.0
/* Parses sizes as people type them, such as 256K, 0.25 MB or 0x40000. */
#include "gdnor.h"

/* Returns 0 for an unknown unit. KB and MB are binary too, as flash sizes always are. */
__u32 unit_bytes(const char *text)
{
	if (!strcasecmp(text, "K") || !strcasecmp(text, "KB") || !strcasecmp(text, "KiB"))
		return 1 << 10;
	if (!strcasecmp(text, "M") || !strcasecmp(text, "MB") || !strcasecmp(text, "MiB"))
		return 1 << 20;

	return !*text || !strcasecmp(text, "B") ? 1 : 0;
}

__u32 parse_size(const char *option, const char *text)
{
	bool is_hex = !strncasecmp(text, "0x", 2);
	char *rest;
	double bytes = strtod(text, &rest);
	__u32 unit = unit_bytes(rest + strspn(rest, " "));

	/* strtod() also takes signs, exponents and hexadecimal fractions. */
	if (!isdigit((unsigned char)*text) || !unit || rest[-1] == '.' ||
	    text + strcspn(text, is_hex ? ".pP" : "eE") < rest)
		fail(BAD_USAGE, "%s: '%s' is not a number like 4096, 256K, 0.25 MiB or 0x40000",
		     option, text);

	bytes *= unit;
	if (bytes > UINT32_MAX)
		fail(BAD_USAGE, "%s: '%s' is too large", option, text);
	if (bytes != (__u32)bytes)
		fail(BAD_USAGE, "%s: '%s' is not a whole number of bytes", option, text);

	return bytes;
}
