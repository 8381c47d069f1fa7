// SPDX-License-Identifier: GPL-2.0
/*
 * Picking the pages of a batch.
 *
 * The policy proposes, and is overruled for a page that cannot leave or is protected.
 * The core has a plain clock of its own, for when the policy has no answer.
 */
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"

/* The resident page under the hand of the core's own clock, or NULL once in each turn. */
static struct pagelab_page *advance_hand(struct pagelab_region *region)
{
	unsigned long index = region->hand;
	struct pagelab_page *page = pagelab_next_resident(region, &index, PAGELAB_LAST_PAGE);

	region->hand = page ? index + 1 : 0;
	return page;
}

bool pagelab_may_scan(const struct pagelab_policy *policy)
{
	struct pagelab_reclaim *rc = policy->search;

	if (!rc)
		return true;
	if (rc->scan_limit && rc->pool->stats.count[PAGELAB_SCANNED] >= rc->scan_limit)
		return false;
	if (rc->sliced && !rc->paused)
		rc->paused = !rc->steps--;
	return !rc->paused;
}
EXPORT_SYMBOL_GPL(pagelab_may_scan);

bool pagelab_may_go_on(struct pagelab_policy *policy)
{
	if (policy->search || !pagelab_is_live(policy->pool))
		return pagelab_may_scan(policy);
	return policy->steps <= PAGELAB_SLICE && ++policy->steps <= PAGELAB_SLICE;
}
EXPORT_SYMBOL_GPL(pagelab_may_go_on);

/* @region must have a LISTED page.  NULL if the search has to stop. */
static struct pagelab_page *clock_victim(struct pagelab_reclaim *rc, struct pagelab_region *region)
{
	u32 chances = rc->blind ? 0 : region->listed;

	VM_WARN_ON_ONCE(!region->listed);

	while (pagelab_may_scan(region->policy)) {
		struct pagelab_page *page = advance_hand(region);

		if (page && page->state == PAGELAB_LISTED &&
		    (!chances-- || !pagelab_test_and_clear_referenced(page)))
			return page;
	}
	return NULL;
}

static struct pagelab_region *any_with_pages(struct pagelab_pool *pool)
{
	struct pagelab_region *region;
	unsigned long id;

	xa_for_each(&pool->regions, id, region)
		if (region->listed)
			break;
	return region;
}

/* Record any use since the page was last sampled.  True if the policy was told of one. */
static bool used_after_all(struct pagelab_page *page)
{
	if (pagelab_is_rationed(page->region->pool))
		return pagelab_reprieve(page);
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
		if (!page || !used_after_all(page) || !chances--)
			return page;
	} while (pagelab_may_scan(policy));
	return NULL;
}

/* Is it possible at all?  A dirty page needs a slot to go to, and a frame that can be read. */
bool pagelab_can_leave(struct pagelab_reclaim *rc, struct pagelab_page *page)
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

/* Must it stay for someone's sake?  When desperate, only for a promise or another payer. */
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

/* The caller has taken @page from its policy. */
void pagelab_batch_add(struct pagelab_reclaim *rc, struct pagelab_page *page)
{
	VM_WARN_ON_ONCE(rc->nr == PAGELAB_BATCH);
	pagelab_page_set_state(page, PAGELAB_UNMAPPING);
	rc->batch[rc->nr++] = page;
}

/* A search that has paused in more than one region may be going round them all. */
static void note_ring(struct pagelab_reclaim *rc, struct pagelab_region *region)
{
	if (!rc->ring)
		rc->ring_of = region;
	else if (rc->ring_of != region)
		rc->ring_of = NULL;
	rc->ring = rc->ring_of ? region->listed : rc->pool->nr[PAGELAB_LISTED];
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

	pagelab_assert_locked(rc->pool);
	VM_WARN_ON_ONCE(rc->wanted > PAGELAB_BATCH);

	/* A fault's region can leave the pool whenever the lock is dropped. */
	if (!policy || rc->paused)
		return;

	policy->search = rc;
	rc->steps = PAGELAB_SLICE;
	while (rc->nr < rc->wanted && (region ? region->listed : rc->pool->nr[PAGELAB_LISTED]) &&
	       pagelab_may_scan(policy)) {
		/* A global policy cannot be asked for one region's page. */
		bool asked = policy->region == region && !rc->blind;
		struct pagelab_page *named = asked ? ask_policy(policy) : NULL;

		page = named ?: clock_victim(rc, region ?: any_with_pages(rc->pool));
		if (!page)
			break;
		/* A new instance that has only strays is not at fault. */
		if (asked && !named && policy->resident)
			pagelab_count(page->region, PAGELAB_POLICY_FALLBACKS, 1);

		if (is_protected(rc, page) || !pagelab_can_leave(rc, page)) {
			pagelab_policy_remove(page);
			pagelab_page_set_state(page, PAGELAB_SETTLING);
			list_add_tail(&page->link, &spared);
			/* The next slice could meet the same pages, and never get past them. */
			rc->steps = PAGELAB_SLICE;
			rc->paused = false;
			continue;
		}
		if (named)
			pagelab_policy_evict(page);
		else
			pagelab_policy_remove(page);
		/* If it was the policy's last page, there was nothing to decide. */
		if (!asked && policy->resident)
			pagelab_count(page->region, PAGELAB_POLICY_BYPASSED, 1);
		pagelab_batch_add(rc, page);
	}
	policy->search = NULL;
	if (rc->paused)
		note_ring(rc, region);

	list_for_each_entry_safe(page, next, &spared, link) {
		list_del(&page->link);
		pagelab_policy_insert(page);
	}
}

/* Forget the payers that have no page left in @region, unless it changes meanwhile. */
static void recount_payers(struct pagelab_region *region)
{
	u64 arrivals = region->arrivals, payers = 0;
	struct pagelab_page *page;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, 0, PAGELAB_LAST_PAGE) {
		payers |= pagelab_payer_bit(pagelab_machine_payer(page));
		pagelab_pace(region->pool, 1);
	}
	if (arrivals == region->arrivals)
		region->payers &= payers;
}

/*
 * The same from a region whose frames several cgroups pay for.  A policy cannot be
 * asked for one payer's page, so the core's clock looks for them, for two turns.
 * May drop the lock.
 */
void pagelab_isolate_paid_for(struct pagelab_reclaim *rc, struct pagelab_region *region)
{
	u64 turn = region->resident + 1ULL, steps;

	pagelab_region_get(region);
	for (steps = 0; steps < 2 * turn && rc->nr < rc->wanted; steps++) {
		struct pagelab_page *page;

		/* Faults on the pages of a batch wait for it. */
		if (pagelab_pace(rc->pool, 1) && rc->nr)
			break;
		page = advance_hand(region);
		if (!page || page->state != PAGELAB_LISTED || is_protected(rc, page) ||
		    (steps < turn && pagelab_test_and_clear_referenced(page)) ||
		    !pagelab_can_leave(rc, page))
			continue;
		pagelab_policy_remove(page);
		pagelab_batch_add(rc, page);
	}
	if (!rc->nr)
		recount_payers(region);
	pagelab_region_put(region);
}
