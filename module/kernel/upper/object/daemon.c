// SPDX-License-Identifier: GPL-2.0
/* A live pool's pageout thread. */
#include <linux/freezer.h>
#include <linux/jiffies.h>
#include <linux/kthread.h>

#include "core/entry/entry.h"
#include "kernel/upper/object/object.h"

static int pageout_thread(void *data)
{
	struct pagelab_kpool *kpool = data;

	set_freezable();
	while (!kthread_should_stop()) {
		long timeout;
		u32 ms;

		mutex_lock(&kpool->core.lock);
		WRITE_ONCE(kpool->wakeups.kicked, false);
		ms = pagelab_pageout(&kpool->core);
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
