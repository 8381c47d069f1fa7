// SPDX-License-Identifier: GPL-2.0
/* What a program can ask to have done with its own pages. */
#include "core/entry/entry.h"
#include "core/io/io.h"
#include "core/prefetch/prefetch.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "core/trace.h"

bool pagelab_is_resident(struct pagelab_region *region, u32 index)
{
	struct pagelab_page *page = pagelab_lookup(region, index);

	pagelab_assert_locked(region->pool);
	return page && pagelab_mappable(page);
}

/* Half of the pool at most, and what minimums leave over, so that it stays usable. */
bool pagelab_may_lock(struct pagelab_region *region, u64 more)
{
	struct pagelab_pool *pool = region->pool;
	u64 locked = region->locked + more, spare = pagelab_min_frames(pool);

	return pool->nr[PAGELAB_LOCKED] + more <= pool->limit / 2 &&
	       locked + spare <= pagelab_region_max(region) &&
	       locked + spare + pagelab_guaranteed(pool, region) <= pool->limit;
}

/* How many more pages would be locked if these were.  May drop the lock. */
u32 pagelab_lock_cost(struct pagelab_region *region, u32 first, u32 last)
{
	u32 more = last - first + 1;
	struct pagelab_page *page;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, first, last) {
		more -= page->state == PAGELAB_LOCKED;
		pagelab_pace(region->pool, 1);
	}
	return more;
}

/* Lock the pages that are resident, as far as the pool allows.  May drop the lock between two. */
void pagelab_lock_resident(struct pagelab_region *region, u32 first, u32 last)
{
	struct pagelab_page *page;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, first, last) {
		if (page->state != PAGELAB_LOCKED && pagelab_mappable(page)) {
			if (!pagelab_may_lock(region, 1))
				return;
			trace_pagelab_lock(region, index, 1);
			pagelab_lock_in_pool(page);
		}
		/* A fault locks one page, and holds its folio's lock, which comes after the pool's. */
		if (index < last)
			pagelab_pace(region->pool, 1);
	}
}

static int lock_range(struct pagelab_region *region, u32 first, u32 last)
{
	unsigned long index;

	if (!pagelab_may_lock(region, pagelab_lock_cost(region, first, last)))
		return -ENOMEM;

	trace_pagelab_lock(region, first, last - first + 1);
	for (index = first; index <= last; index++) {
		struct pagelab_fault fault = { .region = region, .index = index };
		int err;

		pagelab_pace(region->pool, 1);
		err = pagelab_fault(&fault);
		if (err)
			return err;
		if (fault.page->state == PAGELAB_LOCKED)
			continue;
		/* Others may have locked pages, or shrunk the pool, while that waited. */
		if (region->pool->nr[PAGELAB_LOCKED] >= region->pool->limit / 2)
			return -ENOMEM;
		pagelab_lock_in_pool(fault.page);
	}
	return 0;
}

static void unlock_range(struct pagelab_region *region, u32 first, u32 last)
{
	struct pagelab_page *page;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, first, last) {
		if (page->state == PAGELAB_LOCKED)
			pagelab_policy_insert(page);
		pagelab_pace(region->pool, 1);
	}
}

/* Wait for the writes and free the frames.  -EAGAIN if some page has stayed. */
static int release_range(struct pagelab_region *region, u32 first, u32 last)
{
	struct pagelab_pool *pool = region->pool;
	struct pagelab_page *page;
	bool stayed = false;
	unsigned long index;
	void *entry;
	int err = 0;

	pagelab_for_each_entry(region, index, entry, first, last) {
		pagelab_pace(pool, 1);
		while (!err && (page = pagelab_lookup(region, index)) &&
		       (page->state == PAGELAB_LEAVING || page->state == PAGELAB_UNMAPPING))
			err = pagelab_wait(pool, NULL,
					   page->state == PAGELAB_LEAVING ? (void *)pool : page,
					   PAGELAB_FOREVER, PAGELAB_WAIT_KILLABLE);
		if (err)
			return err;
		if (!page)
			continue;
		if (page->state == PAGELAB_LISTED || page->state == PAGELAB_SETTLING)
			stayed = true;
		else if (page->state == PAGELAB_CACHED || page->state == PAGELAB_PREFETCHED)
			pagelab_cache_release(page);
	}
	return stayed ? -EAGAIN : 0;
}

/*
 * Unlike reclaim, this leaves nothing to be rescued.  A page can seem to be pinned
 * twice: after it was mapped on one CPU, and after it was unmapped on another.
 */
static int page_out_range(struct pagelab_region *region, u32 first, u32 last)
{
	struct pagelab_pool *pool = region->pool;
	u64 errors = pool->stats.count[PAGELAB_WRITE_ERRORS];
	int err, retries = 2;

	for (;;) {
		pagelab_evict_range(region, first, last, PAGELAB_BY_ADVICE);
		err = release_range(region, first, last);
		if (err != -EAGAIN)
			return err;
		if (!retries-- || errors != pool->stats.count[PAGELAB_WRITE_ERRORS])
			return 0;
		pagelab_machine_shed_false_pins(pool);
	}
}

int pagelab_advise(struct pagelab_region *region, enum pagelab_advice advice, u32 first, u32 nr)
{
	u32 last = first + nr - 1;

	pagelab_assert_locked(region->pool);
	VM_WARN_ON_ONCE(!nr);

	switch (advice) {
	case PAGELAB_ADVISE_LOCK:
		return lock_range(region, first, last);
	case PAGELAB_ADVISE_UNLOCK:
		unlock_range(region, first, last);
		return 0;
	case PAGELAB_ADVISE_DISCARD:
		/* A file's pages cannot be turned into zeros by forgetting them. */
		if (pagelab_is_file_region(region))
			return -EINVAL;
		pagelab_usage_note_peak(region);
		pagelab_discard(region, first, last);
		return 0;
	case PAGELAB_ADVISE_PREFETCH:
		return pagelab_prepage(region, first, last, false);
	case PAGELAB_ADVISE_PAGEOUT:
		return page_out_range(region, first, last);
	default:
		return -EINVAL;
	}
}
