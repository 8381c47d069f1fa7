// SPDX-License-Identifier: GPL-2.0
/* Rows that compare the cost of work, by the clock or counted, round by round. */
#include "bench/rounds.h"

/* Counts repeat so well that more would only take time. */
#define COUNTED_ROUNDS	3

static const struct unit {
	const char *name;
	double per_second;
} timed_units[] = {
	[COST_OF_ONE] = { "microseconds", 1e6 },
	[COST_OF_RUN] = { "seconds", 1 },
}, counted_units[] = {
	[COST_OF_ONE] = { "instructions", 1e9 },
	[COST_OF_RUN] = { "million instructions", 1e3 },
};

struct row *cost_row(struct bench *bench, const char *name, enum cost_size size, double target)
{
	const struct unit *unit = bench->counted ? &counted_units[size] : &timed_units[size];
	struct row *row = row_new(&bench->results, name, unit->name, target);

	row->per_second = unit->per_second;
	row->counted = bench->counted;
	return row;
}

void row_add_cost(struct row *row, unsigned int side, struct cost cost, u64 nr)
{
	struct series *series = &row->series[side];

	nr = nr ?: 1;
	if (!cost.has_events) {
		series_add(series, cost.seconds * row->per_second / nr);
		return;
	}
	row->has_events = true;
	series->flushes = cost.flushes / nr;
	series->interrupts = cost.interrupts / nr;
}

bool start_round(const struct bench *bench, unsigned int round, unsigned int usual)
{
	unsigned int repeats = bench_repeats(bench, bench->counted ? COUNTED_ROUNDS : usual);

	return meter_count_events(round == repeats) || round < repeats;
}
