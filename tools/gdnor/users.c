// SPDX-License-Identifier: GPL-2.0
/*
 * Finds out who is using an MTD: a file system, UBI, or a process that has it open for writing.
 * Each describe_*() returns whether it has found such a user. If so, it has put the user and the
 * way to get rid of it into @text.
 */
#include "gdnor.h"

#define MTD_BLOCK_MAJOR	31
#define TEXT_SIZE	300

/* This finds JFFS2 too, since a mount on an MTD reports the device number of its mtdblock. */
static bool describe_mount(const struct mtd *mtd, bool only_writers, char *text)
{
	FILE *mounts = fopen("/proc/self/mountinfo", "r");
	char *line = NULL, place[256];
	unsigned int major, minor;
	bool found = false;
	size_t size;

	if (!mounts)
		return false;

	/* The last field has the file system's options, and starts with "rw" or "ro". */
	while (!found && getline(&line, &size, mounts) > 0)
		found = sscanf(line, "%*u %*u %u:%u %*s %255s", &major, &minor, place) == 3 &&
			major == MTD_BLOCK_MAJOR && minor == mtd->number &&
			!(only_writers && !strncmp(strrchr(line, ' '), " ro", 3));

	free(line);
	fclose(mounts);
	return found && snprintf(text, TEXT_SIZE, "is mounted; run umount %s", place);
}

static bool describe_ubi(const struct mtd *mtd, char *text)
{
	glob_t devices = { };
	bool found = false;

	glob("/sys/class/ubi/ubi*", 0, NULL, &devices);
	for (size_t i = 0; i < devices.gl_pathc; i++)
		found |= atoi(try_text(devices.gl_pathv[i], "mtd_num") ?: "-1") == (int)mtd->number;

	globfree(&devices);
	return found && snprintf(text, TEXT_SIZE, "has UBI; run ubidetach -m %u", mtd->number);
}

/* The link for a descriptor in /proc is writable if the descriptor is. */
static bool describe_process(const struct mtd *mtd, char *text)
{
	glob_t links = { };
	char block[32];
	long pid = 0;

	snprintf(block, sizeof(block), "/dev/mtdblock%u", mtd->number);
	glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &links);
	for (size_t i = 0; i < links.gl_pathc && !pid; i++) {
		const char *link = links.gl_pathv[i];
		char file[32] = "";
		struct stat st;

		if (readlink(link, file, sizeof(file) - 1) > 0 &&
		    (!strcmp(file, mtd->node) || !strcmp(file, block)) &&
		    !lstat(link, &st) && st.st_mode & 0200)
			pid = strtol(link + strlen("/proc/"), NULL, 10);
	}

	globfree(&links);
	return pid && snprintf(text, TEXT_SIZE, "is open for writing; let process %ld end", pid);
}

/*
 * Returns a sentence about a user of @range, or NULL if there is none. With @only_writers, it
 * leaves out the users that cannot write there: read-only ones such as squashfs, and those whose
 * bytes are protected already. With --yes, the user vouches that no joined MTD lies there.
 */
const char *find_user(struct range range, bool only_writers)
{
	static char sentence[3 * TEXT_SIZE];
	struct ranges unwritable = before.live;
	char text[TEXT_SIZE];

	for (const struct mtd *mtd = flash.mtds; mtd < flash.joined_end; mtd++) {
		struct range common = mtd->joined ? range : range_common(mtd->range, range);
		bool can_write;

		/* A joined MTD may lie anywhere, but cannot write to a read-only partition. */
		if (mtd == flash.end)
			ranges_add_all(&unwritable, &flash.read_only);
		can_write = mtd->writable && bytes_within(&unwritable, common) < common.size;
		if ((only_writers ? !can_write : !common.size) || (mtd->joined && options.yes))
			continue;

		if (describe_mount(mtd, only_writers, text) || describe_ubi(mtd, text) ||
		    describe_process(mtd, text)) {
			sprintf(sentence, "'%s' (%s)%s %s", mtd->name, mtd->node, mtd->joined ?
				", which mtd-concat may put here (if not, add --yes)," : "", text);
			return sentence;
		}
	}

	return NULL;
}
