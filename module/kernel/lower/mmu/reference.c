// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the hardware's accessed and dirty bits.
 *
 * A VMA stays in its file's interval tree for as long as it has page tables, so
 * i_mmap_rwsem is enough to walk them, as it is for the kernel's own reverse map.
 * No mmap lock is needed, and a fault may sample any process.  Only the last level
 * can go sooner: see visit_table().
 *
 * A secondary MMU, such as KVM's, has bits of its own that a module cannot ask for.
 * So a process that has one loses its PTEs as they are read.  That empties the other
 * MMU too, and the next access through either makes a new PTE, whose bit is set.
 *
 * apply_to_existing_page_range() will not do: in many kernels it loses its place at
 * an empty PTE, so it takes a call for each page, and after fork() all are empty.
 */
#include <linux/mmu_notifier.h>

#include "kernel/kpool.h"
#include "kernel/kregion.h"
#include "kernel/lower/mmu/arch.h"
#include "kernel/lower/mmu/mmu.h"
#include "kernel/lower/mmu/tree.h"

/**
 * struct walk - a visit to up to PAGELAB_CHUNK pages, in each VMA that maps them
 * @clear: take the accessed bits, rather than look at the dirty bits
 * @local: this CPU alone has to forget this VMA's entries
 * @stale: one of them was cleared, and not forgotten
 * @secondary: one of the processes may have a secondary MMU
 * @flushes: how many entries this CPU has forgotten
 * @mapped: a bit for each page that has a PTE
 * @found: a bit for each page whose PTE had the bit
 */
struct walk {
	bool clear, local, stale, secondary;
	u32 flushes;
	u64 mapped, found;
};

/* The entry for the table that maps @address, or NULL.  A region has no huge pages. */
static pmd_t *find_table(struct mm_struct *mm, unsigned long address)
{
	pgd_t *pgd = pgd_offset(mm, address);
	p4d_t *p4d;
	pud_t *pud;

	if (pgd_none(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, address);
	if (p4d_none(READ_ONCE(*p4d)))
		return NULL;
	pud = pud_offset(p4d, address);
	if (pud_none(READ_ONCE(*pud)))
		return NULL;
	return pmd_offset(pud, address);
}

static void visit_ptes(struct vm_area_struct *vma, pte_t *pte, unsigned long address,
		       unsigned long end, u64 bit, struct walk *walk)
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
		pagelab_arch_clear_accessed(vma, address, pte);
		if (walk->local && pagelab_arch_flush_page(address))
			walk->flushes++;
		else
			walk->stale = true;
	}
}

/*
 * With CONFIG_PT_RECLAIM, MADV_DONTNEED frees a table that it has emptied, through RCU,
 * and takes no lock of the file's.  pte_offset_map_lock() knows that, but is not exported.
 */
static void visit_table(struct vm_area_struct *vma, pmd_t *pmd, unsigned long address,
			unsigned long end, u64 bit, struct walk *walk)
{
	spinlock_t *ptl;
	pmd_t table;
	bool same;

	rcu_read_lock();
	do {
		table = READ_ONCE(*pmd);
		if (!pmd_present(table))
			break;
		ptl = pte_lockptr(vma->vm_mm, &table);
		spin_lock(ptl);
		/* The table may be there still: MGLRU and the CPU change its entry's accessed bit. */
		same = pmd_same(READ_ONCE(*pmd), table);
		if (same)
			visit_ptes(vma, pte_offset_kernel(&table, address), address, end, bit, walk);
		spin_unlock(ptl);
	} while (!same);
	rcu_read_unlock();
}

static void visit_vma(struct vm_area_struct *vma, u32 first, u32 nr, struct walk *walk)
{
	/* Where the first page is, or would be. */
	unsigned long origin = vma->vm_start + ((first - vma->vm_pgoff) << PAGE_SHIFT);
	unsigned long address = first < vma->vm_pgoff ? vma->vm_start : origin;
	unsigned long next, end = min(origin + nr * PAGE_SIZE, vma->vm_end);

	for (; address < end; address = next) {
		pmd_t *pmd = find_table(vma->vm_mm, address);

		next = pmd_addr_end(address, end);
		if (pmd)
			visit_table(vma, pmd, address, next,
				    BIT_ULL((address - origin) >> PAGE_SHIFT), walk);
	}
}

/*
 * The common case: a process with one thread samples itself as it faults.  A CPU
 * that it ran on earlier may hide a use until the next eviction, which a live pool
 * can bear.
 */
static bool can_flush_locally(const struct pagelab_pool *pool, const struct mm_struct *mm)
{
	return pool->mode == PAGELAB_LIVE && mm == current->mm && atomic_read(&mm->mm_users) == 1;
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
	pagelab_for_each_vma(to_kregion(region), vma, first, last) {
		walk->found = 0;
		walk->stale = false;
		walk->local = can_flush_locally(region->pool, vma->vm_mm);
		walk->secondary |= mm_has_notifiers(vma->vm_mm);
		visit_vma(vma, first, nr, walk);
		if (walk->stale)
			pagelab_arch_note_stale(vma->vm_mm, kpool->tlbs.stale);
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
	bool dirty = visit(page->region, page->index, 1, &walk);

	/* A table that has gone was not locked.  See the dirty flag that its PTE left. */
	smp_rmb();
	return dirty || (walk.secondary && walk.mapped);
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
	pagelab_arch_flush(kpool->tlbs.stale, pool->mode != PAGELAB_LIVE);
	kpool->tlbs.flushes += cpumask_weight(kpool->tlbs.stale);
	cpumask_clear(kpool->tlbs.stale);
}

/* Wait for the flushes that nobody waited for: their code is about to go. */
void pagelab_mmu_exit(void)
{
	pagelab_arch_flush(cpu_online_mask, true);
}
