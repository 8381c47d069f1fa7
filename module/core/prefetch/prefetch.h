/* SPDX-License-Identifier: GPL-2.0 */
/* Prefetching: reading pages before they fault, on a guess or on request. */
#ifndef PAGELAB_CORE_PREFETCH_H
#define PAGELAB_CORE_PREFETCH_H

#include "core/fault.h"

/* @nr pages of a region, from @first upward and @stride apart. */
struct pagelab_guess {
	u32 first, stride, nr;
};

/**
 * struct pagelab_plan - what to read for one fault, on whose stack it lives
 * @nr: of @guesses
 * @room: pages that may still be added
 * @guesses: all within the region, but their pages may be in any state
 */
struct pagelab_plan {
	u32 nr;
	u32 room;
	struct pagelab_guess guesses[PAGELAB_MAX_GUESSES];
};

/* The most pages that are PREFETCHING or PREFETCHED. */
static inline u32 pagelab_prefetch_limit(const struct pagelab_pool *pool)
{
	return pool->limit / 4;
}

/* A stepped pool that is asked to prefetch does so, although it may be as small as a textbook's. */
static inline u32 pagelab_least_window(const struct pagelab_pool *pool)
{
	return !pagelab_is_live(pool) && pool->prefetcher_named ? 2 : 1;
}

/* plan.c */
void pagelab_prefetch_plan(struct pagelab_fault *fault, bool hit, struct pagelab_plan *plan);
void pagelab_prefetch_read(struct pagelab_region *region, const struct pagelab_plan *plan);
void pagelab_prefetch_expire(struct pagelab_pool *pool);

/* prefetcher.c */
void pagelab_prefetcher_ask(struct pagelab_fault *fault, bool hit, struct pagelab_plan *plan);
u32 pagelab_prefetcher_expected(struct pagelab_region *region);
void pagelab_prefetcher_convert(struct pagelab_region *region);
void pagelab_prefetcher_detach(struct pagelab_region *region);

/* prepage.c */
int pagelab_prepage(struct pagelab_region *region, u32 first, u32 last, bool working_set_only);

#endif /* PAGELAB_CORE_PREFETCH_H */
