#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh test|test-all: runs the jobs that match ONLY, and counts their results.
# run.sh job NAME: runs one of them, printing "ok", "not ok" and "skip" lines.
# run.sh list: prints the names of all jobs.
#
# tools/README says how a run flows.

# shellcheck source=../guest/uml.sh
. "$(dirname "$0")/../guest/uml.sh"
# shellcheck source=results.sh
. "$(dirname "$0")/results.sh"

# The jobs of make test. The longest come first, so that the cores finish together.
QUICK=({,base/}{kunit/faults,host/compare} guest/{gdnor,filesystems} host/package
	{,base/}guest/{qualify,gdnor-update} guest/{gdnor-in-use,qualify-report,factory,recipes,product}
	guest/{mtd-utils,beside-stock} host/{waiting-times,type-checks,lint}
	guest/third-party-tests host/install kunit/power-cuts guest/system-sleep
	kunit/shutdown
	guest/{sequences,protection-rules,protection-kept,gdnor-mistakes,gdnor-srp0,sysfs,verify}
	kunit/{data,boot,lock,failing-chips,speed,otp,holes,stress,controllers,datasheet-gaps}
	kunit/{stored-bits,sharing,verify,supply-dips,shared-ids,block-locks,simulator}
	kunit/logic
	guest/{small-chips,partitions-nvmem,fw-setenv,kill,mtdblock,datasheet-limits}
	guest/{simulator,reboot} {,base/}guest/added-commands
	base/kunit/{power-cuts,shutdown,data,boot,lock,failing-chips,speed,otp}
	base/kunit/{stress,controllers,datasheet-gaps,supply-dips,holes,shared-ids,logic}
	base/kunit/stored-bits
	base/guest/{gdnor,filesystems,mtd-utils,beside-stock,sequences,sysfs,partitions-nvmem}
	base/guest/{mtdblock,datasheet-limits,reboot,system-sleep,fw-setenv}
	base/guest/{protection-rules,protection-kept,gdnor-mistakes} guest/no-extras
	host/{builders,datasheets,layers,manual})
# make test-all adds these. make test runs one of them only if ONLY matches it.
LONG=(guest/flashrom
	base/guest/{gdnor-in-use,gdnor-srp0,qualify-report,factory,recipes,small-chips})
# Only make test-all runs these, which need QEMU, cross compilers or a second kernel.
SLOW=(board/controllers board/u-boot board/cpu host/oldest-kernel host/arm host/debian host/cross)

judge_kernel_log() {
	local pattern='BUG:|WARNING:|Kernel panic|Oops|INFO: (possible|task|trying)'

	# User-Mode Linux 6.1 walks a process's mappings without RCU, from the first fork on.
	# JFFS2 releases alloc_sem twice if a write fails and the flash has no room for a retry.
	if sed -e '/suspicious RCU usage/{N;N;N;/lib\/maple_tree\.c/d}' \
		-e '/bad unlock balance/{N;N;N;/c->alloc_sem/d}' "$1" |
		grep -aE -A 30 "$pattern" | sed -n '1,31s/^/    /p' | grep .; then
		echo "not ok kernel log"
	else
		echo "ok kernel log is clean"
	fi
}

kunit_job() {
	local dir=$1 tests=$KERNEL/build/$NOR/gd/kunit passed failed

	wants EXTRAS || tests=$KERNEL/variants/base/kunit
	GUEST_ARGS="time-travel=inf-cpu kunit.autorun=1 kunit.filter_glob=gd-$2" \
		boot_guest "$dir" insmod "$tests/gd-tests.ko" \
		every_part="${EVERY_PART:-n}" || return 0
	read -r passed failed < <(awk -F '[: ]' '/^# Totals:/ { pass += $5; fail += $7; n++ }
		END { if (n) print pass, fail }' "$dir/console") || return 0

	seq -f "ok case %g" "$passed"
	seq -f "not ok case %g" "$failed"
	grep -aE -A 4 'FAILED|not ok' "$dir/console" | head -n 60 | sed 's/^/    /' || true
	# insmod only waits for each case, and a slow chip can make that minutes.
	judge_kernel_log <(sed '/^INFO: task insmod:/d' "$dir/console")
	echo "done"
}

# reboot starts User-Mode Linux over, so the second init has nothing to do.
reboot_job() {
	local dir=$1

	boot_guest "$dir" bash -c "[[ -e \$OUT/once ]] || { touch \$OUT/once && exec \"\$@\"; }" - \
		"$TOP/tools/tests/guest/reboot.sh" busybox reboot -f || true
	if [[ $(grep -ac 'state at shutdown: ready' "$dir/console") == 4 ]]; then
		echo "ok chips are readable after a reboot"
	else
		echo "not ok chips are readable after a reboot"
		grep -a 'state at shutdown' "$dir/console" | sed 's/^/    /' || true
	fi
	judge_kernel_log "$dir/console"
	echo "done"
}

guest_job() {
	local dir=$1

	# On real time, and with a udelay() that is far too short: the driver must not trust it.
	[[ $2 != flashrom ]] || export GUEST_ARGS=lpj=1000000
	[[ $2 != product ]] || export GUEST_LINUX=$KERNEL/no-master/linux
	boot_guest "$dir" "$TOP/tools/tests/guest/$2.sh" || true
	cat "$dir/output"
	[[ -f $dir/status ]] || tail -n 40 "$dir/console" | sed 's/^/    /'
	judge_kernel_log "$dir/console"
}

# The job base/NAME is the job NAME on a driver without the extras.
run_job() {
	local dir=$RESULTS/${1//\//-} job=${1#base/}

	[[ $job == "$1" ]] || export EXTRAS=n
	case $job in
	kunit/*) kunit_job "$dir" "${job#*/}" ;;
	guest/reboot) reboot_job "$dir" ;;
	guest/*) guest_job "$dir" "${job#*/}" ;;
	host/* | board/*) "$TOP/tools/tests/$job.sh" ;;
	esac
}

case ${1:-} in
job) run_job "$2" && exit ;;
report) record_job "$2" "$0" job "$2" && exit ;;
list) printf '%s\n' "${SLOW[@]}" "${LONG[@]}" "${QUICK[@]}" && exit ;;
test) jobs=(${ONLY:+"${LONG[@]}"} "${QUICK[@]}") ;;
test-all)
	jobs=("${SLOW[@]}" "${LONG[@]}" "${QUICK[@]}")
	export EVERY_PART=y JOB_SECONDS=10800
	;;
*) die "usage: $0 test|test-all" ;;
esac

mapfile -t selected < <(printf '%s\n' "${jobs[@]}" | grep -E -- "${ONLY:-.}")
((${#selected[@]})) || die "ONLY matches none of: ${jobs[*]}"

# The cases call make themselves, and must not inherit what this one was given.
unset PART SIM ONLY HEADERS OUT SEED RUNS PROCESSES SPEED CASE EXTRAS MTD_PATCHES
[[ ! ${KDIR:-} ]] || KDIR=$(realpath "$KDIR")
need_packages sparse shellcheck flashrom libubootenv-tool jq git python3-sphinx groff-base bsdutils \
	musl-tools
[[ $1 == test ]] || need_packages qemu-system-arm qemu-system-x86 device-tree-compiler cpio \
	gcc-{arm-linux-gnueabihf,aarch64-linux-gnu,mips-linux-gnu} libc6-dev-armhf-cross pahole
prepare_guest
musl_headers "$KERNEL/musl/include"
step "Building gdnor with musl" "$KERNEL/musl.log" make -C "$KERNEL/tools/gdnor" O="$KERNEL/musl" \
	CC=musl-gcc CPPFLAGS="-isystem $KERNEL/musl/include"
build_base
build_without_master
build_variant stock STOCK=y
# Only OpenWrt has USE_VARIABLE_ERASE.
build_variant 64k OPTIONS="-USE_4K_SECTORS +USE_VARIABLE_ERASE -SWP_DISABLE_ON_VOLATILE +SWP_KEEP"
build_variant legacy OPTIONS="-SWP_DISABLE_ON_VOLATILE +SWP_DISABLE +GD_ERASE_SUSPEND +GD_VERIFY"

# KUnit in Linux 6.1 cannot pick among a module's suites, so one job runs them all.
if [[ $(kernel_version "$KERNEL/tree") == 6.1 ]]; then
	mapfile -t selected < <(printf '%s\n' "${selected[@]}" | sed 's,kunit/.*,kunit/all,' | awk '!seen[$0]++')
fi

export KERNEL RESULTS=$KERNEL/results${1#test}
open_results "${selected[@]}"
say "Running ${#selected[@]} jobs against the simulator; logs are in $RESULTS"
printf '%s\n' "${selected[@]}" | xargs --process-slot-var=SLOT -n 1 -P "$JOBS" "$0" report
close_results
