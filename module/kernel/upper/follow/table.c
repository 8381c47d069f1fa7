// SPDX-License-Identifier: GPL-2.0
/* The table of followed tasks, and counting their outside pages while they make no calls. */
#include <linux/hashtable.h>

#include "kernel/lower/base/base.h"
#include "kernel/upper/follow/follow.h"

#define WATCH_INTERVAL	(HZ / 10)

static DEFINE_HASHTABLE(table, 10);
static DEFINE_RAW_SPINLOCK(table_lock);
static unsigned int table_size;

/* NULL if it is not followed.  Needs RCU. */
struct pagelab_task *pagelab_task_find(const struct task_struct *task)
{
	struct pagelab_task *followed;

	hash_for_each_possible_rcu(table, followed, node, (unsigned long)task)
		if (followed->task == task)
			break;
	return followed;
}

/* Only the task itself takes its record out. */
struct pagelab_task *pagelab_task_current(void)
{
	struct pagelab_task *followed;

	rcu_read_lock();
	followed = pagelab_task_find(current);
	rcu_read_unlock();
	return followed;
}

void pagelab_tasks_add(struct pagelab_task *followed)
{
	raw_spin_lock(&table_lock);
	hash_add_rcu(table, &followed->node, (unsigned long)followed->task);
	WRITE_ONCE(table_size, table_size + 1);
	raw_spin_unlock(&table_lock);
}

void pagelab_tasks_remove(struct pagelab_task *followed)
{
	raw_spin_lock(&table_lock);
	hash_del_rcu(&followed->node);
	WRITE_ONCE(table_size, table_size - 1);
	raw_spin_unlock(&table_lock);
}

unsigned int pagelab_tasks_count(void)
{
	return READ_ONCE(table_size);
}

static void count_outside(struct work_struct *work)
{
	struct pagelab_task *followed;
	struct pagelab_space *space;
	unsigned int bucket;

	rcu_read_lock();
	hash_for_each_rcu(table, bucket, followed, node) {
		space = smp_load_acquire(&followed->space);	/* see finish_exec() */
		if (space)
			pagelab_outside_count(space);
	}
	rcu_read_unlock();
	queue_delayed_work(pagelab_wq, to_delayed_work(work), WATCH_INTERVAL);
}

static DECLARE_DELAYED_WORK(watch_work, count_outside);

void pagelab_tasks_watch(void)
{
	queue_delayed_work(pagelab_wq, &watch_work, WATCH_INTERVAL);
}

void pagelab_tasks_unwatch(void)
{
	cancel_delayed_work_sync(&watch_work);
}
