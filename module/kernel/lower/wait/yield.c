// SPDX-License-Identifier: GPL-2.0
/*
 * Letting others have the pool's lock.
 *
 * A mutex is handed to a task that has slept on it.  One that spins gets no such promise,
 * and would lose each race to a holder that unlocks and locks again at once.
 */
#include <linux/sched.h>
#include <linux/sched/clock.h>

#include "core/pool.h"

/* The spinner's CPU may be a virtual one that is not running. */
#define MAX_WAIT_NS	NSEC_PER_MSEC

static bool has_spinner(struct mutex *lock)
{
#if defined(CONFIG_MUTEX_SPIN_ON_OWNER) && !defined(CONFIG_PREEMPT_RT)
	return osq_is_locked(&lock->osq);
#else
	return false;
#endif
}

void pagelab_machine_yield(struct pagelab_pool *pool)
{
	u64 until = local_clock() + MAX_WAIT_NS;

	mutex_unlock(&pool->lock);
	while (has_spinner(&pool->lock) && !mutex_is_locked(&pool->lock) && local_clock() < until)
		cpu_relax();
	cond_resched();
	mutex_lock(&pool->lock);
}
