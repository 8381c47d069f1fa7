/* SPDX-License-Identifier: GPL-2.0 */
/* A swap area of our own on a block device, which Linux prefers to any other. */
#ifndef PAGELAB_MACHINE_SWAP_H
#define PAGELAB_MACHINE_SWAP_H

#include "lib/util.h"

/* Dies unless this kernel can swap, and would use a new area before all others. */
void swap_check(void);

/* Uses the first @slots pages of @disk, or dies. */
void swap_start(const char *disk, u64 slots);

/* Leaves @disk alone unless it has an area of ours.  Safe in a signal handler. */
bool swap_stop(const char *disk);

#endif
