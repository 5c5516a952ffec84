/* SPDX-License-Identifier: GPL-2.0 */
#ifndef GDSIM_QEMU_SHADOW_H
#define GDSIM_QEMU_SHADOW_H

#include "exec/memory.h"
#include "qemu/notify.h"

struct gdsim_shadow {
	u32 window;		/* where the controller maps the flash */
	u32 len;
	MemoryRegion rom;
	Notifier machine_done;
};

void gdsim_shadow_init(struct gdsim_shadow *shadow, u32 chip_size);

#endif
