// SPDX-License-Identifier: GPL-2.0
/*
 * Reference and dirty bits.
 *
 * The working-set estimator and the policy both want a page's reference bit, and
 * each clears it.  So whoever finds the hardware's bit set records the use for
 * both: in the page's ->last_used, and in its PAGELAB_REFERENCED flag.
 *
 * A tick sweeps each region's bits, at the pace and the level that budget.c allows.
 *
 * Software sampling has no bit to read.  It clears one by unmapping the page,
 * and the next access reports itself by faulting.  In a live pool that is dear,
 * and ration.c takes the place of the sweep at each tick.
 */
#include "core/replace/replace.h"
#include "core/trace.h"
#include "core/usage/curve.h"

/* The policy interface promises answers only about resident pages, and only during a call. */
static void assert_may_ask(const struct pagelab_page *page)
{
	pagelab_assert_locked(page->region->pool);
	PAGELAB_WARN_ON_PAGE(!pagelab_mappable(page), page);
}

static void record_use(struct pagelab_page *page)
{
	page->flags |= PAGELAB_REFERENCED;
	pagelab_usage_touch(page);
}

static void tell_policy(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	if (policy->type->used && pagelab_policy_holds(page))
		policy->type->used(policy, page);
}

/* Record a use, and tell the policy. */
void pagelab_note_use(struct pagelab_page *page)
{
	record_use(page);
	tell_policy(page);
}

/* The same for a use of unknown age: the page is not idle, but the estimate leaves it out. */
void pagelab_note_undated_use(struct pagelab_page *page)
{
	page->flags |= PAGELAB_REFERENCED;
	pagelab_usage_presume(page);
	tell_policy(page);
}

void pagelab_note_minor_fault(const struct pagelab_fault *fault, struct pagelab_page *page)
{
	bool timed = page->flags & PAGELAB_WATCHED && pagelab_is_rationed(page->region->pool);
	u64 start = timed ? pagelab_ration_begin_fault(page) : 0;

	/* Otherwise the hardware's bit is about to be set, and would count it twice. */
	if (page->flags & PAGELAB_WATCHED || pagelab_in_software(page->region->pool)) {
		pagelab_page_set_watched(page, false);
		pagelab_note_use(page);
		pagelab_reuse_hit(page);
	}
	if (timed)
		pagelab_ration_end_fault(fault, start);
}

/* Due at the end of any job that may have cleared reference bits. */
void pagelab_sample_flush(struct pagelab_pool *pool)
{
	if (pool->sampler.needs_flush)
		pagelab_machine_flush_references(pool);
	pool->sampler.needs_flush = false;
}

/* Clear the machine's reference bit.  True if it hid a use that nobody has recorded. */
bool pagelab_clear_reference(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;
	bool referenced;

	if (pagelab_in_software(pool)) {
		pagelab_watch(page);
		return false;
	}
	referenced = pagelab_machine_take_reference(page);
	if (referenced) {
		pool->sampler.needs_flush = true;
		pagelab_reuse_hit(page);
	}
	return pagelab_reuse_owed(page->region, page->index, 1) || referenced;
}

/* Fold the machine's bit into the page's flag.  The policy is not told, as it may be asking. */
static void catch_up(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;

	/* An exact pool has done this after every reference. */
	if (pool->mode != PAGELAB_EXACT && !pagelab_in_software(pool) && pagelab_clear_reference(page))
		record_use(page);
}

/* Unmap a page that stays resident, without losing its reference bit. */
void pagelab_unmap(struct pagelab_page *page)
{
	catch_up(page);
	pagelab_machine_unmap(page->region, page->index, 1);
}

void pagelab_watch(struct pagelab_page *page)
{
	assert_may_ask(page);

	if (page->flags & PAGELAB_WATCHED)
		return;
	pagelab_machine_finish_mapping(page);
	pagelab_unmap(page);
	pagelab_page_set_watched(page, true);
}
EXPORT_SYMBOL_GPL(pagelab_watch);

/*
 * A policy that is told of uses has named a victim.  If nobody has watched that since
 * its last use, it may be the busiest of all: call it used, and watch it.  True if so.
 */
bool pagelab_reprieve(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	if (!policy->type->used || !pagelab_is_exposed(page) ||
	    !pagelab_sampling_is_bounded(policy->pool))
		return false;
	pagelab_watch(page);
	policy->type->used(policy, page);
	return true;
}

bool pagelab_referenced(struct pagelab_page *page)
{
	assert_may_ask(page);
	catch_up(page);
	return page->flags & PAGELAB_REFERENCED;
}
EXPORT_SYMBOL_GPL(pagelab_referenced);

bool pagelab_in_working_set(const struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;

	if (pagelab_usage_recent(region, page->last_used))
		return true;
	if (pagelab_is_rationed(region->pool))
		return pagelab_is_exposed(page);
	if (!pagelab_mappable(page) ||
	    pagelab_level(region, page->index) >= region->usage.probes.trusted)
		return false;

	/* No sweep keeps this stamp up to date, so the page is idle only if its bit is clear. */
	catch_up((struct pagelab_page *)page);
	return pagelab_usage_recent(region, page->last_used);
}
EXPORT_SYMBOL_GPL(pagelab_in_working_set);

bool pagelab_test_and_clear_referenced(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;
	bool referenced = pagelab_referenced(page);

	pagelab_count(page->region, PAGELAB_SCANNED, 1);
	/* A tick would watch every page, whatever the bound.  The bit stays until sampling does. */
	if (pool->sampler.in_tick && pagelab_sampling_is_bounded(pool) && pagelab_is_exposed(page))
		return referenced;

	page->flags &= ~PAGELAB_REFERENCED;
	if (pagelab_in_software(pool))
		pagelab_watch(page);
	return referenced;
}
EXPORT_SYMBOL_GPL(pagelab_test_and_clear_referenced);

/* The machine's view, in a page table or on the frame.  PAGELAB_UNSAVED comes on top. */
static bool dirty_bit(struct pagelab_page *page)
{
	if (pagelab_machine_dirty(page))
		return true;

	if (pagelab_in_software(page->region->pool))
		pagelab_watch(page);
	else if (pagelab_machine_mapped_dirty(page))
		return true;
	/* An unmap, ours or anyone's, may have just moved the bit to the frame. */
	return pagelab_machine_dirty(page);
}

bool pagelab_dirty(struct pagelab_page *page)
{
	assert_may_ask(page);
	return page->flags & PAGELAB_UNSAVED || dirty_bit(page);
}
EXPORT_SYMBOL_GPL(pagelab_dirty);

bool pagelab_test_and_clear_modified(struct pagelab_page *page)
{
	assert_may_ask(page);

	/* A watched page has no PTE, so its frame tells all. */
	if (!(page->flags & PAGELAB_WATCHED)) {
		if (!dirty_bit(page))
			return false;
		pagelab_unmap(page);
	}
	if (!pagelab_machine_dirty(page))
		return false;
	page->flags |= PAGELAB_UNSAVED;
	pagelab_machine_clear_dirty(page);
	trace_pagelab_modified(page->region, page->index, 1);
	return true;
}
EXPORT_SYMBOL_GPL(pagelab_test_and_clear_modified);
