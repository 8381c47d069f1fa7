// SPDX-License-Identifier: GPL-2.0
/*
 * Where static data was copied from.
 *
 * A discarded page of a private file mapping has the file's contents again.  So the copy
 * maps a view of its bank, which remembers that file.  Linux takes a VMA's file along
 * through every split, move and fork(), and drops it with the last page.
 */
#include <linux/file.h>
#include <linux/mman.h>

#include "kernel/upper/capture/capture.h"

static bool view_fits(struct file *view, const struct pagelab_source *wanted)
{
	const struct pagelab_source *source = view->private_data;

	return source->bank == wanted->bank && source->file == wanted->file &&
	       source->shift == wanted->shift;
}

/*
 * Have @new, which has its place, remember the file that @old maps.  The caller puts *@view
 * at the end.  Until then it is used again where it fits, so that the VMAs merge.
 */
int pagelab_note_source(struct pagelab_piece *new, const struct pagelab_piece *old,
			struct file **view)
{
	const struct pagelab_source source = { new->file, old->file, old->first - new->first };
	struct file *fresh;

	if (!*view || !view_fits(*view, &source)) {
		if (!pagelab_piece_hold_file(old))
			return -ESTALE;
		fresh = pagelab_bank_view(&source);
		fput(old->file);
		if (IS_ERR(fresh))
			return PTR_ERR(fresh);
		if (*view)
			fput(*view);
		*view = fresh;
	}
	new->file = *view;
	return 0;
}

/* Map the file that @copy came from in its place.  That stays outside the pool. */
int pagelab_restore_source(const struct pagelab_piece *copy)
{
	const struct pagelab_source *source;
	unsigned long result;

	if (!pagelab_piece_hold_file(copy))
		return -ESTALE;
	source = copy->file->private_data;
	result = vm_mmap(source->file, copy->start, copy->end - copy->start,
			 pagelab_protection_of(copy->flags),
			 MAP_PRIVATE | MAP_FIXED | (copy->flags & VM_LOCKED ? MAP_LOCKED : 0),
			 (copy->first + source->shift) << PAGE_SHIFT);
	fput(copy->file);
	if (IS_ERR_VALUE(result))
		return result;
	if (!pagelab_is_aliased(copy))
		pagelab_piece_empty(copy);
	return 0;
}
