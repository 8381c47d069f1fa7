// SPDX-License-Identifier: GPL-2.0
/*
 * Looking at the current address space, a VMA at a time.
 *
 * The mmap lock is not kept, as most of what follows a look must wait or map.
 */
#include <linux/mman.h>
#include <linux/pagemap.h>
#include <linux/sched/signal.h>

#include "core/entry/entry.h"
#include "core/page/page.h"
#include "kernel/upper/capture/capture.h"

static enum pagelab_piece_kind kind_of(struct vm_area_struct *vma)
{
	struct pagelab_kregion *kregion = vma->vm_private_data;

	if (vma_is_anonymous(vma))
		return PAGELAB_PIECE_ANONYMOUS;
	if (pagelab_is_our_vma(vma) && kregion && kregion->core.sparse)
		return PAGELAB_PIECE_CAPTURED;
	return PAGELAB_PIECE_OTHER;
}

static bool find_locked(struct pagelab_piece *piece, unsigned long start, unsigned long end)
{
	struct vm_area_struct *vma = find_vma(current->mm, start);

	if (!vma || vma->vm_start >= end)
		return false;
	start = max(start, vma->vm_start);
	*piece = (struct pagelab_piece){
		.start = start,
		.end = min(end, vma->vm_end),
		.kind = kind_of(vma),
		.flags = vma->vm_flags,
		.written = vma->anon_vma,
		.file = vma->vm_file,
		.first = vma->vm_pgoff + ((start - vma->vm_start) >> PAGE_SHIFT),
	};
	if (piece->kind == PAGELAB_PIECE_CAPTURED) {
		piece->region = vma->vm_private_data;
		piece->copied = vma->vm_file->private_data;
		/* Whether it is copy-on-write makes no difference, and can change at any fault. */
		piece->flags |= VM_SHARED;
		piece->written = false;
	}
	return true;
}

/* The first piece from @start to @end, if any of that is mapped. */
bool pagelab_piece_find(struct pagelab_piece *piece, unsigned long start, unsigned long end)
{
	bool found;

	if (start >= end)
		return false;
	cond_resched();
	mmap_read_lock(current->mm);
	found = find_locked(piece, start, end);
	mmap_read_unlock(current->mm);
	return found;
}

bool pagelab_piece_find_captured(struct pagelab_piece *piece, unsigned long start,
				 unsigned long end)
{
	pagelab_for_each_piece(piece, start, end)
		if (piece->kind == PAGELAB_PIECE_CAPTURED)
			return true;
	return false;
}

/* No other thread has changed it since it was found.  Needs the mmap lock. */
bool pagelab_piece_is_current(const struct pagelab_piece *piece)
{
	struct pagelab_piece now;

	return find_locked(&now, piece->start, piece->end) && now.start == piece->start &&
	       now.end == piece->end && now.kind == piece->kind && now.flags == piece->flags &&
	       now.written == piece->written && now.file == piece->file && now.first == piece->first;
}

/* Take a reference to its file, unless it has changed since it was found. */
bool pagelab_piece_hold_file(const struct pagelab_piece *piece)
{
	bool unchanged;

	mmap_read_lock(current->mm);
	unchanged = pagelab_piece_is_current(piece);
	if (unchanged)
		get_file(piece->file);
	mmap_read_unlock(current->mm);
	return unchanged;
}

int pagelab_piece_advise(const struct pagelab_piece *piece, enum pagelab_advice advice)
{
	struct pagelab_region *region = &piece->region->core;
	int err;

	/* Another thread's mremap() has grown it too far, and has yet to be finished. */
	if (piece->first + pagelab_piece_pages(piece) > PAGELAB_MAX_PAGES)
		return -EOVERFLOW;
	mutex_lock(&region->pool->lock);
	pagelab_region_get(region);
	err = pagelab_advise(region, advice, piece->first, pagelab_piece_pages(piece));
	pagelab_unlock_region(region);
	return err;
}

/* Make it read as zeros.  Mostly it does already, and that needs no lock. */
void pagelab_piece_empty(const struct pagelab_piece *piece)
{
	if (pagelab_has_entries(&piece->region->core, piece->first, pagelab_piece_pages(piece)))
		pagelab_piece_advise(piece, PAGELAB_ADVISE_DISCARD);
}

/* Map the captured pages: those that Linux made went with its own mapping. */
void pagelab_populate(unsigned long start, unsigned long end)
{
	struct pagelab_piece piece;

	pagelab_for_each_captured(&piece, start, end) {
		const char __user *address = (const char __user *)piece.start;

		/* A read would get the zero page, unless it is to be locked. */
		if ((piece.flags & (VM_WRITE | VM_LOCKED)) == VM_WRITE)
			fault_in_safe_writeable(address, piece.end - piece.start);
		else
			fault_in_readable(address, piece.end - piece.start);
	}
}

/* Keep other threads' mappings out of some addresses.  Returns as mmap() does. */
unsigned long pagelab_reserve(unsigned long address, unsigned long length, unsigned long how)
{
	return vm_mmap(NULL, address, length, PROT_NONE,
		       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | how, 0);
}

/* @task would run on with wrong memory. */
void pagelab_give_up(struct task_struct *task, const char *cause)
{
	if (!fatal_signal_pending(task))
		pr_warn_ratelimited("pagelab: %s[%d] is killed: %s\n", task->comm,
				    task_pid_nr(task), cause);
	send_sig(SIGKILL, task, 1);
}
