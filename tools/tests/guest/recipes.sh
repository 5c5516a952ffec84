#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The manual's recipes. Those for rauc and swupdate are in rauc-swupdate.sh.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../recipe.sh
. "$TOP/tools/tests/recipe.sh"

export SERIAL=SN-0042 MAC=02-1A-3B-4C-5D-6E

provisioned_board() {
	manuals_board GD25Q128E tx_width=1 rx_width=1 "$@"
	random_file key.der 300
	recipe factory-write
}

# factory_line WP_LEVEL plain|srp0
factory_line() {
	provisioned_board wp_pin="$1"
	recipe factory-write
	recipe factory-lock
	[[ $2 != srp0 ]] || recipe factory-srp0
	recipe factory-record
	mv "$SERIAL.json" result
	result '[.unique_id, .protected.size, (.otp[] | [.locked, .hex[:14]])]' \
		"[\"$(<"$SIM/unique_id")\",1048576,[true,\"534e2d30303432\"],[true,\"$(sha256sum <key.der | cut -c 1-14)\"],[false,\"\"]]"

	# All of it can be run again on the finished board, and then changes nothing.
	cat "$SIM"/{busy_ns,status_writes} >before
	recipe factory-write
	recipe factory-lock
	[[ $2 != srp0 ]] || recipe factory-srp0
	recipe factory-record
	cat "$SIM"/{busy_ns,status_writes} | diff before -
	cmp result "$SERIAL.json"
	power_cycle

	holds u-boot.bin "$CELLS/array"
	same "$(head -c 8 "$CELLS/otp" | od -An -tx1 | tr -d ' ')" 534e2d30303432ff
	same "$(od -An -tx1 -j 32 -N 6 "$CELLS/otp" | tr -d ' ')" 021a3b4c5d6e
	same "$(od -An -v -tx1 -j 1024 -N 32 "$CELLS/otp" | tr -d ' \n')  -" "$(sha256sum <key.der)"

	# LB2, LB1, the bottom 1 MiB, and SRP0 only on request.
	if [[ $2 == srp0 ]]; then
		is "$SIM/stored_status" 0x002018ac
		forgive
	else
		is "$SIM/stored_status" 0x0020182c
	fi
}

factory_line_mends_a_mistake() {
	SERIAL=SN-00421 provisioned_board
	recipe factory-write
	recipe factory-lock && fail "the wrong serial number is locked"
	is "$SIM/stored_status" 0x00200000

	recipe factory-erase
	recipe factory-write
	recipe factory-lock
}

update_with_wp_tied_low() {
	local writes

	provisioned_board wp_pin=0
	recipe factory-lock
	writes=$(<"$SIM/status_writes")
	random_file u-boot.bin 30000
	recipe update-flashcp
	holds u-boot.bin "$CELLS/array"
	random_file u-boot.bin 30000
	recipe factory-write
	holds u-boot.bin "$CELLS/array"
	is "$SIM/status" 0x0020182c
	is "$SIM/status_writes" "$writes"
}

init_script_after_a_watchdog() {
	manuals_board GD25Q128E stored_status=2ac
	recipe update-after-a-watchdog
	is "$SIM/status_writes" 0

	gdnor unprotect --partition u-boot -- busybox killall -9 gdnor && fail "gdnor has survived"
	watchdog_reset
	is "$SIM/protection" "0x0 0x0"
	partition u-boot 0 $((0x100000))
	recipe update-after-a-watchdog
	is "$SIM/protection" "0x0 0x100000"
	is "$SIM/stored_status" 0x000002ac
}

# The guest's /etc is read-only, so a wrapper names the configuration.
board_with_an_environment() {
	manuals_board GD25LQ128D
	env_config /dev/mtd3 0 4096
	mkdir bin
	printf '#!/bin/sh\nexec %s -c config -f defaults "$@"\n' "$(command -v fw_setenv)" >bin/fw_setenv
	chmod +x bin/fw_setenv
	PATH=$PWD/bin:$PATH
}

bootcount_is_set() {
	same "$(fw_printenv -c config -n bootcount)" 0
}

sixth_column_is_accepted() {
	board_with_an_environment
	recipe_text fw-env-config >config
	fw_setenv bootcount 0
	bootcount_is_set
	is "$SIM/stored_protection" "0x0 0x0"
}

unlock_after_fw_setenv() {
	board_with_an_environment
	recipe fw-setenv-and-unlock
	bootcount_is_set
	is "$SIM/stored_protection" "0x0 0x0"
}

protected_environment() {
	board_with_an_environment
	gdnor protect --top 256K
	recipe fw-setenv-protected
	bootcount_is_set
	is "$SIM/protection" "0xfc0000 0x40000"
	is "$SIM/stored_protection" "0xfc0000 0x40000"
}

give_flash_to() {
	if [[ $1 == bmc ]]; then
		echo 0 >"$SIM/away"
	else
		cat "$SIM/state" >state-for-host
		echo 1 >"$SIM/away"
	fi
}
export -f give_flash_to

# The BMC boots without the flash, and the host leaves it in 4-byte mode each time.
bmc_shares_the_flash() {
	local round

	board GD25Q256E away=1 pull_up="$1"
	same "$MTD" ""
	for round in 1 2; do
		put "$SIM/state" 4-byte
		random_file host.bin $((round * 5000))
		recipe bmc-update
		holds host.bin "$CELLS/array"
		is state-for-host ready
		[[ ! -e $DEVICE/driver ]]
	done
}

returned_board() {
	provisioned_board
	recipe factory-lock
	printf rot | dd of="$CELLS/array" bs=1 seek=100 conv=notrunc status=none
	cat "$SIM"/{busy_ns,stored_status} >before
	recipe returned-save
	cat "$SIM"/{busy_ns,stored_status} | diff before -
	cmp flash.bin "$CELLS/array"
	holds otp-0.bin "$CELLS/otp"

	contains "$(recipe returned-test)" "the boot loader differs"
	cmp flash.bin "$CELLS/array"
	recipe update-flashcp
	holds u-boot.bin "$CELLS/array"
}

# spi-bcm2835.c has plain transfers on one line.
qualify_on_a_bus_like_the_pis() {
	board "$1" spi_mem=0 tx_width=1 rx_width=1 clock_hz=5000000 flash_node=/slow/flash fold_polls=1
	recipe pi-qualify
	contains "$(grep 'check restore' report.txt)" "result passed"
}

check factory_line 1 srp0
check factory_line 0 srp0
check factory_line 0 plain
check factory_line_mends_a_mistake
check update_with_wp_tied_low
check init_script_after_a_watchdog
check sixth_column_is_accepted
check unlock_after_fw_setenv
check protected_environment
check bmc_shares_the_flash 1
check bmc_shares_the_flash 0
check returned_board
check qualify_on_a_bus_like_the_pis GD25Q64E
check qualify_on_a_bus_like_the_pis GD25Q16E
finish
