// SPDX-License-Identifier: GPL-2.0
/* Reads and writes files in sysfs. Each access needs one descriptor, and only for a moment. */
#include "gdnor.h"

struct flash flash;

const char *join(const char *dir, const char *name)
{
	static char path[PATH_MAX + 64];

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return path;
}

/* Returns a file's text without its last newline, or NULL with errno set. */
const char *try_text(const char *dir, const char *name)
{
	static char text[8192];
	long len = read_file(join(dir, name), text, sizeof(text) - 1);

	if (len < 0)
		return NULL;

	text[len && text[len - 1] == '\n' ? len - 1 : len] = '\0';
	return text;
}

/* Like try_text(), but returns "" for a missing file, and ends the program on other errors. */
const char *read_text(const char *dir, const char *name)
{
	const char *text = try_text(dir, name);

	if (!text && errno != ENOENT)
		fail_errno(join(dir, name));

	return text ?: "";
}

bool exists(const char *dir, const char *name)
{
	return !access(join(dir, name), F_OK);
}

bool setting_is(const char *name, const char *value)
{
	return !strcmp(read_text(flash.gd, name), value);
}

/* Returns 0 or an errno. EACCES means a locked status register, so a denied open gives EPERM. */
int write_setting(const char *name, const char *value)
{
	int fd = open(join(flash.gd, name), O_WRONLY), error;

	if (fd < 0)
		return errno == EACCES ? EPERM : errno;

	error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	close(fd);
	return error;
}

/* Reads a file with a start and a size on each line. */
void read_ranges(const char *name, struct ranges *ranges)
{
	char *text = (char *)read_text(flash.gd, name);

	for (ranges->count = 0; ranges->count < MAX_RANGES; ranges->count++) {
		struct range *range = &ranges->at[ranges->count];

		range->start = strtoul(text, &text, 0);
		range->size = strtoul(text, &text, 0);
		if (!range->size)
			break;
	}
}
