// SPDX-License-Identifier: GPL-2.0
/* Building a pool with its store and daemon, and taking it apart. */
#include <linux/ctype.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "core/entry/entry.h"
#include "core/io/io.h"
#include "kernel/lower/base/base.h"
#include "kernel/upper/object/object.h"

/* Milliseconds that removing a pool waits for a silent store. */
#define DRAIN_TIMEOUT	2000

static bool valid_name(const char *name)
{
	const char *c;

	for (c = name; *c; c++)
		if (!isascii(*c) || !(isalnum(*c) || *c == '_' || (c != name && strchr("-.", *c))))
			return false;
	return *name;
}

static int check_args(const struct pagelab_create_args *args, struct pagelab_message *why)
{
	unsigned int least = args->flags & PAGELAB_CREATE_EXACT ? 1 : PAGELAB_MIN_FRAMES;

	if (!valid_name(args->pool))
		return pagelab_refuse(why, -EINVAL,
				      "a pool cannot be called '%s': use letters, digits, '_', '-' and '.'",
				      args->pool);
	if (args->frames < least || args->frames > PAGELAB_MAX_PAGES)
		return pagelab_refuse(why, -ERANGE, "frames cannot be %llu: it takes %u to %llu",
				      args->frames, least, PAGELAB_MAX_PAGES);
	if (args->slots && (args->slots < PAGELAB_MIN_SLOTS || args->slots > PAGELAB_MAX_PAGES))
		return pagelab_refuse(why, -ERANGE, "a store cannot have %llu pages: it takes %u to %llu",
				      args->slots, PAGELAB_MIN_SLOTS, PAGELAB_MAX_PAGES);
	return 0;
}

/* Regions that have left are freed when their last request is done. */
static bool drain(struct pagelab_pool *pool)
{
	int err = 0;

	mutex_lock(&pool->lock);
	while (pool->nr_unfreed && !err)
		err = pagelab_wait(pool, NULL, pool, DRAIN_TIMEOUT, PAGELAB_WAIT_UNINTERRUPTIBLE);
	mutex_unlock(&pool->lock);
	return !err;
}

static void destroy(struct pagelab_kpool *kpool)
{
	cancel_work_sync(&kpool->wakeups.reap_work);
	cancel_delayed_work_sync(&kpool->sweep_work);
	pagelab_store_close(kpool->core.store);
	pagelab_pool_exit(&kpool->core);
	xa_destroy(&kpool->accounts);
	ida_destroy(&kpool->payers.ids);
	free_cpumask_var(kpool->tlbs.stale);
	kvfree(kpool);
}

static void destroy_later(struct work_struct *work)
{
	struct pagelab_kpool *kpool = container_of(work, struct pagelab_kpool, destroy_work);

	while (!drain(&kpool->core))
		;
	destroy(kpool);
}

static void release(struct kref *ref)
{
	struct pagelab_kpool *kpool = container_of(ref, struct pagelab_kpool, ref);

	pagelab_daemon_stop(kpool);
	if (drain(&kpool->core))
		destroy(kpool);
	else
		queue_work(pagelab_wq, &kpool->destroy_work);
}

/* The last reference waits for the store, so hold no pool's lock. */
void pagelab_kpool_put(struct pagelab_kpool *kpool)
{
	kref_put(&kpool->ref, release);
}

/* A request has ended, and nobody was waiting. */
static void reap(struct work_struct *work)
{
	struct pagelab_kpool *kpool = container_of(work, struct pagelab_kpool, wakeups.reap_work);

	mutex_lock(&kpool->core.lock);
	pagelab_io_reap(&kpool->core);
	mutex_unlock(&kpool->core.lock);
}

static struct pagelab_kpool *assemble(const struct pagelab_create_args *args,
				      struct pagelab_store *store)
{
	enum pagelab_mode mode = args->flags & PAGELAB_CREATE_EXACT ? PAGELAB_EXACT : PAGELAB_LIVE;
	struct pagelab_kpool *kpool = kvzalloc(sizeof(*kpool), GFP_KERNEL);

	if (!kpool)
		return NULL;
	if (!zalloc_cpumask_var(&kpool->tlbs.stale, GFP_KERNEL) ||
	    pagelab_pool_init(&kpool->core, args->pool, mode, args->frames, store)) {
		free_cpumask_var(kpool->tlbs.stale);
		kvfree(kpool);
		return NULL;
	}

	kref_init(&kpool->ref);
	kpool->listing.temporary = args->flags & PAGELAB_CREATE_TEMPORARY;
	/* Its creator is its first user. */
	kpool->listing.users = kpool->listing.temporary;
	mutex_init(&kpool->config_lock);
	xa_init_flags(&kpool->accounts, XA_FLAGS_ALLOC1);
	hash_init(kpool->by_mm);
	INIT_WORK(&kpool->destroy_work, destroy_later);
	hash_init(kpool->payers.by_objcg);
	ida_init(&kpool->payers.ids);
	pagelab_sweep_init(kpool);
	pagelab_wakeups_init(kpool, reap);
	return kpool;
}

/* A pool that is in no table yet. */
struct pagelab_kpool *pagelab_kpool_new(const struct pagelab_create_args *args,
					struct pagelab_message *why)
{
	struct pagelab_kpool *kpool;
	struct pagelab_store *store;
	int err;

	err = check_args(args, why);
	if (err)
		return ERR_PTR(err);

	pagelab_refuse(why, 0, "there is no memory for another pool");
	if (args->flags & PAGELAB_CREATE_STORE)
		store = pagelab_store_open(args->store_fd, args->slots, why);
	else
		store = pagelab_store_open_ram(args->slots);
	if (IS_ERR(store))
		return ERR_CAST(store);

	kpool = assemble(args, store);
	if (!kpool) {
		pagelab_store_close(store);
		return ERR_PTR(-ENOMEM);
	}
	err = pagelab_daemon_start(kpool);
	if (err) {
		destroy(kpool);
		return ERR_PTR(err);
	}
	why->text[0] = '\0';
	return kpool;
}

int pagelab_kpool_set(struct pagelab_kpool *kpool, const char *name, const char *text,
		      struct pagelab_message *why)
{
	int err = mutex_lock_killable(&kpool->config_lock);

	if (err)
		return err;
	mutex_lock(&kpool->core.lock);
	pagelab_sweep(kpool);
	err = pagelab_pool_set(&kpool->core, name, text, why);
	/* A new policy may have started to clean pages. */
	pagelab_io_submit(&kpool->core);
	mutex_unlock(&kpool->core.lock);
	mutex_unlock(&kpool->config_lock);
	return err;
}
