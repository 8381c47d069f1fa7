/* SPDX-License-Identifier: GPL-2.0 */
/* The states and flags of a struct pagelab_page, and a table's finger.  Under the pool's lock. */
#ifndef PAGELAB_CORE_PAGE_TYPES_H
#define PAGELAB_CORE_PAGE_TYPES_H

/*
 * The main roads; page.c lists them all.  The order matters: tests use ranges.
 *
 *                 fault               read done           settles
 *   ABSENT ---> CLAIMED ---> READING ----------> SETTLING ------> LISTED
 *    ^  |                                         ^  ^              | victim
 *    |  +-> PREFETCHING -> PREFETCHED ------------+  |              v
 *    |                         |              rescue |          UNMAPPING
 *    |       frame needed      v                     |              | dirty
 *    +-------------------------+----------------- CACHED <------ LEAVING
 *                                                        written
 */
enum pagelab_page_state {
	PAGELAB_ABSENT,		/* no frame: only a ghost is left in this state */
	PAGELAB_CLAIMED,	/* a fault is finding it a frame */
	PAGELAB_READING,	/* resident from here to LOCKED, but has no data yet */
	PAGELAB_SETTLING,	/* resident, but not the policy's yet */
	PAGELAB_LISTED,		/* resident, and the policy's */
	PAGELAB_LOCKED,		/* resident for good */
	PAGELAB_UNMAPPING,	/* in a batch of victims, whose owner has dropped the lock */
	PAGELAB_LEAVING,	/* unmapped, and being written */
	PAGELAB_CACHED,		/* evicted and clean, until its frame is needed */
	PAGELAB_PREFETCHING,	/* being read on a guess */
	PAGELAB_PREFETCHED,	/* read, and not used yet */
	PAGELAB_NR_STATES
};

enum pagelab_page_flag {
	/* The reference bit as policies see it; sampling clears the hardware's. */
	PAGELAB_REFERENCED	= 1 << 0,
	/* Unmapped so that the next use shows as a fault. */
	PAGELAB_WATCHED		= 1 << 1,
	/* Its policy remembers it from before it was evicted. */
	PAGELAB_GHOST		= 1 << 2,
	/* A request has it, so its frame and slot must stay.  It may be resident. */
	PAGELAB_WRITING		= 1 << 3,
	/* A relative's table may point to it too.  No PTE of it is writable. */
	PAGELAB_SHARED		= 1 << 4,
	/* Discarded while busy: whoever is busy with it frees it. */
	PAGELAB_ORPHAN		= 1 << 5,
	/* Dirty, although its policy has cleared the machine's dirty bit. */
	PAGELAB_UNSAVED		= 1 << 6,
	/* A fault that could not map it is about to come back for it. */
	PAGELAB_AWAITED		= 1 << 7,
};

/**
 * struct pagelab_finger - the leaf of a table that was used last: see finger.h
 * @leaf: or NULL
 * @number: its first index, over the size of a leaf
 */
struct pagelab_finger {
	struct xa_node *leaf;
	unsigned long number;
};

#endif /* PAGELAB_CORE_PAGE_TYPES_H */
