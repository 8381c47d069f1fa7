// SPDX-License-Identifier: GPL-2.0
/*
 * Which pages stand for the rest, when there are too many to read all their bits.
 *
 * Runs of neighbouring pages play a knock-out tournament, which a hash decides.
 * A run's level is the number of rounds that it wins:
 *
 *     run     0  1  2  3  4  5  6  7
 *     level   0  1  3  0  0  2  1  0
 *
 * So one run in each stratum of 2^k has level k or more, and its pages are the probes
 * of level k.  A range of pages is scaled down exactly but for its ends, and no pattern
 * of use can keep step with the sample.  Each level's probes are among those of the
 * level below, so a change of level loses nothing that is known about them.
 */
#include "core/usage/usage.h"

/* The half of @stratum, 0 or 1, whose run goes on to @level. */
static u32 winner(const struct pagelab_region *region, u32 level, u32 stratum)
{
	u64 x = ((u64)(region->id * PAGELAB_LEVELS + level) << 32 | stratum) * 0x9e3779b97f4a7c15ULL;

	return (x ^ x >> 32) * 0xbf58476d1ce4e5b9ULL >> 63;
}

/* The rest of pagelab_level(). */
u32 __pagelab_level(struct pagelab_region *region, u32 run)
{
	struct pagelab_probes *probes = &region->usage.probes;
	u32 level = 0;

	probes->known_run = run + 1;
	for (; level < PAGELAB_LEVELS - 1 && winner(region, level + 1, run / 2) == run % 2; run /= 2)
		level++;
	probes->known_level = level;
	return level;
}

static unsigned long run_of_stratum(const struct pagelab_region *region, u32 stratum)
{
	u32 level;

	for (level = region->usage.probes.level; level; level--)
		stratum = 2 * stratum + winner(region, level, stratum);
	return stratum;
}

/* The start of the first run of probes that ends after @index. */
unsigned long pagelab_next_probes(const struct pagelab_region *region, u32 index)
{
	u32 from = index / PAGELAB_RUN, stratum = from >> region->usage.probes.level;
	unsigned long run = run_of_stratum(region, stratum);

	return (run < from ? run_of_stratum(region, stratum + 1) : run) * PAGELAB_RUN;
}

/*
 * Due at each tick.  A new probe's bit may have been set long ago, so the estimate takes
 * no notice of it for two windows: one to read that bit, and one to forget it.
 */
void pagelab_probes_set_level(struct pagelab_region *region, u32 level)
{
	struct pagelab_probes *probes = &region->usage.probes;

	if (level < probes->level)
		probes->lowered_at = region->usage.tick;
	probes->level = level;
	if (level > probes->trusted ||
	    (u16)(region->usage.tick - probes->lowered_at) >= 2 * PAGELAB_WINDOW_TICKS)
		probes->trusted = level;
}
