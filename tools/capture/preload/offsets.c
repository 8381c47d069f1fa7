// SPDX-License-Identifier: GPL-2.0
/* Hands out the region's offsets, lowest first, so that its size stays honest. */
#include <unistd.h>

#include "capture/preload/offsets.h"
#include "capture/preload/ranges.h"
#include "uapi/pagelab.h"

/* Everything from @top is free, and so are the @holes below it. */
static struct ranges holes;
static u64 top;

bool offsets_take(size_t length, u64 *offset)
{
	for (size_t i = 0; i < holes.count; i++) {
		struct range *hole = &holes.items[i];

		if (range_length(hole) < length)
			continue;
		*offset = hole->start;
		hole->start += length;
		if (!range_length(hole))
			ranges_remove(&holes, hole);
		return true;
	}
	if (length > PAGELAB_MAX_PAGES * getpagesize() - top)
		return false;
	*offset = top;
	top += length;
	return true;
}

void offsets_give_back(u64 offset, size_t length)
{
	struct range hole = { .start = offset, .end = offset + length }, *neighbour;

	while ((neighbour = ranges_first(&holes, hole.start ? hole.start - 1 : 0, hole.end + 1))) {
		if (neighbour->start < hole.start)
			hole.start = neighbour->start;
		else
			hole.end = neighbour->end;
		ranges_remove(&holes, neighbour);
	}
	if (hole.end == top)
		top = hole.start;
	else if (ranges_reserve(&holes))
		ranges_insert(&holes, hole);
}
