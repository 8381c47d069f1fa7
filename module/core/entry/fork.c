// SPDX-License-Identifier: GPL-2.0
/*
 * Copying a region lazily.
 *
 * A fork copies table entries, and no data.  A stored page's slot gains a user.
 * A page that has a frame is unmapped and becomes SHARED.  The first access by any
 * of its holders makes a copy, read or write alike, as a mapping cannot be made
 * read-only without ->page_mkwrite().
 *
 * A pinned page can change without an access, so the child gets its copy at once,
 * and the pin stays with the parent.
 */
#include "core/entry/entry.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"
#include "core/trace.h"

/* Give @child what its parent's table holds at @index. */
static int inherit(struct pagelab_region *child, u32 index, void *entry)
{
	struct pagelab_page *page = pagelab_entry_page(entry);

	if (!page)
		return pagelab_inherit_slot(child, index, pagelab_entry_slot(entry));
	if (!pagelab_may_be_ahead_of_store(page))
		return pagelab_inherit_slot(child, index, page->slot);

	pagelab_machine_finish_mapping(page);
	page->flags |= PAGELAB_SHARED;
	return pagelab_table_store(child, index, page);
}

/* Give @holder a page of its own in place of @page, for the caller to make resident. */
static struct pagelab_page *copy_for(struct pagelab_region *holder, struct pagelab_page *page,
				     u32 frame)
{
	struct pagelab_page *copy = pagelab_page_new(holder, page->index);

	if (!copy)
		return NULL;
	pagelab_fill_copy(copy, page, frame);
	pagelab_table_store(holder, page->index, copy);
	return copy;
}

static bool shares_pin(struct pagelab_region *child, struct pagelab_page *page)
{
	return page && page->region != child && pagelab_has_pin(page);
}

/*
 * fork() holds the mmap lock, so it must not wait for a store.  It starts an eviction
 * and, rather than wait for that to end, takes the pool past its limit until it does.
 */
static int copy_pinned(struct pagelab_region *child, u32 index)
{
	struct pagelab_pool *pool = child->pool;
	struct pagelab_reclaim rc = { .pool = pool, .reason = PAGELAB_BY_FAULT, .wanted = 1 };
	struct pagelab_page *page, *copy;
	u32 frame;

	if (!pagelab_pool_available(pool))
		pagelab_reclaim_any(&rc);
	frame = pagelab_frame_take(pool, NULL);
	if (frame == PAGELAB_NO_FRAME && pagelab_frame_await(pool, NULL, &frame))
		return -ENOMEM;

	/* The lock may have been dropped. */
	page = pagelab_lookup(child, index);
	if (!page || page->region == child) {
		pagelab_frame_free(pool, frame);
		return 0;
	}
	copy = copy_for(child, page, frame);
	if (!copy) {
		pagelab_frame_free(pool, frame);
		return -ENOMEM;
	}
	pagelab_count(child, PAGELAB_COPIED, 1);
	pagelab_policy_insert(copy);
	return 0;
}

int pagelab_region_fork(struct pagelab_region *child, struct pagelab_region *parent,
			u32 first, u32 nr)
{
	int err = pagelab_slot_allow_sharing(parent->store);
	u32 last = first + nr - 1;
	unsigned long index;
	void *entry;

	pagelab_assert_locked(parent->pool);
	VM_WARN_ON_ONCE(child->pool != parent->pool || pagelab_is_file_region(parent));

	if (list_empty(&child->relatives)) {
		list_add_tail(&child->relatives, &parent->relatives);
		child->limits[PAGELAB_LIMIT_MAX] = parent->limits[PAGELAB_LIMIT_MAX];
		child->limits[PAGELAB_LIMIT_PRIORITY] = parent->limits[PAGELAB_LIMIT_PRIORITY];
	}
	child->size = max(child->size, parent->size);
	trace_pagelab_fork(child, parent, first, nr);

	pagelab_for_each_entry(parent, index, entry, first, last) {
		if (err)
			break;
		/* The parent may have mapped these pages twice. */
		if (!xa_load(&child->pages, index))
			err = inherit(child, index, entry);
		cond_resched();
	}
	pagelab_machine_unmap(parent, first, nr);

	/* Only now can no new pin be taken. */
	pagelab_for_each_entry(child, index, entry, first, last) {
		if (!err && shares_pin(child, pagelab_entry_page(entry)))
			err = copy_pinned(child, index);
		cond_resched();
	}
	pagelab_reclaim_overdraft(parent->pool);
	return err;
}

/* Make a copy in @frame: for the faulting region or, if that is the owner, for the rest. */
static bool split(struct pagelab_fault *fault, struct pagelab_page *page, u32 frame)
{
	struct pagelab_region *self = fault->region, *holder;
	bool owner = page->region == self;
	struct pagelab_page *copy;

	holder = owner ? pagelab_other_holder(page, self) : self;
	copy = holder ? copy_for(holder, page, frame) : NULL;
	if (!copy)
		return false;
	pagelab_count(self, PAGELAB_COPIED, 1);

	if (!owner) {
		pagelab_admit(fault, copy);
		return true;
	}
	while ((holder = pagelab_other_holder(page, self))) {
		pagelab_table_store(holder, page->index, copy);
		copy->flags |= PAGELAB_SHARED;
	}
	pagelab_policy_insert(copy);
	return true;
}

/* Work toward giving a fault a page of its own.  Returns -EAGAIN unless that fails. */
int pagelab_unshare_fault(struct pagelab_fault *fault, struct pagelab_page *page)
{
	struct pagelab_region *region = fault->region;
	u32 frame;
	int err;

	PAGELAB_WARN_ON_PAGE(!(page->flags & PAGELAB_SHARED), page);

	if (!pagelab_other_holder(page, region)) {
		page->flags &= ~PAGELAB_SHARED;
		return -EAGAIN;
	}

	err = pagelab_find_frame(fault, &frame);
	if (err)
		return err;

	/* The lock may have been dropped. */
	page = region->gone ? NULL : pagelab_lookup(region, fault->index);
	if (page && page->flags & PAGELAB_SHARED && pagelab_other_holder(page, region) &&
	    !pagelab_machine_poisoned(page)) {
		if (split(fault, page, frame))
			return -EAGAIN;
		err = -ENOMEM;
	}
	pagelab_frame_free(region->pool, frame);
	return err ?: -EAGAIN;
}
