// SPDX-License-Identifier: GPL-2.0
/* Creating pages, changing their state and freeing them. */
#include <linux/slab.h>

#include "core/internal.h"
#include "core/trace.h"

/* Entries to discard between two chances for faults to get in. */
#define DISCARD_BATCH	512

_Static_assert(sizeof(long) == 8, "an evicted page's entry needs a 64-bit word");

/* Replacing or erasing an entry needs no memory, and cannot fail. */
int pagelab_table_store(struct pagelab_region *region, u32 index, void *entry)
{
	if (!xa_is_err(xa_store(&region->pages, index, entry, PAGELAB_GFP_LOCKED)))
		return 0;
	return xa_err(xa_store(&region->pages, index, entry, GFP_KERNEL_ACCOUNT));
}

/* An ABSENT page of zeros, in no table yet. */
struct pagelab_page *pagelab_page_new(struct pagelab_region *region, u32 index)
{
	struct pagelab_page *page = pagelab_machine_alloc_page(region->pool);

	if (!page)
		return NULL;
	page->region = region;
	page->index = index;
	page->slot = PAGELAB_NO_SLOT;
	page->frame = PAGELAB_NO_FRAME;
	page->last_used = pagelab_usage_never(region);
	region->pool->nr[PAGELAB_ABSENT]++;
	pagelab_region_get(region);
	return page;
}

static void page_free(struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;

	region->pool->nr[PAGELAB_ABSENT]--;
	pagelab_machine_free_page(region->pool, page);
	pagelab_region_put(region);
}

/* The page for @entry, which is what the table holds at @index.  NULL if out of memory. */
struct pagelab_page *pagelab_page_expand(struct pagelab_region *region, u32 index, void *entry)
{
	struct pagelab_page *page = pagelab_entry_page(entry);

	if (page)
		return page;

	page = pagelab_page_new(region, index);
	if (!page)
		return NULL;
	if (pagelab_table_store(region, index, page)) {
		page_free(page);
		return NULL;
	}

	if (entry) {
		page->slot = pagelab_entry_slot(entry);
		page->last_used = pagelab_entry_last_used(entry);
		if (page->slot == PAGELAB_NO_SLOT)
			region->pool->nr_blanks--;
	}
	if (region->store->layout == PAGELAB_LAYOUT_MIRROR)
		page->slot = index;
	return page;
}

/*
 * An evicted page without a slot is remembered only for the working set and the
 * refault count.  No store bounds these, so a reader of zeros could eat memory.
 */
static bool may_keep_blank(const struct pagelab_pool *pool)
{
	if (!pagelab_is_live(pool) && !pagelab_setting(pool, PUBLIC))
		return true;
	return pool->nr_blanks < 16ULL * pool->limit + 65536;
}

static void page_collapse(struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	u32 slot = region->store->layout == PAGELAB_LAYOUT_MIRROR ? PAGELAB_NO_SLOT : page->slot;

	if (slot == PAGELAB_NO_SLOT) {
		if (!may_keep_blank(region->pool)) {
			xa_erase(&region->pages, page->index);
			return;
		}
		region->pool->nr_blanks++;
	}
	pagelab_table_store(region, page->index, pagelab_entry_pack(slot, page->last_used));
}

static bool is_resident(enum pagelab_page_state state)
{
	return state >= PAGELAB_READING && state <= PAGELAB_LOCKED;
}

static bool is_prefetched(enum pagelab_page_state state)
{
	return state == PAGELAB_PREFETCHING || state == PAGELAB_PREFETCHED;
}

/* Every count of pages by state is kept here. */
void pagelab_page_set_state(struct pagelab_page *page, enum pagelab_page_state state)
{
	struct pagelab_region *region = page->region;
	enum pagelab_page_state old = page->state;

	page->state = state;
	region->pool->nr[old]--;
	region->pool->nr[state]++;
	region->listed += (state == PAGELAB_LISTED) - (old == PAGELAB_LISTED);
	region->locked += (state == PAGELAB_LOCKED) - (old == PAGELAB_LOCKED);
	region->prefetched += is_prefetched(state) - is_prefetched(old);
	if (is_resident(state) == is_resident(old))
		return;

	region->resident += is_resident(state) ? 1 : -1;
	pagelab_quota_check(region);
	if (is_resident(state))
		region->payers |= pagelab_payer_bit(pagelab_machine_payer(page));
	else if (!region->resident)
		region->payers = 0;

	/* The entry at an orphan's index is another page's by now. */
	if (page->flags & PAGELAB_ORPHAN)
		return;
	if (is_resident(state))
		xa_set_mark(&region->pages, page->index, PAGELAB_MARK_RESIDENT);
	else
		xa_clear_mark(&region->pages, page->index, PAGELAB_MARK_RESIDENT);
}

/* Take a page off every list that it is on.  The caller gives it a new state. */
void pagelab_page_withdraw(struct pagelab_page *page)
{
	if (page->state == PAGELAB_LISTED || pagelab_is_ghost(page))
		pagelab_policy_remove(page);

	if (page->state == PAGELAB_SETTLING)
		pagelab_recent_remove(page);
	else if (page->state == PAGELAB_CACHED || page->state == PAGELAB_PREFETCHED)
		list_del(pagelab_machine_frame_link(page));
}

/* Make a page ABSENT: free its frame, and @page itself unless it is a ghost. */
void pagelab_page_drop(struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;

	if (page->frame != PAGELAB_NO_FRAME) {
		pagelab_frame_free(region->pool, page->frame);
		page->frame = PAGELAB_NO_FRAME;
	}
	pagelab_page_set_state(page, PAGELAB_ABSENT);
	if (pagelab_is_ghost(page))
		return;

	if (page->flags & PAGELAB_ORPHAN)
		pagelab_slot_put(region->store, page->slot);
	else
		page_collapse(page);
	page_free(page);
}

static void discard_page(struct pagelab_page *page)
{
	pagelab_usage_forget(page->region, page->last_used);
	pagelab_page_withdraw(page);
	page->flags |= PAGELAB_ORPHAN;

	switch (page->state) {
	case PAGELAB_CLAIMED:
	case PAGELAB_READING:
	case PAGELAB_PREFETCHING:
	case PAGELAB_UNMAPPING:
		break;
	default:
		if (page->flags & PAGELAB_WRITING)
			pagelab_page_set_state(page, PAGELAB_LEAVING);
		else
			pagelab_page_drop(page);
	}
}

static void discard_entry(struct pagelab_region *region, u32 index, void *entry)
{
	struct pagelab_page *page = pagelab_entry_page(entry);

	if (!page) {
		if (pagelab_entry_slot(entry) == PAGELAB_NO_SLOT)
			region->pool->nr_blanks--;
		pagelab_usage_forget(region, pagelab_entry_last_used(entry));
		pagelab_slot_put(region->store, pagelab_entry_slot(entry));
	} else if (!pagelab_disown(page, region)) {
		discard_page(page);
	}
	xa_erase(&region->pages, index);
}

/* Unmap about DISCARD_BATCH pages from @first on, and return the last index covered. */
static u32 unmap_batch(struct pagelab_region *region, u32 first, u32 last)
{
	unsigned long index;
	u32 nr = 0;
	void *entry;

	pagelab_for_each_entry(region, index, entry, first, last) {
		struct pagelab_page *page = pagelab_entry_page(entry);

		if (page && page->frame != PAGELAB_NO_FRAME)
			pagelab_machine_finish_mapping(page);
		if (++nr == DISCARD_BATCH)
			last = index;
	}
	if (nr && !region->gone) {
		pagelab_machine_unmap(region, first, last - first + 1);
		pagelab_count(region, PAGELAB_DISCARDED, nr);
	}
	return last;
}

/* Turn pages back into untouched ones.  May drop the lock. */
void pagelab_discard(struct pagelab_region *region, u32 first, u32 last)
{
	trace_pagelab_discard(region, first, last - first + 1);
	for (;;) {
		u32 end = unmap_batch(region, first, last);
		unsigned long index;
		void *entry;

		pagelab_for_each_entry(region, index, entry, first, end)
			discard_entry(region, index, entry);
		if (end == last)
			return;
		first = end + 1;
		pagelab_yield(region->pool);
	}
}
