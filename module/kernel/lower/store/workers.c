// SPDX-License-Identifier: GPL-2.0
/*
 * A store's workers, for requests that may block where nobody could kill them.
 *
 * Each store has a queue of its own.  One that stalls could fill any that was shared.
 */
#include <linux/slab.h>

#include "kernel/lower/base/base.h"
#include "kernel/lower/store/store.h"

struct pagelab_workers {
	struct workqueue_struct *queue;
	struct work_struct destroy_work;
};

static void destroy(struct work_struct *work)
{
	struct pagelab_workers *workers = container_of(work, struct pagelab_workers, destroy_work);

	destroy_workqueue(workers->queue);
	kfree(workers);
}

struct pagelab_workers *pagelab_workers_new(void)
{
	struct pagelab_workers *workers = kzalloc(sizeof(*workers), GFP_KERNEL_ACCOUNT);

	if (!workers)
		return NULL;
	workers->queue = alloc_workqueue("pagelab-store", WQ_UNBOUND, 0);
	if (!workers->queue) {
		kfree(workers);
		return NULL;
	}
	INIT_WORK(&workers->destroy_work, destroy);
	return workers;
}

/* A region's file is closed under the pool's lock, which ranks below those that requests take. */
void pagelab_workers_free(struct pagelab_workers *workers)
{
	queue_work(pagelab_wq, &workers->destroy_work);
}

/* Any context. */
void pagelab_workers_run(struct pagelab_kio *kio, work_func_t function)
{
	INIT_WORK(&kio->work, function);
	queue_work(to_kstore(kio->core.region->store)->workers->queue, &kio->work);
}
