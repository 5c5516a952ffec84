// SPDX-License-Identifier: GPL-2.0
/*
 * The simulator's user interface, and the module's entry points. Each directory that the
 * user makes in /sys/kernel/config/gd-sim is one board. files.def lists the files in such a
 * directory.
 */
#include <linux/configfs.h>
#include <linux/ctype.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "settings.h"

/**
 * struct gdsim_item - a board's directory
 * @item: the directory in configfs
 * @lock: lets only one of its files be read or written at a time. It is taken before
 *	sim->lock.
 * @sim: the board
 */
struct gdsim_item {
	struct config_item item;
	struct mutex lock;	/* serializes all access through configfs */
	struct gdsim *sim;
};

/**
 * struct gdsim_file - how to read and write one file
 * @show: formats the file's text. If NULL, the file shows the number at @offset.
 * @store: parses what is written. If NULL, a write sets the number at @offset.
 * @offset: where the number is in struct gdsim. It is a u32 unless @counter is set.
 * @min: the least value that may be written
 * @max: the greatest value that may be written
 * @allowed: if not 0, a mask in which bit n says that the value n may be written
 * @names: if not NULL, the words that stand for the values from 0 to @max
 * @counter: the number is a u64, and read-only
 * @wiring: a write fails with -EBUSY while the board is live
 * @locks_itself: call @store without sim->lock, since it calls functions that take that lock
 */
struct gdsim_file {
	ssize_t (*show)(struct gdsim *sim, char *page);
	int (*store)(struct gdsim *sim, const char *text);
	size_t offset;
	u32 min, max;
	u32 allowed;
	const char * const *names;
	bool counter;
	bool wiring;
	bool locks_itself;
};

/* The words for the values of an enum, each in the order of its enum. */
static const char * const drivers[] = { "spi-nor", "spidev", "none" };
static const char * const timings[] = { "typical", "spread", "slowest" };
static const char * const long_wrsrs[] = { "ignored", "works", "drops", "expected" };
static const char * const error_flags[] = { "clear", "stay", "hold-wip" };
static const char * const srp1s[] = { "locks", "dropped", "inert" };

static struct gdsim_item *to_gdsim_item(struct config_item *item)
{
	return container_of(item, struct gdsim_item, item);
}

static ssize_t show_file(struct config_item *item, const struct gdsim_file *file, char *page)
{
	struct gdsim_item *it = to_gdsim_item(item);
	void *value = (void *)it->sim + file->offset;
	ssize_t ret;

	mutex_lock(&it->lock);
	gdsim_lock(it->sim);
	if (file->show)
		ret = file->show(it->sim, page);
	else if (file->counter)
		ret = sprintf(page, "%llu\n", *(u64 *)value);
	else if (file->names)
		ret = sprintf(page, "%s\n", file->names[*(u32 *)value]);
	else
		ret = sprintf(page, "%u\n", *(u32 *)value);
	gdsim_unlock(it->sim);
	mutex_unlock(&it->lock);
	return ret;
}

static int store_number(struct gdsim *sim, const struct gdsim_file *file, const char *text)
{
	u32 value;
	int ret;

	if (file->names) {
		ret = match_string(file->names, file->max + 1, text);
		value = ret;
	} else {
		ret = kstrtou32(text, 0, &value);
	}
	if (ret < 0)
		return ret;
	if (value < file->min || value > file->max ||
	    (file->allowed && !(file->allowed & BIT(value))))
		return -EINVAL;

	*(u32 *)((void *)sim + file->offset) = value;
	return 0;
}

static int store_text(struct gdsim *sim, const struct gdsim_file *file, const char *text)
{
	int ret;

	if (file->wiring && sim->pdev)
		return -EBUSY;
	if (file->locks_itself)
		return file->store(sim, text);

	gdsim_lock(sim);
	if (file->store)
		ret = file->store(sim, text);
	else
		ret = store_number(sim, file, text);
	gdsim_unlock(sim);
	return ret;
}

static ssize_t store_file(struct config_item *item, const struct gdsim_file *file,
			  const char *page, size_t count)
{
	char *text = kstrndup(page, count, GFP_KERNEL);
	struct gdsim_item *it = to_gdsim_item(item);
	int ret;

	if (!text)
		return -ENOMEM;

	mutex_lock(&it->lock);
	ret = store_text(it->sim, file, strim(text));
	mutex_unlock(&it->lock);
	kfree(text);
	if (ret)
		return ret;

	return count;
}

/*
 * configfs does not tell a callback which file it is called for. So this macro gives each
 * file a pair of callbacks of its own, which pass on the file's description.
 */
#define GDSIM_FILE(_name, _mode, ...)							\
static const struct gdsim_file _name##_file = { __VA_ARGS__ };				\
static ssize_t _name##_show(struct config_item *item, char *page)			\
{											\
	return show_file(item, &_name##_file, page);					\
}											\
static ssize_t _name##_store(struct config_item *item, const char *page, size_t count);	\
static struct configfs_attribute _name##_attr = {					\
	.ca_name = #_name,								\
	.ca_mode = (_mode),								\
	.ca_owner = THIS_MODULE,							\
	.show = _name##_show,								\
	.store = _name##_store,								\
};											\
static ssize_t _name##_store(struct config_item *item, const char *page, size_t count)	\
{											\
	return store_file(item, &_name##_file, page, count);				\
}

#include "files.def"
#undef GDSIM_FILE

static struct configfs_attribute *gdsim_attrs[] = {
#define GDSIM_FILE(_name, ...)	&_name##_attr,
#include "files.def"
	NULL
};

static void gdsim_release(struct config_item *item)
{
	struct gdsim_item *it = to_gdsim_item(item);

	gdsim_free(it->sim);
	kfree(it);
}

static struct configfs_item_operations gdsim_item_ops = {
	.release = gdsim_release,
};

static const struct config_item_type gdsim_item_type = {
	.ct_item_ops = &gdsim_item_ops,
	.ct_attrs = gdsim_attrs,
	.ct_owner = THIS_MODULE,
};

static struct config_item *gdsim_make_item(struct config_group *group, const char *name)
{
	struct gdsim_item *it;
	struct gdsim *sim;
	const char *c;

	/* The name goes into the kernel log, so allow only printable ASCII without spaces. */
	for (c = name; *c; c++)
		if (!isascii(*c) || !isgraph(*c))
			return ERR_PTR(-EINVAL);

	sim = gdsim_new(name, gdsim_model_at(0)->name);
	if (IS_ERR(sim))
		return ERR_CAST(sim);

	it = kzalloc(sizeof(*it), GFP_KERNEL);
	if (!it) {
		gdsim_free(sim);
		return ERR_PTR(-ENOMEM);
	}

	it->sim = sim;
	mutex_init(&it->lock);
	config_item_init_type_name(&it->item, name, &gdsim_item_type);
	return &it->item;
}

static ssize_t gdsim_parts_show(struct config_item *item, char *page)
{
	const struct gdsim_model *model;
	unsigned int i;
	ssize_t len = 0;

	for (i = 0; (model = gdsim_model_at(i)); i++)
		len += sprintf(page + len, "%s\n", model->name);

	return len;
}
CONFIGFS_ATTR_RO(gdsim_, parts);

static struct configfs_attribute *gdsim_root_attrs[] = { &gdsim_attr_parts, NULL };

static struct configfs_group_operations gdsim_group_ops = {
	.make_item = gdsim_make_item,
};

static const struct config_item_type gdsim_root_type = {
	.ct_group_ops = &gdsim_group_ops,
	.ct_attrs = gdsim_root_attrs,
	.ct_owner = THIS_MODULE,
};

static struct configfs_subsystem gdsim_subsystem = {
	.su_group.cg_item = {
		.ci_namebuf = "gd-sim",
		.ci_type = &gdsim_root_type,
	},
	.su_mutex = __MUTEX_INITIALIZER(gdsim_subsystem.su_mutex),
};

static int __init gdsim_init(void)
{
	int ret;

	gdsim_debugfs_root = debugfs_create_dir("gd-sim", NULL);
	ret = platform_driver_register(&gdsim_driver);
	if (ret)
		goto remove_debugfs;

	config_group_init(&gdsim_subsystem.su_group);
	ret = configfs_register_subsystem(&gdsim_subsystem);
	if (!ret)
		return 0;

	platform_driver_unregister(&gdsim_driver);
remove_debugfs:
	debugfs_remove(gdsim_debugfs_root);
	return ret;
}
module_init(gdsim_init);

static void __exit gdsim_exit(void)
{
	configfs_unregister_subsystem(&gdsim_subsystem);
	platform_driver_unregister(&gdsim_driver);
	debugfs_remove(gdsim_debugfs_root);
}
module_exit(gdsim_exit);

MODULE_DESCRIPTION("GigaDevice SPI NOR flash simulator");
MODULE_LICENSE("GPL");
