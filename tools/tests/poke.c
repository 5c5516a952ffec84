// SPDX-License-Identifier: GPL-2.0
/*
 * poke SPIDEV ADDRESS_BYTES ADDRESS...
 *
 * Tries to program a zero at each blank address, with no flash driver in
 * between, and prints 1 where the chip took it and 0 where it did not.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <linux/spi/spidev.h>

static int fd;

/* With an address, one more byte follows: a zero goes out and the result comes in. */
static __u8 command(__u8 opcode, int addr_bytes, __u32 addr)
{
	__u8 bytes[6] = { opcode };
	struct spi_ioc_transfer xfer = {
		.tx_buf = (unsigned long)bytes,
		.rx_buf = (unsigned long)bytes,
		.len = addr_bytes ? addr_bytes + 2 : 1,
		.speed_hz = 10000000,
	};
	int i;

	for (i = addr_bytes; i; i--, addr >>= 8)
		bytes[i] = addr;
	if (ioctl(fd, SPI_IOC_MESSAGE(1), &xfer) < 0)
		err(1, "opcode %02x", opcode);

	return bytes[xfer.len - 1];
}

int main(int argc, char **argv)
{
	int i, addr_bytes = argc > 3 ? atoi(argv[2]) : 0;

	if (addr_bytes != 3 && addr_bytes != 4)
		errx(2, "usage: poke SPIDEV 3|4 ADDRESS...");

	fd = open(argv[1], O_RDWR);
	if (fd < 0)
		err(1, "%s", argv[1]);

	for (i = 3; i < argc; i++) {
		__u32 addr = strtoul(argv[i], NULL, 0);

		command(0x06, 0, 0);
		command(addr_bytes == 4 ? 0x12 : 0x02, addr_bytes, addr);
		usleep(2000);
		command(0x04, 0, 0);
		putchar(command(addr_bytes == 4 ? 0x13 : 0x03, addr_bytes, addr) ? '0' : '1');
	}

	putchar('\n');
	return 0;
}
