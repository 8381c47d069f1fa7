/* SPDX-License-Identifier: GPL-2.0 */
/* What wake-ups keep in a pool. */
#ifndef PAGELAB_KERNEL_LOWER_BASE_TYPES_H
#define PAGELAB_KERNEL_LOWER_BASE_TYPES_H

#include <linux/hashtable.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

/**
 * struct pagelab_wakeups - a pool's waiters, and the news that they wait for
 * @lock: covers @waiters and @completed; taken in interrupts
 * @waiters: tasks in pagelab_machine_wait(), by key
 * @completed: requests that the core has yet to collect
 * @reap_work: has it collect them, if no waiter will
 * @nr_waiters: at least as many as there are; under the pool's lock
 * @daemon_wait: where the pageout thread sleeps
 * @kicked: it is to run now; set and cleared under the pool's lock
 */
struct pagelab_wakeups {
	spinlock_t lock;	/* see above */
	DECLARE_HASHTABLE(waiters, 5);
	struct list_head completed;
	struct work_struct reap_work;

	unsigned int nr_waiters;
	wait_queue_head_t daemon_wait;
	bool kicked;
};

#endif /* PAGELAB_KERNEL_LOWER_BASE_TYPES_H */
