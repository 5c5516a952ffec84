// SPDX-License-Identifier: GPL-2.0
/* Parses the value of --hex: hexadecimal bytes in the forms that people type and save. */
#include "gdnor.h"

#define BLANKS		" \t\r\n"
#define UTF8_MARK	"\xef\xbb\xbf"

/*
 * Windows PowerShell saves text as UTF-16, with a byte order mark. If @text starts with such a
 * mark, this converts it in place to one byte for each character. Other text stays as it is.
 * Returns the new length.
 */
size_t narrow_utf16(char *text, size_t len)
{
	size_t low = !strncmp(text, "\xfe\xff", 2), from, to = 0;

	if (len % 2 || (!low && strncmp(text, "\xff\xfe", 2)))
		return len;

	for (from = 2; from < len; from += 2)
		text[to++] = text[from + !low] ? '?' : text[from + low];

	text[to] = '\0';
	return to;
}

static __noreturn void refuse(const char *expected, size_t position)
{
	fail(BAD_USAGE, "--hex: expected %s at character %zu, as in 02:1a, 0x021A or 021a.3b4c",
	     expected, position + 1);
}

/* Moves *at past any 0x, and returns the number of digits that follow. */
static size_t group_length(const char *text, size_t *at)
{
	size_t digits;

	if (!strncasecmp(text + *at, "0x", 2))
		*at += 2;

	digits = strspn(text + *at, "0123456789abcdefABCDEF");
	if (!digits || digits % 2)
		refuse("a pair of hexadecimal digits", *at + digits - digits % 2);

	return digits;
}

/* The length of a separator, which has white space and at most one colon, dash or dot. */
static size_t gap_length(const char *gap)
{
	size_t len = strspn(gap, BLANKS);

	if (gap[len] && strchr(":-.", gap[len]))
		len += 1 + strspn(gap + len + 1, BLANKS);

	return len;
}

/*
 * Parses groups of digits, where each group is whole bytes and may start with 0x. @text has @len
 * bytes and a NUL after them. Returns the number of bytes that the text describes. That may be more
 * than @size, but only the first @size are put into @bytes.
 */
size_t parse_hex(const char *text, size_t len, __u8 *bytes, size_t size)
{
	size_t at = strncmp(text, UTF8_MARK, 3) ? 0 : 3, count = 0, gap = 0, previous = 0;
	bool has_lines = false, is_uneven = false;

	at += strspn(text + at, BLANKS);
	for (;;) {
		const char *before = text + at - gap;
		size_t digits = group_length(text, &at);

		/* Dots are for the form 021a.3b4c. 10.20.30.40 is more likely decimal. */
		if (memchr(before, '.', gap) && (digits != 4 || previous != 4))
			refuse("four digits on both sides of the dot", at);
		if (memchr(before, '\n', gap))
			has_lines = true;
		else if (previous && digits != previous)
			is_uneven = true;

		/*
		 * Each line of a hex dump begins with an offset, which must not be taken for data.
		 * The offset gives itself away by being a group of a different length.
		 */
		if (has_lines && is_uneven)
			refuse("lines with groups of one length, and no offsets", at);

		for (previous = digits; digits; digits -= 2, at += 2, count++)
			if (count < size)
				sscanf(text + at, "%2hhx", &bytes[count]);

		if (at + strspn(text + at, BLANKS) == len)
			return count;

		gap = gap_length(text + at);
		if (!gap)
			refuse("a pair of hexadecimal digits", at);
		at += gap;
	}
}
