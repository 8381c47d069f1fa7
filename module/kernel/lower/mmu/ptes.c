// SPDX-License-Identifier: GPL-2.0
/*
 * Setting and clearing the PTEs of one VMA.
 *
 * Linux exports this only for special VMAs, which never merge and cannot be locked.  The
 * PTEs of frames and of the zero page are the same in either kind, so each call is given
 * a pseudo VMA: a copy on the stack, with the flag that it asks for.
 */
#include "kernel/compat.h"
#include "kernel/lower/mmu/mmu.h"

/* Without that bit, Linux tells a frame's PTE from a bare pfn's by the VMA's flags. */
#ifndef CONFIG_ARCH_HAS_PTE_SPECIAL
#error "pagelab needs an architecture with special PTEs"
#endif

static void init_pseudo_vma(struct vm_area_struct *pseudo, const struct vm_area_struct *vma,
			    vm_flags_t flags)
{
	/* Others may be changing its links, which are of no use here. */
	data_race(memcpy(pseudo, vma, sizeof(*pseudo)));
	vm_flags_init(pseudo, flags);
}

/* Only userfaultfd's write protection lets a fault through.  The page will pass for written. */
static bool found_marker(const struct vm_fault *vmf)
{
	return vmf->flags & FAULT_FLAG_ORIG_PTE_VALID && !pte_none(vmf->orig_pte) &&
	       !pte_present(vmf->orig_pte);
}

static int clear_marker(pte_t *pte, unsigned long address, void *data)
{
	struct vm_fault *vmf = data;

	if (found_marker(vmf) && pte_same(ptep_get(pte), vmf->orig_pte))
		pte_clear(vmf->vma->vm_mm, address, pte);
	return 0;
}

/* Have an empty PTE ready.  Under the pool's lock, a page table's charge could hold everyone up. */
int pagelab_ptes_prepare(struct vm_fault *vmf)
{
	if (!pmd_none(READ_ONCE(*vmf->pmd)) && !found_marker(vmf))
		return 0;
	return apply_to_page_range(vmf->vma->vm_mm, vmf->address, PAGE_SIZE, clear_marker, vmf);
}

/* Stops with -EBUSY at a PTE that is taken, and with -EFAULT if its table has just been freed. */
int pagelab_ptes_insert(struct vm_area_struct *vma, unsigned long address, struct page **frames,
			unsigned long nr, enum pagelab_pte_access access)
{
	struct vm_area_struct pseudo;

	init_pseudo_vma(&pseudo, vma, vma->vm_flags | VM_MIXEDMAP);
	if (access == PAGELAB_OWN)
		pseudo.vm_page_prot = pagelab_own_protection(vma);
	else if (access == PAGELAB_AHEAD)
		pseudo.vm_page_prot = __pgprot(pte_val(pte_mkold(pfn_pte(0, vma->vm_page_prot))));
	return vm_insert_pages(&pseudo, address, frames, &nr);
}

/* This fails only in the same two ways. */
void pagelab_ptes_insert_zeros(struct vm_area_struct *vma, unsigned long address)
{
	struct vm_area_struct pseudo;

	init_pseudo_vma(&pseudo, vma, (vma->vm_flags | VM_PFNMAP) & ~(VM_WRITE | VM_MAYWRITE));
	vmf_insert_pfn(&pseudo, address, page_to_pfn(ZERO_PAGE(address)));
}

void pagelab_ptes_remove(struct vm_area_struct *vma, unsigned long address, unsigned long nr)
{
	struct vm_area_struct pseudo;

	init_pseudo_vma(&pseudo, vma, vma->vm_flags | PAGELAB_VM_ZAPPABLE);
	zap_special_vma_range(&pseudo, address, nr << PAGE_SHIFT);
}
