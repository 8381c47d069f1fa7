// SPDX-License-Identifier: GPL-2.0
/* Getting frames back: which region gives them up, and how long to keep trying. */
#include "core/internal.h"

/* Milliseconds between attempts, when nothing would wake us. */
#define RETRY_INTERVAL	10

static bool at_wall(const struct pagelab_region *region)
{
	return region->resident >= pagelab_region_wall(region);
}

/* Add at least one page of @region to the batch, and no more than @most. */
static void isolate_up_to(struct pagelab_reclaim *rc, struct pagelab_region *region, u32 most)
{
	u32 wanted = rc->wanted;

	rc->wanted = min(rc->nr + max(most, 1U), wanted);
	pagelab_isolate(rc, region);
	rc->wanted = wanted;
}

/* Each may have only a page or two to spare, and a batch has a price of its own. */
static void isolate_from_borrowers(struct pagelab_reclaim *rc)
{
	struct list_head *borrowers = &rc->pool->borrowers;
	struct pagelab_region *region, *first = NULL;
	u32 tries;

	for (tries = rc->wanted; tries && rc->nr < rc->wanted && !list_empty(borrowers); tries--) {
		region = list_first_entry(borrowers, struct pagelab_region, borrower);
		/* One that is still here has nothing that can go, and finding that out is dear. */
		if (region == first)
			return;
		list_move_tail(&region->borrower, borrowers);
		isolate_up_to(rc, region, region->resident - region->quota);
		if (!first && !list_empty(&region->borrower))
			first = region;
	}
}

/* Priority paging: file pages go before anyone's memory. */
static void isolate_file_pages(struct pagelab_reclaim *rc)
{
	struct pagelab_region *region;

	list_for_each_entry(region, &rc->pool->files, file) {
		if (region->resident > pagelab_region_min(region))
			pagelab_isolate(rc, region);
		if (rc->nr) {
			list_move_tail(&region->file, &rc->pool->files);
			return;
		}
	}
}

/*
 * With quotas, a region that has its share replaces its own pages, and one that
 * has not takes from a region that has more.  The daemon acts for the last region
 * that took a frame, and may dip a little below its quota to keep frames free.
 */
static void isolate_by_quota(struct pagelab_reclaim *rc)
{
	struct pagelab_pool *pool = rc->pool;
	struct pagelab_region *taker;
	u32 dip;

	taker = rc->fault ? rc->fault->region : xa_load(&pool->regions, pool->daemon.consumer);
	if (taker && taker->resident >= taker->quota + !rc->fault)
		isolate_up_to(rc, taker, taker->resident / 8);
	isolate_from_borrowers(rc);
	if (rc->nr || !taker)
		return;

	/* Its prefetched pages are not resident, but their frames are not free either. */
	dip = min(pagelab_setting(pool, LOTSFREE), taker->quota / 8) + taker->prefetched;
	if (taker->resident + dip > taker->quota)
		isolate_up_to(rc, taker, taker->resident + dip - taker->quota);
	else if (rc->fault && !pagelab_pool_leaving(pool))
		isolate_up_to(rc, taker, taker->resident / 8);
}

/* Evict one batch, from the regions that can best spare it.  May drop the lock. */
u32 pagelab_reclaim(struct pagelab_reclaim *rc)
{
	struct pagelab_pool *pool = rc->pool;

	if (pagelab_setting(pool, PRIORITY_PAGING))
		isolate_file_pages(rc);
	if (!rc->nr && pool->shared_policy)
		pagelab_isolate(rc, NULL);
	else if (!rc->nr)
		isolate_by_quota(rc);
	return pagelab_evict(rc);
}

static void isolate_desperately(struct pagelab_reclaim *rc, struct pagelab_region *region)
{
	pagelab_isolate(rc, region);
	while (!rc->nr && pagelab_settle_early(region, rc->fault))
		pagelab_isolate(rc, region);
}

/* Evict one page of @only, or of any region, whatever the quotas.  May drop the lock. */
static u32 reclaim_desperately(struct pagelab_reclaim *rc, struct pagelab_region *only)
{
	struct pagelab_region *region;
	unsigned long id;

	if (!only && pagelab_cache_shrink(&rc->pool->prefetched))
		return 1;

	rc->desperate = true;
	rc->wanted = 1;
	rc->use_reserve = rc->fault && rc->fault->kind == PAGELAB_MAJOR;
	if (only) {
		isolate_desperately(rc, only);
		return pagelab_evict(rc);
	}

	/* Pages that are still settling go last. */
	xa_for_each(&rc->pool->regions, id, region)
		if (!rc->nr)
			pagelab_isolate(rc, region);
	xa_for_each(&rc->pool->regions, id, region)
		if (!rc->nr)
			isolate_desperately(rc, region);
	return pagelab_evict(rc);
}

/* Evict something, if anything can go.  May drop the lock. */
u32 pagelab_reclaim_any(struct pagelab_reclaim *rc)
{
	return pagelab_reclaim(rc) ?: reclaim_desperately(rc, NULL);
}

/* Start the evictions that will bring the pool back within its limit.  May drop the lock. */
void pagelab_reclaim_overdraft(struct pagelab_pool *pool)
{
	u64 errors = pool->stats.count[PAGELAB_WRITE_ERRORS];
	u32 staying;

	while ((staying = pool->used - pagelab_pool_leaving(pool)) > pool->limit) {
		struct pagelab_reclaim rc = {
			.pool = pool,
			.reason = PAGELAB_BY_SHRINK,
			.wanted = min_t(u32, staying - pool->limit, PAGELAB_BATCH),
		};

		if (pagelab_cache_shrink(&pool->cache))
			continue;
		if (!pagelab_reclaim_any(&rc) || errors != pool->stats.count[PAGELAB_WRITE_ERRORS])
			return;
		cond_resched();
	}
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
		return pool->write_error == -ENOMEM ? -ENOBUFS : -EIO;
	if (pool->nr_ios) {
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
	rc->wanted = pagelab_is_live(pool) ? batch_size(pool) : 1;
	if (failing) {
		/* Do not hammer a store that has just refused a write. */
	} else if (only) {
		isolate_up_to(rc, only, only->resident / 32);
		evicted = pagelab_evict(rc) ?: reclaim_desperately(rc, only);
	} else if (pagelab_pool_leaving(pool) < 2 * rc->wanted || patience->timed_out) {
		evicted = pagelab_reclaim(rc);
		if (!evicted && (!pagelab_pool_leaving(pool) || patience->timed_out))
			evicted = reclaim_desperately(rc, NULL);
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

static int reclaim_for_fault(struct pagelab_fault *fault, struct patience *patience)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	struct pagelab_reclaim rc = { .pool = pool, .fault = fault, .reason = PAGELAB_BY_FAULT };
	bool walled = at_wall(region);
	u64 progress = pool->progress;
	int err;

	if (region->gone)
		return -EFAULT;

	/* Frames that other regions free are no use behind a wall. */
	if (walled)
		progress = region->faults[PAGELAB_ZERO] + region->faults[PAGELAB_RESCUE] +
			   region->faults[PAGELAB_MAJOR];
	else
		pool->daemon.was_short = true;

	err = check_patience(pool, patience, progress);
	if (err)
		return err;
	pagelab_machine_stall(fault);
	pagelab_token_try(fault);
	return reclaim_or_wait(&rc, walled ? region : NULL, patience);
}

/*
 * Make sure that the region may have one more resident page.  Returns 0 if it
 * already could, and -EAGAIN if it can now that the lock has been dropped.
 */
int pagelab_make_room(struct pagelab_fault *fault)
{
	struct patience patience = {};
	int err = 0;

	if (!at_wall(fault->region))
		return 0;
	while (!err && at_wall(fault->region))
		err = reclaim_for_fault(fault, &patience);
	return err ?: -EAGAIN;
}

/* The machine has just evicted what it could for the cgroup.  Others' frames are no use to it. */
static int wait_for_cgroup(struct pagelab_fault *fault, struct patience *patience)
{
	struct pagelab_pool *pool = fault->region->pool;
	int err = fault->region->gone ? -EFAULT : check_patience(pool, patience, 0);

	err = err ?: pagelab_wait(pool, fault, patience, RETRY_INTERVAL, PAGELAB_WAIT_KILLABLE);
	return err == -ETIMEDOUT ? 0 : err;
}

/* Get a frame without evicting.  -EBUSY if the pool's own limits forbid it.  May drop the lock. */
static int try_for_frame(struct pagelab_fault *fault, u32 *frame)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	int err;

	if (at_wall(region))
		return -EBUSY;
	*frame = pagelab_frame_take(pool, fault);
	if (*frame != PAGELAB_NO_FRAME)
		return 0;
	if (!pagelab_pool_free(pool))
		return -EBUSY;

	err = pagelab_frame_await(pool, fault, frame);
	if (!err && at_wall(region)) {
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
			if (!pagelab_reclaim(&rc))
				return;
		} else if (!pagelab_is_live(pool)) {
			if (pagelab_io_keep_step(pool, fault))
				return;
		} else if (pagelab_wait(pool, fault, pool, RETRY_INTERVAL, PAGELAB_WAIT_KILLABLE)) {
			return;
		}
	}
}

/* A region may be over a maximum that was lowered, and never fault.  May drop the lock. */
void pagelab_reclaim_excess(struct pagelab_region *region)
{
	struct pagelab_reclaim rc = { .pool = region->pool, .reason = PAGELAB_BY_SHRINK };
	u32 most = max(pagelab_region_max(region), pagelab_region_wall(region));
	u64 errors = rc.pool->stats.count[PAGELAB_WRITE_ERRORS];

	while (region->resident > most && errors == rc.pool->stats.count[PAGELAB_WRITE_ERRORS]) {
		rc.wanted = min_t(u32, region->resident - most, PAGELAB_BATCH);
		pagelab_isolate(&rc, region);
		if (!pagelab_evict(&rc))
			return;
		cond_resched();
	}
}

/* Evict until the pool is within its limit.  May drop the lock. */
int pagelab_shrink(struct pagelab_pool *pool)
{
	struct patience patience = {};
	int err = 0;

	while (pool->used > pool->limit && !err) {
		struct pagelab_reclaim rc = { .pool = pool, .reason = PAGELAB_BY_SHRINK };

		if (pagelab_cache_shrink(&pool->cache) || pagelab_cache_shrink(&pool->prefetched))
			continue;
		err = check_patience(pool, &patience, pool->used) ?:
		      reclaim_or_wait(&rc, NULL, &patience);
	}
	return err;
}
