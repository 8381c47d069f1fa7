// SPDX-License-Identifier: GPL-2.0
/* Accessed bits on x86-64, where each CPU has to flush its own TLB. */
#include <linux/smp.h>
#include <asm/invpcid.h>
#include <asm/special_insns.h>

#include "kernel/lower/mmu/arch.h"

void pagelab_arch_clear_accessed(struct vm_area_struct *vma, unsigned long address, pte_t *pte)
{
	clear_bit(_PAGE_BIT_ACCESSED, (unsigned long *)pte);
}

/* A CPU forgets an entry when it faults on it. */
bool pagelab_arch_relax(pte_t *pte, pte_t entry)
{
	WRITE_ONCE(*pte, entry);
	return true;
}

bool pagelab_arch_flush_page(unsigned long address)
{
	/* With page-table isolation, invlpg would miss the user's entry. */
	if (cpu_feature_enabled(X86_FEATURE_PTI))
		return false;

	asm volatile("invlpg (%0)" : : "r" (address) : "memory");
	return true;
}

/* AMD's broadcast flush gives a busy mm one ASID on all CPUs, which then ignore tlb_gen. */
static bool has_global_asid(const struct mm_struct *mm)
{
#ifdef CONFIG_BROADCAST_TLB_FLUSH
	return cpu_feature_enabled(X86_FEATURE_INVLPGB) && READ_ONCE(mm->context.global_asid);
#else
	return false;
#endif
}

void pagelab_arch_note_stale(struct mm_struct *mm, struct cpumask *stale)
{
	/*
	 * With PCID a CPU keeps the entries of an mm that it has left, unless this moves.
	 * It is also the barrier between the cleared bits and the mask, against switch_mm().
	 */
	atomic64_inc_return(&mm->context.tlb_gen);
	cpumask_or(stale, stale, has_global_asid(mm) ? cpu_online_mask : mm_cpumask(mm));
}

/* For every PCID.  Newer kernels export __flush_tlb_all() to KVM alone.  Interrupts are off. */
static void flush_this_cpu(void *unused)
{
	unsigned long cr4;

	if (cpu_feature_enabled(X86_FEATURE_INVPCID)) {
		invpcid_flush_all_nonglobals();
		return;
	}

	/* Any change of PGE empties the TLB. */
	cr4 = native_read_cr4();
	asm volatile("mov %0, %%cr4\n\tmov %1, %%cr4"
		     : : "r" (cr4 ^ X86_CR4_PGE), "r" (cr4) : "memory");
}

void pagelab_arch_flush(const struct cpumask *cpus, bool wait)
{
	on_each_cpu_mask(cpus, flush_this_cpu, NULL, wait);
}
