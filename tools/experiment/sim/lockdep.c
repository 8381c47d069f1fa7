// SPDX-License-Identifier: GPL-2.0
/* The stand-in for lockdep: a stack of the locks that this thread holds. */
#include <linux/kernel.h>
#include <linux/lockdep.h>

#ifdef CONFIG_DEBUG_VM

/* A pool's, and the registry's inside it. */
static __thread const void *held[2];
static __thread unsigned int depth;

bool lockdep_is_held(const void *lock)
{
	for (unsigned int n = 0; n < depth; n++)
		if (held[n] == lock)
			return true;
	return false;
}

void lockdep_acquire(const void *lock)
{
	WARN_ON(lockdep_is_held(lock) || depth == ARRAY_SIZE(held));
	held[depth++] = lock;
}

void lockdep_release(const void *lock)
{
	WARN_ON(!depth || held[depth - 1] != lock);
	depth--;
}

#endif
