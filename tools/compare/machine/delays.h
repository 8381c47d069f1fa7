/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How long our descendants waited for memory, by Linux's delay accounting: in reclaim, in
 * starting reads from swap, and for block I/O.  Like a pool's stall, it is summed over threads.
 *
 * Pressure stall information would not do: it takes a read for a memory stall only if the
 * page had been active, and does not add up threads.
 */
#ifndef PAGELAB_MACHINE_DELAYS_H
#define PAGELAB_MACHINE_DELAYS_H

#include "lib/util.h"

/**
 * struct delays - the tasks that have exited, in the whole machine
 * @socket: on which Linux tells of them, or -1 if it cannot or has lost some
 * @exits: in order
 * @nr_exits: in @exits
 */
struct delays {
	int socket;
	struct task_exit *exits;
	size_t nr_exits;
};

/* Until changes_undo().  The caller must be a subreaper, and start its child after this. */
void delays_start(struct delays *delays);
/* Call this often.  It does not wait. */
void delays_collect(struct delays *delays);
/* Once they have all exited.  Returns seconds, or NAN if this kernel does not tell. */
double delays_finish(struct delays *delays);

#endif
