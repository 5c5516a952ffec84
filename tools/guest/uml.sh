# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Boots User-Mode Linux on the host's files, read-only.

# shellcheck source=../kernel/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../kernel/lib.sh"
# shellcheck source=../parts.sh
. "$TOP/tools/parts.sh"

# Builds what every guest needs, and sets KERNEL to where that is.
prepare_guest() {
	need_packages mtd-utils busybox kmod util-linux mount libubootenv-tool device-tree-compiler
	KERNEL=$("$TOP/tools/kernel/build.sh" uml)
	sync_tree --delete --include='*/' --include='*.[ch]' --include=Makefile --exclude='*' \
		"$TOP/tools/" "$KERNEL/tools/"
	sync_tree "$TOP/kunit/parts.def" "$KERNEL/tools/tests/compare/"
	step "Building the tools" "$KERNEL/tools.log" make -C "$KERNEL/tools" O="$KERNEL/bin"
	dtc -q -o "$KERNEL/uml.dtb.$$" "$TOP/tools/guest/uml.dts"
	mv "$KERNEL/uml.dtb.$$" "$KERNEL/uml.dtb"
	wants EXTRAS || build_base
}

# What a guest with EXTRAS=n loads in place of the kernel's own modules.
build_base() {
	build_variant base EXTRAS=n KUNIT=y
}

# write_init DIRECTORY COMMAND...: the guest shares DIRECTORY as $OUT.
write_init() {
	local dir=$1
	shift

	{
		echo '#!/bin/bash'
		printf 'export %s=%q\n' TOP "$TOP" KERNEL "$KERNEL" OUT "$dir" TERM "${TERM:-dumb}" \
			EVERY_PART "${EVERY_PART:-n}" EXTRAS "${EXTRAS:-y}"
		printf '%q ' exec "$TOP/tools/guest/init.sh" "$@"
	} >"$dir/init"
	chmod +x "$dir/init"
}

# A guest is several host processes that take turns, which is much faster on
# one CPU. Guests that run side by side have different values of SLOT.
guest_cpu() {
	local range cpus=()

	for range in $(sed -n 's/^Cpus_allowed_list:\s*//p' /proc/self/status | tr , ' '); do
		mapfile -t -O "${#cpus[@]}" cpus < <(seq "${range%-*}" "${range#*-}")
	done
	echo "${cpus[${SLOT:-$$} % ${#cpus[@]}]}"
}

# run_uml DIRECTORY [KERNEL ARGUMENT]...: returns the status of the command.
run_uml() {
	local dir=$1 pid
	shift

	# Its memory is a file in TMPDIR, and it signals its process group on exit.
	rm -f "$dir/status"
	TMPDIR=$([[ -w /dev/shm ]] && echo /dev/shm || echo /tmp) setsid taskset -c "$(guest_cpu)" \
		env LD_PRELOAD="$KERNEL/bin/xstate.so" \
		"${GUEST_LINUX:-$KERNEL/build/linux}" mem=768M rootfstype=hostfs rootflags=/ ro init="$dir/init" \
		dtb="$KERNEL/uml.dtb" uml_dir="$dir" con=null quiet "$@" <&0 &
	pid=$!
	# shellcheck disable=SC2064 # for this guest, not the next
	trap "kill -KILL -- -$pid; exit 130" INT TERM
	wait "$pid" || true
	trap - INT TERM

	[[ -f $dir/status ]] && return "$(<"$dir/status")"
}

# boot_guest DIRECTORY COMMAND...: on virtual time, unless GUEST_ARGS is set.
# The command's output is DIRECTORY/output, the kernel's DIRECTORY/console.
boot_guest() {
	local dir=$1 args

	read -ra args <<<"${GUEST_ARGS-time-travel=inf-cpu}"
	mkdir -p "$dir"
	: >"$dir/output"
	write_init "$@"
	run_uml "$dir" "${args[@]}" loglevel=7 con0=null,fd:1 </dev/null >"$dir/console" 2>&1
}

# watch_guest COMMAND...: boot_guest with the output shown as it comes.
watch_guest() {
	local pid

	make_scratch
	touch "$SCRATCH/output"
	boot_guest "$SCRATCH" "$@" &
	pid=$!
	# shellcheck disable=SC2064 # for this guest
	trap "kill $pid; exit 130" INT TERM
	tail -n +1 -s 0.2 -f --pid="$pid" "$SCRATCH/output" &
	wait $!
	wait "$pid" && return
	[[ -f $SCRATCH/status ]] || tail -n 30 "$SCRATCH/console" >&2
	return 1
}
