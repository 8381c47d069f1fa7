/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reaching a region's XArray through a finger on the leaf that was used last.
 *
 * An address space makes it six levels deep, and each fault, sweep and discard comes back
 * to one leaf many times.  Every store goes through here, so the finger cannot outlive
 * its leaf.  All of this needs the pool's lock.
 */
#ifndef PAGELAB_CORE_PAGE_FINGER_H
#define PAGELAB_CORE_PAGE_FINGER_H

#include "core/pool.h"

#ifdef __KERNEL__

static inline struct xa_node *pagelab_leaf(struct pagelab_region *region, unsigned long index)
{
	pagelab_assert_locked(region->pool);
	return index >> XA_CHUNK_SHIFT == region->finger.number ? region->finger.leaf : NULL;
}

static inline void *pagelab_leaf_entry(const struct xa_node *leaf, unsigned long index)
{
	return rcu_dereference_raw(leaf->slots[index & XA_CHUNK_MASK]);
}

void *__pagelab_table_load(struct pagelab_region *region, u32 index);

static inline void *pagelab_table_load(struct pagelab_region *region, u32 index)
{
	struct xa_node *leaf = pagelab_leaf(region, index);

	return leaf ? pagelab_leaf_entry(leaf, index) : __pagelab_table_load(region, index);
}

static inline void *pagelab_leaf_filter(const struct xa_node *leaf, unsigned long index,
					xa_mark_t filter)
{
	if (filter != XA_PRESENT && !(*leaf->marks[(__force u32)filter] & BIT(index & XA_CHUNK_MASK)))
		return NULL;
	return pagelab_leaf_entry(leaf, index);
}

void *__pagelab_table_find(struct pagelab_region *region, unsigned long *index, unsigned long last,
			   xa_mark_t filter);

/* As xa_find(). */
static inline void *pagelab_table_find(struct pagelab_region *region, unsigned long *index,
				       unsigned long last, xa_mark_t filter)
{
	struct xa_node *leaf = pagelab_leaf(region, *index);

	return (leaf ? pagelab_leaf_filter(leaf, *index, filter) : NULL) ?:
	       __pagelab_table_find(region, index, last, filter);
}

u32 pagelab_table_count(struct pagelab_region *region, u32 first, u32 nr, xa_mark_t mark);
void *pagelab_table_exchange(struct pagelab_region *region, u32 index, void *entry, gfp_t gfp);
void pagelab_table_mark(struct pagelab_region *region, u32 index, xa_mark_t mark, bool set);

#else /* The simulator's XArray is flat. */

#define pagelab_table_load(region, ...)		xa_load(&(region)->pages, __VA_ARGS__)
#define pagelab_table_find(region, ...)		xa_find(&(region)->pages, __VA_ARGS__)
#define pagelab_table_exchange(region, ...)	xa_store(&(region)->pages, __VA_ARGS__)
#define pagelab_table_mark(region, index, mark, set) \
	(((set) ? xa_set_mark : xa_clear_mark)(&(region)->pages, index, mark))

static inline u32 pagelab_table_count(struct pagelab_region *region, u32 first, u32 nr,
				      xa_mark_t mark)
{
	u32 count = 0;

	while (nr--)
		count += xa_get_mark(&region->pages, first + nr, mark);
	return count;
}

#endif

#endif /* PAGELAB_CORE_PAGE_FINGER_H */
