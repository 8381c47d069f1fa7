/* SPDX-License-Identifier: GPL-2.0 */
/* What the estimator keeps.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_USAGE_TYPES_H
#define PAGELAB_CORE_USAGE_TYPES_H

#include <linux/types.h>

/* A window is this many ticks, and the ring that holds them is a power of two. */
#define PAGELAB_WINDOW_TICKS	10
#define PAGELAB_TICK_RING	16

/**
 * struct pagelab_survey - an estimate of the working set from a sample; all zeros is none
 * @running: its probes are on trial
 * @from_sample: @estimate is not a count of every page
 * @start: its first tick
 * @stride: one exposed page in this many is a probe
 * @probes: how many that came to
 * @hits: those that have been used
 * @seen: all pages that were seen in use since @start
 * @hidden: exposed pages that were not
 * @estimate: stands until the next survey has a higher one, or is over
 */
struct pagelab_survey {
	bool running;
	bool from_sample;
	u16 start;
	u32 stride;
	u32 probes;
	u32 hits;
	u32 seen;
	u32 hidden;
	u32 estimate;
};

/**
 * struct pagelab_usage - what a region did in each tick of the last window
 * @tick: the number of the current one
 * @used: pages whose last known use fell in a tick
 * @faults: faults that needed a frame
 * @working_set: the sum of @used when the last tick ended, or the estimate of @survey
 * @fault_rate: the sum of @faults then, for each 1,000 units of time
 * @exposed: resident pages that are not watched
 * @survey: the latest, while there are too many of those to watch
 */
struct pagelab_usage {
	u16 tick;
	u32 used[PAGELAB_TICK_RING];
	u32 faults[PAGELAB_TICK_RING];
	u32 working_set;
	u32 fault_rate;
	u32 exposed;
	struct pagelab_survey survey;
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
