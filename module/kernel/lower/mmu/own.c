// SPDX-License-Identifier: GPL-2.0
/*
 * A short way to one page's accessed bit, for a process that evicts its own pages.
 *
 * A frame remembers where it was last mapped.  If it has one PTE, and the current process
 * has it at that address, then there is no VMA to look for.  The tables are walked as
 * get_user_pages_fast() walks them: none is freed while interrupts are off.
 */
#include <linux/mmu_notifier.h>

#include "kernel/compat.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/mmu/arch.h"
#include "kernel/lower/mmu/mmu.h"

/* Anything may be mapped at @address by now, a huge page too. */
static pte_t *find_pte(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgdp = pgd_offset(mm, address), pgd = READ_ONCE(*pgdp);
	p4d_t *p4dp, p4d;
	pud_t *pudp, pud;
	pmd_t pmd;

	if (pgd_none(pgd))
		return NULL;
	p4dp = p4d_offset_lockless(pgdp, pgd, address);
	p4d = READ_ONCE(*p4dp);
	if (!p4d_present(p4d))
		return NULL;
	pudp = pud_offset_lockless(p4dp, p4d, address);
	pud = READ_ONCE(*pudp);
	if (!pud_present(pud) || pud_leaf(pud))
		return NULL;
	pmd = READ_ONCE(*pmd_offset_lockless(pudp, pud, address));
	if (!pmd_present(pmd) || pmd_leaf(pmd))
		return NULL;
	return pte_offset_kernel(&pmd, address);
}

/* The bit as it was, or -ENOENT if @address does not map @frame. */
static int take_bit(struct mm_struct *mm, unsigned long address, u32 frame)
{
	pte_t *pte = find_pte(mm, address), entry;

	if (!pte)
		return -ENOENT;
	entry = READ_ONCE(*pte);
	if (!pte_present(entry) || pte_pfn(entry) != frame)
		return -ENOENT;
	if (!pte_young(entry))
		return 0;
	/* Without the table's lock, the entry can turn into any other. */
	return cmpxchg(&pte->pte, entry.pte, pte_mkold(entry).pte) == entry.pte ? 1 : -ENOENT;
}

bool pagelab_machine_take_reference(const struct pagelab_page *page)
{
	struct folio *folio = pagelab_folio(page->frame);
	struct pagelab_kpool *kpool = to_kpool(page->region->pool);
	unsigned long address = pagelab_last_address(folio), flags;
	struct mm_struct *mm = current->mm;
	int bit = -ENOENT;
	u32 mapped = 0;

	if (mm && address && pagelab_folio_mapcount(folio) == 1 && !mm_has_notifiers(mm)) {
		local_irq_save(flags);
		bit = take_bit(mm, address, page->frame);
		local_irq_restore(flags);
	}
	if (bit < 0)
		return pagelab_machine_take_references(page->region, page->index, 1, &mapped);
	if (!bit)
		return false;

	if (pagelab_can_flush_locally(&kpool->core, mm) && pagelab_arch_flush_page(address))
		kpool->tlbs.flushes++;
	else
		pagelab_arch_note_stale(mm, kpool->tlbs.stale);
	return true;
}
