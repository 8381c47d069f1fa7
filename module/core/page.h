/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A region's page table, and the life of a struct pagelab_page.
 *
 * An entry is NULL for a page that was never touched, a pointer for one that has
 * a frame or is a ghost, and otherwise a value that packs its slot and the epoch
 * of its last use.  So an evicted page costs one word.
 */
#ifndef PAGELAB_CORE_PAGE_H
#define PAGELAB_CORE_PAGE_H

#include "core/pool.h"

/* On the entries of the resident pages that a region owns. */
#define PAGELAB_MARK_RESIDENT	XA_MARK_0
#define PAGELAB_LAST_PAGE	((unsigned long)PAGELAB_MAX_PAGES - 1)

enum pagelab_page_flag {
	/* The reference bit as policies see it; sampling clears the hardware's. */
	PAGELAB_REFERENCED	= 1 << 0,
	/* Unmapped so that the next use shows as a fault. */
	PAGELAB_WATCHED		= 1 << 1,
	/* Its policy remembers it from before it was evicted. */
	PAGELAB_GHOST		= 1 << 2,
	PAGELAB_WRITING		= 1 << 3,
	/* A relative's table may point to it too.  It is never mapped like that. */
	PAGELAB_SHARED		= 1 << 4,
	/* Discarded while busy: whoever is busy with it frees it. */
	PAGELAB_ORPHAN		= 1 << 5,
	/* Dirty, although its policy has cleared the machine's dirty bit. */
	PAGELAB_UNSAVED		= 1 << 6,
	/* A fault that could not map it is about to come back for it. */
	PAGELAB_AWAITED		= 1 << 7,
};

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

static inline struct pagelab_page *pagelab_lookup(struct pagelab_region *region, u32 index)
{
	return pagelab_entry_page(xa_load(&region->pages, index));
}

/* The first resident page that @region owns from *@index to @last, or NULL. */
static inline struct pagelab_page *pagelab_next_resident(struct pagelab_region *region,
							 unsigned long *index, unsigned long last)
{
	return *index > last ? NULL : xa_find(&region->pages, index, last, PAGELAB_MARK_RESIDENT);
}

/* Both loops allow the table to change, and the lock to be dropped. */
#define pagelab_for_each_resident(region, index, page, first, last)		\
	for ((index) = (first); ((page) = pagelab_next_resident(region, &(index), last)); (index)++)

#define pagelab_for_each_entry(region, index, entry, first, last)		\
	for ((index) = (first); (index) <= (last) &&				\
	     ((entry) = xa_find(&(region)->pages, &(index), last, XA_PRESENT)); (index)++)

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

int pagelab_table_store(struct pagelab_region *region, u32 index, void *entry);
struct pagelab_page *pagelab_page_new(struct pagelab_region *region, u32 index);
struct pagelab_page *pagelab_page_expand(struct pagelab_region *region, u32 index, void *entry);
void pagelab_page_set_state(struct pagelab_page *page, enum pagelab_page_state state);
void pagelab_page_withdraw(struct pagelab_page *page);
void pagelab_page_drop(struct pagelab_page *page);
void pagelab_discard(struct pagelab_region *region, u32 first, u32 last);

#endif /* PAGELAB_CORE_PAGE_H */
