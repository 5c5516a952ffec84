#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The type checks, on the source alone.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# Built apart, as make modules does, so that the flags cause no kernel rebuild.
sparse_and_w1() {
	"$TOP/tools/kernel/modules.sh" "$KERNEL/build" "$KERNEL/variants/checked" ARCH=um \
		W=1 C=2 KCFLAGS=-Werror >log 2>&1 || fail "$(<log)"
	grep -q 'CHECK.*gd/probe.c' log || skip "W=1 passed, but this kernel needs a newer sparse"

	# In our files and those that we patch; the kernel's others are not clean.
	if grep -E '(gd(-sim)?/[a-z/-]+|spi-nor/(core|otp|debugfs|extension))\.[ch]:[0-9:]+ (warning|error)' log; then
		fail "sparse objects"
	fi
}

# verify.c asks for a buffer that it can do without.
no_allocation_after_probe() {
	local objects=$KERNEL/build/$NOR object

	contains "$(nm -u "$objects/gd/probe.o")" devm_kmalloc
	grep -o 'gd/.*\.o' "$TOP/$NOR/gd/Makefile" | while read -r object; do
		[[ $object != */@(probe|setup|core-api|verify).o ]] || continue
		same "$(nm -u "$objects/$object" | grep -E 'alloc|memdup' | grep -v __asan || true)" ""
	done
}

check sparse_and_w1
check no_allocation_after_probe
finish
