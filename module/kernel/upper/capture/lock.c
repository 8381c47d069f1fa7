// SPDX-License-Identifier: GPL-2.0
/*
 * Finishing mlock() and its relatives.
 *
 * Linux has checked the limits and marked the VMAs.  The pool then locks their pages: now,
 * or in fault.c as they are touched.  It has a limit of its own, past which the call fails.
 */
#include "core/entry/entry.h"
#include "core/page/page.h"
#include "kernel/upper/capture/capture.h"

/**
 * struct request - the addresses that a call locks
 * @start: the first
 * @end: the one after the last
 * @idle_start: from here to @idle_end is stack that Linux would not have mapped yet
 * @idle_end: see @idle_start
 */
struct request {
	unsigned long start, end;
	unsigned long idle_start, idle_end;
};

/* The part of @piece to bring in now.  False if there is none. */
static bool find_eager(struct pagelab_piece *eager, const struct pagelab_piece *piece,
		       const struct request *request)
{
	*eager = *piece;
	if (piece->start >= request->idle_start && piece->start < request->idle_end) {
		eager->start = request->idle_end;
		eager->first += PFN_DOWN(eager->start - piece->start);
	}
	return eager->start < eager->end && (piece->flags & PAGELAB_VM_LOCKS) == VM_LOCKED &&
	       piece->flags & VM_ACCESS_FLAGS;
}

static u32 last_index(const struct pagelab_piece *piece)
{
	return min_t(u64, piece->first + pagelab_piece_pages(piece), PAGELAB_MAX_PAGES) - 1;
}

static bool fits(const struct request *request)
{
	struct pagelab_piece piece, eager;
	bool room = true;
	u64 more = 0;

	pagelab_for_each_captured(&piece, request->start, request->end) {
		struct pagelab_region *region = &piece.region->core;

		if (!find_eager(&eager, &piece, request))
			continue;
		mutex_lock(&region->pool->lock);
		pagelab_region_get(region);
		more += pagelab_lock_cost(region, eager.first, last_index(&eager));
		room = room && pagelab_may_lock(region, more);
		pagelab_unlock_region(region);
	}
	return room;
}

static int lock_eager(const struct request *request)
{
	struct pagelab_piece piece, eager;
	int err;

	pagelab_for_each_captured(&piece, request->start, request->end) {
		if (!find_eager(&eager, &piece, request))
			continue;
		err = pagelab_piece_advise(&eager, PAGELAB_ADVISE_LOCK);
		if (err)
			return err;
		pagelab_populate(eager.start, eager.end);
	}
	return 0;
}

static void lock_resident(const struct request *request)
{
	struct pagelab_piece piece;

	pagelab_for_each_captured(&piece, request->start, request->end) {
		struct pagelab_region *region = &piece.region->core;

		if (!(piece.flags & VM_LOCKED) || piece.first >= PAGELAB_MAX_PAGES)
			continue;
		mutex_lock(&region->pool->lock);
		pagelab_region_get(region);
		pagelab_lock_resident(region, piece.first, last_index(&piece));
		pagelab_unlock_region(region);
	}
}

static void unlock_unmarked(const struct request *request)
{
	struct pagelab_piece piece;

	pagelab_for_each_captured(&piece, request->start, request->end)
		if (!(piece.flags & VM_LOCKED))
			pagelab_piece_advise(&piece, PAGELAB_ADVISE_UNLOCK);
}

static void unmark(struct pagelab_space *space, const struct request *request)
{
	mutex_lock(&space->lock);
	pagelab_change_flags(request->start, request->end, PAGELAB_VM_LOCKS, 0);
	mutex_unlock(&space->lock);
}

/* A request that is too large leaves the pool's locks as they were. */
static int lock_in_pool(struct pagelab_space *space, const struct request *request,
			vm_flags_t future)
{
	bool room = fits(request);
	int err = room ? lock_eager(request) : -ENOMEM;

	if (!err) {
		lock_resident(request);
		return 0;
	}
	mmap_write_lock(current->mm);
	current->mm->def_flags &= ~future;
	mmap_write_unlock(current->mm);
	unmark(space, request);
	if (room)
		unlock_unmarked(request);
	return err == -ENOMEM ? -ENOMEM : -EAGAIN;
}

static struct request range_of(const struct pagelab_call *call)
{
	unsigned long address = untagged_addr(call->args[0]);

	return (struct request){ address & PAGE_MASK, PAGE_ALIGN(address + call->args[1]) };
}

/* Linux may fail half way, and leave VMAs marked. */
long pagelab_finish_mlock(struct pagelab_space *space, const struct pagelab_call *call)
{
	struct request request = range_of(call);
	int err = lock_in_pool(space, &request, 0);

	return call->result ?: err;
}

long pagelab_finish_munlock(struct pagelab_space *space, const struct pagelab_call *call)
{
	struct request request = range_of(call);

	unlock_unmarked(&request);
	return call->result;
}

long pagelab_finish_munlockall(struct pagelab_space *space, const struct pagelab_call *call)
{
	struct request request = { .end = TASK_SIZE };

	unlock_unmarked(&request);
	return call->result;
}

long pagelab_finish_mlockall(struct pagelab_space *space, const struct pagelab_call *call)
{
	struct request request = { .end = TASK_SIZE, .idle_start = READ_ONCE(space->stack_start) };

	if (call->result)
		return call->result;
	if (space->stack_end)
		request.idle_end = space->stack_end - PAGELAB_FIRST_STACK;
	/* MCL_FUTURE alone unlocks what there is. */
	unlock_unmarked(&request);
	return lock_in_pool(space, &request, PAGELAB_VM_LOCKS);
}
