// SPDX-License-Identifier: GPL-2.0
/*
 * Finding a frame for someone who is waiting for it, and knowing when to give up.
 *
 * A fault never waits for the daemon.  It evicts for itself, and waits only while
 * writes are under way, no page can go, or Linux has no memory to give.
 */
#include "core/io/io.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"

/* Milliseconds between attempts, when nothing would wake us. */
#define RETRY_INTERVAL	10

static bool at_hard_limit(const struct pagelab_region *region)
{
	return region->resident >= pagelab_region_hard_limit(region);
}

/* @region has just taken a frame: wake the daemon, if its thresholds say so. */
void pagelab_pageout_demand(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;
	struct pagelab_daemon *daemon = &pool->daemon;
	u32 expected = pagelab_pool_expected(pool);

	if (!pagelab_is_live(pool))
		return;

	daemon->consumer = region->id;
	if (daemon->asleep || expected < pagelab_setting(pool, MINFREE) ||
	    (expected < pagelab_setting(pool, DESFREE) && !daemon->hurried)) {
		daemon->asleep = false;
		pagelab_machine_wake_daemon(pool);
	}
}

static int await_machine(struct pagelab_pool *pool, struct pagelab_fault *fault, u32 *frame)
{
	int err;

	if (fault && !pagelab_machine_may_grow(pool))
		return -ENOBUFS;
	err = pagelab_machine_expect_waits(fault);
	if (err)
		return err;

	pagelab_machine_stall(fault);
	/* The shrinker may wait for writes that this thread has queued. */
	pagelab_io_submit(pool);
	return pagelab_machine_await_frame(pool, fault, frame);
}

/* As pagelab_machine_await_frame(), whatever the pool's limit.  May drop the lock. */
int pagelab_frame_await(struct pagelab_pool *pool, struct pagelab_fault *fault, u32 *frame)
{
	int err;

	/* First, so that nobody else takes its place meanwhile. */
	pool->used++;
	pool->on_order++;
	err = await_machine(pool, fault, frame);
	pool->on_order--;
	pool->used -= !!err;
	return err;
}

/**
 * struct patience - when to stop waiting for a frame
 * @progress: a count that moves whenever someone gets what we wait for
 * @deadline: "fault_timeout" after it last moved
 * @errors_before: the count of failed writes then
 * @errors: the same at the last attempt
 * @lack: why the machine refused a frame at the last attempt, or 0
 * @timed_out: the last wait ended with nothing having happened
 */
struct patience {
	u64 progress;
	u64 deadline;
	u64 errors_before;
	u64 errors;
	int lack;
	bool timed_out;
};

/*
 * A slow store is waited for without end, as it is working or the user can kill
 * us.  Anything else has "fault_timeout" to get better.
 */
static int check_patience(struct pagelab_pool *pool, struct patience *patience, u64 progress)
{
	u64 errors = pool->stats.count[PAGELAB_WRITE_ERRORS];
	u64 now = pagelab_machine_now();

	if (!patience->deadline || progress != patience->progress) {
		patience->progress = progress;
		patience->deadline = now + pagelab_setting(pool, FAULT_TIMEOUT);
		patience->errors_before = errors;
		patience->errors = errors;
	}
	if (now <= patience->deadline)
		return 0;
	if (errors != patience->errors_before)
		return pool->io.write_error == -ENOMEM ? -ENOBUFS : -EIO;
	if (pool->io.nr) {
		patience->deadline = 0;
		return 0;
	}
	return patience->lack ?: pagelab_store_full(pool->store) ? -ENOSPC : -EBUSY;
}

static u32 batch_size(const struct pagelab_pool *pool)
{
	return clamp_t(u32, pagelab_setting(pool, LOTSFREE), 1, PAGELAB_BATCH);
}

/* Evict from @only, or from wherever is best, or else wait a little.  Drops the lock. */
static int reclaim_or_wait(struct pagelab_reclaim *rc, struct pagelab_region *only,
			   struct patience *patience)
{
	struct pagelab_pool *pool = rc->pool;
	u64 errors = pool->stats.count[PAGELAB_WRITE_ERRORS], progress = pool->progress;
	bool failing = errors != patience->errors;
	u32 evicted = 0;
	int err;

	patience->errors = errors;
	rc->wanted = batch_size(pool);
	if (failing) {
		/* Do not hammer a store that has just refused a write. */
	} else if (only) {
		evicted = pagelab_reclaim_from(rc, only);
	} else if (pagelab_pool_leaving(pool) < 2 * rc->wanted || patience->timed_out) {
		/* With two batches on their way out already, it is better to wait for those. */
		evicted = pagelab_reclaim(rc);
		if (!evicted && (!pagelab_pool_leaving(pool) || patience->timed_out))
			evicted = pagelab_reclaim_desperately(rc, NULL);
	}
	patience->timed_out = false;
	if (evicted)
		return pagelab_io_keep_step(pool, rc->fault);

	pagelab_io_submit(pool);
	if (pool->progress != progress)
		return 0;
	err = pagelab_wait(pool, rc->fault, pool, RETRY_INTERVAL, PAGELAB_WAIT_KILLABLE);
	patience->timed_out = err == -ETIMEDOUT;
	return patience->timed_out ? 0 : err;
}

/* One more attempt, or an error once patience has run out.  Drops the lock. */
static int reclaim_for_fault(struct pagelab_fault *fault, struct patience *patience)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	struct pagelab_reclaim rc = { .pool = pool, .fault = fault, .reason = PAGELAB_BY_FAULT };
	bool limited = at_hard_limit(region);
	u64 progress = pool->progress;
	int err;

	if (region->gone)
		return -EFAULT;

	/* Frames that other regions free are no use to one at its hard limit. */
	if (limited)
		progress = region->faults[PAGELAB_ZERO] + region->faults[PAGELAB_RESCUE] +
			   region->faults[PAGELAB_MAJOR];
	else
		pool->daemon.was_short = true;

	err = check_patience(pool, patience, progress);
	if (err)
		return err;
	pagelab_machine_stall(fault);
	pagelab_token_try(fault);
	return reclaim_or_wait(&rc, limited ? region : NULL, patience);
}

/*
 * Make sure that the region may have one more resident page.  Returns 0 if it
 * already could, and -EAGAIN if it can now that the lock has been dropped.
 */
int pagelab_make_room(struct pagelab_fault *fault)
{
	struct patience patience = {};
	int err = 0;

	if (!at_hard_limit(fault->region))
		return 0;
	while (!err && at_hard_limit(fault->region))
		err = reclaim_for_fault(fault, &patience);
	return err ?: -EAGAIN;
}

/* The machine has just evicted what it could for the cgroup.  Others' frames are no use to it. */
static int wait_for_cgroup(struct pagelab_fault *fault, struct patience *patience)
{
	struct pagelab_pool *pool = fault->region->pool;
	int err = fault->region->gone ? -EFAULT : check_patience(pool, patience, 0);

	/* Nobody wakes this key. */
	err = err ?: pagelab_wait(pool, fault, patience, RETRY_INTERVAL, PAGELAB_WAIT_KILLABLE);
	return err == -ETIMEDOUT ? 0 : err;
}

/* Get a frame without evicting.  -EBUSY if the pool's own limits forbid it.  May drop the lock. */
static int try_for_frame(struct pagelab_fault *fault, u32 *frame)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	int err;

	if (at_hard_limit(region))
		return -EBUSY;
	*frame = pagelab_frame_take(pool, fault);
	if (*frame != PAGELAB_NO_FRAME)
		return 0;
	if (!pagelab_pool_free(pool))
		return -EBUSY;

	err = pagelab_frame_await(pool, fault, frame);
	if (!err && at_hard_limit(region)) {
		pagelab_frame_free(pool, *frame);
		return -EBUSY;
	}
	return err;
}

/* Get a frame that the region may add to its resident pages.  May drop the lock. */
int pagelab_find_frame(struct pagelab_fault *fault, u32 *frame)
{
	struct patience patience = {};
	u32 found;
	int err;

	pagelab_assert_locked(fault->region->pool);

	while ((err = try_for_frame(fault, &found))) {
		patience.lack = err == -EBUSY ? 0 : err;
		if (err == -EDQUOT)
			err = wait_for_cgroup(fault, &patience);
		else if (err == -EBUSY || err == -ENOBUFS)
			err = reclaim_for_fault(fault, &patience);
		if (err)
			return err;
	}
	*frame = found;
	pagelab_pageout_demand(fault->region);
	return 0;
}

/* Try, but not hard, to have @nr frames at hand.  May drop the lock. */
void pagelab_reclaim_ahead(struct pagelab_fault *fault, u32 nr)
{
	struct pagelab_pool *pool = fault->region->pool;
	struct pagelab_reclaim rc = { .pool = pool, .fault = fault, .reason = PAGELAB_BY_FAULT };
	u32 tries;

	for (tries = 2 * nr; tries && pagelab_pool_available(pool) < nr; tries--) {
		u32 expected = pagelab_pool_expected(pool);

		if (fault->region->gone)
			return;
		if (expected < nr) {
			rc.wanted = clamp_t(u32, nr - expected, batch_size(pool), PAGELAB_BATCH);
			if (!pagelab_reclaim(&rc) || pagelab_io_keep_step(pool, fault))
				return;
		} else if (!pagelab_is_live(pool)) {
			if (pagelab_io_keep_step(pool, fault))
				return;
		} else if (pagelab_wait(pool, fault, pool, RETRY_INTERVAL, PAGELAB_WAIT_KILLABLE)) {
			return;
		}
	}
}

/* Evict until the pool is within its limit.  May drop the lock. */
int pagelab_shrink(struct pagelab_pool *pool)
{
	struct patience patience = {};
	int err = 0;

	while (pool->used > pool->limit && !err) {
		struct pagelab_reclaim rc = { .pool = pool, .reason = PAGELAB_BY_SHRINK };

		if (pagelab_cache_shrink(&pool->cache) || pagelab_cache_shrink(&pool->prefetched)) {
			pagelab_pace(pool, 1);
			continue;
		}
		err = check_patience(pool, &patience, pool->used) ?:
		      reclaim_or_wait(&rc, NULL, &patience);
	}
	return err;
}
