// SPDX-License-Identifier: GPL-2.0
/*
 * Turning an allocation scheme's claims, and each region's limits, into quotas.
 *
 * It is done like filling vessels with water: share the frames by weight, fix the
 * shares that pass their floor or ceiling, and share the rest again.
 */
#include "core/quota/quota.h"
#include "core/trace.h"
#include "core/usage/usage.h"

/* A region that comes, grows or goes pays for working out this many quotas. */
#define QUOTAS_PER_CHANGE	16

static u32 least_quota(const struct pagelab_region *region)
{
	return max3(pagelab_region_min(region), region->locked, 1U);
}

static void collect_claims(struct pagelab_pool *pool)
{
	struct pagelab_region *region;
	u64 floors = 0;

	pagelab_for_each_running(pool, region) {
		struct pagelab_claim *claim = &region->claim;

		*claim = (struct pagelab_claim){ .ceiling = pool->limit, .weight = 1 };
		pool->allocation->claim(region, claim);
		claim->ceiling = max(min(claim->ceiling, pagelab_region_max(region)),
				     least_quota(region));
		claim->floor = clamp(claim->floor, least_quota(region), claim->ceiling);
		floors += claim->floor;
	}

	/* If the floors do not fit, the scheme's give way to the minimums. */
	pagelab_for_each_running(pool, region) {
		u32 cut;

		if (floors <= pool->limit)
			break;
		cut = min_t(u64, floors - pool->limit, region->claim.floor - least_quota(region));
		region->claim.floor -= cut;
		floors -= cut;
	}
}

/* Share what is not yet fixed by weight, rounding down. */
static void divide(struct pagelab_pool *pool)
{
	u64 frames = pool->limit, weight = 0;
	struct pagelab_region *region;

	pagelab_for_each_running(pool, region) {
		if (region->claim.fixed)
			frames -= min_t(u64, frames, region->claim.share);
		else
			weight += region->claim.weight;
	}
	pagelab_for_each_running(pool, region)
		if (!region->claim.fixed)
			region->claim.share = frames * region->claim.weight / weight;
}

/*
 * Fix the shares that are out of bounds on the side that weighs more: those will
 * still be once the rest has been divided again.  False if none was.
 */
static bool fix_outliers(struct pagelab_pool *pool)
{
	u64 lacking = 0, excess = 0;
	struct pagelab_region *region;

	pagelab_for_each_running(pool, region) {
		const struct pagelab_claim *claim = &region->claim;

		lacking += claim->floor - min(claim->share, claim->floor);
		excess += claim->share - min(claim->share, claim->ceiling);
	}
	pagelab_for_each_running(pool, region) {
		struct pagelab_claim *claim = &region->claim;

		if (lacking >= excess ? claim->share < claim->floor : claim->share > claim->ceiling) {
			claim->share = clamp(claim->share, claim->floor, claim->ceiling);
			claim->fixed = true;
		}
	}
	return lacking || excess;
}

static void set_quota(struct pagelab_region *region, u32 quota)
{
	if (region->quota == quota)
		return;
	region->quota = quota;
	pagelab_quota_check(region);
	trace_pagelab_quota(region);
}

/* Work out every quota afresh.  Due after any change of limits or estimates. */
void pagelab_balance(struct pagelab_pool *pool)
{
	struct pagelab_region *region;

	pagelab_assert_locked(pool);

	pool->unbalanced = 0;
	pool->load.starved = false;
	if (pool->allocation->claim) {
		collect_claims(pool);
		do {
			divide(pool);
		} while (fix_outliers(pool));
		if (pool->allocation->adjust)
			pool->allocation->adjust(pool);
	}

	list_for_each_entry(region, &pool->load.suspended, suspended)
		set_quota(region, 0);
	pagelab_for_each_running(pool, region)
		set_quota(region, pool->allocation->claim ? region->claim.share :
				  min(pagelab_region_max(region), pool->limit));
}

/*
 * A region has come, grown or gone.  Among many that moves each quota very little, so a
 * live pool waits for more such changes, or for its next tick.
 */
void pagelab_balance_soon(struct pagelab_pool *pool)
{
	if (!pagelab_is_live(pool) || ++pool->unbalanced * QUOTAS_PER_CHANGE >= pool->nr_regions)
		pagelab_balance(pool);
}

/* The same for a new region, which has an equal share meanwhile. */
void pagelab_balance_newcomer(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;
	u32 share = pool->allocation->claim ? pool->limit / pool->nr_regions : pool->limit;

	pagelab_balance_soon(pool);
	if (pool->unbalanced)
		set_quota(region, max(min(share, pagelab_region_max(region)), least_quota(region)));
}
