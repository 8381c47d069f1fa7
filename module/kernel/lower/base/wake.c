// SPDX-License-Identifier: GPL-2.0
/*
 * Time and wake-ups.
 *
 * A request ends in an interrupt, where the pool's lock cannot be taken.  So it goes
 * on a list, and the interrupt wakes a waiter, for whom the core collects it.  The
 * worker is for requests that nobody is waiting for.
 */
#include <linux/jiffies.h>
#include <linux/sched/clock.h>

#include "kernel/lower/base/base.h"

u64 pagelab_machine_now(void)
{
	return jiffies64_to_msecs(get_jiffies_64());
}

u64 pagelab_machine_clock(void)
{
	return local_clock();
}

void pagelab_machine_wake_daemon(struct pagelab_pool *pool)
{
	struct pagelab_kpool *kpool = to_kpool(pool);

	if (kpool->wakeups.kicked)
		return;
	WRITE_ONCE(kpool->wakeups.kicked, true);
	wake_up(&kpool->wakeups.daemon_wait);
}

static bool wake_waiters(struct pagelab_kpool *kpool, const void *key)
{
	struct pagelab_waiter *waiter;
	bool found = false;

	lockdep_assert_held(&kpool->wakeups.lock);
	hash_for_each_possible(kpool->wakeups.waiters, waiter, node, (unsigned long)key) {
		if (waiter->key != key)
			continue;
		found = true;
		if (!waiter->woken) {
			WRITE_ONCE(waiter->woken, true);
			if (waiter->task)
				wake_up_process(waiter->task);
		}
	}
	return found;
}

void pagelab_machine_wake(struct pagelab_pool *pool, const void *key)
{
	struct pagelab_kpool *kpool = to_kpool(pool);

	pagelab_assert_locked(pool);
	if (!kpool->wakeups.nr_waiters)
		return;
	spin_lock_irq(&kpool->wakeups.lock);
	wake_waiters(kpool, key);
	spin_unlock_irq(&kpool->wakeups.lock);
}

/* A store has finished @io, and its submitter has gone.  Any context. */
void pagelab_io_complete(struct pagelab_io *io)
{
	struct pagelab_kpool *kpool = to_kpool(io->region->pool);
	unsigned long flags;

	spin_lock_irqsave(&kpool->wakeups.lock, flags);
	list_add_tail(&io->link, &kpool->wakeups.completed);
	if (!wake_waiters(kpool, io->pages[0]) && !wake_waiters(kpool, &kpool->core))
		queue_work(pagelab_wq, &kpool->wakeups.reap_work);
	spin_unlock_irqrestore(&kpool->wakeups.lock, flags);
}

bool pagelab_machine_collect(struct pagelab_pool *pool, struct list_head *ios)
{
	struct pagelab_wakeups *wakeups = &to_kpool(pool)->wakeups;

	/* One that this misses is on its way to another waiter, or to the worker. */
	if (list_empty(&wakeups->completed))
		return false;
	spin_lock_irq(&wakeups->lock);
	list_splice_init(&wakeups->completed, ios);
	spin_unlock_irq(&wakeups->lock);
	return true;
}

/* Drops the pool's lock, until pagelab_end_wait().  Requests that await collection end the wait. */
void pagelab_begin_wait(struct pagelab_kpool *kpool, struct pagelab_waiter *waiter)
{
	kpool->wakeups.nr_waiters++;
	spin_lock_irq(&kpool->wakeups.lock);
	hash_add(kpool->wakeups.waiters, &waiter->node, (unsigned long)waiter->key);
	waiter->woken = !list_empty(&kpool->wakeups.completed);
	spin_unlock_irq(&kpool->wakeups.lock);
	mutex_unlock(&kpool->core.lock);
}

void pagelab_end_wait(struct pagelab_kpool *kpool, struct pagelab_waiter *waiter)
{
	spin_lock_irq(&kpool->wakeups.lock);
	hash_del(&waiter->node);
	spin_unlock_irq(&kpool->wakeups.lock);
	mutex_lock(&kpool->core.lock);
	kpool->wakeups.nr_waiters--;
}

/* @reap is the work that has the core collect requests. */
void pagelab_wakeups_init(struct pagelab_kpool *kpool, work_func_t reap)
{
	struct pagelab_wakeups *wakeups = &kpool->wakeups;

	spin_lock_init(&wakeups->lock);
	hash_init(wakeups->waiters);
	INIT_LIST_HEAD(&wakeups->completed);
	INIT_WORK(&wakeups->reap_work, reap);
	init_waitqueue_head(&wakeups->daemon_wait);
}
