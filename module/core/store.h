/* SPDX-License-Identifier: GPL-2.0 */
/* Stores and their requests, as the core and the machine both see them. */
#ifndef PAGELAB_CORE_STORE_H
#define PAGELAB_CORE_STORE_H

#include <linux/list.h>
#include <linux/types.h>
#include <pagelab/policy.h>

struct pagelab_fault;

#define PAGELAB_NO_SLOT		U32_MAX
#define PAGELAB_MIN_SLOTS	16
#define PAGELAB_IO_PAGES	32

enum pagelab_layout {
	PAGELAB_LAYOUT_SCATTERED,	/* RAM: a request may name any slots */
	PAGELAB_LAYOUT_LOG,		/* a disk: a request is one run of slots */
	PAGELAB_LAYOUT_IN_PLACE,	/* a file region's file: page N has slot N */
};

/**
 * struct pagelab_store - where evicted pages go; covered by the pool's lock
 * @layout: how slots are chosen; never changes
 * @nr_slots: its size, which for a file region follows the file's
 * @nr_used: slots in use, unless it is written in place
 * @used: a bit for each slot
 * @sharers: each slot's users beyond the first; NULL until a region forks
 * @nr_shares: their sum
 * @cursor: where the search for a free slot starts
 * @urgent: queued reads that faults wait for, in order of ->turn
 * @background: other queued requests, likewise
 * @turn: of the background and the urgent request that were started last
 * @in_flight: requests that were started
 * @background_in_flight: those of them that are not urgent
 */
struct pagelab_store {
	enum pagelab_layout layout;
	u32 nr_slots;
	u32 nr_used;
	unsigned long *used;
	u16 *sharers;
	u64 nr_shares;
	u32 cursor;

	struct list_head urgent;
	struct list_head background;
	u64 turn[2];
	u32 in_flight;
	u32 background_in_flight;
};

/**
 * struct pagelab_io - one request to a store
 * @link: on a queue; the machine's while it is in flight
 * @region: whose turn it takes; holds a reference.  The store is this region's.
 * @fault: the fault that waits for @pages[0], if one still does
 * @turn: its place in the queue
 * @write: else a read
 * @urgent: a fault asked for it
 * @error: set by the machine
 * @nr_pages: how many of @pages it has
 * @pages: their ->frame and ->slot stay put until it is done
 *
 * The pool's lock covers it until it is started.  From then on the machine reads it
 * without, and only @fault may be changed by others.
 */
struct pagelab_io {
	struct list_head link;
	struct pagelab_region *region;
	struct pagelab_fault *fault;
	u64 turn;
	bool write;
	bool urgent;
	int error;
	u32 nr_pages;
	struct pagelab_page *pages[PAGELAB_IO_PAGES];
};

#endif /* PAGELAB_CORE_STORE_H */
