// SPDX-License-Identifier: GPL-2.0
/*
 * The working-set estimator.
 *
 * Time is cut into ticks, ten to a window.  Each page carries the number of the
 * tick in which it was last seen in use, and keeps it when it is evicted.  A
 * region counts its pages by that number:
 *
 *                      |<------------- window ------------->|
 *     tick     ... 31  |  32  33  34  35  36  ...  40  41   |
 *     pages        90  |   0   3   1   0  12  ...  20  400  |
 *                              |                        ^
 *                              +--- a page is used -----+
 *
 * A use moves one page from its old column to the newest, and the working set is
 * the sum of the last ten.  Nothing has to visit a page to age it, so pages on
 * the store count at no cost, and a thrashing region shows its real need.
 *
 * A suspended region's ticks stand still.  Stamps have 16 bits: a page last used
 * a multiple of 65,536 ticks ago passes for recent, an error of 1 in 4,000.
 *
 * Rationed sampling misses uses.  There survey.c makes up the sum, and a page is in
 * the working set until it has been watched for a window in vain.
 */
#include "core/trace.h"
#include "core/usage/usage.h"

static u32 column(u16 tick)
{
	return tick % PAGELAB_TICK_RING;
}

static u16 age(const struct pagelab_region *region, u16 last_used)
{
	return region->usage.tick - last_used;
}

/* Is the stamp in the window?  The tick that is under way counts on top of a whole one. */
bool pagelab_usage_recent(const struct pagelab_region *region, u16 last_used)
{
	const struct pagelab_survey *survey = &region->usage.survey;
	u16 ticks = age(region, last_used);

	if (pagelab_is_rationed(region->pool)) {
		if (survey->running && last_used == pagelab_probe_stamp(survey))
			return true;
		ticks %= PAGELAB_STAMP_PRESUMED;
	}
	return ticks <= pagelab_window_ticks(region->pool);
}

bool pagelab_in_working_set(const struct pagelab_page *page)
{
	return pagelab_usage_recent(page->region, page->last_used) ||
	       (pagelab_is_rationed(page->region->pool) && pagelab_is_exposed(page));
}
EXPORT_SYMBOL_GPL(pagelab_in_working_set);

/* Nothing was seen in use in the last tick, or since, and no survey says otherwise. */
bool pagelab_usage_paused(const struct pagelab_region *region)
{
	const struct pagelab_usage *usage = &region->usage;

	return !usage->used[column(usage->tick)] && !usage->used[column(usage->tick - 1)] &&
	       !usage->survey.estimate;
}

/* A page with this stamp has gone, or is getting a new one. */
void pagelab_usage_forget(struct pagelab_region *region, u16 last_used)
{
	u32 *used = &region->usage.used[column(last_used)];

	if (age(region, last_used) < PAGELAB_TICK_RING && *used)
		--*used;
}

/* @page was seen in use just now. */
void pagelab_usage_touch(struct pagelab_page *page)
{
	struct pagelab_usage *usage = &page->region->usage;

	if (usage->survey.running)
		pagelab_survey_use(page);
	pagelab_usage_forget(page->region, page->last_used);
	page->last_used = usage->tick;
	usage->used[column(usage->tick)]++;
}

/* @page was exposed until now, so an old stamp does not show that it is idle. */
void pagelab_usage_presume(struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;

	if (age(region, page->last_used) >= PAGELAB_WINDOW_TICKS && !pagelab_survey_saw(page))
		page->last_used = region->usage.tick + PAGELAB_STAMP_PRESUMED;
}

/* Make a page that has just been watched a probe of the survey. */
void pagelab_usage_probe(struct pagelab_page *page)
{
	struct pagelab_survey *survey = &page->region->usage.survey;

	pagelab_usage_forget(page->region, page->last_used);
	page->last_used = pagelab_probe_stamp(survey);
	survey->probes++;
}

void pagelab_usage_fault(struct pagelab_region *region)
{
	region->usage.faults[column(region->usage.tick)]++;
}

/* Faults that needed a frame in the last whole tick. */
u32 pagelab_latest_faults(const struct pagelab_region *region)
{
	return region->usage.faults[column(region->usage.tick - 1)];
}

static void add_to_total(struct pagelab_stats *stats, u32 old, u32 new)
{
	stats->working_set += (s64)new - old;
	stats->working_set_peak = max(stats->working_set_peak, stats->working_set);
}

static void set_working_set(struct pagelab_region *region, u32 pages)
{
	add_to_total(&region->pool->stats, region->usage.working_set, pages);
	if (region->account)
		add_to_total(region->account, region->usage.working_set, pages);
	region->usage.working_set = pages;
}

static u64 sum_window(const struct pagelab_region *region, const u32 *columns)
{
	u32 i, ticks = pagelab_window_ticks(region->pool);
	u64 sum = 0;

	for (i = 0; i < ticks; i++)
		sum += columns[column(region->usage.tick - i)];
	return sum;
}

/* The ring's oldest column becomes its newest.  The estimate stays as it was. */
void pagelab_usage_next_tick(struct pagelab_region *region)
{
	struct pagelab_usage *usage = &region->usage;

	usage->tick++;
	usage->used[column(usage->tick)] = 0;
	usage->faults[column(usage->tick)] = 0;
}

/* Publish a new estimate, and start the next tick. */
void pagelab_usage_end_tick(struct pagelab_region *region, bool survey_over)
{
	struct pagelab_usage *usage = &region->usage;
	u32 stamped = sum_window(region, usage->used);

	if (usage->survey.stride)
		pagelab_survey_update(region, stamped, survey_over);
	set_working_set(region, max(stamped, usage->survey.estimate));
	usage->fault_rate = sum_window(region, usage->faults) * 1000 /
			    pagelab_setting(region->pool, WINDOW);
	trace_pagelab_working_set(region);
	pagelab_usage_next_tick(region);
}

/* The peak must include pages that are freed before they see a tick. */
void pagelab_usage_note_peak(struct pagelab_region *region)
{
	u32 published = region->usage.working_set;

	set_working_set(region, sum_window(region, region->usage.used));
	set_working_set(region, published);
}

/* Take a region that is leaving out of its pool's and its account's sums. */
void pagelab_usage_exit(struct pagelab_region *region)
{
	pagelab_usage_note_peak(region);
	set_working_set(region, 0);
}
