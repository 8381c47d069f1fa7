/* SPDX-License-Identifier: GPL-2.0 */
/* What the estimator keeps.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_USAGE_TYPES_H
#define PAGELAB_CORE_USAGE_TYPES_H

#include <linux/types.h>

struct pagelab_curve;

/* A window is this many ticks, and the ring that holds them is a power of two. */
#define PAGELAB_WINDOW_TICKS	10
#define PAGELAB_TICK_RING	16
/* Probes come in runs of this many pages, and the last level has one run in 2^15. */
#define PAGELAB_RUN		32
#define PAGELAB_LEVELS		16

/**
 * struct pagelab_probes - the pages whose bits hardware sampling reads; all zeros is every page
 * @level: those of this level or more
 * @trusted: the level that the estimate is scaled up from; at least @level
 * @lowered_at: the tick at which @level last fell
 * @known_run: one more than the last run whose level was worked out
 * @known_level: that level
 * @sweep_ticks: the most ticks between two readings of a probe's bit
 * @waited: ticks since the last sweep, for a region that is swept all at once
 * @rolling: it is swept a part at a time instead
 * @lap_ticks: then, ticks since the sweep last passed the region's end
 * @scouting: the bits from @scout on were cleared at the last tick
 * @scout: where the look at pages that are no probes has got to
 * @cursor: where the sweep goes on, unless @level is 0
 */
struct pagelab_probes {
	u8 level;
	u8 trusted;
	u16 lowered_at;
	u32 known_run;
	u8 known_level;
	u8 sweep_ticks;
	u8 waited;
	bool rolling;
	u8 lap_ticks;
	bool scouting;
	u32 scout;
	u32 cursor;
};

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
 * @working_set: the sum of @used when the last tick ended, or an estimate from a sample
 * @fault_rate: the sum of @faults then, for each 1,000 units of time
 * @exposed: resident pages that are not watched
 * @survey: the latest, while there are too many of those to watch
 * @probes: the sample, while there are too many reference bits to read
 * @by_level: @used again, for each level.  Only a live pool has any level but 0.
 * @curve: its miss-ratio curve, from its first fault until it leaves; else NULL
 * @job_curve: one that it shares with its account's other regions, or NULL
 */
struct pagelab_usage {
	u16 tick;
	u32 used[PAGELAB_TICK_RING];
	u32 faults[PAGELAB_TICK_RING];
	u32 working_set;
	u32 fault_rate;
	u32 exposed;
	struct pagelab_survey survey;
	struct pagelab_probes probes;
	u32 by_level[PAGELAB_TICK_RING][PAGELAB_LEVELS];
	struct pagelab_curve *curve;
	struct pagelab_curve *job_curve;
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

/**
 * struct pagelab_rounds - a pool's visits to the samples behind its regions' curves
 * @faults: since the last round began
 * @next: the id at which that goes on, or 0 if it is over
 * @news: one has ended, or a live tick has had faults, since the allocation scheme last made a plan
 * @plans: how many that has made
 * @planned_for: the sum of the ids of the regions that were running at the last
 */
struct pagelab_rounds {
	u32 faults;
	u32 next;
	bool news;
	u32 plans;
	u32 planned_for;
};

#endif /* PAGELAB_CORE_USAGE_TYPES_H */
