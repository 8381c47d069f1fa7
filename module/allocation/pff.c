// SPDX-License-Identifier: GPL-2.0
/*
 * Page-fault frequency: a region that faults more often than "pff_high" gets more
 * frames, and one that faults less often than "pff_low" gives some up.
 *
 * The working set says how far to go, so that a quota gets there in a step or two
 * and does not hunt around it.  A region that is content keeps its working set
 * whatever the others want.  Those that are not share the rest equally.
 */
#include "allocation/schemes.h"

static bool faults_too_often(const struct pagelab_region *region)
{
	/* The rate covers a whole window, and stays high for a while after the cure. */
	return region->usage.fault_rate > region->pool->setting[PAGELAB_SET_PFF_HIGH] &&
	       pagelab_latest_faults(region);
}

/* With "lend", a region can need more than its quota and yet not fault. */
static bool lives_on_loans(const struct pagelab_region *region)
{
	return min(region->resident, region->usage.working_set) > region->quota;
}

static void pff_claim(struct pagelab_region *region, struct pagelab_claim *claim)
{
	const struct pagelab_pool *pool = region->pool;
	u32 comfortable = pagelab_comfortable_size(region);
	u32 quota = region->quota;

	/* Nothing is known about a new region: it asks for an equal share. */
	if (!region->usage.tick && !region->usage.working_set)
		return;

	if (faults_too_often(region) || !quota) {
		claim->ceiling = max(quota + quota / 8 + 1, comfortable);
		return;
	}

	if (region->usage.fault_rate < pool->setting[PAGELAB_SET_PFF_LOW])
		quota = min(quota, max(quota - quota / 4, comfortable));
	claim->ceiling = lives_on_loans(region) ? comfortable : quota;
	claim->floor = min(quota, comfortable);
}

/* Tell load control if a region that needs more frames cannot have them. */
static void pff_adjust(struct pagelab_pool *pool)
{
	struct pagelab_region *region;

	pagelab_for_each_running(pool, region)
		if (faults_too_often(region) && region->claim.share < region->claim.ceiling)
			pool->load.starved = true;
}

const struct pagelab_allocation pagelab_allocate_pff = {
	.name		= "pff",
	.description	= "quotas grow above pff_high faults a second, and shrink below pff_low",
	.claim		= pff_claim,
	.adjust		= pff_adjust,
};
