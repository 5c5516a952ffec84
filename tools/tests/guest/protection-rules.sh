#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Protection changes only as asked: cases from real boards, judged by the simulator's registers.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

ONE_MIB="0x0 0x100000"
NOTHING="0x0 0x0"

boot_area() {
	one_line GD25Q128E
	gdnor protect --bottom 1M --srp0
}

# set_env_at [OFFSET]: by default outside any protected range.
set_env_at() {
	env_config "$MTD" "${1:-$((3 << 20))}" $((0x10000))
	set_env serial 1
}

after_power_cycle() {
	power_cycle
	is "$SIM/protection" "$1"
}

# by_block TOOL SEQ_ARGUMENT...: on each of those 64 KiB blocks.
by_block() {
	local block

	for block in $(seq "${@:2}"); do
		"$1" "$MTD" $((block << 16)) 16
	done
}

needless_unlock_of_a_locked_register() {
	one_line GD25LQ128D stored_status=80 wp_pin=0
	flash_unlock "$MTD" 0 16
	flash_erase -q -u "$MTD" 0 1 2>errors
	is errors ""
	is "$SIM/violations" 0

	# Only these try to clear what is stored.
	flash_unlock "$MTD"
	gdnor unprotect
	forgive_refusals 2
	is "$SIM/stored_status" 0x00000080
}

volatile_unprotect_stays_volatile() {
	boot_area
	gdnor unprotect --volatile
	set_env_at
	is "$GD/stored_ranges" "$ONE_MIB"
	contains "$(gdnor info)" "a power cycle will change what is protected"
	after_power_cycle "$ONE_MIB"
	is "$GD/status_protection" wp-pin
}

watchdog_reset_during_a_hole() {
	boot_area
	flash_unlock "$MTD" $((0x30000)) 16
	watchdog_reset
	is "$SIM/protection" "0x0 0x8000"
	set_env_at
	set_env_at $((0x30000))
	gdnor otp --text SN-1 --lock --yes
	after_power_cycle "$ONE_MIB"
}

# fw_setenv_stores_nothing STORED_RANGE [FILE=VALUE]...
fw_setenv_stores_nothing() {
	one_line GD25Q128E "${@:2}"
	set_env_at
	is "$SIM/status_writes" 0
	after_power_cycle "$1"
}

rising_unlocks_store_nothing() {
	boot_area
	by_block flash_unlock 0 15
	is "$SIM/protection" "$NOTHING"
	is "$SIM/stored_protection" "$ONE_MIB"

	flash_lock "$MTD" 0 64
	is "$SIM/protection" "0x0 0x40000"
	after_power_cycle "$ONE_MIB"
}

lock_again_block_by_block() {
	local stored

	boot_area
	stored=$(<"$SIM/stored_status")
	by_block flash_unlock 0 15
	by_block flash_lock 15 -1 0
	is "$SIM/status" "$stored"

	# This lasts, so a lock that the chip cannot store has to say so.
	flash_unlock "$MTD" 0 256
	is "$SIM/stored_protection" "$NOTHING"
	fails_with "Invalid argument" flash_lock "$MTD" 0 48
	flash_lock "$MTD" $((0x30000)) 16
	is "$SIM/stored_protection" "0x0 0x40000"
	flash_lock "$MTD" $((0x40000)) 192
	is "$SIM/stored_status" "$stored"
}

fw_setenv_takes_no_unlock_back() {
	one_line GD25Q128E stored_status=2c
	flash_unlock "$MTD" $((0xb0000)) 80
	set_env_at $((0xa0000))
	set_env_at $((0x30000))
	is "$GD/guarded_ranges" "0x80000 0x30000"
	after_power_cycle "0x0 0x80000"
}

volatile_protect_stays_volatile() {
	one_line GD25Q128E
	gdnor protect --all --volatile
	set_env_at
	is "$SIM/status_writes" 0
	gdnor protect --bottom 256K
	is "$SIM/protection" "0x0 0x1000000"
	after_power_cycle "0x0 0x40000"
}

lock_keeps_a_lifted_range() {
	boot_area
	gdnor unprotect --volatile
	exits 5 protect --top 1M
	fails_with "Invalid argument" flash_lock "$MTD" $((0xfff000)) 1
	gdnor protect --bottom 256K
	is "$SIM/protection" "0x0 0x40000"
	after_power_cycle "$ONE_MIB"
}

# 5Ch and 1Ch both protect everything. With WP# low, SRP0 ends all changes.
lock_sets_srp0_last() {
	one_line GD25Q128E stored_status=5c wp_pin=0
	gdnor unprotect --volatile
	flash_lock "$MTD"
	is "$SIM/protection" "0x0 0x1000000"
	is "$GD/status_protection" wp-pin
}

# 3Ch and 38h both protect all of this chip, and the hole has replaced the live code.
srp0_goes_over_a_hole() {
	one_line GM25VQ64C stored_status=3c wp_pin=0
	flash_unlock "$MTD" $((0x7ff000)) 1
	gdnor protect --all --srp0
	is "$SIM/status" 0x000000bc
	forgive
}

block_lock_comes_back_in_parts() {
	needs_extras
	one_line GD25Q128C stored_status=40000
	flash_unlock "$MTD" $((0x100000)) 8
	flash_unlock "$MTD" $((0x108000)) 8
	flash_lock "$MTD" $((0x108000)) 8
	is "$GD/guarded_ranges" "0x108000 0x8000"
	flash_lock "$MTD" $((0x100000)) 8
	is "$GD/locked_blocks" "0x0 0x1000000"

	flash_unlock "$MTD" $((0x100000)) 16
	fails_with "Invalid argument" flash_lock "$MTD" $((0x100000)) 8
}

tb_cannot_move_a_lifted_range() {
	one_line GM25VQ64C
	gdnor protect --top 1M
	gdnor unprotect --volatile
	fails_with "busy" put "$GD/protected_side" bottom-irreversibly
	after_power_cycle "0x700000 0x100000"
}

# Clearing BP alone, as a default U-Boot does, would protect the whole chip under CMP.
unlocks_do_without_cmp() {
	one_line GD25Q128E stored_status=1c
	# Long enough for the limit on the rate of log lines.
	sleep 6
	flash_unlock "$MTD" $((0xfc0000)) 64
	logged "0xfc0000+0x40000 is unlocked only until the reboot"
	is "$SIM/status" 0x00000038
	is "$SIM/stored_status" 0x0000001c
	u_boot_clears_sr1
	is "$SIM/protection" "$NOTHING"
}

stored_cmp_is_named() {
	one_line GD25Q128E
	flash_lock "$MTD" 0 $((0xfc0))
	is "$SIM/stored_status" 0x00204084
	logged "stored protection is now 0x0+0xfc0000 by CMP"
	contains "$(gdnor info)" "needs CMP"

	u_boot_clears_sr1
	is "$SIM/protection" "0x0 0x1000000"
	contains "$(dmesg | tail)" "CMP protects the whole flash"
	gdnor unprotect
	is "$SIM/stored_status" 0x00200000
}

# gdnor_warns_of_cmp PART WARNINGS: only where a one-byte write leaves it set.
gdnor_warns_of_cmp() {
	board "$1"
	exits 0 protect --bottom 12M --dry-run
	result '.warnings | length' "$2"
	exits 0 protect --bottom 12M
	same "$(grep -c "needs CMP" errors)" "$2"
	u_boot_clears_sr1
	is "$SIM/protection" "$(printf '0x0 0x%x' $(($2 * SIZE)))"
}

refusal_is_logged_at_a_limited_rate() {
	local i

	boot_area
	sleep 6
	dmesg -C
	fails_with "Read-only" mtd_debug erase "$MTD" $((0xff000)) 8192
	same "$(dmesg | wc -l)" 1
	logged "cannot change 0xff000+0x2000, as 0x0+0x100000 is protected"
	for i in {1..20}; do
		echo "$i" 2>/dev/null >"$MTD" && fail "written"
	done
	same "$(dmesg | wc -l)" 10
}

# The manual warns of these two.
traps_of_other_tools() {
	one_line GD25LE05C
	random_file image 4096
	flashcp image "$MTD"
	gdnor protect --bottom 32K
	flash_erase -q "$MTD" 0 0
	holds image "$CELLS/array"

	fails_with "Failed to" flashrom -p "linux_mtd:dev=${MTD#/dev/mtd}" --wp-range 0,0x3000 --wp-enable
	after_power_cycle "$NOTHING"
}

# trying_the_register_changes_nothing PART STATUS READING
trying_the_register_changes_nothing() {
	one_line "$1" stored_status="$2" srp1="$3"
	put "$GD/check_status_lock" 1
	same "$(($(<"$SIM/status")))" $((16#$2))
	is "$SIM/status_writes" 0
	fails_with "Invalid argument" put "$GD/check_status_lock" 0
	fails_with "Invalid argument" put "$GD/lock_range" "0 0x7fffffff"
}

check needless_unlock_of_a_locked_register
check volatile_unprotect_stays_volatile
check watchdog_reset_during_a_hole
check fw_setenv_stores_nothing "$NOTHING"
check fw_setenv_stores_nothing "$ONE_MIB" stored_status=2c status=70
check rising_unlocks_store_nothing
check lock_again_block_by_block
check fw_setenv_takes_no_unlock_back
check volatile_protect_stays_volatile
check lock_keeps_a_lifted_range
check lock_sets_srp0_last
check srp0_goes_over_a_hole
check block_lock_comes_back_in_parts
check tb_cannot_move_a_lifted_range
check unlocks_do_without_cmp
check stored_cmp_is_named
check gdnor_warns_of_cmp GD25Q128E 1
check gdnor_warns_of_cmp GD25LQ128D 0
check refusal_is_logged_at_a_limited_rate
check traps_of_other_tools
check trying_the_register_changes_nothing GD25LE40C a4 locks
check trying_the_register_changes_nothing GD25LE40C 1a4 inert
check trying_the_register_changes_nothing GD25Q256E 4084 inert
finish
