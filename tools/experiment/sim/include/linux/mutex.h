/* SPDX-License-Identifier: GPL-2.0 */
/* Locks that exclude nobody: a pool has one thread, and the registry is filled before any starts. */
#ifndef PAGELAB_SIM_LINUX_MUTEX_H
#define PAGELAB_SIM_LINUX_MUTEX_H

#include <linux/lockdep.h>

struct mutex {
	char unused;
};

#define DEFINE_MUTEX(name)	struct mutex name
#define mutex_init(lock)	((void)(lock))
#define mutex_destroy(lock)	VM_WARN_ON_ONCE(lockdep_is_held(lock))
#define mutex_lock(lock)	lockdep_acquire(lock)
#define mutex_unlock(lock)	lockdep_release(lock)

#endif
