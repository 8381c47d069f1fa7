/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a prefetcher needs.
 *
 * A prefetcher only guesses, and the core reads.  The core calls it with the pool's
 * lock held, one call at a time, and it must neither block nor allocate.  The same
 * file compiles into the module, into a module of its own, and into the simulator.
 *
 * Pages are numbered within their region.  Any number is safe to name.
 */
#ifndef PAGELAB_PREFETCH_H
#define PAGELAB_PREFETCH_H

#include <pagelab/policy.h>
#include <pagelab/register.h>

/* The most calls of pagelab_prefetch() that count for one fault. */
#define PAGELAB_MAX_GUESSES		8
/* It is allocated in a fault, without sleeping. */
#define PAGELAB_MAX_PREFETCHER_STATE	(30 << 10)

struct pagelab_plan;

/**
 * struct pagelab_prefetcher - one instance, for one region
 * @access: what the program did, for the length of a ->fault()
 * @window: the most pages that one fault may read, its own included.  At least 2.
 * @frames: about how many frames the region has
 * @stored: about how many of its pages have none
 * @used: the region's prefetched pages that were used, ever
 * @unused: those that lost their frames first
 *
 * The core brings these up to date for each ->fault().
 */
struct pagelab_prefetcher {
	const struct pagelab_access *access;
	u32 window;
	u32 frames;
	u32 stored;
	u64 used;
	u64 unused;
	/* private: the core's */
	u32 serial;
	struct pagelab_region *region;
	struct pagelab_plan *plan;
	u64 state[];
};

/* The instance's own ->state_size bytes, which start as zeros. */
static inline void *pagelab_prefetcher_state(struct pagelab_prefetcher *prefetcher)
{
	return prefetcher->state;
}

/**
 * struct pagelab_prefetcher_type - a rule for choosing which pages to read early
 * @name: what users call it: lower-case letters, digits, '-' and '_'
 * @description: one line for "pagelab list"
 * @state_size: bytes to allocate for pagelab_prefetcher_state()
 * @fault: @page must be read or, if this is a @hit, had been prefetched.  Call
 *	pagelab_prefetch() for what should follow.  Other faults are not shown.
 * @expected: Optional, else twice the window.  How many of the pages that it has
 *	named may yet be used.  While frames are short, the oldest beyond that go.
 */
struct pagelab_prefetcher_type {
	const char *name;
	const char *description;
	size_t state_size;

	void (*fault)(struct pagelab_prefetcher *prefetcher, long page, bool hit);
	u32 (*expected)(struct pagelab_prefetcher *prefetcher);
};

/*
 * From ->fault(): ask for @nr pages, the first at @first and each @stride from the last.
 * Returns how many were taken, which is fewer at the end of the window or of the region.
 * Of those, the core reads the ones that need it, as far as it has frames.
 */
u32 pagelab_prefetch(struct pagelab_prefetcher *prefetcher, long first, long stride, u32 nr);

/* Would a use of @page now lead to ->fault()?  Not if it is in memory, or all zeros. */
bool pagelab_would_show(struct pagelab_prefetcher *prefetcher, long page);

int pagelab_register_prefetcher(const struct pagelab_prefetcher_type *type, struct module *owner);
void pagelab_unregister_prefetcher(const struct pagelab_prefetcher_type *type);

/* A prefetcher's file ends with PAGELAB_PREFETCHER(its struct pagelab_prefetcher_type). */
#define PAGELAB_PREFETCHER(type)	PAGELAB_REGISTER(prefetcher, type)

#endif /* PAGELAB_PREFETCH_H */
