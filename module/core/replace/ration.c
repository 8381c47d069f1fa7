// SPDX-License-Identifier: GPL-2.0
/*
 * Software sampling by the clock, on a ration of time.
 *
 * To watch a page costs an unmap and, if it is in use, a fault.  Both are timed, as
 * they differ a thousandfold between machines.  Each tick gives "sampling_share" of
 * its length to the regions that have exposed pages, in equal parts.
 *
 * A region whose part pays for all those pages has them all watched.  Any other gets
 * a survey (usage/survey.c), for a window's ration.  If that would buy too few probes
 * it runs into debt, and the next survey waits: estimates come later, not worse.
 */
#include "core/replace/replace.h"
#include "core/replace/round.h"

#define NS_PER_MS	1000000ULL

/* For a standard error of 3%, a survey borrows for this many hits, in so many probes at most. */
#define MIN_HITS	1024
#define MAX_BORROWED	4096
/* Idle probes cost no fault.  But they may wake up, so one in this many is paid for. */
#define MAX_PROBES_PER_HIT	16
/* Neighbours share an unmap.  A survey takes about this many runs of them. */
#define RUNS		256
#define MIN_RUN		4
/* For more pages than this, x86 flushes the whole TLB. */
#define MAX_RUN		32

/* In nanoseconds: on the dear side, until the first few faults have been timed. */
#define FIRST_FAULT_COST	20000
/* A whole fault takes no more than this many times the recording of its use. */
#define MAX_FAULT_FACTOR	32
/* An unmap that takes as long as this many faults, and half of one a page, was preempted. */
#define MAX_UNMAP_FAULTS	8

/* Policies get their ticks at about the pace that hardware sampling would give. */
#define PAGES_PER_TICK	4096
#define RUNS_PER_YIELD	16

static u64 fault_cost(const struct pagelab_pool *pool)
{
	return pool->sampler.fault_cost ?: FIRST_FAULT_COST;
}

/* The use of a watched page is about to be recorded.  Returns the time, for the next call. */
u64 pagelab_ration_begin_fault(const struct pagelab_page *page)
{
	page->region->ration.faults += !pagelab_survey_saw(page);
	return pagelab_machine_clock();
}

/*
 * Time a fault on a watched page, now that its use has been recorded.
 *
 * Most of its cost is out of sight, in the trap, in Linux and in TLB misses.  But
 * such faults come in bursts, and then all of it lies between one and the next.
 */
void pagelab_ration_end_fault(const struct pagelab_fault *fault, u64 start)
{
	struct pagelab_pool *pool = fault->region->pool;
	struct pagelab_sampler *sampler = &pool->sampler;
	u64 now = pagelab_machine_clock(), usual = fault_cost(pool);
	u64 cost = min((now - start) * MAX_FAULT_FACTOR, 4 * usual);

	if (sampler->last_thread == fault->thread)
		cost = min(cost, now - sampler->last_fault);
	sampler->last_thread = fault->thread;
	sampler->last_fault = now;
	sampler->fault_cost = DIV_ROUND_UP(31 * usual + cost, 32);
}

static u64 tick_length(const struct pagelab_pool *pool)
{
	return pagelab_setting(pool, WINDOW) * NS_PER_MS / PAGELAB_WINDOW_TICKS;
}

/* Share out the next tick's time. */
void pagelab_ration_divide(struct pagelab_pool *pool)
{
	struct pagelab_region *region;
	u32 nr = 0;

	pagelab_for_each_running(pool, region)
		nr += region->usage.exposed || region->ration.balance < 0;
	pool->sampler.ration = DIV_ROUND_UP(tick_length(pool) * pagelab_setting(pool, SAMPLING_SHARE),
					    100ULL * max(nr, 1U));
}

static struct pagelab_page *next_exposed(struct pagelab_region *region, unsigned long *index,
					 unsigned long last)
{
	return *index > last ? NULL : xa_find(&region->pages, index, last, PAGELAB_MARK_EXPOSED);
}

/* Watch the exposed pages among @nr from @first on, and return how many there were. */
static u32 watch_run(struct pagelab_region *region, unsigned long first, u32 nr, bool as_probes)
{
	unsigned long index, last = min(first + nr - 1, PAGELAB_LAST_PAGE);
	struct pagelab_page *page;
	u32 watched = 0;

	for (index = first; (page = next_exposed(region, &index, last)); index++) {
		if (!pagelab_mappable(page))
			continue;
		pagelab_machine_finish_mapping(page);
		pagelab_page_set_watched(page, true);
		if (as_probes && !pagelab_survey_saw(page))
			pagelab_usage_probe(page);
		watched++;
	}
	if (watched)
		pagelab_machine_unmap(region, first, last - first + 1);
	pagelab_count(region, PAGELAB_SAMPLED, watched);
	return watched;
}

/*
 * Cut the region into strata of @stride runs of @run pages, and watch one run of each.
 * A random one, so that no pattern of use can keep step with it.  Pays for the unmaps.
 * May drop the lock.
 */
static void watch_sample(struct pagelab_region *region, u32 stride, u32 run)
{
	u64 length = (u64)stride * run, seed = pagelab_machine_clock(), start = seed, cost = 0;
	struct pagelab_pool *pool = region->pool;
	unsigned long index = 0;
	u32 watched = 0, runs = 0;

	while (!region->gone && pagelab_is_rationed(pool) &&
	       next_exposed(region, &index, PAGELAB_LAST_PAGE)) {
		u64 now;
		u32 nr;

		index -= index % length;
		nr = watch_run(region, index + pagelab_mix(seed + index) % stride * run, run,
			       region->usage.survey.running);
		watched += nr;
		index += length;

		now = pagelab_machine_clock();
		cost += min(now - start, (MAX_UNMAP_FAULTS + nr / 2) * fault_cost(pool));
		start = now;
		if (++runs % RUNS_PER_YIELD == 0) {
			pagelab_machine_yield(pool);
			start = pagelab_machine_clock();
		}
	}
	if (watched)
		region->ration.unmap_cost = (region->ration.unmap_cost + cost / watched) / 2;
	region->ration.balance -= cost;
}

/* What it costs to watch @nr pages that are in use. */
static u64 price_of(const struct pagelab_region *region, u32 nr)
{
	return nr * (region->ration.unmap_cost + fault_cost(region->pool));
}

/*
 * Between the starts of surveys, go round the region at a chunk a tick.  That shows
 * policies a few uses, but it is here for its flush of the whole TLB.  QEMU enlarges its
 * TLB only at a flush, so a large loop runs six times slower there if none ever comes.
 */
static void watch_next_chunk(struct pagelab_region *region)
{
	unsigned long first = region->sample_cursor;

	if (!next_exposed(region, &first, PAGELAB_LAST_PAGE)) {
		first = 0;
		if (!next_exposed(region, &first, PAGELAB_LAST_PAGE))
			return;
	}
	region->ration.balance -= price_of(region, watch_run(region, first, PAGELAB_CHUNK, false));
	region->sample_cursor = min(first + PAGELAB_CHUNK, PAGELAB_LAST_PAGE);
}

static void watch_all(struct pagelab_region *region, u32 ticks)
{
	u32 pages = max_t(u32, region->resident / PAGELAB_WINDOW_TICKS, PAGES_PER_TICK);

	pagelab_survey_dismiss(region);
	region->ration.balance -= region->usage.exposed * fault_cost(region->pool);
	watch_sample(region, 1, PAGELAB_CHUNK);
	if (!region->gone && region->usage.working_set)
		pagelab_policy_sampled(region->policy, min_t(u64, (u64)pages * ticks, region->resident));
}

/* How many probes it takes to get @hits, to go by the last survey. */
static u64 probes_for(const struct pagelab_survey *last, u64 hits)
{
	if (!last->probes)
		return hits;
	return min(hits * last->probes / max(last->hits, 1U), hits * MAX_PROBES_PER_HIT);
}

static void begin_survey(struct pagelab_region *region)
{
	struct pagelab_ration *ration = &region->ration;
	struct pagelab_pool *pool = region->pool;
	u64 needed = probes_for(&region->usage.survey, MIN_HITS);
	u64 price = needed * ration->unmap_cost + MIN_HITS * fault_cost(pool);
	u64 funds = pool->sampler.ration * PAGELAB_WINDOW_TICKS * 3 / 4;
	u64 probes = max(min_t(u64, needed, MAX_BORROWED), funds * needed / price);
	u32 stride = max_t(u64, (region->usage.exposed + probes / 2) / probes, 1);
	u32 run = stride == 1 ? MAX_RUN : clamp_t(u64, probes / RUNS, MIN_RUN, MAX_RUN);
	u64 start = pagelab_machine_clock();

	ration->hits_paid = 0;
	ration->hits_to_pay = 2 * probes * MIN_HITS / needed;
	ration->faults = 0;
	pagelab_survey_begin(region, stride);
	watch_sample(region, stride, run);
	/* No more than a window's ticks are counted for this, however long it took. */
	ration->delay = clamp_t(s64, pagelab_machine_clock() - start, 0,
				tick_length(pool) * PAGELAB_WINDOW_TICKS);
	if (!region->gone)
		pagelab_policy_sampled(region->policy, region->resident / stride);
}

/*
 * Pay for the probes that were used since the last tick, and say whether the survey is
 * over.  The program must have had a window to itself, besides the time that sampling
 * took from it, or on a slow machine it would not get round its pages.
 */
static bool follow_survey(struct pagelab_region *region, u32 ticks)
{
	const struct pagelab_survey *survey = &region->usage.survey;
	struct pagelab_ration *ration = &region->ration;
	u64 tick = tick_length(region->pool);
	u64 lost = ration->faults * fault_cost(region->pool);
	/* When idle pages wake up, the debt must not blind the estimator for long. */
	u32 hits = min_t(u64, survey->hits, ration->hits_to_pay);
	u16 age = region->usage.tick - survey->start + 1;

	ration->balance -= (hits - ration->hits_paid) * fault_cost(region->pool);
	ration->hits_paid = hits;
	ration->delay += lost;
	ration->faults = 0;

	return age >= PAGELAB_WINDOW_TICKS + ration->delay / tick && lost < ticks * tick / 4;
}

/* End @ticks: publish the region's estimate, and watch what it can afford.  May drop the lock. */
void pagelab_ration_end_tick(struct pagelab_region *region, u32 ticks)
{
	const struct pagelab_survey *survey = &region->usage.survey;
	struct pagelab_ration *ration = &region->ration;
	struct pagelab_pool *pool = region->pool;
	u64 income = pool->sampler.ration * ticks;

	ration->balance = min_t(s64, ration->balance + income,
				pool->sampler.ration * PAGELAB_WINDOW_TICKS);
	pagelab_usage_end_tick(region, survey->running && follow_survey(region, ticks));

	if (!pagelab_sampling_is_bounded(pool)) {
		watch_all(region, ticks);
		ration->balance = 0;
	} else if (!survey->running && price_of(region, region->usage.exposed) <= income) {
		watch_all(region, ticks);
	} else if (!survey->running && ration->balance >= 0) {
		begin_survey(region);
	} else if (price_of(region, PAGELAB_CHUNK) <= pool->sampler.ration / 3) {
		watch_next_chunk(region);
	}
	pagelab_round_for_tick(region, ticks);
}
