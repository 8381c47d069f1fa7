// SPDX-License-Identifier: GPL-2.0
/*
 * Bringing the uses of a region's samples to its curve, and to its job's.
 *
 * A fault counts at once.  A reference bit says only that there was a use, so it marks
 * its sample, and all the marks count at the end of a round (replace/round.c).
 *
 * A job's regions compete for the same frames, so its curve has one stack for them all.
 * That fills first, and so its samples are among theirs.
 */
#include <linux/slab.h>

#include "core/usage/curve.h"
#include "core/usage/usage.h"

/* A family can be large, so only this many of it are asked after a shared page. */
#define MAX_RELATIVES	16

static struct pagelab_sample *find(struct pagelab_curve *curve, const struct pagelab_region *region,
				   u32 index)
{
	if (!curve || !pagelab_stack_samples(&curve->stack, index))
		return NULL;
	return pagelab_stack_find(&curve->stack, region->id, index);
}

/* A page that fork() shares has one sample in the job's curve, under any of its holders. */
static struct pagelab_sample *find_in_job(struct pagelab_region *region, u32 index)
{
	struct pagelab_curve *job = region->usage.job_curve;
	struct pagelab_sample *sample = find(job, region, index), *deepest = NULL;
	struct pagelab_region *relative;
	u32 asked = 0;

	if (sample || !job)
		return sample;
	/* Relatives' own copies are newer than the page that they were made from. */
	list_for_each_entry(relative, &region->relatives, relatives) {
		sample = find(job, relative, index);
		if (sample && (!deepest || sample->depth > deepest->depth))
			deepest = sample;
		if (++asked == MAX_RELATIVES)
			break;
	}
	return deepest;
}

/* A relative that has a page at @index, and no sample of its own for it. */
static struct pagelab_region *find_heir(struct pagelab_region *region, u32 index)
{
	struct pagelab_region *relative;
	u32 asked = 0;

	list_for_each_entry(relative, &region->relatives, relatives) {
		if (!relative->gone && xa_load(&relative->pages, index) &&
		    !find(region->usage.job_curve, relative, index))
			return relative;
		if (++asked == MAX_RELATIVES)
			break;
	}
	return NULL;
}

static void use_now(struct pagelab_curve *curve, struct pagelab_sample *sample, bool hit)
{
	pagelab_curve_count(curve, sample->depth, hit);
	pagelab_stack_raise(&curve->stack, sample);
}

static struct pagelab_sample *add(struct pagelab_curve *curve, const struct pagelab_page *page,
				  bool missed)
{
	struct pagelab_sample *sample = pagelab_curve_push(curve, page);

	if (sample && missed)
		curve->beyond += (u64)curve->stack.step * PAGELAB_MISS;
	return sample;
}

/* A copy on write is a use of the original, and a new page as well. */
static void count_for_job(const struct pagelab_page *page, bool missed, bool may_share)
{
	struct pagelab_region *region = page->region;
	struct pagelab_curve *job = region->usage.job_curve;
	bool has_data = missed || page->flags & PAGELAB_UNSAVED || may_share;
	struct pagelab_sample *sample = has_data ? find_in_job(region, page->index) :
						   find(job, region, page->index);

	if (sample)
		use_now(job, sample, !missed);
	if (!sample || (sample->region != (u16)region->id && !may_share))
		add(job, page, missed && !sample);
}

/* Without memory for it, the region goes without until its next fault. */
static struct pagelab_curve *new_curve(const struct pagelab_region *region)
{
	struct pagelab_curve *curve = region->gone ? NULL : kzalloc(sizeof(*curve), PAGELAB_GFP_LOCKED);

	if (curve)
		curve->since = pagelab_now(region->pool);
	return curve;
}

void __pagelab_reuse_fault(const struct pagelab_fault *fault, const struct pagelab_page *page)
{
	bool missed = fault->refault || page->slot != PAGELAB_NO_SLOT;
	struct pagelab_usage *usage = &page->region->usage;
	struct pagelab_sample *sample;

	usage->curve = usage->curve ?: new_curve(page->region);
	if (!usage->curve)
		return;
	sample = find(usage->curve, page->region, page->index);
	if (sample)
		use_now(usage->curve, sample, false);
	else
		sample = add(usage->curve, page, missed);
	if (!sample)
		return;
	sample->owed = false;
	if (usage->job_curve)
		count_for_job(page, missed, fault->may_share);
}

void __pagelab_reuse_hit(const struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	struct pagelab_usage *usage = &region->usage;
	struct pagelab_sample *sample = find(usage->curve, region, page->index);

	if (sample && region->pool->mode != PAGELAB_EXACT) {
		sample->used = true;
		return;
	}
	/* With no sample, it came without a fault or has lain unused past the horizon. */
	if (sample)
		use_now(usage->curve, sample, true);
	else
		sample = add(usage->curve, page, false);
	if (sample && usage->job_curve)
		count_for_job(page, false, true);
}

/* The rest of pagelab_reuse_owed(). */
u64 __pagelab_reuse_owed(struct pagelab_region *region, u32 first, u32 nr)
{
	struct pagelab_stack *stack = &region->usage.curve->stack;
	struct pagelab_sample *sample = stack->samples + pagelab_stack_place(stack, region->id, first);
	u64 bits = 0;

	for (; sample < stack->samples + stack->nr && sample->index - first < nr; sample++) {
		bits |= (u64)sample->owed << (sample->index - first);
		sample->owed = false;
	}
	return bits;
}

static void forget_for_job(struct pagelab_region *region, u32 index, bool used)
{
	struct pagelab_curve *job = region->usage.job_curve;
	struct pagelab_sample *sample = used ? find_in_job(region, index) : NULL;
	struct pagelab_region *heir;

	if (sample)
		pagelab_curve_count(job, sample->depth, true);
	sample = find(job, region, index);
	if (!sample)
		return;
	heir = find_heir(region, index);
	if (heir)
		pagelab_stack_rename(&job->stack, sample, heir->id);
	else
		pagelab_stack_remove(&job->stack, sample);
}

void __pagelab_reuse_forget(struct pagelab_region *region, u32 index)
{
	struct pagelab_curve *curve = region->usage.curve;
	struct pagelab_sample *sample = find(curve, region, index);

	forget_for_job(region, index, sample && sample->used);
	if (sample && sample->used)
		pagelab_curve_count(curve, sample->depth, true);
	if (sample)
		pagelab_stack_remove(&curve->stack, sample);
}

static void pass_marks_to_job(struct pagelab_region *region)
{
	struct pagelab_curve *job = region->usage.job_curve;
	struct pagelab_sample *sample, *twin;
	bool any = false;

	pagelab_for_each_sample(&region->usage.curve->stack, sample) {
		twin = sample->used ? find_in_job(region, sample->index) : NULL;
		if (twin) {
			twin->used = true;
			any = true;
		}
	}
	job->frames = pagelab_pool_resident(region->pool);
	if (any)
		pagelab_curve_raise_used(job);
}

/* The bits of the samples have been read, and this many are @resident. */
void pagelab_reuse_end_round(struct pagelab_region *region, u32 resident)
{
	struct pagelab_curve *curve = region->usage.curve;

	curve->frames = region->resident;
	curve->resident = resident;
	if (region->usage.job_curve)
		pass_marks_to_job(region);
	pagelab_curve_raise_used(curve);
}

/* Its pages have been discarded.  The job may still have some that it had ceased to sample. */
void pagelab_reuse_exit(struct pagelab_region *region)
{
	struct pagelab_usage *usage = &region->usage;

	if (usage->job_curve)
		pagelab_stack_remove_region(&usage->job_curve->stack, region->id);
	kfree(usage->curve);
	usage->curve = NULL;
}
