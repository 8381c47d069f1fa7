// SPDX-License-Identifier: GPL-2.0
/*
 * Reference and dirty bits.
 *
 * The working-set estimator and the policy both want a page's reference bit, and
 * each clears it.  So whoever finds the hardware's bit set records the use for
 * both: in the page's ->last_used, and in its PAGELAB_REFERENCED flag.
 *
 * Software sampling has no bit to read.  It clears one by unmapping the page,
 * and the next access reports itself by faulting.  In a live pool that is dear,
 * and ration.c takes the place of the sweep at each tick.
 */
#include <linux/bitops.h>

#include "core/replace/replace.h"
#include "core/trace.h"

/* A tick sweeps regions up to this size whole.  In software each use costs a fault. */
#define HARDWARE_SWEEP	4096
#define SOFTWARE_SWEEP	512
/* Larger and idle regions get one sweep in this many ticks: less than a window. */
#define SLOW_SWEEP	(PAGELAB_WINDOW_TICKS - 2)
/* Pages that faults save up for, as each batch costs a TLB flush. */
#define FAULT_BATCH	256
/* Bounded sampling watches this many for each fault: the new page, and an old one. */
#define FAULT_WATCHES	2

/* The policy interface promises answers only about resident pages, and only during a call. */
static void assert_may_ask(const struct pagelab_page *page)
{
	pagelab_assert_locked(page->region->pool);
	PAGELAB_WARN_ON_PAGE(!pagelab_mappable(page), page);
}

static bool in_software(const struct pagelab_pool *pool)
{
	return pagelab_setting(pool, SAMPLING) == PAGELAB_SOFTWARE;
}

static void record_use(struct pagelab_page *page)
{
	page->flags |= PAGELAB_REFERENCED;
	pagelab_usage_touch(page);
}

/* Record a use, and tell the policy. */
void pagelab_note_use(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	record_use(page);
	if (page->state == PAGELAB_LISTED && policy->type->used)
		policy->type->used(policy, page);
}

void pagelab_note_minor_fault(const struct pagelab_fault *fault, struct pagelab_page *page)
{
	bool timed = page->flags & PAGELAB_WATCHED && pagelab_is_rationed(page->region->pool);
	u64 start = timed ? pagelab_ration_begin_fault(page) : 0;

	/* Otherwise the hardware's bit is about to be set, and would count it twice. */
	if (page->flags & PAGELAB_WATCHED || in_software(page->region->pool)) {
		pagelab_page_set_watched(page, false);
		pagelab_note_use(page);
	}
	if (timed)
		pagelab_ration_end_fault(fault, start);
}

/* A TLB may hide the next use of these pages until pagelab_sample_flush(). */
static u64 take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped)
{
	u64 bits = pagelab_machine_take_references(region, first, nr, mapped);

	if (bits)
		region->pool->sampler.needs_flush = true;
	return bits;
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
	u32 mapped = 0;

	if (!in_software(page->region->pool))
		return take_references(page->region, page->index, 1, &mapped);
	pagelab_watch(page);
	return false;
}

/* Fold the machine's bit into the page's flag.  The policy is not told, as it may be asking. */
static void catch_up(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;

	/* An exact pool has done this after every reference. */
	if (pool->mode != PAGELAB_EXACT && !in_software(pool) && pagelab_clear_reference(page))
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

bool pagelab_test_and_clear_referenced(struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;
	bool referenced = pagelab_referenced(page);

	pagelab_count(page->region, PAGELAB_SCANNED, 1);
	/* A tick would watch every page, whatever the bound.  The bit stays until sampling does. */
	if (pool->sampler.in_tick && pagelab_sampling_is_bounded(pool) && pagelab_is_exposed(page))
		return referenced;

	page->flags &= ~PAGELAB_REFERENCED;
	if (in_software(pool))
		pagelab_watch(page);
	return referenced;
}
EXPORT_SYMBOL_GPL(pagelab_test_and_clear_referenced);

/* The machine's view, in a page table or on the frame.  PAGELAB_UNSAVED comes on top. */
static bool dirty_bit(struct pagelab_page *page)
{
	if (pagelab_machine_dirty(page))
		return true;

	if (in_software(page->region->pool))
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

/* This and watch_chunk() return how many pages they found to sample. */
static u32 read_chunk(struct pagelab_region *region, u32 first, u32 nr)
{
	u32 mapped = 0;
	u64 bits;

	for (bits = take_references(region, first, nr, &mapped); bits; bits &= bits - 1) {
		struct pagelab_page *page = pagelab_lookup(region, first + __ffs64(bits));

		if (page && page->region == region && pagelab_mappable(page))
			pagelab_note_use(page);
	}
	return mapped;
}

static u32 watch_chunk(struct pagelab_region *region, u32 first, u32 nr)
{
	struct pagelab_page *page;
	u32 resident = 0, watched = 0;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, first, first + nr - 1) {
		resident++;
		if (pagelab_mappable(page) && !(page->flags & PAGELAB_WATCHED)) {
			pagelab_machine_finish_mapping(page);
			pagelab_page_set_watched(page, true);
			watched++;
		}
	}
	if (watched)
		pagelab_machine_unmap(region, first, nr);
	if (pagelab_sampling_is_bounded(region->pool))
		region->pool->sampler.watches -= watched;
	return resident;
}

/* Sample the next chunk.  Returns its pages, or 0 on reaching the region's end. */
static u32 sample_next(struct pagelab_region *region)
{
	unsigned long first = region->sample_cursor;
	u32 nr;

	if (!pagelab_next_resident(region, &first, PAGELAB_LAST_PAGE)) {
		region->sample_cursor = 0;
		return 0;
	}
	nr = min_t(u64, PAGELAB_CHUNK, PAGELAB_MAX_PAGES - first);
	region->sample_cursor = first + nr;

	nr = in_software(region->pool) ? watch_chunk(region, first, nr) :
					 read_chunk(region, first, nr);
	nr = max(nr, 1U);
	pagelab_count(region, PAGELAB_SAMPLED, nr);
	pagelab_policy_sampled(region->policy, nr);
	return nr;
}

/* Sample about @budget pages, but none twice.  May drop the lock. */
static void sweep(struct pagelab_region *region, u64 budget)
{
	u32 start = region->sample_cursor, chunks = 0;
	bool wrapped = false;
	u64 done = 0;

	while (done < budget && !region->gone && !(wrapped && region->sample_cursor >= start)) {
		u32 nr = sample_next(region);

		if (!nr && wrapped)
			break;
		wrapped |= !nr;
		done += nr;
		if (++chunks % 64 == 0)
			pagelab_yield(region->pool);
	}
}

/* Sampling by the clock, for the estimator: as much as @ticks call for.  May drop the lock. */
void pagelab_sample_for_tick(struct pagelab_region *region, u32 ticks)
{
	u32 whole = in_software(region->pool) ? SOFTWARE_SWEEP : HARDWARE_SWEEP;

	if (region->usage.working_set)
		sweep(region, (u64)max(region->resident / SLOW_SWEEP + 1, whole) * ticks);
	else if (region->usage.tick % SLOW_SWEEP < ticks)
		sweep(region, region->resident);
}

static struct pagelab_region *next_to_sample(struct pagelab_pool *pool)
{
	unsigned long id = pool->sampler.region;
	struct pagelab_region *region = xa_find(&pool->regions, &id, U32_MAX, XA_PRESENT);

	if (!region) {
		id = 0;
		region = xa_find(&pool->regions, &id, U32_MAX, XA_PRESENT);
	}
	pool->sampler.region = id;
	return region;
}

/*
 * Sampling by faults.  A policy that is told about uses needs them in about the
 * right order, at the pace at which it has to decide, however fast that is.
 */
void pagelab_sample_for_fault(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;
	const struct pagelab_policy_type *type = pool->policy.type;
	bool bounded;
	u32 done = 0;

	if (pool->mode == PAGELAB_EXACT || region->gone || (!type->used && !type->tick))
		return;

	bounded = pagelab_sampling_is_bounded(pool);
	if (bounded)
		pool->sampler.watches = min(pool->sampler.watches + FAULT_WATCHES, FAULT_BATCH);
	pool->sampler.credit += pagelab_setting(pool, SAMPLE_RATE);
	if (pool->sampler.credit < clamp_t(u32, region->policy->resident / 8, 1, FAULT_BATCH))
		return;

	while (done < pool->sampler.credit && (!bounded || pool->sampler.watches > 0)) {
		u32 nr = sample_next(pool->shared_policy ? next_to_sample(pool) : region);

		if (!nr)
			pool->sampler.region++;
		done += max(nr, 1U);
	}
	pool->sampler.credit = 0;
	pagelab_sample_flush(pool);
}
