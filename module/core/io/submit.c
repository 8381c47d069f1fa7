// SPDX-License-Identifier: GPL-2.0
/* Starting requests, and waiting. */
#include "core/io/io.h"

/* Start the requests whose turn has come.  Those that end at once can bring more. */
void pagelab_io_submit(struct pagelab_pool *pool)
{
	pagelab_assert_locked(pool);

	for (pagelab_io_close(pool); !list_empty(&pool->io.ready); pagelab_io_close(pool)) {
		struct pagelab_io *io, *next;
		LIST_HEAD(ios);

		list_splice_init(&pool->io.ready, &ios);
		mutex_unlock(&pool->lock);
		pagelab_machine_submit(pool, &ios);
		mutex_lock(&pool->lock);

		list_for_each_entry_safe(io, next, &ios, link)
			pagelab_io_done(io);
	}
}

/* Finish the requests that have ended.  False, with the lock never dropped, if none had. */
bool pagelab_io_reap(struct pagelab_pool *pool)
{
	struct pagelab_io *io, *next;
	LIST_HEAD(ios);

	pagelab_assert_locked(pool);

	if (!pagelab_machine_collect(pool, &ios))
		return false;
	list_for_each_entry_safe(io, next, &ios, link)
		pagelab_io_done(io);
	pagelab_io_submit(pool);
	return true;
}

/*
 * As pagelab_machine_wait(), which nothing else calls.  A waiter finishes the requests
 * that wake it: leaving that to a worker would cost each major fault a second context switch.
 */
int pagelab_wait(struct pagelab_pool *pool, struct pagelab_fault *fault, const void *key,
		 u32 timeout, enum pagelab_wait how)
{
	int err;

	pagelab_assert_locked(pool);

	/* What we wait for may be in a request that is yet to start. */
	if (pool->io.open || !list_empty(&pool->io.ready)) {
		pagelab_io_submit(pool);
		return 0;
	}
	err = pagelab_machine_wait(pool, fault, key, timeout, how);
	if (err && err != -ETIMEDOUT)
		return err;
	return pagelab_io_reap(pool) ? 0 : err;
}

/* A stepped pool waits for every request, so that its runs repeat exactly.  A live one goes on. */
int pagelab_io_keep_step(struct pagelab_pool *pool, struct pagelab_fault *fault)
{
	int err = 0;

	while (!pagelab_is_live(pool) && pool->io.nr && !err)
		err = pagelab_wait(pool, fault, pool, PAGELAB_FOREVER, PAGELAB_WAIT_KILLABLE);
	return err;
}
