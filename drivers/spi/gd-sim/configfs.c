// SPDX-License-Identifier: GPL-2.0
/* The user interface: one configfs directory for each board. */
#include <linux/configfs.h>
#include <linux/ctype.h>
#include <linux/debugfs.h>
#include <linux/hex.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>
#include <linux/spi/spi.h>

#include "sim.h"

struct gdsim_item {
	struct config_item item;
	struct mutex lock;	/* serializes all access through configfs */
	struct gdsim *sim;
};

/* A file: either a number in struct gdsim, or a pair of functions. */
struct gdsim_file {
	ssize_t (*show)(struct gdsim *sim, char *page);
	int (*store)(struct gdsim *sim, const char *text);
	size_t offset;
	u32 min, max;
	u32 allowed;			/* bit n: the value n; 0 for any */
	const char * const *names;	/* of the values */
	bool counter;			/* a u64 */
	bool wiring;			/* only while not live */
	bool sleeps;			/* locks the simulator itself */
};

static struct gdsim_item *to_gdsim_item(struct config_item *item)
{
	return container_of(item, struct gdsim_item, item);
}

static ssize_t show_file(struct config_item *item, const struct gdsim_file *file, char *page)
{
	struct gdsim_item *it = to_gdsim_item(item);
	void *value = (void *)it->sim + file->offset;
	ssize_t ret;

	guard(mutex)(&it->lock);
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
	return ret;
}

static int store_number(struct gdsim *sim, const struct gdsim_file *file, const char *text)
{
	u32 value;
	int ret;

	ret = file->names ? match_string(file->names, file->max + 1, text) :
			    kstrtou32(text, 0, &value);
	if (ret < 0)
		return ret;
	if (file->names)
		value = ret;
	if (value < file->min || value > file->max ||
	    (file->allowed && !(file->allowed & BIT(value))))
		return -EINVAL;

	*(u32 *)((void *)sim + file->offset) = value;
	return 0;
}

static ssize_t store_file(struct config_item *item, const struct gdsim_file *file,
			  const char *page, size_t count)
{
	char *text __free(kfree) = kstrndup(page, count, GFP_KERNEL);
	struct gdsim_item *it = to_gdsim_item(item);
	struct gdsim *sim = it->sim;
	int ret;

	if (!text)
		return -ENOMEM;

	guard(mutex)(&it->lock);
	if (file->wiring && sim->pdev)
		return -EBUSY;
	if (file->sleeps)
		return file->store(sim, strim(text)) ?: count;

	gdsim_lock(sim);
	ret = file->store ? file->store(sim, strim(text)) : store_number(sim, file, strim(text));
	gdsim_unlock(sim);
	return ret ?: count;
}

static ssize_t show_part(struct gdsim *sim, char *page)
{
	return sprintf(page, "%s\n", sim->chip.model->name);
}

static int store_part(struct gdsim *sim, const char *text)
{
	const struct gdsim_model *model = gdsim_find_model(text);

	return model ? gdsim_chip_init(&sim->chip, model) : -EINVAL;
}

static ssize_t show_live(struct gdsim *sim, char *page)
{
	return sprintf(page, "%d\n", !!sim->pdev);
}

static int store_live(struct gdsim *sim, const char *text)
{
	bool live;

	if (kstrtobool(text, &live))
		return -EINVAL;
	if (live)
		return sim->pdev ? 0 : gdsim_attach(sim);

	gdsim_detach(sim);
	return 0;
}

static ssize_t show_device(struct gdsim *sim, char *page)
{
	return sim->spi ? sprintf(page, "%s\n", dev_name(&sim->spi->dev)) : -ENODEV;
}

static ssize_t show_power(struct gdsim *sim, char *page)
{
	return sprintf(page, "%s\n", sim->cut ? "cut" : sim->chip.powered ? "on" : "off");
}

static int store_power(struct gdsim *sim, const char *text)
{
	bool cycle = !strcmp(text, "cycle"), on = !strcmp(text, "on");

	if (!cycle && !on && strcmp(text, "off"))
		return -EINVAL;

	gdsim_power(sim, on);
	if (cycle)
		gdsim_power(sim, true);
	return 0;
}

static ssize_t show_state(struct gdsim *sim, char *page)
{
	return sprintf(page, "%s\n", gdsim_chip_boot_obstacle(&sim->chip) ?: "ready");
}

static int store_state(struct gdsim *sim, const char *text)
{
	return gdsim_chip_enter(&sim->chip, text);
}

static int parse_status(const char *text, u32 possible, u32 *status)
{
	return kstrtou32(text, 16, status) || *status & ~possible ? -EINVAL : 0;
}

static ssize_t show_status(struct gdsim *sim, char *page)
{
	return sprintf(page, "0x%08x\n", sim->chip.status);
}

static int store_status(struct gdsim *sim, const char *text)
{
	const struct gdsim_registers *regs = sim->chip.model->regs;
	u32 status;

	if (parse_status(text, regs->writable, &status))
		return -EINVAL;

	sim->chip.status = status | regs->always_set | (sim->chip.stored & regs->one_way);
	return 0;
}

static ssize_t show_stored_status(struct gdsim *sim, char *page)
{
	return sprintf(page, "0x%08x\n", sim->chip.stored);
}

static int store_stored_status(struct gdsim *sim, const char *text)
{
	const struct gdsim_registers *regs = sim->chip.model->regs;
	struct gdsim_chip *chip = &sim->chip;
	u32 status;

	if (parse_status(text, regs->writable & ~regs->never_stored, &status))
		return -EINVAL;

	chip->stored = status | regs->always_set;
	chip->status = chip->stored;
	chip->modes.four_byte = status & regs->adp;
	return 0;
}

static ssize_t show_hex(const u8 *bytes, size_t len, char *page)
{
	*bin2hex(page, bytes, len) = '\n';
	return 2 * len + 1;
}

/* Takes @min to @size bytes with any white space between, and pads with FFh. */
static int store_hex(u8 *bytes, size_t min, size_t size, const char *text)
{
	u8 parsed[GDSIM_SFDP_SIZE];
	size_t len = 0;

	for (; *text; text = skip_spaces(text + 2))
		if (len == size || hex2bin(&parsed[len++], text, 1))
			return -EINVAL;
	if (len < min)
		return -EINVAL;

	memset(bytes, 0xff, size);
	memcpy(bytes, parsed, len);
	return 0;
}

static ssize_t show_sfdp(struct gdsim *sim, char *page)
{
	return show_hex(sim->chip.sfdp, GDSIM_SFDP_SIZE, page);
}

static int store_sfdp(struct gdsim *sim, const char *text)
{
	return store_hex(sim->chip.sfdp, 0, GDSIM_SFDP_SIZE, text);
}

static size_t unique_id_len(const struct gdsim *sim)
{
	return sim->chip.model->commands & SET_GM ? 12 : 16;
}

static ssize_t show_unique_id(struct gdsim *sim, char *page)
{
	return show_hex(sim->chip.unique_id, unique_id_len(sim), page);
}

static int store_unique_id(struct gdsim *sim, const char *text)
{
	return store_hex(sim->chip.unique_id, unique_id_len(sim), unique_id_len(sim), text);
}

static ssize_t show_jedec_id(struct gdsim *sim, char *page)
{
	return sprintf(page, "%06x\n", sim->chip.jedec_id);
}

static int store_jedec_id(struct gdsim *sim, const char *text)
{
	u32 id;

	if (strlen(text) != 6 || kstrtou32(text, 16, &id))
		return -EINVAL;

	sim->chip.jedec_id = id;
	return 0;
}

static int store_seed(struct gdsim *sim, const char *text)
{
	u64 seed;

	if (kstrtou64(text, 0, &seed))
		return -EINVAL;

	prandom_seed_state(&sim->chip.rnd, seed);
	return 0;
}

static int store_cut_after_us(struct gdsim *sim, const char *text)
{
	u32 us;

	if (kstrtou32(text, 0, &us))
		return -EINVAL;

	sim->faults.cut_time = us ? sim->chip.now + (s64)us * NSEC_PER_USEC : 0;
	return 0;
}

static const char * const drivers[] = { "spi-nor", "spidev", "none" };
static const char * const timings[] = { "typical", "spread", "slowest" };
static const char * const long_wrsrs[] = { "ignored", "works", "drops", "expected" };

#define BOARD_FILE(_name, _mode, ...)							\
static const struct gdsim_file _name##_file = { __VA_ARGS__ };				\
static ssize_t _name##_show(struct config_item *item, char *page)			\
{											\
	return show_file(item, &_name##_file, page);					\
}											\
static ssize_t _name##_store(struct config_item *item, const char *page, size_t count)	\
{											\
	return store_file(item, &_name##_file, page, count);				\
}											\
static struct configfs_attribute _name##_attr = {					\
	.ca_name = #_name,								\
	.ca_mode = (_mode),								\
	.ca_owner = THIS_MODULE,							\
	.show = _name##_show,								\
	.store = _name##_store,								\
}

#define AT(member)		offsetof(struct gdsim, member)
#define TEXT(name, ...)		BOARD_FILE(name, 0644, show_##name, store_##name, __VA_ARGS__)

TEXT(part, .wiring = true);
TEXT(live, .sleeps = true);
TEXT(power, .sleeps = true);
TEXT(state);
TEXT(status);
TEXT(stored_status);
TEXT(sfdp);
TEXT(unique_id);
TEXT(jedec_id);
BOARD_FILE(device, 0444, show_device);
BOARD_FILE(seed, 0200, .store = store_seed);
BOARD_FILE(cut_after_us, 0200, .store = store_cut_after_us);
BOARD_FILE(traffic, 0444, .offset = AT(chip.stats.traffic));

BOARD_FILE(driver, 0644, .offset = AT(board.driver), .wiring = true,
	   .max = GDSIM_NO_DRIVER, .names = drivers);
BOARD_FILE(tx_width, 0644, .offset = AT(board.tx_width), .wiring = true,
	   .max = 4, .allowed = BIT(1) | BIT(2) | BIT(4));
BOARD_FILE(rx_width, 0644, .offset = AT(board.rx_width), .wiring = true,
	   .max = 4, .allowed = BIT(1) | BIT(2) | BIT(4));
BOARD_FILE(clock_hz, 0644, .offset = AT(board.clock_hz), .wiring = true,
	   .min = 1000, .max = 1000 * 1000 * 1000);
BOARD_FILE(spi_mem, 0644, .offset = AT(board.spi_mem), .wiring = true, .max = 1);
BOARD_FILE(fifo_size, 0644, .offset = AT(board.fifo_size), .wiring = true, .max = SZ_1G);
BOARD_FILE(max_addr_bytes, 0644, .offset = AT(board.max_addr_bytes), .wiring = true,
	   .min = 3, .max = 4);
BOARD_FILE(op_cost_ns, 0644, .offset = AT(board.op_cost_ns), .wiring = true, .max = NSEC_PER_SEC);
BOARD_FILE(pull_up, 0644, .offset = AT(board.pull_up), .wiring = true, .max = 1);

BOARD_FILE(wp_pin, 0644, .offset = AT(chip.wp_pin), .max = 1);
BOARD_FILE(timing, 0644, .offset = AT(chip.timing), .max = GDSIM_SLOWEST, .names = timings);
BOARD_FILE(long_wrsr, 0644, .offset = AT(chip.long_wrsr), .max = GDSIM_WRSR_EXPECTED,
	   .names = long_wrsrs);
BOARD_FILE(stuck, 0644, .offset = AT(chip.stuck), .max = 1);
BOARD_FILE(fail_job, 0644, .offset = AT(chip.fail_job), .max = U32_MAX);
BOARD_FILE(violations, 0644, .offset = AT(chip.stats.violations), .max = 0);

BOARD_FILE(fail_op, 0644, .offset = AT(faults.fail_op), .max = U32_MAX);
BOARD_FILE(fail_late, 0644, .offset = AT(faults.fail_late), .max = 1);
BOARD_FILE(glitch_read, 0644, .offset = AT(faults.glitch_read), .max = U32_MAX);
BOARD_FILE(glitch_value, 0644, .offset = AT(faults.glitch_value), .max = U8_MAX);
BOARD_FILE(cut_op, 0644, .offset = AT(faults.cut_op), .max = U32_MAX);
BOARD_FILE(sleep_cuts_power, 0644, .offset = AT(faults.sleep_cuts_power), .max = 1);

BOARD_FILE(ops, 0444, .offset = AT(chip.stats.ops), .counter = true);
BOARD_FILE(status_writes, 0444, .offset = AT(chip.stats.status_writes), .counter = true);
BOARD_FILE(busy_ns, 0444, .offset = AT(chip.stats.busy_ns), .counter = true);
BOARD_FILE(wire_ns, 0444, .offset = AT(chip.stats.wire_ns), .counter = true);

static struct configfs_attribute *gdsim_attrs[] = {
	&part_attr, &live_attr, &power_attr, &state_attr, &status_attr, &stored_status_attr,
	&sfdp_attr, &unique_id_attr, &jedec_id_attr, &device_attr, &seed_attr,
	&driver_attr, &tx_width_attr, &rx_width_attr, &clock_hz_attr, &spi_mem_attr,
	&fifo_size_attr, &max_addr_bytes_attr, &op_cost_ns_attr, &pull_up_attr,
	&wp_pin_attr, &timing_attr, &long_wrsr_attr, &stuck_attr, &fail_job_attr,
	&fail_op_attr, &fail_late_attr, &glitch_read_attr, &glitch_value_attr,
	&cut_op_attr, &cut_after_us_attr, &sleep_cuts_power_attr,
	&violations_attr, &traffic_attr, &ops_attr, &status_writes_attr, &busy_ns_attr,
	&wire_ns_attr,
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

	/* The name goes into the kernel log. */
	for (c = name; *c; c++)
		if (!isascii(*c) || !isgraph(*c))
			return ERR_PTR(-EINVAL);

	sim = gdsim_new(name, gdsim_models[0].name);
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
	ssize_t len = 0;

	for (model = gdsim_models; model->name; model++)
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
