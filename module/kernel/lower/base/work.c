// SPDX-License-Identifier: GPL-2.0
/* The module's own workqueue, so that unloading can wait for all that it has put off. */
#include "kernel/lower/base/base.h"

struct workqueue_struct *pagelab_wq;

int __init pagelab_work_init(void)
{
	pagelab_wq = alloc_workqueue("pagelab", WQ_UNBOUND, 0);
	return pagelab_wq ? 0 : -ENOMEM;
}

void pagelab_work_exit(void)
{
	destroy_workqueue(pagelab_wq);
}
