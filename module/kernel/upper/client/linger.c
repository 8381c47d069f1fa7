// SPDX-License-Identifier: GPL-2.0
/*
 * The last writes of a file region, which outlives its close until they are done.
 *
 * Its file may have stalled, and an exiting process cannot wait for ever.  Or its
 * pages may be pinned.  Those are written at the close, and again when the pin has
 * gone.  By then the file may have been given newer contents, and a pin does not say
 * whether it was written through.  So a hash of each page decides whether there is
 * anything to write.
 *
 * All of this needs the pool's lock, and may drop it.
 */
#include <linux/highmem.h>
#include <linux/siphash.h>

#include "core/io/io.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/upper/client/client.h"

/* Hashing a page is as much work as a visit to this many. */
#define HASH_WORK	32

static void *hash_of(const struct pagelab_page *page)
{
	static const siphash_key_t key;
	void *data = kmap_local_folio(pagelab_folio(page->frame), 0);
	u64 hash = siphash(data, PAGE_SIZE, &key);

	kunmap_local(data);
	return xa_mk_value(hash >> 1);
}

static bool is_unchanged(const struct pagelab_page *page, void *hash)
{
	return page && !pagelab_machine_poisoned(page) && hash_of(page) == hash;
}

/* Worth another try, unlike a refusal.  A shortage of memory passes, even in the file system. */
static bool is_unfinished(int err)
{
	return err == PAGELAB_STALLED || err == -ENOMEM;
}

static int write_out(struct pagelab_region *region, u32 first, u32 nr)
{
	int err = pagelab_sync(region, first, nr, PAGELAB_WAIT_UNINTERRUPTIBLE);

	if (is_unfinished(err))
		pr_warn_ratelimited("pagelab: pool %s, region %u: the file will get its last changes late: %s\n",
				    region->pool->name, region->id,
				    err == -ENOMEM ? "out of memory" : "it has stalled");
	else if (err)
		pr_warn_ratelimited("pagelab: pool %s, region %u: the file may lack its last changes: error %d\n",
				    region->pool->name, region->id, err);
	return err;
}

/* A page that is left without a hash, for want of memory, counts as changed. */
static void hash_pinned(struct pagelab_region *region, struct xarray *hashes)
{
	struct pagelab_page *page;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, 0, PAGELAB_LAST_PAGE) {
		bool pinned = pagelab_has_pin(page);

		if (pinned) {
			/* Or reclaim would write it. */
			pagelab_lock_in_pool(page);
			xa_store(hashes, index, hash_of(page), GFP_KERNEL);
		}
		pagelab_pace(region->pool, pinned ? HASH_WORK : 1);
	}
}

/* Write the dirty pages.  False if pagelab_linger_more() must follow. */
bool pagelab_linger_start(struct pagelab_region *region, struct pagelab_linger *linger)
{
	struct xarray *hashes = &linger->hashes;
	bool pinned = pagelab_has_pins(region, 0, PAGELAB_LAST_PAGE);
	unsigned long index;
	void *hash;
	int err;

	if (pinned)
		hash_pinned(region, hashes);
	err = write_out(region, 0, PAGELAB_MAX_PAGES);
	xa_for_each(hashes, index, hash) {
		if (err || !is_unchanged(pagelab_lookup(region, index), hash))
			xa_erase(hashes, index);
		pagelab_pace(region->pool, HASH_WORK);
	}
	linger->unfinished = is_unfinished(err);
	return !pinned && !linger->unfinished;
}

/* Write what is left, and what has changed under the pins that have gone.  True once all is done. */
bool pagelab_linger_more(struct pagelab_region *region, struct pagelab_linger *linger)
{
	struct xarray *hashes = &linger->hashes;
	unsigned long index;
	bool pinned;
	void *hash;

	/* Waiting for stalled files would fill the workqueue that all pools share. */
	pagelab_io_submit(region->pool);
	if (region->io.writes)
		return false;
	if (linger->unfinished)
		return pagelab_linger_start(region, linger);

	pinned = pagelab_has_pins(region, 0, PAGELAB_LAST_PAGE);
	xa_for_each(hashes, index, hash) {
		struct pagelab_page *page;

		pagelab_pace(region->pool, HASH_WORK);
		page = pagelab_lookup(region, index);
		if (pinned && pagelab_has_pin(page))
			continue;
		if (is_unchanged(page, hash))
			pagelab_discard(region, index, index);
		else if (pinned && is_unfinished(write_out(region, index, 1)))
			return false;
		xa_erase(hashes, index);
	}
	return !pinned && !is_unfinished(write_out(region, 0, PAGELAB_MAX_PAGES));
}
