// SPDX-License-Identifier: GPL-2.0
/* Evicting a batch of pages: pick them, unmap them, write the dirty ones. */
#include <linux/sort.h>

#include "core/internal.h"
#include "core/trace.h"

/* The resident page under the hand of the core's own clock, or NULL once in each turn. */
static struct pagelab_page *advance_hand(struct pagelab_region *region)
{
	unsigned long index = region->hand;
	struct pagelab_page *page = pagelab_next_resident(region, &index, PAGELAB_LAST_PAGE);

	region->hand = page ? index + 1 : 0;
	return page;
}

/* @region must have a LISTED page. */
static struct pagelab_page *clock_victim(struct pagelab_region *region)
{
	u32 chances = region->listed;

	for (;;) {
		struct pagelab_page *page = advance_hand(region);

		if (page && page->state == PAGELAB_LISTED &&
		    (!chances-- || !pagelab_test_and_clear_referenced(page)))
			return page;
	}
}

static struct pagelab_page *fallback_victim(struct pagelab_policy *policy)
{
	struct pagelab_region *region = policy->region;
	unsigned long id;

	if (!region)
		xa_for_each(&policy->pool->regions, id, region)
			if (region->listed)
				break;
	pagelab_count(region, PAGELAB_POLICY_FALLBACKS, 1);
	return clock_victim(region);
}

/* Record any use since the page was last sampled.  True if the policy was told of one. */
static bool used_after_all(struct pagelab_page *page)
{
	if (page->region->pool->mode == PAGELAB_EXACT || !pagelab_clear_reference(page))
		return false;
	pagelab_note_use(page);
	return page->region->policy->type->used;
}

/* The policy's next victim, or NULL if it has named a wrong one or scanned enough. */
static struct pagelab_page *ask_policy(struct pagelab_policy *policy)
{
	u64 *scanned = &policy->pool->stats.count[PAGELAB_SCANNED];
	u32 chances = policy->resident;
	struct pagelab_page *page;

	do {
		u64 before = *scanned;

		page = pagelab_policy_victim(policy);
		if (page && *scanned == before)
			pagelab_count(page->region, PAGELAB_SCANNED, 1);
	} while (page && used_after_all(page) && chances--);
	return page;
}

static bool can_leave(struct pagelab_reclaim *rc, struct pagelab_page *page)
{
	if (pagelab_machine_pinned(page)) {
		pagelab_count(page->region, PAGELAB_SKIPPED_PINNED, 1);
		return false;
	}
	if (pagelab_is_awaited(page))
		return false;
	return (pagelab_slot_available(page, rc->use_reserve) && !pagelab_machine_poisoned(page)) ||
	       !pagelab_dirty(page);
}

static bool is_protected(struct pagelab_reclaim *rc, struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	u32 share_limit = pagelab_setting(rc->pool, SHARE_LIMIT);
	bool promised = region->limits[PAGELAB_LIMIT_MIN] != PAGELAB_AUTO;
	bool own = rc->fault && rc->fault->region == region;

	if (!pagelab_pays_for(rc->payer, page))
		return true;
	if (!own && (promised || !rc->desperate) && region->resident <= pagelab_region_min(region))
		return true;
	if (!rc->desperate && share_limit && pagelab_machine_map_count(page) > share_limit) {
		pagelab_count(region, PAGELAB_SKIPPED_SHARED, 1);
		return true;
	}
	return false;
}

static void add_to_batch(struct pagelab_reclaim *rc, struct pagelab_page *page)
{
	pagelab_page_set_state(page, PAGELAB_UNMAPPING);
	rc->batch[rc->nr++] = page;
}

/*
 * Fill the batch with victims from @region, or from anywhere if that is NULL.
 * Victims that must stay are kept from the policy until the batch is full, so
 * that it cannot name them again, and then return to it as new pages.
 */
void pagelab_isolate(struct pagelab_reclaim *rc, struct pagelab_region *region)
{
	struct pagelab_policy *policy = region ? region->policy : rc->pool->shared_policy;
	struct pagelab_page *page, *next;
	LIST_HEAD(spared);

	/* A fault's region can leave the pool whenever the lock is dropped. */
	if (!policy)
		return;

	policy->scan_limit = rc->scan_limit;
	while (rc->nr < rc->wanted && (region ? region->listed : policy->resident) &&
	       pagelab_may_scan(policy)) {
		/* A global policy cannot be asked for one region's page. */
		struct pagelab_page *named = policy->region == region ? ask_policy(policy) : NULL;

		if (!named && !pagelab_may_scan(policy))
			break;
		page = named ?: policy->region == region ? fallback_victim(policy) :
							   clock_victim(region);

		if (is_protected(rc, page) || !can_leave(rc, page)) {
			pagelab_policy_remove(page);
			pagelab_page_set_state(page, PAGELAB_SETTLING);
			list_add_tail(&page->link, &spared);
			continue;
		}
		if (named)
			pagelab_policy_evict(page);
		else
			pagelab_policy_remove(page);
		add_to_batch(rc, page);
	}
	policy->scan_limit = 0;

	list_for_each_entry_safe(page, next, &spared, link) {
		list_del(&page->link);
		pagelab_policy_insert(page);
	}
}

/*
 * The same from a region whose frames several cgroups pay for.  A policy cannot be
 * asked for one payer's page, so the core's clock looks for them, for two turns.
 */
void pagelab_isolate_paid_for(struct pagelab_reclaim *rc, struct pagelab_region *region)
{
	u64 turn = region->resident + 1ULL, steps, payers = 0;

	for (steps = 0; steps < 2 * turn; steps++) {
		struct pagelab_page *page = advance_hand(region);

		if (!page)
			continue;
		payers |= pagelab_payer_bit(pagelab_machine_payer(page));
		if (page->state != PAGELAB_LISTED || is_protected(rc, page) ||
		    (steps < turn && pagelab_test_and_clear_referenced(page)) || !can_leave(rc, page))
			continue;
		pagelab_policy_remove(page);
		add_to_batch(rc, page);
		if (rc->nr == rc->wanted)
			return;
	}
	region->payers = payers;
}

/* Undo an eviction.  An orphan has nowhere to go back to, so this may free @page. */
void pagelab_put_back(struct pagelab_page *page)
{
	if (!(page->flags & PAGELAB_ORPHAN)) {
		/* Its return is no refault, and must not be taken for one. */
		if (pagelab_is_ghost(page))
			pagelab_policy_remove(page);
		pagelab_policy_insert(page);
	} else if (page->flags & PAGELAB_WRITING) {
		pagelab_page_set_state(page, PAGELAB_LEAVING);
	} else {
		pagelab_page_drop(page);
	}
}

static int compare_pages(const void *a, const void *b)
{
	u64 left = pagelab_page_id(*(struct pagelab_page *const *)a);
	u64 right = pagelab_page_id(*(struct pagelab_page *const *)b);

	return (left > right) - (left < right);
}

/* Each unmap may have to interrupt other CPUs, so merge neighbours and drop the lock. */
static void unmap_batch(struct pagelab_reclaim *rc)
{
	struct { struct pagelab_region *region; u32 first, nr; } runs[PAGELAB_BATCH];
	u32 i, nr_runs = 0;

	for (i = 0; i < rc->nr; i++) {
		struct pagelab_page *page = rc->batch[i];

		if (i && pagelab_page_id(page) == pagelab_page_id(rc->batch[i - 1]) + 1) {
			runs[nr_runs - 1].nr++;
			continue;
		}
		pagelab_region_get(page->region);
		runs[nr_runs].region = page->region;
		runs[nr_runs].first = page->index;
		runs[nr_runs++].nr = 1;
	}

	mutex_unlock(&rc->pool->lock);
	for (i = 0; i < nr_runs; i++)
		pagelab_machine_unmap(runs[i].region, runs[i].first, runs[i].nr);
	mutex_lock(&rc->pool->lock);

	for (i = 0; i < nr_runs; i++)
		pagelab_region_put(runs[i].region);
}

/* This may free @page. */
static bool finish_eviction(struct pagelab_reclaim *rc, struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	bool dirty;

	/* In this order: whoever has a page pinned dirties it before letting go. */
	if (page->flags & PAGELAB_ORPHAN || pagelab_machine_pinned(page))
		return false;
	dirty = pagelab_needs_write(page);
	if (dirty && !pagelab_write(page, rc->use_reserve))
		return false;

	trace_pagelab_evict(page, dirty, rc->reason);
	pagelab_count(region, PAGELAB_EVICTED, 1);
	if (rc->reason == PAGELAB_BY_FAULT)
		pagelab_count(region, PAGELAB_EVICTED_DIRECT, 1);
	else if (rc->reason == PAGELAB_BY_PRESSURE)
		pagelab_count(region, PAGELAB_EVICTED_PRESSURE, 1);
	rc->pool->victim_region = region->id;
	rc->pool->victim_page = page->index;

	page->flags &= ~PAGELAB_REFERENCED;
	if (page->flags & PAGELAB_WRITING)
		pagelab_page_set_state(page, PAGELAB_LEAVING);
	else
		pagelab_cache_add(page);
	return true;
}

/* Evict the batch, and return how many pages left or are leaving.  May drop the lock. */
u32 pagelab_evict(struct pagelab_reclaim *rc)
{
	u32 i, evicted = 0;

	if (rc->nr > 1)
		sort(rc->batch, rc->nr, sizeof(*rc->batch), compare_pages, NULL);
	if (rc->nr)
		unmap_batch(rc);

	for (i = 0; i < rc->nr; i++) {
		pagelab_machine_wake(rc->pool, rc->batch[i]);
		if (finish_eviction(rc, rc->batch[i]))
			evicted++;
		else
			pagelab_put_back(rc->batch[i]);
	}
	rc->nr = 0;
	pagelab_sample_flush(rc->pool);
	pagelab_io_submit(rc->pool);
	return evicted;
}

/*
 * Evict pages by address, without asking the policy.  Trimming spares the working
 * set and the region's minimum.  May drop the lock.
 */
u32 pagelab_evict_range(struct pagelab_region *region, u32 first, u32 last,
			enum pagelab_reason reason)
{
	struct pagelab_reclaim rc = { .pool = region->pool, .reason = reason };
	bool trim = reason == PAGELAB_BY_TRIM;
	struct pagelab_page *page;
	unsigned long index;
	u32 evicted = 0;

	pagelab_for_each_resident(region, index, page, first, last) {
		if (trim && region->resident <= pagelab_region_min(region))
			break;
		if (page->state != PAGELAB_LISTED && page->state != PAGELAB_SETTLING)
			continue;
		if (trim && pagelab_in_working_set(page))
			continue;
		pagelab_referenced(page);
		if (reason == PAGELAB_BY_ADVICE)
			page->flags &= ~PAGELAB_AWAITED;
		if ((trim && pagelab_in_working_set(page)) || !can_leave(&rc, page))
			continue;

		pagelab_page_withdraw(page);
		add_to_batch(&rc, page);
		if (rc.nr == PAGELAB_BATCH)
			evicted += pagelab_evict(&rc);
	}
	return evicted + pagelab_evict(&rc);
}
