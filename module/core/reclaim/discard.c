// SPDX-License-Identifier: GPL-2.0
/*
 * Throwing pages away.
 *
 * A discard never waits.  A page that a fault, a request or an eviction is busy with
 * leaves the table as an ORPHAN, and they free it when they are done.
 */
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "core/replace/round.h"
#include "core/trace.h"

/* Entries to discard between two chances for faults to get in. */
#define DISCARD_BATCH	256

/* Make @heir the owner of a SHARED page. */
static void bequeath(struct pagelab_page *page, struct pagelab_region *heir)
{
	struct pagelab_region *region = page->region;
	enum pagelab_page_state state = page->state;
	bool resident = pagelab_mappable(page);

	pagelab_page_set_state(page, PAGELAB_ABSENT);
	pagelab_page_set_shared(page, false);
	page->region = heir;
	pagelab_page_set_shared(page, true);
	page->last_used = pagelab_usage_never(heir);
	pagelab_footprint_add(heir, 1);
	pagelab_region_get(heir);
	pagelab_region_put(region);

	if (resident)
		pagelab_policy_insert(page);
	else
		pagelab_page_set_state(page, state);
}

static void discard_page(struct pagelab_page *page)
{
	pagelab_page_set_shared(page, false);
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

/* @region no longer maps @page, and its entry is going.  This may free @page. */
void pagelab_let_go(struct pagelab_region *region, struct pagelab_page *page)
{
	struct pagelab_region *heir;

	if (page->region != region)
		return;
	pagelab_round_last_look(page);
	pagelab_usage_forget(region, page->index, page->last_used);
	pagelab_page_withdraw(page);
	heir = pagelab_is_shared(page) ? pagelab_other_holder(page, region) : NULL;
	if (heir)
		bequeath(page, heir);
	else
		discard_page(page);
}

static void discard_entry(struct pagelab_region *region, u32 index, void *entry)
{
	struct pagelab_page *page = pagelab_entry_page(entry);

	if (pagelab_in_footprint(region, entry))
		pagelab_footprint_add(region, -1);
	if (!page) {
		if (pagelab_entry_slot(entry) == PAGELAB_NO_SLOT)
			region->pool->nr_blanks--;
		pagelab_usage_forget(region, index, pagelab_entry_last_used(entry));
		pagelab_slot_put(region->store, pagelab_entry_slot(entry));
	} else {
		pagelab_let_go(region, page);
	}
	pagelab_table_exchange(region, index, NULL, 0);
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
	if (nr) {
		pagelab_machine_unmap_own(region, first, last - first + 1);
		pagelab_count(region, PAGELAB_DISCARDED, nr);
	}
	return last;
}

/* Turn pages back into untouched ones.  May drop the lock. */
void pagelab_discard(struct pagelab_region *region, u32 first, u32 last)
{
	unsigned long index = first;

	pagelab_assert_locked(region->pool);

	trace_pagelab_discard(region, first, last - first + 1);
	for (;;) {
		/* Nothing maps a region that is leaving. */
		u32 end = region->gone ? last : unmap_batch(region, index, last), nr = 0;
		void *entry;

		for (; nr < DISCARD_BATCH && (entry = pagelab_next_entry(region, &index, end)); nr++)
			discard_entry(region, index++, entry);
		if (nr < DISCARD_BATCH)
			index = end + 1UL;
		if (index > last)
			return;
		pagelab_machine_yield(region->pool);
	}
}
