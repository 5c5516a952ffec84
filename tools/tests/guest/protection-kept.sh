#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Protection does not change unasked: not by a silent chip, a reboot or another gdnor.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

NOTHING="0x0 0x0"

# A chip that does not answer reads as zeros on this board.
miso_low() {
	board "$1" tx_width=1 rx_width=1 pull_up=0 "${@:2}"
}

ask_while_away() {
	put "$SIM/away" 1
	flash_lock -i "$MTD" 0 1 >answer 2>&1 || true
	put "$SIM/away" 0
}

query_of_a_silent_chip_opens_no_guarded_bytes() {
	miso_low GD25LQ128D stored_status=34
	flash_unlock "$MTD" $((0x100000)) 1
	ask_while_away
	is "$GD/guarded_ranges" "0x101000 0x2ff000"
	fails_with "Read-only" mtd_debug erase "$MTD" $((0x200000)) 4096
	gdnor otp --text SN-1 --lock --yes
	is "$SIM/stored_protection" "0x0 0x400000"
}

query_of_a_silent_chip_keeps_a_lock_storable() {
	miso_low GD25LQ128D
	gdnor protect --bottom 256K
	gdnor unprotect
	gdnor protect --bottom 4M --volatile
	ask_while_away
	flash_lock "$MTD" 0 1024
	is "$SIM/stored_protection" "0x0 0x400000"
}

# The chip goes away right after it has stored CMP, the first of two writes.
loss_is_named() {
	local step=0

	miso_low GD25Q128E stored_status=34 time_percent=1 spell_us=100000000
	while [[ $(<"$SIM/stored_protection") == "0x0 0x400000" ]]; do
		put "$SIM/away_op" $((step += 4))
		gdnor protect --bottom 12M 2>errors && fail "it has ended before step $step"
		sleep 100
	done

	is "$SIM/stored_protection" "0x400000 0xc00000"
	contains "$(<errors)" "may now protect 0x0+0x400000 as before, 0x0+0xc00000 as asked, or another"
	logged "status write failed (-5): 0x0+0x400000 or another range is protected"
	is "$GD/protected_range" "0x400000 0xc00000"
	is "$GD/stored_ranges" "0x400000 0xc00000"
	forgive
}

gdnor_says_what_a_failed_change_has_left() {
	miso_low GD25Q127C jedec_id=c86018 long_wrsr=drops stored_status=34
	dmesg -C
	exits 1 protect --bottom 12M
	contains "$(<result)" "Input/output error; the flash now protects 0xc00000+0x400000"
	is "$SIM/protection" "0xc00000 0x400000"
	[[ $(dmesg) != *"WP#"* ]] || fail "WP# is high: $(dmesg)"
}

reboot_undoes_a_volatile_unprotect() {
	miso_low "$1"
	gdnor protect --top 256K --srp0
	gdnor unprotect --volatile
	warm_reboot
	is "$SIM/status" "$(<"$SIM/stored_status")"
	is "$GD/status_protection" wp-pin
	is "$SIM/protection" "$(printf '0x%x 0x40000' $((SIZE - 0x40000)))"
}

# reboot_ends_a_volatile_lock OPTION...: beside 1 MiB that is stored and lifted.
reboot_ends_a_volatile_lock() {
	miso_low GD25LQ128D stored_status=2c
	gdnor unprotect --volatile
	gdnor protect --volatile "$@"
	warm_reboot
	is "$SIM/protection" "0x0 0x100000"
	is "$SIM/stored_protection" "0x0 0x100000"
}

two_gdnors_beside_an_erase() {
	local pids=() pid

	board GD25LQ128D
	mtd_debug erase "$MTD" 0 $((0x600000)) &
	pids+=($!)
	for pid in 1 2; do
		sleep 0.7
		gdnor protect --all --volatile --yes &
		pids+=($!)
	done

	for pid in "${pids[@]}"; do
		wait "$pid"
	done
	is "$SIM/stored_protection" "$NOTHING"
	flash_lock "$MTD"
	is "$SIM/stored_protection" "0x0 0x1000000"
}

# reboot_under_srp1 PART EXPECTED: only the core's reset ends SRP1, where SFDP offers one.
reboot_under_srp1() {
	miso_low "$1"
	gdnor protect --bottom 256K --srp0
	gdnor unprotect --volatile
	put "$GD/status_protection" power-cycle
	forgive
	warm_reboot
	is "$SIM/protection" "$2"
	is "$SIM/stored_protection" "0x0 0x40000"
}

one_request_names_its_own_mode() {
	local value

	miso_low GD25Q128E
	put "$GD/change_protection" "0 0x100000 set persistent wp-pin"
	put "$GD/change_protection" "0x100000 0x100000 add volatile"
	is "$SIM/protection" "0x0 0x200000"
	is "$SIM/stored_status" 0x002000ac
	for value in "" "0 0" "0 0 set" "0 0 free volatile" "0 0 set soon" "0 4097 set volatile" \
		"0 0 set volatile power-cycle" "0 4096 add volatile wp-pin" \
		"0 4096 lift volatile none" "0 0 set volatile none x" \
		"0 0x2000000 set volatile" "0 0x0000000000000set volatile"; do
		fails_with "Invalid argument" put "$GD/change_protection" "$value"
	done
	is "$SIM/protection" "0x0 0x200000"

	put "$GD/change_protection" "0 0 set volatile none"
	is "$SIM/status" 0x00200000
	is "$SIM/stored_status" 0x002000ac
}

boot_lock_keeps_guarded_bytes() {
	local value

	miso_low GM25VQ64C stored_status=14
	flash_unlock "$MTD" $((0x780000)) 1
	for value in 0 1 1 0; do
		put "$GD/boot_lock" "$value"
		is "$GD/boot_lock" "$value"
		is "$SIM/stored_status" "$(printf '0x%08x' $((0x14 | value << 6)))"
		is "$GD/guarded_ranges" $'0x700000 0x80000\n0x781000 0x3f000'
	done
	fails_with "Read-only" mtd_debug erase "$MTD" $((0x700000)) 4096
}

changes_logged() {
	dmesg -c | sed -n 's/.*: stored protection is now //p'
}

# libubootenv locks what it has written. As on stock, that works for 1/64 of this chip.
stored_change_names_its_program() {
	miso_low GD25LQ128D
	dmesg -C
	env_config "$MTD" $((0xfc0000)) $((0x40000))
	set_env serial 1
	same "$(changes_logged)" "0xfc0000+0x40000 with SRP0, as asked by fw_setenv"

	gdnor unprotect
	same "$(changes_logged)" "0x0+0x0, as asked by gdnor"
	gdnor protect --bottom 12M --volatile
	gdnor otp --text SN-1 --lock --yes
	same "$(changes_logged)" ""

	ln -s "$(command -v flash_lock)" $'two\nlines'
	env $'./two\nlines' --lock "$MTD"
	same "$(changes_logged)" '0x0+0x1000000 with SRP0, as asked by two\nlines'
}

# A watchdog reset would leave the erase suspended for U-Boot.
no_erase_is_suspended_by_default() {
	local eraser

	needs_extras
	# The clean-up of earlier cases has set the parameter.
	# shellcheck disable=SC2119 # no variant means the kernel's own module
	use_driver
	board GD25LQ128D
	mtd_debug erase "$MTD" 0 $((0x20000)) &
	eraser=$!
	sleep 0.1
	mtd_debug read "$MTD" $((0x100000)) 256 bytes
	wait "$eraser"
	is "$SIM/suspends" 0
}

check query_of_a_silent_chip_opens_no_guarded_bytes
check query_of_a_silent_chip_keeps_a_lock_storable
check loss_is_named
check gdnor_says_what_a_failed_change_has_left
for part in GD25LQ128D GD25Q128E GD25Q256E GM25VQ64C; do
	check reboot_undoes_a_volatile_unprotect "$part"
done
check reboot_ends_a_volatile_lock --bottom 256K
check reboot_ends_a_volatile_lock --bottom 4M
check reboot_ends_a_volatile_lock --top 1M
check reboot_under_srp1 GD25LQ128D "$NOTHING"
check reboot_under_srp1 GD25Q128E "0x0 0x40000"
check two_gdnors_beside_an_erase
check one_request_names_its_own_mode
check boot_lock_keeps_guarded_bytes
check stored_change_names_its_program
check no_erase_is_suspended_by_default
finish
