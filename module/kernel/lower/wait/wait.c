// SPDX-License-Identifier: GPL-2.0
/* Sleeping, or spinning, until a key is woken. */
#include <linux/sched/clock.h>
#include <linux/sched/signal.h>
#include <linux/sched/stat.h>

#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/wait/wait.h"

/* Drops the pool's lock.  False if the time ran out. */
static bool sleep_on(struct pagelab_kpool *kpool, const void *key, long timeout, unsigned int state)
{
	struct pagelab_waiter waiter = { .key = key, .task = current };

	pagelab_begin_wait(kpool, &waiter);
	set_current_state(state);
	if (!READ_ONCE(waiter.woken))
		timeout = state == TASK_INTERRUPTIBLE ? schedule_timeout(timeout) :
							io_schedule_timeout(timeout);
	__set_current_state(TASK_RUNNING);
	pagelab_end_wait(kpool, &waiter);
	return waiter.woken || timeout;
}

/*
 * A fast store answers sooner than a CPU can go idle and wake up again.  A fault
 * spins only for its own read, for "poll" in all, and if it is alone in waiting:
 * several that spun would starve a virtual disk of the host's CPUs.
 */
static bool may_spin(struct pagelab_kpool *kpool, struct pagelab_kfault *kfault)
{
	u64 allowed = (u64)pagelab_setting(&kpool->core, POLL) * NSEC_PER_USEC;

	if (!kfault || !kfault->core.io || kfault->vmf->flags & FAULT_FLAG_RETRY_NOWAIT ||
	    kpool->wakeups.nr_waiters || !single_task_running())
		return false;
	/* Direct I/O faults inside its own plug, which holds the read back until we sleep. */
	if (current->plug)
		return false;
	if (!kfault->spin_until)
		kfault->spin_until = local_clock() + allowed;
	return local_clock() < kfault->spin_until;
}

/* Drops the pool's lock, but not the mmap or VMA lock, so the fault needs no retry. */
static void spin_on(struct pagelab_kpool *kpool, const void *key, u64 until)
{
	struct pagelab_waiter waiter = { .key = key };

	pagelab_begin_wait(kpool, &waiter);
	/* No cpu_relax(): for each one, QEMU's emulator takes the lock that its disk needs. */
	while (!READ_ONCE(waiter.woken) && single_task_running() && local_clock() < until)
		barrier();
	pagelab_end_wait(kpool, &waiter);
}

/* Look for a deadlock after each "fault_timeout".  Failing the system call releases its lock. */
static int wait_warily(struct pagelab_kpool *kpool, struct pagelab_kfault *kfault, const void *key,
		       u32 timeout)
{
	u64 now = pagelab_machine_now();
	bool in_time;

	if (now >= kfault->deadline) {
		if (kfault->deadline && pagelab_waits_for_itself(&kpool->core, kfault))
			return -EDEADLK;
		kfault->deadline = now + pagelab_setting(&kpool->core, FAULT_TIMEOUT);
	}

	in_time = sleep_on(kpool, key, msecs_to_jiffies(min_t(u64, timeout, kfault->deadline - now)),
			   TASK_KILLABLE);
	return in_time || timeout == PAGELAB_FOREVER ? 0 : -ETIMEDOUT;
}

int pagelab_machine_wait(struct pagelab_pool *pool, struct pagelab_fault *fault,
			 const void *key, u32 timeout, enum pagelab_wait how)
{
	static const unsigned int states[] = {
		[PAGELAB_WAIT_KILLABLE]		= TASK_KILLABLE,
		[PAGELAB_WAIT_SUSPENDED]	= TASK_INTERRUPTIBLE,
		[PAGELAB_WAIT_UNINTERRUPTIBLE]	= TASK_UNINTERRUPTIBLE,
	};
	struct pagelab_kfault *kfault = to_kfault(fault);
	struct pagelab_kpool *kpool = to_kpool(pool);
	bool in_time;
	int err;

	if (may_spin(kpool, kfault)) {
		spin_on(kpool, key, kfault->spin_until);
		return 0;
	}
	err = pagelab_machine_expect_waits(fault);
	if (err)
		return err;
	if (signal_pending_state(states[how], current))
		return -EINTR;
	if (pagelab_may_wait_for_itself(pool, kfault)) {
		err = wait_warily(kpool, kfault, key, timeout);
	} else {
		in_time = sleep_on(kpool, key, timeout == PAGELAB_FOREVER ? MAX_SCHEDULE_TIMEOUT :
					       msecs_to_jiffies(timeout), states[how]);
		err = in_time ? 0 : -ETIMEDOUT;
	}
	/* No frame came free, and some may only seem to be pinned. */
	if (err == -ETIMEDOUT && !pool->io.nr)
		pagelab_drain_all_cpus();
	return err;
}
