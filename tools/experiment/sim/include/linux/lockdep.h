/* SPDX-License-Identifier: GPL-2.0 */
/* The sanitized build keeps track of the locks that each thread holds. */
#ifndef PAGELAB_SIM_LINUX_LOCKDEP_H
#define PAGELAB_SIM_LINUX_LOCKDEP_H

#include <linux/mmdebug.h>

bool lockdep_is_held(const void *lock);
#define lockdep_assert_held(lock)	VM_WARN_ON_ONCE(!lockdep_is_held(lock))

#ifdef CONFIG_DEBUG_VM
void lockdep_acquire(const void *lock);
void lockdep_release(const void *lock);
#else
#define lockdep_acquire(lock)		((void)(lock))
#define lockdep_release(lock)		((void)(lock))
#endif

#endif
