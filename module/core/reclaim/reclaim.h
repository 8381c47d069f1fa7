/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reclaim: taking frames from pages.
 *
 * demand.c and pressure.c say how many and for how long to try, choose.c from which
 * region, isolate.c which pages, and evict.c sees them out.  All but isolating may
 * drop the lock.
 */
#ifndef PAGELAB_CORE_RECLAIM_H
#define PAGELAB_CORE_RECLAIM_H

#include "core/fault.h"

#define PAGELAB_BATCH	32

/**
 * struct pagelab_reclaim - one batch of pages on their way out
 * @pool: whose
 * @fault: the fault that needs a frame, or NULL
 * @reason: for the tracepoint
 * @wanted: the most pages to take, up to PAGELAB_BATCH
 * @payer: take only the frames that it pays for, unless it is PAGELAB_ANY_PAYER
 * @scan_limit: stop when the "scanned" counter gets here; 0 for no limit
 * @sliced: stop when @steps run out, as the caller will drop the lock and go on
 * @steps: left in this slice
 * @paused: they ran out
 * @ring: the pages among which it has been looking
 * @ring_of: the one region that those are of, or NULL.  Only compared, as it may have gone.
 * @blind: the search has taken too long, so ask neither the policy nor the reference bits
 * @desperate: nothing else can go, so ignore the rules that are only preferences
 * @use_reserve: the store's last slots may be used
 * @nr: pages in @batch
 * @batch: pages that are UNMAPPING
 *
 * It lives on its caller's stack.  Pages in @batch are that caller's while the lock is
 * dropped: faults wait for them, and nobody frees them.  But a discard may make one an
 * orphan, or pass it to a relative and so change its ->region.
 */
struct pagelab_reclaim {
	struct pagelab_pool *pool;
	struct pagelab_fault *fault;
	enum pagelab_reason reason;
	u32 wanted;
	u32 payer;
	u64 scan_limit;
	bool sliced;
	u32 steps;
	bool paused;
	u32 ring;
	const struct pagelab_region *ring_of;
	bool blind;
	bool desperate;
	bool use_reserve;
	u32 nr;
	struct pagelab_page *batch[PAGELAB_BATCH];
};

/* demand.c */
int pagelab_find_frame(struct pagelab_fault *fault, u32 *frame);
int pagelab_make_room(struct pagelab_fault *fault);
int pagelab_frame_await(struct pagelab_pool *pool, struct pagelab_fault *fault, u32 *frame);
void pagelab_reclaim_ahead(struct pagelab_fault *fault, u32 nr);
void pagelab_pageout_demand(struct pagelab_region *region);
int pagelab_shrink(struct pagelab_pool *pool);

/* pressure.c */
void pagelab_give_back(struct pagelab_pool *pool, u32 payer, u32 nr);

/* choose.c */
u32 pagelab_reclaim(struct pagelab_reclaim *rc);
u32 pagelab_reclaim_from(struct pagelab_reclaim *rc, struct pagelab_region *region);
u32 pagelab_reclaim_desperately(struct pagelab_reclaim *rc, struct pagelab_region *only);
u32 pagelab_reclaim_any(struct pagelab_reclaim *rc);
void pagelab_reclaim_overdraft(struct pagelab_pool *pool);
void pagelab_reclaim_excess(struct pagelab_region *region);

/* evict.c */
u32 pagelab_evict(struct pagelab_reclaim *rc);
u32 pagelab_evict_range(struct pagelab_region *region, u32 first, u32 last,
			enum pagelab_reason reason);

/* isolate.c */
void pagelab_isolate(struct pagelab_reclaim *rc, struct pagelab_region *region);
void pagelab_isolate_paid_for(struct pagelab_reclaim *rc, struct pagelab_region *region);
bool pagelab_can_leave(struct pagelab_reclaim *rc, struct pagelab_page *page);
void pagelab_batch_add(struct pagelab_reclaim *rc, struct pagelab_page *page);

/* discard.c */
void pagelab_let_go(struct pagelab_region *region, struct pagelab_page *page);
void pagelab_discard(struct pagelab_region *region, u32 first, u32 last);

#endif /* PAGELAB_CORE_RECLAIM_H */
