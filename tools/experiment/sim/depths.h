/* SPDX-License-Identifier: GPL-2.0 */
/* Finds how deep in LRU's stack each reference goes: exactly, or by sampling. */
#ifndef PAGELAB_SIM_DEPTHS_H
#define PAGELAB_SIM_DEPTHS_H

#include "experiment/sim/stack.h"

/* With sampling, each tier has this many entries.  Depths up to here are exact. */
#define TIER_ENTRIES	65536
/* Enough to reach well past the largest pool. */
#define NR_TIERS	9

/**
 * struct tier - a stretch of the stack, which lies below that of the tier before
 * @stack: the pages in it that the tier samples
 * @arrivals: the weight that has sunk into it since its last entry did
 * @searches: the references that have come down to it since the last that it sampled
 */
struct tier {
	struct stack stack;
	u64 arrivals;
	u64 searches;
};

/* All zeros but for @sampled is an empty one.  Without that, the first tier has every page. */
struct depths {
	bool sampled;
	struct tier tiers[NR_TIERS];
};

/* So many @references, perhaps none, are found to hit with @depth frames but no fewer. */
struct hits {
	u64 references;
	u64 depth;
};

struct hits depths_use_page(struct depths *depths, u64 page);
void depths_free_page(struct depths *depths, u64 page);
/* As stack_prefetch(). */
void depths_prefetch(const struct depths *depths, u64 next_page, u64 later_page);
/* Whether nothing has been estimated so far. */
bool depths_are_exact(const struct depths *depths);
void depths_free(struct depths *depths);

#endif
