// SPDX-License-Identifier: GPL-2.0
/*
 * The pageout daemon, after Solaris: the fewer frames are free, the more often it
 * runs and the faster it scans.
 *
 *   fastscan -|`-.
 *             |   `-.  pages a second
 *             |      `-.
 *             |         `-.
 *   slowscan -|            `-.
 *             +----+----+-----+-------------> available frames
 *             0 minfree desfree lotsfree
 *
 *   below lotsfree: it scans, at least 4 times a second
 *   below desfree:  it runs 100 times a second
 *   below minfree:  every request for a frame wakes it
 *   at 0:           faults reclaim for themselves, in reclaim/demand.c
 */
#include <linux/sched.h>

#include "core/entry/entry.h"
#include "core/reclaim/reclaim.h"
#include "core/trace.h"
#include "core/usage/usage.h"

/* In milliseconds. */
#define CALM_INTERVAL		250
#define HURRIED_INTERVAL	10

static u32 scan_rate(const struct pagelab_pool *pool, u32 available)
{
	u64 lotsfree = pagelab_setting(pool, LOTSFREE);

	if (available >= lotsfree)
		return 0;
	return (pagelab_setting(pool, SLOWSCAN) * (u64)available +
		pagelab_setting(pool, FASTSCAN) * (lotsfree - available)) / lotsfree;
}

/* Frames still to be freed, counting on the writes that are in flight. */
static u32 shortfall(const struct pagelab_pool *pool)
{
	u32 expected = pagelab_pool_expected(pool);

	return pagelab_setting(pool, LOTSFREE) - min(expected, pagelab_setting(pool, LOTSFREE));
}

/* Scan for @elapsed milliseconds' worth, and return the pages evicted. */
static u32 scan(struct pagelab_pool *pool, u32 elapsed)
{
	struct pagelab_reclaim rc = { .pool = pool, .reason = PAGELAB_BY_DAEMON };
	u64 budget = DIV_ROUND_UP((u64)pool->daemon.scan_rate * elapsed, 1000);
	u64 errors = pool->stats.count[PAGELAB_WRITE_ERRORS];
	u32 nr, evicted = 0;

	if (!budget)
		return 0;

	rc.scan_limit = pool->stats.count[PAGELAB_SCANNED] + budget;
	do {
		rc.wanted = min_t(u32, shortfall(pool), PAGELAB_BATCH);
		nr = rc.wanted ? pagelab_reclaim(&rc) : 0;
		evicted += nr;
		cond_resched();
	} while (nr && errors == pool->stats.count[PAGELAB_WRITE_ERRORS]);
	return evicted;
}

u32 pagelab_pageout(struct pagelab_pool *pool)
{
	struct pagelab_daemon *daemon = &pool->daemon;
	u32 available, ticks, scanned, evicted;
	u64 now = pagelab_machine_now(), before;

	pagelab_assert_locked(pool);
	VM_WARN_ON_ONCE(!pagelab_is_live(pool));

	pool->stats.count[PAGELAB_DAEMON_RUNS]++;
	ticks = pagelab_timer_expire(&pool->timer, pool, now);
	if (ticks)
		pagelab_tick(pool, ticks);

	available = pagelab_pool_available(pool);
	daemon->scan_rate = scan_rate(pool, available);
	daemon->was_short |= available < pagelab_setting(pool, LOTSFREE);

	before = pool->stats.count[PAGELAB_SCANNED];
	evicted = scan(pool, clamp_t(u64, now - daemon->last_scan, HURRIED_INTERVAL, CALM_INTERVAL));
	scanned = pool->stats.count[PAGELAB_SCANNED] - before;
	daemon->last_scan = now;
	trace_pagelab_scan(pool, available, scanned, evicted);

	/* Hurrying cannot help if there was nothing to scan. */
	daemon->hurried = scanned && available < pagelab_setting(pool, DESFREE);
	daemon->asleep = !pool->nr_regions;
	if (daemon->asleep)
		return PAGELAB_FOREVER;
	now = min(pagelab_machine_now(), pool->timer.due);
	return min_t(u64, pool->timer.due - now, daemon->hurried ? HURRIED_INTERVAL : CALM_INTERVAL);
}
