/* SPDX-License-Identifier: GPL-2.0 */
/* What prefetching keeps in regions and pools.  The pool's lock covers it. */
#ifndef PAGELAB_CORE_PREFETCH_TYPES_H
#define PAGELAB_CORE_PREFETCH_TYPES_H

#include <pagelab/prefetch.h>

/**
 * struct pagelab_prefetch_peak - frames that prefetch keeps taking, so that no policy counts on them
 * @frames: the most that it has held lately
 * @age: major faults and hits since it last did
 */
struct pagelab_prefetch_peak {
	u32 frames;
	u32 age;
};

/**
 * struct pagelab_region_prefetch - a region's guesses
 * @instance: NULL until a prefetcher is first asked
 * @used: prefetched pages that were used
 * @unused: those that lost their frames first
 * @peak: of its own pages
 */
struct pagelab_region_prefetch {
	struct pagelab_prefetcher *instance;
	u64 used;
	u64 unused;
	struct pagelab_prefetch_peak peak;
};

#endif /* PAGELAB_CORE_PREFETCH_TYPES_H */
