// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the hardware's accessed and dirty bits: the only code that is x86's.
 *
 * A VMA stays in its file's interval tree for as long as it has page tables, so
 * i_mmap_rwsem is enough to walk them, as it is for the kernel's own reverse map.
 * No mmap lock is needed, and a fault may sample any process.
 *
 * A secondary MMU, such as KVM's, has bits of its own that a module cannot ask for.
 * So a process that has one loses its PTEs as they are read.  That empties the other
 * MMU too, and the next access through either makes a new PTE, whose bit is set.
 *
 * apply_to_existing_page_range() will not do: in many kernels it loses its place at
 * an empty PTE, so it takes a call for each page, and after fork() all are empty.
 */
#include <linux/interval_tree_generic.h>
#include <linux/mmu_notifier.h>
#include <linux/smp.h>

#include "kernel/compat.h"
#include "kernel/kpool.h"
#include "kernel/kregion.h"
#include "kernel/lower/mmu/mmu.h"

#ifdef PAGELAB_HAS_REFERENCE_BITS

#include <asm/tlbflush.h>

#define FIRST_PAGE(vma)	((vma)->vm_pgoff)
#define LAST_PAGE(vma)	((vma)->vm_pgoff + vma_pages(vma) - 1)

/* The kernel does not export its iterators for this tree. */
INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     FIRST_PAGE, LAST_PAGE, static __maybe_unused, vma_tree)

/**
 * struct walk - a visit to up to PAGELAB_CHUNK pages, in each VMA that maps them
 * @clear: take the accessed bits, rather than look at the dirty bits
 * @local: this CPU alone has to forget this VMA's entries, and can do so one by one
 * @secondary: one of the processes may have a secondary MMU
 * @flushes: how many entries this CPU has forgotten
 * @mapped: a bit for each page that has a PTE
 * @found: a bit for each page whose PTE had the bit
 */
struct walk {
	bool clear, local, secondary;
	u32 flushes;
	u64 mapped, found;
};

/* The entry for the table that maps @address, or NULL.  A region has no huge pages. */
static pmd_t *find_table(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;
	pud_t *pud;
	pmd_t *pmd;

	if (pgd_none(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, address);
	if (p4d_none(READ_ONCE(*p4d)))
		return NULL;
	pud = pud_offset(p4d, address);
	if (pud_none(READ_ONCE(*pud)))
		return NULL;
	pmd = pmd_offset(pud, address);
	return pmd_none(READ_ONCE(*pmd)) ? NULL : pmd;
}

static void visit_ptes(pte_t *pte, unsigned long address, unsigned long end, u64 bit,
		       struct walk *walk)
{
	for (; address < end; address += PAGE_SIZE, pte++, bit <<= 1) {
		pte_t entry = ptep_get(pte);

		if (!pte_present(entry))
			continue;
		walk->mapped |= bit;
		if (walk->clear ? !pte_young(entry) : !pte_dirty(entry))
			continue;
		walk->found |= bit;
		if (!walk->clear)
			continue;
		clear_bit(_PAGE_BIT_ACCESSED, (unsigned long *)pte);
		if (!walk->local)
			continue;
		asm volatile("invlpg (%0)" : : "r" (address) : "memory");
		walk->flushes++;
	}
}

static void visit_vma(struct vm_area_struct *vma, u32 first, u32 nr, struct walk *walk)
{
	/* Where the first page is, or would be. */
	unsigned long origin = vma->vm_start + ((first - vma->vm_pgoff) << PAGE_SHIFT);
	unsigned long address = first < vma->vm_pgoff ? vma->vm_start : origin;
	unsigned long next, end = min(origin + nr * PAGE_SIZE, vma->vm_end);

	for (; address < end; address = next) {
		pmd_t *pmd = find_table(vma->vm_mm, address);
		spinlock_t *ptl;

		next = pmd_addr_end(address, end);
		if (!pmd)
			continue;
		ptl = pte_lockptr(vma->vm_mm, pmd);
		spin_lock(ptl);
		visit_ptes(pte_offset_kernel(pmd, address), address, next,
			   BIT_ULL((address - origin) >> PAGE_SHIFT), walk);
		spin_unlock(ptl);
	}
}

static void note_stale_tlbs(struct pagelab_kpool *kpool, struct mm_struct *mm)
{
	/* With PCID a CPU keeps the entries of an mm that it has left, unless this moves. */
	atomic64_inc_return(&mm->context.tlb_gen);
	cpumask_or(kpool->tlbs.stale, kpool->tlbs.stale, mm_cpumask(mm));
}

/*
 * The common case: a process with one thread samples itself as it faults.  A CPU
 * that it ran on earlier may hide a use until the next eviction, which a live pool
 * can bear.  With page-table isolation, invlpg would miss the user's entries.
 */
static bool can_flush_locally(const struct pagelab_pool *pool, const struct mm_struct *mm)
{
	return pool->mode == PAGELAB_LIVE && mm == current->mm &&
	       atomic_read(&mm->mm_users) == 1 && !cpu_feature_enabled(X86_FEATURE_PTI);
}

/* Returns @walk->found of all the region's VMAs together. */
static u64 visit(struct pagelab_region *region, u32 first, u32 nr, struct walk *walk)
{
	struct address_space *mapping = to_kregion(region)->inode->i_mapping;
	struct pagelab_kpool *kpool = to_kpool(region->pool);
	struct vm_area_struct *vma;
	u32 last = first + nr - 1;
	u64 found = 0;

	pagelab_assert_locked(region->pool);

	i_mmap_lock_read(mapping);
	for (vma = vma_tree_iter_first(&mapping->i_mmap, first, last); vma;
	     vma = vma_tree_iter_next(vma, first, last)) {
		/* Relatives share the tree. */
		if (READ_ONCE(vma->vm_private_data) != to_kregion(region))
			continue;
		walk->found = 0;
		walk->local = can_flush_locally(region->pool, vma->vm_mm);
		walk->secondary |= mm_has_notifiers(vma->vm_mm);
		visit_vma(vma, first, nr, walk);
		if (walk->clear && walk->found && !walk->local)
			note_stale_tlbs(kpool, vma->vm_mm);
		found |= walk->found;
	}
	i_mmap_unlock_read(mapping);
	kpool->tlbs.flushes += walk->flushes;
	return found;
}

bool pagelab_machine_has_reference_bits(void)
{
	return true;
}

u64 pagelab_machine_take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped)
{
	struct walk walk = { .clear = true };
	u64 referenced = visit(region, first, nr, &walk);

	*mapped += hweight64(walk.mapped);
	if (walk.secondary && walk.mapped)
		pagelab_machine_unmap(region, first, nr);
	return referenced;
}

bool pagelab_machine_mapped_dirty(const struct pagelab_page *page)
{
	struct walk walk = {};

	return visit(page->region, page->index, 1, &walk) || (walk.secondary && walk.mapped);
}

static void flush_this_cpu(void *unused)
{
	__flush_tlb_all();
}

/*
 * An access through a cached entry does not set the bit again, so without this
 * the hottest pages would look idle.  Only an exact pool needs to wait for it.
 */
void pagelab_machine_flush_references(struct pagelab_pool *pool)
{
	struct pagelab_kpool *kpool = to_kpool(pool);

	if (cpumask_empty(kpool->tlbs.stale))
		return;
	on_each_cpu_mask(kpool->tlbs.stale, flush_this_cpu, NULL, pool->mode != PAGELAB_LIVE);
	kpool->tlbs.flushes += cpumask_weight(kpool->tlbs.stale);
	cpumask_clear(kpool->tlbs.stale);
}

/* Wait for the flushes that nobody waited for: their code is about to go. */
void pagelab_mmu_exit(void)
{
	on_each_cpu(flush_this_cpu, NULL, true);
}

#else /* !PAGELAB_HAS_REFERENCE_BITS */

bool pagelab_machine_has_reference_bits(void)
{
	return false;
}

u64 pagelab_machine_take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped)
{
	return 0;
}

bool pagelab_machine_mapped_dirty(const struct pagelab_page *page)
{
	return false;
}

void pagelab_machine_flush_references(struct pagelab_pool *pool)
{
}

void pagelab_mmu_exit(void)
{
}

#endif
