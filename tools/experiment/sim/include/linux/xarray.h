/* SPDX-License-Identifier: GPL-2.0 */
/* An XArray with two marks.  The simulator's indexes are dense, so it is a plain array. */
#ifndef PAGELAB_SIM_LINUX_XARRAY_H
#define PAGELAB_SIM_LINUX_XARRAY_H

#include <limits.h>
#include <linux/bitops.h>
#include <linux/slab.h>

/* The entries that each bitmap selects. */
typedef enum { XA_PRESENT, XA_MARK_0, XA_MARK_1, XA_NR_FILTERS } xa_mark_t;

/* A bit for each entry, and one for each word of those that is not 0. */
struct xa_bitmap {
	unsigned long *bits;
	unsigned long *summary;
};

struct xarray {
	void **entries;
	unsigned long size;
	struct xa_bitmap filters[XA_NR_FILTERS];
};

static inline void *xa_mk_value(unsigned long value)
{
	return (void *)(value << 1 | 1);
}

static inline unsigned long xa_to_value(const void *entry)
{
	return (unsigned long)entry >> 1;
}

static inline bool xa_is_value(const void *entry)
{
	return (unsigned long)entry & 1;
}

/* Running out of memory ends the command, so a store has no error to return. */
static inline int xa_err(void *entry)
{
	return 0;
}

static inline bool xa_is_err(const void *entry)
{
	return false;
}

static inline void xa_init(struct xarray *xa)
{
	*xa = (struct xarray){};
}

#define xa_init_flags(xa, flags) xa_init(xa)

static inline void *xa_load(struct xarray *xa, unsigned long index)
{
	return index < xa->size ? xa->entries[index] : NULL;
}

static inline bool xa_get_mark(struct xarray *xa, unsigned long index, xa_mark_t mark)
{
	return index < xa->size && test_bit(index, xa->filters[mark].bits);
}

void __xa_occupy(struct xarray *xa, unsigned long index);
void *xa_erase(struct xarray *xa, unsigned long index);
void xa_set_mark(struct xarray *xa, unsigned long index, xa_mark_t mark);
void xa_clear_mark(struct xarray *xa, unsigned long index, xa_mark_t mark);
void *xa_find(struct xarray *xa, unsigned long *index, unsigned long last, xa_mark_t filter);
void *xa_find_after(struct xarray *xa, unsigned long *index, unsigned long last, xa_mark_t filter);
bool xa_empty(struct xarray *xa);
void xa_destroy(struct xarray *xa);

/* Inline, so that a caller who ignores the old entry does not wait for memory to deliver it. */
static inline void *xa_store(struct xarray *xa, unsigned long index, void *entry, gfp_t gfp)
{
	void *old = xa_load(xa, index);

	if (!entry)
		return xa_erase(xa, index);
	if (!xa_get_mark(xa, index, XA_PRESENT))
		__xa_occupy(xa, index);
	xa->entries[index] = entry;
	return old;
}

#define __xa_for_each(xa, index, entry, first, last, filter)			\
	for (index = (first), entry = xa_find(xa, &index, last, filter); entry;	\
	     entry = xa_find_after(xa, &index, last, filter))
#define xa_for_each_range(xa, index, entry, first, last) \
	__xa_for_each(xa, index, entry, first, last, XA_PRESENT)
#define xa_for_each_start(xa, index, entry, first) \
	__xa_for_each(xa, index, entry, first, ULONG_MAX, XA_PRESENT)
#define xa_for_each(xa, index, entry) \
	__xa_for_each(xa, index, entry, 0, ULONG_MAX, XA_PRESENT)
#define xa_for_each_marked(xa, index, entry, mark) \
	__xa_for_each(xa, index, entry, 0, ULONG_MAX, mark)

#endif
