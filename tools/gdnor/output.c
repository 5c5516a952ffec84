// SPDX-License-Identifier: GPL-2.0
/*
 * Prints results, warnings and errors, and ends the program.
 *
 * A command describes its result as keys with values, which it can group into lists and rows. This
 * file prints them as text, or with --json as JSON, where a list is an array and a row is an
 * object. Standard output is then always one complete object, even if the command fails halfway.
 */
#include "gdnor.h"

bool out_json;

/* fail() appends this to its message. A command sets it while it has a change to undo. */
const char *fail_suffix = "";

/* The open lists and rows. As text, a list has a line for each item, and a row is one line. */
static struct level {
	bool is_list, has_items;
} levels[4];
static int depth;

static char warnings[8][256];
static unsigned int warning_count;

/* The length of the multi-byte UTF-8 sequence at @s, or 0 if it is invalid or a control code. */
static int utf8_length(const unsigned char *s)
{
	static const __u32 least[] = { 0, 0, 0xa0, 0x800, 0x10000 };
	int len = 0;
	__u32 code;

	/* The first byte starts with as many ones as the sequence has bytes. */
	while (*s << len & 0x80)
		len++;
	if (len < 2 || len > 4)
		return 0;

	code = *s & (0x7f >> len);
	for (int i = 1; i < len; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (s[i] & 0x3f);
	}

	return code < least[len] || code > 0x10ffff || code >> 11 == 0xd800 >> 11 ? 0 : len;
}

/*
 * Names come from device trees and from users. Escaping keeps them from sending control sequences
 * to a terminal, and from breaking the JSON. Returns the width of the text output, in characters.
 * If @file is NULL, nothing is printed.
 */
size_t put_escaped(FILE *file, const char *text, bool json)
{
	const unsigned char *s = (const unsigned char *)text;
	size_t width = 0;
	int len;

	for (; *s; s += len ?: 1) {
		len = *s < 0x80 ? !iscntrl(*s) : utf8_length(s);
		width += len ? 1 : strlen("\\xff");
		if (!file)
			continue;

		if (!len)
			fprintf(file, json ? "\\u%04x" : "\\x%02x", *s);
		else if (json && strchr("\"\\", *s))
			fprintf(file, "\\%c", *s);
		else
			fwrite(s, len, 1, file);
	}

	return width;
}

static bool in_row(void)
{
	return depth && !levels[depth].is_list;
}

static void put_key(const char *key)
{
	bool first = !levels[depth].has_items;

	levels[depth].has_items = true;
	if (out_json) {
		if (!first)
			fputs(", ", stdout);
		else if (!depth)
			putchar('{');
		if (key)
			printf("\"%s\": ", key);
		return;
	}

	if (in_row() && !first)
		fputs(", ", stdout);
	else if (!in_row() && depth)
		fputs("  ", stdout);

	for (const char *c = key ?: ""; *c; c++)
		putchar(*c == '_' ? ' ' : *c);
	if (key)
		fputs(in_row() ? " " : ": ", stdout);
}

static void end_value(void)
{
	if (!out_json && !in_row())
		putchar('\n');
}

static void open_level(const char *key, bool is_list)
{
	put_key(key);
	if (out_json)
		putchar(is_list ? '[' : '{');
	else if (is_list)
		putchar('\n');
	levels[++depth] = (struct level){ .is_list = is_list };
}

void out_list(const char *key)
{
	open_level(key, true);
}

void out_row(const char *key)
{
	open_level(key, false);
}

void out_end(void)
{
	struct level level = levels[depth--];

	if (out_json)
		putchar(level.is_list ? ']' : '}');
	else if (!level.is_list)
		end_value();
	else if (!level.has_items)
		puts("  none");
}

void out_text(const char *key, const char *text)
{
	put_key(key);
	fputs(out_json ? "\"" : "", stdout);
	put_escaped(stdout, text, out_json);
	fputs(out_json ? "\"" : "", stdout);
	end_value();
}

/* Prints a value of several lines, such as a debugfs file. Text output indents them. */
void out_block(const char *key, const char *lines)
{
	size_t len;

	if (out_json) {
		out_text(key, lines);
		return;
	}

	put_key(key);
	putchar('\n');
	for (; *lines; lines += len + !!lines[len]) {
		len = strcspn(lines, "\n");
		printf("    %.*s\n", (int)len, lines);
	}
}

static __printf(2, 3) void out_value(const char *key, const char *fmt, ...)
{
	va_list args;

	put_key(key);
	va_start(args, fmt);
	vprintf(fmt, args);
	va_end(args);
	end_value();
}

void out_number(const char *key, __u64 value)
{
	out_value(key, "%llu", (unsigned long long)value);
}

void out_hex(const char *key, __u32 value)
{
	out_value(key, out_json ? "%u" : "0x%x", value);
}

const char *format_size(__u32 bytes)
{
	static char text[16];

	if (!bytes || bytes % 1024)
		snprintf(text, sizeof(text), "%u", bytes);
	else if (bytes % (1024 * 1024))
		snprintf(text, sizeof(text), "%uKiB", bytes >> 10);
	else
		snprintf(text, sizeof(text), "%uMiB", bytes >> 20);

	return text;
}

void out_size(const char *key, __u32 bytes)
{
	if (out_json)
		out_number(key, bytes);
	else
		out_text(key, format_size(bytes));
}

void out_flag(const char *key, bool value)
{
	if (out_json)
		out_value(key, value ? "true" : "false");
	else
		out_value(key, value ? "yes" : "no");
}

/* Adds the keys "start" and "size" to the row that is open. */
void out_span(struct range range)
{
	out_hex("start", range.start);
	out_size("size", range.size);
}

void out_range(const char *key, struct range range)
{
	if (out_json || range.size) {
		out_row(key);
		out_span(range);
		out_end();
	} else {
		out_text(key, "nothing");
	}
}

void out_ranges(const char *key, const struct ranges *ranges)
{
	out_list(key);
	for (unsigned int i = 0; i < ranges->count; i++)
		out_range(NULL, ranges->at[i]);
	out_end();
}

/* Takes up to MAX_OTP bytes. */
const char *format_hex(const __u8 *bytes, size_t len)
{
	static char text[2 * MAX_OTP + 1];

	*text = '\0';
	for (size_t i = 0; i < len; i++)
		sprintf(text + 2 * i, "%02x", bytes[i]);

	return text;
}

static void put_message(const char *prefix, const char *message)
{
	fputs(prefix, stderr);
	put_escaped(stderr, message, false);
	fputc('\n', stderr);
}

/* Prints a warning on standard error at once, and keeps it for the JSON list "warnings". */
void out_warning(const char *fmt, ...)
{
	char message[sizeof(*warnings)];
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);

	put_message("gdnor: warning: ", message);
	if (warning_count < ARRAY_SIZE(warnings))
		strcpy(warnings[warning_count++], message);
}

/* Closes the open lists and rows, completes the JSON object, and exits. @message may be NULL. */
void finish(enum status status, const char *message)
{
	while (depth)
		out_end();

	if (out_json && warning_count) {
		out_list("warnings");
		for (unsigned int i = 0; i < warning_count; i++)
			out_text(NULL, warnings[i]);
		out_end();
	}
	if (out_json && message)
		out_text("error", message);
	if (out_json) {
		out_number("status", status);
		puts("}");
	}

	if ((fflush(stdout) || ferror(stdout)) && status == DONE) {
		status = FAILED;
		message = "cannot write the output";
	}
	if (message)
		put_message("gdnor: ", message);

	exit(status);
}

void fail(enum status status, const char *fmt, ...)
{
	char message[1024];
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message) - strlen(fail_suffix), fmt, args);
	va_end(args);
	strcat(message, fail_suffix);
	finish(status, message);
}

/* Like strerror(), but explains the errors that the driver returns for a silent or stuck chip. */
const char *describe_error(int error)
{
	if (error == EIO)
		return "the flash does not answer, or answers wrongly (check supply and wiring)";
	if (error == ETIMEDOUT)
		return "the flash stays busy (check supply and wiring)";

	return strerror(error);
}

/* For a failed call to the flash, or to its files in sysfs. */
void fail_errno(const char *what)
{
	if (errno == EACCES || errno == EPERM)
		fail(NO_PERMISSION, "%s: permission denied; run gdnor as root", what);

	fail(FAILED, "%s: %s", what, describe_error(errno));
}
