// SPDX-License-Identifier: GPL-2.0
/*
 * Throwing pages away.
 *
 * A discard never waits.  A page that a fault, a request or an eviction is busy with
 * leaves the table as an ORPHAN, and they free it when they are done.
 */
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "core/trace.h"

/* Entries to discard between two chances for faults to get in. */
#define DISCARD_BATCH	512

/* @region is about to erase its entry for @page.  True if another region keeps it. */
static bool disown(struct pagelab_page *page, struct pagelab_region *region)
{
	enum pagelab_page_state state = page->state;
	bool resident = pagelab_mappable(page);
	struct pagelab_region *heir;

	if (page->region != region)
		return true;
	heir = page->flags & PAGELAB_SHARED ? pagelab_other_holder(page, region) : NULL;
	if (!heir) {
		page->flags &= ~PAGELAB_SHARED;
		return false;
	}

	pagelab_usage_forget(region, page->last_used);
	pagelab_page_withdraw(page);
	pagelab_page_set_state(page, PAGELAB_ABSENT);
	page->region = heir;
	page->last_used = pagelab_usage_never(heir);
	pagelab_footprint_add(heir, 1);
	pagelab_region_get(heir);
	pagelab_region_put(region);

	if (resident)
		pagelab_policy_insert(page);
	else
		pagelab_page_set_state(page, state);
	return true;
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

	pagelab_footprint_add(region, -pagelab_in_footprint(region, entry));
	if (!page) {
		if (pagelab_entry_slot(entry) == PAGELAB_NO_SLOT)
			region->pool->nr_blanks--;
		pagelab_usage_forget(region, pagelab_entry_last_used(entry));
		pagelab_slot_put(region->store, pagelab_entry_slot(entry));
	} else if (!disown(page, region)) {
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
	pagelab_assert_locked(region->pool);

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
