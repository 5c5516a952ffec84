# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# QEMU boards that carry the simulated chip. Needs ../kernel/lib.sh and ../parts.sh.

# shellcheck source=../guest/qemu.sh
. "$TOP/tools/guest/qemu.sh"

# As in dts/flash.dtsi.
FIT_AT=$((0x100000))
FIT_ROOM=$((0xe00000))

# add_variant NAME DIRECTORY: the spi-nor.ko that was built there, for the board's load_driver.
add_variant() {
	install -D -m 644 -t "$BOARD_FILES/root/gd/variants/$1/spi-nor" "$2/spi-nor/spi-nor.ko"
}

# The AST2500 is an ARMv6, so this is Debian's armel.
build_root() {
	local root=$BOARD_FILES/root variant

	make_root armel "$root" arm-linux-gnueabi- libubootenv-tool
	rm -rf "$root"/usr/lib/*/gconv
	for variant in ours base stock; do
		add_variant "$variant" "$BOARD_KERNEL/variants/$variant"
	done
	printf '/dev/mtd2 0x0 0x1000 0x1000\n' >"$root/etc/fw_env.config"
}

# Packs $BOARD_FILES/root for both ways of booting.
pack_board() {
	pack_root "$BOARD_FILES/root" /dev/stdout | gzip -1 >"$BOARD_FILES/initrd"
	dtc -q -i "$BOARD_FILES" -o "$BOARD_FILES/fit" "$TOP/tools/board/dts/fit.dts"
	(($(stat -c %s "$BOARD_FILES/fit") <= FIT_ROOM)) || die "Linux has outgrown its partition"
}

# prepare_boards DIRECTORY: builds everything, and sets BOARD_FILES to that directory.
prepare_boards() {
	local name

	BOARD_FILES=$1
	mkdir -p "$BOARD_FILES" "$CACHE"
	exec 8>"$CACHE/boards.lock"
	flock 8
	need_packages device-tree-compiler cpio gcc-arm-linux-gnueabi libc6-dev-armel-cross
	QEMU=$("$TOP/tools/board/build-qemu.sh")
	U_BOOT=$("$TOP/tools/board/build-u-boot.sh")
	BOARD_KERNEL=$("$TOP/tools/kernel/build.sh" boards)
	KERNEL=$BOARD_KERNEL build_variant ours
	KERNEL=$BOARD_KERNEL build_variant base EXTRAS=n
	KERNEL=$BOARD_KERNEL build_variant stock STOCK=y
	step "Making the root file system" "$CACHE/board-root.log" build_root
	exec 8>&-

	cp "$BOARD_KERNEL/build/arch/arm/boot/zImage" "$BOARD_FILES/"
	for name in ast2500 ast2600 npcm imx zynq; do
		compile_tree "$TOP/tools/board/dts/$name.dts" "$BOARD_FILES/$name.dtb"
	done
	compile_tree "$TOP/tools/board/dts/ast2500.dts" "$BOARD_FILES/from-flash.dtb" -DBOOTS_FROM_FLASH
	pack_board
}

part_bytes() {
	echo $((${EXPECTED[$1,kib]} * 1024))
}

# blank_array PART FILE
blank_array() {
	head -c "$(part_bytes "$1")" /dev/zero | tr '\0' '\377' >"$2"
}

# place FILE ARRAY OFFSET
place() {
	dd if="$1" of="$2" bs=64k seek="$3" oflag=seek_bytes conv=notrunc status=none
}

# bootable_array PART FILE: U-Boot, and Linux for it to load.
bootable_array() {
	blank_array "$1" "$2"
	place "$U_BOOT" "$2" 0
	place "$BOARD_FILES/fit" "$2" "$FIT_AT"
}

# On the AST2500, spi-aspeed-smc rounds the window of a flash under 8 MiB down to nothing.
aspeed_for() {
	if ((${EXPECTED[$1,kib]} >= 8192)); then
		echo ast2500
	else
		echo ast2600
	fi
}

# board_command BOARD PART IMAGE_DIRECTORY flash|direct: sets COMMAND to QEMU's.
board_command() {
	local dummies=clocks-in-reads console=ttyS4

	COMMAND=("$QEMU" -nic none -display none -m 512M)
	case $1 in
	ast2500 | ast2600) COMMAND+=(-M "$1-evb,fmc-model=gd-sim,execute-in-place=true") ;;
	npcm)
		# QEMU's Cortex-A9 calls itself r0p0, and Linux refuses the global timer of that.
		COMMAND+=(-M npcm750-evb -global cortex-a9-arm-cpu.midr=0x413fc090)
		dummies=clocks console=ttyS0
		;;
	imx) COMMAND+=(-M sabrelite) dummies=bytes console=ttymxc0 ;;
	zynq) COMMAND+=(-M xilinx-zynq-a9) dummies=bytes console=ttyPS0 ;;
	esac
	COMMAND+=(-global "gd-sim.part=$2" -global "gd-sim.image=$3" -global "gd-sim.dummies=$dummies")

	if [[ $4 == flash ]]; then
		# The board maps its flash at address 0 only if there is a drive. Nothing reads it.
		COMMAND+=(-drive "if=mtd,driver=null-co" -global gd-sim.boot-window=0x20000000)
	else
		COMMAND+=(-kernel "$BOARD_FILES/zImage" -dtb "$BOARD_FILES/$1.dtb" -initrd "$BOARD_FILES/initrd"
			-append "console=$console loglevel=5 ${BOARD_ARGS:-}")
	fi
}
