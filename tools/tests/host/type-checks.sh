#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The type checks, on the source alone.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# Built apart, as make modules does, so that the flags cause no kernel rebuild.
sparse_and_w1() {
	env "$1" "$TOP/tools/kernel/modules.sh" "$KERNEL/build" "$KERNEL/variants/checked-${1#*=}" ARCH=um \
		W=1 C=2 KCFLAGS=-Werror >log 2>&1 || fail "$(<log)"
	grep -q 'CHECK.*gd/fixups.c' log || skip "W=1 passed, but this kernel needs a newer sparse"

	# In our files and those that we patch; the kernel's others are not clean.
	if grep -E '(gd(-sim)?/[a-z/-]+|spi-nor/(core|otp|gigadevice|xmc))\.[ch]:[0-9:]+ (warning|error)' log; then
		fail "sparse objects"
	fi
}

no_allocation_after_probe() {
	{
		objects "$KERNEL/variants/base/spi-nor" "$TOP/$NOR/gd/Makefile"
		objects "$KERNEL/build/$NOR" "$TOP/$NOR/gd/extras/Makefile"
	} | xargs -d '\n' nm -Au | grep -E ' U .*(alloc|memdup)' | grep -v __asan >found
	same "$(grep -oE '[a-z-]+\.o:' found | sort -u | paste -sd ' ')" "init.o: setup.o:"
}

check sparse_and_w1 EXTRAS=y
check sparse_and_w1 EXTRAS=n
check no_allocation_after_probe
finish
