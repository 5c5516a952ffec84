#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# check-config.sh CONFIG NOT_PATCHED LEAVE_OUT
#
# For image builders: fails unless a kernel's final configuration has the extension.
# The two texts say, in the builder's terms, what to do about a kernel that lacks our
# source, and how to do without it. It needs no other file, as OpenWrt gets a copy.

config=$1 not_patched=$2 leave_out=$3

refuse() {
	printf 'error: this kernel would lack the GigaDevice SPI NOR extension: %s.\n' "$1" >&2
	printf 'To build without it, %s\n' "$leave_out" >&2
	exit 1
}

[ -f "$config" ] || refuse "$config is missing"
grep -q '^CONFIG_MTD_SPI_NOR=[ym]$' "$config" ||
	refuse "CONFIG_MTD_SPI_NOR is off in $config"
grep -qw CONFIG_MTD_SPI_NOR_GD "$config" ||
	refuse "its source is not patched; $not_patched"
grep -qx CONFIG_MTD_SPI_NOR_GD=y "$config" ||
	refuse "CONFIG_MTD_SPI_NOR_GD is off in $config"

if grep -qx CONFIG_MTD_SPI_NOR_SWP_DISABLE=y "$config"; then
	echo "warning: with CONFIG_MTD_SPI_NOR_SWP_DISABLE, each boot undoes gdnor protect;" \
		"CONFIG_MTD_SPI_NOR_SWP_DISABLE_ON_VOLATILE keeps it" >&2
fi
