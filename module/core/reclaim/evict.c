// SPDX-License-Identifier: GPL-2.0
/*
 * Evicting a batch: unmap its pages, and write the dirty ones.
 *
 * Only after the unmap is it certain whether a page is pinned or dirty, so any of them
 * may still have to be put back.
 */
#include "core/io/io.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "core/trace.h"

/* By region and index.  A batch is short and often in order already, so sort() is dearer. */
static void sort_batch(struct pagelab_reclaim *rc)
{
	u64 ids[PAGELAB_BATCH];
	u32 i, place;

	for (i = 0; i < rc->nr; i++) {
		struct pagelab_page *page = rc->batch[i];
		u64 id = pagelab_page_id(page);

		for (place = i; place && ids[place - 1] > id; place--) {
			ids[place] = ids[place - 1];
			rc->batch[place] = rc->batch[place - 1];
		}
		ids[place] = id;
		rc->batch[place] = page;
	}
}

/* Each unmap may have to interrupt other CPUs, so merge neighbours and drop the lock. */
static void unmap_batch(struct pagelab_reclaim *rc)
{
	struct { struct pagelab_region *region; u32 first, nr; } runs[PAGELAB_BATCH];
	u32 i, nr_runs = 0;

	for (i = 0; i < rc->nr; i++) {
		struct pagelab_page *page = rc->batch[i];

		if (i && page->region == rc->batch[i - 1]->region &&
		    page->index == rc->batch[i - 1]->index + 1) {
			runs[nr_runs - 1].nr++;
			continue;
		}
		pagelab_region_get(page->region);
		runs[nr_runs].region = page->region;
		runs[nr_runs].first = page->index;
		runs[nr_runs++].nr = 1;
	}

	mutex_unlock(&rc->pool->lock);
	for (i = 0; i < nr_runs; i++)
		pagelab_machine_unmap(runs[i].region, runs[i].first, runs[i].nr);
	mutex_lock(&rc->pool->lock);

	for (i = 0; i < nr_runs; i++)
		pagelab_region_put(runs[i].region);
}

/* False if the page has to be put back.  Otherwise this may free it. */
static bool finish_eviction(struct pagelab_reclaim *rc, struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	bool dirty;

	pagelab_assert_state(page, PAGELAB_IN(UNMAPPING));

	/* In this order: whoever has a page pinned dirties it before letting go. */
	if (page->flags & PAGELAB_ORPHAN || pagelab_machine_pinned(page))
		return false;
	dirty = pagelab_needs_write(page);
	if (dirty && !pagelab_write(page, rc->use_reserve))
		return false;

	trace_pagelab_evict(page, dirty, rc->reason);
	pagelab_count(region, PAGELAB_EVICTED, 1);
	if (rc->reason == PAGELAB_BY_FAULT)
		pagelab_count(region, PAGELAB_EVICTED_DIRECT, 1);
	else if (rc->reason == PAGELAB_BY_PRESSURE)
		pagelab_count(region, PAGELAB_EVICTED_PRESSURE, 1);
	rc->pool->victim_region = region->id;
	rc->pool->victim_page = page->index;

	page->flags &= ~PAGELAB_REFERENCED;
	if (page->flags & PAGELAB_WRITING)
		pagelab_page_set_state(page, PAGELAB_LEAVING);
	else
		pagelab_cache_add(page);
	return true;
}

/* Evict the batch, and return how many pages left or are leaving.  May drop the lock. */
u32 pagelab_evict(struct pagelab_reclaim *rc)
{
	u32 i, evicted = 0;

	pagelab_assert_locked(rc->pool);

	sort_batch(rc);
	if (rc->nr)
		unmap_batch(rc);

	for (i = 0; i < rc->nr; i++) {
		pagelab_machine_wake(rc->pool, rc->batch[i]);
		if (finish_eviction(rc, rc->batch[i]))
			evicted++;
		else
			pagelab_put_back(rc->batch[i]);
	}
	rc->nr = 0;
	pagelab_sample_flush(rc->pool);
	pagelab_io_submit(rc->pool);
	return evicted;
}

/*
 * Evict pages by address, without asking the policy.  Trimming spares the working
 * set and the region's minimum.  May drop the lock.
 */
u32 pagelab_evict_range(struct pagelab_region *region, u32 first, u32 last,
			enum pagelab_reason reason)
{
	struct pagelab_reclaim rc = { .pool = region->pool, .reason = reason };
	bool trim = reason == PAGELAB_BY_TRIM;
	struct pagelab_page *page;
	unsigned long index;
	u32 evicted = 0;

	pagelab_for_each_resident(region, index, page, first, last) {
		if (pagelab_pace(rc.pool, 1)) {
			/* Faults on the pages of a batch wait for it.  A stepped pool's must repeat. */
			if (rc.nr && pagelab_is_live(rc.pool))
				evicted += pagelab_evict(&rc);
			page = pagelab_next_resident(region, &index, last);
			if (!page)
				break;
		}
		if (trim && region->resident <= pagelab_region_min(region))
			break;
		if (page->state != PAGELAB_LISTED && page->state != PAGELAB_SETTLING)
			continue;
		if (trim && pagelab_in_working_set(page))
			continue;
		pagelab_referenced(page);
		if (reason == PAGELAB_BY_ADVICE)
			page->flags &= ~PAGELAB_AWAITED;
		if ((trim && pagelab_in_working_set(page)) || !pagelab_can_leave(&rc, page))
			continue;

		pagelab_page_withdraw(page);
		pagelab_batch_add(&rc, page);
		if (rc.nr == PAGELAB_BATCH)
			evicted += pagelab_evict(&rc);
	}
	return evicted + pagelab_evict(&rc);
}
