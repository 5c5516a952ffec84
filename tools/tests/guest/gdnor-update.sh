#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor unprotect --partition NAME -- COMMAND: the lock is back, whatever happens.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

UPDATE=(gdnor unprotect --partition u-boot --)

# protected_board PART [FILE=VALUE]...: the bottom 1 MiB is protected, with u-boot in it.
protected_board() {
	board "$@"
	partition spl 0 $((0x10000))
	SPL=$PARTITION
	partition u-boot $((0x10000)) $((0x70000))
	gdnor protect --bottom 1M "${PROTECT[@]}"
	random_file image 5000
	note_protection
}
PROTECT=(--srp0)

note_protection() {
	cat "$SIM"/{status,stored_status,status_writes} >before
}

# The same bits, and no stored write since.
lock_is_back() {
	cat "$SIM"/{status,stored_status,status_writes} | diff before -
	fails_with "Read-only" mtd_debug erase "$PARTITION" 0 4096
}

# updates CODE COMMAND...
updates() {
	local status=0

	gdnor --json unprotect --partition u-boot -- "${@:2}" >result 2>errors || status=$?
	[[ $status == "$1" ]] || fail "line ${BASH_LINENO[0]}: exit code $status: $(<errors)"
	result .status "$1"
}

# Starts an update whose updater notes its own number and its parent's, and then waits.
start_endless_update() {
	rm -f updater
	# shellcheck disable=SC2016 # for the updater's shell
	"${UPDATE[@]}" sh -c 'echo $PPID >parent; echo $$ >updater; exec sleep 1000' 2>errors &
	GDNOR=$!
	until [[ -s updater ]]; do
		sleep 0.05
	done
}

ends_with() {
	local status=0

	wait "$GDNOR" || status=$?
	same "$status" "$1"
}

with_flashcp() {
	protected_board "$@"
	fails_with "Read-only" flashcp image "$PARTITION"
	updates 0 flashcp -v image "$PARTITION"
	holds image "$CELLS/array" $((0x10000))
	lock_is_back
}

frees_no_more_than_it_says() {
	protected_board GD25Q128E
	updates 8 flashcp image "$SPL"
	result .warnings null
	lock_is_back
}

two_partitions() {
	protected_board GD25Q128E
	gdnor unprotect --partition spl --partition u-boot -- \
		sh -c "flashcp image $SPL && flashcp image $PARTITION"
	holds image "$CELLS/array"
	lock_is_back
}

# An ordinary unlock from there would be stored.
partition_at_the_inner_end() {
	local start

	for start in $((0x80000)) 0; do
		board GD25Q128E
		partition u-boot "$start" $((0x100000 - start))
		gdnor protect --bottom 1M
		random_file image 5000
		note_protection
		updates 0 flashcp image "$PARTITION"
		lock_is_back
		remove_boards
	done
}

# A lock that set SRP0 would shut the next update out.
with_wp_tied_low() {
	PROTECT=()
	protected_board GD25Q128E tx_width=1 rx_width=1 wp_pin=0
	updates 0 flashcp image "$PARTITION"
	gdnor unprotect --partition "${DEVICE##*/}" -- true
	lock_is_back
	is "$GD/status_protection" none
}

updater_fails() {
	protected_board GD25LQ128D
	updates 8 sh -c 'exit 3'
	result .updater_status 3
	lock_is_back
	updates 8 sh -c 'kill -KILL $$'
	result .updater_status 137
	lock_is_back
	updates 2 ./missing
	lock_is_back
}

signal_goes_to_the_updater() {
	protected_board GD25LQ128D
	start_endless_update
	kill "-$1" "$GDNOR"
	ends_with 8
	lock_is_back
}

# child_may_finish CODE ENDING: the updater is a shell that ends long before its flashcp.
child_may_finish() {
	protected_board GD25LQ128D
	updates "$1" sh -c "setsid sh -c 'sleep 100; flashcp image $PARTITION' & $2"
	holds image "$CELLS/array" $((0x10000))
	lock_is_back
}

second_process_is_killed() {
	protected_board GD25LQ128D
	updates 8 sh -c "kill -KILL \$PPID; sleep 5; flashcp image $PARTITION"
	holds image "$CELLS/array" $((0x10000))
	lock_is_back
}

# The whole flash is stored as protected, but free for now.
mounted_partition_stays_free() {
	protected_board GD25Q16C
	partition data $((0x180000)) $((0x80000))
	gdnor protect --all
	gdnor unprotect --volatile
	mount -t jffs2 mtd:data "$MOUNT"
	updates 0 true
	is "$SIM/protection" "0x0 0x0"
	stop_file_systems
	updates 0 true
	is "$SIM/protection" "0x0 0x200000"
}

# The shell makes tee a child of gdnor, and tee ends only after gdnor has.
inherited_children_are_not_waited_for() {
	protected_board GD25LQ128D
	timeout -s KILL 30 bash -c 'exec "$@" 2> >(tee log)' - "${UPDATE[@]}" true
	lock_is_back
}

first_process_is_killed() {
	protected_board GD25LQ128D
	start_endless_update
	kill -KILL "$GDNOR"
	ends_with 137
	exits 5 protect --all
	kill "$(<updater)"
	sleep 1
	lock_is_back
}

kill_gdnor() {
	start_endless_update
	kill -KILL "$GDNOR" "$(<parent)" "$(<updater)"
	ends_with 137
	flashcp image "$PARTITION"
}

# gdnor_is_killed WHAT_FOLLOWS...
gdnor_is_killed() {
	protected_board GD25Q128E
	kill_gdnor
	"$@"
	cat "$SIM"/{status,stored_status,status_writes} | diff before -
	is "$GD/protected_range" "0x0 0x100000"
}

# The driver's unbind must not be what brings the lock back.
power_goes() {
	protected_board GD25Q128E
	updates 0 sh -c "cat $SIM/stored_status >stored; echo cycle >$SIM/power; sleep 1; cat $SIM/protection >after"
	is after "0x0 0x100000"
	is stored "$(sed -n 2p before)"
	lock_is_back
}

# As the manual says: unprotected until gdnor protect, or until the power goes.
watchdog_reset_leaves_it_lifted() {
	protected_board GD25Q128E
	kill_gdnor
	watchdog_reset
	is "$SIM/stored_protection" "0x0 0x100000"
	mtd_debug erase "$MTD" $((0x10000)) 4096
	gdnor protect --bottom 1M
	is "$SIM/protection" "0x0 0x100000"
	is "$SIM/stored_protection" "0x0 0x100000"
}

updater_unlocks_by_itself() {
	protected_board GD25Q128E
	updates 0 flash_unlock "$PARTITION"
	lock_is_back

	updates 0 flash_unlock "$MTD"
	contains "$(<errors)" "stores it again"
	cat "$SIM"/{status,stored_status} | diff <(head -n 2 before) -
}

# As swupdate does, if an update has an image for another protected partition.
updater_unlocks_another_partition() {
	protected_board GD25Q128E
	updates 0 flash_unlock "$SPL"
	lock_is_back
}

# As fw_setenv does, with its unlock during the update and its write after it.
another_writer_may_finish() {
	protected_board GD25Q128E
	mkfifo unlocked
	(: <unlocked && sleep 1 && flashcp image "$SPL") &
	updates 0 sh -c "flash_unlock $SPL; : >unlocked"
	wait $!
	holds image "$CELLS/array"
	lock_is_back
}

user_can_stop_the_wait_for_a_daemon() {
	protected_board GD25LQ128D
	"${UPDATE[@]}" sh -c 'sleep 1000 & echo $! >daemon' 2>errors &
	GDNOR=$!
	sleep 5
	contains "$(<errors)" "waiting for the updater's children"

	# Neither a new size of the terminal nor a lost connection may cut a write off.
	kill -WINCH "$GDNOR"
	kill -HUP "$GDNOR"
	sleep 1
	flashcp image "$PARTITION"

	kill -TERM "$GDNOR"
	ends_with 8
	lock_is_back
	exits 0 protect --bottom 1M
	kill "$(<daemon)"
}

volatile_lock_stays_volatile() {
	PROTECT=(--volatile --srp0)
	protected_board GD25Q128E
	updates 0 flashcp image "$PARTITION"
	lock_is_back
	updates 0 flash_unlock "$MTD" 0 256
	lock_is_back
	updates 0 flash_unlock "$MTD"
	is "$SIM/protection" "0x0 0x100000"
	is "$SIM/stored_protection" "0x0 0x0"
}

with_block_locks() {
	needs_extras
	board GD25Q128C stored_status=40000
	partition u-boot $((0x18000)) $((0x20000))
	random_file image 5000
	updates 0 flashcp image "$PARTITION"
	holds image "$CELLS/array" $((0x18000))
	is "$SIM/block_locks" "0x0 0x1000000"
	updates 0 flash_unlock "$MTD" 0 64
	is "$SIM/block_locks" "0x0 0x1000000"
	kill_gdnor
	updates 0 true
	is "$SIM/block_locks" "0x0 0x1000000"
}

nothing_runs_inside_an_update() {
	local command

	protected_board GD25LQ128D
	random_file image 400000
	"${UPDATE[@]}" flashcp image "$PARTITION" &
	GDNOR=$!
	sleep 0.3
	for command in "protect --partition u-boot --yes" "protect --all --dry-run" unprotect \
		"clear-qe --yes" "otp --text a" "otp-lock --yes" "otp-erase --yes" \
		"qualify -d $MTD --scratch 8M:8K --allow-write --check-locks"; do
		# shellcheck disable=SC2086 # several words
		exits 5 $command
		contains "$(<errors)" "another gdnor is updating"
	done
	updates 5 touch ran
	exits 0 info

	ends_with 0
	[[ ! -e ran ]]
	holds image "$CELLS/array" $((0x10000))
	lock_is_back
}

# A service that the updater has asked does not get its environment, as with env -i.
updater_calls_gdnor() {
	protected_board GD25LQ128D
	updates 0 timeout 60 sh -c "gdnor otp --text v2 && flashcp image $PARTITION && gdnor info"
	same "$(gdnor otp-read - --length 2)" v2
	updates 8 timeout 60 "${UPDATE[@]}" true
	result .updater_status 5
	updates 8 timeout 60 env -i "$(command -v gdnor)" otp --text v2
	result .updater_status 5
	lock_is_back
}

# Another user locks every file of the flash that it can open.
only_root_can_hold_the_lock() {
	protected_board GD25LQ128D
	# shellcheck disable=SC2016 # for the inner shell
	setpriv --reuid=1000 --regid=1000 --clear-groups bash -c '
		for file; do
			exec {fd}<"$file" && flock "$fd"
		done 2>/dev/null
		exec sleep 1000' - "$DEVICE" "$DEVICE"/* "$GD"/* /dev/mtd* &
	sleep 5
	flock -n "$GD/protected_range" true && fail "the other user holds no lock"
	timeout 60 "${UPDATE[@]}" flashcp image "$PARTITION"
	kill $!
	lock_is_back
}

few_descriptors() {
	local limit

	protected_board GD25LQ128D
	for limit in 3 4 5; do
		(ulimit -n "$limit" && exec gdnor --json "${UPDATE[@]:1}" flashcp image "$PARTITION") || true
		lock_is_back
	done
	holds image "$CELLS/array" $((0x10000))
}

refusals_run_nothing() {
	protected_board GD25Q128E tx_width=1 rx_width=1
	exits 2 unprotect --partition u-boot
	fails_with "go together" gdnor unprotect -- touch ran
	fails_with "go together" gdnor unprotect --partition u-boot --
	fails_with "put -- before" gdnor unprotect --partition u-boot touch ran
	fails_with "no partition is called" gdnor unprotect --partition none -- touch ran
	gdnor --dry-run unprotect --partition u-boot -- touch ran

	put "$SIM/wp_pin" 0
	updates 5 touch ran
	contains "$(<errors)" "raise WP#"
	[[ ! -e ran ]]
	lock_is_back
	forgive
}

says_if_the_lock_is_not_back() {
	protected_board GD25Q128E tx_width=1 rx_width=1
	updates 1 sh -c "echo 0 >$SIM/wp_pin"
	contains "$(<errors)" "may be unprotected"
	put "$SIM/wp_pin" 1
	updates 1 sh -c "echo 1 >$SIM/away"
	contains "$(<errors)" "may be unprotected"
	put "$SIM/away" 0
	updates 0 true
	lock_is_back
	forgive
}

for part in GD25LQ128D GD25Q128E GD25Q256E; do
	check with_flashcp "$part"
done
check with_flashcp GM25VQ64C stored_status=8000000
check frees_no_more_than_it_says
check two_partitions
check partition_at_the_inner_end
check with_wp_tied_low
check updater_fails
check signal_goes_to_the_updater TERM
check signal_goes_to_the_updater HUP
check child_may_finish 0 exit
check child_may_finish 8 'kill -KILL $$'
check second_process_is_killed
check mounted_partition_stays_free
check inherited_children_are_not_waited_for
check first_process_is_killed
check gdnor_is_killed warm_reboot
check gdnor_is_killed power_cycle
check gdnor_is_killed "${UPDATE[@]}" true
check power_goes
check watchdog_reset_leaves_it_lifted
check updater_unlocks_by_itself
check updater_unlocks_another_partition
check another_writer_may_finish
check user_can_stop_the_wait_for_a_daemon
check volatile_lock_stays_volatile
check with_block_locks
check nothing_runs_inside_an_update
check updater_calls_gdnor
check only_root_can_hold_the_lock
check few_descriptors
check refusals_run_nothing
check says_if_the_lock_is_not_back
finish
