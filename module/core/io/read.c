// SPDX-License-Identifier: GPL-2.0
/* Reading pages that no fault has asked for yet. */
#include "core/io/io.h"
#include "core/page/page.h"

/* Would a fault on this page have to read it? */
bool pagelab_is_stored(struct pagelab_region *region, u32 index)
{
	void *entry = pagelab_table_load(region, index);
	struct pagelab_page *page = pagelab_entry_page(entry);

	if (page)
		return page->state == PAGELAB_ABSENT && page->slot != PAGELAB_NO_SLOT;
	if (pagelab_is_file_region(region))
		return index < region->store->nr_slots;
	return entry && pagelab_entry_slot(entry) != PAGELAB_NO_SLOT;
}

/* Queue the read of a stored page into @frame, which is freed if that fails. */
bool pagelab_read_early(struct pagelab_region *region, u32 index, u32 frame,
			enum pagelab_page_state state)
{
	struct pagelab_page *page;

	VM_WARN_ON_ONCE(region->gone || !pagelab_is_stored(region, index));

	page = pagelab_page_expand(region, index, pagelab_table_load(region, index));
	if (!page) {
		pagelab_frame_free(region->pool, frame);
		return false;
	}
	page->frame = frame;
	if (!pagelab_io_add(page, false)) {
		pagelab_page_drop(page);
		return false;
	}
	pagelab_page_set_state(page, state);
	return true;
}
