// SPDX-License-Identifier: GPL-2.0
/*
 * A page's home: the index that it gets if that is free.
 *
 * Neighbours in the address space are neighbours at home, so that their VMAs merge.  But
 * every lookup in a region's table costs by the number of digits in its highest index.  So
 * the three areas that a program uses, which lie terabytes apart, are moved close together:
 *
 *   0                MMAP_HOME       STACK_HOME      HEAP_HOME
 *        <-- mappings    |    <-- stack  |  static data  |  heap -->
 *
 * What outgrows its room wraps round, or finds its home taken.
 */
#include <linux/sched/signal.h>

#include "kernel/upper/capture/capture.h"

/* Four levels of an xarray hold 2^24 pages. */
#define MMAP_HOME	(1UL << 23)
#define STACK_ROOM	(1UL << 21)
#define STACK_HOME	(MMAP_HOME + STACK_ROOM)
#define HEAP_HOME	(STACK_HOME + (1UL << 20))

/* Up to page @end, with @anchor at about @index.  Pages keep their places in a page table. */
static struct pagelab_zone zone(unsigned long end, unsigned long anchor, pgoff_t index)
{
	unsigned long shift = index - ALIGN(PFN_DOWN(anchor), PTRS_PER_PTE);

	return (struct pagelab_zone){ end, shift % PAGELAB_MAX_PAGES };
}

/* For the program that exec has just loaded. */
void pagelab_zones_init(struct pagelab_image *image)
{
	const struct mm_struct *mm = current->mm;

	/* The stack has to be one VMA: see pagelab_capture_stack(). */
	if (mm->start_brk > mm->mmap_base || PFN_DOWN(rlimit(RLIMIT_STACK)) > STACK_ROOM / 2) {
		image->zones[0] = zone(ULONG_MAX, 0, 0);
		return;
	}
	image->zones[0] = zone(PFN_DOWN(mm->start_brk + mm->mmap_base) / 2, mm->start_brk, HEAP_HOME);
	image->zones[1] = zone(PFN_DOWN(mm->mmap_base), mm->mmap_base, MMAP_HOME);
	image->zones[2] = zone(ULONG_MAX, mm->start_stack, STACK_HOME);
}

const struct pagelab_zone *pagelab_zone_of(const struct pagelab_space *space, unsigned long page)
{
	const struct pagelab_zone *zone = space->image->zones;

	while (page >= zone->end)
		zone++;
	return zone;
}

pgoff_t pagelab_home_of(const struct pagelab_space *space, unsigned long address)
{
	unsigned long page = PFN_DOWN(address);

	return (page + pagelab_zone_of(space, page)->shift) % PAGELAB_MAX_PAGES;
}

/* Shorten @piece to end before its indices would wrap round. */
void pagelab_fit_to_bank(const struct pagelab_space *space, struct pagelab_piece *piece)
{
	unsigned long most = (PAGELAB_MAX_PAGES - pagelab_home_of(space, piece->start)) << PAGE_SHIFT;

	piece->end = min(piece->end, piece->start + most);
}
