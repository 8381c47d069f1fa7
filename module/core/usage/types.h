/* SPDX-License-Identifier: GPL-2.0 */
/* What the estimator keeps.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_USAGE_TYPES_H
#define PAGELAB_CORE_USAGE_TYPES_H

#include <linux/types.h>

/* A window is this many ticks, and the ring that holds them is a power of two. */
#define PAGELAB_WINDOW_TICKS	10
#define PAGELAB_TICK_RING	16

/**
 * struct pagelab_usage - what a region did in each tick of the last window
 * @tick: the number of the current one
 * @used: pages whose last known use fell in a tick
 * @faults: faults that needed a frame
 * @working_set: the sum of @used when the last tick ended
 * @fault_rate: the sum of @faults then, for each 1,000 units of time
 */
struct pagelab_usage {
	u16 tick;
	u32 used[PAGELAB_TICK_RING];
	u32 faults[PAGELAB_TICK_RING];
	u32 working_set;
	u32 fault_rate;
};

/**
 * struct pagelab_timer - divides time into ticks
 * @due: when the current one ends
 * @phase: its place in the window, so that rounding errors do not add up
 */
struct pagelab_timer {
	u64 due;
	u32 phase;
};

#endif /* PAGELAB_CORE_USAGE_TYPES_H */
