// SPDX-License-Identifier: GPL-2.0
/* Passing the core's requests on to the right kind of store. */
#include <linux/blkdev.h>
#include <linux/highmem.h>
#include <linux/slab.h>

#include "core/pool.h"
#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/store/store.h"

struct pagelab_io *pagelab_machine_alloc_io(void)
{
	struct pagelab_kio *kio = kzalloc(sizeof(*kio), GFP_KERNEL);

	/* The core frees it. */
	static_assert(offsetof(struct pagelab_kio, core) == 0);
	return kio ? &kio->core : NULL;
}

/*
 * A device in memory has finished by the time it is started.  Then the submitter keeps
 * the request, which saves it a wait and the pool a worker.  True if so.
 */
static bool start(struct pagelab_kstore *kstore, struct pagelab_kio *kio)
{
	atomic_set(&kio->parties, 2);
	kstore->ops->start(kstore, kio);
	return atomic_dec_and_test(&kio->parties);
}

/* A store has finished what it started.  Any context. */
void pagelab_kio_end(struct pagelab_kio *kio, int error)
{
	kio->core.error = error;
	if (atomic_dec_and_test(&kio->parties))
		pagelab_io_complete(&kio->core);
}

void pagelab_machine_submit(struct pagelab_pool *pool, struct list_head *ios)
{
	bool several = !list_is_singular(ios);
	struct pagelab_io *io, *next;
	struct blk_plug plug;

	lockdep_assert_not_held(&pool->lock);
	if (several)
		blk_start_plug(&plug);
	list_for_each_entry_safe(io, next, ios, link) {
		struct pagelab_kstore *kstore = to_kstore(io->region->store);

		if (kstore->ops->transfer) {
			io->error = kstore->ops->transfer(kstore, io);
			continue;
		}
		list_del(&io->link);
		if (start(kstore, container_of(io, struct pagelab_kio, core)))
			list_add_tail(&io->link, &next->link);
	}
	if (several)
		blk_finish_plug(&plug);
}

/* A read has filled its frames.  Any context. */
void pagelab_io_mark_read(struct pagelab_io *io)
{
	u32 i;

	for (i = 0; i < io->nr_pages; i++) {
		struct folio *folio = pagelab_folio(io->pages[i]->frame);

		flush_dcache_folio(folio);
		folio_mark_uptodate(folio);
	}
}

void pagelab_machine_free_slot(struct pagelab_store *store, u32 slot)
{
	struct pagelab_kstore *kstore = to_kstore(store);

	if (kstore->ops->free_slot)
		kstore->ops->free_slot(kstore, slot);
}
