// SPDX-License-Identifier: GPL-2.0
/*
 * Giving frames back, when the machine or a cgroup runs short of memory.
 *
 * The machine, or a cgroup that pays for the whole pool, gets the pages that the
 * pool would have evicted next.  A cgroup that has neighbours gets only its own.
 * Locked pages and promised minimums stay, and so do pages that are settling.
 */
#include "core/io/io.h"
#include "core/page/page.h"
#include "core/reclaim/reclaim.h"

/* How long to wait for writes before trying other pages, in milliseconds. */
#define WRITE_PATIENCE	1000
/* A rescue wakes nobody. */
#define POLL_INTERVAL	100
/* Passing over another payer's frame is quick. */
#define LONG_SEARCH	(8 * PAGELAB_PAGES_PER_HOLD)

/*
 * Free up to @most of @payer's frames from the list of the pages in @state.  A long search
 * drops the lock, and keeps its place by sending the pages that it has passed to the back.
 */
static u32 release_from(struct pagelab_pool *pool, enum pagelab_page_state state, u32 payer, u32 most)
{
	struct list_head *list = state == PAGELAB_CACHED ? &pool->cache : &pool->prefetched;
	struct list_head *link = list->next;
	u32 nr = 0, passed = 0, left;

	for (left = pool->nr[state]; left && link != list && nr < most; left--) {
		struct pagelab_page *page = pagelab_machine_link_page(link);

		link = link->next;
		if (pagelab_pays_for(payer, page)) {
			pagelab_cache_release(page);
			nr++;
		} else if (++passed % LONG_SEARCH == 0 && link != list) {
			list_rotate_to_front(link, list);
			pagelab_machine_yield(pool);
			link = list->next;
		}
	}
	return nr;
}

/* The largest goes first, and pages outside its working set count double. */
static u64 rank(const struct pagelab_region *region)
{
	u32 idle = region->resident - min(region->usage.working_set, region->resident);

	return (u64)min_t(u64, (u64)region->resident + idle, U32_MAX - 1) << 32 | region->id;
}

/* The next region below *@above that may have frames of @payer. */
static struct pagelab_region *next_donor(struct pagelab_pool *pool, u32 payer, u64 *above)
{
	struct pagelab_region *region, *best = NULL;
	unsigned long id;

	xa_for_each(&pool->regions, id, region) {
		if (!region->listed || rank(region) >= *above || (best && rank(region) < rank(best)))
			continue;
		if (payer == PAGELAB_ANY_PAYER || region->payers & pagelab_payer_bit(payer))
			best = region;
	}
	if (best)
		*above = rank(best);
	return best;
}

static u32 evict_from_donor(struct pagelab_reclaim *rc)
{
	struct pagelab_region *region;
	u64 above = U64_MAX;

	while (!rc->nr && (region = next_donor(rc->pool, rc->payer, &above))) {
		if (rc->payer == PAGELAB_ANY_PAYER || region->payers == pagelab_payer_bit(rc->payer))
			pagelab_isolate(rc, region);
		else
			pagelab_isolate_paid_for(rc, region);
		/* Finding the next donor takes a look at every region. */
		if (!rc->nr)
			pagelab_pace(rc->pool, rc->pool->nr_regions / 4 + 1);
	}
	return pagelab_evict(rc);
}

static u32 evict_batch(struct pagelab_pool *pool, u32 payer, u32 nr)
{
	struct pagelab_reclaim rc = {
		.pool = pool,
		.reason = PAGELAB_BY_PRESSURE,
		.wanted = min_t(u32, nr, PAGELAB_BATCH),
		.payer = payer,
	};
	u32 evicted = payer == PAGELAB_ANY_PAYER ? pagelab_reclaim(&rc) : 0;

	evicted = evicted ?: evict_from_donor(&rc);
	rc.desperate = true;
	return evicted ?: evict_from_donor(&rc);
}

static u64 writes_ended(const struct pagelab_pool *pool)
{
	return pool->stats.count[PAGELAB_WRITTEN] + pool->stats.count[PAGELAB_WRITE_ERRORS];
}

static u32 evict_for(struct pagelab_pool *pool, u32 payer, u32 nr)
{
	u64 errors = pool->stats.count[PAGELAB_WRITE_ERRORS];
	u32 evicted = 0, batch = 1;

	while (evicted < nr && batch && errors == pool->stats.count[PAGELAB_WRITE_ERRORS]) {
		batch = evict_batch(pool, payer, nr - evicted);
		evicted += batch;
	}
	return evicted;
}

/*
 * Free up to *@nr frames as the writes end that are under way now, and count them off.
 * False if some are overdue.  They may be for another payer, and a file that has stalled.
 */
static bool collect(struct pagelab_pool *pool, u32 payer, u32 *nr)
{
	u64 goal = writes_ended(pool) + pool->nr[PAGELAB_LEAVING];
	u64 deadline = pagelab_machine_now() + WRITE_PATIENCE;

	for (;;) {
		*nr -= release_from(pool, PAGELAB_CACHED, payer, *nr);
		if (!*nr || !pool->nr[PAGELAB_LEAVING] || writes_ended(pool) >= goal)
			return true;
		if (pagelab_machine_now() >= deadline)
			return false;
		pagelab_wait(pool, NULL, pool, POLL_INTERVAL, PAGELAB_WAIT_UNINTERRUPTIBLE);
	}
}

/* Try to free @nr of the frames that @payer pays for.  May drop the lock, and wait for writes. */
void pagelab_give_back(struct pagelab_pool *pool, u32 payer, u32 nr)
{
	u32 left = nr - release_from(pool, PAGELAB_CACHED, payer, nr);

	pagelab_assert_locked(pool);

	do {
		u32 lacking = left - evict_for(pool, payer, left);

		/* They are about to be used, so they go last. */
		left -= release_from(pool, PAGELAB_PREFETCHED, payer, lacking);
	} while (!collect(pool, payer, &left) && left == nr);
}
