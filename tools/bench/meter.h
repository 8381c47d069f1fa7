/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a piece of work costs the whole machine.
 *
 * Under "scripts/vm --count" a nanosecond on the clock is one instruction, and a meter
 * leaves out the time that the machine is idle.  That does not see the price of a TLB flush
 * or an interrupt, so they are counted beside it.
 */
#ifndef PAGELAB_BENCH_METER_H
#define PAGELAB_BENCH_METER_H

#include "pool/pool.h"

/* @flushes and @interrupts are known only if @has_events, and @seconds then includes tracing. */
struct cost {
	double seconds;
	double flushes;
	double interrupts;
	bool has_events;
};

struct meter {
	const struct live_pool *pool;
	struct cost start;
	double uncounted;
};

bool clock_counts_instructions(void);

/* Call this first, with any pool: an older module does not count its flushes. */
void meter_check_module(const struct live_pool *pool);

/*
 * Whether meters are to count flushes and interrupts, here and in children forked from
 * now on.  Returns whether they do: not every kernel traces its flushes.
 */
bool meter_count_events(bool on);

/* @pool is the one that does the work, or NULL. */
struct meter meter_start(const struct live_pool *pool);
struct cost meter_stop(const struct meter *meter);

#endif
