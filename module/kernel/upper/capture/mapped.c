// SPDX-License-Identifier: GPL-2.0
/*
 * Which of a region's indices are mapped.
 *
 * The inode's tree is sorted by index, but holds the VMAs of all relatives.  Once those
 * have been more than the process has of its own, it is quicker to look through these.
 */
#include "kernel/lower/mmu/tree.h"
#include "kernel/upper/capture/capture.h"

static bool counts(const struct vm_area_struct *vma, const struct pagelab_kregion *kregion,
		   const struct pagelab_piece *except)
{
	return vma->vm_mm == kregion->mm && vma->vm_private_data == kregion &&
	       (!except ||
		PFN_DOWN(vma->vm_start) - vma->vm_pgoff != PFN_DOWN(except->start) - except->first);
}

static struct vm_area_struct *lowest_in_process(struct pagelab_kregion *kregion, u32 first, u32 last,
						const struct pagelab_piece *except)
{
	VMA_ITERATOR(vmi, kregion->mm, 0);
	struct vm_area_struct *vma, *lowest = NULL;

	for_each_vma(vmi, vma)
		if (counts(vma, kregion, except) && VMA_FIRST_PAGE(vma) <= last &&
		    VMA_LAST_PAGE(vma) >= first && (!lowest || vma->vm_pgoff < lowest->vm_pgoff))
			lowest = vma;
	return lowest;
}

/* Of those that map any page from @first to @last, but not where @except would.  That may be NULL. */
struct vm_area_struct *pagelab_lowest_vma(struct pagelab_kregion *kregion, u32 first, u32 last,
					  const struct pagelab_piece *except)
{
	struct address_space *mapping = kregion->inode->i_mapping;
	int patience = kregion->mm->map_count;
	struct vm_area_struct *vma;

	mmap_assert_locked(kregion->mm);

	i_mmap_lock_read(mapping);
	vma = vma_tree_iter_first(&mapping->i_mmap, first, last);
	while (vma && !counts(vma, kregion, except) && --patience > 0)
		vma = vma_tree_iter_next(vma, first, last);
	i_mmap_unlock_read(mapping);
	return patience > 0 ? vma : lowest_in_process(kregion, first, last, except);
}

/* All of its indices exist, and none is mapped at another address. */
bool pagelab_is_exclusive(const struct pagelab_piece *piece)
{
	pgoff_t last = piece->first + pagelab_piece_pages(piece) - 1;
	bool aliased;

	if (piece->first >= PAGELAB_MAX_PAGES || last >= PAGELAB_MAX_PAGES)
		return false;
	mmap_read_lock(current->mm);
	aliased = pagelab_lowest_vma(piece->region, piece->first, last, piece);
	mmap_read_unlock(current->mm);
	return !aliased;
}
