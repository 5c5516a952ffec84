#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Real system suspends, and waits too long for KUnit's own timeout.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

suspends_and_loses_power() {
	[[ $2 == never ]] || needs_extras
	! has_extras || put "$PARAMETERS/gd_deep_power_down" "$2"
	board "$1" clock_hz="${EXPECTED[$1,mhz]}000000" sleep_cuts_power="$3"
	random_file image 5000
	gdnor protect --top $((SIZE / 2)) --volatile
	if [[ $1 != GM25VQ64C ]]; then
		put "$GD/status_protection" power-cycle
		forgive_refusals 1
	fi
	local status
	status=$(<"$SIM/status")

	put /sys/power/pm_test devices
	put /sys/power/state mem
	is "$SIM/status" "$status"
	flashcp image "$MTD"
	holds image "$CELLS/array"
}

sleeps_when_idle() {
	needs_extras
	put "$PARAMETERS/gd_deep_power_down" idle
	board "$1"
	sleep 0.05
	is "$SIM/state" ready
	sleep 1
	is "$SIM/state" deep-power-down
	put "$DEVICE/power/control" on
	is "$SIM/state" ready
}

# chip_erase_may_take PART SECONDS: the core's 40 s for each 2 MiB.
chip_erase_may_take() {
	local start

	board "$1" timing=slowest
	mtd_debug erase "$MTD" 0 "$SIZE"

	put "$SIM/stuck" 1
	start=$SECONDS
	fails_with "timed out" mtd_debug erase "$MTD" 0 "$SIZE"
	((SECONDS - start >= $2 && SECONDS - start < $2 + 3))
	put "$SIM/stuck" 0
}

for part in "${SLOW_PARTS[@]}"; do
	check suspends_and_loses_power "$part" never 1
	check suspends_and_loses_power "$part" suspend 0
done
check sleeps_when_idle GD25LE40C
# Without OTP, nothing uses the chip after the probe.
check sleeps_when_idle GD25LQ32E
check chip_erase_may_take GD25LE40C 40
check chip_erase_may_take GD25LQ128D 320
check chip_erase_may_take GD25Q256E 640
check chip_erase_may_take GM25VQ64C 160
finish
