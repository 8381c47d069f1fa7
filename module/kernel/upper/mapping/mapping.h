/* SPDX-License-Identifier: GPL-2.0 */
/* Mappings: the VMAs of regions, and what Linux asks of them. */
#ifndef PAGELAB_KERNEL_UPPER_MAPPING_H
#define PAGELAB_KERNEL_UPPER_MAPPING_H

#include <linux/mm.h>

#include "kernel/compat.h"
#include "kernel/kfault.h"
#include "kernel/lower/mmu/mmu.h"
#include "kernel/upper/client/client.h"

/* mremap() can grow a VMA, unseen, past the last page that a region can have. */
static inline u32 pagelab_vma_pages(const struct vm_area_struct *vma)
{
	u64 pages = (vma->vm_end - vma->vm_start) >> PAGE_SHIFT;

	return min(pages, PAGELAB_MAX_PAGES - min_t(u64, vma->vm_pgoff, PAGELAB_MAX_PAGES));
}

/**
 * struct pagelab_vm_ops - the operations of one kind of VMA
 * @direct: as it starts out
 * @cow: once it may have read-only PTEs: see cow.c
 *
 * Neither has ->close(), which would keep VMAs from merging.
 */
struct pagelab_vm_ops {
	const struct vm_operations_struct direct, cow;
};

#define PAGELAB_VM_OPS(...) {									\
	.direct	= { .open = pagelab_vm_open, .map_pages = pagelab_vm_map_pages, __VA_ARGS__ },	\
	.cow	= { .open = pagelab_vm_open, .map_pages = pagelab_vm_map_pages, __VA_ARGS__,	\
		    .page_mkwrite = pagelab_vm_mkwrite, .pfn_mkwrite = pagelab_vm_mkwrite },	\
}

/* For a PAGELAB_MMAP_CALLBACK().  Being sequential spares each unmap the marking of pages as used. */
#define pagelab_mmap_install(vma, ops, kregion) do {						\
	bool cow = pagelab_starts_cow(kregion);							\
												\
	if (cow && !PAGELAB_COW_STAYS_SHARED)							\
		pagelab_mmap_change_flags(vma, VM_SHARED, VM_NORESERVE);			\
	pagelab_mmap_sequential(vma, cow ? &(ops)->cow : &(ops)->direct, kregion);		\
} while (0)

/* mapping.c */
struct pagelab_kregion *pagelab_region_for_vma(struct pagelab_client *client, struct mm_struct *mm,
					       unsigned long address);
void pagelab_vm_open(struct vm_area_struct *vma);
PAGELAB_MMAP_CALLBACK(pagelab_mmap, vma);

/* fault.c.  With @lock, the page is locked in the pool if there is room. */
vm_fault_t pagelab_handle_fault(struct vm_fault *vmf, bool lock);
vm_fault_t pagelab_vm_mkwrite(struct vm_fault *vmf);

/* map.c: the first needs the pool's lock. */
vm_fault_t pagelab_map(struct pagelab_kfault *kfault);
void pagelab_prepare_frame(struct vm_fault *vmf, struct page *frame,
			   const struct pagelab_kregion *kregion);
vm_fault_t pagelab_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last);

/* The device's, or captured. */
static inline bool pagelab_is_our_vma(const struct vm_area_struct *vma)
{
	return vma->vm_ops && vma->vm_ops->map_pages == pagelab_vm_map_pages;
}

/* cow.c */
bool pagelab_starts_cow(struct pagelab_kregion *kregion);
void pagelab_make_cow(struct vm_area_struct *vma);
bool pagelab_make_cow_for_zeros(struct vm_fault *vmf);
const char *pagelab_vm_name(struct vm_area_struct *vma);

/* advise.c */
int pagelab_advise_range(const struct pagelab_advise_args *args);

/* file.c */
int pagelab_fsync(struct file *file, loff_t start, loff_t end, int datasync);
int pagelab_flush(struct file *file, fl_owner_t id);
int pagelab_fadvise(struct file *file, loff_t start, loff_t length, int advice);

#endif /* PAGELAB_KERNEL_UPPER_MAPPING_H */
