/* SPDX-License-Identifier: GPL-2.0 */
/* Prefetching: reading pages before they fault, on a guess or on request. */
#ifndef PAGELAB_CORE_PREFETCH_H
#define PAGELAB_CORE_PREFETCH_H

#include "core/fault.h"

/* Pages [@start, @end) of a region. */
struct pagelab_span {
	u32 start, end;
};

/* cluster.c */
struct pagelab_span pagelab_cluster_plan(struct pagelab_fault *fault, bool hit);
void pagelab_cluster_read(struct pagelab_region *region, struct pagelab_span plan);
void pagelab_cluster_expire(struct pagelab_pool *pool);

/* prepage.c */
int pagelab_prepage(struct pagelab_region *region, u32 first, u32 last, bool working_set_only);

#endif /* PAGELAB_CORE_PREFETCH_H */
