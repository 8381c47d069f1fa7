// SPDX-License-Identifier: GPL-2.0
/* The table of pools: finding them by name, and deciding when they go. */
#include <linux/capability.h>

#include "core/replace/registry.h"
#include "kernel/upper/admin/admin.h"

/*
 * Changing the table takes both locks, and reading it either.  There are two
 * because mmap() looks pools up, and debugfs may wait for the mmap lock.
 */
static DEFINE_MUTEX(admin_lock);
static DEFINE_MUTEX(table_lock);
static LIST_HEAD(pools);
static unsigned int nr_pools;

static struct pagelab_kpool *find(const char *name)
{
	struct pagelab_kpool *kpool;

	lockdep_assert(lockdep_is_held(&admin_lock) || lockdep_is_held(&table_lock));

	list_for_each_entry(kpool, &pools, listing.link)
		if (!strcmp(kpool->core.name, name))
			return kpool;
	return NULL;
}

/* The table takes a reference of its own. */
int pagelab_pools_add(struct pagelab_kpool *kpool)
{
	int err = 0;

	mutex_lock(&admin_lock);
	if (find(kpool->core.name)) {
		err = -EEXIST;
	} else if (nr_pools == PAGELAB_MAX_POOLS) {
		err = -ENOSPC;
	} else {
		kref_get(&kpool->ref);
		pagelab_debugfs_add_pool(kpool);
		mutex_lock(&table_lock);
		list_add_tail(&kpool->listing.link, &pools);
		nr_pools++;
		mutex_unlock(&table_lock);
	}
	mutex_unlock(&admin_lock);
	return err;
}

static void unlist(struct pagelab_kpool *kpool)
{
	mutex_lock(&admin_lock);
	mutex_lock(&table_lock);
	list_del(&kpool->listing.link);
	nr_pools--;
	mutex_unlock(&table_lock);
	pagelab_debugfs_remove_pool(kpool);
	mutex_unlock(&admin_lock);
	pagelab_kpool_put(kpool);
}

int pagelab_pools_remove(const char *name)
{
	struct pagelab_kpool *kpool;
	int err = 0;

	mutex_lock(&table_lock);
	kpool = find(name);
	if (!kpool || kpool->listing.dying)
		err = -ENOENT;
	else if (kpool->listing.users || !strcmp(name, PAGELAB_DEFAULT_POOL))
		err = -EBUSY;
	else
		kpool->listing.dying = true;
	mutex_unlock(&table_lock);

	if (!err)
		unlist(kpool);
	return err;
}

/* The device is closed for good, so nobody races with this. */
void pagelab_pools_remove_all(void)
{
	while (!list_empty(&pools))
		unlist(list_first_entry(&pools, struct pagelab_kpool, listing.link));
}

static struct pagelab_kpool *look_up(const char *name, bool use)
{
	struct pagelab_kpool *kpool;

	mutex_lock(&table_lock);
	kpool = find(name);
	if (!kpool || kpool->listing.dying)
		kpool = ERR_PTR(-ENOENT);
	else if (!READ_ONCE(pagelab_setting(&kpool->core, PUBLIC)) && !capable(CAP_SYS_ADMIN))
		kpool = ERR_PTR(-EACCES);
	else if (use)
		kpool->listing.users++;
	else
		kref_get(&kpool->ref);
	mutex_unlock(&table_lock);
	return kpool;
}

/* For a moment's use, until pagelab_kpool_put().  The pool may be removed meanwhile. */
struct pagelab_kpool *pagelab_pools_get(const char *name)
{
	return look_up(name, false);
}

/* The pool stays in the table until pagelab_pools_unuse(). */
struct pagelab_kpool *pagelab_pools_use(const char *name)
{
	return look_up(name, true);
}

/* One more use of a pool that is in use. */
void pagelab_pools_use_again(struct pagelab_kpool *kpool)
{
	mutex_lock(&table_lock);
	kpool->listing.users++;
	mutex_unlock(&table_lock);
}

/* Unless the pool is the default one, the caller must hold no lock. */
void pagelab_pools_unuse(struct pagelab_kpool *kpool)
{
	bool last;

	mutex_lock(&table_lock);
	last = !--kpool->listing.users && kpool->listing.temporary;
	kpool->listing.dying = last;
	mutex_unlock(&table_lock);

	if (last)
		unlist(kpool);
}

void pagelab_pools_report(struct seq_buf *out)
{
	struct pagelab_kpool *kpool;

	mutex_lock(&table_lock);
	list_for_each_entry(kpool, &pools, listing.link)
		if (!kpool->listing.dying)
			seq_buf_printf(out, "%s\n", kpool->core.name);
	mutex_unlock(&table_lock);
}

/* Every pool has a file for each tunable of each policy. */
int pagelab_pools_add_policy(const struct pagelab_policy_type *type, struct module *owner)
{
	struct pagelab_kpool *kpool;
	int err;

	mutex_lock(&admin_lock);
	err = pagelab_registry_add(type, owner);
	if (!err)
		list_for_each_entry(kpool, &pools, listing.link)
			pagelab_debugfs_add_policy(kpool, type);
	mutex_unlock(&admin_lock);
	return err;
}

void pagelab_pools_remove_policy(const struct pagelab_policy_type *type)
{
	struct pagelab_kpool *kpool;

	mutex_lock(&admin_lock);
	pagelab_registry_remove(type);
	list_for_each_entry(kpool, &pools, listing.link)
		pagelab_debugfs_remove_policy(kpool, type);
	mutex_unlock(&admin_lock);
}
