// SPDX-License-Identifier: GPL-2.0
/*
 * Noticing a fault that waits for itself.
 *
 * A system call can fault while it holds a lock that a store in a file needs, as does a
 * write() to that very file from the pool's memory.
 */
#include "kernel/lower/store/store.h"
#include "kernel/lower/wait/wait.h"

/* Cheap, and false for nearly every fault. */
bool pagelab_may_wait_for_itself(struct pagelab_pool *pool, struct pagelab_kfault *kfault)
{
	return kfault && !(kfault->vmf->flags & FAULT_FLAG_USER) &&
	       (!list_empty(&pool->files) || pagelab_store_is_file(pool->store));
}

/* Partly a guess, so ask only when the fault has waited for a long time. */
bool pagelab_waits_for_itself(struct pagelab_pool *pool, struct pagelab_kfault *kfault)
{
	/* A few callers, such as ptrace, do not let a fault release the mmap lock. */
	bool blocks_faults = !kfault->file && mmap_lock_is_contended(kfault->vmf->vma->vm_mm);
	struct pagelab_region *region;

	list_for_each_entry(region, &pool->files, file)
		if (pagelab_file_waits_for_current(region->store, blocks_faults))
			return true;
	return pagelab_store_is_file(pool->store) &&
	       pagelab_file_waits_for_current(pool->store, blocks_faults);
}
