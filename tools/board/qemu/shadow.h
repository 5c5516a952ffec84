/* SPDX-License-Identifier: GPL-2.0 */
/* A copy of the start of the flash for the CPU to boot from. shadow.c says why it is needed. */
#ifndef GDSIM_QEMU_SHADOW_H
#define GDSIM_QEMU_SHADOW_H

#include "exec/memory.h"
#include "qemu/notify.h"

/**
 * struct gdsim_shadow - the copy
 * @window: the address at which the controller maps the flash, or 0 for no copy
 * @len: the size of the copy: 512 KiB, or the whole chip if that is smaller
 * @rom: the memory that holds the copy, at address 0
 * @machine_done: called once QEMU has built the whole machine
 */
struct gdsim_shadow {
	u32 window;
	u32 len;
	MemoryRegion rom;
	Notifier machine_done;
};

void gdsim_shadow_init(struct gdsim_shadow *shadow, u32 chip_size);

#endif
