/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A pool in the kernel.
 *
 * Lock order:
 *
 *   space->lock, then image->lock (upper/capture/), or else admin_lock (upper/admin/pools.c)
 *     debugfs's locks
 *       mmap_lock or a VMA's lock
 *         client->lock
 *           table_lock (upper/admin/pools.c)
 *           kpool->config_lock
 *             pool->lock
 *               registry_lock
 *               kpool->wakeups.lock
 *               a frame's folio lock
 *                 i_mmap_rwsem
 *                   page table lock
 *
 * So user memory is never touched under client->lock or anything below it.  Under
 * pool->lock an mmap lock may only be tried.  No wait for a store holds one, unless
 * the caller of a fault forbids releasing it.
 */
#ifndef PAGELAB_KERNEL_KPOOL_H
#define PAGELAB_KERNEL_KPOOL_H

#include <linux/hashtable.h>
#include <linux/kref.h>

#include "core/pool.h"
#include "kernel/lower/base/types.h"
#include "kernel/lower/memory/types.h"
#include "kernel/lower/mmu/types.h"
#include "kernel/upper/admin/types.h"
#include "kernel/upper/mapping/types.h"
#include "kernel/upper/object/types.h"

/**
 * struct pagelab_kpool - a pool in the kernel
 * @core: its lock covers all from @accounts to @tlbs
 * @ref: keeps all of this; the table of pools holds one
 * @listing: its place in that table and in debugfs
 * @config_lock: one change of settings at a time, as a change may drop the pool's lock
 * @accounts: by id
 * @last_account: the newest one's id
 * @by_mm: the private regions, by address space and inode
 * @last_swept: the id of the region that pagelab_sweep_exited() looked at last
 * @timing: of all its faults
 * @retries: by a hash of the task.  One that is overwritten costs one more try.
 * @next_audit: when it is due, by ktime_get_ns()
 * @audits: how many there have been
 * @payers: the cgroups that pay for its frames
 * @tlbs: what sampling has left in them
 * @wakeups: who waits for what
 * @daemon: the pageout thread, if the pool is live; never changes
 * @sweep_work: looks for private regions that are no longer mapped
 * @destroy_work: waits for a store that has stalled
 */
struct pagelab_kpool {
	struct pagelab_pool core;

	struct kref ref;
	struct pagelab_listing listing;
	struct mutex config_lock;	/* see above */

	struct xarray accounts;
	u32 last_account;
	DECLARE_HASHTABLE(by_mm, 9);
	unsigned long last_swept;
	struct pagelab_timing timing;
	struct pagelab_retry retries[1 << PAGELAB_RETRY_BITS];
	u64 next_audit;
	u64 audits;
	struct pagelab_payer_table payers;
	struct pagelab_tlbs tlbs;

	struct pagelab_wakeups wakeups;
	struct task_struct *daemon;
	struct delayed_work sweep_work;
	struct work_struct destroy_work;
};

static inline struct pagelab_kpool *to_kpool(struct pagelab_pool *pool)
{
	return container_of(pool, struct pagelab_kpool, core);
}

#endif /* PAGELAB_KERNEL_KPOOL_H */
