// SPDX-License-Identifier: GPL-2.0
/*
 * A QEMU device, "gd-sim", that puts the simulator's chip on QEMU's SPI bus, so that
 * unmodified controller drivers and boot loaders can use it. It has no reset handler, since
 * the reset of a real board does not reach the flash.
 *
 * QEMU's bus and the chip do not fit together directly. The bus moves one byte in each
 * call, which is a "transfer" here. It has no widths and no clock, and it wants each byte
 * of a read before it says whether more will follow. The chip takes a whole command at
 * once, from the fall of CS# to its rise. So this file:
 *
 *   - collects the bytes, and gives each phase the width that the command should have;
 *   - gets the bytes of a read from trial runs, whose effects on the chip it undoes;
 *   - runs the command for real when CS# rises.
 */
#include "command.h"
#include "image.h"
#include "shadow.h"

#include "hw/qdev-properties.h"
#include "hw/qdev-properties-system.h"
#include "hw/ssi/ssi.h"
#include "qapi/error.h"
#include "qemu/module.h"
#include "qemu/timer.h"
#include "sysemu/sysemu.h"

#define TYPE_GD_SIM	"gd-sim"

/*
 * The bytes that the first trial run of a read fetches. Each later one fetches four times
 * as many.
 */
#define FIRST_TRIAL	8

/**
 * enum dummies - how QEMU's model of the controller sends a dummy byte
 * @DUMMY_BYTES: as one transfer, on i.MX and Zynq
 * @DUMMY_CLOCKS: as one transfer for each clock, on NPCM
 * @DUMMY_CLOCKS_IN_READS: as one for each clock in array reads and as one otherwise, on
 *	Aspeed
 *
 * This is a difference between QEMU's models only. Real hardware just sends the clocks.
 */
enum dummies {
	DUMMY_BYTES,
	DUMMY_CLOCKS,
	DUMMY_CLOCKS_IN_READS,
};

static const char * const dummy_names[] = { "bytes", "clocks", "clocks-in-reads" };

/**
 * struct gdsim_device - the flash as a QEMU device
 * @parent: its place on the SPI bus
 * @part: the property "part", which names the model
 * @dummy_name: the property "dummies", one of dummy_names[]
 * @clock_hz: the property "clock-hz", the clock that the chip assumes
 * @wp_pin: the property "wp-pin", the level of WP#
 * @unused_drive: the property "drive". A board maps its flash for booting only if it has a
 *	drive, but nothing reads this one.
 * @dummies: the meaning of @dummy_name
 * @chip: the simulator's chip
 * @image: the files that keep the chip's contents
 * @shadow: the copy of the boot code, if the property "boot-window" is set
 * @job_timer: ends a job on time, so that its result reaches the files even if nobody polls
 * @at_exit: cuts the chip's power when QEMU exits
 * @cmd: the command in progress, or NULL if the part lacks its opcode
 * @sent: the bytes that the host has sent since CS# fell
 * @answer: the data from the latest run of a read
 * @addr_len: the number of transfers that the command's address takes
 * @dummy_len: the number of transfers that its dummy clocks take
 * @per_dummy_byte: the number of transfers for each dummy byte
 */
struct gdsim_device {
	SSIPeripheral parent;
	char *part, *dummy_name;
	u32 clock_hz, wp_pin;
	BlockBackend *unused_drive;

	enum dummies dummies;
	struct gdsim_chip chip;
	struct gdsim_image image;
	struct gdsim_shadow shadow;
	QEMUTimer *job_timer;
	Notifier at_exit;

	/* The present assertion of CS# */
	const struct gdsim_command *cmd;
	GByteArray *sent, *answer;
	u32 addr_len, dummy_len;
	u32 per_dummy_byte;
};

static struct gdsim_device *to_device(void *object)
{
	return OBJECT_CHECK(struct gdsim_device, object, TYPE_GD_SIM);
}

/* Brings the chip up to QEMU's virtual time, and saves the result of a job that has ended. */
static void catch_up(struct gdsim_device *dev)
{
	bool was_running = dev->chip.running.valid;

	gdsim_chip_advance(&dev->chip, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL));
	if (was_running && !dev->chip.running.valid)
		gdsim_image_sync(&dev->image, &dev->chip);
}

static void job_is_due(void *opaque)
{
	catch_up(opaque);
}

/* Works out from the opcode how many of the next transfers are address and dummy clocks. */
static void begin_command(struct gdsim_device *dev, u8 opcode)
{
	const struct gdsim_command *cmd = dev->chip.commands[0][opcode];
	bool in_clocks;

	catch_up(dev);
	dev->cmd = cmd;
	dev->addr_len = 0;
	dev->dummy_len = 0;
	dev->per_dummy_byte = 1;
	if (!cmd || !(cmd->flags & (SENDS | RECEIVES)))
		return;

	in_clocks = dev->dummies == DUMMY_CLOCKS ||
		    (dev->dummies == DUMMY_CLOCKS_IN_READS && cmd->run == gdsim_read_array);
	if (in_clocks)
		dev->per_dummy_byte = 8 / cmd->addr_width;

	dev->addr_len = gdsim_address_bytes(&dev->chip, cmd);
	dev->dummy_len = gdsim_dummy_clocks(&dev->chip, cmd) * cmd->addr_width / 8 *
			 dev->per_dummy_byte;
}

/* Returns the number of transfers before the data: opcode, address and dummy clocks. */
static u32 preamble_len(const struct gdsim_device *dev)
{
	return 1 + dev->addr_len + dev->dummy_len;
}

static bool chip_sends(const struct gdsim_device *dev)
{
	return dev->cmd && dev->cmd->flags & SENDS;
}

/* Runs the present command on the chip, as if CS# rose after @total transfers. */
static void run_command(struct gdsim_device *dev, u32 total)
{
	/* QEMU's controllers do not pass on the mode bits. Linux and U-Boot send them as ones. */
	static const u8 ones[] = { [0 ... 7] = 0xff };
	struct gdsim_wire wire = { .hz = dev->clock_hz, .undriven = 0xf };
	u32 addr_len = min(total - 1, dev->addr_len);
	u32 dummy_len = min(total - 1 - addr_len, dev->dummy_len);
	u32 data_len = total - 1 - addr_len - dummy_len;
	const u8 *sent = dev->sent->data;
	u8 addr_width = 1, data_width = 1;

	if (dev->cmd && dev->cmd->flags & (SENDS | RECEIVES)) {
		addr_width = dev->cmd->addr_width;
		data_width = dev->cmd->data_width;
	}

	gdsim_wire_add(&wire, sent, NULL, 1, 1);
	gdsim_wire_add(&wire, sent + 1, NULL, addr_len, addr_width);
	gdsim_wire_add(&wire, ones, NULL, dummy_len / dev->per_dummy_byte, addr_width);
	if (chip_sends(dev)) {
		g_byte_array_set_size(dev->answer, data_len);
		gdsim_wire_add(&wire, NULL, dev->answer->data, data_len, data_width);
	} else {
		gdsim_wire_add(&wire, sent + total - data_len, NULL, data_len, data_width);
	}

	gdsim_chip_transfer(&dev->chip, &wire, dev->chip.now);
}

/*
 * Runs the present read for @data_len bytes, to fill dev->answer. Then restores the chip's
 * modes and its count of violations. Returns whether the read was free of violations.
 */
static bool try_command(struct gdsim_device *dev, u32 data_len)
{
	static struct gdsim_modes modes;
	struct gdsim_chip *chip = &dev->chip;
	u32 violations = chip->stats.violations;
	bool clean;

	modes = chip->modes;
	run_command(dev, preamble_len(dev) + data_len);
	clean = chip->stats.violations == violations;
	chip->modes = modes;
	chip->stats.violations = violations;
	return clean;
}

/* Returns the data byte @index of the present read, from a new trial run if need be. */
static u8 answer_byte(struct gdsim_device *dev, u32 index)
{
	u32 len = max(4 * index, (u32)FIRST_TRIAL);

	if (index < dev->answer->len)
		return dev->answer->data[index];

	/*
	 * A trial reads ahead, and may reach bytes that the host never will, such as those
	 * of a suspended erase. That would garble the whole answer, so shorten the trial
	 * until it is clean. If even the bytes up to @index cause a violation, the host's
	 * own read is at fault, and it gets the garbled answer of the long trial.
	 */
	while (!try_command(dev, len) && len > index + 1) {
		if (!try_command(dev, index + 1)) {
			try_command(dev, len);
			break;
		}
		len = index + 1 + (len - index - 1) / 2;
	}

	return dev->answer->data[index];
}

static u32 transfer(SSIPeripheral *ssi, u32 byte)
{
	struct gdsim_device *dev = container_of(ssi, struct gdsim_device, parent);
	u32 index = dev->sent->len;
	u8 value = byte;

	g_byte_array_append(dev->sent, &value, 1);
	if (!index)
		begin_command(dev, value);
	if (!chip_sends(dev) || index < preamble_len(dev))
		return 0xff;

	return answer_byte(dev, index - preamble_len(dev));
}

/* When CS# rises, runs the command for real and logs its violations. */
static int set_cs(SSIPeripheral *ssi, bool high)
{
	struct gdsim_device *dev = container_of(ssi, struct gdsim_device, parent);
	struct gdsim_chip *chip = &dev->chip;
	u32 seen = chip->stats.violations;

	if (!high || !dev->sent->len)
		return 0;

	if (!chip_sends(dev))
		catch_up(dev);
	run_command(dev, dev->sent->len);
	for (; seen != chip->stats.violations; seen++)
		fprintf(dev->image.log, "%s\n", chip->log[seen % GDSIM_LOG_LINES]);

	/*
	 * A reset command cuts a job short, which changes the chip without catch_up()
	 * noticing.
	 */
	if (!chip_sends(dev))
		gdsim_image_sync(&dev->image, chip);
	if (chip->running.valid)
		timer_mod(dev->job_timer, chip->running.ends);

	g_byte_array_set_size(dev->sent, 0);
	g_byte_array_set_size(dev->answer, 0);
	return 0;
}

/* The end of QEMU is a power cut, so a running job is left partly done. */
static void lose_power(Notifier *notifier, void *data)
{
	struct gdsim_device *dev = container_of(notifier, struct gdsim_device, at_exit);

	catch_up(dev);
	gdsim_chip_power(&dev->chip, false);
	gdsim_image_sync(&dev->image, &dev->chip);
}

static void realize(SSIPeripheral *ssi, Error **errp)
{
	struct gdsim_device *dev = to_device(ssi);
	const struct gdsim_model *model = gdsim_find_model(dev->part ?: "");

	while (dev->dummies < ARRAY_SIZE(dummy_names) &&
	       g_strcmp0(dev->dummy_name, dummy_names[dev->dummies]))
		dev->dummies++;

	if (!model || !dev->image.dir || dev->dummies == ARRAY_SIZE(dummy_names)) {
		error_setg(errp, "gd-sim needs a known part, an image directory, and dummies");
		return;
	}

	dev->chip.name = TYPE_GD_SIM;
	dev->chip.wp_pin = dev->wp_pin;
	dev->chip.rnd.rand = g_rand_new();
	gdsim_chip_fit(&dev->chip, model);
	gdsim_image_open(&dev->image, &dev->chip);
	if (dev->shadow.window)
		gdsim_shadow_init(&dev->shadow, model->size);

	dev->sent = g_byte_array_new();
	dev->answer = g_byte_array_new();
	dev->job_timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, job_is_due, dev);
	dev->at_exit.notify = lose_power;
	qemu_add_exit_notifier(&dev->at_exit);
}

static Property properties[] = {
	DEFINE_PROP_STRING("part", struct gdsim_device, part),
	DEFINE_PROP_STRING("image", struct gdsim_device, image.dir),
	DEFINE_PROP_STRING("dummies", struct gdsim_device, dummy_name),
	DEFINE_PROP_UINT32("clock-hz", struct gdsim_device, clock_hz, 50000000),
	DEFINE_PROP_UINT32("wp-pin", struct gdsim_device, wp_pin, 1),
	DEFINE_PROP_UINT32("boot-window", struct gdsim_device, shadow.window, 0),
	DEFINE_PROP_DRIVE("drive", struct gdsim_device, unused_drive),
	DEFINE_PROP_END_OF_LIST(),
};

static void class_init(ObjectClass *class, void *data)
{
	SSIPeripheralClass *ssi = SSI_PERIPHERAL_CLASS(class);

	ssi->realize = realize;
	ssi->transfer = transfer;
	ssi->set_cs = set_cs;
	ssi->cs_polarity = SSI_CS_LOW;
	device_class_set_props(DEVICE_CLASS(class), properties);
}

static const TypeInfo types[] = {
	{
		.name = TYPE_GD_SIM,
		.parent = TYPE_SSI_PERIPHERAL,
		.instance_size = sizeof(struct gdsim_device),
		.class_init = class_init,
	},
};

DEFINE_TYPES(types)
