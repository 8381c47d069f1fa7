// SPDX-License-Identifier: GPL-2.0
/*
 * Accessed bits on arm64, where a TLB flush is a broadcast and interrupts nobody.
 *
 * A CPU that cannot set the bit itself takes a fault, in which Linux sets it.  That
 * fault never reaches the module, so both kinds look the same from here.
 */
#include <asm/tlbflush.h>

#include "kernel/lower/mmu/arch.h"

void pagelab_arch_clear_accessed(struct vm_area_struct *vma, unsigned long address, pte_t *pte)
{
	ptep_test_and_clear_young(vma, address, pte);
}

bool pagelab_arch_relax(pte_t *pte, pte_t entry)
{
	return false;
}

/* flush_tlb_page() and flush_tlb_mm() call an MMU notifier that is not exported. */
bool pagelab_arch_flush_page(unsigned long address)
{
	return false;
}

/* Linux does not keep mm_cpumask() here. */
void pagelab_arch_note_stale(struct mm_struct *mm, struct cpumask *stale)
{
	cpumask_copy(stale, cpu_online_mask);
}

void pagelab_arch_flush(const struct cpumask *cpus, bool wait)
{
	flush_tlb_all();
}
