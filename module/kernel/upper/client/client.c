// SPDX-License-Identifier: GPL-2.0
/* What one open of the device holds: joining a pool, and letting go of it all. */
#include <linux/module.h>
#include <linux/slab.h>

#include "core/page/page.h"
#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/upper/admin/admin.h"
#include "kernel/upper/client/client.h"

/* Nothing says when a pin goes, or a stalled file answers. */
#define LINGER_INTERVAL	(HZ / 10)

struct pagelab_client *pagelab_client_new(void)
{
	struct pagelab_client *client = kzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);

	if (!client)
		return NULL;
	client->family.inode = pagelab_inode_new(client);
	if (!client->family.inode) {
		kfree(client);
		return NULL;
	}
	mutex_init(&client->lock);
	INIT_LIST_HEAD(&client->created);
	INIT_LIST_HEAD(&client->family.regions);
	return client;
}

/* Make a new client one for captured memory, whose regions come as they are mapped. */
void pagelab_client_capture(struct pagelab_client *client, struct pagelab_account *account)
{
	pagelab_account_pin(account);
	client->family.account = account;
	client->family.private = true;
	client->family.captured = true;
	client->kpool = account->kpool;
}

static int join(struct pagelab_client *client, struct pagelab_kpool *kpool,
		struct pagelab_attach_args *args, struct pagelab_store *file)
{
	struct pagelab_account *account = NULL;
	struct pagelab_kregion *kregion;

	if (args->account) {
		account = pagelab_account_get(kpool, args->account);
		if (IS_ERR(account))
			return PTR_ERR(account);
	}

	client->family.account = account;
	client->family.private = args->flags & PAGELAB_ATTACH_PRIVATE;
	kregion = pagelab_kregion_new(&client->family, kpool, file);
	if (IS_ERR(kregion)) {
		pagelab_account_put(account);
		return PTR_ERR(kregion);
	}
	pagelab_kregion_name(kregion);
	args->region = kregion->core.id;
	/* Those who find this set need not take client->lock. */
	smp_store_release(&client->kpool, kpool);
	return 0;
}

/* Create the client's first region, which on success owns @file. */
int pagelab_client_attach(struct pagelab_client *client, struct pagelab_attach_args *args,
			  struct pagelab_store *file)
{
	struct pagelab_kpool *kpool = pagelab_pools_use(args->pool);
	int err;

	if (IS_ERR(kpool))
		return PTR_ERR(kpool);

	mutex_lock(&client->lock);
	mutex_lock(&kpool->core.lock);
	if (kpool->core.nr_regions == PAGELAB_MAX_REGIONS)
		pagelab_sweep(kpool);
	err = client->kpool ? -EBUSY : join(client, kpool, args, file);
	mutex_unlock(&kpool->core.lock);
	mutex_unlock(&client->lock);

	if (err)
		pagelab_pools_unuse(kpool);
	return err;
}

/* The caller's region, with a reference and its pool locked, or NULL if there is none. */
struct pagelab_region *pagelab_client_lock_region(struct pagelab_client *client)
{
	struct pagelab_kpool *kpool = smp_load_acquire(&client->kpool);	/* see join() */
	struct pagelab_kregion *kregion;

	if (!kpool)
		return NULL;
	mutex_lock(&kpool->core.lock);
	pagelab_sweep_own(&client->family, current->mm, false);
	kregion = pagelab_kregion_find(&client->family, current->mm);
	if (!kregion) {
		mutex_unlock(&kpool->core.lock);
		return NULL;
	}
	pagelab_region_get(&kregion->core);
	return &kregion->core;
}

/* One of its fds was closed, perhaps by a process that has just lost its address space. */
void pagelab_client_closed(struct pagelab_client *client)
{
	struct pagelab_kpool *kpool = smp_load_acquire(&client->kpool);	/* see join() */

	if (!kpool || !client->family.private)
		return;
	mutex_lock(&kpool->core.lock);
	pagelab_sweep_exited(kpool);
	mutex_unlock(&kpool->core.lock);
}

/* False if it has to wait for the last writes of a file region, which @finish makes. */
static bool leave(struct pagelab_client *client,
		  bool (*finish)(struct pagelab_region *region, struct pagelab_linger *linger))
{
	struct list_head *regions = &client->family.regions;
	struct pagelab_kpool *kpool = client->kpool;
	struct pagelab_kregion *kregion;

	mutex_lock(&kpool->core.lock);
	while ((kregion = list_first_entry_or_null(regions, struct pagelab_kregion, link)) &&
	       (!pagelab_is_file_region(&kregion->core) ||
		finish(&kregion->core, &client->linger)))
		pagelab_kregion_leave(kregion);
	if (!kregion)
		pagelab_account_put(client->family.account);
	mutex_unlock(&kpool->core.lock);
	if (!kregion)
		pagelab_pools_unuse(kpool);
	return !kregion;
}

static void free_client(struct pagelab_client *client)
{
	struct pagelab_kpool *kpool, *next;

	if (client->held)
		pagelab_account_close(client->held);
	list_for_each_entry_safe(kpool, next, &client->created, listing.creator_link)
		pagelab_pools_unuse(kpool);
	iput(client->family.inode);
	kfree(client);
}

static void linger(struct work_struct *work)
{
	struct pagelab_client *client = container_of(work, struct pagelab_client, linger.work.work);

	if (!leave(client, pagelab_linger_more)) {
		pagelab_drain_all_cpus();
		queue_delayed_work(pagelab_wq, &client->linger.work, LINGER_INTERVAL);
		return;
	}
	free_client(client);
	/* Unloading waits for this work to return. */
	module_put(THIS_MODULE);
}

/* The last fd and the last VMA are gone.  Frees @client, now or after the last write. */
void pagelab_client_release(struct pagelab_client *client)
{
	xa_init(&client->linger.hashes);
	if (!client->kpool || leave(client, pagelab_linger_start)) {
		free_client(client);
		return;
	}
	__module_get(THIS_MODULE);
	INIT_DELAYED_WORK(&client->linger.work, linger);
	queue_delayed_work(pagelab_wq, &client->linger.work, LINGER_INTERVAL);
}
