// SPDX-License-Identifier: GPL-2.0
/* Accounts: counters for one job in a pool that it may share. */
#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/slab.h>

#include "kernel/upper/admin/admin.h"
#include "kernel/upper/client/client.h"

static int hold(struct pagelab_client *client, struct pagelab_account *account)
{
	struct pagelab_kpool *kpool = account->kpool;
	int err = -EBUSY;

	mutex_lock(&client->lock);
	mutex_lock(&kpool->core.lock);
	if (!client->held)
		err = xa_alloc_cyclic(&kpool->accounts, &account->id, account, xa_limit_31b,
				      &kpool->last_account, GFP_KERNEL);
	if (err >= 0)
		smp_store_release(&client->held, account);	/* for PAGELAB_READ */
	mutex_unlock(&kpool->core.lock);
	mutex_unlock(&client->lock);
	return min(err, 0);
}

int pagelab_account_open(struct pagelab_client *client, struct pagelab_account_args *args)
{
	struct pagelab_kpool *kpool = pagelab_pools_use(args->pool);
	struct pagelab_account *account;
	int err = -ENOMEM;

	if (IS_ERR(kpool))
		return PTR_ERR(kpool);

	account = kzalloc(sizeof(*account), GFP_KERNEL_ACCOUNT);
	if (account) {
		account->kpool = kpool;
		account->owner = current_euid();
		account->refs = 1;
		err = hold(client, account);
	}
	if (err) {
		kfree(account);
		pagelab_pools_unuse(kpool);
		return err;
	}
	args->account = account->id;
	return 0;
}

/* Keep @account, which somebody holds now, and keep its pool in use. */
void pagelab_account_pin(struct pagelab_account *account)
{
	pagelab_pools_use_again(account->kpool);
	mutex_lock(&account->kpool->core.lock);
	account->refs++;
	mutex_unlock(&account->kpool->core.lock);
}

void pagelab_account_unpin(struct pagelab_account *account)
{
	struct pagelab_kpool *kpool = account->kpool;

	mutex_lock(&kpool->core.lock);
	pagelab_account_put(account);
	mutex_unlock(&kpool->core.lock);
	pagelab_pools_unuse(kpool);
}

void pagelab_account_close(struct pagelab_account *account)
{
	struct pagelab_kpool *kpool = account->kpool;

	mutex_lock(&kpool->core.lock);
	xa_erase(&kpool->accounts, account->id);
	mutex_unlock(&kpool->core.lock);
	pagelab_account_unpin(account);
}

/* With a reference, if the caller may add to it. */
struct pagelab_account *pagelab_account_get(struct pagelab_kpool *kpool, u32 id)
{
	struct pagelab_account *account = xa_load(&kpool->accounts, id);

	pagelab_assert_locked(&kpool->core);

	if (!account)
		return ERR_PTR(-ENOENT);
	if (!uid_eq(account->owner, current_euid()) && !capable(CAP_SYS_ADMIN))
		return ERR_PTR(-EACCES);
	account->refs++;
	return account;
}
