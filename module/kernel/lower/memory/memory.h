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

/* alloc.c */
bool pagelab_memory_is_short(void);
struct folio *pagelab_folio_alloc(void);

/* frame.c */
int pagelab_frame_init(void);
void pagelab_frame_exit(void);

/* mlock.c */
void pagelab_mlock_init(void);
void pagelab_mlock_exit(void);
void pagelab_drain_all_cpus(void);

#endif /* PAGELAB_KERNEL_LOWER_MEMORY_H */
