/* SPDX-License-Identifier: GPL-2.0 */
/* Memory: frames, where they come from, and who pays for them. */
#ifndef PAGELAB_KERNEL_LOWER_MEMORY_H
#define PAGELAB_KERNEL_LOWER_MEMORY_H

#include <linux/mm.h>

/* A frame's number is its pfn. */
static inline struct folio *pagelab_folio(u32 frame)
{
	return page_folio(pfn_to_page(frame));
}

/* Of a frame that is mapped.  Needs the pool's lock. */
static inline struct pagelab_page *pagelab_mapped_page(u32 frame)
{
	return pagelab_folio(frame)->private;
}

/*
 * Where a frame was last mapped, or 0: only a hint, under the pool's lock.  A frame that is
 * mapped is on no list, and what a list has left in its node is no user address.
 */
static inline void pagelab_note_address(struct folio *folio, unsigned long address)
{
	folio->lru.next = (void *)address;
}

static inline unsigned long pagelab_last_address(struct folio *folio)
{
	return (long)folio->lru.next > 0 ? (unsigned long)folio->lru.next : 0;
}

/* alloc.c */
bool pagelab_memory_is_short(void);
bool pagelab_may_take_page(void);
struct folio *pagelab_folio_alloc(void);

/* frame.c */
int pagelab_frame_init(void);
void pagelab_frame_exit(void);

/* mlock.c */
void pagelab_mlock_init(void);
void pagelab_mlock_exit(void);
void pagelab_drain_all_cpus(void);

#endif /* PAGELAB_KERNEL_LOWER_MEMORY_H */
