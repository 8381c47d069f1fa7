// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the hardware's accessed and dirty bits.
 *
 * A secondary MMU, such as KVM's, has bits of its own that a module cannot ask for.
 * So a process that has one loses its PTEs as they are read.  That empties the other
 * MMU too, and the next access through either makes a new PTE, whose bit is set.
 */
#include <linux/mmu_notifier.h>

#include "kernel/kpool.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/mmu/arch.h"
#include "kernel/lower/mmu/mmu.h"
#include "kernel/lower/mmu/walk.h"

/**
 * struct harvest - a look at the bits of some pages, in each VMA that maps them
 * @walk: which pages
 * @owner: pass over the frames of other regions; NULL if there can be none
 * @clear: take the accessed bits, rather than look at the dirty bits
 * @local: this CPU alone has to forget this VMA's entries
 * @stale: one of them was cleared, and not forgotten
 * @secondary: one of the processes may have a secondary MMU
 * @flushes: how many entries this CPU has forgotten
 * @mapped: a bit for each page that has a PTE
 * @found: a bit for each page whose PTE had the bit
 */
struct harvest {
	struct pagelab_walk walk;
	const struct pagelab_region *owner;
	bool clear, local, stale, secondary;
	u32 flushes;
	u64 mapped, found;
};

static bool is_frame_of(const struct pagelab_region *region, pte_t entry)
{
	return !pte_special(entry) && pagelab_mapped_page(pte_pfn(entry))->region == region;
}

static void read_ptes(struct pagelab_walk *walk, pte_t *pte, unsigned long address, u32 nr, u64 bit)
{
	struct harvest *harvest = container_of(walk, struct harvest, walk);

	for (; nr; nr--, address += PAGE_SIZE, pte++, bit <<= 1) {
		pte_t entry = ptep_get(pte);

		if (!pte_present(entry) || (harvest->owner && !is_frame_of(harvest->owner, entry)))
			continue;
		harvest->mapped |= bit;
		if (harvest->clear ? !pte_young(entry) : !pte_dirty(entry))
			continue;
		harvest->found |= bit;
		if (!harvest->clear)
			continue;
		pagelab_arch_clear_accessed(walk->vma, address, pte);
		if (harvest->local && pagelab_arch_flush_page(address))
			harvest->flushes++;
		else
			harvest->stale = true;
	}
}

static void gather(struct harvest *harvest, struct pagelab_region *region, u32 first, u32 nr)
{
	struct address_space *mapping = to_kregion(region)->inode->i_mapping;
	struct pagelab_kpool *kpool = to_kpool(region->pool);
	struct vm_area_struct *vma;

	pagelab_assert_locked(region->pool);

	harvest->walk = (struct pagelab_walk){ .first = first, .nr = nr, .visit = read_ptes };
	harvest->owner = list_empty(&region->relatives) ? NULL : region;
	i_mmap_lock_read(mapping);
	pagelab_for_each_vma_of(to_kregion(region), region->lent, vma, first, first + nr - 1) {
		harvest->stale = false;
		harvest->local = pagelab_can_flush_locally(region->pool, vma->vm_mm);
		harvest->secondary |= mm_has_notifiers(vma->vm_mm);
		pagelab_walk_vma(&harvest->walk, vma);
		if (harvest->stale)
			pagelab_arch_note_stale(vma->vm_mm, kpool->tlbs.stale);
	}
	i_mmap_unlock_read(mapping);
	kpool->tlbs.flushes += harvest->flushes;
}

bool pagelab_machine_has_reference_bits(void)
{
	return true;
}

u64 pagelab_machine_take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped)
{
	struct harvest harvest = { .clear = true };

	gather(&harvest, region, first, nr);
	*mapped += hweight64(harvest.mapped);
	if (harvest.secondary && harvest.mapped)
		pagelab_machine_unmap(region, first, nr);
	return harvest.found;
}

bool pagelab_machine_mapped_dirty(const struct pagelab_page *page)
{
	struct harvest harvest = {};

	gather(&harvest, page->region, page->index, 1);
	/* A table that has gone was not locked.  See the dirty flag that its PTE left. */
	smp_rmb();
	return harvest.found || (harvest.secondary && harvest.mapped);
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
