/* SPDX-License-Identifier: GPL-2.0 */
/* The simulated machine: page tables of one byte a page, and frames that hold no data. */
#ifndef PAGELAB_SIM_MACHINE_H
#define PAGELAB_SIM_MACHINE_H

#include "core/page/page.h"

enum pte_bit {
	PTE_MAPPED	= 1 << 0,
	PTE_YOUNG	= 1 << 1,
	PTE_DIRTY	= 1 << 2,
	/* No two pages share a frame, so its flag can live here too. */
	FRAME_DIRTY	= 1 << 3,
};

/**
 * struct machine_region - a region, and its page table
 * @core: the core's part
 * @ptes: an enum pte_bit for each page that its trace uses
 * @nr_ptes: in @ptes
 * @next_use: for opt: each page's next place in the trace, or NEVER_AGAIN
 */
struct machine_region {
	struct pagelab_region core;
	u8 *ptes;
	u32 nr_ptes;
	u32 *next_use;
};

#define NEVER_AGAIN U32_MAX

/* Each slab is twice the last, so this many hold any number of pages. */
#define MAX_SLABS 48

/**
 * struct machine - one pool, which belongs to the thread that made it
 * @pool: the core's part
 * @store: holds nothing but slot numbers
 * @regions: in order of id
 * @nr_regions: in @regions
 * @now: milliseconds, which pass only while the core waits
 * @nr_frames: frames that were ever handed out
 * @free_frames: a stack of those that came back
 * @nr_free_frames: in @free_frames
 * @slabs: where pages are allocated
 * @nr_slabs: in @slabs
 * @slab_used: pages of the last slab that were ever handed out
 * @free_pages: those that came back
 */
struct machine {
	struct pagelab_pool pool;
	struct pagelab_store store;
	struct machine_region *regions;
	u32 nr_regions;
	u64 now;

	u32 nr_frames;
	u32 *free_frames;
	u32 nr_free_frames;

	struct machine_page *slabs[MAX_SLABS];
	u32 nr_slabs;
	size_t slab_used;
	struct machine_page *free_pages;
};

/* For @nr_regions regions that use @nr_pages in all.  A thread has one at a time, locked. */
struct machine *machine_new(enum pagelab_mode mode, u32 frames, u32 nr_regions, u64 nr_pages);
/* Region @n, from 0, joins the pool.  It is @size pages long, and uses the first @nr_pages. */
void machine_add_region(struct machine *machine, u32 n, u32 size, u32 nr_pages,
			struct pagelab_stats *account);
void machine_free(struct machine *machine);

static inline struct machine *machine_of(struct pagelab_pool *pool)
{
	return container_of(pool, struct machine, pool);
}

static inline struct machine_region *machine_region_of(struct pagelab_region *region)
{
	return container_of(region, struct machine_region, core);
}

/* Have the processor fetch what the tables say about a page. */
static __always_inline void machine_prefetch(struct machine_region *region, u32 index)
{
	const struct xarray *pages = &region->core.pages;

	if (index >= pages->size)
		return;
	__builtin_prefetch(&pages->entries[index]);
	__builtin_prefetch(&pages->filters[XA_PRESENT].bits[BIT_WORD(index)]);
	__builtin_prefetch(&pages->filters[XA_MARK_0].bits[BIT_WORD(index)]);
	__builtin_prefetch(&region->ptes[index]);
}

/* Maps a page that is not, or dies. */
void machine_fault(struct machine_region *region, u32 index, bool write);

/* Turns a page back into an untouched one. */
void machine_discard(struct machine_region *region, u32 index);
/* Makes an untouched page a copy of another, or dies. */
void machine_copy(struct machine_region *region, u32 to, u32 from);

/* What the processor does for one reference. */
static inline void machine_access(struct machine_region *region, u32 index, bool write)
{
	if (!(region->ptes[index] & PTE_MAPPED))
		machine_fault(region, index, write);
	region->ptes[index] |= PTE_YOUNG | (write ? PTE_DIRTY : 0);
}

#endif
