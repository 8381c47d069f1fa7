// SPDX-License-Identifier: GPL-2.0
/*
 * Frames are shared in proportion to priority.  A region whose working set does
 * not fit in its share takes more from those of lower priority, lowest first.
 */
#include "allocation/schemes.h"

static u32 priority(const struct pagelab_region *region)
{
	return region->limits[PAGELAB_LIMIT_PRIORITY];
}

static void priority_claim(struct pagelab_region *region, struct pagelab_claim *claim)
{
	claim->weight = priority(region);
}

static u32 lack(const struct pagelab_region *region)
{
	u32 wanted = min(pagelab_comfortable_size(region), region->claim.ceiling);

	return region->usage.working_set > region->claim.share && wanted > region->claim.share ?
	       wanted - region->claim.share : 0;
}

static u32 spare(const struct pagelab_region *region)
{
	return region->claim.share - region->claim.floor;
}

/* One move: from the least important region that can give to the most that lacks. */
static bool move_frames_up(struct pagelab_pool *pool)
{
	struct pagelab_region *region, *taker = NULL, *giver = NULL;
	u32 frames;

	pagelab_for_each_running(pool, region) {
		if (lack(region) && (!taker || priority(region) > priority(taker)))
			taker = region;
		if (spare(region) && (!giver || priority(region) < priority(giver)))
			giver = region;
	}
	if (!taker || !giver || priority(giver) >= priority(taker))
		return false;

	frames = min(lack(taker), spare(giver));
	giver->claim.share -= frames;
	taker->claim.share += frames;
	return true;
}

static void priority_adjust(struct pagelab_pool *pool)
{
	while (move_frames_up(pool))
		;
}

const struct pagelab_allocation pagelab_allocate_priority = {
	.name		= "priority",
	.description	= "quotas by priority; a region in need takes from those below it",
	.claim		= priority_claim,
	.adjust		= priority_adjust,
};
