// SPDX-License-Identifier: GPL-2.0
/* What a program asks of its mappings through their file, by offset. */
#include <linux/fadvise.h>

#include "core/entry/entry.h"
#include "core/io/io.h"
#include "kernel/lower/store/store.h"
#include "kernel/upper/mapping/mapping.h"

/* The pages that bytes @start to @end fall in.  False if a region can have none of them. */
static bool bytes_to_pages(loff_t start, loff_t end, u32 *first, u32 *nr)
{
	u64 last = min_t(u64, end >> PAGE_SHIFT, PAGELAB_MAX_PAGES - 1);

	if (start < 0 || end < start || start >> PAGE_SHIFT > last)
		return false;
	*first = start >> PAGE_SHIFT;
	*nr = last - *first + 1;
	return true;
}

/* Write a file region's dirty pages and, if @durable, see them onto the medium. */
static int write_back(struct file *file, loff_t start, loff_t end, bool durable)
{
	struct pagelab_region *region = pagelab_client_lock_region(file->private_data);
	struct pagelab_store *store = NULL;
	u32 first, nr;
	int err = 0;

	if (!region)
		return 0;
	if (pagelab_is_file_region(region) && bytes_to_pages(start, end, &first, &nr)) {
		store = region->store;
		err = pagelab_sync(region, first, nr, PAGELAB_WAIT_KILLABLE);
	}
	pagelab_unlock_region(region);

	/* A file region lives as long as @file. */
	return err || !store || !durable ? err : pagelab_file_sync(store, start, end);
}

/* msync() comes here too. */
int pagelab_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	return write_back(file, start, end, true);
}

int pagelab_flush(struct file *file, fl_owner_t id)
{
	pagelab_client_closed(file->private_data);
	/* No signal could end this wait.  The last close writes too, and its wait is bounded. */
	if (current->flags & PF_EXITING)
		return 0;
	return write_back(file, 0, LLONG_MAX, false);
}

/* MADV_WILLNEED comes here too. */
int pagelab_fadvise(struct file *file, loff_t start, loff_t length, int advice)
{
	loff_t end = length > 0 && length <= LLONG_MAX - max(start, 0LL) ? start + length - 1 :
									    LLONG_MAX;
	struct pagelab_region *region;
	u32 first, nr;

	if (advice != POSIX_FADV_WILLNEED || !bytes_to_pages(start, end, &first, &nr))
		return 0;
	region = pagelab_client_lock_region(pagelab_client_of(file));
	if (region) {
		pagelab_advise(region, PAGELAB_ADVISE_PREFETCH, first, nr);
		pagelab_unlock_region(region);
	}
	return 0;
}
