// SPDX-License-Identifier: GPL-2.0
/* The end of a request: what becomes of each of its pages. */
#include <linux/slab.h>

#include "core/io/io.h"
#include "core/replace/replace.h"
#include "core/trace.h"

/* After an error the page is dirty again, and comes back if it was leaving.  This may free it. */
static void write_done(struct pagelab_page *page, int error)
{
	PAGELAB_WARN_ON_PAGE(!(page->flags & PAGELAB_WRITING), page);

	page->flags &= ~PAGELAB_WRITING;
	pagelab_count(page->region, error ? PAGELAB_WRITE_ERRORS : PAGELAB_WRITTEN, 1);
	if (error) {
		page->region->io.failed_writes++;
		page->region->io.write_error = error;
		page->region->pool->io.write_error = error;
		pagelab_machine_set_dirty(page);
	}

	if (page->state != PAGELAB_LEAVING)
		return;
	if (error)
		pagelab_put_back(page);
	else
		pagelab_cache_add(page);
}

static void finish_write(struct pagelab_io *io)
{
	u32 i;

	trace_pagelab_writeback(io);
	pagelab_count(io->region, PAGELAB_WRITE_REQUESTS, 1);
	io->region->io.writes--;
	for (i = 0; i < io->nr_pages; i++)
		write_done(io->pages[i], io->error);
}

/* @fault is the one that waits for this very page, if any.  This may free @page. */
static void read_done(struct pagelab_page *page, struct pagelab_fault *fault, int error)
{
	struct pagelab_pool *pool = page->region->pool;

	pagelab_assert_state(page, PAGELAB_IN(READING) | PAGELAB_IN(PREFETCHING));

	pagelab_count(page->region, error ? PAGELAB_READ_ERRORS : PAGELAB_PAGES_READ, 1);
	pagelab_machine_wake(pool, page);

	if (error || page->flags & PAGELAB_ORPHAN) {
		pagelab_page_drop(page);
	} else if (page->state == PAGELAB_PREFETCHING) {
		pagelab_page_set_state(page, PAGELAB_PREFETCHED);
		list_add_tail(pagelab_machine_frame_link(page), &pool->prefetched);
	} else if (fault) {
		pagelab_admit(fault, page);
	} else {
		/* It is expected to be used, so do not leave it first in line to go. */
		page->flags |= PAGELAB_REFERENCED;
		pagelab_policy_insert(page);
	}
}

static void finish_read(struct pagelab_io *io)
{
	u32 i;

	trace_pagelab_read(io);
	pagelab_count(io->region, PAGELAB_READ_REQUESTS, 1);
	if (io->fault) {
		io->fault->io = NULL;
		/* A bad neighbour must not fail the fault, which will try again alone. */
		if (io->error)
			io->fault->io_error = io->nr_pages == 1 ? -EIO : -EAGAIN;
	}
	for (i = 0; i < io->nr_pages; i++)
		read_done(io->pages[i], i ? NULL : io->fault, io->error);
}

/* Finish and free a request, and let the next one be ready.  This may free its region. */
void pagelab_io_done(struct pagelab_io *io)
{
	struct pagelab_region *region = io->region;
	struct pagelab_pool *pool = region->pool;

	if (io->write)
		finish_write(io);
	else
		finish_read(io);

	region->store->in_flight--;
	region->store->background_in_flight -= !io->urgent;
	pagelab_io_promote(pool, region->store);

	pool->io.nr--;
	pagelab_machine_wake(pool, pool);
	if (pool->io.spare)
		kfree(io);
	else
		pool->io.spare = io;
	pagelab_region_put(region);
}
