#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# guest.sh SEED STEPS [PART]: the guest side of "make sequences".

set -u
# shellcheck source=../../guest/board.sh
. "$TOP/tools/guest/board.sh"

status=0
for part in ${3:-$(sequences)}; do
	sequences "$part" "$1" "$2" || status=1
	rmdir "$BOARDS/search"
done
exit "$status"
