// SPDX-License-Identifier: GPL-2.0
/*
 * What a frame is, and the memory for the core's records of pages.
 *
 * A frame is a folio of one page that is on no LRU list and in no page cache, so
 * its ->lru and ->private are ours.  While it is mapped or on a list, the latter is
 * its page.  The pool holds one reference.  A frame that is not uptodate stands for
 * zeros: whoever maps it clears it.
 */
#include <linux/highmem.h>
#include <linux/pagemap.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/pool.h"
#include "kernel/compat.h"
#include "kernel/kfault.h"
#include "kernel/lower/memory/memory.h"

static struct kmem_cache *page_cache;

void pagelab_machine_copy_frame(struct pagelab_pool *pool, u32 to, u32 from)
{
	if (folio_test_uptodate(pagelab_folio(from)))
		copy_highpage(pfn_to_page(to), pfn_to_page(from));
	else
		clear_highpage(pfn_to_page(to));
	/* The frame may have held other code, and be in an instruction cache still. */
	flush_dcache_folio(pagelab_folio(to));
	folio_mark_uptodate(pagelab_folio(to));
}

struct list_head *pagelab_machine_frame_link(struct pagelab_page *page)
{
	struct folio *folio = pagelab_folio(page->frame);

	folio->private = page;
	return &folio->lru;
}

struct pagelab_page *pagelab_machine_link_page(struct list_head *link)
{
	return container_of(link, struct folio, lru)->private;
}

unsigned int pagelab_machine_map_count(const struct pagelab_page *page)
{
	return pagelab_folio_mapcount(pagelab_folio(page->frame));
}

/* Does anyone but the pool and @mappings PTEs have a reference, or the lock? */
static bool has_users(struct folio *folio, int mappings)
{
	bool used = folio_ref_count(folio) > 1 + mappings || folio_test_locked(folio);

	/* See the dirty flag that the last user set before letting go. */
	smp_rmb();
	return used;
}

/* An unmap lowers the count of PTEs and then that of references, and must not hide a pin. */
static bool has_users_beside_ptes(struct folio *folio, int known)
{
	int mappings = pagelab_folio_mapcount(folio);

	/* Before the references, as the second look comes after them. */
	smp_rmb();
	return has_users(folio, known + mappings) || pagelab_folio_mapcount(folio) < mappings;
}

/*
 * A fault that has been given the page counts as a pin until it unlocks it.  Its
 * reference passes to the PTE, and it goes on to dirty the page without one.
 */
static bool is_pinned(const struct pagelab_page *page, int known)
{
	struct folio *folio = pagelab_folio(page->frame);

	return page->state == PAGELAB_UNMAPPING ? has_users(folio, known) :
						  has_users_beside_ptes(folio, known);
}

/* The reference may be that of a batch: see mlock.c. */
static bool stays_pinned(const struct pagelab_page *page, int known)
{
	if (!is_pinned(page, known))
		return false;
	pagelab_drain_this_cpu();
	return is_pinned(page, known);
}

bool pagelab_machine_pinned(const struct pagelab_page *page)
{
	return stays_pinned(page, 0);
}

/* Linux holds the frame that a write-protection fault was on. */
bool pagelab_machine_pinned_by_others(const struct pagelab_page *page, struct pagelab_fault *fault)
{
	struct pagelab_kfault *kfault = to_kfault(fault);

	return stays_pinned(page, kfault && kfault->vmf->page == pfn_to_page(page->frame));
}

bool pagelab_machine_held_for_io(const struct pagelab_page *page)
{
	return folio_maybe_dma_pinned(pagelab_folio(page->frame));
}

bool pagelab_machine_poisoned(const struct pagelab_page *page)
{
	return PageHWPoison(pfn_to_page(page->frame));
}

/* A fault holds the folio lock from under the pool's lock until its PTE is set. */
void pagelab_machine_finish_mapping(const struct pagelab_page *page)
{
	folio_wait_locked(pagelab_folio(page->frame));
}

bool pagelab_machine_dirty(const struct pagelab_page *page)
{
	return folio_test_dirty(pagelab_folio(page->frame));
}

void pagelab_machine_set_dirty(const struct pagelab_page *page)
{
	folio_set_dirty(pagelab_folio(page->frame));
}

/*
 * Not all who write through a pin dirty the page afterwards: io_uring relies on its
 * having been dirtied when it was pinned.  Look for them after clearing the flag, as
 * a fault that was under way can map the page again at any moment, and a pin follow.
 * An eviction has looked already, and has kept faults away since.
 */
void pagelab_machine_clear_dirty(const struct pagelab_page *page)
{
	struct folio *folio = pagelab_folio(page->frame);

	if (folio_test_mlocked(folio))
		pagelab_drain_this_cpu();
	if (folio_test_clear_dirty(folio) && page->state != PAGELAB_UNMAPPING && has_users(folio, 0))
		folio_set_dirty(folio);
}

struct pagelab_page *pagelab_machine_alloc_page(struct pagelab_pool *pool)
{
	return kmem_cache_zalloc(page_cache, PAGELAB_GFP_LOCKED) ?:
	       kmem_cache_zalloc(page_cache, GFP_KERNEL);
}

void pagelab_machine_free_page(struct pagelab_pool *pool, struct pagelab_page *page)
{
	kmem_cache_free(page_cache, page);
}

bool pagelab_machine_peek(void *to, const void *from, size_t size)
{
	return !copy_from_kernel_nofault(to, from, size);
}

int __init pagelab_frame_init(void)
{
	page_cache = KMEM_CACHE(pagelab_page, SLAB_ACCOUNT);
	return page_cache ? 0 : -ENOMEM;
}

void pagelab_frame_exit(void)
{
	kmem_cache_destroy(page_cache);
}
