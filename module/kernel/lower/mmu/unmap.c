// SPDX-License-Identifier: GPL-2.0
/*
 * Unmapping a region's pages.
 *
 * Linux does it through the inode's tree of VMAs, as for a file that is truncated.  But
 * relatives share that tree, and have other pages at the same indices.
 */
#include <linux/mm.h>

#include "core/machine.h"
#include "kernel/lower/mmu/mmu.h"
#include "kernel/lower/mmu/tree.h"

static void unmap_in_family(struct pagelab_kregion *kregion, u32 first, u32 last, bool borrowers_too)
{
	struct address_space *mapping = kregion->inode->i_mapping;
	struct vm_area_struct *vma;

	i_mmap_lock_read(mapping);
	/* Under this lock: a fork lends the pages, then links the child's VMA, then copies PTEs. */
	borrowers_too &= READ_ONCE(kregion->core.lent) > 0;
	pagelab_for_each_vma_of(kregion, borrowers_too, vma, first, last) {
		pgoff_t from = max_t(pgoff_t, first, VMA_FIRST_PAGE(vma));
		pgoff_t to = min_t(pgoff_t, last, VMA_LAST_PAGE(vma));

		pagelab_ptes_remove(vma, pagelab_address_of(vma, from), to - from + 1);
	}
	i_mmap_unlock_read(mapping);
}

/* If it lends any page, this also hits relatives' own, who take a minor fault for it. */
void pagelab_machine_unmap(struct pagelab_region *region, u32 first, u32 nr)
{
	struct pagelab_kregion *kregion = to_kregion(region);

	/* Either way will do for a region that is gaining or losing its only relative. */
	if (data_race(list_empty(&region->relatives)))
		unmap_mapping_pages(kregion->inode->i_mapping, first, nr, true);
	else
		unmap_in_family(kregion, first, first + nr - 1, true);
}

void pagelab_machine_unmap_own(struct pagelab_region *region, u32 first, u32 nr)
{
	unmap_in_family(to_kregion(region), first, first + nr - 1, false);
}
