/* SPDX-License-Identifier: GPL-2.0 */
/* Miss-ratio curves: see curve.c.  The pool's lock covers them. */
#ifndef PAGELAB_CORE_USAGE_CURVE_H
#define PAGELAB_CORE_USAGE_CURVE_H

#include "core/fault.h"
#include "core/usage/stack.h"

/* More than the stack is deep, as a sample can hold too few of the pages. */
#define PAGELAB_CURVE_BINS	256
/* Misses are counted in this many parts, so that they can fade. */
#define PAGELAB_MISS		1024

/**
 * struct pagelab_curve - the misses that some pages would take, in any number of frames
 * @stack: the sample.  Its step is the width of a bin.
 * @nr_bins: those from here on are empty
 * @frames: how many the pages had, when last seen
 * @resident: how many samples were in those, or 0 if they were not counted
 * @blur: the most pages that one round found used.  Under this size the curve may be too low.
 * @far_odds: over the uses that LRU would have missed by far, the sum of frames / need
 * @far_hits: how many of those the policy did not miss, on the same scale
 * @timed_rounds: those that ticks have made
 * @since: when the counts last faded
 * @period: the time that they cover, faded with them and on their scale
 * @beyond: misses that no size within the bins would have saved, but for pages of zeros
 * @bins: uses that needed more frames than the bin before has, and no more than this one
 */
struct pagelab_curve {
	struct pagelab_stack stack;
	u32 nr_bins;
	u32 frames;
	u32 resident;
	u32 blur;
	u32 far_odds;
	u32 far_hits;
	u64 timed_rounds;
	u64 since;
	u64 period;
	u64 beyond;
	u64 bins[PAGELAB_CURVE_BINS];
};

/**
 * struct pagelab_point - a place on a curve, for a walk from no frames to ever more
 * @bins: how many it has passed
 * @misses: there, in parts of PAGELAB_MISS
 * @far: the uses in the other bins
 * @kept: how many of those each further bin would let the policy keep
 */
struct pagelab_point {
	u32 bins;
	u64 misses;
	u64 far;
	u64 kept;
};

/* Nobody reads a stepped pool's but its allocation scheme, and they would slow the simulator. */
static inline bool pagelab_keeps_curves(const struct pagelab_pool *pool)
{
	return pagelab_is_live(pool) || pool->allocation->reads_curves;
}

/* Takes a point of a region's curve: its misses for each 1,000 units of time in so many frames. */
typedef void pagelab_outline_fn(void *data, const struct pagelab_region *region, u64 frames, u32 rate);

/* curve.c */
void pagelab_curve_count(struct pagelab_curve *curve, u32 depth, bool hit);
struct pagelab_sample *pagelab_curve_push(struct pagelab_curve *curve, const struct pagelab_page *page);
void pagelab_curve_raise_used(struct pagelab_curve *curve);
void pagelab_curve_fade(struct pagelab_curve *curve, u64 now, u32 shift);
bool pagelab_curve_knows_grip(const struct pagelab_curve *curve);
struct pagelab_point pagelab_curve_start(const struct pagelab_curve *curve);
bool pagelab_curve_next(const struct pagelab_curve *curve, struct pagelab_point *point);
void pagelab_curve_outline(const struct pagelab_region *region, pagelab_outline_fn *put, void *data);

/* reuse.c */
void __pagelab_reuse_fault(const struct pagelab_fault *fault, const struct pagelab_page *page);
void __pagelab_reuse_hit(const struct pagelab_page *page);
u64 __pagelab_reuse_owed(struct pagelab_region *region, u32 first, u32 nr);
void __pagelab_reuse_forget(struct pagelab_region *region, u32 index);
void pagelab_reuse_end_round(struct pagelab_region *region, u32 resident);
void pagelab_reuse_exit(struct pagelab_region *region);

static inline bool pagelab_is_sample(const struct pagelab_region *region, u32 index)
{
	return region->usage.curve && pagelab_stack_samples(&region->usage.curve->stack, index);
}

/* @page has just become resident for @fault. */
static inline void pagelab_reuse_fault(const struct pagelab_fault *fault, const struct pagelab_page *page)
{
	const struct pagelab_region *region = page->region;

	if (region->usage.curve ? pagelab_is_sample(region, page->index) :
				  pagelab_keeps_curves(region->pool))
		__pagelab_reuse_fault(fault, page);
}

/* @page was used while it was resident.  Until it settles, that is its fault over again. */
static inline void pagelab_reuse_hit(const struct pagelab_page *page)
{
	if (pagelab_is_sample(page->region, page->index) && page->state != PAGELAB_SETTLING)
		__pagelab_reuse_hit(page);
}

/* Take the reference bits that rounds have taken from the machine, as they would have been. */
static inline u64 pagelab_reuse_owed(struct pagelab_region *region, u32 first, u32 nr)
{
	if (nr == 1 ? !pagelab_is_sample(region, first) : !region->usage.curve)
		return 0;
	return __pagelab_reuse_owed(region, first, nr);
}

/* The page at @index has been freed. */
static inline void pagelab_reuse_forget(struct pagelab_region *region, u32 index)
{
	if (pagelab_is_sample(region, index))
		__pagelab_reuse_forget(region, index);
}

#endif /* PAGELAB_CORE_USAGE_CURVE_H */
