/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting for the kernel to let go of something, where it tells nobody when it has. */
#ifndef PAGELAB_MACHINE_PATIENCE_H
#define PAGELAB_MACHINE_PATIENCE_H

#include <unistd.h>

#define POLL_MICROSECONDS	10000
#define POLLS			6000

/* Like while, with a pause after each turn, for a minute at the most. */
#define with_patience(condition) \
	for (int polls__ = POLLS; polls__ && (condition); polls__--, usleep(POLL_MICROSECONDS))

#endif
