#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The KUnit and guest jobs again, on Debian's package of the oldest supported kernel.

# shellcheck source=../../kernel/lib.sh
. "$(dirname "$0")/../../kernel/lib.sh"

export GD_LINUX=$OLDEST
unset KDIR EVERY_PART KERNEL RESULTS

# Its skips become ours.
if ONLY='^(kunit|guest)/|host/install' "$TOP/tools/tests/run.sh" test 2>&1 |
	sed -e '/^Skipped:$/,$s/^    /skip /' -e '/^Skipped:$/d' -e '/^skip /!s/^/    /' \
		-e 's/^\(  *[0-9]* passed\), \([0-9]* failed\)$/\1 and \2/'; then
	echo "ok every job passes on Linux $OLDEST"
else
	echo "not ok every job passes on Linux $OLDEST"
fi
echo "done"
