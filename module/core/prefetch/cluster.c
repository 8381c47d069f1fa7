// SPDX-License-Identifier: GPL-2.0
/*
 * Clustering: reading a fault's neighbours along with it.
 *
 * A region remembers its last few runs of faults.  A fault that continues one
 * reads twice as much as the run did last time, up to "cluster" pages.  Any other
 * starts a new run and reads only its own page, so random access pays nothing.
 * Once a run is wide, its next stretch is read while the last is being used.
 *
 * A run may also go downward, which is rarer and so takes one more fault to show.
 * It numbers pages from the top, and is then like any other.
 *
 * Prefetched pages wait on a list of their own.  No policy hears of them, and no
 * region is charged, until they are used.
 */
#include <linux/string.h>

#include "core/io/io.h"
#include "core/page/page.h"
#include "core/prefetch/prefetch.h"
#include "core/reclaim/reclaim.h"
#include "core/trace.h"

#define FIRST_STRETCH	4
#define WIDE_STRETCH	8

static u32 stretch(const struct pagelab_stream *run)
{
	return run->end - run->start;
}

/* A page's place along @run. */
static u32 along(const struct pagelab_stream *run, u32 index)
{
	return run->downward ? PAGELAB_LAST_PAGE - index : index;
}

/* A @hit on a prefetched page moves only a wide run on.  A narrow one waits for its next miss. */
static bool continues(const struct pagelab_stream *run, u32 index, bool hit)
{
	u32 place = along(run, index);

	if (hit)
		return stretch(run) >= WIDE_STRETCH && place >= run->start && place < run->end;
	/* It may have skipped pages that were resident. */
	return place > run->start && place < run->end + stretch(run);
}

static bool turns_downward(const struct pagelab_stream *run, u32 index)
{
	return !run->downward && stretch(run) == 1 && run->start == index + 1;
}

static u32 prefetch_limit(const struct pagelab_pool *pool)
{
	return pool->limit / 4;
}

/* In a region of a few frames, random faults often look like a run. */
static u32 widest_stretch(const struct pagelab_region *region)
{
	const struct pagelab_pool *pool = region->pool;
	u32 most = min(pagelab_setting(pool, CLUSTER), prefetch_limit(pool));

	if (pool->given[PAGELAB_SET_CLUSTER] != PAGELAB_AUTO)
		return most;
	return min(most, max(region->quota, region->resident) / 16);
}

/* Make @run the most recent, in place of the one at @i. */
static struct pagelab_stream *replace(struct pagelab_region *region, u32 i,
				      struct pagelab_stream run)
{
	memmove(&region->streams[1], &region->streams[0], i * sizeof(run));
	region->streams[0] = run;
	return region->streams;
}

static void start_run(struct pagelab_region *region, u32 index)
{
	struct pagelab_stream run;
	u32 i = 0;

	while (i < PAGELAB_STREAMS - 1 && !turns_downward(&region->streams[i], index))
		i++;
	run.downward = turns_downward(&region->streams[i], index);
	run.start = along(&run, index);
	run.end = run.start + 1;
	replace(region, i, run);
}

/* Extend the run that @index continues, if there is one. */
static struct pagelab_stream *follow(struct pagelab_region *region, u32 index, bool hit, u32 most)
{
	u32 i;

	for (i = 0; i < PAGELAB_STREAMS; i++) {
		struct pagelab_stream run = region->streams[i];
		u32 nr = min(max_t(u32, 2 * stretch(&run), FIRST_STRETCH), most);

		if (!continues(&run, index, hit))
			continue;
		run.start = hit ? run.end : along(&run, index);
		run.end = min_t(u32, run.start + nr, PAGELAB_MAX_PAGES);
		return replace(region, i, run);
	}
	if (!hit)
		start_run(region, index);
	return NULL;
}

/* The pages of @run's stretch but for the first @skip, in the order of their slots. */
static struct pagelab_span pages_of(const struct pagelab_stream *run, u32 skip)
{
	if (run->downward)
		return (struct pagelab_span){ PAGELAB_MAX_PAGES - run->end,
					      PAGELAB_MAX_PAGES - run->start - skip };
	return (struct pagelab_span){ run->start + skip, run->end };
}

/*
 * Choose what to prefetch for a major fault, or for one that @hit a prefetched
 * page, and try to free frames for it.  May drop the lock.
 */
struct pagelab_span pagelab_cluster_plan(struct pagelab_fault *fault, bool hit)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	u32 most = widest_stretch(region);
	struct pagelab_span plan = {};
	struct pagelab_stream *run;
	u32 index, nr = 0;

	/* After a read that failed, the page is tried alone. */
	run = most > 1 && !fault->io_error ? follow(region, fault->index, hit, most) : NULL;
	if (!run)
		return plan;

	plan = pages_of(run, !hit);
	if (!region->sparse)
		plan.end = min(plan.end, region->size);
	for (index = plan.start; index < plan.end; index++)
		nr += pagelab_is_stored(region, index);
	if (!nr)
		return plan;

	while (pool->nr[PAGELAB_PREFETCHED] + nr > prefetch_limit(pool) &&
	       pagelab_cache_shrink(&pool->prefetched))
		;
	pagelab_reclaim_ahead(fault, nr + !hit);
	return plan;
}

/* Queue the reads of a plan, as far as frames are at hand. */
void pagelab_cluster_read(struct pagelab_region *region, struct pagelab_span plan)
{
	u32 index, frame, nr = 0;

	for (index = plan.start; index < plan.end && !region->gone; index++) {
		if (!pagelab_is_stored(region, index))
			continue;
		frame = pagelab_frame_take(region->pool, NULL);
		if (frame == PAGELAB_NO_FRAME ||
		    !pagelab_read_early(region, index, frame, PAGELAB_PREFETCHING))
			break;
		nr++;
	}
	if (nr) {
		pagelab_count(region, PAGELAB_PREFETCH_READ, nr);
		trace_pagelab_prefetch(region, plan.start, nr);
		pagelab_pageout_demand(region);
	}
}

/* While frames are short, keep only what the current runs could be about to use.  May drop the lock. */
void pagelab_cluster_expire(struct pagelab_pool *pool)
{
	struct pagelab_region *region;
	u64 keep = 0;
	u32 i;

	pagelab_for_each_running(pool, region)
		for (i = 0; i < PAGELAB_STREAMS; i++)
			keep += 2 * stretch(&region->streams[i]);
	while (pool->nr[PAGELAB_PREFETCHED] > keep) {
		pagelab_cache_shrink(&pool->prefetched);
		pagelab_pace(pool, 1);
	}
}
