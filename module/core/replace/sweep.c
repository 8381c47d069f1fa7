// SPDX-License-Identifier: GPL-2.0
/*
 * Sampling a region's pages in turn: at each tick for the estimator, and as faults occur
 * for the policy.
 *
 * A tick's sweeps must come round to every probe within a window, or a page that is in
 * use would drop out of the working set.
 */
#include <linux/bitops.h>

#include "core/replace/replace.h"
#include "core/replace/round.h"
#include "core/usage/curve.h"

/* A tick samples this many of a region's pages if it can.  In software each use costs a fault. */
#define HARDWARE_SWEEP	4096
#define SOFTWARE_SWEEP	512
/* A sweep of up to this many pages is not worth spreading over several ticks. */
#define SHORT_SWEEP	(PAGELAB_SLOW_SWEEP * PAGELAB_CHUNK)
/* A step of a sweep is as much work as this many pages, even if it finds none. */
#define STEP_WORK	4
/* The scout looks at this many chunks at a time. */
#define SCOUT_CHUNKS	32
/* Pages that faults save up for, as each batch costs a TLB flush. */
#define FAULT_BATCH	256
/* Bounded sampling watches this many for each fault: the new page, and an old one. */
#define FAULT_WATCHES	2

static void show_to_curve(struct pagelab_region *region, u32 first, u64 bits)
{
	for (; bits; bits &= bits - 1) {
		u32 index = first + __ffs64(bits);
		struct pagelab_page *page;

		if (!pagelab_is_sample(region, index))
			continue;
		page = pagelab_lookup(region, index);
		if (page && page->region == region && pagelab_mappable(page))
			pagelab_reuse_hit(page);
	}
}

/* A TLB may hide the next use of these pages until pagelab_sample_flush(). */
static u64 take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped)
{
	u64 bits = pagelab_machine_take_references(region, first, nr, mapped);

	if (bits)
		region->pool->sampler.needs_flush = true;
	if (region->usage.curve)
		show_to_curve(region, first, bits);
	return bits | pagelab_reuse_owed(region, first, nr);
}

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
	/* A sweep would fall behind if it counted a relative's pages, or the zero page. */
	if (pagelab_is_live(region->pool))
		return min(mapped, pagelab_table_count(region, first, nr, PAGELAB_MARK_RESIDENT));
	return mapped;
}

/* Only a probe's bit is known to be new. */
static void clear_chunk(struct pagelab_region *region, u32 first)
{
	u32 mapped = 0;
	u64 bits;

	for (bits = take_references(region, first, PAGELAB_CHUNK, &mapped); bits; bits &= bits - 1) {
		struct pagelab_page *page = pagelab_lookup(region, first + __ffs64(bits));

		if (!page || page->region != region || !pagelab_mappable(page))
			continue;
		if (pagelab_level(region, page->index) >= region->usage.probes.trusted)
			pagelab_note_use(page);
		else
			pagelab_note_undated_use(page);
	}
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

/* Returns how many pages that counts for: at least one. */
static u32 sample_chunk(struct pagelab_region *region, u32 first, u32 nr)
{
	nr = pagelab_in_software(region->pool) ? watch_chunk(region, first, nr) :
					 read_chunk(region, first, nr);
	nr = max(nr, 1U);
	pagelab_count(region, PAGELAB_SAMPLED, nr);
	pagelab_policy_sampled(region->policy, nr);
	return nr;
}

/* Sample the next chunk.  Returns its pages, or 0 on reaching the region's end. */
static u32 sample_next(struct pagelab_region *region)
{
	unsigned long first = region->sample_cursor;
	u32 nr;

	if (!pagelab_next_resident(region, &first, PAGELAB_LAST_PAGE)) {
		region->sample_cursor = 0;
		if (!region->usage.probes.level)
			region->usage.probes.lap_ticks = 0;
		return 0;
	}
	nr = min_t(u64, PAGELAB_CHUNK, PAGELAB_MAX_PAGES - first);
	region->sample_cursor = first + nr;
	return sample_chunk(region, first, nr);
}

/* These two take a step of a sweep, and add its pages to @done.  False at the region's end. */
static bool step_through_all(struct pagelab_region *region, u64 *done)
{
	u32 nr = sample_next(region);

	*done += nr;
	return nr;
}

static bool step_through_probes(struct pagelab_region *region, u64 *done)
{
	u32 *cursor = &region->usage.probes.cursor;
	unsigned long first = pagelab_next_probes(region, *cursor), resident = first;

	if (!pagelab_next_resident(region, &resident, PAGELAB_LAST_PAGE)) {
		*cursor = 0;
		region->usage.probes.lap_ticks = 0;
		return false;
	}
	if (resident < first + PAGELAB_RUN)
		*done += sample_chunk(region, first, PAGELAB_RUN);
	/* Its stratum has no other. */
	*cursor = max(resident, (first | ((PAGELAB_RUN << region->usage.probes.level) - 1)) + 1);
	return true;
}

/* Sample about @budget pages, but none twice.  May drop the lock. */
static void sweep(struct pagelab_region *region, u64 budget)
{
	bool thin = region->usage.probes.level, wrapped = false;
	u32 *cursor = thin ? &region->usage.probes.cursor : &region->sample_cursor;
	u32 start = *cursor;
	u64 done = 0;

	while (done < budget && !region->gone && !(wrapped && *cursor >= start)) {
		u64 before = done;

		if (!(thin ? step_through_probes(region, &done) : step_through_all(region, &done))) {
			if (wrapped)
				break;
			wrapped = true;
		}
		pagelab_pace(region->pool, done - before + STEP_WORK);
	}
}

/* A sweep may be chasing a stream of new pages, and would never come back to the old ones. */
static void finish_lap(struct pagelab_region *region)
{
	struct pagelab_probes *probes = &region->usage.probes;
	u32 steps = region->resident;

	while (probes->lap_ticks && steps-- && !region->gone)
		sweep(region, 1);
	probes->lap_ticks = 0;
}

/*
 * A working set can be too small to hold a probe.  So while none is in use, a scout goes round
 * all the pages.  It clears some bits at one tick and reads them at the next, and stays
 * for as long as it finds any set.  May drop the lock.
 */
static void scout(struct pagelab_region *region)
{
	struct pagelab_probes *probes = &region->usage.probes;
	u32 chunks, before = pagelab_usage_this_tick(region);
	unsigned long first = probes->scout;

	for (chunks = 0; chunks < SCOUT_CHUNKS && pagelab_next_resident(region, &first, PAGELAB_LAST_PAGE);
	     chunks++, first += PAGELAB_CHUNK) {
		first = round_down(first, PAGELAB_CHUNK);
		if (probes->scouting)
			read_chunk(region, first, PAGELAB_CHUNK);
		else
			clear_chunk(region, first);
		if (pagelab_pace(region->pool, PAGELAB_CHUNK) && region->gone)
			return;
	}
	probes->scouting = !probes->scouting || pagelab_usage_this_tick(region) != before;
	if (!probes->scouting)
		probes->scout = chunks < SCOUT_CHUNKS ? 0 : first;
}

/* A sweep goes on from the same place at its new level, so that no probe waits for two. */
static void follow_budget(struct pagelab_region *region)
{
	struct pagelab_probes *probes = &region->usage.probes;
	u32 level = pagelab_budget_level(region);

	if (level && !probes->level)
		probes->cursor = region->sample_cursor;
	else if (!level && probes->level)
		region->sample_cursor = probes->cursor;
	pagelab_probes_set_level(region, level);
	probes->sweep_ticks = region->pool->sampler.sweep_ticks;
}

/* A small region is swept at once, every few ticks. */
static void sweep_whole(struct pagelab_region *region, u32 ticks)
{
	struct pagelab_probes *probes = &region->usage.probes;

	probes->waited += ticks;
	if (probes->waited < probes->sweep_ticks && !probes->rolling)
		return;
	probes->waited = 0;
	probes->rolling = false;
	sweep(region, region->resident);
}

/* Any other is swept a part at each tick.  That starts from stamps which are all new. */
static void sweep_part(struct pagelab_region *region, u32 ticks, u32 pages)
{
	u32 most = pagelab_in_software(region->pool) ? SOFTWARE_SWEEP : HARDWARE_SWEEP;
	struct pagelab_probes *probes = &region->usage.probes;

	if (probes->sweep_ticks > 1)
		most = min(most, pages / probes->sweep_ticks + 1);
	if (probes->waited)
		most = region->resident;
	probes->waited = 0;
	probes->rolling = true;
	if (pagelab_is_live(region->pool))
		probes->lap_ticks += ticks;

	sweep(region, (u64)max(pages / PAGELAB_SLOW_SWEEP + 1, most) * ticks);
	if (probes->lap_ticks > PAGELAB_SLOW_SWEEP)
		finish_lap(region);
}

/* Sampling by the clock, for the estimator: as much as @ticks call for.  May drop the lock. */
void pagelab_sample_for_tick(struct pagelab_region *region, u32 ticks)
{
	struct pagelab_probes *probes = &region->usage.probes;
	u32 pages;

	if (pagelab_is_live(region->pool))
		follow_budget(region);
	pagelab_round_for_tick(region, ticks);
	if (region->gone)
		return;
	pages = region->resident >> probes->level;

	if (probes->level && region->usage.working_set <= PAGELAB_RUN << probes->trusted)
		scout(region);
	if (!region->usage.working_set) {
		if (region->usage.tick % PAGELAB_SLOW_SWEEP < ticks)
			sweep(region, region->resident);
	} else if (probes->sweep_ticks > 1 && pages <= SHORT_SWEEP) {
		sweep_whole(region, ticks);
	} else {
		sweep_part(region, ticks, pages);
	}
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

	if (pagelab_round_for_fault(region))
		pagelab_sample_flush(pool);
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
