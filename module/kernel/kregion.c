// SPDX-License-Identifier: GPL-2.0
/* The life of a client's regions.  All of this needs the pool's lock. */
#include <linux/fs.h>
#include <linux/pid.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "kernel/internal.h"
#include "kernel/store/store.h"

/* On success the region owns @file, which is the store that it mirrors, or NULL. */
struct pagelab_kregion *pagelab_kregion_new(struct pagelab_client *client,
					    struct pagelab_kpool *kpool,
					    struct pagelab_store *file)
{
	struct pagelab_kregion *kregion;
	int err;

	kregion = kzalloc(sizeof(*kregion), PAGELAB_GFP_LOCKED) ?:
		  kzalloc(sizeof(*kregion), GFP_KERNEL_ACCOUNT);
	if (!kregion)
		return ERR_PTR(-ENOMEM);
	kregion->core.account = client->account ? &client->account->stats : NULL;
	kregion->inode = client->inode;
	err = pagelab_region_join(&kregion->core, &kpool->core, file);
	if (err) {
		kfree(kregion);
		return ERR_PTR(err);
	}

	if (client->account)
		client->account->refs++;
	ihold(kregion->inode);
	list_add_tail(&kregion->link, &client->regions);
	return kregion;
}

/* May drop the lock. */
void pagelab_kregion_leave(struct pagelab_kregion *kregion)
{
	list_del(&kregion->link);
	pagelab_region_leave(&kregion->core);
}

void pagelab_machine_free_region(struct pagelab_region *region)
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

/* The region that @mm has, or would get by mapping the client now, if it exists yet. */
struct pagelab_kregion *pagelab_kregion_find(struct pagelab_client *client,
					     const struct mm_struct *mm)
{
	struct pagelab_kregion *kregion;

	/* During a fork, the one that is wanted is the newest. */
	list_for_each_entry_reverse(kregion, &client->regions, link)
		if (!kregion->mm || kregion->mm == mm)
			return kregion;
	return NULL;
}

/* Name the region after the current process. */
void pagelab_kregion_name(struct pagelab_kregion *kregion)
{
	kregion->pid = get_pid(task_tgid(current));
	get_task_comm(kregion->command, current);
}
