// SPDX-License-Identifier: GPL-2.0
/*
 * Pages that several regions hold, after a fork.
 *
 * A SHARED page is in the tables of several relatives, and one of them, page->region,
 * is charged for it.  They all keep it at the same index, so there is no need for a
 * reverse map.
 */
#include "core/page/page.h"

/* Another region whose table points to @page, or NULL. */
struct pagelab_region *pagelab_other_holder(struct pagelab_page *page, struct pagelab_region *self)
{
	struct pagelab_region *relative;

	list_for_each_entry(relative, &self->relatives, relatives)
		if (pagelab_table_load(relative, page->index) == page)
			return relative;
	return NULL;
}

/* Point @region's entry at a stored copy.  Needs memory only if there was no entry. */
int pagelab_inherit_slot(struct pagelab_region *region, u32 index, u32 slot)
{
	void *entry = pagelab_entry_pack(slot, pagelab_usage_never(region));
	int err;

	entry = xa_mk_value(xa_to_value(entry) | PAGELAB_ENTRY_INHERITED);
	err = pagelab_table_store(region, index, slot == PAGELAB_NO_SLOT ? NULL : entry);
	if (!err)
		pagelab_slot_get(region->store, slot);
	return err;
}

/* Give the new page @copy the data of @page, which no PTE can change, in @frame. */
void pagelab_fill_copy(struct pagelab_page *copy, const struct pagelab_page *page, u32 frame)
{
	copy->frame = frame;
	pagelab_machine_copy_frame(copy->region->pool, frame, page->frame);
	/* In this order: whoever has a page pinned dirties it before letting go. */
	if (pagelab_machine_pinned(page) || pagelab_needs_write(page) ||
	    page->flags & PAGELAB_WRITING) {
		/* Not the dirty bit, which would say that its holder has written to it. */
		copy->flags |= PAGELAB_UNSAVED;
	} else {
		copy->slot = page->slot;
		pagelab_slot_get(copy->region->store, copy->slot);
	}
}

/* Put a copy of @page in @holder's table, for the caller to make resident.  Else frees @frame. */
struct pagelab_page *pagelab_copy_for(struct pagelab_region *holder, const struct pagelab_page *page,
				      u32 frame)
{
	struct pagelab_page *copy = pagelab_page_replace(holder, page->index);

	if (!copy) {
		pagelab_frame_free(holder->pool, frame);
		return NULL;
	}
	pagelab_fill_copy(copy, page, frame);
	pagelab_count(holder, PAGELAB_COPIED, 1);
	return copy;
}

/* A page is about to lose its frame: its other holders get its slot. */
void pagelab_unshare_evicted(struct pagelab_page *page)
{
	struct pagelab_region *holder;

	if (!pagelab_is_shared(page))
		return;
	pagelab_page_set_shared(page, false);
	list_for_each_entry(holder, &page->region->relatives, relatives)
		if (pagelab_lookup(holder, page->index) == page)
			pagelab_inherit_slot(holder, page->index, page->slot);
}
