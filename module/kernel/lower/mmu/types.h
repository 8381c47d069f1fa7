/* SPDX-License-Identifier: GPL-2.0 */
/* What sampling keeps in a pool. */
#ifndef PAGELAB_KERNEL_LOWER_MMU_TYPES_H
#define PAGELAB_KERNEL_LOWER_MMU_TYPES_H

#include <linux/cpumask.h>

/**
 * struct pagelab_tlbs - what clearing reference bits costs; under the pool's lock
 * @stale: CPUs that may cache entries whose bits were cleared
 * @flushes: for that reason: one for each CPU, or for each page that went alone
 */
struct pagelab_tlbs {
	cpumask_var_t stale;
	u64 flushes;
};

#endif /* PAGELAB_KERNEL_LOWER_MMU_TYPES_H */
