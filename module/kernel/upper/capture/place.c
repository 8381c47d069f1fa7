// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing indices for new memory.
 *
 * A page's home is nearly always free.  It is taken if mremap() has moved a mapping away,
 * as that keeps its indices, or if another address has the same home.
 */
#include <linux/random.h>

#include "kernel/upper/capture/capture.h"

/* Tries at random indices in one bank, before the next is opened. */
#define PROBES	16

static bool try_at(struct pagelab_piece *piece, pgoff_t first)
{
	piece->first = first;
	return pagelab_is_exclusive(piece);
}

/* Go on from the mapping that has the page at @address, so that the two can merge. */
static bool try_beside(struct pagelab_piece *piece, unsigned long address)
{
	struct pagelab_piece other;

	return pagelab_piece_find_captured(&other, address, address + PAGE_SIZE) &&
	       other.region == piece->region &&
	       try_at(piece, other.first + PFN_DOWN(piece->start) - PFN_DOWN(address));
}

static bool try_in_bank(struct pagelab_space *space, struct pagelab_piece *piece)
{
	u64 choices = PAGELAB_MAX_PAGES - pagelab_piece_pages(piece) + 1;
	unsigned int probe;

	if (try_at(piece, pagelab_home_of(space, piece->start)) ||
	    try_beside(piece, piece->start - PAGE_SIZE) || try_beside(piece, piece->end))
		return true;
	for (probe = 0; probe < PROBES; probe++)
		if (try_at(piece, get_random_u32() % choices))
			return true;
	return false;
}

/* Give @piece, which fits a bank, indices that read as zeros and that no other address has. */
int pagelab_place(struct pagelab_space *space, struct pagelab_piece *piece)
{
	unsigned int bank;

	lockdep_assert_held(&space->lock);

	for (bank = 0; bank < PAGELAB_MAX_BANKS; bank++) {
		piece->region = pagelab_space_region(space, bank);
		if (IS_ERR(piece->region))
			return PTR_ERR(piece->region);
		piece->file = space->image->banks[bank];
		if (try_in_bank(space, piece)) {
			pagelab_piece_empty(piece);
			return 0;
		}
	}
	return -ENOSPC;
}
