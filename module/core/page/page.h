/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pages: a region's page table, and the frames and slots that its pages hold.
 *
 * Nothing here knows of policies or starts I/O, and the lock is only dropped to yield it.
 *
 * An entry is NULL for a page that was never touched, a pointer for a ghost or for
 * one that has a frame or is getting one, and otherwise a value that packs its slot
 * and the tick of its last use.  So an evicted page costs one word.
 */
#ifndef PAGELAB_CORE_PAGE_H
#define PAGELAB_CORE_PAGE_H

#include <linux/sched.h>

#include "core/page/finger.h"
#include "core/usage/usage.h"

/* On the entries of the resident pages that a region owns. */
#define PAGELAB_MARK_RESIDENT	XA_MARK_0
/* On those of them that are not watched.  Only while sampling is rationed. */
#define PAGELAB_MARK_EXPOSED	XA_MARK_1
#define PAGELAB_LAST_PAGE	((unsigned long)PAGELAB_MAX_PAGES - 1)

/* At a few hundred instructions each.  See pagelab_pace(). */
#define PAGELAB_PAGES_PER_HOLD	512

/* In a packed entry: fork() gave the region this page, and it has not touched it. */
#define PAGELAB_ENTRY_INHERITED	BIT_ULL(48)

static inline void *pagelab_entry_pack(u32 slot, u16 last_used)
{
	return xa_mk_value((unsigned long)slot << 16 | last_used);
}

static inline u32 pagelab_entry_slot(const void *entry)
{
	return xa_to_value(entry) >> 16;
}

static inline u16 pagelab_entry_last_used(const void *entry)
{
	return xa_to_value(entry) & U16_MAX;
}

static inline struct pagelab_page *pagelab_entry_page(void *entry)
{
	return xa_is_value(entry) ? NULL : entry;
}

/* Of any entry. */
static inline u32 pagelab_slot_of(void *entry)
{
	if (!entry)
		return PAGELAB_NO_SLOT;
	return xa_is_value(entry) ? pagelab_entry_slot(entry) : pagelab_entry_page(entry)->slot;
}

static inline void *pagelab_next_entry(struct pagelab_region *region, unsigned long *index,
				       unsigned long last)
{
	return *index > last ? NULL : pagelab_table_find(region, index, last, XA_PRESENT);
}

static inline struct pagelab_page *pagelab_lookup(struct pagelab_region *region, u32 index)
{
	return pagelab_entry_page(pagelab_table_load(region, index));
}

static inline bool pagelab_in_footprint(const struct pagelab_region *region, void *entry)
{
	if (xa_is_value(entry))
		return !(xa_to_value(entry) & PAGELAB_ENTRY_INHERITED);
	return entry && pagelab_entry_page(entry)->region == region;
}

/* Needs no lock, if the answer may be out of date. */
static inline bool pagelab_has_entries(struct pagelab_region *region, unsigned long first,
				       unsigned long nr)
{
	return xa_find(&region->pages, &first, first + nr - 1, XA_PRESENT);
}

/* The first resident page that @region owns from *@index to @last, or NULL. */
static inline struct pagelab_page *pagelab_next_resident(struct pagelab_region *region,
							 unsigned long *index, unsigned long last)
{
	return *index > last ? NULL : pagelab_table_find(region, index, last, PAGELAB_MARK_RESIDENT);
}

/* Both loops allow the table to change, and the lock to be dropped. */
#define pagelab_for_each_resident(region, index, page, first, last)		\
	for ((index) = (first); ((page) = pagelab_next_resident(region, &(index), last)); (index)++)

#define pagelab_for_each_entry(region, index, entry, first, last)		\
	for ((index) = (first); ((entry) = pagelab_next_entry(region, &(index), last)); (index)++)

/* A long job has dealt with @pages more, or done as much work.  True if it dropped the lock. */
static inline bool pagelab_pace(struct pagelab_pool *pool, u32 pages)
{
	pool->toil += pages;
	if (pool->toil < PAGELAB_PAGES_PER_HOLD)
		return false;
	pool->toil = 0;
	pagelab_machine_yield(pool);
	return true;
}

/* Its frame holds its data, and a fault would only have to map it. */
static inline bool pagelab_mappable(const struct pagelab_page *page)
{
	return page->state >= PAGELAB_SETTLING && page->state <= PAGELAB_LOCKED;
}

/* In any other state it has no PTE and no pin. */
static inline bool pagelab_may_be_mapped(const struct pagelab_page *page)
{
	return pagelab_mappable(page) || page->state == PAGELAB_UNMAPPING;
}

/* In any other state, its slot has its data. */
static inline bool pagelab_may_be_ahead_of_store(const struct pagelab_page *page)
{
	return page->state >= PAGELAB_SETTLING && page->state <= PAGELAB_LEAVING;
}

/* Could it change through a pin?  Linux's reference to a failed frame is none.  @page may be NULL. */
static inline bool pagelab_has_pin(const struct pagelab_page *page)
{
	return page && pagelab_may_be_mapped(page) && pagelab_machine_pinned(page) &&
	       !pagelab_machine_poisoned(page);
}

/* Does its frame differ from its slot?  Exact once the page is unmapped. */
static inline bool pagelab_needs_write(const struct pagelab_page *page)
{
	return page->flags & PAGELAB_UNSAVED || pagelab_machine_dirty(page);
}

/* Its place in a region's ->payers. */
static inline u64 pagelab_payer_bit(u32 payer)
{
	return BIT_ULL(payer % 64);
}

static inline bool pagelab_pays_for(u32 payer, const struct pagelab_page *page)
{
	return payer == PAGELAB_ANY_PAYER || payer == pagelab_machine_payer(page);
}

static inline void pagelab_region_get(struct pagelab_region *region)
{
	region->refs++;
}

/* exposed.c */
void __pagelab_page_expose(struct pagelab_page *page, bool exposed);
void pagelab_mark_exposed(struct pagelab_region *region);

/* @page has become exposed, or has stopped being so. */
static inline void pagelab_page_expose(struct pagelab_page *page, bool exposed)
{
	page->region->usage.exposed += exposed ? 1 : -1;
	if (pagelab_is_rationed(page->region->pool))
		__pagelab_page_expose(page, exposed);
}

/* Every change of a page's PAGELAB_WATCHED is made here.  It must be mappable. */
static inline void pagelab_page_set_watched(struct pagelab_page *page, bool watched)
{
	if (watched == !!(page->flags & PAGELAB_WATCHED))
		return;
	page->flags ^= PAGELAB_WATCHED;
	pagelab_page_expose(page, !watched);
}

static inline bool pagelab_is_shared(const struct pagelab_page *page)
{
	return page->flags & PAGELAB_SHARED;
}

/* Every change of a page's PAGELAB_SHARED is made here. */
static inline void pagelab_page_set_shared(struct pagelab_page *page, bool shared)
{
	if (shared == pagelab_is_shared(page))
		return;
	page->flags ^= PAGELAB_SHARED;
	WRITE_ONCE(page->region->lent, page->region->lent + (shared ? 1 : -1));
}

/* cache.c */
u32 pagelab_frame_take(struct pagelab_pool *pool, struct pagelab_fault *fault);
void pagelab_cache_add(struct pagelab_page *page);
void pagelab_cache_release(struct pagelab_page *page);
bool pagelab_cache_shrink(struct list_head *list);

/* share.c */
struct pagelab_region *pagelab_other_holder(struct pagelab_page *page, struct pagelab_region *self);
int pagelab_inherit_slot(struct pagelab_region *region, u32 index, u32 slot);
struct pagelab_page *pagelab_copy_for(struct pagelab_region *holder, const struct pagelab_page *page,
				      u32 frame);
void pagelab_fill_copy(struct pagelab_page *copy, const struct pagelab_page *page, u32 frame);
void pagelab_unshare_evicted(struct pagelab_page *page);

/* table.c */
void pagelab_footprint_add(struct pagelab_region *region, int pages);
int pagelab_table_store(struct pagelab_region *region, u32 index, void *entry);
bool pagelab_has_pins(struct pagelab_region *region, unsigned long first, unsigned long last);

/* page.c */
bool pagelab_may_remember(const struct pagelab_pool *pool, u64 nr);
struct pagelab_page *pagelab_page_replace(struct pagelab_region *region, u32 index);
struct pagelab_page *pagelab_page_expand(struct pagelab_region *region, u32 index, void *entry);
void pagelab_page_set_state(struct pagelab_page *page, enum pagelab_page_state state);
void pagelab_page_drop(struct pagelab_page *page);

/* release.c */
void pagelab_frame_became_available(struct pagelab_pool *pool);
void pagelab_frame_free(struct pagelab_pool *pool, u32 frame);
void pagelab_region_put(struct pagelab_region *region);

/* slot.c.  The first two take no lock. */
int pagelab_store_init(struct pagelab_store *store, enum pagelab_layout layout, u32 nr_slots);
void pagelab_store_exit(struct pagelab_store *store);
bool pagelab_store_full(const struct pagelab_store *store);
bool pagelab_no_room_for_page(struct pagelab_region *region);
int pagelab_slot_allow_sharing(struct pagelab_store *store);
bool pagelab_slot_is_shared(const struct pagelab_store *store, u32 slot);
bool pagelab_slot_may_share(const struct pagelab_store *store, u32 slot);
void pagelab_slot_get(struct pagelab_store *store, u32 slot);
void pagelab_slot_put(struct pagelab_store *store, u32 slot);
bool pagelab_slot_available(const struct pagelab_page *page, bool use_reserve);
void pagelab_slot_assign(struct pagelab_page *page);

#endif /* PAGELAB_CORE_PAGE_H */
