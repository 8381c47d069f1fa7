// SPDX-License-Identifier: GPL-2.0
/* Capturing a program that exec has just loaded, before its first instruction. */
#include <linux/cred.h>
#include <linux/sizes.h>

#include "kernel/upper/capture/capture.h"

/* A user who can watch and stall a program's faults must not get another user's program. */
static bool may_capture(const struct pagelab_account *account, bool privileged)
{
	return uid_eq(account->owner, GLOBAL_ROOT_UID) ||
	       (!privileged && uid_eq(account->owner, current_euid()));
}

static bool capture(struct pagelab_space *space, bool privileged)
{
	/* A 32-bit program's system calls are not followed. */
	if (TASK_SIZE <= SZ_4G || !may_capture(space->image->account, privileged) ||
	    IS_ERR(pagelab_space_region(space, 0)))
		return false;
	pagelab_zones_init(space->image);
	pagelab_adopt_data(space, 0, TASK_SIZE);
	pagelab_capture_stack(space);
	return true;
}

/* The current process's new space, or NULL.  It is @privileged if it was setuid, or the like. */
struct pagelab_space *pagelab_capture_exec(struct pagelab_account *account, bool privileged)
{
	struct pagelab_space *space = pagelab_space_alloc();

	if (!space || pagelab_space_exec(space, account)) {
		atomic_long_inc(&account->uncaptured);
		pagelab_space_put(space);
		return NULL;
	}
	mutex_lock(&space->lock);
	space->image->captured = capture(space, privileged);
	mutex_unlock(&space->lock);
	if (!space->image->captured)
		atomic_long_inc(&account->uncaptured);
	return space;
}
