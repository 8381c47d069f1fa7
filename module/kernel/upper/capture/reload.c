// SPDX-License-Identifier: GPL-2.0
/*
 * Giving static data its file's contents again, as Linux does when it drops private pages.
 *
 * Mostly the pages are just written over.  If they are read-only, or a pin has to keep the
 * old contents, new ones are filled at another address, and then mapped in their place.
 */
#include <linux/file.h>
#include <linux/uaccess.h>

#include "core/page/page.h"
#include "kernel/upper/capture/capture.h"

/* @copy is writable, and its file is held.  A page that fails does not stop the rest. */
static int read_into(struct pagelab_space *space, const struct pagelab_piece *copy)
{
	const struct pagelab_source *source = copy->file->private_data;
	void *buffer = kmalloc(PAGE_SIZE, GFP_KERNEL);
	unsigned long i;
	int err = 0;

	if (!buffer)
		return -ENOMEM;
	/* Whoever serves the file may need the lock. */
	mutex_unlock(&space->lock);
	for (i = 0; i < pagelab_piece_pages(copy) && !fatal_signal_pending(current); i++) {
		loff_t position = (loff_t)(copy->first + source->shift + i) << PAGE_SHIFT;
		ssize_t size;

		memset(buffer, 0, PAGE_SIZE);
		size = kernel_read(source->file, buffer, PAGE_SIZE, &position);
		if (!size)
			break;
		if (size < 0 || copy_to_user((void __user *)copy->start + i * PAGE_SIZE, buffer, PAGE_SIZE))
			err = -EIO;
		cond_resched();
	}
	mutex_lock(&space->lock);
	kfree(buffer);
	return err;
}

static bool has_pins(const struct pagelab_piece *piece)
{
	struct pagelab_region *region = &piece->region->core;
	bool pinned;

	mutex_lock(&region->pool->lock);
	pagelab_region_get(region);
	pinned = pagelab_has_pins(region, piece->first, piece->first + pagelab_piece_pages(piece) - 1);
	pagelab_unlock_region(region);
	return pinned;
}

/* Fill new pages for @copy where @reserved is, and map them at both addresses. */
static int replace_through(struct pagelab_space *space, const struct pagelab_piece *copy,
			   const struct pagelab_piece *reserved)
{
	struct pagelab_piece new = { .start = reserved->start, .end = reserved->end,
				     .flags = VM_READ | VM_WRITE | VM_DONTCOPY };
	struct file *view = NULL;
	int err;

	err = pagelab_place(space, &new) ?: pagelab_note_source(&new, copy, &view);
	if (err)
		return err;
	err = pagelab_bank_map(&new, reserved);
	if (!err) {
		pagelab_note_place(space, &new);
		err = read_into(space, &new);
	}
	if (!err) {
		new.start = copy->start;
		new.end = copy->end;
		new.flags = copy->flags;
		err = pagelab_bank_map(&new, copy);
	}
	if (!err) {
		pagelab_review(space, new.start, new.end);
		pagelab_note_place(space, &new);
	}
	fput(view);
	return err;
}

static int replace_pages(struct pagelab_space *space, const struct pagelab_piece *copy)
{
	unsigned long size = copy->end - copy->start, start = pagelab_reserve(0, size, 0);
	struct pagelab_piece reserved;
	int err = -EFAULT;

	if (IS_ERR_VALUE(start))
		return start;
	if (pagelab_piece_find(&reserved, start, start + size) && reserved.end - reserved.start == size)
		err = replace_through(space, copy, &reserved);
	vm_munmap(start, size);
	pagelab_review(space, start, start + size);
	return err;
}

static int reload_piece(struct pagelab_space *space, const struct pagelab_piece *copy)
{
	int err;

	if (!pagelab_piece_hold_file(copy))
		return -ESTALE;
	/* A sealed mapping cannot be replaced. */
	if (copy->flags & VM_WRITE && (copy->flags & VM_SEALED || !has_pins(copy)))
		err = read_into(space, copy);
	else
		err = replace_pages(space, copy);
	fput(copy->file);
	return err;
}

/* Of the static data from @start to @end.  Drops the space's lock meanwhile. */
int pagelab_reload(struct pagelab_space *space, unsigned long start, unsigned long end)
{
	struct pagelab_piece piece;
	int err;

	lockdep_assert_held(&space->lock);

	pagelab_for_each_captured(&piece, start, end) {
		err = piece.copied ? reload_piece(space, &piece) : 0;
		if (err == -ESTALE)
			piece.end = piece.start;
		else if (err)
			return err;
	}
	return 0;
}
