// SPDX-License-Identifier: GPL-2.0
/*
 * Building requests, and sharing a store's bandwidth.
 *
 * A store has at most "io_depth" requests in flight.  Reads that faults wait for
 * go first, and the rest may fill only a quarter of the depth, so that such a
 * read never finds a long queue in the device.  Within each class regions take
 * turns: a request's turn is one after its region's last, or the next to come up
 * if that is later, so a region with a backlog delays only itself.  A read that was
 * queued in the background changes class when a fault comes to wait for it.
 */
#include <linux/string.h>

#include "core/io/io.h"
#include "core/page/page.h"

/* The turn of a request that is in no queue. */
#define NO_TURN	0

static struct list_head *next_queue(struct pagelab_store *store, u32 depth)
{
	if (store->in_flight >= depth)
		return NULL;
	if (!list_empty(&store->urgent))
		return &store->urgent;
	if (!list_empty(&store->background) && store->background_in_flight < max(depth / 4, 1U))
		return &store->background;
	return NULL;
}

/* Make as many of @store's requests ready as its depth allows. */
void pagelab_io_promote(struct pagelab_pool *pool, struct pagelab_store *store)
{
	/* A stepped pool's requests must end in order, or its runs would not repeat. */
	u32 depth = pagelab_is_live(pool) ? pagelab_setting(pool, IO_DEPTH) : 1;
	struct list_head *queue;

	while ((queue = next_queue(store, depth))) {
		struct pagelab_io *io = list_first_entry(queue, struct pagelab_io, link);

		store->turn[io->urgent] = io->turn;
		io->turn = NO_TURN;
		store->in_flight++;
		store->background_in_flight += !io->urgent;
		list_move_tail(&io->link, &pool->io.ready);
	}
}

/* True if its queue is not empty afterwards. */
static bool enqueue(struct pagelab_io *io)
{
	struct pagelab_region *region = io->region;
	struct pagelab_store *store = region->store;
	struct list_head *queue = io->urgent ? &store->urgent : &store->background;
	struct pagelab_io *ahead;

	io->turn = max(store->turn[io->urgent], region->io.turn[io->urgent]) + 1;
	region->io.turn[io->urgent] = io->turn;
	list_for_each_entry_reverse(ahead, queue, link)
		if (ahead->turn <= io->turn)
			break;
	list_add(&io->link, &ahead->link);

	pagelab_io_promote(region->pool, store);
	return !list_empty(queue);
}

void __pagelab_io_close(struct pagelab_pool *pool)
{
	struct pagelab_io *io = pool->io.open;

	pool->io.open = NULL;
	if (enqueue(io))
		pagelab_count(io->region, PAGELAB_IO_QUEUED, 1);
}

/* A page that is being read is on no list, so its frame's link can lead to its request. */
static void set_request(struct pagelab_page *page, struct pagelab_io *io)
{
	pagelab_machine_frame_link(page)->next = &io->link;
}

static struct pagelab_io *request_of(struct pagelab_page *page)
{
	return list_first_entry(pagelab_machine_frame_link(page), struct pagelab_io, link);
}

/* A fault is about to wait for @page.  If its read is still queued, make that urgent. */
void pagelab_io_hurry(struct pagelab_page *page)
{
	struct pagelab_io *io = request_of(page);

	pagelab_assert_state(page, PAGELAB_IN(READING) | PAGELAB_IN(PREFETCHING));

	pagelab_io_close(page->region->pool);
	if (io->urgent || io->turn == NO_TURN)
		return;
	list_del(&io->link);
	io->urgent = true;
	enqueue(io);
	pagelab_count(page->region, PAGELAB_IO_HURRIED, 1);
}

static bool can_merge(const struct pagelab_io *io, const struct pagelab_page *page, bool write)
{
	const struct pagelab_store *store = page->region->store;

	if (io->region->store != store || io->write != write || io->nr_pages == PAGELAB_IO_PAGES)
		return false;
	return store->layout == PAGELAB_LAYOUT_SCATTERED ||
	       page->slot == io->pages[0]->slot + io->nr_pages;
}

static struct pagelab_io *new_request(struct pagelab_pool *pool)
{
	struct pagelab_io *io = pool->io.spare;

	if (!io)
		return pagelab_machine_alloc_io();
	pool->io.spare = NULL;
	memset(io, 0, offsetof(struct pagelab_io, pages));
	return io;
}

/* Have @page read or written by the next pagelab_io_submit().  False if out of memory. */
bool pagelab_io_add(struct pagelab_page *page, bool write)
{
	struct pagelab_region *region = page->region;
	struct pagelab_pool *pool = region->pool;
	struct pagelab_io *io = pool->io.open;

	pagelab_assert_locked(pool);
	PAGELAB_WARN_ON_PAGE(page->frame == PAGELAB_NO_FRAME, page);
	PAGELAB_WARN_ON_PAGE(page->slot == PAGELAB_NO_SLOT, page);

	if (!io || !can_merge(io, page, write)) {
		pagelab_io_close(pool);
		io = new_request(pool);
		if (!io)
			return false;
		io->region = region;
		io->write = write;
		pagelab_region_get(region);
		region->io.writes += write;
		pool->io.nr++;
		pool->io.open = io;
	}
	io->pages[io->nr_pages++] = page;
	if (!write)
		set_request(page, io);
	return true;
}
