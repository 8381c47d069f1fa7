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
		if (xa_load(&relative->pages, page->index) == page)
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

/* A page is about to lose its frame: its other holders get its slot. */
void pagelab_unshare_evicted(struct pagelab_page *page)
{
	struct pagelab_region *holder;

	if (!(page->flags & PAGELAB_SHARED))
		return;
	page->flags &= ~PAGELAB_SHARED;
	while ((holder = pagelab_other_holder(page, page->region)))
		pagelab_inherit_slot(holder, page->index, page->slot);
}
