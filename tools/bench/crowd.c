// SPDX-License-Identifier: GPL-2.0
/* Regions that crowd a pool, so that half of all random references fault. */
#include "bench/crowd.h"
#include "lib/alloc.h"

void touch_crowd(const struct crowd *crowd, struct rng *rng, u64 references)
{
	while (references--) {
		char *base = crowd->regions[rng_below(rng, crowd->nr_regions)];

		touch(base, rng_below(rng, crowd->region_pages), !rng_below(rng, 4));
	}
}

void crowd_open(const struct bench *bench, struct crowd *crowd, u64 frames, u64 nr_regions,
		bool on_disk)
{
	*crowd = (struct crowd){
		.regions = xcalloc(nr_regions, sizeof(*crowd->regions)),
		.nr_regions = nr_regions,
		.region_pages = 2 * frames / nr_regions,
		.on_disk = on_disk,
	};
	bench_pool_open(bench, &crowd->pool, frames, on_disk ? 4 * frames : 0);
	for (u64 i = 0; i < nr_regions; i++)
		crowd->regions[i] = map_region(&crowd->pool, crowd->region_pages);
	for (u64 i = 0; i < nr_regions; i++)
		fill(crowd->regions[i], crowd->region_pages);
	/* Until pages are dirty about as often as they will be from now on. */
	touch_crowd(crowd, &crowd->rng, 2 * frames);
}

void crowd_close(const struct bench *bench, struct crowd *crowd)
{
	for (u64 i = 0; i < crowd->nr_regions; i++)
		unmap_pages(crowd->regions[i], crowd->region_pages);
	bench_pool_close(bench, &crowd->pool, crowd->on_disk);
	free(crowd->regions);
}

/* Prefetch turns a few major faults into minor ones, which then count as well. */
u64 crowd_faults(const struct crowd *crowd)
{
	return pool_stat(&crowd->pool, "fault_major") +
	       pool_stat(&crowd->pool, "prefetch_used");
}
