// SPDX-License-Identifier: GPL-2.0
/*
 * Measuring what escapes capture: above all, private memory that stays outside the pool.
 *
 * Linux counts a pool's frames as file pages.  So whatever it counts as anonymous, in
 * RAM or in swap, was not captured, whether or not the reason was foreseen.
 */
#include "kernel/upper/capture/capture.h"

static void set_outside(struct pagelab_space *space, long pages)
{
	struct pagelab_account *account = space->image->account;
	long total = atomic_long_add_return(pages - space->outside, &account->outside);
	long peak = atomic_long_read(&account->outside_peak);

	space->outside = pages;
	while (total > peak && !atomic_long_try_cmpxchg(&account->outside_peak, &peak, total))
		;
}

void pagelab_outside_count(struct pagelab_space *space)
{
	long pages;

	raw_spin_lock(&space->outside_lock);
	if (space->mm && !atomic_read(&space->populating)) {
		pages = pagelab_mm_counter(space->mm, MM_ANONPAGES) +
			pagelab_mm_counter(space->mm, MM_SWAPENTS);
		/* A call that began meanwhile was counted before its first page. */
		smp_rmb();
		if (!atomic_read(&space->populating))
			set_outside(space, max(pages - space->inherited_outside, 0L));
	}
	raw_spin_unlock(&space->outside_lock);
}

/* Advice was given that the pool cannot follow. */
void pagelab_count_unseen(struct pagelab_space *space)
{
	raw_spin_lock(&space->outside_lock);
	if (space->mm && space->image->captured)
		atomic_long_inc(&space->image->account->unseen_advice);
	raw_spin_unlock(&space->outside_lock);
}

/* The space counts no longer.  Returns its mm. */
struct mm_struct *pagelab_outside_end(struct pagelab_space *space)
{
	struct mm_struct *mm = space->mm;

	raw_spin_lock(&space->outside_lock);
	set_outside(space, 0);
	space->mm = NULL;
	raw_spin_unlock(&space->outside_lock);
	return mm;
}
