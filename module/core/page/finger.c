// SPDX-License-Identifier: GPL-2.0
/*
 * Searching and changing the finger's leaf, and moving the finger.
 *
 * A change that no other node has to know of is made in the leaf, at a tenth of the cost.
 * The pool's lock keeps other writers away, and readers see single words.
 */
#include "core/page/finger.h"

#ifdef __KERNEL__

static void move_finger(struct pagelab_region *region, const struct xa_state *xas)
{
	region->finger.leaf = xas_is_node(xas) && !xas->xa_node->shift ? xas->xa_node : NULL;
	region->finger.number = xas->xa_index >> XA_CHUNK_SHIFT;
}

void *__pagelab_table_load(struct pagelab_region *region, u32 index)
{
	XA_STATE(xas, &region->pages, index);
	void *entry;

	rcu_read_lock();
	entry = xas_load(&xas);
	rcu_read_unlock();
	move_finger(region, &xas);
	return entry;
}

void *__pagelab_table_find(struct pagelab_region *region, unsigned long *index, unsigned long last,
			   xa_mark_t filter)
{
	struct xa_node *leaf = pagelab_leaf(region, *index);
	XA_STATE(xas, &region->pages, *index);
	void *entry;

	for (; leaf && xas.xa_index <= min(last, *index | XA_CHUNK_MASK); xas.xa_index++) {
		entry = pagelab_leaf_filter(leaf, xas.xa_index, filter);
		if (entry) {
			*index = xas.xa_index;
			return entry;
		}
	}
	if (xas.xa_index > last)
		return NULL;

	rcu_read_lock();
	entry = filter == XA_PRESENT ? xas_find(&xas, last) : xas_find_marked(&xas, last, filter);
	rcu_read_unlock();
	if (entry) {
		*index = xas.xa_index;
		move_finger(region, &xas);
	}
	return entry;
}

/* How many of the @nr entries from @first on have @mark. */
u32 pagelab_table_count(struct pagelab_region *region, u32 first, u32 nr, xa_mark_t mark)
{
	u32 index, part, count = 0;

	for (index = first; nr; index += part, nr -= part) {
		u32 offset = index & XA_CHUNK_MASK;
		struct xa_node *leaf;

		part = min_t(u32, nr, XA_CHUNK_SIZE - offset);
		pagelab_table_load(region, index);
		leaf = pagelab_leaf(region, index);
		count += leaf ? hweight_long(*leaf->marks[(__force u32)mark] >> offset &
					     GENMASK(part - 1, 0)) :
				xa_get_mark(&region->pages, index, mark);
	}
	return count;
}

/* The word of @mark with @index's bit as given. */
static unsigned long marks_with(const struct xa_node *leaf, u32 mark, u32 index, bool set)
{
	unsigned long bit = BIT(index & XA_CHUNK_MASK);

	return set ? *leaf->marks[mark] | bit : *leaf->marks[mark] & ~bit;
}

/* False if the leaf would gain its first such mark or lose its last. */
static bool mark_in_leaf(struct xa_node *leaf, u32 mark, u32 index, bool set)
{
	unsigned long marks = marks_with(leaf, mark, index, set);

	if (!marks != !*leaf->marks[mark])
		return false;
	*leaf->marks[mark] = marks;
	return true;
}

static bool store_in_leaf(struct xa_node *leaf, u32 index, void *old, void *entry)
{
	/* With fewer entries it might be freed, or make way for its last. */
	if (!entry && (leaf->count <= 2 || !mark_in_leaf(leaf, (__force u32)XA_MARK_0, index, false) ||
		       !mark_in_leaf(leaf, (__force u32)XA_MARK_1, index, false)))
		return false;
	rcu_assign_pointer(leaf->slots[index & XA_CHUNK_MASK], entry);
	leaf->count += !old - !entry;
	leaf->nr_values += xa_is_value(entry) - xa_is_value(old);
	return true;
}

static noinline void *store_in_tree(struct pagelab_region *region, u32 index, void *entry, gfp_t gfp)
{
	XA_STATE(xas, &region->pages, index);
	void *old;

	do {
		xas_lock(&xas);
		old = xas_store(&xas, entry);
		xas_unlock(&xas);
	} while (xas_nomem(&xas, gfp));
	move_finger(region, &xas);
	return xas_error(&xas) ? (void *)xas.xa_node : old;
}

/* As xa_store(). */
void *pagelab_table_exchange(struct pagelab_region *region, u32 index, void *entry, gfp_t gfp)
{
	void *old = pagelab_table_load(region, index);
	struct xa_node *leaf = pagelab_leaf(region, index);

	if (leaf && store_in_leaf(leaf, index, old, entry))
		return old;
	return store_in_tree(region, index, entry, gfp);
}

/* As xa_set_mark() or xa_clear_mark(). */
void pagelab_table_mark(struct pagelab_region *region, u32 index, xa_mark_t mark, bool set)
{
	struct xa_node *leaf;

	if (!pagelab_table_load(region, index))
		return;
	leaf = pagelab_leaf(region, index);
	if (leaf && mark_in_leaf(leaf, (__force u32)mark, index, set))
		return;
	if (set)
		xa_set_mark(&region->pages, index, mark);
	else
		xa_clear_mark(&region->pages, index, mark);
}

#endif
