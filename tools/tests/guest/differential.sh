#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A board's daily work under each habit of real controllers and each reading of the
# datasheets, on a stock spi-nor and on ours. Wherever stock works, ours has to.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# Each after the part that it says most about, which is all that make test runs.
CASES=(
	"GD25Q16C" "GD25Q32C" "GD25Q64E" "GD25Q127C" "GD25Q128C" "GD25LQ128E" "GD25Q256E"
	"GD25Q32E program_on_one_line=1" "GD25LE40C opcode_on_one_line=1"
	"GD25LE40C opcode_on_one_line=1 state=deep-power-down" "GD25Q64C bus_keeper=1"
	"GD25LE40C bus_keeper=1 state=deep-power-down" "GD25LE40C pull_up=0"
	"GD25LE40C bus_stuck=1 stuck_value=0x55" "GD25Q32E read_window=1 rx_width=1"
	"GD25Q32E unaligned_on_one_line=1" "GD25Q32E split_reads=4" "GD25Q32E spi_mem=0 fifo_size=64"
	"GM25VQ64C refused_opcodes=0b rx_width=1" "GD25LE40C refused_opcodes=75777a80b0"
	"GD25LE40C refused_opcodes=757780b0 refuses_late=1" "GD25Q32E wp_pin=0 tx_width=1 rx_width=1"
	"GD25Q256E address_sets_ear=1" "GD25Q256E resume_uses_ear=1" "GD25Q256E error_flags=stay"
	"GD25Q256E error_flags=hold-wip" "GM25VQ64C resume_delay_us=50 rx_width=2"
	"GD25Q32E resume_cost_us=100" "GD25LE40C srp1=dropped" "GD25LE40C srp1=inert"
	"GD25VQ20C volatile_write_us=500" "GD25VQ20C every_read_needs_hpm=1" "GD25LE40C hot=1"
)

# Prints each step that works.
work() {
	[[ $MTD ]] || return 0
	echo probe
	[[ $(consume partitions) != 021122334455 ]] || echo cell
	[[ $(</proc/mtd) != *'"boot"'*'"data"'* ]] || echo partitions
	daily "$MTD"

	env_config "$MTD" $((SIZE - 0x1000)) $((0x1000))
	fw_setenv -c config -f defaults serial 1
	fw_setenv -c config -f defaults serial 2
	[[ $(fw_printenv -c config -n serial) != 2 ]] || echo fw_setenv

	put "$SIM/live" 0
	[[ $(<"$SIM/state") != ready ]] || echo reboot
}

# survey DRIVER CASE...: leaves in a file for each case what worked.
survey() {
	local case words

	for case in "${@:2}"; do
		read -ra words <<<"$case"
		# Long operations keep a stock kernel's polling short.
		detached_board "${words[0]}" flash_node=/partitions/flash clock_hz=60000000 \
			op_cost_ns=500000 long_wrsr=works "${words[@]:1}"
		attach_with_mac
		work >"$1 $case" 2>/dev/null || true
		rmdir "$SIM"
	done
}

# no_worse_than_stock [PART]: without one, the cases as they stand.
no_worse_than_stock() {
	local cases=("${CASES[@]}") case step

	if (($#)); then
		mapfile -t cases < <(printf '%s\n' "${CASES[@]}" | sed "s/^[^ ]*/$1/" | sort -u)
	fi
	survey ours "${cases[@]}"
	use_driver stock
	survey stock "${cases[@]}"

	for case in "${cases[@]}"; do
		while read -r step; do
			[[ $'\n'$(<"ours $case")$'\n' == *$'\n'$step$'\n'* ]] ||
				fail "with $case, only stock can: $step"
		done <"stock $case"
	done

	# So that the comparison above is not of two failures.
	same "$(grep -v cell "ours ${cases[0]}" | paste -sd ' ')" \
		"probe partitions erase write read read-beside-erase fw_setenv reboot"
	[[ $(uname -r) == 6.[16].* ]] || contains "$(<"ours ${cases[0]}")" cell
	[[ ${1:-} == GM25VQ64C || $(uname -r) == 6.1.* ]] || (($(cat stock* | grep -c '^read$') > 15))
}

check no_worse_than_stock
[[ ${EVERY_PART:-n} == n ]] || each_part no_worse_than_stock
finish
