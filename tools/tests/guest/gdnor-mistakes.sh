#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor in careless hands: no slip destroys anything, and a dry run tells the truth.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# A small board with a serial number.
provisioned() {
	board GD25LE40C
	gdnor otp --text SN-1
	cat "$CELLS"/{array,otp} "$SIM/stored_status" >before
}

unharmed() {
	cat "$CELLS"/{array,otp} "$SIM/stored_status" | cmp - before
}

# both_exit CODE ARGUMENT...: the dry run, and then the real one.
both_exit() {
	exits "$@" --dry-run
	exits "$@"
}

never_writes_to_a_flash() {
	local path status=0

	provisioned
	ln -s "$MTD" link
	cp -a "$MTD" node
	exec 7<>"$MTD"
	for path in "$MTD" "${MTD}ro" link node "${MTD/mtd/mtdblock}" /proc/self/fd/7 /dev/mtd63; do
		exits 2 otp-read "$path"
		contains "$(<errors)" "use --device"
	done
	[[ ! -e /dev/mtd63 ]]
	exits 2 otp "$MTD"

	gdnor otp-read - >"$MTD" 2>errors || status=$?
	same "$status" 2
	contains "$(<errors)" "standard output is a flash"
	gdnor info --json >"$MTD" && fail "info has written"
	gdnor bogus 2>"$MTD" && fail "no error"

	# The flash must not take the place of a closed stream.
	gdnor otp --text SN-1 >&- && fail "there is nowhere to report to"
	gdnor otp --text other <&- >&- 2>&- && fail "no conflict"
	gdnor otp-read /dev/null
	unharmed
}

never_writes_to_ubi() {
	board GD25Q16C
	ubiattach -p "$MTD" -d 0
	ubimkvol /dev/ubi0 -N data -s 16KiB
	exits 2 otp-read /dev/ubi0_0
	exits 5 qualify -d "$MTD" --scratch 1M:8K --allow-write
	contains "$(<errors)" "has UBI"
	ubidetach -d 0
}

option_is_no_value() {
	local word

	provisioned
	for word in --dry-run --dry --dryrun -dry-run --region=1 --help -h "-d$MTD" --lokc; do
		exits 2 otp --region 1 --lock --yes --text "$word"
		contains "$(<errors)" "write --text=$word"
	done
	fails_with "write --text=--" gdnor otp --text -- --region 1
	exits 2 protect --partition --dry-run
	exits 2 otp --region 1 --text SN-2 --lock --yes=no
	unharmed

	exits 0 otp --region 1 --text=--dry-run
	exits 0 otp --region 1 --offset 9 --text -42
	same "$(gdnor otp-read - --region 1 --length 12)" --dry-run-42
}

empty_data_is_refused() {
	provisioned
	echo kept >file
	both_exit 5 otp --region 1 --lock --yes --text ""
	both_exit 5 otp --region 1 --lock --yes --text=
	both_exit 5 otp --region 1 --lock --yes -
	both_exit 2 otp --region 1 --lock --yes --hex ""
	both_exit 5 otp --region 1 --lock --yes --hex ffff
	both_exit 5 otp-read file --length 0
	is file kept
	unharmed
}

# dry_run_with_a_locked_register ADVICE FILE=VALUE...
dry_run_with_a_locked_register() {
	board GD25Q128E tx_width=1 rx_width=1 "${@:2}"
	gdnor otp --text SN-1
	both_exit 5 unprotect
	contains "$(<errors)" "$1"
	both_exit 5 unprotect --volatile
	both_exit 5 protect --all
	both_exit 0 protect --bottom 256K
	both_exit 5 otp-lock --yes
	both_exit 5 otp --text SN-2 --region 1 --lock --yes
	same "$(gdnor otp-read --region 1 --length 1)" ff
	is "$SIM/status_writes" 0
	forgive
}

dry_run_of_every_command() {
	local busy

	provisioned
	both_exit 0 info
	both_exit 2 otp-read no/such/directory
	both_exit 2 otp-read .
	echo 01 | exits 6 otp --hex - --region 1 --lock --dry-run
	echo 01 | exits 6 otp --hex - --region 1 --lock
	both_exit 5 qualify -d "$MTD" --scratch 0:1K --allow-write

	busy=$(<"$SIM/busy_ns")
	exits 0 otp-read file --dry-run
	exits 0 qualify -d "$MTD" --scratch 0:8K --allow-write --dry-run
	exits 0 otp-lock --dry-run
	contains "$(<errors)" "nothing undoes the lock"
	[[ ! -e file ]]
	is "$SIM/busy_ns" "$busy"
}

dry_run_without_the_means() {
	local command status

	board GD25LE40C refused_opcodes=50 refuses_late=1
	both_exit 1 protect --all --volatile
	both_exit 0 protect --all

	cp "$(command -v gdnor)" /run/gdnor
	for command in unprotect "protect --all" "otp --text a" otp-lock; do
		status=0
		# shellcheck disable=SC2086 # several words
		setpriv --reuid=1000 --regid=1000 --clear-groups /run/gdnor $command --dry-run || status=$?
		same "$status" 3
	done
}

endless_input_is_refused_at_once() {
	provisioned
	truncate -s 100G huge
	exits 5 otp huge --region 1
	exits 5 otp /dev/zero --region 1
	exits 5 otp --hex - --region 1 < <(yes 00)
	contains "$(<errors)" "too long"

	# Of a file on standard input, nearly all is left for the next reader.
	head -c 1M /dev/zero >large
	(($( (exits 5 otp - --region 1 && wc -c) <large) > 1000000))
	unharmed
}

# The flash is not to blame for an error in the user's file.
error_in_a_file_is_named() {
	provisioned
	exits 1 otp-read /dev/full
	contains "$(<errors)" "/dev/full: No space left"
	exits 1 otp-read /proc/self/mem
	contains "$(<errors)" "/proc/self/mem: Input/output error"
}

unprotect_says_that_it_is_not_for_one_partition() {
	board GD25LE40C
	partition env $((0x30000)) $((0x10000))
	gdnor protect --bottom 256K
	exits 0 unprotect -d "$PARTITION"
	contains "$(<errors)" "frees the whole flash"
}

scratch_spares_what_is_in_use() {
	board GD25LE40C
	partition boot 0 $((0x10000))
	random_file image 100
	flashcp image "$PARTITION"
	both_exit 5 qualify -d "$PARTITION" --scratch 0:8K --allow-write
	contains "$(<errors)" "boot loader"

	partition data $((0x40000)) $((0x40000))
	mount -t jffs2 "${PARTITION#/dev/}" "$MOUNT"
	exits 5 qualify -d "$MTD" --scratch 252K:8K --allow-write
	contains "$(<errors)" "is mounted"
	umount "$MOUNT"

	gdnor protect --bottom 128K
	gdnor unprotect --volatile
	exits 5 qualify -d "$MTD" --scratch 64K:8K --allow-write
	remove_boards

	board GD25LE40C flash_node=/partitions/flash
	exits 5 qualify -d "$MTD" --scratch 16K:8K --allow-write
	contains "$(<errors)" "read-only"
}

# parses_alike GDNOR
parses_alike() {
	local PATH=${1%/*}:$PATH words

	board GD25LE40C
	for words in "protect --bottom 256 KiB" "--bottom 256 KiB protect" "protect --bottom=256 k" \
		"protect --bot 0.25 MB -d$MTD" "-d $MTD protect --bottom 256K --vol"; do
		# shellcheck disable=SC2086 # several words
		POSIXLY_CORRECT=1 exits 0 $words --dry-run
		result .protected.size 262144
	done

	exits 2 -xy
	contains "$(<errors)" "'-xy' is unknown"
	exits 2 otp --re 1 --text a
	exits 2 otp --hex --lock --yes
	contains "$(<errors)" "looks like an option"
	exits 2 info -d --help
	exits 2 otp --text
	fails_with "--text lacks its value" gdnor otp --text
	echo a >./--lock
	gdnor otp -- --lock
	is "$SIM/stored_status" 0x00000200
}

# joined_partitions BELOW_FLASH
joined_partitions() {
	local first joined

	board GD25LE40C
	partition a $((0x10000)) $((0x10000))
	first=$PARTITION
	partition b $((0x40000)) $((0x10000))
	concatenate "$first" "$PARTITION" "$1"

	for joined in firmware a-b-concat; do
		exits 5 protect --partition "$joined"
		contains "$(<errors)" "mtd-concat has joined it"
	done
	exits 0 info
	result '[.partitions[1:][].name]' '["a","b"]'
	is "$SIM/protection" "0x0 0x0"

	[[ $1 == y ]] || fails_with "name one of its parts" gdnor info -d "$(node_of firmware)"
}

check never_writes_to_a_flash
check never_writes_to_ubi
check option_is_no_value
check empty_data_is_refused
check dry_run_with_a_locked_register "raise WP#" stored_status=ac wp_pin=0
check dry_run_with_a_locked_register "nothing undoes that" stored_status=1ac
check dry_run_of_every_command
check dry_run_without_the_means
check endless_input_is_refused_at_once
check error_in_a_file_is_named
check unprotect_says_that_it_is_not_for_one_partition
check scratch_spares_what_is_in_use
check parses_alike "$KERNEL/bin/gdnor"
check parses_alike "$KERNEL/musl/gdnor"
check joined_partitions n
check joined_partitions y
finish
