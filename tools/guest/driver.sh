# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Swapping spi-nor.ko inside a guest.

# load_driver [VARIANT [PARAMETER=VALUE]...]: without a variant, the kernel's own, or
# with EXTRAS=n the base.
load_driver() {
	[[ ! -d /sys/module/spi_nor ]] || rmmod spi_nor
	if (($#)); then
		insmod "$KERNEL/variants/$1/spi-nor/spi-nor.ko" "${@:2}"
	elif [[ ${EXTRAS:-y} == n ]]; then
		insmod "$KERNEL/variants/base/spi-nor/spi-nor.ko"
	else
		insmod "$KERNEL/build/drivers/mtd/spi-nor/spi-nor.ko"
	fi
}
