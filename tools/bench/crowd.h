/* SPDX-License-Identifier: GPL-2.0 */
/* Regions that crowd a pool, so that half of all random references fault. */
#ifndef PAGELAB_BENCH_CROWD_H
#define PAGELAB_BENCH_CROWD_H

#include "bench/arena.h"
#include "experiment/gen/random.h"

/* A pool whose regions have twice as many pages as it has frames, all touched. */
struct crowd {
	struct live_pool pool;
	char **regions;
	u64 nr_regions;
	u64 region_pages;
	bool on_disk;
	struct rng rng;
};

void crowd_open(const struct bench *bench, struct crowd *crowd, u64 frames, u64 nr_regions,
		bool on_disk);
void crowd_close(const struct bench *bench, struct crowd *crowd);
void touch_crowd(const struct crowd *crowd, struct rng *rng, u64 references);
u64 crowd_faults(const struct crowd *crowd);

#endif
