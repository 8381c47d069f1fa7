// SPDX-License-Identifier: GPL-2.0
/*
 * Writing dirty pages.
 *
 * A page is unmapped, marked clean and only then written.  It may be mapped and
 * changed while the write is in flight: that makes it dirty again.  A pinned page
 * can change at any time without a fault, so it stays dirty until the pin has gone.
 */
#include "core/io/io.h"
#include "core/replace/replace.h"
#include "core/trace.h"

/* Pages of a region that idle cleaning looks at in one tick. */
#define CLEAN_SCAN	256

/* Queue the write of a dirty, unmapped page.  If that fails it stays dirty. */
bool pagelab_write(struct pagelab_page *page, bool use_reserve)
{
	PAGELAB_WARN_ON_PAGE(!pagelab_may_be_mapped(page), page);

	/* Two writes of one page could land in either order. */
	if (page->flags & PAGELAB_WRITING || !pagelab_slot_available(page, use_reserve))
		return false;
	if (pagelab_machine_poisoned(page))
		return false;

	pagelab_slot_assign(page);
	if (!pagelab_io_add(page, true))
		return false;
	page->flags |= PAGELAB_WRITING;
	if (page->flags & PAGELAB_UNSAVED)
		pagelab_machine_set_dirty(page);
	page->flags &= ~PAGELAB_UNSAVED;
	pagelab_machine_clear_dirty(page);
	WARN_ON_ONCE(pagelab_machine_held_for_io(page) && !pagelab_machine_dirty(page));
	return true;
}

/* The same for a page that stays.  False if it is dirty, and cannot be written now. */
bool pagelab_write_resident(struct pagelab_page *page)
{
	pagelab_unmap(page);
	if (!pagelab_needs_write(page))
		return true;
	if (!pagelab_write(page, false))
		return false;
	pagelab_count(page->region, PAGELAB_CLEANED, 1);
	trace_pagelab_clean(page->region, page->index, 1);
	return true;
}

bool pagelab_clean(struct pagelab_page *page)
{
	return !pagelab_dirty(page) ||
	       (!pagelab_machine_pinned(page) && pagelab_write_resident(page));
}
EXPORT_SYMBOL_GPL(pagelab_clean);

/* Write some dirty pages that have left the working set, so that evicting them is free. */
void pagelab_clean_idle(struct pagelab_region *region)
{
	struct pagelab_page *page;
	unsigned long index;
	u32 nr = 0;

	if (region->store->in_flight || region->resident <= region->usage.working_set)
		return;

	pagelab_for_each_resident(region, index, page, region->io.clean_cursor, PAGELAB_LAST_PAGE) {
		if (++nr > CLEAN_SCAN)
			break;
		if (page->state == PAGELAB_LISTED && !pagelab_in_working_set(page))
			pagelab_clean(page);
	}
	region->io.clean_cursor = page ? index : 0;
}
