/* SPDX-License-Identifier: GPL-2.0 */
/* Finding the VMAs that map a region's pages. */
#ifndef PAGELAB_KERNEL_LOWER_MMU_TREE_H
#define PAGELAB_KERNEL_LOWER_MMU_TREE_H

#include <linux/fs.h>
#include <linux/interval_tree_generic.h>
#include <linux/mm.h>

#include "kernel/kregion.h"

#define VMA_FIRST_PAGE(vma)	((vma)->vm_pgoff)
#define VMA_LAST_PAGE(vma)	((vma)->vm_pgoff + vma_pages(vma) - 1)

/* The kernel does not export its iterators for this tree. */
INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     VMA_FIRST_PAGE, VMA_LAST_PAGE, static __maybe_unused, vma_tree)

/* Where page @index is, or would be. */
static inline unsigned long pagelab_address_of(const struct vm_area_struct *vma, pgoff_t index)
{
	return vma->vm_start + ((index - vma->vm_pgoff) << PAGE_SHIFT);
}

/* Relatives share the tree. */
static inline struct vm_area_struct *pagelab_own_vma(const struct pagelab_kregion *kregion,
						     struct vm_area_struct *vma, u32 first, u32 last)
{
	while (vma && kregion && READ_ONCE(vma->vm_private_data) != kregion)
		vma = vma_tree_iter_next(vma, first, last);
	return vma;
}

/* The VMAs of @kregion and, if @family, of its relatives, by first page.  Needs i_mmap_rwsem. */
#define pagelab_for_each_vma_of(kregion, family, vma, first, last)				\
	for ((vma) = vma_tree_iter_first(&(kregion)->inode->i_mapping->i_mmap, first, last);	\
	     ((vma) = pagelab_own_vma((family) ? NULL : (kregion), vma, first, last));		\
	     (vma) = vma_tree_iter_next(vma, first, last))

#define pagelab_for_each_vma(kregion, vma, first, last) \
	pagelab_for_each_vma_of(kregion, false, vma, first, last)

#endif /* PAGELAB_KERNEL_LOWER_MMU_TREE_H */
