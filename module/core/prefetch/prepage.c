// SPDX-License-Identifier: GPL-2.0
/*
 * Prepaging: reading what a program has asked for, or a resumed region's working set.
 *
 * These are no guesses, so unlike a prefetcher's pages they are resident from the start.
 */
#include "core/io/io.h"
#include "core/page/page.h"
#include "core/prefetch/prefetch.h"
#include "core/reclaim/reclaim.h"
#include "core/trace.h"

/* The first page from *@index to @last that is worth reading, if any.  May drop the lock. */
static bool next_to_prepage(struct pagelab_region *region, unsigned long *index, u32 last,
			    bool working_set_only)
{
	void *entry;

	/* A file has pages that the table has never heard of. */
	if (pagelab_is_file_region(region) && !working_set_only) {
		for (; *index <= last && *index < region->store->nr_slots; ++*index) {
			if (pagelab_is_stored(region, *index))
				return true;
			pagelab_pace(region->pool, 1);
		}
		return false;
	}

	pagelab_for_each_entry(region, *index, entry, *index, last) {
		struct pagelab_page *page = pagelab_entry_page(entry);
		u16 last_used = page ? page->last_used : pagelab_entry_last_used(entry);

		if ((!working_set_only || pagelab_usage_recent(region, last_used)) &&
		    pagelab_is_stored(region, *index))
			return true;
		pagelab_pace(region->pool, 1);
	}
	return false;
}

/*
 * Start making stored pages resident, in order and so in large requests, until
 * the region has all the frames that it can expect.  May drop the lock.
 */
int pagelab_prepage(struct pagelab_region *region, u32 first, u32 last, bool working_set_only)
{
	struct pagelab_fault demand = { .region = region };
	u32 frame, nr = 0, room = pagelab_region_capacity(region);
	unsigned long index = first;
	int err = 0;

	for (; nr < room && next_to_prepage(region, &index, last, working_set_only); index++) {
		if (!pagelab_pool_available(region->pool))
			pagelab_reclaim_ahead(&demand, min_t(u32, room - nr, PAGELAB_IO_PAGES));
		err = pagelab_find_frame(&demand, &frame);
		if (err)
			break;

		/* The lock may have been dropped. */
		if (region->gone || !pagelab_is_stored(region, index)) {
			pagelab_frame_free(region->pool, frame);
			continue;
		}
		if (!pagelab_read_early(region, index, frame, PAGELAB_READING)) {
			err = -ENOMEM;
			break;
		}
		nr++;
	}
	pagelab_count(region, PAGELAB_PREPAGED, nr);
	trace_pagelab_prepage(region, first, nr);
	pagelab_io_submit(region->pool);
	return err;
}
