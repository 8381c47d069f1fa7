// SPDX-License-Identifier: GPL-2.0
/*
 * Walking the page tables that map a region's pages.
 *
 * A VMA stays in its file's interval tree for as long as it has page tables, so
 * i_mmap_rwsem is enough to walk them, as it is for the kernel's own reverse map.
 * No mmap lock is needed, and a fault may walk any process.  Only the last level
 * can go sooner: see visit_table().
 *
 * apply_to_existing_page_range() will not do: in many kernels it loses its place at
 * an empty PTE, so it takes a call for each page.
 */
#include "kernel/lower/mmu/walk.h"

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

/*
 * With CONFIG_PT_RECLAIM, MADV_DONTNEED frees a table that it has emptied, through RCU,
 * and takes no lock of the file's.  pte_offset_map_lock() knows that, but is not exported.
 */
static void visit_table(struct pagelab_walk *walk, pmd_t *pmd, unsigned long address, u32 nr, u64 bit)
{
	spinlock_t *ptl;
	pmd_t table;
	bool same;

	rcu_read_lock();
	do {
		table = READ_ONCE(*pmd);
		if (!pmd_present(table))
			break;
		ptl = pte_lockptr(walk->vma->vm_mm, &table);
		spin_lock(ptl);
		/* The table may be there still: MGLRU and the CPU change its entry's accessed bit. */
		same = pmd_same(READ_ONCE(*pmd), table);
		if (same)
			walk->visit(walk, pte_offset_kernel(&table, address), address, nr, bit);
		spin_unlock(ptl);
	} while (!same);
	rcu_read_unlock();
}

void pagelab_walk_vma(struct pagelab_walk *walk, struct vm_area_struct *vma)
{
	unsigned long origin = pagelab_address_of(vma, walk->first);
	unsigned long address = walk->first < vma->vm_pgoff ? vma->vm_start : origin;
	unsigned long next, end = min(origin + walk->nr * PAGE_SIZE, vma->vm_end);

	walk->vma = vma;
	for (; address < end; address = next) {
		pmd_t *pmd = find_table(vma->vm_mm, address);

		next = pmd_addr_end(address, end);
		if (pmd)
			visit_table(walk, pmd, address, PFN_DOWN(next - address),
				    BIT_ULL(PFN_DOWN(address - origin)));
	}
}
