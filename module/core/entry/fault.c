// SPDX-License-Identifier: GPL-2.0
/*
 * Making a page resident for a fault.
 *
 *   ABSENT                        page_in(): a frame, and zeros or a read
 *   LEAVING, CACHED, PREFETCHED   rescue(): its frame still has its data
 *   SHARED after a fork           cow.c: the same frame for a read, else a copy
 *   busy with someone else        wait for them
 *
 * Any step that drops the lock returns -EAGAIN, and the page is looked up afresh.
 * So a fault ends in one place: with the page mappable, and the lock held.
 */
#include "core/entry/entry.h"
#include "core/io/io.h"
#include "core/prefetch/prefetch.h"
#include "core/quota/quota.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"

static void raise_kind(struct pagelab_fault *fault, enum pagelab_fault_kind kind)
{
	fault->kind = max(fault->kind, kind);
}

static int wait_for(struct pagelab_fault *fault, const void *key, enum pagelab_wait how)
{
	pagelab_machine_stall(fault);
	return pagelab_wait(fault->region->pool, fault, key, PAGELAB_FOREVER, how);
}

/* It is being read on a guess, and is needed now.  Waiting until it is in counts that once. */
static int await_prefetch(struct pagelab_fault *fault, struct pagelab_page *page)
{
	struct pagelab_region *region = fault->region;
	int err;

	pagelab_count(region, PAGELAB_PREFETCH_LATE, 1);
	do {
		pagelab_io_hurry(page);
		err = wait_for(fault, page, PAGELAB_WAIT_KILLABLE);
	} while (!err && pagelab_lookup(region, fault->index) == page &&
		 page->state == PAGELAB_PREFETCHING);
	return err ?: -EAGAIN;
}

/*
 * Do the daemon's work after starting a read, just before the daemon would be woken:
 * it would have to interrupt this CPU for each unmap.  This fault has its frame, so
 * the batch names no fault, and victims are chosen as for the daemon.
 */
static void reclaim_meanwhile(struct pagelab_fault *fault)
{
	struct pagelab_pool *pool = fault->region->pool;
	u32 lotsfree = pagelab_setting(pool, LOTSFREE);
	struct pagelab_reclaim rc = {
		.pool = pool,
		.reason = PAGELAB_BY_FAULT,
		.wanted = min_t(u32, lotsfree / 2, PAGELAB_BATCH / 2),
	};

	if (rc.wanted && pagelab_pool_expected(pool) + rc.wanted <= lotsfree) {
		pool->daemon.was_short = true;
		pagelab_reclaim(&rc);
	}
}

/* A prefetched page has been used, which may call for more.  May drop the lock. */
static void note_hit(struct pagelab_fault *fault)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_plan plan;

	pagelab_count(region, PAGELAB_PREFETCH_USED, 1);
	region->prefetch.used++;
	pagelab_prefetch_plan(fault, true, &plan);
	pagelab_prefetch_read(region, &plan);
	pagelab_io_submit(region->pool);
	if (plan.nr && pagelab_is_live(region->pool)) {
		reclaim_meanwhile(fault);
		pagelab_pageout_demand(region);
	}
}

/* Take back a page that is not resident, but whose frame still has its data. */
static int rescue(struct pagelab_fault *fault, struct pagelab_page *page)
{
	struct pagelab_region *region = fault->region;
	bool prefetched = page->state == PAGELAB_PREFETCHED;
	int err = pagelab_make_room(fault);

	if (err)
		return err;

	pagelab_policy_miss(fault, page);
	if (page->state != PAGELAB_LEAVING)
		list_del(pagelab_machine_frame_link(page));
	pagelab_admit(fault, page);
	pagelab_sample_for_fault(region);

	if (prefetched)
		note_hit(fault);
	else
		raise_kind(fault, PAGELAB_RESCUE);
	return -EAGAIN;
}

/*
 * Read a CLAIMED page that has its frame, and those of @plan in the same request if they fit.
 * -ENOMEM leaves the page with the caller.  Otherwise the request has taken it over, and
 * sees it in even if this fault stops waiting.
 */
static int read_page(struct pagelab_fault *fault, struct pagelab_page *page,
		     const struct pagelab_plan *plan)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	int err = 0;

	pagelab_assert_state(page, PAGELAB_IN(CLAIMED));

	/* The page must be the first of its request: that is the key that is woken. */
	pagelab_io_close(pool);
	if (!pagelab_io_add(page, false))
		return -ENOMEM;
	pagelab_page_set_state(page, PAGELAB_READING);
	fault->io = pool->io.open;
	fault->io->urgent = true;
	fault->io->fault = fault;
	fault->io_error = 0;
	pagelab_prefetch_read(region, plan);

	pagelab_machine_stall(fault);
	pagelab_io_submit(pool);
	/* These cost the fault nothing while the device is at work. */
	pagelab_sample_for_fault(region);
	if (pagelab_is_live(pool))
		reclaim_meanwhile(fault);
	if (plan->nr)
		pagelab_pageout_demand(region);

	/* @page may be freed by now, but it is only a key. */
	while (fault->io && !err)
		err = wait_for(fault, page, PAGELAB_WAIT_KILLABLE);
	if (fault->io)
		fault->io->fault = NULL;
	fault->io = NULL;
	/* Success goes round again too, as the page may have left while the lock was dropped. */
	return err ?: pagelab_io_keep_step(pool, fault) ?: fault->io_error ?: -EAGAIN;
}

/* The page is CLAIMED while the lock is dropped, so other faults on it wait for this one. */
static int page_in(struct pagelab_fault *fault, void *entry)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_pool *pool = region->pool;
	struct pagelab_page *page;
	struct pagelab_plan plan;
	int err = 0;

	page = pagelab_page_expand(region, fault->index, entry);
	if (!page)
		return -ENOMEM;
	pagelab_page_set_state(page, PAGELAB_CLAIMED);
	pagelab_policy_miss(fault, page);
	fault->refault |= !!entry;

	if (page->slot != PAGELAB_NO_SLOT) {
		raise_kind(fault, PAGELAB_MAJOR);
		pagelab_prefetch_plan(fault, false, &plan);
	} else {
		raise_kind(fault, PAGELAB_ZERO);
		err = pagelab_no_room_for_page(region) ? -ENOSPC : 0;
	}

	err = err ?: pagelab_find_frame(fault, &page->frame);
	if (err || page->flags & PAGELAB_ORPHAN)
		goto give_up;

	if (page->slot != PAGELAB_NO_SLOT) {
		err = read_page(fault, page, &plan);
		if (err == -ENOMEM)
			goto give_up;
		return err;
	}

	pagelab_admit(fault, page);
	pagelab_machine_wake(pool, page);
	/* While memory is plentiful, no policy has a decision to make. */
	if (entry || pagelab_pool_free(pool) < pool->limit / 2)
		pagelab_sample_for_fault(region);
	return -EAGAIN;

give_up:
	pagelab_machine_wake(pool, page);
	pagelab_page_drop(page);
	return err ?: -EAGAIN;
}

/* Give up a frame whose memory has failed.  That loses nothing if the page is clean. */
static int retire_frame(struct pagelab_page *page)
{
	if (page->flags & PAGELAB_WRITING)
		return -EHWPOISON;
	pagelab_machine_finish_mapping(page);
	pagelab_machine_unmap(page->region, page->index, 1);
	if (pagelab_needs_write(page))
		return -EHWPOISON;

	pagelab_page_withdraw(page);
	pagelab_unshare_evicted(page);
	pagelab_page_drop(page);
	return -EAGAIN;
}

/* Load control comes first: the region may have to wait, or have just been resumed. */
static int obey_load_control(struct pagelab_fault *fault)
{
	struct pagelab_region *region = fault->region;
	int err;

	if (fault->may_suspend && !pagelab_region_may_run(region))
		return wait_for(fault, region, PAGELAB_WAIT_SUSPENDED) ?: -EAGAIN;
	/* A fault that may not be held back may hold locks that these reads need. */
	if (!region->load.needs_prepage || (pagelab_is_live(region->pool) && !fault->may_suspend))
		return 0;

	err = pagelab_machine_expect_waits(fault);
	if (err)
		return err;
	region->load.needs_prepage = false;
	/* If this fails, pages still come in one fault at a time. */
	pagelab_prepage(region, 0, PAGELAB_LAST_PAGE, true);
	return pagelab_io_keep_step(region->pool, fault) ?: -EAGAIN;
}

/* Has no frame, and is all zeros.  The textbook gives such a page a frame, even for a read. */
static bool is_blank(struct pagelab_region *region, void *entry)
{
	return pagelab_is_live(region->pool) && pagelab_slot_of(entry) == PAGELAB_NO_SLOT;
}

static int try_fault(struct pagelab_fault *fault)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_page *page;
	void *entry;
	int err;

	if (region->gone)
		return -EFAULT;
	err = obey_load_control(fault);
	if (err)
		return err;

	entry = pagelab_table_load(region, fault->index);
	page = pagelab_entry_page(entry);
	if (!page || page->state == PAGELAB_ABSENT)
		return fault->may_share && is_blank(region, entry) ? 0 : page_in(fault, entry);

	switch (page->state) {
	case PAGELAB_PREFETCHING:
		return await_prefetch(fault, page);
	case PAGELAB_READING:
		pagelab_io_hurry(page);
		fallthrough;
	case PAGELAB_CLAIMED:
	case PAGELAB_UNMAPPING:
		return wait_for(fault, page, PAGELAB_WAIT_KILLABLE) ?: -EAGAIN;
	default:
		break;
	}

	if (pagelab_machine_poisoned(page))
		return retire_frame(page);
	if (pagelab_is_shared(page) && pagelab_needs_copy(fault, page))
		return pagelab_copy_on_write(fault);
	if (!pagelab_mappable(page))
		return rescue(fault, page);

	if (fault->may_share)
		pagelab_share_stored(page);
	pagelab_note_minor_fault(fault, page);
	page->flags &= ~PAGELAB_AWAITED;
	fault->page = page;
	return 0;
}

int pagelab_fault(struct pagelab_fault *fault)
{
	struct pagelab_region *region = fault->region;
	int err;

	pagelab_assert_locked(region->pool);

	if (pagelab_is_file_region(region) && fault->index >= region->store->nr_slots)
		return -EFAULT;

	pagelab_token_try(fault);
	do {
		err = try_fault(fault);
	} while (err == -EAGAIN);
	return err;
}

void pagelab_count_fault(const struct pagelab_fault *fault)
{
	pagelab_assert_locked(fault->region->pool);

	fault->region->faults[fault->kind]++;
	pagelab_count(fault->region, fault->kind, 1);
	if (fault->refault)
		pagelab_count(fault->region, PAGELAB_REFAULTS, 1);
}
