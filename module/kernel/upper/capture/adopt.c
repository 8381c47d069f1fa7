// SPDX-License-Identifier: GPL-2.0
/* Putting captured memory in place of other mappings. */
#include <linux/file.h>
#include <linux/highmem.h>
#include <linux/uaccess.h>

#include "core/entry/entry.h"
#include "kernel/upper/capture/capture.h"

/* Pages that are held at once while their mapping is replaced. */
#define COPY_BATCH	32

/* Any other flag, such as VM_GROWSDOWN or VM_HUGETLB, promises what a region cannot give. */
#define PLAIN_FLAGS	(VM_ACCESS_FLAGS | PAGELAB_VM_KEPT | VM_MAYREAD | VM_MAYWRITE | VM_MAYEXEC | \
			 VM_ACCOUNT | VM_NORESERVE | VM_SOFTDIRTY | VM_HUGEPAGE | VM_NOHUGEPAGE | \
			 VM_MERGEABLE | VM_MTE_ALLOWED)

/* Put zeros, with @flags, in place of @old, which fits a bank.  With a @view, note its file. */
static int replace(struct pagelab_space *space, const struct pagelab_piece *old, vm_flags_t flags,
		   struct file **view)
{
	struct pagelab_piece new = { .start = old->start, .end = old->end, .flags = flags };
	int err = pagelab_place(space, &new);

	if (!err && view)
		err = pagelab_note_source(&new, old, view);
	if (!err)
		err = pagelab_bank_map(&new, old);
	if (!err)
		pagelab_note_place(space, &new);
	return err;
}

static bool can_adopt(struct pagelab_space *space, const struct pagelab_piece *piece)
{
	struct pagelab_kregion *kregion;
	bool fits;

	if (piece->flags & ~PLAIN_FLAGS)
		return false;
	if ((piece->flags & PAGELAB_VM_LOCKS) != VM_LOCKED || !(piece->flags & VM_ACCESS_FLAGS))
		return true;

	/* Linux has locked it, and it stays so unless the pool can. */
	kregion = pagelab_space_region(space, 0);
	if (IS_ERR(kregion))
		return false;
	mutex_lock(&kregion->core.pool->lock);
	fits = pagelab_may_lock(&kregion->core, pagelab_piece_pages(piece));
	mutex_unlock(&kregion->core.pool->lock);
	return fits;
}

/*
 * Capture the anonymous memory from @start to @end, which is new.  Unless it is @unseen,
 * another thread may have written there already, and that part stays outside.
 */
void pagelab_adopt_zeros(struct pagelab_space *space, unsigned long start, unsigned long end,
			 bool unseen)
{
	struct pagelab_piece piece;

	pagelab_for_each_piece(&piece, start, end) {
		pagelab_fit_to_bank(space, &piece);
		if (piece.kind == PAGELAB_PIECE_ANONYMOUS && (unseen || !piece.written) &&
		    can_adopt(space, &piece) && replace(space, &piece, piece.flags, NULL) == -ESTALE)
			piece.end = piece.start;
	}
}

static bool copy_page_to(unsigned long address, struct page *page)
{
	void *data = kmap_local_page(page);
	bool copied = !memchr_inv(data, 0, PAGE_SIZE) ||
		      !copy_to_user((void __user *)address, data, PAGE_SIZE);

	kunmap_local(data);
	return copied;
}

/* Capture some pages from the start of @piece, and shorten it to those that are done with. */
static void adopt_batch(struct pagelab_space *space, struct pagelab_piece *piece, struct file **view)
{
	int i, nr = min_t(unsigned long, pagelab_piece_pages(piece), COPY_BATCH);
	struct page *pages[COPY_BATCH];
	int err;

	nr = get_user_pages_fast(piece->start, nr, 0, pages);
	if (nr <= 0)
		return;
	piece->end = piece->start + nr * PAGE_SIZE;
	err = replace(space, piece, piece->flags, piece->kind == PAGELAB_PIECE_OTHER ? view : NULL);
	for (i = 0; i < nr; i++) {
		if (!err && !copy_page_to(piece->start + i * PAGE_SIZE, pages[i]))
			pagelab_give_up(current, "the pool has no room for its static data");
		put_page(pages[i]);
	}
	if (err == -ESTALE)
		piece->end = piece->start;
}

/* Capture the private writable memory from @start to @end, which no thread is using, by copying. */
void pagelab_adopt_data(struct pagelab_space *space, unsigned long start, unsigned long end)
{
	struct pagelab_piece piece;
	struct file *view = NULL;

	pagelab_for_each_piece(&piece, start, end) {
		pagelab_fit_to_bank(space, &piece);
		if (!(piece.flags & VM_WRITE) || !can_adopt(space, &piece))
			continue;
		if (piece.kind == PAGELAB_PIECE_ANONYMOUS && !piece.written)
			pagelab_adopt_zeros(space, piece.start, piece.end, false);
		else if (!(piece.flags & VM_EXEC))	/* the instruction cache would miss the copy */
			adopt_batch(space, &piece, &view);
	}
	if (view)
		fput(view);
}

/* Whatever is mapped from @start to @end becomes captured zeros with @flags, and keeps its source. */
int pagelab_renew(struct pagelab_space *space, unsigned long start, unsigned long end,
		  vm_flags_t flags)
{
	struct pagelab_piece piece;
	struct file *view = NULL;
	int err = 0;

	pagelab_for_each_piece(&piece, start, end) {
		pagelab_fit_to_bank(space, &piece);
		if (piece.kind == PAGELAB_PIECE_CAPTURED && piece.flags == flags &&
		    pagelab_is_exclusive(&piece)) {
			pagelab_piece_empty(&piece);
			continue;
		}
		err = replace(space, &piece, flags, piece.copied ? &view : NULL);
		if (err == -ESTALE) {
			piece.end = piece.start;
			err = 0;
		} else if (err) {
			break;
		}
	}
	if (view)
		fput(view);
	return err;
}

/* Of the captured memory from @start to @end, by mapping the same pages again. */
int pagelab_change_flags(unsigned long start, unsigned long end, vm_flags_t clear, vm_flags_t set)
{
	struct pagelab_piece old, new;
	int err;

	pagelab_for_each_captured(&old, start, end) {
		new = old;
		new.flags = (old.flags & ~clear) | set;
		err = new.flags == old.flags ? 0 : pagelab_bank_map_again(&old, &new, &old);
		if (err == -ESTALE)
			old.end = old.start;
		else if (err)
			return err;
	}
	return 0;
}
