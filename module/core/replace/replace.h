/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Replacement: keeping policies informed, and answering their questions.
 *
 * A policy holds exactly the LISTED pages and its ghosts, but for strays.  Every page passes
 * through here on its way to a policy or away from one.  Any call that reaches a policy may
 * free any ghost, and may queue writes for the next pagelab_io_submit().
 */
#ifndef PAGELAB_CORE_REPLACE_H
#define PAGELAB_CORE_REPLACE_H

#include "core/fault.h"
#include "core/page/page.h"

/* The steps that a live pool's policy takes, in a search or a tick, before others get in. */
#define PAGELAB_SLICE	1024

/* The most ticks that a sweep of reference bits takes: less than a window. */
#define PAGELAB_SLOW_SWEEP	(PAGELAB_WINDOW_TICKS - 2)

/* Spreads every bit of @x over the result. */
static inline u64 pagelab_mix(u64 x)
{
	x = (x ^ x >> 32) * 0x9e3779b97f4a7c15ULL;
	x = (x ^ x >> 29) * 0xbf58476d1ce4e5b9ULL;
	return x ^ x >> 32;
}

/* After a change of policy, a page is in none until pagelab_policy_hand_over() reaches it. */
static inline bool pagelab_is_stray(const struct pagelab_page *page)
{
	return page->index + page->region->stray_pages > PAGELAB_LAST_PAGE;
}

static inline bool pagelab_policy_holds(const struct pagelab_page *page)
{
	return page->state == PAGELAB_LISTED && !pagelab_is_stray(page);
}

static inline bool pagelab_in_software(const struct pagelab_pool *pool)
{
	return pagelab_setting(pool, SAMPLING) == PAGELAB_SOFTWARE;
}

/* withdraw.c */
void pagelab_page_withdraw(struct pagelab_page *page);
void pagelab_lock_in_pool(struct pagelab_page *page);
void pagelab_put_back(struct pagelab_page *page);

/* settle.c */
void pagelab_token_try(struct pagelab_fault *fault);
void pagelab_admit(struct pagelab_fault *fault, struct pagelab_page *page);
void pagelab_settle(struct pagelab_page *page);
struct pagelab_access pagelab_recent_remove(struct pagelab_page *page);
void pagelab_settle_stale(struct pagelab_region *region);
bool pagelab_settle_early(struct pagelab_region *region, const struct pagelab_fault *fault);
void pagelab_fault_will_return(struct pagelab_fault *fault);
bool pagelab_is_awaited(struct pagelab_page *page);

/* sample.c */
bool pagelab_clear_reference(struct pagelab_page *page);
void pagelab_note_use(struct pagelab_page *page);
void pagelab_note_undated_use(struct pagelab_page *page);
void pagelab_note_minor_fault(const struct pagelab_fault *fault, struct pagelab_page *page);
bool pagelab_reprieve(struct pagelab_page *page);
void pagelab_unmap(struct pagelab_page *page);
void pagelab_sample_flush(struct pagelab_pool *pool);

/* sweep.c */
void pagelab_sample_for_tick(struct pagelab_region *region, u32 ticks);
void pagelab_sample_for_fault(struct pagelab_region *region);

/* budget.c */
void pagelab_budget_divide(struct pagelab_pool *pool);
u32 pagelab_budget_level(const struct pagelab_region *region);

/* ration.c */
u64 pagelab_ration_begin_fault(const struct pagelab_page *page);
void pagelab_ration_end_fault(const struct pagelab_fault *fault, u64 start);
void pagelab_ration_divide(struct pagelab_pool *pool);
void pagelab_ration_end_tick(struct pagelab_region *region, u32 ticks);

/* instance.c */
int pagelab_policy_switch(struct pagelab_pool *pool, const struct pagelab_registration *to,
			  bool global);
void pagelab_policy_hand_over(struct pagelab_region *region);
int pagelab_policy_attach(struct pagelab_region *region);
void pagelab_policy_detach(struct pagelab_region *region);
u32 *pagelab_tuning(struct pagelab_pool *pool, u32 place, const struct pagelab_registration *of);
void pagelab_policy_miss(const struct pagelab_fault *fault, struct pagelab_page *page);
void pagelab_policy_insert(struct pagelab_page *page);
void pagelab_policy_evict(struct pagelab_page *page);
void pagelab_policy_remove(struct pagelab_page *page);
void pagelab_policy_sampled(struct pagelab_policy *policy, u32 nr);
void pagelab_policy_finish_tick(struct pagelab_region *region);
struct pagelab_page *pagelab_policy_victim(struct pagelab_policy *policy);

#endif /* PAGELAB_CORE_REPLACE_H */
