// SPDX-License-Identifier: GPL-2.0
/*
 * What hardware sampling by the clock may cost a live pool.
 *
 * The budget is in instructions, and follows from "sampling_share".  No clock is read,
 * so a pool samples the same pages on any machine and under any load.
 *
 * A pool that cannot afford to sweep all its pages at each tick first takes longer over
 * a sweep.  Once that takes most of a window, its largest regions sweep only their
 * probes (usage/probes.c).
 */
#include "core/replace/replace.h"

/* For each percent of the share, and each tick.  20% is 1.5% of an emulated CPU. */
#define TICK_BUDGET	15000ULL
/* In milliseconds.  A shorter window costs more, rather than making the sample smaller. */
#define USUAL_WINDOW	1000

/* To visit a region, to record a use, and to tell a policy of it. */
#define REGION_COST	1000
#define USE_COST	110ULL
#define TELLING_COST	175
/* To read a bit.  Probes come in shorter runs, each of which takes a walk of the page tables. */
#define PAGE_COST	35ULL
#define PROBE_COST	50ULL
/* However many regions there are, each may spend this on a sweep. */
#define LEAST_ALLOWANCE	(1024 * (PROBE_COST + USE_COST))
/* Of handing out again what small regions leave. */
#define ROUNDS		4

static u64 sweep_cost(const struct pagelab_region *region, u32 level)
{
	u64 use = USE_COST + (region->pool->policy.type->used ? TELLING_COST : 0);
	u64 cost = region->resident * (level ? PROBE_COST : PAGE_COST) +
		   min(region->usage.working_set, region->resident) * use;

	return cost ? REGION_COST + (cost >> level) : 0;
}

/* Equal parts of @budget give equal errors.  A region that needs less leaves it to the rest. */
static u64 find_allowance(struct pagelab_pool *pool, u64 budget)
{
	u64 allowance = LEAST_ALLOWANCE;
	struct pagelab_region *region;
	u32 round;

	for (round = 0; round < ROUNDS; round++) {
		u64 left = budget;
		u32 large = 0;

		pagelab_for_each_running(pool, region) {
			u64 cost = sweep_cost(region, 0);

			if (cost > allowance)
				large++;
			else
				left -= min(left, cost);
		}
		if (!large || left / large <= allowance)
			break;
		allowance = left / large;
	}
	return allowance;
}

/* Set the pace of the next tick's sweeps, and what one of them may cost. */
void pagelab_budget_divide(struct pagelab_pool *pool)
{
	u64 window = max_t(u64, pagelab_setting(pool, WINDOW), USUAL_WINDOW), cost = 0;
	u64 budget = pagelab_setting(pool, SAMPLING_SHARE) * TICK_BUDGET * window / USUAL_WINDOW;
	struct pagelab_region *region;
	u64 ticks;

	if (pagelab_setting(pool, SAMPLING_SHARE) < 100)
		pagelab_for_each_running(pool, region)
			cost += sweep_cost(region, 0);
	ticks = DIV_ROUND_UP(cost, budget);
	pool->sampler.sweep_ticks = clamp_t(u64, ticks, 1, PAGELAB_SLOW_SWEEP);
	pool->sampler.allowance = ticks > PAGELAB_SLOW_SWEEP ?
				  find_allowance(pool, budget * PAGELAB_SLOW_SWEEP) : U64_MAX;
}

/* The level of probes that @region can afford.  It falls only with an eighth to spare. */
u32 pagelab_budget_level(const struct pagelab_region *region)
{
	u64 allowance = region->pool->sampler.allowance;
	u32 level = region->usage.probes.level;

	while (level < PAGELAB_LEVELS - 1 && sweep_cost(region, level) > allowance)
		level++;
	while (level && sweep_cost(region, level - 1) <= allowance - allowance / 8)
		level--;
	return level;
}
