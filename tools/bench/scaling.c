// SPDX-License-Identifier: GPL-2.0
/* How the cost of a fault changes with more frames and more regions. */
#include "bench/crowd.h"

#define ROUNDS		19
#define REFERENCES	4096
/* A counted round has to last for several ticks, whose sampling is part of the cost. */
#define COUNTED_REFERENCES	65536

struct crowd_size {
	u64 frames, nr_regions;
};

/* Of the series from @first, by turns.  They evict to RAM, so that no disk hides a difference. */
static void measure_crowds(struct bench *bench, struct row *row, const struct crowd_size sizes[2],
			   int first, int nr)
{
	u64 references = bench_size(bench, bench->counted ? COUNTED_REFERENCES : REFERENCES);
	struct crowd crowds[2];

	for (int i = first; i < first + nr; i++)
		crowd_open(bench, &crowds[i], sizes[i].frames, sizes[i].nr_regions, false);
	for_each_round(bench, ROUNDS) {
		for (int i = first; i < first + nr; i++) {
			u64 before = crowd_faults(&crowds[i]);
			struct meter meter = meter_start(&crowds[i].pool);
			struct cost cost;

			touch_crowd(&crowds[i], &crowds[i].rng, references);
			cost = meter_stop(&meter);
			row_add_cost(row, i, cost, crowd_faults(&crowds[i]) - before);
		}
	}
	for (int i = first; i < first + nr; i++)
		crowd_close(bench, &crowds[i]);
}

/* Taking turns evens out the host's pace, but a count would include the other pool's daemon. */
static void compare_crowds(struct bench *bench, struct row *row, const struct crowd_size sizes[2])
{
	int at_once = bench->counted ? 1 : 2;

	for (int first = 0; first < 2; first += at_once)
		measure_crowds(bench, row, sizes, first, at_once);
	row_show(&bench->results, row);
}

void bench_pool_size(struct bench *bench)
{
	struct row *row = cost_row(bench, "ten-times-larger", COST_OF_ONE, 1.2);
	u64 frames = bench_size(bench, 20480);
	const struct crowd_size sizes[] = { { frames, 1 }, { frames / 10, 1 } };

	row->frames = frames;
	row_add_series(row, "large", ROLE_SUBJECT);
	row_add_series(row, "a tenth", ROLE_RIVAL);
	compare_crowds(bench, row, sizes);
}

void bench_regions(struct bench *bench)
{
	struct row *row = cost_row(bench, "hundred-times-more", COST_OF_ONE, 1.2);
	u64 frames = bench->quick ? 1600 : 16000;
	const struct crowd_size sizes[] = { { frames, frames / 16 }, { frames, frames / 1600 } };

	row->frames = frames;
	row_add_series(row, bench->quick ? "100 regions" : "1000 regions", ROLE_SUBJECT);
	row_add_series(row, bench->quick ? "1 region" : "10 regions", ROLE_RIVAL);
	compare_crowds(bench, row, sizes);
}
