/* SPDX-License-Identifier: GPL-2.0 */
/* A fault, as it passes down through the layers.  It lives on its thread's stack. */
#ifndef PAGELAB_CORE_FAULT_H
#define PAGELAB_CORE_FAULT_H

#include "core/pool.h"

/**
 * struct pagelab_fault - one access to a page that is not mapped
 * @region: the caller holds a reference
 * @index: the page
 * @thread: tells threads apart; NULL in a fault that the core makes up for itself
 * @access: for policies
 * @may_suspend: load control may hold it back
 * @may_share: it only reads, and its caller can map a frame so that a write faults again
 * @page: out: the page, resident until the lock is dropped.  Only with @may_share can it be
 *	SHARED, or NULL for zeros that need no frame.
 * @kind: out: the costliest thing that it took
 * @refault: out: the page had been evicted, and had lost its frame
 *
 * The pool's lock covers the private fields, which the end of a read changes.
 */
struct pagelab_fault {
	struct pagelab_region *region;
	u32 index;
	const void *thread;
	struct pagelab_access access;
	bool may_suspend;
	bool may_share;

	struct pagelab_page *page;
	enum pagelab_fault_kind kind;
	bool refault;
	/* private: the read that it waits for, and how that went */
	struct pagelab_io *io;
	int io_error;
};

/* All that a trace tells.  A stepped pool says no more, so that it agrees with the simulator. */
static inline struct pagelab_access pagelab_traced_access(u32 index, bool write)
{
	return (struct pagelab_access){ .address = index * 4096UL, .write = write };
}

#endif /* PAGELAB_CORE_FAULT_H */
