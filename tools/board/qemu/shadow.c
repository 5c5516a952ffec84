// SPDX-License-Identifier: GPL-2.0
/*
 * Makes booting from the simulated flash fast. When QEMU runs code from a device instead of
 * memory, it translates each instruction anew every time, which costs U-Boot more than a
 * minute. So the CPU runs from a copy of the start of the flash, in a ROM at address 0.
 *
 * The copy is made at each reset, by reading through the controller. A chip that was left
 * in a state which stops a boot ROM therefore still spoils the boot.
 */
#include "shadow.h"

#include "exec/address-spaces.h"
#include "qapi/error.h"
#include "sysemu/reset.h"
#include "sysemu/sysemu.h"

/* Copies the start of the flash from the controller's window into the ROM. */
static void fill(void *opaque)
{
	struct gdsim_shadow *shadow = opaque;
	u8 *bytes = g_malloc(shadow->len);

	address_space_read(&address_space_memory, shadow->window, MEMTXATTRS_UNSPECIFIED, bytes,
			   shadow->len);
	address_space_write_rom(&address_space_memory, 0, MEMTXATTRS_UNSPECIFIED, bytes,
				shadow->len);
	g_free(bytes);
}

/*
 * Reset handlers run in the order in which they were registered. Registering fill() only
 * once the machine is complete makes it run after the controller's own reset.
 */
static void machine_is_done(Notifier *notifier, void *data)
{
	qemu_register_reset(fill, container_of(notifier, struct gdsim_shadow, machine_done));
}

void gdsim_shadow_init(struct gdsim_shadow *shadow, u32 chip_size)
{
	shadow->len = min_t(u32, chip_size, SZ_512K);
	memory_region_init_rom(&shadow->rom, NULL, "gd-sim.shadow", shadow->len, &error_fatal);
	memory_region_add_subregion_overlap(get_system_memory(), 0, &shadow->rom, 1);

	shadow->machine_done.notify = machine_is_done;
	qemu_add_machine_init_done_notifier(&shadow->machine_done);
}
