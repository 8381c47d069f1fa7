/* SPDX-License-Identifier: GPL-2.0 */
/* A region in the kernel. */
#ifndef PAGELAB_KERNEL_KREGION_H
#define PAGELAB_KERNEL_KREGION_H

#include <linux/sched.h>

#include "core/region.h"

/**
 * struct pagelab_kregion - a region in the kernel; covered by the pool's lock
 * @core: see struct pagelab_region
 * @inode: its family's; holds a reference, and never changes
 * @link: on its family's list, until it leaves the pool
 * @by_mm: in its pool's table, from when it has @mm until it leaves
 * @mm: of a private region, once it is mapped; held by mmgrab().  Its faults read it unlocked.
 * @address: where in @mm it was last seen
 * @has_cow: some VMA of it has been made copy-on-write.  Set under the mmap lock alone.
 * @is_growing: its last fault took a frame from Linux.  Its faults read this unlocked.
 * @pid: of the process that made it or, after a fork, first used it
 * @command: that process's name
 */
struct pagelab_kregion {
	struct pagelab_region core;
	struct inode *inode;
	struct list_head link;
	struct hlist_node by_mm;
	struct mm_struct *mm;
	unsigned long address;
	bool has_cow;
	bool is_growing;
	struct pid *pid;
	char command[TASK_COMM_LEN];
};

static inline struct pagelab_kregion *to_kregion(struct pagelab_region *region)
{
	return container_of(region, struct pagelab_kregion, core);
}

#endif /* PAGELAB_KERNEL_KREGION_H */
