// SPDX-License-Identifier: GPL-2.0
/*
 * Turns a spi-mem operation into phases on the wire. Some real controllers do not send
 * exactly the operation that they are given, and the board's habits imitate them. The
 * comments name the kernel driver in which each habit was seen; see also
 * Documentation/controllers.rst.
 */
#include <linux/minmax.h>
#include <linux/spi/spi-mem.h>

#include "sim.h"

#define OP_WRITE_STATUS	0x01
#define OP_READ_SFDP	0x5a

static int run_as_it_is(struct gdsim *sim, const struct spi_mem_op *op, u32 hz)
{
	static const u8 dummy[U8_MAX] = { [0 ... U8_MAX - 1] = 0xff };
	u8 addr[] = { op->addr.val >> 24, op->addr.val >> 16, op->addr.val >> 8, op->addr.val };
	struct gdsim_wire *wire = gdsim_select(sim);
	u8 opcode = op->cmd.opcode;

	wire->exact = true;
	gdsim_wire_add(wire, &opcode, NULL, 1, op->cmd.buswidth);
	gdsim_wire_add(wire, addr + 4 - op->addr.nbytes, NULL, op->addr.nbytes, op->addr.buswidth);
	gdsim_wire_add(wire, dummy, NULL, op->dummy.nbytes, op->dummy.buswidth);
	if (op->data.dir == SPI_MEM_DATA_IN)
		gdsim_wire_add(wire, NULL, op->data.buf.in, op->data.nbytes, op->data.buswidth);
	else
		gdsim_wire_add(wire, op->data.buf.out, NULL, op->data.nbytes, op->data.buswidth);

	return gdsim_deselect(sim, hz);
}

/* Whether spi-bcm-qspi.c would hand this read to its memory window. */
static bool fits_window(const struct spi_mem_op *op)
{
	return IS_ALIGNED(op->addr.val | (unsigned long)op->data.buf.in, 4) &&
	       op->data.nbytes >= 4 && op->cmd.opcode != OP_READ_SFDP;
}

/*
 * A memory window ignores the opcode that was asked for, and sends its own array read for
 * that bus width and address length. So a read of OTP, for example, returns bytes of the
 * array. Dual and quad reads are array reads already, and are left as they are.
 */
static void use_window(struct spi_mem_op *op)
{
	bool is_4byte_read = op->cmd.opcode == 0x13 || op->cmd.opcode == 0x0c;

	if (op->data.buswidth > 1)
		return;

	op->cmd.opcode = is_4byte_read ? 0x0c : 0x0b;
	op->dummy.nbytes = 1;
	op->dummy.buswidth = 1;
}

/* As renesas-rpc-if.c does, sends one command for each piece, with the address of that piece. */
static int run_in_pieces(struct gdsim *sim, struct spi_mem_op *op, u32 hz)
{
	u32 left = op->data.nbytes;
	int ret;

	for (; left; left -= op->data.nbytes) {
		op->data.nbytes = min(left, sim->habits.split_reads);
		ret = run_as_it_is(sim, op, hz);
		if (ret)
			return ret;

		op->addr.val += op->data.nbytes;
		op->data.buf.in += op->data.nbytes;
	}

	return 0;
}

/*
 * Runs the operation @asked, as changed by the board's habits. Takes the lock itself.
 * Returns 0, or -errno for an injected fault.
 */
int gdsim_run_op(struct gdsim *sim, const struct spi_mem_op *asked, u32 hz)
{
	const struct gdsim_habits *habits = &sim->habits;
	struct spi_mem_op op = *asked;

	/* As in spi-mt65xx.c */
	if (habits->opcode_on_one_line)
		op.cmd.buswidth = 1;

	/* As in spi-aspeed-smc.c and spi-npcm-fiu.c */
	if (habits->program_on_one_line && op.data.dir == SPI_MEM_DATA_OUT)
		op.data.buswidth = 1;

	/* As spi-sg2044-nor.c seems to do */
	if (habits->drops_register_data && op.data.dir == SPI_MEM_DATA_OUT && !op.addr.nbytes &&
	    op.cmd.opcode != OP_WRITE_STATUS)
		op.data.nbytes = 0;

	/* The remaining habits affect only reads that have an address. */
	if (op.data.dir != SPI_MEM_DATA_IN || !op.addr.nbytes)
		return run_as_it_is(sim, &op, hz);

	if (habits->read_window && fits_window(&op))
		use_window(&op);
	if (habits->unaligned_on_one_line && !fits_window(&op))
		op.data.buswidth = 1;
	if (habits->misread_opcode == op.cmd.opcode)
		op.data.buswidth = 1;
	if (habits->split_reads)
		return run_in_pieces(sim, &op, hz);

	return run_as_it_is(sim, &op, hz);
}
