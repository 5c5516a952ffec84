#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The simulator's files in configfs and debugfs.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

bad_settings_change_nothing() {
	local setting before

	board GD25LE05C
	fails_with "busy" put "$SIM/part" GD25Q256E
	fails_with "busy" put "$SIM/clock_hz" 1000000
	put "$SIM/live" 0
	for setting in part=W25Q128 tx_width=3 rx_width=0 clock_hz=0 clock_hz=80MHz driver=x \
		max_addr_bytes=5 sfdp=5 sfdp=zz unique_id=00 jedec_id=c8 state=asleep power=2 \
		status=3 stored_status=10000 timing=fast violations=1; do
		before=$(<"$SIM/${setting%%=*}")
		fails_with "Invalid argument" put "$SIM/${setting%%=*}" "${setting#*=}"
		is "$SIM/${setting%%=*}" "$before"
	done
	fails_with "not supported" put "$SIM/state" qpi
	fails_with "Invalid argument" mkdir "$BOARDS/two words"
	fails_with "No space" dd if=/dev/zero of="$CELLS/otp" bs=1 seek=1536 count=1 conv=notrunc
}

a_chip_can_be_saved_and_loaded() {
	local status uid

	board GD25LE10C
	random_file image 70000
	flashcp image "$MTD"
	gdnor otp <(echo 42) --region 2 --lock --yes
	gdnor protect --bottom 64K
	gdnor info >before
	cp "$CELLS"/{array,otp} .
	status=$(<"$SIM/stored_status") uid=$(<"$SIM/unique_id")
	remove_boards

	BOARD_NAME=copy board GD25LE10C "stored_status=$status" "unique_id=$uid"
	cat array >"$CELLS/array"
	cat otp >"$CELLS/otp"
	gdnor info | cmp - before
	holds image "$MTD"
}

starts_in_a_chosen_state() {
	board GD25LQ128D driver=none state=qpi
	is "$SIM/state" qpi
	put "$SIM/live" 0
	put "$SIM/driver" spi-nor
	attach
	is "$GD/part" GD25LQ128D
	contains "$(<"$CELLS/log")" "no such command in QPI"
	forgive
}

check bad_settings_change_nothing
check a_chip_can_be_saved_and_loaded
check starts_in_a_chosen_state
finish
