# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The start of "make shell", in the guest.

# shellcheck source=board.sh
. "$TOP/tools/guest/board.sh"

board "${PART:?}"
PS1="$PART# "
cat <<END
A simulated $PART is at $MTD. Try "gdnor info" or the mtd-utils.
"partition NAME START SIZE" adds a partition, and "power_cycle" does what it
says. \$SIM, \$CELLS and \$GD hold the simulator's and the driver's files. The
host's are read-only; /run is writable. "exit" powers off, and the chip is gone.
END
