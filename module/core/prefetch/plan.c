// SPDX-License-Identifier: GPL-2.0
/*
 * Reading what a prefetcher has guessed.
 *
 * Prefetched pages wait on a list of their own.  No policy hears of them, and no
 * region is charged, until they are used.
 */
#include "core/io/io.h"
#include "core/page/page.h"
#include "core/prefetch/prefetch.h"
#include "core/reclaim/reclaim.h"
#include "core/trace.h"

/* Those that a slow store has yet to read count too. */
static u32 frames_held(const struct pagelab_pool *pool)
{
	return pool->nr[PAGELAB_PREFETCHING] + pool->nr[PAGELAB_PREFETCHED];
}

static u32 room_left(const struct pagelab_pool *pool)
{
	return pagelab_prefetch_limit(pool) - min(frames_held(pool), pagelab_prefetch_limit(pool));
}

static u32 guessed_page(const struct pagelab_guess *guess, u32 n)
{
	return guess->first + n * guess->stride;
}

static u32 count_stored(struct pagelab_region *region, const struct pagelab_plan *plan)
{
	const struct pagelab_guess *guess;
	u32 n, nr = 0;

	for (guess = plan->guesses; guess < plan->guesses + plan->nr; guess++)
		for (n = 0; n < guess->nr; n++)
			nr += pagelab_is_stored(region, guessed_page(guess, n));
	return nr;
}

/*
 * Choose what to prefetch for a major fault, or for one that @hit a prefetched
 * page, and try to free frames for it.  May drop the lock.
 */
void pagelab_prefetch_plan(struct pagelab_fault *fault, bool hit, struct pagelab_plan *plan)
{
	struct pagelab_pool *pool = fault->region->pool;
	u32 nr, freed;

	plan->nr = 0;
	/* After a read that failed, the page is tried alone. */
	if (fault->io_error)
		return;
	pagelab_prefetcher_ask(fault, hit, plan);
	nr = count_stored(fault->region, plan);
	if (!nr)
		return;

	for (freed = 0; freed < nr && room_left(pool) < nr; freed++)
		pagelab_cache_shrink(&pool->prefetched);
	pagelab_reclaim_ahead(fault, min(nr, room_left(pool)) + !hit);
}

static void read_guess(struct pagelab_region *region, const struct pagelab_guess *guess)
{
	u32 n, frame, nr = 0;

	for (n = 0; n < guess->nr && room_left(region->pool) && !region->gone; n++) {
		u32 index = guessed_page(guess, n);

		if (!pagelab_is_stored(region, index))
			continue;
		frame = pagelab_frame_take(region->pool, NULL);
		if (frame == PAGELAB_NO_FRAME ||
		    !pagelab_read_early(region, index, frame, PAGELAB_PREFETCHING))
			break;
		nr++;
	}
	if (nr) {
		pagelab_count(region, PAGELAB_PREFETCH_READ, nr);
		trace_pagelab_prefetch(region, guess->first, nr);
	}
}

/*
 * A policy that keeps part of a loop would lose it all if its frames came and went with
 * each batch.  So a peak stands until the @span of memory has turned over without one.
 */
static void update_peak(struct pagelab_prefetch_peak *peak, u32 held, u32 span)
{
	if (held >= peak->frames || ++peak->age > span)
		*peak = (struct pagelab_prefetch_peak){ .frames = max(held, peak->frames / 2) };
}

/* Queue the reads of a plan, as far as frames are at hand.  The caller sees to new ones. */
void pagelab_prefetch_read(struct pagelab_region *region, const struct pagelab_plan *plan)
{
	struct pagelab_pool *pool = region->pool;
	u32 i;

	for (i = 0; i < plan->nr; i++)
		read_guess(region, &plan->guesses[i]);
	update_peak(&region->prefetch.peak, region->prefetched, region->resident);
	update_peak(&pool->prefetch_peak, frames_held(pool), pool->limit);
}

/* While frames are short, keep only what the prefetchers expect to be used.  May drop the lock. */
void pagelab_prefetch_expire(struct pagelab_pool *pool)
{
	struct pagelab_region *region;
	unsigned long id;
	u64 keep = 0;

	xa_for_each(&pool->regions, id, region) {
		if (keep >= pool->nr[PAGELAB_PREFETCHED])
			return;
		if (!pagelab_is_suspended(region))
			keep += pagelab_prefetcher_expected(region);
		pagelab_pace(pool, 1);
	}
	while (pool->nr[PAGELAB_PREFETCHED] > keep) {
		pagelab_cache_shrink(&pool->prefetched);
		pagelab_pace(pool, 1);
	}
}
