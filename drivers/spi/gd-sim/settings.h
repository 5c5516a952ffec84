/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The show and store functions of the configfs files that are more than a plain number.
 *
 * All are called with gdsim_lock() held, except the stores of "live", "shutdown" and
 * "power". Those call functions that take the lock themselves. A show returns the length of
 * its text, and a store returns 0. Either can return -errno instead, and has then changed
 * nothing.
 */
#ifndef GDSIM_SETTINGS_H
#define GDSIM_SETTINGS_H

#include "sim.h"

ssize_t gdsim_show_part(struct gdsim *sim, char *page);
int gdsim_store_part(struct gdsim *sim, const char *text);
ssize_t gdsim_show_live(struct gdsim *sim, char *page);
int gdsim_store_live(struct gdsim *sim, const char *text);
int gdsim_store_shutdown(struct gdsim *sim, const char *text);
ssize_t gdsim_show_device(struct gdsim *sim, char *page);
ssize_t gdsim_show_power(struct gdsim *sim, char *page);
int gdsim_store_power(struct gdsim *sim, const char *text);
ssize_t gdsim_show_state(struct gdsim *sim, char *page);
int gdsim_store_state(struct gdsim *sim, const char *text);
ssize_t gdsim_show_status(struct gdsim *sim, char *page);
int gdsim_store_status(struct gdsim *sim, const char *text);
ssize_t gdsim_show_stored_status(struct gdsim *sim, char *page);
int gdsim_store_stored_status(struct gdsim *sim, const char *text);
ssize_t gdsim_show_protection(struct gdsim *sim, char *page);
ssize_t gdsim_show_stored_protection(struct gdsim *sim, char *page);
ssize_t gdsim_show_block_locks(struct gdsim *sim, char *page);
ssize_t gdsim_show_sfdp(struct gdsim *sim, char *page);
int gdsim_store_sfdp(struct gdsim *sim, const char *text);
ssize_t gdsim_show_unique_id(struct gdsim *sim, char *page);
int gdsim_store_unique_id(struct gdsim *sim, const char *text);
ssize_t gdsim_show_jedec_id(struct gdsim *sim, char *page);
int gdsim_store_jedec_id(struct gdsim *sim, const char *text);
ssize_t gdsim_show_refused_opcodes(struct gdsim *sim, char *page);
int gdsim_store_refused_opcodes(struct gdsim *sim, const char *text);
ssize_t gdsim_show_flash_node(struct gdsim *sim, char *page);
int gdsim_store_flash_node(struct gdsim *sim, const char *text);
int gdsim_store_seed(struct gdsim *sim, const char *text);
int gdsim_store_cut_after_us(struct gdsim *sim, const char *text);

#endif
