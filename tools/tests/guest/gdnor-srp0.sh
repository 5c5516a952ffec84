#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor protect does nothing irreversible unasked: SRP0, the WP# pin, and QE, which turns it off.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# all_can_be_undone PART [OPTION]: with WP# tied low.
all_can_be_undone() {
	one_line "$1" wp_pin=0
	exits 0 protect --top $((SIZE / 4)) "${@:2}"
	is errors ""

	# Here the stored and the live range differ, which takes the driver's way of MEMLOCK.
	exits 0 protect --all --volatile "${@:2}"
	exits 0 protect --top $((SIZE / 2)) "${@:2}"
	is "$SIM/stored_protection" "$(printf '0x%x 0x%x' $((SIZE / 2)) $((SIZE / 2)))"
	is "$GD/status_protection" none
	power_cycle
	is "$GD/status_protection" none
	exits 0 otp --text SN-1 --lock --yes
	exits 0 unprotect
}

# MEMLOCK would bring back the SRP0 that the unlock has cleared.
earlier_srp0_does_not_come_back() {
	one_line GD25Q128E stored_status=a4
	flash_unlock "$MTD" 0 64
	put "$GD/change_protection" "0 0x40000 add persistent none"
	is "$SIM/stored_status" 0x00000024
	is "$SIM/status" 0x00000024
}

# A writer and SIGTERM both get their chance at each moment of the command.
smaller_lock_under_a_volatile_one_opens_no_gap() {
	local pause writer

	for pause in 0 0.002 0.005 0.01 0.02 0.05 1; do
		one_line GD25Q128E op_cost_ns=100000
		gdnor protect --bottom 1M --volatile
		while [[ ! -e stop ]]; do
			mtd_debug write "$MTD" $((0x80000)) 1 /dev/zero || sleep 0.001
		done >/dev/null 2>&1 &
		writer=$!
		gdnor protect --bottom 256K --no-srp0 &
		sleep "$pause"
		kill -TERM $! || true
		touch stop
		wait $! "$writer"
		rm stop
		is "$SIM/protection" "0x0 0x100000"
		same "$(od -An -tx1 -j $((0x80000)) -N 1 "$CELLS/array")" " ff"
		[[ $pause != 1 ]] || is "$SIM/stored_protection" "0x0 0x40000"
		remove_boards
	done
}

says_what_undoes_srp0() {
	one_line GD25Q128E
	exits 2 protect --bottom 256K --srp0 --no-srp0
	exits 0 protect --bottom 256K --srp0
	is errors ""
	exits 0 protect --bottom 512K
	is "$SIM/stored_status" 0x002000a8
	gdnor unprotect

	put "$SIM/wp_pin" 0
	exits 0 protect --bottom 256K --srp0 --dry-run
	contains "$(<errors)" "if WP# is low"
	exits 0 protect --bottom 256K --srp0
	contains "$(jq -r '.warnings[0]' result)" "only raising WP# undoes that"
	exits 5 unprotect
	is errors "gdnor: the status register is locked (wp-pin): raise WP#"
	forgive_refusals 2

	put "$SIM/wp_pin" 1
	exits 0 unprotect
}

# srp0_warns_that TEXT PART [FILE=VALUE]...
srp0_warns_that() {
	board "${@:2}"
	exits 0 protect --all --srp0 --dry-run
	contains "$(<errors)" "$1"
	exits 0 protect --all --srp0
	contains "$(<errors)" "$1"
}

srp0_under_a_volatile_lock_is_volatile() {
	one_line GD25Q128E
	gdnor protect --bottom 1M --volatile
	exits 0 protect --bottom 256K --srp0 --dry-run
	contains "$(<errors)" "SRP0 ends at the reboot"
	exits 0 protect --bottom 256K --srp0
	contains "$(<errors)" "SRP0 ends at the reboot"
	is "$SIM/status" 0x002000ac
	is "$SIM/stored_status" 0x00200024
}

# clearing_qe_lets_wp_protect PART STATUS_WITH_QE STATUS_WITHOUT
clearing_qe_lets_wp_protect() {
	board "$1" tx_width=2 rx_width=2 stored_status="$2" wp_pin=0
	exits 6 clear-qe
	contains "$(<errors)" "boot ROM"
	exits 0 clear-qe --dry-run
	same "$(($(<"$SIM/stored_status")))" $((16#$2))

	exits 0 clear-qe <<<yes
	power_cycle
	same "$(($(<"$SIM/stored_status")))" $((16#$3))
	is "$GD/wp_pin" enabled
	exits 0 clear-qe
	exits 5 unprotect
	forgive_refusals 1
}

qe_stays_where_it_is_needed() {
	board GD25Q128E tx_width=1 rx_width=4
	exits 5 clear-qe --yes
	contains "$(<errors)" spi-rx-bus-width
	fails_with "busy" put "$GD/wp_pin" enabled
	fails_with "Invalid argument" put "$GD/wp_pin" disabled-by-qe
	is "$SIM/stored_status" 0x00200200
	remove_boards

	# With WP# low, the volatile range could not be put back after the stored write.
	one_line GD25LQ128D stored_status=2a4 wp_pin=0
	gdnor protect --bottom 1M --volatile
	exits 5 clear-qe --yes
	is "$SIM/status" 0x000002ac
}

for part in GD25LQ128D GD25Q128E GD25Q256E GD25LE40C GM25VQ64C; do
	check all_can_be_undone "$part"
done
check all_can_be_undone GD25Q128E --no-srp0
check earlier_srp0_does_not_come_back
check smaller_lock_under_a_volatile_one_opens_no_gap
check says_what_undoes_srp0
check srp0_warns_that "QE is set, so WP# protects nothing; this bus needs QE" GD25Q128E
check srp0_warns_that "gdnor clear-qe" GD25Q128E tx_width=1 rx_width=1 stored_status=200
check srp0_under_a_volatile_lock_is_volatile
check clearing_qe_lets_wp_protect GD25LQ128D 42ac 40ac
check clearing_qe_lets_wp_protect GD25Q128E 2042ac 2040ac
check clearing_qe_lets_wp_protect GD25Q256E 200294 200094
check qe_stays_where_it_is_needed
finish
