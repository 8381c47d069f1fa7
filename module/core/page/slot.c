// SPDX-License-Identifier: GPL-2.0
/*
 * Handing out a store's slots.
 *
 * A disk is written like a log: a dirty page gives up its slot and takes the
 * next free one.  Batches are sorted, so that makes a batch one request, and
 * puts neighbours that leave together side by side for one read.
 */
#include <linux/bitmap.h>
#include <linux/slab.h>

#include "core/page/page.h"

/*
 * Kept back for faults on stored pages.  Without them a full store could leave
 * only dirty pages in memory, and no frame to read old data into.
 */
#define RESERVED_SLOTS	PAGELAB_MIN_FRAMES
/* Words of the bitmap to search for an empty one before settling for a gap. */
#define RUN_SEARCH	64

int pagelab_store_init(struct pagelab_store *store, enum pagelab_layout layout, u32 nr_slots)
{
	store->layout = layout;
	store->nr_slots = nr_slots;
	INIT_LIST_HEAD(&store->urgent);
	INIT_LIST_HEAD(&store->background);
	if (layout == PAGELAB_LAYOUT_IN_PLACE)
		return 0;

	store->used = kvcalloc(BITS_TO_LONGS(nr_slots), sizeof(long), GFP_KERNEL | __GFP_NOWARN);
	return store->used ? 0 : -ENOMEM;
}

void pagelab_store_exit(struct pagelab_store *store)
{
	kvfree(store->used);
	kvfree(store->sharers);
}

/* No new page can be stored. */
bool pagelab_store_full(const struct pagelab_store *store)
{
	return store->used && store->nr_slots - store->nr_used <= RESERVED_SLOTS;
}

/* It was so full that a fault on a stored page had to take from the reserve. */
static bool is_overdrawn(const struct pagelab_store *store)
{
	return store->used && store->nr_slots - store->nr_used < RESERVED_SLOTS;
}

/* A page that is made now might never find a slot, and would lock old data out. */
bool pagelab_no_room_for_page(struct pagelab_region *region)
{
	return is_overdrawn(region->store) && !pagelab_pool_free(region->pool);
}

/* Call before pagelab_slot_get().  Only a store whose regions fork pays for the counts. */
int pagelab_slot_allow_sharing(struct pagelab_store *store)
{
	if (!store->sharers)
		store->sharers = kvcalloc(store->nr_slots, sizeof(*store->sharers),
					  GFP_KERNEL | __GFP_NOWARN);
	return store->sharers ? 0 : -ENOMEM;
}

bool pagelab_slot_is_shared(const struct pagelab_store *store, u32 slot)
{
	return store->sharers && slot != PAGELAB_NO_SLOT && store->sharers[slot];
}

/* A fork need not ask: there are too few regions for the count to overflow. */
bool pagelab_slot_may_share(const struct pagelab_store *store, u32 slot)
{
	return slot == PAGELAB_NO_SLOT || store->sharers[slot] < U16_MAX;
}

/* This and its opposite take PAGELAB_NO_SLOT too. */
void pagelab_slot_get(struct pagelab_store *store, u32 slot)
{
	if (slot == PAGELAB_NO_SLOT)
		return;
	store->sharers[slot]++;
	store->nr_shares++;
}

void pagelab_slot_put(struct pagelab_store *store, u32 slot)
{
	if (slot == PAGELAB_NO_SLOT || store->layout == PAGELAB_LAYOUT_IN_PLACE)
		return;

	VM_WARN_ON_ONCE(!test_bit(slot, store->used));
	if (pagelab_slot_is_shared(store, slot)) {
		store->sharers[slot]--;
		store->nr_shares--;
		return;
	}
	__clear_bit(slot, store->used);
	store->nr_used--;
	pagelab_machine_free_slot(store, slot);
}

/* The next slot, or else the start of a long free run, or else any.  There must be one. */
static u32 find_free_slot(const struct pagelab_store *store)
{
	u32 word = store->cursor / BITS_PER_LONG;
	u32 end = min_t(u32, word + RUN_SEARCH, store->nr_slots / BITS_PER_LONG);
	u32 slot;

	if (store->cursor < store->nr_slots && !test_bit(store->cursor, store->used))
		return store->cursor;

	for (; word < end; word++)
		if (!store->used[word])
			return word * BITS_PER_LONG;

	slot = find_next_zero_bit(store->used, store->nr_slots, store->cursor);
	return slot < store->nr_slots ? slot : find_next_zero_bit(store->used, store->nr_slots, 0);
}

/* May it overwrite its slot? */
static bool owns_slot(const struct pagelab_page *page)
{
	return page->slot != PAGELAB_NO_SLOT &&
	       !pagelab_slot_is_shared(page->region->store, page->slot);
}

/* Is there anywhere to write @page? */
bool pagelab_slot_available(const struct pagelab_page *page, bool use_reserve)
{
	const struct pagelab_store *store = page->region->store;

	if (!pagelab_store_full(store) || owns_slot(page))
		return true;
	return use_reserve && store->nr_used < store->nr_slots;
}

/* Choose where a dirty page is written, given that pagelab_slot_available(). */
void pagelab_slot_assign(struct pagelab_page *page)
{
	struct pagelab_store *store = page->region->store;

	PAGELAB_WARN_ON_PAGE(page->flags & PAGELAB_WRITING, page);
	PAGELAB_WARN_ON_PAGE(!pagelab_slot_available(page, true), page);

	if (store->layout != PAGELAB_LAYOUT_LOG && owns_slot(page))
		return;

	pagelab_slot_put(store, page->slot);
	page->slot = find_free_slot(store);
	__set_bit(page->slot, store->used);
	store->nr_used++;
	store->cursor = page->slot + 1;
}
