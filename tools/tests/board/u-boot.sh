#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The Aspeed board starts U-Boot from a simulated GD25Q256E, which loads Linux.

# shellcheck source=console.sh
. "$(dirname "$0")/console.sh"

ABOVE_16_MIB=0x1800000
ENV_AT=0xc0000

boot_afresh() {
	new_chip
	bootable_array GD25Q256E "$CHIP/array"
	power_on ast2500 GD25Q256E flash
	comes_back
}

comes_back() {
	await "U-Boot 20" >/dev/null
	await_linux
	same "$(linux "cat \$GD/part")" GD25Q256E
}

# The watchdog runs no shutdown hook, and its reset does not reach the flash.
starve_watchdog() {
	type_line "watchdog -T 1 -t 1000 /dev/watchdog"
}

reboot_into_u_boot() {
	type_line "reboot -f"
	stop_in_u_boot
	contains "$(u_boot "sf probe")" "Detected gd25q256"
}

continue_into_linux() {
	type_line "boot"
	await_linux
}

protected() {
	linux "cat \$GD/protected_range"
}

# watchdog_reset METHOD
watchdog_reset() {
	linux "driver ours gd_addressing=$1"
	same "$(linux "cat \$GD/addressing")" "$1"
	write_sample "$ABOVE_16_MIB"
	starve_watchdog
	comes_back
	reads_sample "$ABOVE_16_MIB"
}

# reboot_during_an_erase METHOD: one of 2 MiB, which takes 4.8 s.
reboot_during_an_erase() {
	linux "driver ours gd_addressing=$1"
	write_sample 0x1000000
	write_sample 0x11e0000
	type_line "mtd_debug erase /dev/mtd0 $((0x1000000)) $((0x200000)) & sleep 1; reboot -f"
	comes_back

	# The reboot has waited for it.
	same "$(in_array 0x1000000 0x200000 | tr -d '\377' | wc -c)" 0
}

environment_both_ways() {
	linux "gdnor protect --partition u-boot"
	reboot_into_u_boot
	contains "$(u_boot "setenv from_u_boot 1; saveenv")" OK
	continue_into_linux
	same "$(linux "fw_printenv -n from_u_boot")" 1

	linux "fw_setenv from_linux 2"
	same "$(protected)" "0x0 0x80000"
	reboot_into_u_boot
	contains "$(u_boot "printenv from_linux")" "from_linux=2"
}

# U-Boot reads our bottom 512 KiB as the top 4 MiB.
u_boot_misreads_our_lock() {
	contains "$(u_boot "sf write 0x83000000 0x1c00000 0x100")" "locked"
	contains "$(u_boot "mw.b 0x83000000 0 0x100; sf write 0x83000000 0 0x100")" "Written: OK"
	contains "$(violations)" "protected"
	in_array 0 0x10000 | cmp -n 65536 - "$U_BOOT"
}

# U-Boot's refused write has left an error flag. The probe answers with 30h, which this part lacks.
continue_with_an_error_flag() {
	continue_into_linux
	same "$(violations)" "30h: no such command"
}

u_boots_unlock_clears_ours() {
	u_boot "sf protect unlock 0 0x2000000"
	continue_with_an_error_flag
	same "$(protected)" "0x0 0x0"
}

environment_inside_the_protected_area() {
	local before

	linux "gdnor protect --bottom 1M"
	linux "fw_setenv from_linux 3"
	same "$(protected)" "0x0 0x100000"
	reboot_into_u_boot
	contains "$(u_boot "printenv from_linux")" "from_linux=3"

	before=$(in_array "$ENV_AT" 0x1000 | cksum)
	contains "$(u_boot "setenv lost 1; saveenv")" OK
	contains "$(violations)" "protected"
	same "$(in_array "$ENV_AT" 0x1000 | cksum)" "$before"
	continue_with_an_error_flag
	linux "gdnor unprotect"
}

# It takes BP3 for TB, so its bottom 512 KiB are the top 16 MiB.
we_see_and_undo_u_boots_lock() {
	reboot_into_u_boot
	u_boot "sf protect lock 0 0x80000"
	continue_into_linux
	same "$(protected)" "0x1000000 0x1000000"
	linux "flash_unlock /dev/mtd0"
	write_sample "$ABOVE_16_MIB"
}

# A driver that does not put the address mode back.
add_broken_driver() {
	cp -R "$BOARD_KERNEL/variants/ours" broken
	sed -i 's/if (!check && gd->addr.four == four && !gd->addr.bank)/if (gd->phase == GD_RUNNING)/' \
		broken/spi-nor/gd/addr.c
	"$BOARD_KERNEL/make" M="$PWD/broken" CONFIG_MTD_SPI_NOR_GD=y CONFIG_MTD_SPI_NOR_GD_EXTRAS=y
	add_variant broken broken
	pack_board
}

# broken_hand_over_does_not_boot METHOD
broken_hand_over_does_not_boot() {
	[[ -d $BOARD_FILES/root/gd/variants/broken ]] || add_broken_driver
	boot_afresh
	linux "driver broken gd_addressing=$1"
	write_sample "$ABOVE_16_MIB"
	starve_watchdog
	fails_with "did not show" await "U-Boot 20" 30
	is_on
	fails_with "did not show" linux_answers

	power_off
	violations >/dev/null
	power_on ast2500 GD25Q256E flash
	await "U-Boot 20" 30
}

linux_answers() {
	type_line "echo \$((6 * 7))"
	await 42 2
}

# As a user would: their own image, which stays as it is, and a script of theirs.
make_board() {
	power_off
	mkdir files
	echo "gdnor otp --text SN-1 && echo provisioned-\$((6 * 7))" >files/provision.sh
	printf 'boot loader' >image.bin
	fails_with "no part" project board PART=W25Q128 OUT="$PWD"
	fails_with "no readable file" project board FLASH=missing OUT="$PWD"
	fails_with "holds 65536" project board PART=GD25LE05C FLASH="$U_BOOT" OUT="$PWD"

	stat -c %s "$RUN/console" >"$RUN/seen"
	project board PART=GD25LE40C FLASH="$PWD/image.bin" FILES="$PWD/files" OUT="$PWD" \
		<>"$RUN/keys" >>"$RUN/console" 2>&1 &
	echo $! >"$RUN/pid"
	await_linux
	contains "$(linux "bash provision.sh")" provisioned-42
	same "$(linux "head -c 11 /dev/mtd0")" "boot loader"
	type_line $'\001x'
	wait $!
	same "$(head -c 4 board/GD25LE40C-*/otp)" SN-1
	same "$(<image.bin)" "boot loader"
}

check boot_afresh
for method in opcodes mode ear; do
	check watchdog_reset "$method"
	check reboot_during_an_erase "$method"
done
check environment_both_ways
check u_boot_misreads_our_lock
check u_boots_unlock_clears_ours
check environment_inside_the_protected_area
check we_see_and_undo_u_boots_lock
check broken_hand_over_does_not_boot mode
check broken_hand_over_does_not_boot ear
check make_board
finish
