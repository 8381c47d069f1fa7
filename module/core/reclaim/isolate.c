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

/* @region must have a LISTED page. */
static struct pagelab_page *clock_victim(struct pagelab_region *region)
{
	u32 chances = region->listed;

	VM_WARN_ON_ONCE(!region->listed);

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
	} while (page && used_after_all(page) && chances--);
	return page;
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

		if (is_protected(rc, page) || !pagelab_can_leave(rc, page)) {
			pagelab_policy_remove(page);
			pagelab_page_set_state(page, PAGELAB_SETTLING);
			list_add_tail(&page->link, &spared);
			continue;
		}
		if (named)
			pagelab_policy_evict(page);
		else
			pagelab_policy_remove(page);
		/* If it was the policy's last page, there was nothing to decide. */
		if (policy->region != region && policy->resident)
			pagelab_count(region, PAGELAB_POLICY_BYPASSED, 1);
		pagelab_batch_add(rc, page);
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
		    (steps < turn && pagelab_test_and_clear_referenced(page)) ||
		    !pagelab_can_leave(rc, page))
			continue;
		pagelab_policy_remove(page);
		pagelab_batch_add(rc, page);
		if (rc->nr == rc->wanted)
			return;
	}
	region->payers = payers;
}
