// SPDX-License-Identifier: GPL-2.0
/*
 * Formats and parses the configfs files that are more than a plain number. settings.h has
 * the rules for locking and results, and Documentation/simulator.rst says what each file
 * means.
 */
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "settings.h"

ssize_t gdsim_show_part(struct gdsim *sim, char *page)
{
	return sprintf(page, "%s\n", sim->chip.model->name);
}

int gdsim_store_part(struct gdsim *sim, const char *text)
{
	const struct gdsim_model *model = gdsim_find_model(text);

	return model ? gdsim_chip_fit(&sim->chip, model) : -EINVAL;
}

ssize_t gdsim_show_live(struct gdsim *sim, char *page)
{
	return sprintf(page, "%d\n", !!sim->pdev);
}

int gdsim_store_live(struct gdsim *sim, const char *text)
{
	bool live;

	if (kstrtobool(text, &live))
		return -EINVAL;
	if (live)
		return sim->pdev ? 0 : gdsim_attach(sim);

	gdsim_detach(sim);
	return 0;
}

int gdsim_store_shutdown(struct gdsim *sim, const char *text)
{
	return strcmp(text, "1") ? -EINVAL : gdsim_shut_down(sim);
}

ssize_t gdsim_show_device(struct gdsim *sim, char *page)
{
	return sim->spi ? sprintf(page, "%s\n", dev_name(&sim->spi->dev)) : -ENODEV;
}

ssize_t gdsim_show_power(struct gdsim *sim, char *page)
{
	if (sim->cut)
		return sprintf(page, "cut\n");

	return sprintf(page, "%s\n", sim->chip.powered ? "on" : "off");
}

int gdsim_store_power(struct gdsim *sim, const char *text)
{
	bool cycle = !strcmp(text, "cycle"), on = !strcmp(text, "on");

	if (!cycle && !on && strcmp(text, "off"))
		return -EINVAL;

	gdsim_power(sim, on);
	if (cycle)
		gdsim_power(sim, true);
	return 0;
}

ssize_t gdsim_show_state(struct gdsim *sim, char *page)
{
	return sprintf(page, "%s\n", gdsim_chip_boot_obstacle(&sim->chip) ?: "ready");
}

int gdsim_store_state(struct gdsim *sim, const char *text)
{
	return gdsim_chip_enter(&sim->chip, text);
}

/* Parses a hexadecimal status, which may have only the bits in @possible. */
static int parse_status(const char *text, u32 possible, u32 *status)
{
	return kstrtou32(text, 16, status) || *status & ~possible ? -EINVAL : 0;
}

ssize_t gdsim_show_status(struct gdsim *sim, char *page)
{
	return sprintf(page, "0x%08x\n", sim->chip.status);
}

/* Sets the live bits alone. A one-way bit that is stored stays set, as on a real chip. */
int gdsim_store_status(struct gdsim *sim, const char *text)
{
	const struct gdsim_registers *regs = sim->chip.model->regs;
	u32 status;

	if (parse_status(text, regs->writable, &status))
		return -EINVAL;

	sim->chip.status = status | regs->always_set | (sim->chip.stored & regs->one_way);
	return 0;
}

ssize_t gdsim_show_stored_status(struct gdsim *sim, char *page)
{
	return sprintf(page, "0x%08x\n", sim->chip.stored);
}

/*
 * Sets the stored bits, and loads the live bits and the address mode from them as power-on
 * does. Unlike any command, this can clear one-way bits.
 */
int gdsim_store_stored_status(struct gdsim *sim, const char *text)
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

static ssize_t show_protection(struct gdsim *sim, u32 status, char *page)
{
	struct gdsim_row row = gdsim_chip_protection(&sim->chip, status);

	return sprintf(page, "0x%x 0x%x\n", row.start, row.kib * SZ_1K);
}

ssize_t gdsim_show_protection(struct gdsim *sim, char *page)
{
	return show_protection(sim, sim->chip.status, page);
}

ssize_t gdsim_show_stored_protection(struct gdsim *sim, char *page)
{
	return show_protection(sim, sim->chip.stored, page);
}

/*
 * Prints the start and length of each run of locked sectors. The chip has 286 locks, so
 * there are at most 143 runs, and they fit in the page.
 */
ssize_t gdsim_show_block_locks(struct gdsim *sim, char *page)
{
	const bool *unlocked = sim->chip.modes.sector_unlocked;
	u32 first = 0, sector;
	ssize_t len = 0;

	if (!(sim->chip.status & sim->chip.model->regs->wps))
		return sprintf(page, "unused\n");

	for (sector = 0; sector <= GDSIM_LOCK_SECTORS; sector++) {
		if (sector < GDSIM_LOCK_SECTORS && !unlocked[sector])
			continue;
		if (sector > first)
			len += sprintf(page + len, "0x%x 0x%x\n", first * SZ_4K,
				       (sector - first) * SZ_4K);
		first = sector + 1;
	}

	return len ?: sprintf(page, "0x0 0x0\n");
}

static ssize_t show_hex(const u8 *bytes, size_t len, char *page)
{
	size_t i;

	for (i = 0; i < len; i++)
		sprintf(page + 2 * i, "%02x", bytes[i]);

	page[2 * len] = '\n';
	return 2 * len + 1;
}

/* Parses the two hexadecimal digits at the start of @text. */
static int parse_byte(const char *text, u8 *byte)
{
	if (!isxdigit(text[0]) || !isxdigit(text[1]))
		return -EINVAL;

	return kstrtou8((char[]){ text[0], text[1], '\0' }, 16, byte);
}

/*
 * Parses @min to @size hexadecimal bytes, which may have white space between them, into
 * @bytes. The rest of @bytes becomes FFh.
 */
static int store_hex(u8 *bytes, size_t min, size_t size, const char *text)
{
	u8 parsed[GDSIM_SFDP_SIZE];
	size_t len = 0;

	for (; *text; text = skip_spaces(text + 2))
		if (len == size || parse_byte(text, &parsed[len++]))
			return -EINVAL;
	if (len < min)
		return -EINVAL;

	memset(bytes, 0xff, size);
	memcpy(bytes, parsed, len);
	return 0;
}

ssize_t gdsim_show_sfdp(struct gdsim *sim, char *page)
{
	return show_hex(sim->chip.sfdp, GDSIM_SFDP_SIZE, page);
}

int gdsim_store_sfdp(struct gdsim *sim, const char *text)
{
	return store_hex(sim->chip.sfdp, 0, GDSIM_SFDP_SIZE, text);
}

ssize_t gdsim_show_unique_id(struct gdsim *sim, char *page)
{
	return show_hex(sim->chip.unique_id, gdsim_unique_id_len(&sim->chip), page);
}

int gdsim_store_unique_id(struct gdsim *sim, const char *text)
{
	size_t len = gdsim_unique_id_len(&sim->chip);

	return store_hex(sim->chip.unique_id, len, len, text);
}

ssize_t gdsim_show_jedec_id(struct gdsim *sim, char *page)
{
	return sprintf(page, "%0*x\n", 2 * sim->chip.jedec_id_len, sim->chip.jedec_id);
}

int gdsim_store_jedec_id(struct gdsim *sim, const char *text)
{
	size_t digits = strlen(text);
	u32 id;

	if ((digits != 6 && digits != 8) || kstrtou32(text, 16, &id))
		return -EINVAL;

	sim->chip.jedec_id = id;
	sim->chip.jedec_id_len = digits / 2;
	return 0;
}

ssize_t gdsim_show_refused_opcodes(struct gdsim *sim, char *page)
{
	unsigned int opcode;
	ssize_t len = 0;

	for_each_set_bit(opcode, sim->habits.refused, 256)
		len += sprintf(page + len, "%s%02x", len ? " " : "", opcode);

	return len + sprintf(page + len, "\n");
}

int gdsim_store_refused_opcodes(struct gdsim *sim, const char *text)
{
	DECLARE_BITMAP(refused, 256) = { };
	u8 opcode;

	for (; *text; text = skip_spaces(text + 2)) {
		if (parse_byte(text, &opcode))
			return -EINVAL;

		__set_bit(opcode, refused);
	}

	bitmap_copy(sim->habits.refused, refused, 256);
	return 0;
}

ssize_t gdsim_show_flash_node(struct gdsim *sim, char *page)
{
	if (!sim->board.flash_node)
		return sprintf(page, "\n");

	return scnprintf(page, PAGE_SIZE, "%pOF\n", sim->board.flash_node);
}

int gdsim_store_flash_node(struct gdsim *sim, const char *text)
{
	struct device_node *node = NULL;

	if (*text) {
		node = of_find_node_by_path(text);
		if (!node)
			return -EINVAL;
	}

	of_node_put(sim->board.flash_node);
	sim->board.flash_node = node;
	return 0;
}

int gdsim_store_seed(struct gdsim *sim, const char *text)
{
	u64 seed;

	if (kstrtou64(text, 0, &seed))
		return -EINVAL;

	prandom_seed_state(&sim->chip.rnd, seed);
	return 0;
}

int gdsim_store_cut_after_us(struct gdsim *sim, const char *text)
{
	u32 us;

	if (kstrtou32(text, 0, &us))
		return -EINVAL;

	sim->faults.cut_time = us ? sim->chip.now + (s64)us * NSEC_PER_USEC : 0;
	return 0;
}
