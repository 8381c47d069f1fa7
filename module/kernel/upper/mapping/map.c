// SPDX-License-Identifier: GPL-2.0
/*
 * The end of a fault: getting its page into the page table.
 *
 * Linux does that for a shared VMA, once the pool is unlocked.  The PTEs of a
 * copy-on-write VMA are made here, under the pool's lock.  Either way, an eviction finds
 * the frame mapped or pinned.
 */
#include <linux/highmem.h>
#include <linux/pagemap.h>

#include "core/page/page.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/upper/mapping/mapping.h"

/* A read maps the shared frames in an aligned block of this many pages. */
#define AROUND_PAGES	16

/* Needs the folio's lock or the pool's, to keep eviction away. */
void pagelab_prepare_frame(struct vm_fault *vmf, struct page *frame,
			   const struct pagelab_kregion *kregion)
{
	struct folio *folio = page_folio(frame);

	if (!folio_test_uptodate(folio)) {
		clear_highpage(frame);
		flush_dcache_folio(folio);
		folio_mark_uptodate(folio);
	}
	/* These name a shared futex, which relatives must not have in common. */
	folio->mapping = kregion->inode->i_mapping;
	folio->index = vmf->pgoff | (kregion->mm ? (pgoff_t)kregion->core.id << 32 : 0);
	/* The kernel would do this next, and then try to throttle us for it. */
	if (vmf->flags & FAULT_FLAG_WRITE)
		folio_set_dirty(folio);
}

static vm_fault_t hand_to_linux(struct vm_fault *vmf, struct folio *folio)
{
	folio_get(folio);
	folio_lock(folio);
	vmf->page = folio_page(folio, 0);
	return VM_FAULT_LOCKED;
}

/* Its frame, if it is SHARED and has been mapped before, and nobody is waiting to see it used. */
static struct page *frame_to_map_ahead(struct pagelab_region *region, pgoff_t index)
{
	struct pagelab_page *page = index < PAGELAB_MAX_PAGES ? pagelab_lookup(region, index) : NULL;

	if (!page || !pagelab_mappable(page) || !pagelab_is_shared(page) ||
	    page->flags & PAGELAB_WATCHED || pagelab_machine_poisoned(page) ||
	    !pagelab_folio(page->frame)->mapping || pagelab_mapped_page(page->frame) != page)
		return NULL;
	return pfn_to_page(page->frame);
}

/* Map the runs of pages from @start to @end that can be. */
static void map_ahead(struct vm_fault *vmf, struct pagelab_region *region, unsigned long start,
		      unsigned long end)
{
	pgoff_t index = vmf->vma->vm_pgoff + PFN_DOWN(start - vmf->vma->vm_start);
	struct page *frames[AROUND_PAGES], *frame;
	unsigned long address, nr = 0;

	for (address = start; address <= end; address += PAGE_SIZE) {
		frame = address < end ? frame_to_map_ahead(region, index++) : NULL;
		if (frame) {
			frames[nr++] = frame;
		} else if (nr) {
			pagelab_ptes_insert(vmf->vma, address - nr * PAGE_SIZE, frames, nr, PAGELAB_AHEAD);
			nr = 0;
		}
	}
}

/* A child may start with no PTEs, and a fault for each page would cost it more than the fork. */
static int map_shared(struct vm_fault *vmf, struct pagelab_region *region, struct page *frame)
{
	unsigned long start = ALIGN_DOWN(vmf->address, AROUND_PAGES * PAGE_SIZE);
	struct vm_area_struct *vma = vmf->vma;
	int err = pagelab_ptes_insert(vma, vmf->address, &frame, 1, PAGELAB_READ_ONLY);

	if (!err && pagelab_is_live(region->pool)) {
		map_ahead(vmf, region, max(start, vma->vm_start), vmf->address);
		map_ahead(vmf, region, vmf->address + PAGE_SIZE,
			  min(start + AROUND_PAGES * PAGE_SIZE, vma->vm_end));
	}
	return err;
}

static int map_own(struct vm_fault *vmf, struct page *frame)
{
	int err;

	if (vmf->page == frame && pagelab_allow_writes(vmf))
		return 0;
	err = pagelab_ptes_insert(vmf->vma, vmf->address, &frame, 1, PAGELAB_OWN);
	if (err != -EBUSY || !(vmf->flags & FAULT_FLAG_MKWRITE))
		return err;
	pagelab_ptes_remove(vmf->vma, vmf->address, 1);
	return pagelab_ptes_insert(vmf->vma, vmf->address, &frame, 1, PAGELAB_OWN);
}

vm_fault_t pagelab_map(struct pagelab_kfault *kfault)
{
	struct pagelab_region *region = kfault->core.region;
	struct pagelab_page *page = kfault->core.page;
	struct vm_fault *vmf = kfault->vmf;
	struct page *frame;
	int err;

	if (!page) {
		pagelab_ptes_insert_zeros(vmf->vma, vmf->address);
		return VM_FAULT_NOPAGE;
	}

	/* The device can be mapped twice, and the other mapping may show zeros here. */
	if (to_kregion(region)->has_cow && !region->sparse && pagelab_may_map_zeros(region, page->index))
		pagelab_machine_unmap_own(region, page->index, 1);

	frame = pfn_to_page(page->frame);
	page_folio(frame)->private = page;
	pagelab_note_address(page_folio(frame), vmf->address);
	if (!pagelab_vma_is_cow(vmf->vma))
		return hand_to_linux(vmf, page_folio(frame));

	pagelab_prepare_frame(vmf, frame, to_kregion(page->region));
	err = pagelab_is_shared(page) ? map_shared(vmf, region, frame) : map_own(vmf, frame);
	/* These two are another thread's doing, and the access will fault again if need be. */
	return !err || err == -EBUSY || err == -EFAULT ? VM_FAULT_NOPAGE : vmf_error(err);
}

/* It may not sleep, so it cannot lock the pool.  But without it, faults take the mmap lock. */
vm_fault_t pagelab_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}
