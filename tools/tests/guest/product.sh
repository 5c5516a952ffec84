#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# gdnor on a board as most products have it: the boot loader's partition is read-only, the erase
# size is 64 KiB, and no MTD covers the whole flash. run.sh boots a kernel of its own for this.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

product() {
	use_driver 64k
	board "$1" flash_node=/product/flash tx_width=1 rx_width=1 fold_polls=1 "${@:2}"
	FLASH=${DEVICE##*/} ENV=$(node_of env)
	same "$(grep -c ' 00010000 ' /proc/mtd)" 4
	same "$(node_of "$FLASH")" ""
}

info_marks_what_is_read_only() {
	product GD25Q128E
	exits 0 protect -d "$FLASH" --partition u-boot --partition env
	is "$SIM/stored_protection" "0x0 0x100000"
	exits 0 info -d "$FLASH"
	result '[.size, (.partitions[] | [.name, .read_only, .protection])]' \
		'[16777216,["u-boot",true,"full"],["env",false,"full"],["spare",false,"none"],["data",false,"none"]]'
	gdnor info >text
	grep ' u-boot .* read-only, full$' text
	grep ' env .*KiB  full$' text

	# No partition is there.
	gdnor unprotect
	exits 0 protect --top 4K
	is "$SIM/stored_protection" "0xfff000 0x1000"
}

read_only_partition_is_not_updated() {
	product GD25Q128E
	gdnor protect --bottom 1M
	fails_with "'u-boot' ($(node_of u-boot)) is a read-only partition; take 'read-only' out" \
		gdnor unprotect --dry-run --partition u-boot -- touch ran
	fails_with "read-only" gdnor unprotect --partition env --partition u-boot -- touch ran
	[[ ! -e ran ]]
	gdnor unprotect --yes --partition u-boot -- touch ran
	[[ -e ran ]]
}

environment_is_updated() {
	product "$1" wp_pin=0
	gdnor protect --bottom 1M
	cat "$SIM"/{status,stored_status,status_writes} >before
	env_config "$ENV" 0 $((0x10000))
	gdnor unprotect --partition env -- fw_setenv -c config -f defaults slot B
	same "$(fw_printenv -c config -n slot)" B
	cat "$SIM"/{status,stored_status,status_writes} | diff before -
}

otp_is_provisioned() {
	product GD25Q128E
	exits 0 otp -d "$FLASH" --text SN-1 --region 2 --lock --yes
	gdnor record -d "$FLASH" >result
	result '[.unique_id, .otp[2].hex, .otp[2].locked]' "[\"$(<"$SIM/unique_id")\",\"534e2d31\",true]"
}

qualifies_in_a_spare_partition() {
	local spare

	product GD25Q32E
	spare=$(node_of spare)
	random_file image $((0x20000))
	flashcp image "$spare"
	exits 2 qualify -d "$FLASH" --scratch 0:128K --allow-write
	exits 5 qualify -d "$(node_of u-boot)" --scratch 128K:128K --allow-write
	contains "$(<errors)" "read-only"
	exits 5 qualify -d "$spare" --scratch 0:8K --allow-write
	contains "$(<errors)" "blocks of 64 KiB"

	cp "$CELLS/array" before
	exits 0 qualify -d "$spare" --scratch 0:128K --allow-write --check-locks
	result '[.checks[] | select(.result != "passed").check]' '["erase suspend"]'
	cmp before "$CELLS/array"
}

# A concat cannot write to the read-only boot loader, so that needs no --yes.
protect_beside_a_mounted_concat() {
	product GD25Q128E
	concatenate "$(node_of spare)" "$(node_of data)"
	mount -t jffs2 mtd:firmware "$MOUNT"
	exits 0 protect --bottom 512K
	exits 5 protect --bottom 2M
	contains "$(<errors)" "run umount $MOUNT"
}

check info_marks_what_is_read_only
check read_only_partition_is_not_updated
for part in GD25LQ128D GD25Q128E GD25Q256E; do
	check environment_is_updated "$part"
done
check otp_is_provisioned
check qualifies_in_a_spare_partition
check protect_beside_a_mounted_concat
finish
