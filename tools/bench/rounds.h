/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rows that compare the cost of work, by the clock or counted, round by round.
 *
 *	row = cost_row(bench, "reading", COST_OF_ONE, 0.8);
 *	for_each_round(bench, ROUNDS) {
 *		meter = meter_start(pool);
 *		...
 *		row_add_cost(row, side, meter_stop(&meter), faults);
 *	}
 */
#ifndef PAGELAB_BENCH_ROUNDS_H
#define PAGELAB_BENCH_ROUNDS_H

#include "bench/bench.h"
#include "bench/meter.h"

/* It sets the unit. */
enum cost_size {
	COST_OF_ONE,	/* a fault or a page */
	COST_OF_RUN,	/* a whole program */
};

struct row *cost_row(struct bench *bench, const char *name, enum cost_size size, double target);
/* Adds @cost, divided by @nr, to the series @side. */
void row_add_cost(struct row *row, unsigned int side, struct cost cost, u64 nr);

/* One more round follows for the events, so that tracing costs the others nothing. */
bool start_round(const struct bench *bench, unsigned int round, unsigned int usual);
#define for_each_round(bench, usual) \
	for (unsigned int round__ = 0; start_round(bench, round__, usual); round__++)

#endif
