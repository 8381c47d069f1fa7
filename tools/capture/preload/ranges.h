/* SPDX-License-Identifier: GPL-2.0 */
/* A sorted array of disjoint ranges, which needs no malloc(). */
#ifndef PAGELAB_PRELOAD_RANGES_H
#define PAGELAB_PRELOAD_RANGES_H

#include "lib/util.h"

enum at_fork {
	FORK_WIPES = 1 << 0,
	FORK_OMITS = 1 << 1,
};

struct range {
	uintptr_t start;
	uintptr_t end;

	/* Of a mapping only. */
	u64 offset;		/* of @start, in the region */
	int prot;
	unsigned int at_fork;
};

struct ranges {
	struct range *items;
	size_t count;
	size_t capacity;
};

static inline size_t range_length(const struct range *range)
{
	return range->end - range->start;
}

/* Makes room for a few dozen insertions and splits, which cannot fail. */
bool ranges_reserve(struct ranges *ranges);

/* The index of the first range that ends after @point, or the count. */
size_t ranges_find(const struct ranges *ranges, uintptr_t point);

/* The first range that overlaps @start to @end, or NULL. Valid until the next change. */
struct range *ranges_first(const struct ranges *ranges, uintptr_t start, uintptr_t end);

void ranges_insert(struct ranges *ranges, struct range range);
void ranges_remove(struct ranges *ranges, struct range *range);

/* Cuts in two whatever lies across @point. */
void ranges_split(struct ranges *ranges, uintptr_t point);

#endif
