/* SPDX-License-Identifier: GPL-2.0 */
/* What the core's files offer each other.  All of it needs the pool's lock. */
#ifndef PAGELAB_CORE_INTERNAL_H
#define PAGELAB_CORE_INTERNAL_H

#include <linux/errno.h>
#include <linux/sched.h>

#include "core/page.h"
#include "core/pool.h"

#define pagelab_setting(pool, name)	((pool)->setting[PAGELAB_SET_##name])

static inline bool pagelab_is_live(const struct pagelab_pool *pool)
{
	return pool->mode == PAGELAB_LIVE;
}

/* In milliseconds or references: settings treat the two alike. */
static inline u64 pagelab_now(const struct pagelab_pool *pool)
{
	return pagelab_is_live(pool) ? pagelab_machine_now() : pool->references;
}

/* The fewest frames in which a program can make progress. */
static inline u32 pagelab_min_frames(const struct pagelab_pool *pool)
{
	return pagelab_is_live(pool) ? PAGELAB_MIN_FRAMES : 1;
}

/* Let faults in, in the middle of a long job. */
static inline void pagelab_yield(struct pagelab_pool *pool)
{
	mutex_unlock(&pool->lock);
	cond_resched();
	mutex_lock(&pool->lock);
}

/* Spreads every bit of @x over the result. */
static inline u64 pagelab_mix(u64 x)
{
	x = (x ^ x >> 32) * 0x9e3779b97f4a7c15ULL;
	x = (x ^ x >> 29) * 0xbf58476d1ce4e5b9ULL;
	return x ^ x >> 32;
}

/* slot.c */
void pagelab_slot_get(struct pagelab_store *store, u32 slot);
void pagelab_slot_put(struct pagelab_store *store, u32 slot);
int pagelab_slot_allow_sharing(struct pagelab_store *store);
bool pagelab_slot_available(const struct pagelab_page *page, bool use_reserve);
void pagelab_slot_assign(struct pagelab_page *page);
bool pagelab_store_full(const struct pagelab_store *store);
bool pagelab_store_overdrawn(const struct pagelab_store *store);

/* frame.c */
u32 pagelab_frame_take(struct pagelab_pool *pool, struct pagelab_fault *fault);
int pagelab_frame_await(struct pagelab_pool *pool, struct pagelab_fault *fault, u32 *frame);
void pagelab_frame_free(struct pagelab_pool *pool, u32 frame);
void pagelab_cache_add(struct pagelab_page *page);
void pagelab_cache_release(struct pagelab_page *page);
bool pagelab_cache_shrink(struct list_head *list);

/* io.c */
bool pagelab_io_add(struct pagelab_page *page, bool write);
void pagelab_io_close(struct pagelab_pool *pool);
int pagelab_io_keep_step(struct pagelab_pool *pool, struct pagelab_fault *fault);

/* read.c */
bool pagelab_is_stored(struct pagelab_region *region, u32 index);
bool pagelab_read_early(struct pagelab_region *region, u32 index, u32 frame,
			enum pagelab_page_state state);
int pagelab_prepage(struct pagelab_region *region, u32 first, u32 last, bool working_set_only);
void pagelab_read_done(struct pagelab_page *page, struct pagelab_fault *fault, int error);

/* cluster.c */
struct pagelab_span {
	u32 start, end;
};

struct pagelab_span pagelab_cluster_plan(struct pagelab_fault *fault, bool hit);
void pagelab_cluster_read(struct pagelab_region *region, struct pagelab_span plan);
void pagelab_cluster_expire(struct pagelab_pool *pool);

/* writeback.c */
bool pagelab_write(struct pagelab_page *page, bool use_reserve);
void pagelab_write_done(struct pagelab_page *page, int error);
void pagelab_clean_idle(struct pagelab_region *region);

/* instance.c */
int pagelab_policy_switch(struct pagelab_pool *pool, const struct pagelab_registration *to,
			  bool global);
int pagelab_policy_attach(struct pagelab_region *region);
void pagelab_policy_detach(struct pagelab_region *region);
u32 *pagelab_tuning(struct pagelab_pool *pool, u32 place, const struct pagelab_registration *of);
void pagelab_policy_miss(struct pagelab_page *page);
void pagelab_policy_insert(struct pagelab_page *page);
void pagelab_policy_evict(struct pagelab_page *page);
void pagelab_policy_remove(struct pagelab_page *page);
void pagelab_policy_sampled(struct pagelab_policy *policy, u32 nr);
struct pagelab_page *pagelab_policy_victim(struct pagelab_policy *policy);

/* settle.c */
void pagelab_token_try(struct pagelab_fault *fault);
void pagelab_admit(struct pagelab_fault *fault, struct pagelab_page *page);
void pagelab_settle(struct pagelab_page *page);
void pagelab_recent_remove(struct pagelab_page *page);
void pagelab_settle_stale(struct pagelab_region *region);
bool pagelab_settle_early(struct pagelab_region *region, const struct pagelab_fault *fault);
bool pagelab_is_awaited(struct pagelab_page *page);

/* sample.c */
bool pagelab_clear_reference(struct pagelab_page *page);
void pagelab_note_use(struct pagelab_page *page);
void pagelab_note_minor_fault(struct pagelab_page *page);
void pagelab_unmap(struct pagelab_page *page);
void pagelab_sample_flush(struct pagelab_pool *pool);
void pagelab_sample_for_tick(struct pagelab_region *region, u32 epochs);
void pagelab_sample_for_fault(struct pagelab_region *region);

/* workingset.c */
void pagelab_usage_touch(struct pagelab_page *page);
void pagelab_usage_forget(struct pagelab_region *region, u16 last_used);
void pagelab_usage_fault(struct pagelab_region *region);
void pagelab_usage_next_epoch(struct pagelab_region *region);
void pagelab_usage_end_epoch(struct pagelab_region *region);
void pagelab_usage_note_peak(struct pagelab_region *region);
void pagelab_usage_exit(struct pagelab_region *region);
bool pagelab_usage_recent(const struct pagelab_region *region, u16 last_used);
bool pagelab_usage_paused(const struct pagelab_region *region);
void pagelab_timer_start(struct pagelab_timer *timer, const struct pagelab_pool *pool, u64 now);
u32 pagelab_timer_expire(struct pagelab_timer *timer, const struct pagelab_pool *pool, u64 now);

/* A stamp too old to be in any window. */
static inline u16 pagelab_usage_never(const struct pagelab_region *region)
{
	return region->usage.epoch - PAGELAB_EPOCH_RING;
}

/* evict.c */
#define PAGELAB_BATCH	32

enum pagelab_reason {
	PAGELAB_BY_DAEMON,
	PAGELAB_BY_FAULT,
	PAGELAB_BY_SHRINK,
	PAGELAB_BY_TRIM,
	PAGELAB_BY_SUSPEND,
	PAGELAB_BY_ADVICE,
	PAGELAB_BY_PRESSURE,
};

/**
 * struct pagelab_reclaim - one batch of pages on their way out
 * @pool: whose
 * @fault: the fault that needs a frame, or NULL
 * @reason: for the tracepoint
 * @wanted: the most pages to take, up to PAGELAB_BATCH
 * @payer: take only the frames that it pays for, unless it is PAGELAB_ANY_PAYER
 * @scan_limit: stop when the "scanned" counter gets here; 0 for no limit
 * @desperate: nothing else can go, so ignore the rules that are only preferences
 * @use_reserve: the store's last slots may be used
 * @nr: pages in @batch
 * @batch: pages that are UNMAPPING
 */
struct pagelab_reclaim {
	struct pagelab_pool *pool;
	struct pagelab_fault *fault;
	enum pagelab_reason reason;
	u32 wanted;
	u32 payer;
	u64 scan_limit;
	bool desperate;
	bool use_reserve;
	u32 nr;
	struct pagelab_page *batch[PAGELAB_BATCH];
};

void pagelab_isolate(struct pagelab_reclaim *rc, struct pagelab_region *region);
void pagelab_isolate_paid_for(struct pagelab_reclaim *rc, struct pagelab_region *region);
u32 pagelab_evict(struct pagelab_reclaim *rc);
u32 pagelab_evict_range(struct pagelab_region *region, u32 first, u32 last,
			enum pagelab_reason reason);
void pagelab_put_back(struct pagelab_page *page);

/* reclaim.c */
u32 pagelab_reclaim(struct pagelab_reclaim *rc);
u32 pagelab_reclaim_any(struct pagelab_reclaim *rc);
void pagelab_reclaim_overdraft(struct pagelab_pool *pool);
int pagelab_make_room(struct pagelab_fault *fault);
int pagelab_find_frame(struct pagelab_fault *fault, u32 *frame);
void pagelab_reclaim_ahead(struct pagelab_fault *fault, u32 nr);
void pagelab_reclaim_excess(struct pagelab_region *region);
int pagelab_shrink(struct pagelab_pool *pool);

static inline bool pagelab_pays_for(u32 payer, const struct pagelab_page *page)
{
	return payer == PAGELAB_ANY_PAYER || payer == pagelab_machine_payer(page);
}

static inline u32 pagelab_pool_leaving(const struct pagelab_pool *pool)
{
	return pool->nr[PAGELAB_UNMAPPING] + pool->nr[PAGELAB_LEAVING];
}

/* Frames that are available, or will be once the writes in flight are done. */
static inline u32 pagelab_pool_expected(const struct pagelab_pool *pool)
{
	return pagelab_pool_available(pool) + pagelab_pool_leaving(pool);
}

/* pageout.c */
void pagelab_pageout_demand(struct pagelab_region *region);

/* tick.c */
void pagelab_tick(struct pagelab_pool *pool, u32 epochs);

/* quota.c */
void pagelab_balance(struct pagelab_pool *pool);
void pagelab_quota_check(struct pagelab_region *region);
u32 pagelab_region_wall(const struct pagelab_region *region);
u32 pagelab_region_capacity(const struct pagelab_region *region);
u64 pagelab_guaranteed(struct pagelab_pool *pool, const struct pagelab_region *except);

/* load.c */
void pagelab_load_tick(struct pagelab_pool *pool);
void pagelab_load_resume_waiting(struct pagelab_pool *pool);

static inline bool pagelab_is_suspended(const struct pagelab_region *region)
{
	return !list_empty(&region->suspended);
}

/* fork.c */
int pagelab_unshare_fault(struct pagelab_fault *fault, struct pagelab_page *page);
void pagelab_unshare_evicted(struct pagelab_page *page);
bool pagelab_disown(struct pagelab_page *page, struct pagelab_region *region);

/* settings-table.c and preset.c */
void pagelab_settings_resolve(struct pagelab_pool *pool);
bool pagelab_preset_name(u32 n, char word[PAGELAB_NAME_SIZE]);
int pagelab_preset_apply(struct pagelab_pool *pool, u32 n, struct pagelab_message *why);
bool pagelab_preset_derive(const struct pagelab_pool *pool, enum pagelab_setting_id id, u32 *value);

#endif /* PAGELAB_CORE_INTERNAL_H */
