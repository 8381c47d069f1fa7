/* SPDX-License-Identifier: GPL-2.0 */
/* A region: the memory of one open of the device, or of one address space. */
#ifndef PAGELAB_CORE_REGION_H
#define PAGELAB_CORE_REGION_H

#include <linux/xarray.h>
#include <pagelab/policy.h>

#include "core/io/types.h"
#include "core/page/types.h"
#include "core/prefetch/types.h"
#include "core/quota/types.h"
#include "core/replace/types.h"
#include "core/settings/types.h"
#include "core/stats.h"
#include "core/store.h"
#include "core/usage/types.h"

/**
 * struct pagelab_region - the textbook's process
 * @pool: where it is
 * @store: the pool's, or a file region's own file
 * @account: further counters to add to, or NULL
 * @release: frees it, once it has left the pool and the last reference has gone
 * @sparse: its pages are scattered like those of an address space
 * @id: counts up from 1 in each pool
 * @refs: its creator's, each page's, each request's, and those of callers that drop the lock
 * @gone: it has left the pool.  Look again after each drop of the lock.
 * @pages: the page table; see page/page.h.  A guess may read it under RCU alone.
 * @finger: into @pages
 * @size: in pages, as far as it was ever mapped or, if it is sparse, its largest @footprint
 * @footprint: its entries, but for the pages that it shares and a relative counts
 * @resident: pages from READING to LOCKED
 * @listed: those that are LISTED
 * @locked: those that are LOCKED
 * @prefetched: pages that are PREFETCHING or PREFETCHED
 * @lent: its own pages that are SHARED.  An unmap reads this without the lock.
 * @payers: at least the bit of each one that pays for a resident page
 * @arrivals: how often a page has become resident
 * @relatives: a ring of the regions that fork() made from the same one
 * @faults: of each kind, ever
 * @usage: for the working set and fault rate
 * @references: its own time, if the pool is stepped
 * @timer: for its own ticks, likewise
 * @limits: as they were set
 * @quota: its share of the frames
 * @claim: the allocation scheme's
 * @load: load control's
 * @borrower: on the pool's list while it has more than its quota
 * @running: on the pool's list, unless it is suspended
 * @suspended: on the pool's list while load control holds it back
 * @file: on the pool's list if it is a file region
 * @policy: its own instance, or the pool's.  NULL once it has left.
 * @stray_pages: this many of its last indices have yet to be handed over to that
 * @recent: its SETTLING pages, but for those of the token's holder
 * @sample_cursor: where sampling goes on
 * @ration: its time for software sampling
 * @hand: where the core's own clock stands
 * @io: its requests
 * @prefetch: its prefetcher
 *
 * The fields down to @id never change, and need no lock.  The pool's lock covers
 * the rest.
 */
struct pagelab_region {
	struct pagelab_pool *pool;
	struct pagelab_store *store;
	struct pagelab_stats *account;
	void (*release)(struct pagelab_region *region);
	bool sparse;
	u32 id;

	u64 refs;
	bool gone;
	struct xarray pages;
	struct pagelab_finger finger;
	u32 size;
	u32 footprint;
	u32 resident;
	u32 listed;
	u32 locked;
	u32 prefetched;
	u32 lent;
	u64 payers;
	u64 arrivals;
	struct list_head relatives;

	u64 faults[PAGELAB_NR_KINDS];
	struct pagelab_usage usage;
	u64 references;
	struct pagelab_timer timer;

	u32 limits[PAGELAB_NR_LIMITS];
	u32 quota;
	struct pagelab_claim claim;
	struct pagelab_region_load load;
	struct list_head borrower;
	struct list_head running;
	struct list_head suspended;
	struct list_head file;

	struct pagelab_policy *policy;
	u32 stray_pages;
	struct pagelab_recent recent;
	u32 sample_cursor;
	struct pagelab_ration ration;
	u32 hand;
	struct pagelab_region_io io;
	struct pagelab_region_prefetch prefetch;
};

static inline bool pagelab_is_file_region(const struct pagelab_region *region)
{
	return region->store->layout == PAGELAB_LAYOUT_IN_PLACE;
}

static inline bool pagelab_is_suspended(const struct pagelab_region *region)
{
	return !list_empty(&region->suspended);
}

#endif /* PAGELAB_CORE_REGION_H */
