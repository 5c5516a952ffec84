#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# run.sh DIRECTORY: the Aspeed board at a prompt, with its chip kept under DIRECTORY.
# Takes PART, FLASH, BOOT and FILES from the environment.

# shellcheck source=../kernel/lib.sh
. "$(dirname "$0")/../kernel/lib.sh"
# shellcheck source=../parts.sh
. "$TOP/tools/parts.sh"
# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

check_flash() {
	local size

	[[ -f $FLASH && -r $FLASH && -s $FLASH ]] || die "FLASH: '$FLASH' is no readable file, or is empty"
	size=$(stat -L -c %s -- "$FLASH")
	((size <= $(part_bytes "$part"))) ||
		die "FLASH: '$FLASH' has $size bytes, but a $part holds $(part_bytes "$part")"
}

linux_fits() {
	(($(part_bytes "$part") > FIT_AT + FIT_ROOM))
}

choose_boot() {
	[[ ${BOOT:-flash} =~ ^(flash|direct)$ ]] || die "BOOT is flash or direct, not '$BOOT'"
	if [[ ${FILES:-} ]]; then
		[[ -d $FILES ]] || die "FILES: '$FILES' is no directory"
		[[ ${BOOT:-} != flash ]] || die "FILES needs BOOT=direct"
		echo direct
	elif [[ ${FLASH:-} ]] || linux_fits; then
		echo "${BOOT:-flash}"
	else
		[[ ${BOOT:-} != flash ]] || die "U-Boot and Linux do not fit a $part; use BOOT=direct or FLASH="
		echo direct
	fi
}

fill_chip() {
	local array=$chip/array.new

	if [[ ${FLASH:-} ]]; then
		blank_array "$part" "$array"
		place "$FLASH" "$array" 0
	elif linux_fits; then
		bootable_array "$part" "$array"
	else
		blank_array "$part" "$array"
	fi
	mv "$array" "$chip/array"
}

part=$(choose_parts GD25Q256E)
chip=$(realpath -m -- "${1:?usage: $0 DIRECTORY}")/$part
if [[ ${FLASH:-} ]]; then
	check_flash
	chip+=-$(sha256sum <"$FLASH" | cut -c 1-12)
fi
boot=$(choose_boot)

mkdir -p "$chip"
exec 7<"$chip"
flock -n 7 || die "another board is using $chip"

make_scratch
prepare_boards "$SCRATCH"
if [[ ${FILES:-} ]]; then
	cp -RL -- "$FILES/." "$BOARD_FILES/root/root/"
	pack_root "$BOARD_FILES/root" "$BOARD_FILES/initrd"
fi
[[ -f $chip/array ]] || fill_chip

say "The simulated $part is kept in $chip; remove that to start over"
say "Ctrl-A X cuts the power"
board_command "$(aspeed_for "$part")" "$part" "$chip" "$boot"
"${COMMAND[@]}" -serial mon:stdio
