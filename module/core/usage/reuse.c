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

static struct pagelab_sample *find(struct pagelab_curve *curve, const struct pagelab_region *region,
				   u32 index)
{
	if (!curve || !pagelab_stack_samples(&curve->stack, index))
		return NULL;
	return pagelab_stack_find(&curve->stack, region->id, index);
}

static void use_now(struct pagelab_curve *curve, struct pagelab_sample *sample, bool hit)
{
	pagelab_curve_count(curve, sample->depth, hit);
	pagelab_stack_raise(&curve->stack, sample);
}

static struct pagelab_sample *count_fault(struct pagelab_curve *curve, const struct pagelab_page *page,
					  bool refault)
{
	struct pagelab_sample *sample = find(curve, page->region, page->index);

	if (sample) {
		use_now(curve, sample, false);
		return sample;
	}
	sample = pagelab_curve_push(curve, page);
	if (sample && (refault || page->slot != PAGELAB_NO_SLOT))
		curve->beyond += (u64)curve->stack.step * PAGELAB_MISS;
	return sample;
}

/* Without memory for it, the region goes without until its next fault. */
static struct pagelab_curve *new_curve(const struct pagelab_region *region)
{
	struct pagelab_curve *curve = region->gone ? NULL : kzalloc(sizeof(*curve), PAGELAB_GFP_LOCKED);

	if (curve)
		curve->since = pagelab_now(region->pool);
	return curve;
}

void __pagelab_reuse_fault(const struct pagelab_page *page, bool refault)
{
	struct pagelab_usage *usage = &page->region->usage;
	struct pagelab_sample *sample;

	usage->curve = usage->curve ?: new_curve(page->region);
	sample = usage->curve ? count_fault(usage->curve, page, refault) : NULL;
	if (!sample)
		return;
	sample->owed = false;
	if (usage->job_curve)
		count_fault(usage->job_curve, page, refault);
}

void __pagelab_reuse_hit(const struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;
	struct pagelab_sample *sample = find(region->usage.curve, region, page->index);

	/* It came without a fault, or has lain unused past the horizon. */
	if (!sample) {
		__pagelab_reuse_fault(page, false);
	} else if (region->pool->mode == PAGELAB_EXACT) {
		use_now(region->usage.curve, sample, true);
		sample = find(region->usage.job_curve, region, page->index);
		if (sample)
			use_now(region->usage.job_curve, sample, true);
	} else {
		sample->used = true;
	}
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

static void forget(struct pagelab_curve *curve, const struct pagelab_region *region, u32 index,
		   bool used)
{
	struct pagelab_sample *sample = find(curve, region, index);

	if (sample && used)
		pagelab_curve_count(curve, sample->depth, true);
	if (sample)
		pagelab_stack_remove(&curve->stack, sample);
}

void __pagelab_reuse_forget(struct pagelab_region *region, u32 index)
{
	struct pagelab_sample *sample = find(region->usage.curve, region, index);
	bool used = sample && sample->used;

	forget(region->usage.curve, region, index, used);
	forget(region->usage.job_curve, region, index, used);
}

static void pass_marks_to_job(struct pagelab_region *region)
{
	struct pagelab_curve *job = region->usage.job_curve;
	struct pagelab_sample *sample, *twin;
	bool any = false;

	pagelab_for_each_sample(&region->usage.curve->stack, sample) {
		twin = sample->used ? find(job, region, sample->index) : NULL;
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

	if (usage->curve && usage->job_curve)
		pagelab_stack_remove_region(&usage->job_curve->stack, region->id);
	kfree(usage->curve);
	usage->curve = NULL;
}
