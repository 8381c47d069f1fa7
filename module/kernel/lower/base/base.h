/* SPDX-License-Identifier: GPL-2.0 */
/* The bottom of the module: time, wake-ups, deferred work and the tracepoints. */
#ifndef PAGELAB_KERNEL_LOWER_BASE_H
#define PAGELAB_KERNEL_LOWER_BASE_H

#include "kernel/kpool.h"

/* What a wait returns to a fault that may not sleep. */
#define PAGELAB_WOULD_WAIT	(-EINPROGRESS)

/**
 * struct pagelab_waiter - a task that waits, on its own stack; under the wake-ups' lock
 * @node: in their table
 * @key: what it waits for; only ever compared
 * @task: to wake, or NULL if it spins
 * @woken: the wait is over.  The waiter reads this without the lock.
 */
struct pagelab_waiter {
	struct hlist_node node;
	const void *key;
	struct task_struct *task;
	bool woken;
};

/* wake.c */
void pagelab_wakeups_init(struct pagelab_kpool *kpool, work_func_t reap);
void pagelab_begin_wait(struct pagelab_kpool *kpool, struct pagelab_waiter *waiter);
void pagelab_end_wait(struct pagelab_kpool *kpool, struct pagelab_waiter *waiter);
void pagelab_io_complete(struct pagelab_io *io);

/* work.c */
extern struct workqueue_struct *pagelab_wq;
int pagelab_work_init(void);
void pagelab_work_exit(void);

#endif /* PAGELAB_KERNEL_LOWER_BASE_H */
