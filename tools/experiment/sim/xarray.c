// SPDX-License-Identifier: GPL-2.0
/* The stand-in for the kernel's XArray. */
#include <linux/kernel.h>
#include <linux/xarray.h>

#include "experiment/sim/memory.h"

static void *grow_array(void *array, size_t old_count, size_t count, size_t size)
{
	void *grown = alloc_table(count, size);

	if (array)
		memcpy(grown, array, old_count * size);
	free(array);
	return grown;
}

static unsigned long *grow_bits(unsigned long *bits, size_t old_count, size_t count)
{
	return grow_array(bits, BITS_TO_LONGS(old_count), BITS_TO_LONGS(count), sizeof(*bits));
}

static void grow(struct xarray *xa, unsigned long index)
{
	unsigned long size = roundup_pow_of_two(max(index + 1, BITS_PER_LONG));
	struct xa_bitmap *map;

	xa->entries = grow_array(xa->entries, xa->size, size, sizeof(void *));
	for (map = xa->filters; map < xa->filters + XA_NR_FILTERS; map++) {
		map->bits = grow_bits(map->bits, xa->size, size);
		map->summary = grow_bits(map->summary, BIT_WORD(xa->size), BIT_WORD(size));
	}
	xa->size = size;
}

static void set_mark(struct xa_bitmap *map, unsigned long index)
{
	__set_bit(index, map->bits);
	__set_bit(BIT_WORD(index), map->summary);
}

void xa_set_mark(struct xarray *xa, unsigned long index, xa_mark_t mark)
{
	if (xa_get_mark(xa, index, XA_PRESENT))
		set_mark(&xa->filters[mark], index);
}

void xa_clear_mark(struct xarray *xa, unsigned long index, xa_mark_t mark)
{
	struct xa_bitmap *map = &xa->filters[mark];

	if (index >= xa->size)
		return;
	__clear_bit(index, map->bits);
	if (!map->bits[BIT_WORD(index)])
		__clear_bit(BIT_WORD(index), map->summary);
}

void *xa_erase(struct xarray *xa, unsigned long index)
{
	void *old = xa_load(xa, index);

	if (old) {
		xa->entries[index] = NULL;
		xa_clear_mark(xa, index, XA_PRESENT);
		xa_clear_mark(xa, index, XA_MARK_0);
		xa_clear_mark(xa, index, XA_MARK_1);
	}
	return old;
}

void __xa_occupy(struct xarray *xa, unsigned long index)
{
	if (index >= xa->size)
		grow(xa, index);
	set_mark(&xa->filters[XA_PRESENT], index);
}

void *xa_find(struct xarray *xa, unsigned long *index, unsigned long last, xa_mark_t filter)
{
	const struct xa_bitmap *map = &xa->filters[filter];
	unsigned long word = BIT_WORD(*index), nr_words, bits, found;

	if (*index >= xa->size || *index > last)
		return NULL;
	bits = map->bits[word] & ~(BIT_MASK(*index) - 1);
	if (!bits) {
		nr_words = BIT_WORD(min(last, xa->size - 1)) + 1;
		word = find_next_bit(map->summary, nr_words, word + 1);
		if (word == nr_words)
			return NULL;
		bits = map->bits[word];
	}
	found = word * BITS_PER_LONG + __ffs(bits);
	if (found > last)
		return NULL;
	*index = found;
	return xa->entries[found];
}

void *xa_find_after(struct xarray *xa, unsigned long *index, unsigned long last, xa_mark_t filter)
{
	unsigned long next = *index + 1;
	void *entry = next ? xa_find(xa, &next, last, filter) : NULL;

	if (entry)
		*index = next;
	return entry;
}

bool xa_empty(struct xarray *xa)
{
	unsigned long index = 0;

	return !xa_find(xa, &index, ULONG_MAX, XA_PRESENT);
}

void xa_destroy(struct xarray *xa)
{
	struct xa_bitmap *map;

	for (map = xa->filters; map < xa->filters + XA_NR_FILTERS; map++) {
		free(map->bits);
		free(map->summary);
	}
	free(xa->entries);
	xa_init(xa);
}
