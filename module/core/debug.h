/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Assertions.  They are checked on a kernel with CONFIG_DEBUG_VM and lockdep, and
 * in the sanitized simulator.  Elsewhere they cost nothing.
 */
#ifndef PAGELAB_CORE_DEBUG_H
#define PAGELAB_CORE_DEBUG_H

#include <linux/bits.h>
#include <linux/lockdep.h>
#include <linux/mmdebug.h>

#define pagelab_assert_locked(pool)	lockdep_assert_held(&(pool)->lock)

#define PAGELAB_WARN_ON_PAGE(condition, page)						\
	VM_WARN_ONCE(condition, "pagelab: %s: region %u, page %u, state %u, flags %#x\n",	\
		     #condition, (page)->region->id, (page)->index, (page)->state, (page)->flags)

/* @states is one PAGELAB_IN(), or several joined by |. */
#define PAGELAB_IN(state)	BIT(PAGELAB_##state)
#define pagelab_assert_state(page, states) \
	PAGELAB_WARN_ON_PAGE(!(BIT((page)->state) & (states)), page)

#endif /* PAGELAB_CORE_DEBUG_H */
