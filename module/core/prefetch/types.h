/* SPDX-License-Identifier: GPL-2.0 */
/* What prefetching keeps in a region.  The pool's lock covers it. */
#ifndef PAGELAB_CORE_PREFETCH_TYPES_H
#define PAGELAB_CORE_PREFETCH_TYPES_H

#include <pagelab/prefetch.h>

/**
 * struct pagelab_region_prefetch - a region's guesses
 * @instance: NULL until a prefetcher is first asked
 * @used: prefetched pages that were used
 * @unused: those that lost their frames first
 */
struct pagelab_region_prefetch {
	struct pagelab_prefetcher *instance;
	u64 used;
	u64 unused;
};

#endif /* PAGELAB_CORE_PREFETCH_TYPES_H */
