#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# flashrom on top of the driver, and straight at the simulator as a check of
# that. This runs on real time, because flashrom waits by watching the clock.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

through_mtd() {
	local programmer half

	board "$1"
	half=$((SIZE / 2))
	# flashrom compares the whole device several times, so keep that small.
	partition window $((half - 0x8000)) 65536
	programmer=linux_mtd:dev=${PARTITION#/dev/mtd}
	random_file old 65536
	random_file image 65536
	flashcp old "$PARTITION"
	flashrom -p "$programmer" -r back
	cmp back old
	flashrom -p "$programmer" -n -w image
	flashrom -p "$programmer" -v image
	holds image "$CELLS/array" $((half - 0x8000))

	programmer=linux_mtd:dev=${MTD#/dev/mtd}
	flashrom -p "$programmer" --wp-range="$half,$half" --wp-enable
	is "$GD/protected_range" "$(printf '0x%x 0x%x' "$half" "$half")"
	contains "$(flashrom -p "$programmer" --wp-status)" \
		"$(printf 'start=0x%08x length=0x%08x' "$half" "$half")"
}

spidev_board() {
	board "$1" driver=spidev tx_width=1 rx_width=1 op_cost_ns=0
	SPIDEV=/dev/spidev${DEVICE##*/spi}
	FLASHROM=(flashrom -p "linux_spi:dev=$SPIDEV,spispeed=50000")
}

identifies_and_writes() {
	local address=$(($3 / 2 - 4096))

	spidev_board "$1"
	if [[ $2 == GD25Q127C/GD25Q128C ]]; then
		# flashrom has two names for this ID, and asks which is meant.
		fails_with "chip(s): \"GD25B128B/GD25Q128B\", \"$2\"" "${FLASHROM[@]}" --flash-name
	else
		contains "$("${FLASHROM[@]}" --flash-name)" "name=\"$2\""
	fi
	# Probing tries the ID commands of other makers.
	forgive

	random_file new 8192
	truncate -s "$3" image
	dd if=new of=image bs=4096 seek=$((address / 4096)) conv=notrunc
	head -c 8192 /dev/zero | dd of="$CELLS/array" bs=4096 seek=$((address / 4096)) conv=notrunc
	printf '%08x:%08x middle\n' "$address" $((address + 8191)) >layout
	"${FLASHROM[@]}" -c "$2" -l layout -i middle -N -w image
	holds new "$CELLS/array" "$address"
	put "$SIM/power" cycle
}

# each_listed_range_holds PART NAME SIZE RANGES: RANGES includes the empty one.
# For some of its names flashrom has no ranges, and has to say so.
each_listed_range_holds() {
	local size=$3 start length end turn=0 address addresses expected

	spidev_board "$1"
	if ! "${FLASHROM[@]}" -c "$2" --wp-list >listed 2>&1; then
		contains "$(<listed)" "not implemented for this chip"
		put "$SIM/power" cycle
		return
	fi
	sed -n 's/.*start=\(0x[0-9a-f]*\) length=\(0x[0-9a-f]*\).*/\1 \2/p' listed >list
	same "$(wc -l <list)" "$4"

	while read -r start length; do
		"${FLASHROM[@]}" -c "$2" --wp-range="$start,$length" >/dev/null
		is "$SIM/violations" 0
		end=$((start + length)) addresses=() expected=''
		for address in $((start - 1)) $((start)) $((end - 1)) "$end" 0 $((size - 1)); do
			((address >= 0 && address < size)) || continue
			printf '\xff' | dd of="$CELLS/array" bs=1 seek="$address" conv=notrunc status=none
			addresses+=("$address")
			expected+=$((address < start || address >= end))
		done
		same "$start $(poke "$SPIDEV" $((size > 0x1000000 ? 4 : 3)) "${addresses[@]}")" "$start $expected"
		forgive
		turn=$((turn + 1))
	done <list
	same "$turn" "$4"
	put "$SIM/power" cycle
}

if [[ ${EVERY_PART:-n} == y ]]; then
	each_part through_mtd
else
	check through_mtd GD25Q256E
	check through_mtd GD25Q64C
fi

rmmod spi-nor
clean_up() {
	remove_boards
}

# flashrom has one name for several of ours, and ranges for some of its names.
for part in "${SLOW_PARTS[@]}"; do
	name=${EXPECTED[$part,flashrom]}
	size=$((${EXPECTED[$part,kib]} * 1024))
	[[ $name != - ]] || continue
	check identifies_and_writes "$part" "$name" "$size"
	[[ $part == GD25Q64C || ${EVERY_PART:-n} == y ]] || continue
	check each_listed_range_holds "$part" "$name" "$size" $((${EXPECTED[$part,ranges]} + 1))
done
finish
