// SPDX-License-Identifier: GPL-2.0
/*
 * Prefetcher instances: creating them, calling them, and not trusting their answers.
 *
 * A region gets its instance at its first major fault, so one that never pages has none.
 * An instance holds no pointer into its prefetcher's module, which only the pool pins.
 */
#include <linux/slab.h>

#include "core/io/io.h"
#include "core/page/page.h"
#include "core/prefetch/prefetch.h"

static u32 frames_of(const struct pagelab_region *region)
{
	return max(region->quota, region->resident);
}

/* The footprint leaves out what a fork brought, and what a file has that was never touched. */
static u32 stored_by(const struct pagelab_region *region)
{
	bool own = !pagelab_is_file_region(region) && list_empty(&region->relatives);
	u32 pages = own ? region->footprint : region->size;

	return pages - min(pages, region->resident);
}

/* In a region of a few frames, random faults often look like a run. */
static u32 window_of(const struct pagelab_region *region)
{
	const struct pagelab_pool *pool = region->pool;
	u32 most = min(pagelab_setting(pool, CLUSTER), pagelab_prefetch_limit(pool));

	if (pool->given[PAGELAB_SET_CLUSTER] != PAGELAB_AUTO)
		return most;
	return min(most, max(frames_of(region) / 16, pagelab_least_window(pool)));
}

/* The page after the last that may be named. */
static long end_of(const struct pagelab_region *region)
{
	return region->sparse ? PAGELAB_MAX_PAGES : region->size;
}

/* NULL if it has none, or only that of an earlier prefetcher. */
static struct pagelab_prefetcher *instance_of(const struct pagelab_region *region)
{
	struct pagelab_prefetcher *prefetcher = region->prefetch.instance;

	return prefetcher && prefetcher->serial == region->pool->prefetcher.serial ? prefetcher : NULL;
}

void pagelab_prefetcher_detach(struct pagelab_region *region)
{
	kfree(region->prefetch.instance);
	region->prefetch.instance = NULL;
}

/* The pool's prefetcher may have changed: free what the last one kept.  May drop the lock. */
void pagelab_prefetcher_convert(struct pagelab_region *region)
{
	if (!instance_of(region))
		pagelab_prefetcher_detach(region);
	pagelab_pace(region->pool, 1);
}

static struct pagelab_prefetcher *attach(struct pagelab_region *region)
{
	const struct pagelab_registration *of = &region->pool->prefetcher;
	size_t size = sizeof(struct pagelab_prefetcher) + of->prefetcher->state_size;
	struct pagelab_prefetcher *prefetcher;

	pagelab_prefetcher_detach(region);
	/* A guess is not worth holding up the pool for.  The next fault tries again. */
	prefetcher = kzalloc(size, PAGELAB_GFP_LOCKED);
	if (!prefetcher)
		return NULL;
	prefetcher->serial = of->serial;
	prefetcher->region = region;
	region->prefetch.instance = prefetcher;
	return prefetcher;
}

/* Add the prefetcher's guesses to an empty @plan. */
void pagelab_prefetcher_ask(struct pagelab_fault *fault, bool hit, struct pagelab_plan *plan)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_prefetcher *prefetcher;
	u32 window = window_of(region);

	pagelab_assert_locked(region->pool);

	if (window < 2 || region->gone)
		return;
	prefetcher = instance_of(region) ?: attach(region);
	if (!prefetcher)
		return;

	prefetcher->access = &fault->access;
	prefetcher->window = window;
	prefetcher->frames = frames_of(region);
	prefetcher->stored = stored_by(region);
	prefetcher->used = region->prefetch.used;
	prefetcher->unused = region->prefetch.unused;
	plan->room = window - !hit;
	prefetcher->plan = plan;
	region->pool->prefetcher.prefetcher->fault(prefetcher, fault->index, hit);
	prefetcher->plan = NULL;
	prefetcher->access = NULL;
}

u32 pagelab_prefetcher_expected(struct pagelab_region *region)
{
	const struct pagelab_prefetcher_type *type = region->pool->prefetcher.prefetcher;
	struct pagelab_prefetcher *prefetcher = instance_of(region);

	if (!prefetcher)
		return 0;
	return type->expected ? type->expected(prefetcher) : 2 * window_of(region);
}

u32 pagelab_prefetch(struct pagelab_prefetcher *prefetcher, long first, long stride, u32 nr)
{
	struct pagelab_plan *plan = prefetcher->plan;
	long end = end_of(prefetcher->region);
	unsigned long distance, fit;

	if (!plan || plan->nr == PAGELAB_MAX_GUESSES || first < 0 || first >= end)
		return 0;
	distance = stride < 0 ? -(unsigned long)stride : stride;
	fit = distance ? 1 + (stride < 0 ? first : end - 1 - first) / distance : 1;
	nr = min_t(unsigned long, min(nr, plan->room), fit);
	if (!nr)
		return 0;

	/* Upward, which is the order of the slots of pages that left together. */
	plan->guesses[plan->nr++] = (struct pagelab_guess){
		.first = stride < 0 ? first - (nr - 1) * distance : first,
		.stride = distance,
		.nr = nr,
	};
	plan->room -= nr;
	return nr;
}
EXPORT_SYMBOL_GPL(pagelab_prefetch);

bool pagelab_would_show(struct pagelab_prefetcher *prefetcher, long index)
{
	struct pagelab_region *region = prefetcher->region;
	struct pagelab_page *page;

	if (index < 0 || index >= end_of(region))
		return false;
	page = pagelab_lookup(region, index);
	return (page && page->state >= PAGELAB_PREFETCHING) || pagelab_is_stored(region, index);
}
EXPORT_SYMBOL_GPL(pagelab_would_show);
