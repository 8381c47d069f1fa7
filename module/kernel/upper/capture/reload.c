// SPDX-License-Identifier: GPL-2.0
/* Giving static data its file's contents again, as Linux does when it drops private pages. */
#include <linux/file.h>
#include <linux/uaccess.h>

#include "kernel/upper/capture/capture.h"

/* @copy is writable, and its file is held.  A page that fails does not stop the rest. */
static int read_into(const struct pagelab_piece *copy)
{
	const struct pagelab_source *source = copy->file->private_data;
	void *buffer = kmalloc(PAGE_SIZE, GFP_KERNEL);
	unsigned long i;
	int err = 0;

	if (!buffer)
		return -ENOMEM;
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
	kfree(buffer);
	return err;
}

static int reload_piece(struct pagelab_space *space, const struct pagelab_piece *copy)
{
	vm_flags_t lent = ~copy->flags & VM_WRITE;
	int err;

	if (!pagelab_piece_hold_file(copy))
		return -ESTALE;
	err = pagelab_change_flags(copy->start, copy->end, 0, lent);
	if (!err) {
		/* Whoever serves the file may need the lock. */
		mutex_unlock(&space->lock);
		err = read_into(copy);
		mutex_lock(&space->lock);
		err = pagelab_change_flags(copy->start, copy->end, lent, 0) ?: err;
	}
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
