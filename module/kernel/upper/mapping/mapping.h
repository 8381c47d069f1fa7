/* SPDX-License-Identifier: GPL-2.0 */
/* Mappings: the VMAs of regions, and what Linux asks of them. */
#ifndef PAGELAB_KERNEL_UPPER_MAPPING_H
#define PAGELAB_KERNEL_UPPER_MAPPING_H

#include <linux/mm.h>

#include "kernel/compat.h"
#include "kernel/upper/client/client.h"

/* mremap() can grow a VMA, unseen, past the last page that a region can have. */
static inline u32 pagelab_vma_pages(const struct vm_area_struct *vma)
{
	u64 pages = (vma->vm_end - vma->vm_start) >> PAGE_SHIFT;

	return min(pages, PAGELAB_MAX_PAGES - min_t(u64, vma->vm_pgoff, PAGELAB_MAX_PAGES));
}

/* mapping.c */
struct pagelab_kregion *pagelab_region_for_vma(struct pagelab_client *client, struct mm_struct *mm,
					       unsigned long address);
void pagelab_vm_open(struct vm_area_struct *vma);
vm_fault_t pagelab_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last);
PAGELAB_MMAP_CALLBACK(pagelab_mmap, vma);

/* The device's, or captured. */
static inline bool pagelab_is_our_vma(const struct vm_area_struct *vma)
{
	return vma->vm_ops && vma->vm_ops->map_pages == pagelab_vm_map_pages;
}

/* fault.c.  With @lock, the page is locked in the pool if there is room. */
vm_fault_t pagelab_handle_fault(struct vm_fault *vmf, bool lock);

/* advise.c */
int pagelab_advise_range(const struct pagelab_advise_args *args);

/* file.c */
int pagelab_fsync(struct file *file, loff_t start, loff_t end, int datasync);
int pagelab_flush(struct file *file, fl_owner_t id);
int pagelab_fadvise(struct file *file, loff_t start, loff_t length, int advice);

#endif /* PAGELAB_KERNEL_UPPER_MAPPING_H */
