// SPDX-License-Identifier: GPL-2.0
/*
 * What an MTD method has to know of its caller, and can find out only by looking.
 * Both would be simple in mtdchar.c, but spi-nor.ko has to work on its own.
 */
#include <linux/fdtable.h>
#include <linux/fs.h>
#include <linux/major.h>
#include <linux/mtd/mtd.h>
#include <linux/sched/signal.h>

#include "turn.h"

static int gd_file_is_mtd(const void *mtd, struct file *file, unsigned int fd)
{
	const struct inode *inode = file_inode(file);

	return S_ISCHR(inode->i_mode) && imajor(inode) == MTD_CHAR_MAJOR &&
	       iminor(inode) / 2 == ((const struct mtd_info *)mtd)->index;
}

/* Looks at @mtd and at the partitions in it. */
static bool gd_caller_has_open(struct mtd_info *mtd, struct gd_range range)
{
	struct gd_range extent = { mtd_get_master_ofs(mtd, 0), mtd->size };
	struct mtd_info *child;

	if (!gd_range_contains(extent, range))
		return false;
	if (device_is_registered(&mtd->dev) && iterate_fd(current->files, 0, gd_file_is_mtd, mtd))
		return true;

	list_for_each_entry(child, &mtd->partitions, part.node)
		if (gd_caller_has_open(child, range))
			return true;

	return false;
}

/*
 * UBI and JFFS2 do their I/O in whichever task calls them, and take any error
 * for a failing flash: UBI turns read-only. So data is dropped only for a task
 * that has those bytes open as /dev/mtdN.
 * Context: the task of @req. Return: whether it has been killed and may drop @req.
 */
bool gd_caller_gives_up(struct mtd_info *mtd, const struct gd_request *req)
{
	bool direct;

	if (!fatal_signal_pending(current) || req->kind == GD_SYSTEM)
		return false;
	if (req->kind == GD_CONTROL)
		return true;

	/* Whoever has this mutex may be waiting for the chip. */
	if (!mutex_trylock(&mtd->master.partitions_lock))
		return false;

	direct = gd_caller_has_open(mtd, req->range);
	mutex_unlock(&mtd->master.partitions_lock);
	return direct;
}

/* The low bits of a mutex's owner are flags. */
static bool gd_caller_holds(struct mutex *mutex)
{
#ifdef CONFIG_PREEMPT_RT
	unsigned long owner = (unsigned long)READ_ONCE(mutex->rtmutex.owner);
#else
	unsigned long owner = atomic_long_read(&mutex->owner);
#endif

	return round_down(owner, 8) == (unsigned long)current;
}

/*
 * mtdchar holds one mutex for all partitions throughout each ioctl, so during a
 * MEMERASE not even MEMGETINFO gets through, and its caller cannot be killed.
 * The mutex guards a file's mode and changes to the partitions. A request needs
 * neither, unless it comes from such a change, which holds mtd_table_mutex.
 * Context: before @req waits for anything.
 */
void gd_caller_let_ioctls_in(struct mtd_info *mtd, struct gd_request *req)
{
	req->in_ioctl = gd_caller_holds(&mtd->master.chrdev_lock) &&
			!gd_caller_holds(&mtd_table_mutex);
	if (req->in_ioctl)
		mutex_unlock(&mtd->master.chrdev_lock);
}

/* Context: after @req has given up its turn and its claim. */
void gd_caller_return_to_ioctl(struct mtd_info *mtd, const struct gd_request *req)
{
	if (req->in_ioctl)
		mutex_lock(&mtd->master.chrdev_lock);
}
