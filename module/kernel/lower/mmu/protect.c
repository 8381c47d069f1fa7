// SPDX-License-Identifier: GPL-2.0
/* Read-only PTEs in writable VMAs: making them, finding them and undoing them. */
#include <linux/mmu_notifier.h>

#include "core/pool.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/mmu/arch.h"
#include "kernel/lower/mmu/mmu.h"
#include "kernel/lower/mmu/walk.h"

/**
 * struct search - a walk to one page
 * @walk: to which
 * @vmf: the fault that is on it, if any
 * @found: the PTE was as hoped
 */
struct search {
	struct pagelab_walk walk;
	struct vm_fault *vmf;
	bool found;
};

static void protect_ptes(struct pagelab_walk *walk, pte_t *pte, unsigned long address, u32 nr, u64 bit)
{
	for (; nr; nr--, address += PAGE_SIZE, pte++) {
		pte_t entry = ptep_get(pte);

		if (!pte_present(entry))
			continue;
		if (pte_write(entry)) {
			ptep_set_wrprotect(walk->vma->vm_mm, address, pte);
			entry = ptep_get(pte);
		}
		if (pte_dirty(entry))
			folio_set_dirty(pagelab_folio(pte_pfn(entry)));
	}
}

/* fork() flushes the TLB when it is done.  It does not always tell a secondary MMU. */
void pagelab_machine_write_protect(struct pagelab_region *region, u32 first, u32 nr)
{
	struct pagelab_walk walk = { .first = first, .nr = nr, .visit = protect_ptes };
	struct address_space *mapping = to_kregion(region)->inode->i_mapping;
	struct vm_area_struct *vma;

	i_mmap_lock_read(mapping);
	pagelab_for_each_vma(to_kregion(region), vma, first, first + nr - 1) {
		/* With VM_SHARED, Linux would make the PTE writable again by itself. */
		if (vma->vm_flags & VM_SHARED || mm_has_notifiers(vma->vm_mm))
			break;
		pagelab_walk_vma(&walk, vma);
	}
	i_mmap_unlock_read(mapping);
	if (vma)
		pagelab_machine_unmap_own(region, first, nr);
	/* Fast GUP takes its reference and then checks the PTE.  The caller does the reverse. */
	smp_mb();
}

static void relax_pte(struct pagelab_walk *walk, pte_t *pte, unsigned long address, u32 nr, u64 bit)
{
	struct search *search = container_of(walk, struct search, walk);
	pte_t entry = ptep_get(pte), own;

	if (!pte_same(pte_mkold(entry), pte_mkold(search->vmf->orig_pte)))
		return;
	own = pfn_pte(pte_pfn(entry), pagelab_own_protection(walk->vma));
	search->found = pagelab_arch_relax(pte, pte_mkyoung(pte_mkdirty(own)));
}

bool pagelab_allow_writes(struct vm_fault *vmf)
{
	struct search search = { { .first = vmf->pgoff, .nr = 1, .visit = relax_pte }, vmf };

	pagelab_walk_vma(&search.walk, vmf->vma);
	return search.found;
}

static void find_zeros(struct pagelab_walk *walk, pte_t *pte, unsigned long address, u32 nr, u64 bit)
{
	pte_t entry = ptep_get(pte);

	container_of(walk, struct search, walk)->found |= pte_present(entry) && pte_special(entry);
}

bool pagelab_may_map_zeros(struct pagelab_region *region, u32 index)
{
	struct search search = { { .first = index, .nr = 1, .visit = find_zeros } };
	struct address_space *mapping = to_kregion(region)->inode->i_mapping;
	struct vm_area_struct *vma;

	i_mmap_lock_read(mapping);
	pagelab_for_each_vma(to_kregion(region), vma, index, index)
		pagelab_walk_vma(&search.walk, vma);
	i_mmap_unlock_read(mapping);
	return search.found;
}
