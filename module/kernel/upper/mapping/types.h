/* SPDX-License-Identifier: GPL-2.0 */
/* What the fault handler keeps in a pool. */
#ifndef PAGELAB_KERNEL_UPPER_MAPPING_TYPES_H
#define PAGELAB_KERNEL_UPPER_MAPPING_TYPES_H

#include <linux/types.h>

struct task_struct;

#define PAGELAB_RETRY_BITS	5

/**
 * struct pagelab_retry - a fault that was told to try again; under the pool's lock
 * @task: only ever compared
 * @region: its id
 * @page: that it faulted on
 * @error: that the next try is to fail with, or 0
 * @needs_own: it was on a read-only PTE, so the next try is to get a frame of its own
 * @expires: when @error no longer holds, in jiffies
 */
struct pagelab_retry {
	const struct task_struct *task;
	u32 region, page;
	int error;
	bool needs_own;
	unsigned long expires;
};

#endif /* PAGELAB_KERNEL_UPPER_MAPPING_TYPES_H */
