// SPDX-License-Identifier: GPL-2.0
/*
 * Copying a region lazily.
 *
 * A fork copies table entries, and no data.  A stored page's slot gains a user.  A page
 * that has a frame is write-protected and becomes SHARED; cow.c takes it from there.
 *
 * A pinned page can change without a fault, so the child gets its copy at once,
 * and the pin stays with the parent.
 */
#include "core/entry/entry.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "core/trace.h"

#define CHUNKS_PER_YIELD	8

/* A page that is SHARED already can only have been pinned for reading. */
static bool may_change_unseen(const struct pagelab_page *page)
{
	return page && !pagelab_is_shared(page) && pagelab_has_pin(page);
}

/* Give @child what its parent's table holds at @index. */
static int inherit(struct pagelab_region *child, u32 index, void *entry)
{
	struct pagelab_page *page = pagelab_entry_page(entry);

	if (!page || !pagelab_may_be_ahead_of_store(page))
		return pagelab_inherit_slot(child, index, pagelab_slot_of(entry));
	pagelab_page_set_shared(page, true);
	return pagelab_table_store(child, index, page);
}

/*
 * fork() holds the mmap lock, so it must not wait for a store.  It starts an eviction
 * and, rather than wait for that to end, takes the pool past its limit until it does.
 */
static int copy_pinned(struct pagelab_region *child, struct pagelab_region *parent, u32 index)
{
	struct pagelab_pool *pool = child->pool;
	struct pagelab_reclaim rc = { .pool = pool, .reason = PAGELAB_BY_FAULT, .wanted = 1 };
	struct pagelab_page *page;
	u32 frame;

	if (!pagelab_pool_available(pool))
		pagelab_reclaim_any(&rc);
	frame = pagelab_frame_take(pool, NULL);
	if (frame == PAGELAB_NO_FRAME && pagelab_frame_await(pool, NULL, &frame))
		return -ENOMEM;

	/* The lock may have been dropped. */
	page = pagelab_lookup(parent, index);
	if (!may_change_unseen(page)) {
		pagelab_frame_free(pool, frame);
		return inherit(child, index, pagelab_table_load(parent, index));
	}
	pagelab_machine_unmap_own(parent, index, 1);
	page = pagelab_copy_for(child, page, frame);
	if (!page)
		return -ENOMEM;
	pagelab_policy_insert(page);
	return 0;
}

static int fork_chunk(struct pagelab_region *child, struct pagelab_region *parent, u32 first, u32 last)
{
	unsigned long index;
	void *entry;
	int err = 0;

	/* First, so that no pin can come after the look for one. */
	pagelab_machine_write_protect(parent, first, last - first + 1);
	pagelab_for_each_entry(parent, index, entry, first, last) {
		void *inherited = pagelab_table_load(child, index);

		if (!inherited && may_change_unseen(pagelab_entry_page(entry)))
			err = copy_pinned(child, parent, index);
		else if (!inherited)
			err = inherit(child, index, entry);
		else if (inherited != entry)	/* the parent has mapped these pages twice */
			pagelab_machine_unmap_own(parent, index, 1);
		if (err)
			break;
	}
	return err;
}

int pagelab_region_fork(struct pagelab_region *child, struct pagelab_region *parent,
			u32 first, u32 nr)
{
	int err = pagelab_slot_allow_sharing(parent->store);
	u32 last = first + nr - 1, chunks = 0;
	unsigned long index = first;

	pagelab_assert_locked(parent->pool);
	VM_WARN_ON_ONCE(child->pool != parent->pool || pagelab_is_file_region(parent));

	if (list_empty(&child->relatives)) {
		list_add_tail(&child->relatives, &parent->relatives);
		child->limits[PAGELAB_LIMIT_MAX] = parent->limits[PAGELAB_LIMIT_MAX];
		child->limits[PAGELAB_LIMIT_PRIORITY] = parent->limits[PAGELAB_LIMIT_PRIORITY];
	}
	child->size = max(child->size, parent->size);
	trace_pagelab_fork(child, parent, first, nr);

	for (; !err && pagelab_next_entry(parent, &index, last); index += PAGELAB_CHUNK) {
		err = fork_chunk(child, parent, index, min_t(u64, index + PAGELAB_CHUNK - 1, last));
		if (++chunks % CHUNKS_PER_YIELD == 0)
			pagelab_machine_yield(parent->pool);
	}
	pagelab_reclaim_overdraft(parent->pool);
	return err;
}
