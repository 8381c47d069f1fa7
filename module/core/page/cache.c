// SPDX-License-Identifier: GPL-2.0
/*
 * Taking frames, and the cache list.
 *
 * There is no list of empty frames: the pool allocates up to its limit, and
 * gives back what it frees.  An evicted page keeps its frame on the cache list,
 * where a fault can rescue it, until that frame is needed.
 */
#include "core/page/page.h"

/* A frame of zeros, if one can be had without evicting or waiting, else PAGELAB_NO_FRAME. */
u32 pagelab_frame_take(struct pagelab_pool *pool, struct pagelab_fault *fault)
{
	struct pagelab_page *page;
	u32 frame, freed = 0;

	pagelab_assert_locked(pool);

	if (pool->used < pool->limit) {
		frame = pagelab_machine_alloc_frame(pool, fault);
		if (frame != PAGELAB_NO_FRAME) {
			pool->used++;
			return frame;
		}
	}

	/* This cannot drop the lock, so it leaves a large excess to whoever is shrinking the pool. */
	while (pool->used > pool->limit && freed < PAGELAB_PAGES_PER_HOLD &&
	       pagelab_cache_shrink(&pool->cache))
		freed++;
	if (list_empty(&pool->cache))
		return PAGELAB_NO_FRAME;

	page = pagelab_machine_link_page(pool->cache.next);
	list_del(pool->cache.next);
	frame = page->frame;
	page->frame = PAGELAB_NO_FRAME;
	pagelab_page_drop(page);
	frame = pagelab_machine_recycle_frame(pool, frame);
	if (frame == PAGELAB_NO_FRAME) {
		pool->used--;
		pagelab_frame_became_available(pool);
	}
	return frame;
}

/* The end of an eviction: @page is unmapped and clean.  This may free it. */
void pagelab_cache_add(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;

	pagelab_assert_state(page, PAGELAB_IN(UNMAPPING) | PAGELAB_IN(LEAVING));
	PAGELAB_WARN_ON_PAGE(!(page->flags & PAGELAB_ORPHAN) && pagelab_needs_write(page), page);

	pagelab_unshare_evicted(page);
	/* The textbook has no rescues: there, an eviction is final. */
	if (!pagelab_keeps_reserve(pool) || pool->used > pool->limit ||
	    page->flags & PAGELAB_ORPHAN) {
		pagelab_page_drop(page);
		return;
	}
	pagelab_page_set_state(page, PAGELAB_CACHED);
	list_add_tail(pagelab_machine_frame_link(page), &pool->cache);
	pagelab_frame_became_available(pool);
}

/* Free the frame of a CACHED or PREFETCHED page. */
void pagelab_cache_release(struct pagelab_page *page)
{
	pagelab_assert_state(page, PAGELAB_IN(CACHED) | PAGELAB_IN(PREFETCHED));

	if (page->state == PAGELAB_PREFETCHED) {
		pagelab_count(page->region, PAGELAB_PREFETCH_UNUSED, 1);
		page->region->prefetch.unused++;
	}
	list_del(pagelab_machine_frame_link(page));
	pagelab_page_drop(page);
}

/* Free the oldest frame on the cache list or the prefetched list, if there is one. */
bool pagelab_cache_shrink(struct list_head *list)
{
	if (list_empty(list))
		return false;
	pagelab_cache_release(pagelab_machine_link_page(list->next));
	return true;
}
