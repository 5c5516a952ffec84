// SPDX-License-Identifier: GPL-2.0
/* A sequence as the commands that repeat it in "make shell". */
#include <stdio.h>

#include "sequences.h"

void gdnor_arguments(const struct step *step, char *text, size_t size)
{
	const char *mode = step->flag ? " --volatile" : "";
	const char *srp0 = step->srp0 ? " --srp0" : "";
	struct range range = step->range;

	/* protect needs --yes, since this program has the MTD open for writing. */
	if (step->action == OTP_LOCK)
		snprintf(text, size, "otp --text SN-1 --lock --yes");
	else if (step->action == UNPROTECT)
		snprintf(text, size, "unprotect%s", mode);
	else if (range.len == layout->size)
		snprintf(text, size, "protect --yes --all%s%s", mode, srp0);
	else
		snprintf(text, size, "protect --yes --%s %uK%s%s", range.start ? "top" : "bottom",
			 range.len >> 10, mode, srp0);
}

/* What to write to the file change_protection, for a volatile LOCK or UNLOCK. */
void volatile_order(const struct step *step, char *text, size_t size)
{
	snprintf(text, size, "0x%x 0x%x %s volatile", step->range.start, step->range.len,
		 step->action == LOCK ? "add" : "lift");
}

static void print_request(const char *tool, struct range range)
{
	if (range.len == layout->size)
		printf("%s $MTD", tool);
	else
		printf("%s $MTD 0x%x %u", tool, range.start, range.len / SECTOR);
}

static void print_write(const struct step *step)
{
	if (!step->flag)
		printf("mtd_debug erase $MTD 0x%x %u && ", step->range.start, SECTOR);
	printf("mtd_debug write $MTD 0x%x 1 /dev/zero", step->range.start);
}

static void print_step(const struct step *step)
{
	static const char * const restarts[ACTIONS] = {
		[REBOOT] = "warm_reboot", [WATCHDOG] = "watchdog_reset",
		[POWER_CUT] = "power_cycle", [U_BOOT] = "u_boot_clears_sr1",
	};
	char text[128];

	switch (step->action) {
	case LOCK:
	case UNLOCK:
		volatile_order(step, text, sizeof(text));
		if (step->flag)
			printf("echo %s >$GD/change_protection", text);
		else
			print_request(step->action == LOCK ? "flash_lock" : "flash_unlock",
				      step->range);
		break;
	case WRITE:
		print_write(step);
		break;
	case SETENV:
		print_request("flash_unlock", step->range);
		printf("; ");
		print_write(step);
		print_request("; flash_lock", step->range);
		printf("  # as fw_setenv");
		break;
	case PROTECT:
	case UNPROTECT:
	case OTP_LOCK:
		gdnor_arguments(step, text, sizeof(text));
		printf("gdnor %s", text);
		break;
	case SET_WP:
		printf("echo %d >$SIM/wp_pin", step->flag);
		break;
	default:
		printf("%s", restarts[step->action]);
	}
}

void print_commands(const struct sequence *sequence)
{
	unsigned int i;

	printf("  rmdir $SIM; board %s stored_status=%x", layout->part, sequence->stored);
	if (sequence->status != sequence->stored)
		printf(" status=%x", sequence->status);
	if (sequence->wp_low)
		printf(" wp_pin=0");
	if (!sequence->quad)
		printf(" tx_width=1 rx_width=1");

	for (i = 0; i < sequence->count; i++) {
		printf("\n  ");
		print_step(&sequence->steps[i]);
	}
	printf("\n");
}
