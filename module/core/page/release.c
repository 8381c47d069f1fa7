// SPDX-License-Identifier: GPL-2.0
/* Letting go of frames and regions, and waking whoever waits for that. */
#include "core/page/page.h"

/* The pool's address is the key that those who lack a frame wait on. */
void pagelab_frame_became_available(struct pagelab_pool *pool)
{
	pool->progress++;
	pagelab_machine_wake(pool, pool);
}

void pagelab_frame_free(struct pagelab_pool *pool, u32 frame)
{
	pagelab_assert_locked(pool);
	VM_WARN_ON_ONCE(frame == PAGELAB_NO_FRAME || !pool->used);

	pagelab_machine_free_frame(pool, frame);
	pool->used--;
	pagelab_frame_became_available(pool);
}

/* This may free @region, but never drops the lock. */
void pagelab_region_put(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;

	pagelab_assert_locked(pool);
	VM_WARN_ON_ONCE(region->refs == 1 && !region->gone);

	if (--region->refs)
		return;
	xa_destroy(&region->pages);
	region->release(region);
	if (!--pool->nr_unfreed)
		pagelab_machine_wake(pool, pool);
}
