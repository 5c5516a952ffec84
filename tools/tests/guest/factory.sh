#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor on a factory line: mistyped data, serial numbers, and a WP# that is tied low.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

MAC=021a3b4c5d6e

# takes_hex PLAIN ARGUMENT: with - for the argument, the text is standard input.
takes_hex() {
	exits 0 otp --hex "$2"
	same "$(gdnor otp-read --length $((${#1} / 2 + 1)))" "${1}ff"
	gdnor otp-erase --yes
}

hex_as_people_type_it() {
	local hex

	board GD25LE40C
	for hex in 02:1a:3b:4c:5d:6e 021A3B4C5D6E "02 1a 3B 4c 5d 6e" 0x021a3b4c5d6e \
		"0x02 0X1a:0x3b 4c5d6e" 02-1A-3B-4C-5D-6E 021a.3b4c.5d6e 021a3b-4c5d6e $'\t021a3b4c5d6e '; do
		takes_hex "$MAC" "$hex"
	done
}

hex_as_people_save_it() {
	local text hash

	board GD25LE40C
	for text in '%s\n' '%s\r\n' '%s\n\n' '%s\r\n\r\n' '\n%s' '\xef\xbb\xbf%s\r\n'; do
		# shellcheck disable=SC2059 # the format is the case
		printf "$text" "$MAC" | takes_hex "$MAC" -
	done
	takes_hex "$MAC" $'\xef\xbb\xbf'"$MAC"
	printf '\xff\xfe0\0002\0-\0001\0A\0\r\0\n\0' | takes_hex 021a -
	printf '\xfe\xff\0000\0002\0\n' | takes_hex 02 -

	random_file key 32
	hash=$(od -An -v -tx1 key | tr -d ' \n')
	busybox xxd -p key >lines
	same "$(wc -l <lines)" 2
	takes_hex "$hash" - <lines
	takes_hex "$hash" "$(<lines)"
	od -An -v -tx1 key | takes_hex "$hash" -
}

ambiguous_hex_is_refused() {
	local hex

	board GD25LE40C
	cp "$CELLS/otp" before
	for hex in "" 0x 2:1a 2-1a 021 02::1a 02:-1a 02:1a: 02- :02 0g 020x1a $'0\n2' 10.20.30.40 21a.3b4c \
		"021a  -" $'02\xef\xbb\xbf' $'\xef\xbb\xbf'; do
		exits 2 otp --hex "$hex"
	done
	printf '02\0001a' | exits 2 otp --hex -
	printf '\xff\xfe0\0012\0' | exits 2 otp --hex -
	od -Ax -tx1 <<<"a key" | exits 2 otp --hex -
	busybox xxd <<<"a key" | exits 2 otp --hex -
	exits 5 otp --hex 0000 --offset 511
	exits 2 otp before --hex 00
	exits 2 otp
	holds before "$CELLS/otp"
}

start_of_another_serial_is_not_locked() {
	board GD25LE40C
	gdnor otp --text SN-1234 --offset 8
	exits 5 otp --text SN-123 --offset 8 --lock --yes --dry-run
	exits 5 otp --text SN-123 --offset 8 --lock --yes
	contains "$(<errors)" "holds 'SN-1234'"
	is "$SIM/stored_status" 0x00000200

	# These have always worked, and so only warn.
	exits 0 otp --text SN-123 --offset 8
	contains "$(<errors)" "only the start"
	printf SN-123 | exits 0 otp - --offset 8
	contains "$(<errors)" "only the start"

	exits 0 otp-lock --yes
	exits 5 otp --text SN-123 --offset 8 --lock --yes
	exits 0 otp --text SN-1234 --offset 8 --lock --yes
}

serial_beside_other_data_is_locked() {
	board GD25LE40C
	gdnor otp --text REV-B --offset 4
	exits 0 otp --text SN-1 --lock --yes

	gdnor otp --hex 534e2d3100 --region 1
	exits 0 otp --text SN-1 --region 1 --lock --yes

	# The next region's text is no part of it.
	gdnor otp --text SN-1 --region 2 --offset 508
	exits 0 otp --text SN-1 --region 2 --offset 508 --lock --yes
	is "$SIM/stored_status" 0x00003a00
}

mistyped_mac_is_erased() {
	local last=$((${EXPECTED[$1,otp_regions]} - 1))

	board "$1"
	gdnor otp --text kept
	gdnor otp --hex 02:1a:3b:4c:5d:6f --offset 16 --region "$last"
	cp "$CELLS/otp" before
	exits 5 otp --hex 02:1a:3b:4c:5d:7e --offset 16 --region "$last"
	contains "$(<errors)" "gdnor otp-erase --region $last"
	exits 5 otp --hex "$MAC" --offset 16 --region "$last"
	contains "$(<errors)" "gdnor otp-erase --region $last"

	exits 6 otp-erase --region "$last"
	exits 6 otp-erase --region "$last" <<<y
	exits 0 otp-erase --region "$last" --dry-run
	exits 5 otp-erase --region 3 --yes
	holds before "$CELLS/otp"

	exits 0 otp-erase --region "$last" <<<yes
	same "$(tr -d '\377' <"$CELLS/otp")" "$( ((last)) && echo kept)"
	exits 0 otp --hex "$MAC" --offset 16 --region "$last" --lock --yes
	exits 5 otp-erase --region "$last" --yes
	contains "$(<errors)" "locked for good"
}

each_result_has_the_id_and_the_data() {
	local id='"00112233445566778899aabbccddeeff"'

	board GD25Q128E unique_id="${id//\"/}"
	exits 0 otp --text SN-1 --region 1
	result '[.unique_id, .hex, .locked]' "[$id,\"534e2d31\",false]"
	exits 0 otp --hex 02:1a --offset 5 --region 1
	exits 0 otp-read --region 1 --offset 5 --length 2
	result '[.unique_id, .hex]' "[$id,\"021a\"]"
	exits 0 otp-lock --region 1 --yes
	result '[.unique_id, .hex, .locked]' "[$id,\"534e2d31ff021a\",true]"
	exits 0 otp-erase --yes
	result '[.unique_id, .hex]' "[$id,\"\"]"

	# The OTP may hold a key, so only record shows all of it.
	same "$(gdnor info --json | grep -c 534e2d31 || true)" 0
}

readme_works_with_wp_tied_low() {
	board GD25Q128E tx_width=1 rx_width=1 wp_pin=0
	partition u-boot 0 $((0x40000))
	sed -n 's/^\(gdnor [^#]*\).*/\1/p' "$TOP/README.md" >commands
	bash -e commands <<<yes
	is "$SIM/stored_protection" "0x0 0x40000"
	exits 0 otp-read --length 7
	result '[.hex, .locked]' '["534e2d30303432",true]'
	exits 0 unprotect
}

short_unique_id() {
	board "$1" unique_id=0123456789abcdefffffffffffffffff
	exits 0 info
	result .unique_id '"0123456789abcdef"'
}

info_shows_the_drivers_options() {
	board GD25LE40C
	exits 0 info
	result '[.extras, .erase_suspend, .deep_power_down]' \
		"[$(has_extras && echo true || echo false),false,\"never\"]"

	has_extras || return 0

	put "$PARAMETERS/gd_erase_suspend" Y
	put "$PARAMETERS/gd_deep_power_down" suspend
	exits 0 info
	result '[.erase_suspend, .deep_power_down]' \
		'[true,"suspend"]'
}

unknown_part_is_called_so() {
	has_generic_driver || skip "this kernel does not probe the ID"
	board GD25LQ128D jedec_id=c86019
	exits 4 info
	contains "$(<errors)" "c86019 is unknown to the extension"
}

# gdnor sends the user to the kernel log, so that has to give the reason.
every_part_is_known() {
	local part

	for part in "${PARTS[@]}"; do
		dmesg -C
		board "$part" refused_opcodes="35 09" tx_width=1 rx_width=1
		exits 4 info
		contains "$(<errors)" "a reason in the kernel log"
		contains "$(dmesg)" "no GigaDevice extension for this flash"
		remove_boards
	done
}

check hex_as_people_type_it
check hex_as_people_save_it
check ambiguous_hex_is_refused
check start_of_another_serial_is_not_locked
check serial_beside_other_data_is_locked
each_part mistyped_mac_is_erased otp_regions
check each_result_has_the_id_and_the_data
check readme_works_with_wp_tied_low
check short_unique_id GD25Q32C
check short_unique_id GD25Q128E
check info_shows_the_drivers_options
check unknown_part_is_called_so
check every_part_is_known
finish
