// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting, and getting finished requests back to the core.
 *
 * A request ends in an interrupt, where the pool's lock cannot be taken.  Handing
 * it to a worker, who would then wake the fault, would cost each major fault a
 * second context switch.  So the interrupt wakes the waiter, who tells the core
 * itself.  The worker is for requests that nobody is waiting for.
 */
#include <linux/sched/clock.h>
#include <linux/sched/signal.h>
#include <linux/sched/stat.h>

#include "core/internal.h"
#include "kernel/internal.h"
#include "kernel/store/store.h"

/* One that spins has no @task to wake. */
struct waiter {
	struct hlist_node node;
	const void *key;
	struct task_struct *task;
	bool woken;
};

static bool wake_waiters(struct pagelab_kpool *kpool, const void *key)
{
	struct waiter *waiter;
	bool found = false;

	lockdep_assert_held(&kpool->wait_lock);
	hash_for_each_possible(kpool->waiters, waiter, node, (unsigned long)key) {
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

	lockdep_assert_held(&pool->lock);
	if (!kpool->nr_waiters)
		return;
	spin_lock_irq(&kpool->wait_lock);
	wake_waiters(kpool, key);
	spin_unlock_irq(&kpool->wait_lock);
}

/* A store has finished @io.  Any context. */
void pagelab_io_complete(struct pagelab_io *io, int error)
{
	struct pagelab_kpool *kpool = to_kpool(io->region->pool);
	unsigned long flags;

	io->error = error;
	spin_lock_irqsave(&kpool->wait_lock, flags);
	list_add_tail(&io->link, &kpool->completed);
	if (!wake_waiters(kpool, io->pages[0]) && !wake_waiters(kpool, &kpool->core))
		queue_work(pagelab_wq, &kpool->reap_work);
	spin_unlock_irqrestore(&kpool->wait_lock, flags);
}

/* Tell the core of finished requests.  If there were any, this may drop the lock. */
static bool reap(struct pagelab_kpool *kpool)
{
	struct pagelab_io *io, *next;
	LIST_HEAD(ios);

	if (list_empty(&kpool->completed))
		return false;
	spin_lock_irq(&kpool->wait_lock);
	list_splice_init(&kpool->completed, &ios);
	spin_unlock_irq(&kpool->wait_lock);

	list_for_each_entry_safe(io, next, &ios, link)
		pagelab_io_done(io);
	pagelab_io_submit(&kpool->core);
	return true;
}

static void reap_work(struct work_struct *work)
{
	struct pagelab_kpool *kpool = container_of(work, struct pagelab_kpool, reap_work);

	mutex_lock(&kpool->core.lock);
	reap(kpool);
	mutex_unlock(&kpool->core.lock);
}

/* Drops the pool's lock, until end_wait(). */
static void begin_wait(struct pagelab_kpool *kpool, struct waiter *waiter)
{
	kpool->nr_waiters++;
	spin_lock_irq(&kpool->wait_lock);
	hash_add(kpool->waiters, &waiter->node, (unsigned long)waiter->key);
	waiter->woken = !list_empty(&kpool->completed);
	spin_unlock_irq(&kpool->wait_lock);
	mutex_unlock(&kpool->core.lock);
}

static void end_wait(struct pagelab_kpool *kpool, struct waiter *waiter)
{
	spin_lock_irq(&kpool->wait_lock);
	hash_del(&waiter->node);
	spin_unlock_irq(&kpool->wait_lock);
	mutex_lock(&kpool->core.lock);
	kpool->nr_waiters--;
}

/* Drops the pool's lock.  False if the time ran out. */
static bool sleep_on(struct pagelab_kpool *kpool, const void *key, long timeout, unsigned int state)
{
	struct waiter waiter = { .key = key, .task = current };

	begin_wait(kpool, &waiter);
	set_current_state(state);
	if (!READ_ONCE(waiter.woken))
		timeout = state == TASK_INTERRUPTIBLE ? schedule_timeout(timeout) :
							io_schedule_timeout(timeout);
	__set_current_state(TASK_RUNNING);
	end_wait(kpool, &waiter);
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
	    kpool->nr_waiters || !single_task_running())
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
	struct waiter waiter = { .key = key };

	begin_wait(kpool, &waiter);
	/* No cpu_relax(): for each one, QEMU's emulator takes the lock that its disk needs. */
	while (!READ_ONCE(waiter.woken) && single_task_running() && local_clock() < until)
		barrier();
	end_wait(kpool, &waiter);
}

/* A system call can fault while it holds locks that a store in a file needs. */
static bool may_wait_for_itself(struct pagelab_pool *pool, struct pagelab_kfault *kfault)
{
	return kfault && !(kfault->vmf->flags & FAULT_FLAG_USER) &&
	       (!list_empty(&pool->files) || pagelab_store_is_file(pool->store));
}

static bool waits_for_itself(struct pagelab_pool *pool, struct pagelab_kfault *kfault)
{
	/* A few callers, such as ptrace, do not let a fault release the mmap lock. */
	bool blocks_faults = !kfault->file && mmap_lock_is_contended(kfault->vmf->vma->vm_mm);
	struct pagelab_region *region;

	list_for_each_entry(region, &pool->files, file)
		if (pagelab_file_waits_for_current(region->store, blocks_faults))
			return true;
	return pagelab_store_is_file(pool->store) &&
	       pagelab_file_waits_for_current(pool->store, blocks_faults);
}

/* Look for a deadlock after each "fault_timeout".  Failing the system call releases its lock. */
static int wait_warily(struct pagelab_kpool *kpool, struct pagelab_kfault *kfault, const void *key,
		       u32 timeout)
{
	u64 now = pagelab_machine_now();
	bool in_time;

	if (now >= kfault->deadline) {
		if (kfault->deadline && waits_for_itself(&kpool->core, kfault))
			return -EDEADLK;
		kfault->deadline = now + pagelab_setting(&kpool->core, FAULT_TIMEOUT);
	}

	in_time = sleep_on(kpool, key, msecs_to_jiffies(min_t(u64, timeout, kfault->deadline - now)),
			   TASK_KILLABLE);
	return reap(kpool) || in_time || timeout == PAGELAB_FOREVER ? 0 : -ETIMEDOUT;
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
		reap(kpool);
		return 0;
	}
	err = pagelab_machine_expect_waits(fault);
	if (err)
		return err;
	if (signal_pending_state(states[how], current))
		return -EINTR;
	if (may_wait_for_itself(pool, kfault)) {
		err = wait_warily(kpool, kfault, key, timeout);
	} else {
		in_time = sleep_on(kpool, key, timeout == PAGELAB_FOREVER ? MAX_SCHEDULE_TIMEOUT :
					       msecs_to_jiffies(timeout), states[how]);
		err = reap(kpool) || in_time ? 0 : -ETIMEDOUT;
	}
	/* No frame came free, and some may only seem to be pinned. */
	if (err == -ETIMEDOUT && !pool->nr_ios)
		pagelab_drain_all_cpus();
	return err;
}

void pagelab_wait_init(struct pagelab_kpool *kpool)
{
	spin_lock_init(&kpool->wait_lock);
	hash_init(kpool->waiters);
	INIT_LIST_HEAD(&kpool->completed);
	INIT_WORK(&kpool->reap_work, reap_work);
}
