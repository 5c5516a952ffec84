#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The manual's boot loader update with Debian's rauc and swupdate, each with its U-Boot backend.
# They need sockets and loop devices, so host/debian runs this file on Debian's kernel.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=../recipe.sh
. "$TOP/tools/tests/recipe.sh"

# board_to_update free|protected: where U-Boot's environment lies. The boot loader is protected,
# and cert.pem signs updates.
board_to_update() {
	if [[ $1 == free ]]; then
		STATUS=0x000002ac
		env_config /dev/mtd3 0 4096
	else
		STATUS=0x000002b0
		env_config /dev/mtd2 0 4096
	fi
	manuals_board GD25Q128E stored_status="$STATUS" time_percent=1
	partition slot-a $((0x400000)) $((0x100000))
	partition slot-b $((0x500000)) $((0x100000))
	cp config /etc/fw_env.config
	printf '%s\n' "BOOT_ORDER=A B" BOOT_A_LEFT=3 BOOT_B_LEFT=0 >defaults
	set_env bootdelay 3
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test \
		-addext keyUsage=digitalSignature,keyCertSign -addext extendedKeyUsage=emailProtection \
		-config /dev/null -keyout key.pem -out cert.pem
}

# recipe_updates NAME: and leaves the status as it was, with no stored write.
recipe_updates() {
	recipe "$1"
	holds u-boot.bin "$CELLS/array"
	is "$SIM/status" "$STATUS"
	is "$SIM/status_writes" 0
}

start_rauc_service() {
	cat >bus.conf <<-END
		<busconfig>
		  <listen>unix:path=$PWD/bus</listen>
		  <policy context="default">
		    <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
		  </policy>
		</busconfig>
	END
	export DBUS_SYSTEM_BUS_ADDRESS=unix:path=$PWD/bus
	dbus-daemon --config-file=bus.conf --nofork &
	# shellcheck disable=SC2046 # one word a job
	trap 'kill $(jobs -p); wait' EXIT
	until [[ -S bus ]]; do
		sleep 0.2
	done

	rauc service --conf=system.conf --mount="$PWD/mnt" --override-boot-slot=A &
	timeout 120 bash -c 'until rauc status; do sleep 1; done'
}

with_rauc() {
	board_to_update "$1"
	cat >system.conf <<-END
		[system]
		compatible=board
		bootloader=uboot
		statusfile=$PWD/status
		[keyring]
		path=$PWD/cert.pem
		[slot.rootfs.0]
		device=/dev/mtd4
		type=nor
		bootname=A
		[slot.rootfs.1]
		device=/dev/mtd5
		type=nor
		bootname=B
		[slot.bootloader.0]
		device=/dev/mtd1
		type=nor
	END
	mkdir content mnt
	cp u-boot.bin content/u-boot.img
	random_file content/rootfs.img 20000
	printf '%s\n' '[update]' compatible=board '[image.bootloader]' filename=u-boot.img \
		'[image.rootfs]' filename=rootfs.img >content/manifest.raucm
	rauc bundle --cert=cert.pem --key=key.pem content update.raucb
	start_rauc_service

	fails_with "failed to run flash" rauc install update.raucb
	recipe_updates update-rauc
	holds content/rootfs.img /dev/mtd5
	same "$(fw_printenv -n BOOT_ORDER BOOT_B_LEFT | paste -sd ,)" "B A,3"
}

# swupdate 2022.12 sends the update to its own installer through a socket, and then asks for
# the status. If all of it fits into the socket, the installer may not have started by then, and
# swupdate exits with 1. So the boot loader here has a real one's size.
with_swupdate() {
	board_to_update "$1"
	random_file u-boot.bin 700000
	cat >sw-description <<-END
		software = {
		  version = "1";
		  hardware-compatibility = [ "1" ];
		  images = ( {
		    filename = "u-boot.bin"; device = "/dev/mtd1"; type = "flash";
		    sha256 = "$(sha256sum u-boot.bin | cut -c 1-64)";
		  } );
		  bootenv = ( { name = "BOOT_ORDER"; value = "B A"; } );
		};
	END
	openssl cms -sign -in sw-description -out sw-description.sig -signer cert.pem -inkey key.pem \
		-outform DER -nosmimecap -binary
	printf '%s\n' sw-description sw-description.sig u-boot.bin | cpio -o -H crc >update.swu
	recipe_updates update-swupdate
	same "$(fw_printenv -n BOOT_ORDER)" "B A"

	# A damaged update fails, and selects no other slot. The lock is back all the same.
	fw_setenv BOOT_ORDER "A B"
	truncate -s -4096 update.swu
	fails_with "the protection is back" recipe update-swupdate
	is "$SIM/status" "$STATUS"
	same "$(fw_printenv -n BOOT_ORDER)" "A B"
}

for place in free protected; do
	check with_rauc "$place"
	check with_swupdate "$place"
done
finish
