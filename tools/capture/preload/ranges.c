// SPDX-License-Identifier: GPL-2.0
/* A sorted array of disjoint ranges, which needs no malloc(). */
#include <assert.h>
#include <string.h>

#include "capture/preload/ranges.h"
#include "capture/preload/sys.h"

#define SPARE 64

bool ranges_reserve(struct ranges *ranges)
{
	size_t old_size = ranges->capacity * sizeof(struct range);
	size_t size = 2 * (old_size ?: SPARE * sizeof(struct range));
	long items;

	if (ranges->count + SPARE <= ranges->capacity)
		return true;
	if (old_size)
		items = sys_mremap((uintptr_t)ranges->items, old_size, size, MREMAP_MAYMOVE, 0);
	else
		items = sys_mmap(0, size, PROT_READ | PROT_WRITE, ANONYMOUS, -1, 0);
	if (items < 0)
		return false;
	ranges->items = (struct range *)items;
	ranges->capacity = size / sizeof(struct range);
	return true;
}

size_t ranges_find(const struct ranges *ranges, uintptr_t point)
{
	size_t low = 0, high = ranges->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (ranges->items[middle].end <= point)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct range *ranges_first(const struct ranges *ranges, uintptr_t start, uintptr_t end)
{
	size_t i = ranges_find(ranges, start);

	if (start >= end || i == ranges->count || ranges->items[i].start >= end)
		return NULL;
	return &ranges->items[i];
}

void ranges_insert(struct ranges *ranges, struct range range)
{
	size_t i = ranges_find(ranges, range.start);

	assert(ranges->count < ranges->capacity);
	memmove(&ranges->items[i + 1], &ranges->items[i], (ranges->count - i) * sizeof(range));
	ranges->items[i] = range;
	ranges->count++;
}

void ranges_remove(struct ranges *ranges, struct range *range)
{
	ranges->count--;
	memmove(range, range + 1, (ranges->items + ranges->count - range) * sizeof(*range));
}

void ranges_split(struct ranges *ranges, uintptr_t point)
{
	struct range *head = ranges_first(ranges, point, point + 1), tail;

	if (!head || head->start == point)
		return;
	tail = *head;
	tail.start = point;
	tail.offset += point - head->start;
	head->end = point;
	ranges_insert(ranges, tail);
}
