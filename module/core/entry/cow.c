// SPDX-License-Identifier: GPL-2.0
/*
 * Faults on pages that relatives hold in common.
 *
 * Readers share the frame.  A writer gets a copy and leaves the frame to the rest, whose
 * PTEs stay.  The last holder takes the frame back, with no copy.
 */
#include "core/entry/entry.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"

/* A pin may be a former holder's, as after vmsplice(), and is promised the old data. */
static bool is_last_holder(struct pagelab_fault *fault, struct pagelab_page *page)
{
	return page->region == fault->region && !pagelab_other_holder(page, fault->region) &&
	       !pagelab_machine_pinned_by_others(page, fault);
}

/* Can @fault not have @page, which is SHARED?  If nobody else has it, it is so no longer. */
bool pagelab_needs_copy(struct pagelab_fault *fault, struct pagelab_page *page)
{
	if (is_last_holder(fault, page)) {
		pagelab_page_set_shared(page, false);
		return false;
	}
	/* Only its owner can rescue a page. */
	return !fault->may_share || (!pagelab_mappable(page) && page->region != fault->region);
}

/* Takes @frame. */
static int split(struct pagelab_fault *fault, struct pagelab_page *page, u32 frame)
{
	struct pagelab_region *region = fault->region;
	bool locked = page->region == region && page->state == PAGELAB_LOCKED;
	struct pagelab_page *copy;

	pagelab_machine_unmap_own(region, page->index, 1);
	copy = pagelab_copy_for(region, page, frame);
	if (!copy)
		return -ENOMEM;
	pagelab_let_go(region, page);
	pagelab_admit(fault, copy);
	if (locked)
		pagelab_lock_in_pool(copy);
	return -EAGAIN;
}

/* Work toward giving a fault a page of its own.  Returns -EAGAIN unless that fails. */
int pagelab_copy_on_write(struct pagelab_fault *fault)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_page *page;
	u32 frame;
	int err;

	err = pagelab_find_frame(fault, &frame);
	if (err)
		return err;

	/* The lock may have been dropped. */
	page = region->gone ? NULL : pagelab_lookup(region, fault->index);
	if (page && pagelab_is_shared(page) && !pagelab_machine_poisoned(page))
		return split(fault, page, frame);
	pagelab_frame_free(region->pool, frame);
	return -EAGAIN;
}

/* If @relative has only @page's slot, give it the frame. */
static void lend(struct pagelab_page *page, struct pagelab_region *relative)
{
	void *entry = pagelab_table_load(relative, page->index);
	struct pagelab_page *ghost = pagelab_entry_page(entry);

	if (pagelab_slot_of(entry) != page->slot || (ghost && ghost->state != PAGELAB_ABSENT))
		return;
	if (ghost) {
		pagelab_page_withdraw(ghost);
		pagelab_page_drop(ghost);
		entry = pagelab_table_load(relative, page->index);
	}
	pagelab_usage_forget(relative, page->index, pagelab_entry_last_used(entry));
	pagelab_slot_put(relative->store, page->slot);
	pagelab_page_set_shared(page, true);
	pagelab_table_store(relative, page->index, page);
}

/* @page is about to be mapped for a read.  If relatives share its slot, spare them that read. */
void pagelab_share_stored(struct pagelab_page *page)
{
	struct pagelab_region *region = page->region, *relative;

	/* In this order: whoever could write to it dirties it before letting go. */
	if (pagelab_is_shared(page) || !pagelab_slot_is_shared(region->store, page->slot) ||
	    pagelab_machine_map_count(page) || pagelab_machine_pinned(page) ||
	    pagelab_needs_write(page))
		return;
	list_for_each_entry(relative, &region->relatives, relatives)
		lend(page, relative);
}
