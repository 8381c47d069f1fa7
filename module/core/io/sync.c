// SPDX-License-Identifier: GPL-2.0
/* Seeing a file region's changes into its file. */
#include "core/io/io.h"
#include "core/page/page.h"

/* Milliseconds that an exiting process, which nobody can interrupt, waits for a write. */
#define EXIT_TIMEOUT	10000
/* A dirty page has to be unmapped, which is as much work as a visit to this many. */
#define SYNC_WORK	16

/* A wait that no signal can end gives up once the store has been silent for EXIT_TIMEOUT. */
static int wait_for_writes(struct pagelab_region *region, enum pagelab_wait how)
{
	bool bounded = how == PAGELAB_WAIT_UNINTERRUPTIBLE;
	u64 deadline = 0;
	u32 writes = 0;
	int err = 0;

	pagelab_io_submit(region->pool);
	while (region->io.writes && !err) {
		/* Other regions wake us too, so the wait's own timeout may never come. */
		if (writes != region->io.writes)
			deadline = pagelab_machine_now() + EXIT_TIMEOUT;
		else if (bounded && pagelab_machine_now() >= deadline)
			return PAGELAB_STALLED;
		writes = region->io.writes;
		err = pagelab_wait(region->pool, NULL, region->pool,
				   bounded ? EXIT_TIMEOUT : PAGELAB_FOREVER, how);
	}
	return err == -ETIMEDOUT ? PAGELAB_STALLED : err;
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
	if (!page || !pagelab_mappable(page) || !pagelab_dirty(page) ||
	    pagelab_write_resident(page))
		return 0;
	if (!pagelab_machine_poisoned(page))
		return -ENOMEM;
	/* As after a failed write, the other pages are still saved. */
	region->io.failed_writes++;
	region->io.write_error = -EIO;
	return 0;
}

/* Write the dirty pages of a file region, and wait for them.  May drop the lock. */
int pagelab_sync(struct pagelab_region *region, u32 first, u32 nr, enum pagelab_wait how)
{
	pagelab_assert_locked(region->pool);
	VM_WARN_ON_ONCE(!pagelab_is_file_region(region));

	/* A write that failed earlier left its page dirty, so it is tried again below. */
	u32 last = first + nr - 1, failed = region->io.failed_writes;
	unsigned long index;
	void *entry;
	int err = 0;

	pagelab_for_each_entry(region, index, entry, first, last) {
		err = pagelab_entry_page(entry) ? sync_page(region, index, how) : 0;
		if (err)
			break;
		pagelab_pace(region->pool, SYNC_WORK);
	}
	if (err) {
		pagelab_io_submit(region->pool);
		return err;
	}
	err = wait_for_writes(region, how);
	return err || failed == region->io.failed_writes ? err : region->io.write_error;
}
