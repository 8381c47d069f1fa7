// SPDX-License-Identifier: GPL-2.0
/* The life of a family's regions.  All of this needs the pool's lock. */
#include <linux/fs.h>
#include <linux/pid.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "core/entry/entry.h"
#include "core/page/page.h"
#include "kernel/upper/object/object.h"

/* The core calls this with the last reference, which may be a request's, long after the close. */
static void release(struct pagelab_region *region)
{
	struct pagelab_kregion *kregion = to_kregion(region);

	if (region->store != region->pool->store)
		pagelab_store_close(region->store);
	pagelab_account_put(to_account(region->account));
	put_pid(kregion->pid);
	if (kregion->mm)
		mmdrop(kregion->mm);
	iput(kregion->inode);
	kfree(kregion);
}

/* @file is NULL unless it is to be a file region, which on success owns it. */
struct pagelab_kregion *pagelab_kregion_new(struct pagelab_family *family,
					    struct pagelab_kpool *kpool,
					    struct pagelab_store *file)
{
	struct pagelab_kregion *kregion;
	int err;

	pagelab_assert_locked(&kpool->core);

	kregion = kzalloc(sizeof(*kregion), PAGELAB_GFP_LOCKED) ?:
		  kzalloc(sizeof(*kregion), GFP_KERNEL_ACCOUNT);
	if (!kregion)
		return ERR_PTR(-ENOMEM);
	kregion->core.account = family->account ? &family->account->stats : NULL;
	kregion->core.usage.job_curve = family->account ? &family->account->curve : NULL;
	kregion->core.release = release;
	kregion->core.sparse = family->captured;
	kregion->inode = family->inode;
	err = pagelab_region_join(&kregion->core, &kpool->core, file);
	if (err) {
		kfree(kregion);
		return ERR_PTR(err);
	}

	if (family->account)
		family->account->refs++;
	ihold(kregion->inode);
	list_add_tail(&kregion->link, &family->regions);
	return kregion;
}

static unsigned long key_of(const struct inode *inode, const struct mm_struct *mm)
{
	return (unsigned long)inode + (unsigned long)mm;
}

/* A private region is @mm's from now on. */
void pagelab_kregion_set_mm(struct pagelab_kregion *kregion, struct mm_struct *mm)
{
	mmgrab(mm);
	kregion->mm = mm;
	hash_add(to_kpool(kregion->core.pool)->by_mm, &kregion->by_mm, key_of(kregion->inode, mm));
}

/* May drop the lock. */
void pagelab_kregion_leave(struct pagelab_kregion *kregion)
{
	list_del(&kregion->link);
	hash_del(&kregion->by_mm);
	pagelab_region_leave(&kregion->core);
}

/* The region that @mm has, or would get by mapping the device now, if it exists yet. */
struct pagelab_kregion *pagelab_kregion_find(struct pagelab_family *family,
					     const struct mm_struct *mm)
{
	struct pagelab_kregion *kregion;
	struct pagelab_kpool *kpool;

	/* One that has no address space has no relatives either. */
	kregion = list_first_entry_or_null(&family->regions, struct pagelab_kregion, link);
	if (!kregion || !kregion->mm)
		return kregion;

	kpool = to_kpool(kregion->core.pool);
	hash_for_each_possible(kpool->by_mm, kregion, by_mm, key_of(family->inode, mm))
		if (kregion->mm == mm && kregion->inode == family->inode)
			return kregion;
	return NULL;
}

/* Name the region after the current process. */
void pagelab_kregion_name(struct pagelab_kregion *kregion)
{
	kregion->pid = get_pid(task_tgid(current));
	get_task_comm(kregion->command, current);
}

/* Drop a reference to a region, and its pool's lock. */
void pagelab_unlock_region(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;

	pagelab_region_put(region);
	pagelab_audit_if_due(to_kpool(pool));
	mutex_unlock(&pool->lock);
}
