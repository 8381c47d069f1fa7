// SPDX-License-Identifier: GPL-2.0
/*
 * Writing dirty pages.
 *
 * A page is unmapped, marked clean and only then written.  It may be mapped and
 * changed while the write is in flight: that makes it dirty again.  A pinned page
 * can change at any time without a fault, so it stays dirty until the pin has gone.
 */
#include "core/internal.h"
#include "core/trace.h"

/* Pages of a region that idle cleaning looks at in one tick. */
#define CLEAN_SCAN	256
/* Milliseconds that an exiting process, which nobody can interrupt, waits for a write. */
#define EXIT_TIMEOUT	10000

/* Queue the write of a dirty, unmapped page.  If that fails it stays dirty. */
bool pagelab_write(struct pagelab_page *page, bool use_reserve)
{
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

/* This may free @page. */
void pagelab_write_done(struct pagelab_page *page, int error)
{
	page->flags &= ~PAGELAB_WRITING;
	pagelab_count(page->region, error ? PAGELAB_WRITE_ERRORS : PAGELAB_WRITTEN, 1);
	if (error) {
		page->region->failed_writes++;
		page->region->write_error = error;
		page->region->pool->write_error = error;
		pagelab_machine_set_dirty(page);
	}

	if (page->state != PAGELAB_LEAVING)
		return;
	if (error)
		pagelab_put_back(page);
	else
		pagelab_cache_add(page);
}

static bool write_resident(struct pagelab_page *page)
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
	return !pagelab_dirty(page) || (!pagelab_machine_pinned(page) && write_resident(page));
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

	pagelab_for_each_resident(region, index, page, region->clean_cursor, PAGELAB_LAST_PAGE) {
		if (++nr > CLEAN_SCAN)
			break;
		if (page->state == PAGELAB_LISTED && !pagelab_in_working_set(page))
			pagelab_clean(page);
	}
	region->clean_cursor = page ? index : 0;
}

static int wait_for_writes(struct pagelab_region *region, enum pagelab_wait how)
{
	bool bounded = how == PAGELAB_WAIT_UNINTERRUPTIBLE;
	u64 deadline = 0;
	u32 writes = 0;
	int err = 0;

	pagelab_io_submit(region->pool);
	while (region->writes && !err) {
		/* Other regions wake us too, so the wait's own timeout may never come. */
		if (writes != region->writes)
			deadline = pagelab_machine_now() + EXIT_TIMEOUT;
		else if (bounded && pagelab_machine_now() >= deadline)
			return -ETIMEDOUT;
		writes = region->writes;
		err = pagelab_wait(region->pool, NULL, region->pool,
				   bounded ? EXIT_TIMEOUT : PAGELAB_FOREVER, how);
	}
	return err;
}

/* Is an older write, or an eviction that may still start one, under way? */
static bool write_may_be_stale(const struct pagelab_page *page)
{
	return page->state == PAGELAB_UNMAPPING ||
	       (page->flags & PAGELAB_WRITING && pagelab_mappable(page));
}

static int sync_page(struct pagelab_region *region, u32 index, enum pagelab_wait how)
{
	struct pagelab_page *page;
	int err;

	while ((page = pagelab_lookup(region, index)) && write_may_be_stale(page)) {
		if (page->state == PAGELAB_UNMAPPING)
			err = pagelab_wait(region->pool, NULL, page, PAGELAB_FOREVER, how);
		else
			err = wait_for_writes(region, how);
		if (err)
			return err;
	}
	if (!page || !pagelab_mappable(page) || !pagelab_dirty(page) || write_resident(page))
		return 0;
	if (!pagelab_machine_poisoned(page))
		return -ENOMEM;
	/* As after a failed write, the other pages are still saved. */
	region->failed_writes++;
	region->write_error = -EIO;
	return 0;
}

int pagelab_sync(struct pagelab_region *region, u32 first, u32 nr, enum pagelab_wait how)
{
	/* A write that failed earlier left its page dirty, so it is tried again below. */
	u32 last = first + nr - 1, failed = region->failed_writes;
	unsigned long index;
	void *entry;
	int err = 0;

	pagelab_for_each_entry(region, index, entry, first, last) {
		err = pagelab_entry_page(entry) ? sync_page(region, index, how) : 0;
		if (err)
			break;
		cond_resched();
	}
	if (err) {
		pagelab_io_submit(region->pool);
		return err;
	}
	err = wait_for_writes(region, how);
	return err || failed == region->failed_writes ? err : region->write_error;
}
