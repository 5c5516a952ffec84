# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Loads the driver that a column of make bench stands for.

# shellcheck source=../guest/board.sh
. "$TOP/tools/guest/board.sh"
# shellcheck source=table.sh
. "$TOP/tools/bench/table.sh"

# use COLUMN PART
use() {
	COLUMN=$1
	[[ ! -d ${SIM:-} ]] || rmdir "$SIM"
	case $1 in
	ours) load_driver ;;
	ours-quad)
		load_driver
		echo Y >/sys/module/spi_nor/parameters/gd_quad_program
		;;
	ours-suspend)
		load_driver
		echo Y >/sys/module/spi_nor/parameters/gd_erase_suspend
		;;
	ours-64k) load_driver 64k ;;
	64k-suspend) load_driver 64k gd_erase_suspend=1 ;;
	*) load_driver "$1" ;;
	esac
	# A stock kernel cannot set QE where 01h takes only one byte, and would not probe.
	board "$2" seed=1 stored_status="${EXPECTED[$2,qe]#0x}"
}
