// SPDX-License-Identifier: GPL-2.0
/*
 * Estimating a working set from a sample.
 *
 * Without reference bits a use shows only as a fault, so that of an exposed page,
 * one that is resident and not watched, does not show at all.  If there are too many
 * to watch, a survey watches a random few of them, its probes, for one window:
 *
 *	working set = pages seen in use + hidden pages * probes used / probes
 *
 * An idle probe stays watched, at no cost.  So with each survey more of the exposed
 * pages are in use, and a steady working set comes to be known exactly.
 */
#include "core/usage/usage.h"

/* Has @page been seen in use since the survey began? */
bool pagelab_survey_saw(const struct pagelab_page *page)
{
	const struct pagelab_usage *usage = &page->region->usage;

	return usage->survey.running &&
	       (u16)(usage->tick - page->last_used) <= (u16)(usage->tick - usage->survey.start);
}

/* The caller goes on to watch one exposed page in @stride. */
void pagelab_survey_begin(struct pagelab_region *region, u32 stride)
{
	struct pagelab_usage *usage = &region->usage;

	usage->survey = (struct pagelab_survey){
		.running = true,
		.start = usage->tick,
		.hidden = usage->exposed,
		.estimate = usage->working_set,
		.from_sample = usage->survey.from_sample,
		.stride = stride,
	};
}

/* @page is about to get a new stamp. */
void pagelab_survey_use(const struct pagelab_page *page)
{
	struct pagelab_survey *survey = &page->region->usage.survey;

	if (pagelab_survey_saw(page))
		return;
	survey->seen++;
	survey->hits += page->last_used == pagelab_probe_stamp(survey);
	if (pagelab_is_exposed(page) && survey->hidden)
		survey->hidden--;
}

/*
 * Renew the estimate, given the pages @stamped in the last window.  What a survey
 * has found so far can only raise it.  Its result, once it is @over, replaces it.
 */
void pagelab_survey_update(struct pagelab_region *region, u32 stamped, bool over)
{
	struct pagelab_survey *survey = &region->usage.survey;
	/* A stamp that has wrapped round can pass for a probe's. */
	u64 hits = min(survey->hits, survey->probes);
	u32 inferred = survey->hidden * hits / max(survey->probes, 1U);

	if (survey->running && (over || survey->seen + inferred > survey->estimate)) {
		survey->estimate = survey->seen + inferred;
		survey->from_sample = survey->stride > 1 && survey->hidden;
		survey->running = !over;
	}
	/* Pages may have been discarded since. */
	survey->estimate = clamp_t(u64, survey->estimate, stamped, (u64)stamped + region->resident);
	if (survey->from_sample)
		pagelab_count(region, PAGELAB_SAMPLED_ESTIMATES, 1);
}

/* Every use shows again, so the stamps tell all. */
void pagelab_survey_dismiss(struct pagelab_region *region)
{
	region->usage.survey = (struct pagelab_survey){};
}
