/* SPDX-License-Identifier: GPL-2.0 */
/* A fault in the kernel.  Only its own thread uses these fields, so they need no lock. */
#ifndef PAGELAB_KERNEL_KFAULT_H
#define PAGELAB_KERNEL_KFAULT_H

#include <linux/mm.h>

#include "core/fault.h"

/**
 * struct pagelab_kfault - a fault that came from the hardware
 * @core: its ->thread is set, unlike that of faults which the core makes up
 * @vmf: its ->vma is gone once @file is set
 * @file: keeps the client alive after the mmap or VMA lock has been released
 * @spare: a frame that was allocated before the pool's lock was taken
 * @deadline: when it next checks whether it is waiting for a lock that it holds
 * @spin_until: when it stops spinning for its read, by local_clock()
 * @is_retry: an earlier try released the mmap or VMA lock, and was counted
 * @stalled: psi_memstall_enter() was called
 * @psi_flags: for psi_memstall_leave()
 */
struct pagelab_kfault {
	struct pagelab_fault core;
	struct vm_fault *vmf;
	struct file *file;
	struct folio *spare;
	u64 deadline;
	u64 spin_until;
	bool is_retry;
	bool stalled;
	unsigned long psi_flags;
};

/* NULL for no fault, and for one that the core has made up. */
static inline struct pagelab_kfault *to_kfault(struct pagelab_fault *fault)
{
	return fault && fault->thread ? container_of(fault, struct pagelab_kfault, core) : NULL;
}

#endif /* PAGELAB_KERNEL_KFAULT_H */
