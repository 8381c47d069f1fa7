/* SPDX-License-Identifier: GPL-2.0 */
/* Walking the page tables that map a region's pages. */
#ifndef PAGELAB_KERNEL_LOWER_MMU_WALK_H
#define PAGELAB_KERNEL_LOWER_MMU_WALK_H

#include "kernel/lower/mmu/tree.h"

/**
 * struct pagelab_walk - a visit to up to PAGELAB_CHUNK pages; its user embeds it
 * @first: the first of them
 * @nr: how many
 * @visit: gets @nr PTEs that are under one lock, and the bit of the first in a word for all
 * @vma: that they belong to
 */
struct pagelab_walk {
	u32 first, nr;
	void (*visit)(struct pagelab_walk *walk, pte_t *pte, unsigned long address, u32 nr, u64 bit);
	struct vm_area_struct *vma;
};

/* Needs i_mmap_rwsem, or the lock of a fault in @vma. */
void pagelab_walk_vma(struct pagelab_walk *walk, struct vm_area_struct *vma);

#endif /* PAGELAB_KERNEL_LOWER_MMU_WALK_H */
