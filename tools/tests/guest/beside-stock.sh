#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The extension beside a stock spi-nor.ko, and under other kernel options.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# Prints what a user can tell about the flash.
describe() {
	[[ $MTD ]] || { echo "no probe" && return; }
	cat "$DEVICE"/spi-nor/{partname,jedec_id} "/sys/class/mtd/${MTD##*/}"/{size,erasesize}
	cat "$DEVICE/spi-nor/manufacturer" 2>/dev/null || echo "no manufacturer"
}

# Prints all that the chip saw of a probe, some work and an unbind.
exercise() {
	board "$@" op_cost_ns=50000
	describe
	if [[ $MTD ]]; then
		[[ ! -e $GD ]]
		flashcp image "$MTD"
		flash_lock "$MTD" 2>&1 || true
		flash_unlock "$MTD" 2>&1 || true
		flash_otp_info -u "$MTD" 2>&1 || true
	fi
	put "$SIM/live" 0
	cat "$SIM"/{traffic,stored_status}
	remove_boards
}

same_traffic() {
	random_file image 5000
	exercise "$@" >ours
	use_driver stock
	exercise "$@" >stock
	diff ours stock
}

same_traffic_with_dump() {
	need_shared sfdp
	same_traffic "$1" long_wrsr=works jedec_id="$2" sfdp="$(<"$SHARED/sfdp/$2.hex")"
	has_generic_driver || [[ $(head -n 1 stock) != "no probe" ]] ||
		skip "the traffic is the same, but neither driver knows the ID on this kernel"
	same "$(head -n 2 ours | tail -n 1 | cut -c 1-6)" "$2"
}

# The probe stops at a different point, so only the outcome compares.
still_unknown() {
	board "$1"
	same "$MTD" ""
	is "$SIM/status_writes" 0
	use_driver stock
	board "$1"
	same "$MTD" ""
	forgive
}

# Of the parts that a stock kernel lists, which are those of 2 MiB and more.
describe_listed_parts() {
	local part

	for part in "${PARTS[@]}"; do
		((${EXPECTED[$part,kib]} >= 2048)) || continue
		board "$part" tx_width=1 rx_width=1
		describe
		remove_boards
	done
}

keep_their_names() {
	describe_listed_parts >ours
	use_driver stock
	describe_listed_parts | diff ours -
	contains "$(<ours)" gd25q128
}

four_byte_id_gets_stock_traffic() {
	same_traffic GD25LQ128D jedec_id=c8671aff bus_keeper=1
}

# The core has no entry of its own for this part.
switched_off_probes_by_our_entry() {
	put "$PARAMETERS/gd_enable" N
	board GD25LE40C tx_width=1 rx_width=1
	is "$DEVICE/spi-nor/partname" gd25le40c
	[[ ! -e $GD ]]
	random_file image 5000
	flashcp image "$MTD"
	holds image "$CELLS/array"
	fails_with "not supported" flash_lock "$MTD"
	is "$SIM/status_writes" 0
}

switched_off() {
	put "$PARAMETERS/gd_enable" 0
	same_traffic "$@"
}

declining_is_logged_once() {
	local part

	for part in GD25Q32B GD25Q16E C84018-CLONE GD25Q256C; do
		dmesg -C
		board "$part"
		same "$(dmesg | grep -c 'no GigaDevice extension for')" 1
		remove_boards
	done
}

real_gd25q32_sfdp() {
	local dump

	need_shared sfdp
	board GD25Q32C
	dump=$(tr -d '\n' <"$SHARED/sfdp/c84016.hex")
	same "$(cut -c "1-${#dump}" "$SIM/sfdp")" "$dump"
	is "$GD/part" GD25Q32C
}

real_gd25q256_sfdp() {
	need_shared sfdp
	board GD25Q256D sfdp="$(<"$SHARED/sfdp/c84019.hex")"
	is "$GD/read_mode" 1-4-4
	flash_lock "$MTD"
	is "$GD/protected_range" "0x0 0x2000000"
}

# The one known table of the H generation is SFDP 1.7 with 20 dwords, and the E's are 1.6 with 16.
h_generation_is_taken_for_e() {
	local sfdp

	detached_board GD25Q128E
	sfdp=$(head -c 512 "$SIM/sfdp")
	put "$SIM/sfdp" "${sfdp:0:8}07${sfdp:10:8}070114${sfdp:24}"
	attach
	is "$GD/part" GD25Q128E
}

# A stock kernel cannot lock XM25QH64A, and so leaves what its vendor has stored.
unlock_at_boot_stores_nothing_that_stock_would_not() {
	use_driver legacy
	board XM25QH64A stored_status=1c
	is "$SIM/protection" "0x0 0x0"
	is "$SIM/stored_protection" "0x400000 0x400000"
	is "$SIM/status_writes" 0
}

# GD25LE40C's table 1a: CMP with BP0 protects the lower 7/8.
protection_at_boot() {
	[[ $1 == default ]] || use_driver "$1"
	board GD25LE40C stored_status=4084
	is "$GD/protected_range" "$2"
}

# A boot with no request writes nothing, even where the core unlocks at each.
unlock_at_boot_causes_no_wear() {
	use_driver legacy
	board GD25Q128E stored_status=200
	is "$SIM/status_writes" 0
}

unlock_at_boot_is_announced() {
	local warning="MTD_SPI_NOR_SWP_DISABLE, so the next boot or resume undoes the protection"

	board GD25Q128E
	gdnor protect --bottom 1M >output 2>&1
	gdnor info >>output
	same "$(grep -c SWP_DISABLE output)" 0
	warm_reboot
	is "$GD/protected_range" "0x0 0x100000"

	use_driver legacy
	board GD25Q128E
	contains "$(gdnor protect --bottom 1M --dry-run 2>&1)" "$warning"
	contains "$(gdnor protect --bottom 1M 2>&1)" "$warning"
	contains "$(gdnor info)" "$warning"
	contains "$(gdnor info --json | jq -c .warnings)" "$warning"
	warm_reboot
	is "$GD/protected_range" "0x0 0x0"

	gdnor protect --bottom 1M
	put /sys/power/pm_test devices
	put /sys/power/state mem
	is "$GD/protected_range" "0x0 0x0"
}

# A stock kernel returns 0 for this, and erases 0x10000 to 0x1ffff.
erase_off_a_block_is_refused() {
	use_driver 64k
	board GD25Q128E
	random_file image $((0x30000))
	flashcp image "$MTD"
	if mtd_debug erase "$MTD" $((0x18000)) $((0x10000)) 2>errors; then
		# OpenWrt's kernels can erase just those sectors.
		tr '\0' '\377' </dev/zero | dd of=image bs=32k seek=3 count=2 iflag=fullblock \
			conv=notrunc status=none || true
	else
		contains "$(<errors)" "Invalid argument"
	fi
	holds image "$CELLS/array"
}

# OpenWrt lets a partition of 4 KiB be written where erasesize is 64 KiB.
small_partition_erases() {
	grep -q USE_VARIABLE_ERASE "$KERNEL/tree/drivers/mtd/spi-nor/Kconfig" ||
		skip "only OpenWrt's kernels have MTD_SPI_NOR_USE_VARIABLE_ERASE"
	use_driver 64k
	board "$1"
	is "/sys/class/mtd/${MTD##*/}/erasesize" 65536
	random_file image 65536
	flashcp image "$MTD"
	partition small 4096 4096
	mtd_debug erase "$PARTITION" 0 4096
	head -c 4096 /dev/zero | tr '\0' '\377' | dd of=image bs=4096 seek=1 conv=notrunc status=none
	holds image "$CELLS/array"
}

kconfig_sets_the_defaults() {
	needs_extras
	is "$PARAMETERS/gd_erase_suspend" N
	is "$PARAMETERS/gd_verify" N
	use_driver legacy
	is "$PARAMETERS/gd_erase_suspend" Y
	is "$PARAMETERS/gd_verify" Y
}

check same_traffic GD25Q256C
check same_traffic GD25Q32B
check same_traffic GD25Q16E
check same_traffic C84018-CLONE
check same_traffic GD25LQ128D jedec_id=ef4018
check same_traffic GD25LD40 jedec_id=5e4013
check four_byte_id_gets_stock_traffic
check switched_off GD25LQ128D
check switched_off_probes_by_our_entry
check switched_off GD25Q256E long_wrsr=works
check switched_off GD25Q128E state=deep-power-down
check declining_is_logged_once
check real_gd25q32_sfdp
check same_traffic_with_dump GD25Q256D c86019
for part in GD25LD40 GD25LD20 GD25LD10 GD25LD05 GD25VQ21B; do
	check still_unknown "$part"
done
check keep_their_names
check real_gd25q256_sfdp
check h_generation_is_taken_for_e
check protection_at_boot default "0x0 0x70000"
check protection_at_boot 64k "0x0 0x70000"
check protection_at_boot legacy "0x0 0x0"
check unlock_at_boot_causes_no_wear
check unlock_at_boot_stores_nothing_that_stock_would_not
check unlock_at_boot_is_announced
check erase_off_a_block_is_refused
each_part small_partition_erases
check kconfig_sets_the_defaults
finish
