/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel measures beside the core. */
#ifndef PAGELAB_KERNEL_UPPER_OBJECT_TYPES_H
#define PAGELAB_KERNEL_UPPER_OBJECT_TYPES_H

#include "core/stats.h"

/* Four buckets to each power of two, up to 2^40 ns. */
#define PAGELAB_LATENCY_BUCKETS	156

/* How long faults took.  Covered by the pool's lock. */
struct pagelab_timing {
	u64 latency[PAGELAB_LATENCY_BUCKETS][PAGELAB_NR_KINDS];
	u64 stall_ns;
};

#endif /* PAGELAB_KERNEL_UPPER_OBJECT_TYPES_H */
