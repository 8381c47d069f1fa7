// SPDX-License-Identifier: GPL-2.0
/*
 * Where static data was copied from.
 *
 * A discarded page of a private file mapping has the file's contents again.  So the copy
 * maps a view of its bank, which remembers that file.  Linux takes a VMA's file along
 * through every split, move and fork(), and drops it with the last page.
 */
#include <linux/file.h>

#include "kernel/upper/capture/capture.h"

/* For @new to have what @old has, whose file is held. */
static struct pagelab_source source_for(const struct pagelab_piece *new,
					const struct pagelab_piece *old)
{
	struct pagelab_source source = { .file = old->file };

	if (old->copied)
		source = *(struct pagelab_source *)old->file->private_data;
	source.bank = new->file;
	source.shift += old->first - new->first;
	return source;
}

static bool view_fits(struct file *view, const struct pagelab_source *wanted)
{
	const struct pagelab_source *source = view->private_data;

	return source->bank == wanted->bank && source->file == wanted->file &&
	       source->shift == wanted->shift;
}

/*
 * Have @new, which has its place, remember the file that @old maps or was copied from.  The
 * caller puts *@view at the end.  Until then it is used again where it fits, so that VMAs merge.
 */
int pagelab_note_source(struct pagelab_piece *new, const struct pagelab_piece *old,
			struct file **view)
{
	struct pagelab_source source;

	if (!pagelab_piece_hold_file(old))
		return -ESTALE;
	source = source_for(new, old);
	new->file = *view && view_fits(*view, &source) ? get_file(*view) : pagelab_bank_view(&source);
	fput(old->file);
	if (IS_ERR(new->file))
		return PTR_ERR(new->file);
	if (*view)
		fput(*view);
	*view = new->file;
	return 0;
}
