/* SPDX-License-Identifier: GPL-2.0 */
/* What reference.c and protect.c need of an architecture.  Kbuild chooses the file that provides it. */
#ifndef PAGELAB_KERNEL_LOWER_MMU_ARCH_H
#define PAGELAB_KERNEL_LOWER_MMU_ARCH_H

#include <linux/cpumask.h>
#include <linux/mm.h>

/* Under the page table's lock.  The hardware may be setting the dirty bit meanwhile. */
void pagelab_arch_clear_accessed(struct vm_area_struct *vma, unsigned long address, pte_t *pte);

/* Likewise: @entry differs only in allowing writes.  False if that would need a flush. */
bool pagelab_arch_relax(pte_t *pte, pte_t entry);

/* Have this CPU forget an address of current->mm.  False if that cannot be done cheaply. */
bool pagelab_arch_flush_page(unsigned long address);

/* Add the CPUs that may cache entries of @mm, some of whose bits were just cleared. */
void pagelab_arch_note_stale(struct mm_struct *mm, struct cpumask *stale);

/* Have at least those CPUs forget their user entries.  Good for nothing but accessed bits. */
void pagelab_arch_flush(const struct cpumask *cpus, bool wait);

#endif /* PAGELAB_KERNEL_LOWER_MMU_ARCH_H */
