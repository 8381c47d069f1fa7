// SPDX-License-Identifier: GPL-2.0
/*
 * New pages settle for a few faults before their policy gets them.
 *
 * That lets the access that faulted a page in finish, so that a policy which
 * resists scans can be shown a clear reference bit.  It also keeps the page in
 * memory while the same instruction faults on others, whatever the policy.
 *
 * Many threads in a small pool would still push each other's pages out before
 * any instruction had all of its own.  So one thread at a time holds a token,
 * and its pages settle apart from the rest.
 *
 * A fault that has slept must start again before it can map its page.  If that has
 * cost it the page once, the next one is AWAITED: nothing evicts it for a moment.
 */
#include <linux/string.h>

#include "core/replace/replace.h"
#include "core/replace/round.h"
#include "core/usage/curve.h"

/* The token moves on after this many faults, or this many milliseconds. */
#define TOKEN_FAULTS	(2 * PAGELAB_MIN_FRAMES)
#define TOKEN_TIME	100
/* In milliseconds.  A fault never comes back if a signal takes its thread elsewhere. */
#define AWAIT_TIME	100

static bool token_expired(const struct pagelab_token *token)
{
	return token->faults >= TOKEN_FAULTS || pagelab_machine_now() - token->since >= TOKEN_TIME;
}

static bool holds_token(const struct pagelab_fault *fault)
{
	return fault && fault->thread && fault->region->pool->token.holder == fault->thread;
}

/* Take the token if its holder has had its turn.  A stepped pool has only one thread. */
void pagelab_token_try(struct pagelab_fault *fault)
{
	struct pagelab_pool *pool = fault->region->pool;
	struct pagelab_token *token = &pool->token;

	if (pagelab_is_live(pool) && fault->thread && token_expired(token)) {
		token->holder = fault->thread;
		token->since = pagelab_machine_now();
		token->faults = 0;
	}
}

static bool remove_from(struct pagelab_recent *recent, const struct pagelab_page *page,
			struct pagelab_access *access)
{
	u32 i;

	for (i = 0; i < recent->nr; i++) {
		if (recent->pages[i] != page)
			continue;
		*access = recent->accesses[i];
		for (recent->nr--; i < recent->nr; i++) {
			recent->pages[i] = recent->pages[i + 1];
			recent->accesses[i] = recent->accesses[i + 1];
		}
		return true;
	}
	return false;
}

/* Take a SETTLING page off its region's list or the token's.  Returns what it was wanted for. */
struct pagelab_access pagelab_recent_remove(struct pagelab_page *page)
{
	struct pagelab_access access = {};

	if (!remove_from(&page->region->recent, page, &access))
		remove_from(&page->region->pool->token.recent, page, &access);
	return access;
}

/*
 * Hand a SETTLING page to its policy.  One that resists scans sees it as unreferenced,
 * and any other as just used.
 */
void pagelab_settle(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;
	bool discount = pool->policy.type->settle || pool->policy.type->used;
	struct pagelab_access access;

	pagelab_assert_state(page, PAGELAB_IN(SETTLING));

	access = pagelab_recent_remove(page);
	if (pagelab_is_sample(page->region, page->index))
		pagelab_round_first_look(page);
	if (discount || pool->mode == PAGELAB_EXACT)
		pagelab_clear_reference(page);
	if (discount)
		page->flags &= ~PAGELAB_REFERENCED;
	else
		page->flags |= PAGELAB_REFERENCED;
	pool->access = &access;
	pagelab_policy_insert(page);
	pool->access = NULL;
}

/* Make a page that has its data resident, for @fault to map. */
void pagelab_admit(struct pagelab_fault *fault, struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	struct pagelab_pool *pool = region->pool;
	struct pagelab_recent *recent = &region->recent;
	u32 depth = clamp_t(u32, pool->limit / 16, 1, PAGELAB_MIN_FRAMES);

	PAGELAB_WARN_ON_PAGE(pagelab_mappable(page) || page->flags & PAGELAB_ORPHAN, page);

	if (holds_token(fault)) {
		recent = &pool->token.recent;
		depth = PAGELAB_MIN_FRAMES;
		pool->token.faults++;
	}

	/* First, so that a policy cannot free the page by forgetting its ghost. */
	pagelab_page_set_state(page, PAGELAB_SETTLING);
	while (recent->nr >= depth)
		pagelab_settle(recent->pages[0]);
	recent->accesses[recent->nr] = fault->access;
	recent->pages[recent->nr++] = page;

	pagelab_page_set_watched(page, false);
	pagelab_usage_touch(page);
	pagelab_usage_fault(region);
	pagelab_reuse_fault(fault, page);
}

static bool settle_one(struct pagelab_recent *recent, const struct pagelab_region *region)
{
	u32 i;

	for (i = 0; i < recent->nr; i++) {
		if (recent->pages[i]->region == region) {
			pagelab_settle(recent->pages[i]);
			return true;
		}
	}
	return false;
}

/* The region has stopped faulting, so nothing else would settle these. */
void pagelab_settle_stale(struct pagelab_region *region)
{
	while (settle_one(&region->recent, region) ||
	       settle_one(&region->pool->token.recent, region))
		;
}

/* Nothing else can be evicted: settle a page of @region now, if @fault may take one. */
bool pagelab_settle_early(struct pagelab_region *region, const struct pagelab_fault *fault)
{
	struct pagelab_token *token = &region->pool->token;

	if (settle_one(&region->recent, region))
		return true;
	return token->recent.nr && (holds_token(fault) || token_expired(token)) &&
	       token->recent.pages[0]->region == region && settle_one(&token->recent, region);
}

/* The caller cannot map the page now, and will fault again: keep it for a moment. */
void pagelab_fault_will_return(struct pagelab_fault *fault)
{
	pagelab_assert_locked(fault->region->pool);
	fault->page->flags |= PAGELAB_AWAITED;
	fault->region->pool->awaited_until = pagelab_machine_now() + AWAIT_TIME;
}

bool pagelab_is_awaited(struct pagelab_page *page)
{
	if (page->flags & PAGELAB_AWAITED && pagelab_machine_now() > page->region->pool->awaited_until)
		page->flags &= ~PAGELAB_AWAITED;
	return page->flags & PAGELAB_AWAITED;
}
