/* SPDX-License-Identifier: GPL-2.0 */
/* What prefetching keeps in a region.  The pool's lock covers it. */
#ifndef PAGELAB_CORE_PREFETCH_TYPES_H
#define PAGELAB_CORE_PREFETCH_TYPES_H

#include <linux/types.h>

#define PAGELAB_STREAMS	4

/* A run of faults on consecutive pages.  [@start, @end) was read last. */
struct pagelab_stream {
	u32 start, end;
	bool downward;
};

#endif /* PAGELAB_CORE_PREFETCH_TYPES_H */
