// SPDX-License-Identifier: GPL-2.0
/*
 * Copying a page within a region, at the cost that it has after a fork.
 *
 * This is how one region plays the recording of many processes.  A stored page is not
 * read: its slot gains a user.  One in memory is copied, which is no use of it.
 */
#include "core/entry/entry.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/replace.h"

/* Takes *@frame, unless it fails. */
static int copy_to_frame(struct pagelab_fault *fault, struct pagelab_page *source, u32 *frame)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_page *copy;

	if (pagelab_machine_poisoned(source))
		return -EHWPOISON;
	copy = pagelab_page_expand(region, fault->index, NULL);
	if (!copy)
		return -ENOMEM;

	pagelab_machine_finish_mapping(source);
	if (pagelab_mappable(source))
		pagelab_unmap(source);
	else
		pagelab_machine_unmap(region, source->index, 1);
	pagelab_fill_copy(copy, source, *frame);
	*frame = PAGELAB_NO_FRAME;
	pagelab_count(region, PAGELAB_COPIED, 1);
	pagelab_admit(fault, copy);
	return 0;
}

/* Returns -EAGAIN if it had to find *@frame first, as that may drop the lock. */
static int try_copy(struct pagelab_fault *fault, u32 from, u32 *frame)
{
	struct pagelab_region *region = fault->region;
	struct pagelab_page *source;
	void *entry;
	u32 slot;

	if (region->gone)
		return -EFAULT;
	if (pagelab_table_load(region, fault->index))
		return -EBUSY;

	entry = pagelab_table_load(region, from);
	source = pagelab_entry_page(entry);
	slot = pagelab_slot_of(entry);
	if (!pagelab_slot_may_share(region->store, slot) ||
	    !pagelab_may_remember(region->pool, region->store->nr_shares))
		return -EMLINK;
	if (!source || !pagelab_may_be_ahead_of_store(source))
		return pagelab_inherit_slot(region, fault->index, slot);
	if (*frame != PAGELAB_NO_FRAME)
		return copy_to_frame(fault, source, frame);
	if (pagelab_no_room_for_page(region))
		return -ENOSPC;
	return pagelab_find_frame(fault, frame) ?: -EAGAIN;
}

int pagelab_copy(struct pagelab_region *region, u32 to, u32 from)
{
	struct pagelab_fault fault = { .region = region, .index = to };
	u32 frame = PAGELAB_NO_FRAME;
	int err;

	pagelab_assert_locked(region->pool);

	if (pagelab_is_file_region(region))
		return -EINVAL;
	err = pagelab_slot_allow_sharing(region->store);
	if (err)
		return err;
	do {
		err = try_copy(&fault, from, &frame);
	} while (err == -EAGAIN);

	if (frame != PAGELAB_NO_FRAME)
		pagelab_frame_free(region->pool, frame);
	pagelab_sample_flush(region->pool);
	return err;
}
