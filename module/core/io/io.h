/* SPDX-License-Identifier: GPL-2.0 */
/*
 * I/O: moving pages between frames and stores.
 *
 *   pagelab_io_add() -> open -> queued -> ready -> in flight -> pagelab_io_done()
 *
 * Adding a page never drops the lock, so that policies and batches can do it.  Nothing
 * starts until pagelab_io_submit(), which does.  A write that a policy has asked for can
 * stay behind until the next tick, so pagelab_wait() submits before it waits.
 */
#ifndef PAGELAB_CORE_IO_H
#define PAGELAB_CORE_IO_H

#include "core/fault.h"

/* A sync has stopped waiting, and left pages dirty.  Not -ETIMEDOUT, which a device can give. */
#define PAGELAB_STALLED	(-EINPROGRESS)

/* sync.c */
int pagelab_sync(struct pagelab_region *region, u32 first, u32 nr, enum pagelab_wait how);

/* submit.c: each of these may drop the lock. */
void pagelab_io_submit(struct pagelab_pool *pool);
bool pagelab_io_reap(struct pagelab_pool *pool);
int pagelab_wait(struct pagelab_pool *pool, struct pagelab_fault *fault, const void *key,
		 u32 timeout, enum pagelab_wait how);
int pagelab_io_keep_step(struct pagelab_pool *pool, struct pagelab_fault *fault);

/* complete.c */
void pagelab_io_done(struct pagelab_io *io);

/* read.c */
bool pagelab_is_stored(struct pagelab_region *region, u32 index);
bool pagelab_read_early(struct pagelab_region *region, u32 index, u32 frame,
			enum pagelab_page_state state);

/* write.c */
bool pagelab_write(struct pagelab_page *page, bool use_reserve);
bool pagelab_write_resident(struct pagelab_page *page);
void pagelab_clean_idle(struct pagelab_region *region);

/* queue.c */
bool pagelab_io_add(struct pagelab_page *page, bool write);
void __pagelab_io_close(struct pagelab_pool *pool);
void pagelab_io_hurry(struct pagelab_page *page);
void pagelab_io_promote(struct pagelab_pool *pool, struct pagelab_store *store);

/* Queue the request that is being built, if any.  The next page starts a new one. */
static inline void pagelab_io_close(struct pagelab_pool *pool)
{
	if (pool->io.open)
		__pagelab_io_close(pool);
}

#endif /* PAGELAB_CORE_IO_H */
