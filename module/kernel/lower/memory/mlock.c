// SPDX-License-Identifier: GPL-2.0
/*
 * Getting frames out of mlock()'s batches.
 *
 * When a page is mapped into a locked VMA, or unmapped from one, Linux takes a
 * reference and puts it in a batch for that CPU.  It looks like a pin until the batch
 * is drained, and in a small pool that may be every frame.
 */
#include <linux/cpu.h>
#include <linux/percpu.h>

#include "core/pool.h"
#include "kernel/compat.h"
#include "kernel/lower/memory/memory.h"

static DEFINE_PER_CPU(struct work_struct, drain_work);

static void drain(struct work_struct *work)
{
	pagelab_drain_this_cpu();
}

/* Does not wait.  Work for a CPU that has just gone runs on another, to no harm. */
void pagelab_drain_all_cpus(void)
{
	int cpu;

	for_each_online_cpu(cpu)
		schedule_work_on(cpu, per_cpu_ptr(&drain_work, cpu));
}

void pagelab_machine_shed_false_pins(struct pagelab_pool *pool)
{
	int cpu;

	mutex_unlock(&pool->lock);
	pagelab_drain_all_cpus();
	for_each_online_cpu(cpu)
		flush_work(per_cpu_ptr(&drain_work, cpu));
	mutex_lock(&pool->lock);
}

void __init pagelab_mlock_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		INIT_WORK(per_cpu_ptr(&drain_work, cpu), drain);
}

void pagelab_mlock_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		cancel_work_sync(per_cpu_ptr(&drain_work, cpu));
}
