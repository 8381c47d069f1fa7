// SPDX-License-Identifier: GPL-2.0
/*
 * Giving back the pages of mappings that have gone.
 *
 * By the time that munmap() is finished here, nothing says what the range held.  So the
 * indices that it may have had are looked at, and those that no VMA maps are discarded.
 * They are its pages' homes, and whatever the space has noted as displaced.
 */
#include "core/page/page.h"
#include "kernel/upper/capture/capture.h"

/* The first run of indices from @first to @last that is mapped, or else an empty one after them. */
static void find_mapped(struct pagelab_kregion *kregion, u32 first, u32 last, pgoff_t *from,
			pgoff_t *to)
{
	struct vm_area_struct *vma;

	mmap_read_lock(current->mm);
	vma = pagelab_lowest_vma(kregion, first, last, NULL);
	*from = vma ? vma->vm_pgoff : last + 1UL;
	*to = vma ? *from + vma_pages(vma) : *from;
	mmap_read_unlock(current->mm);
}

static void discard_unmapped(struct pagelab_kregion *kregion, unsigned long index, u32 last)
{
	struct pagelab_piece gap = { .region = kregion };
	pgoff_t from, to;

	while (index <= last && xa_find(&kregion->core.pages, &index, last, XA_PRESENT)) {
		find_mapped(kregion, index, last, &from, &to);
		if (from > index) {
			gap.first = index;
			gap.end = (from - index) << PAGE_SHIFT;
			pagelab_piece_advise(&gap, PAGELAB_ADVISE_DISCARD);
		}
		index = to;
		cond_resched();
	}
}

/* A place is a bank, and what to add to a virtual page's number for its index there. */
static unsigned long place_of(struct pagelab_space *space, const struct pagelab_piece *piece)
{
	unsigned long bank = 0;

	while (file_inode(READ_ONCE(space->image->banks[bank])) != piece->region->inode)
		bank++;
	return bank * PAGELAB_MAX_PAGES + (piece->first - PFN_DOWN(piece->start)) % PAGELAB_MAX_PAGES;
}

/* Look at what the @nr virtual pages from @page on would have had in @place. */
static void review_place(struct pagelab_space *space, unsigned long place, unsigned long page,
			 unsigned long nr)
{
	struct pagelab_kregion *kregion = pagelab_space_region(space, place / PAGELAB_MAX_PAGES);
	unsigned long first = (page + place) % PAGELAB_MAX_PAGES;
	unsigned long last = first + min_t(u64, nr, PAGELAB_MAX_PAGES) - 1;

	if (IS_ERR(kregion))
		return;
	discard_unmapped(kregion, first, min(last, PAGELAB_LAST_PAGE));
	if (last > PAGELAB_LAST_PAGE)
		discard_unmapped(kregion, 0, last - PAGELAB_MAX_PAGES);
}

/* If there is no memory for the note, the pages are freed late. */
void pagelab_note_place(struct pagelab_space *space, const struct pagelab_piece *piece)
{
	const struct pagelab_zone *zone = pagelab_zone_of(space, PFN_DOWN(piece->start));
	unsigned long place = place_of(space, piece);

	if (place != zone->shift || PFN_DOWN(piece->end) > zone->end)
		mtree_store_range(&space->displaced, PFN_DOWN(piece->start),
				  PFN_DOWN(piece->end) - 1, xa_mk_value(place), GFP_KERNEL_ACCOUNT);
}

void pagelab_note_places(struct pagelab_space *space, unsigned long start, unsigned long end)
{
	struct pagelab_piece piece;

	pagelab_for_each_captured(&piece, start, end)
		pagelab_note_place(space, &piece);
}

static void review_homes(struct pagelab_space *space, unsigned long page, unsigned long end)
{
	const struct pagelab_zone *zone = pagelab_zone_of(space, page);

	for (; page < end; page = zone->end, zone++)
		review_place(space, zone->shift, page, min(zone->end, end) - page);
}

/* A child has no notes at first, so any index may be one that it has just unmapped. */
static void review_inherited(struct pagelab_space *space)
{
	unsigned int bank;

	for (bank = 0; bank < PAGELAB_MAX_BANKS && READ_ONCE(space->image->banks[bank]); bank++)
		review_place(space, bank * PAGELAB_MAX_PAGES, 0, PAGELAB_MAX_PAGES);
	pagelab_note_places(space, 0, TASK_SIZE);
	WRITE_ONCE(space->inherited, false);
}

/* What is mapped from @start to @end has changed. */
void pagelab_review(struct pagelab_space *space, unsigned long start, unsigned long end)
{
	unsigned long first = PFN_DOWN(start), last = PFN_DOWN(end) - 1, page, next = first;
	void *note;

	lockdep_assert_held(&space->lock);

	if (start >= end)
		return;
	if (space->inherited)
		review_inherited(space);

	review_homes(space, first, last + 1);
	for (page = first; page <= last && (note = mt_find(&space->displaced, &next, last)); page = next)
		review_place(space, xa_to_value(note), page, min(next, last + 1) - page);
	if (page == first)
		return;
	mtree_store_range(&space->displaced, first, last, NULL, GFP_KERNEL_ACCOUNT);
	pagelab_note_places(space, start, end);
}
