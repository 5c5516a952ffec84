#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The tool.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

info() {
	board "$1"
	partition boot $((SIZE / 2)) $((SIZE / 2))
	flash_lock "$PARTITION"
	exits 0 info -d "$PARTITION"
	result '[.part, .size, .read_mode, .protected.start, .partitions[].protection]' \
		"[\"$1\",$SIZE,\"1-4-4\",$((SIZE / 2)),\"partial\",\"full\"]"
	result '.unique_id // ""' "\"$(head -c $((2 * ${EXPECTED[$1,uid_len]})) "$SIM/unique_id")\""
	[[ $1 == GM25VQ64C ]] || contains "$(gdnor info)" "QE is set, so WP# protects nothing"
}

info_for_a_person() {
	board GD25Q128E
	partition u-boot 0 $((0x100000))
	partition $'r\xc3\xb6\tt' $((0x100000)) $((0xf00000))
	gdnor protect --bottom 1M
	gdnor info | sed -n '/^map:/,/^otp:/{/^otp:/d; s/mtd[0-9]/mtdN/; s/spi[0-9]*\.0 */spi      /; p}' >found
	diff - found <<-END
		map:
		  0 [####............................................................] 16MiB
		    # protected  : partly  . free
		partitions:
		  device      name         start      size  protection
		  /dev/mtdN   spi      0x0000000     16MiB  partial
		  /dev/mtdN   u-boot   0x0000000      1MiB  full
		  /dev/mtdN   rö\x09t  0x0100000     15MiB  none
	END
}

names_stay_text() {
	board GD25LE05C
	mtdpart add "$MTD" $'a"b\\\e[2J\xff\xc3\xa9' 0 4096
	exits 0 info
	result '.partitions[1].name | explode' "[97,34,98,92,27,91,50,74,255,233]"
	contains "$(gdnor info)" 'a"b\\x1b[2J\xff'
}

protects_by_size() {
	local size

	board GD25LQ128D
	for size in 256K 256KiB 0x40000 262144 0256k 256KB "256 KiB" 0.25M; do
		exits 0 protect --bottom "$size"
		is "$GD/protected_range" "0x0 0x40000"
		is "$GD/status_protection" none
		exits 0 unprotect
	done
	for size in 256KBit -1 "" 0.1K 1.M .5M 0,25M 4096M 0x 0x0.8M "2 56K" 1e3; do
		exits 2 protect --bottom "$size"
	done
	exits 0 protect --bottom 256 KiB --dry-run
	result .protected.size 262144
	exits 5 protect --top 17M
	exits 5 protect --bottom 300K
	result '[.nearest[].option]' '["--bottom 256K","--bottom 512K"]'
	exits 0 protect --all --dry-run
	exits 0 protect --top 1M --volatile
	is "$SIM/stored_status" 0x00000200
	exits 5 protect --bottom 256K
	is "$GD/protected_range" "0xf00000 0x100000"
}

protects_by_name() {
	board GD25Q256E
	partition spl 0 $((0x30000))
	partition u-boot $((0x30000)) $((0xd0000))
	exits 5 protect --partition nothing
	exits 5 protect --partition spl
	exits 5 protect --partition u-boot
	result '[.nearest[].size]' "[1048576]"
	exits 0 protect --partition u-boot --partition spl
	is "$GD/protected_range" "0x0 0x100000"
	put "$GD/status_protection" power-cycle
	exits 5 unprotect
	contains "$(<errors)" "cycle the flash's power"
	exits 5 otp <(echo a) --lock --yes
	forgive
}

never_sets_tb() {
	board GM25VQ64C
	exits 5 protect --bottom 64K
	contains "$(<errors)" "one-way TB"
	is "$SIM/stored_status" 0x00000000
}

provisions() {
	board "$1"
	cp "$CELLS/otp" blank
	echo SN-0003 >three
	echo SN-0001 >one
	echo SN-0004 >four
	random_file long 2049
	exits 5 otp long
	exits 5 otp three --offset 2044
	exits 5 otp three --region 3
	exits 5 otp /dev/null
	exits 2 otp missing
	exits 0 otp three --lock --dry-run
	exits 6 otp three --lock
	exits 6 otp three --lock <<<y
	holds blank "$CELLS/otp"

	exits 0 otp three --offset 16
	exits 5 otp one --offset 16
	exits 5 otp four --offset 16 --resume
	holds three "$CELLS/otp" 16
	exits 0 otp three --offset 16 --lock <<<yes
	exits 0 otp three --offset 16 --lock
	result '[.written, .locked]' "[false,true]"
	exits 5 otp one
	same "$(flash_otp_info -u "$MTD" | grep -c '\[locked')" 1
}

on_a_factory_line() {
	board GD25Q64C
	exits 5 otp-lock --region 1 --yes
	exits 0 otp --text SN-42 --region 1
	printf '\1\2' | exits 0 otp - --region 1 --offset 5
	echo 0x0304 | exits 0 otp --hex - --region 1 --offset 7
	printf 'SN-42\1\2\3\4\377' >expected
	holds expected "$CELLS/otp" 1024

	exits 0 otp-read back --region 1
	same "$(stat -c %s back)" 1024
	holds expected back
	gdnor otp-read - --region 1 --length 10 | cmp - expected
	exits 0 otp-read --region 1 --length 2
	result '[.hex, .locked]' '["534e",false]'
	exits 5 otp-read --offset 1K
	exits 5 otp-read --offset 1000 --length 25
	exits 2 otp-read -

	exits 6 otp-lock --region 1
	exits 0 otp-lock --region 1 --dry-run
	is "$SIM/stored_status" 0x00200200
	exits 0 otp-lock --region 1 <<<yes
	exits 0 otp-lock --region 1
	is "$SIM/stored_status" 0x00201200
}

has_one_version() {
	board GD25LE05C
	exits 0 qualify
	same "gdnor $(jq -r .version result)" "$(gdnor --version)"
}

# The power goes after every so many bus operations of one provisioning.
provisioning_can_be_rerun() {
	local cut status

	random_file data 600
	for ((cut = 5; ; cut += 13)); do
		board GD25LQ128D seed="$cut"
		put "$SIM/cut_op" "$cut"
		gdnor otp data --region 1 --lock --yes >/dev/null 2>&1 && break
		power_cycle
		status=0
		gdnor otp data --region 1 --lock --yes 2>errors || status=$?
		if ((status)); then
			contains "$(<errors)" "add --resume"
			gdnor otp data --region 1 --lock --yes --resume
		fi
		holds data "$CELLS/otp" 1024
		is "$SIM/stored_status" 0x00001200
		remove_boards
	done
	((cut > 100))
	put "$SIM/cut_op" 0
}

qualifies() {
	local stored writes

	board "$1"
	random_file image 65536
	flashcp image "$MTD"
	stored=$(<"$SIM/stored_status") writes=$(<"$SIM/busy_ns")
	exits 0 qualify
	is "$SIM/busy_ns" "$writes"
	result .sfdp_sha256 "\"$(sha256sum <"$DEVICE/spi-nor/sfdp" | cut -c 1-64)\""
	result '[.simulated, (.params, .capabilities | test("^missing"))]' "[true,false,false]"
	! has_extras || result '.registers | test("^missing")' false

	exits 2 qualify -d "$MTD" --scratch 0:32K
	exits 2 qualify --scratch 0:32K --allow-write
	exits 2 qualify -d "$MTD" --check-locks
	exits 5 qualify -d "$MTD" --scratch 1:32K --allow-write
	exits 5 qualify -d "$MTD" --scratch "$SIZE:32K" --allow-write
	! has_extras || put "$PARAMETERS/gd_erase_suspend" Y
	exits 0 qualify -d "$MTD" --scratch 8K:16K --allow-write --check-locks
	result '[.checks[] | select(.result != "passed").check]' \
		"$(has_extras && ((${EXPECTED[$1,resume_us]})) && echo '[]' || echo '["erase suspend"]')"
	result '.checks | length' 8
	holds image "$CELLS/array"
	is "$SIM/stored_status" "$stored"
	is "$GD/protected_range" "0x0 0x0"
}

report_without_sha256sum() {
	board GD25LE05C
	PATH=/nowhere "$(command -v gdnor)" qualify --json >result
	result '[.sfdp_sha256, .left_out[0].what]' '[null,"the checksum of SFDP"]'
}

qualify_finds_a_bad_chip() {
	board GD25LE40C fail_job=3
	exits 7 qualify -d "$MTD" --scratch 0:8K --allow-write
	result '[.checks[] | select(.result == "FAILED").check]' '["program"]'
}

says_what_is_wrong() {
	exits 2
	exits 2 info --bogus
	exits 2 info --lock
	exits 4 info -d /dev/null
	exits 4 info -d /dev/mtd63
	contains "$(gdnor --help)" "Exit codes"

	BOARD_NAME=other board GD25Q16E
	exits 4 info -d "$MTD"
	contains "$(<errors)" "c84015 is unknown to the extension, or declined"
	BOARD_NAME=first board GD25LE05C
	exits 2 protect
	BOARD_NAME=second board GD25LE10C
	exits 2 info
	exits 0 info -d "${DEVICE##*/}"
	result .part '"GD25LE10C"'
	exits 4 info -d spi99.0
}

as_a_normal_user() {
	local command status

	[[ $(command -v setpriv) != /applets/* ]] || skip "BusyBox's setpriv cannot change the user"
	board GD25LE05C
	cp "$(command -v gdnor)" /run/gdnor
	for command in info qualify "protect --all" "otp /proc/version"; do
		status=0
		# shellcheck disable=SC2086 # several words
		setpriv --reuid=1000 --regid=1000 --clear-groups /run/gdnor $command >/dev/null 2>errors ||
			status=$?
		same "$status" 3
		contains "$(<errors)" "as root"
	done
}

on_a_stock_kernel() {
	[[ -e /sys/module/spi_nor/initstate ]] || skip "spi-nor is built in"
	use_driver stock
	board GD25LQ128D
	exits 4 info
	contains "$(<errors)" "lacks the GigaDevice extension"
}

each_part info
check info_for_a_person
check names_stay_text
check protects_by_size
check protects_by_name
check never_sets_tb
each_part provisions otp_regions
check on_a_factory_line
check has_one_version
each_part qualifies
check report_without_sha256sum
check qualify_finds_a_bad_chip
check says_what_is_wrong
check provisioning_can_be_rerun
check as_a_normal_user
check on_a_stock_kernel
finish
