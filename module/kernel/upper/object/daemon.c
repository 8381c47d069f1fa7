// SPDX-License-Identifier: GPL-2.0
/* A live pool's pageout thread. */
#include <linux/freezer.h>
#include <linux/jiffies.h>
#include <linux/kthread.h>

#include "core/entry/entry.h"
#include "core/page/page.h"
#include "core/trace.h"
#include "kernel/upper/object/object.h"

/* A curve is some dozens of events, so it is traced only this often in a window. */
#define CURVES_PER_WINDOW	4

static void trace_point(void *unused, const struct pagelab_region *region, u64 frames, u32 rate)
{
	trace_pagelab_curve(region, frames, rate);
}

/* May drop the lock. */
static void trace_curves(struct pagelab_pool *pool, u64 *last)
{
	struct pagelab_region *region;
	unsigned long id;

	if (pagelab_now(pool) - *last < pagelab_setting(pool, WINDOW) / CURVES_PER_WINDOW)
		return;
	*last = pagelab_now(pool);
	xa_for_each(&pool->regions, id, region) {
		if (!region->usage.curve)
			continue;
		pagelab_curve_outline(region, trace_point, NULL);
		pagelab_pace(pool, 1 + region->usage.curve->nr_bins);
	}
}

static int pageout_thread(void *data)
{
	struct pagelab_kpool *kpool = data;
	u64 curves_traced = 0;

	set_freezable();
	while (!kthread_should_stop()) {
		long timeout;
		u32 ms;

		mutex_lock(&kpool->core.lock);
		WRITE_ONCE(kpool->wakeups.kicked, false);
		ms = pagelab_pageout(&kpool->core);
		if (trace_pagelab_curve_enabled())
			trace_curves(&kpool->core, &curves_traced);
		pagelab_audit_if_due(kpool);
		mutex_unlock(&kpool->core.lock);

		timeout = ms == PAGELAB_FOREVER ? MAX_SCHEDULE_TIMEOUT : msecs_to_jiffies(ms ?: 1);
		wait_event_freezable_timeout(kpool->wakeups.daemon_wait,
					     READ_ONCE(kpool->wakeups.kicked) || kthread_should_stop(),
					     timeout);
		cond_resched();
	}
	return 0;
}

int pagelab_daemon_start(struct pagelab_kpool *kpool)
{
	struct task_struct *daemon;

	if (kpool->core.mode != PAGELAB_LIVE)
		return 0;

	daemon = kthread_run(pageout_thread, kpool, "pagelab/%s", kpool->core.name);
	if (IS_ERR(daemon))
		return PTR_ERR(daemon);
	kpool->daemon = daemon;
	return 0;
}

void pagelab_daemon_stop(struct pagelab_kpool *kpool)
{
	if (kpool->daemon)
		kthread_stop(kpool->daemon);
}
