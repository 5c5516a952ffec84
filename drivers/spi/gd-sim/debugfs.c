// SPDX-License-Identifier: GPL-2.0
/*
 * A board's files in debugfs. "array" and "otp" are the chip's contents as raw bytes.
 * Reading or writing them sends no command, takes no simulated time and ignores protection.
 * "log" has the latest violations, and "commands" counts the opcodes that the chip has received.
 */
#include <linux/debugfs.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "sim.h"

struct dentry *gdsim_debugfs_root;

/*
 * Reads the array or OTP into @to, or writes it from @from; the other pointer is NULL. The
 * data goes through a kernel buffer because user memory must not be touched under the lock.
 * A page fault there might have to read this very flash, and would deadlock.
 */
static ssize_t access_cells(struct file *file, char __user *to, const char __user *from,
			    size_t count, loff_t *pos, bool otp)
{
	struct gdsim *sim = file->private_data;
	struct gdsim_chip *chip = &sim->chip;
	size_t size;
	ssize_t ret;
	u8 *buf, *cells;

	count = min_t(size_t, count, SZ_32M);
	buf = from ? vmemdup_user(from, count) : kvmalloc(count, GFP_KERNEL);
	if (!buf)
		return -ENOMEM;
	if (IS_ERR(buf))
		return PTR_ERR(buf);

	gdsim_lock(sim);
	cells = otp ? chip->otp : chip->array;
	size = otp ? chip->model->otp->size * chip->model->otp->count : chip->model->size;
	ret = *pos < size ? min_t(size_t, count, size - *pos) : 0;
	if (ret && from)
		memcpy(cells + *pos, buf, ret);
	else if (ret)
		memcpy(buf, cells + *pos, ret);
	gdsim_unlock(sim);

	if (from && count && !ret)
		ret = -ENOSPC;
	else if (!from && copy_to_user(to, buf, ret))
		ret = -EFAULT;
	else
		*pos += ret;

	kvfree(buf);
	return ret;
}

static ssize_t array_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	return access_cells(file, buf, NULL, count, pos, false);
}

static ssize_t array_write(struct file *file, const char __user *buf, size_t count, loff_t *pos)
{
	return access_cells(file, NULL, buf, count, pos, false);
}

static ssize_t otp_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	return access_cells(file, buf, NULL, count, pos, true);
}

static ssize_t otp_write(struct file *file, const char __user *buf, size_t count, loff_t *pos)
{
	return access_cells(file, NULL, buf, count, pos, true);
}

static const struct file_operations array_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.read = array_read,
	.write = array_write,
	.llseek = default_llseek,
};

static const struct file_operations otp_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.read = otp_read,
	.write = otp_write,
	.llseek = default_llseek,
};

static int log_show(struct seq_file *s, void *unused)
{
	struct gdsim *sim = s->private;
	u32 i, count;

	gdsim_lock(sim);
	count = sim->chip.stats.violations;
	for (i = count - min_t(u32, count, GDSIM_LOG_LINES); i < count; i++)
		seq_printf(s, "%s\n", sim->chip.log[i % GDSIM_LOG_LINES]);
	gdsim_unlock(sim);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(log);

static int commands_show(struct seq_file *s, void *unused)
{
	struct gdsim *sim = s->private;
	const u64 *counts = sim->chip.stats.opcodes;
	u32 opcode;

	gdsim_lock(sim);
	for (opcode = 0; opcode < ARRAY_SIZE(sim->chip.stats.opcodes); opcode++)
		if (counts[opcode])
			seq_printf(s, "%02x %llu\n", opcode, counts[opcode]);
	gdsim_unlock(sim);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(commands);

/* Creates the board's directory, which gdsim_free() removes. The caller need hold no lock. */
void gdsim_debugfs_add(struct gdsim *sim)
{
	sim->debugfs = debugfs_create_dir(sim->chip.name, gdsim_debugfs_root);
	debugfs_create_file("array", 0600, sim->debugfs, sim, &array_fops);
	debugfs_create_file("otp", 0600, sim->debugfs, sim, &otp_fops);
	debugfs_create_file("log", 0400, sim->debugfs, sim, &log_fops);
	debugfs_create_file("commands", 0400, sim->debugfs, sim, &commands_fops);
}
