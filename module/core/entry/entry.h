/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Entry: the top of the core, where kernel/upper/ and the simulator drive it.
 *
 * Each of these is a whole job, which it does by calling the layers below in turn.
 */
#ifndef PAGELAB_CORE_ENTRY_H
#define PAGELAB_CORE_ENTRY_H

#include "core/fault.h"

/* These two take no lock.  @pool starts as zeros, and ends with nothing unfreed. */
int pagelab_pool_init(struct pagelab_pool *pool, const char *name, enum pagelab_mode mode,
		      u32 frames, struct pagelab_store *store);
void pagelab_pool_exit(struct pagelab_pool *pool);

/* @region is zeros but for ->account, ->release and ->sparse.  @file makes it a file region. */
int pagelab_region_join(struct pagelab_region *region, struct pagelab_pool *pool,
			struct pagelab_store *file);
/* Free the pages, which nothing maps, and drop the first reference.  May drop the lock. */
void pagelab_region_leave(struct pagelab_region *region);
/* The region is mapped as far as page @size. */
void pagelab_region_extend(struct pagelab_region *region, u32 size);
/*
 * Give @child, which has just joined, a lazy copy of some of @parent's pages.  Nothing may map
 * those meanwhile.  What @parent maps of them afterwards, @child may too.  May drop the lock.
 */
int pagelab_region_fork(struct pagelab_region *child, struct pagelab_region *parent,
			u32 first, u32 nr);

/*
 * Make a page resident, for the caller to map.  May drop the lock.  Fails with
 *
 *   -EIO        the store failed
 *   -ENOSPC     the store is full
 *   -EBUSY      every frame that it could have is pinned, locked or promised
 *   -ENOBUFS    the machine has no memory for a frame, or for a RAM store
 *   -EDQUOT     the caller's cgroup has none
 *   -EHWPOISON  the page was dirty, and its frame has failed
 *   -EFAULT     there is no such page
 *   -ENOMEM     a record could not be allocated
 *
 * or with what a wait returned.
 */
int pagelab_fault(struct pagelab_fault *fault);
/* Count a fault that succeeded. */
void pagelab_count_fault(const struct pagelab_fault *fault);

/*
 * Make the untouched page @to a copy of @from, in a region that never forks.  May drop the
 * lock.  Fails as a fault does, with -EBUSY if @to is in use, or -EMLINK for too many copies.
 */
int pagelab_copy(struct pagelab_region *region, u32 to, u32 from);

/* Any advice but PAGELAB_ADVISE_RESIDENT and PAGELAB_ADVISE_COPY.  May drop the lock. */
int pagelab_advise(struct pagelab_region *region, enum pagelab_advice advice, u32 first, u32 nr);
bool pagelab_is_resident(struct pagelab_region *region, u32 index);
bool pagelab_may_lock(struct pagelab_region *region, u64 more);
u32 pagelab_lock_cost(struct pagelab_region *region, u32 first, u32 last);
void pagelab_lock_resident(struct pagelab_region *region, u32 first, u32 last);

/* If the pool is stepped: one reference, to page @index, is over.  May drop the lock. */
void pagelab_step(struct pagelab_region *region, u32 index);
/*
 * If the pool is live: one run of the daemon.  Returns the milliseconds until
 * the next, or PAGELAB_FOREVER.  May drop the lock.
 */
u32 pagelab_pageout(struct pagelab_pool *pool);

/* Warn of any count or list that does not add up.  Takes time in proportion to the pool. */
void pagelab_audit(struct pagelab_pool *pool);

/* Between this layer's own files. */
bool pagelab_needs_copy(struct pagelab_fault *fault, struct pagelab_page *page);
int pagelab_copy_on_write(struct pagelab_fault *fault);
void pagelab_share_stored(struct pagelab_page *page);
void pagelab_tick(struct pagelab_pool *pool, u32 ticks);

#endif /* PAGELAB_CORE_ENTRY_H */
