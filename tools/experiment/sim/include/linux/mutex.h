/* SPDX-License-Identifier: GPL-2.0 */
/* Locks that do nothing: a pool has one thread, and the registry is filled before any starts. */
#ifndef PAGELAB_SIM_LINUX_MUTEX_H
#define PAGELAB_SIM_LINUX_MUTEX_H

struct mutex {
	char unused;
};

#define DEFINE_MUTEX(name)		struct mutex name
#define mutex_init(lock)		((void)(lock))
#define mutex_destroy(lock)		((void)(lock))
#define mutex_lock(lock)		((void)(lock))
#define mutex_unlock(lock)		((void)(lock))
#define lockdep_assert_held(lock)	((void)(lock))

#endif
