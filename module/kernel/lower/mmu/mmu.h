/* SPDX-License-Identifier: GPL-2.0 */
/* Page tables and TLBs.  All else that this layer offers is in core/machine.h. */
#ifndef PAGELAB_KERNEL_LOWER_MMU_H
#define PAGELAB_KERNEL_LOWER_MMU_H

#include <linux/mm.h>

#include "kernel/kpool.h"
#include "kernel/kregion.h"

/* How a frame is mapped. */
enum pagelab_pte_access {
	PAGELAB_OWN,		/* as writable as its VMA */
	PAGELAB_READ_ONLY,
	PAGELAB_AHEAD,		/* read-only, and not referenced yet */
};

/* Do writes through its read-only PTEs come to the module?  See upper/mapping/cow.c. */
static inline bool pagelab_vma_is_cow(const struct vm_area_struct *vma)
{
	return vma->vm_ops->page_mkwrite;
}

static inline pgprot_t pagelab_own_protection(const struct vm_area_struct *vma)
{
	return vm_get_page_prot(vma->vm_flags | VM_SHARED);
}

/*
 * The common case: a process with one thread samples itself as it faults.  A CPU
 * that it ran on earlier may hide a use until the next eviction, which a live pool
 * can bear.
 */
static inline bool pagelab_can_flush_locally(const struct pagelab_pool *pool,
					     const struct mm_struct *mm)
{
	return pool->mode == PAGELAB_LIVE && mm == current->mm && atomic_read(&mm->mm_users) == 1;
}

/* ptes.c.  The first three are for a fault in @vma, and the last also for i_mmap_rwsem's holder. */
int pagelab_ptes_prepare(struct vm_fault *vmf);
int pagelab_ptes_insert(struct vm_area_struct *vma, unsigned long address, struct page **frames,
			unsigned long nr, enum pagelab_pte_access access);
void pagelab_ptes_insert_zeros(struct vm_area_struct *vma, unsigned long address);
void pagelab_ptes_remove(struct vm_area_struct *vma, unsigned long address, unsigned long nr);

/* protect.c and reference.c, or else no-reference.c */
/* Let the read-only PTE that @vmf found be written through.  False if it has to be replaced. */
bool pagelab_allow_writes(struct vm_fault *vmf);
/* False if no VMA of the region has the zero page at @index. */
bool pagelab_may_map_zeros(struct pagelab_region *region, u32 index);
void pagelab_mmu_exit(void);

#endif /* PAGELAB_KERNEL_LOWER_MMU_H */
