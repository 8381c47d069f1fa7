// SPDX-License-Identifier: GPL-2.0
/*
 * Finishing mremap().
 *
 * Linux moves and grows captured memory as it does any file's mapping, so what it adds
 * has the indices that come next, and they may be in use.  That part is mapped afresh.
 * What the program knows as one mapping is then several VMAs, which Linux refuses to
 * move or grow.  That is done here, and without a copy too.
 */
#include <linux/mman.h>

#include "kernel/upper/capture/capture.h"

/**
 * struct remap - one call
 * @from: the old address
 * @old_size: in whole pages, as is @new_size
 * @new_size: may be less
 * @how: MREMAP_*
 * @to: the new address
 * @flags: of the mapping's VMAs
 */
struct remap {
	unsigned long from, old_size, new_size, how, to;
	vm_flags_t flags;
};

static unsigned long kept_size(const struct remap *remap)
{
	return min(remap->old_size, remap->new_size);
}

/* All that is kept is captured, and would have been one anonymous VMA.  Sets @remap->flags. */
static bool is_one_mapping(struct remap *remap)
{
	unsigned long next = remap->from, end = remap->from + kept_size(remap);
	struct pagelab_piece piece;

	pagelab_for_each_captured(&piece, remap->from, end) {
		if (next == remap->from)
			remap->flags = piece.flags;
		if (piece.start != next ||
		    (piece.flags ^ remap->flags) & (VM_ACCESS_FLAGS | PAGELAB_VM_KEPT))
			return false;
		next = piece.end;
	}
	return next == end && next != remap->from;
}

static int renew_tail(struct pagelab_space *space, const struct remap *remap)
{
	return pagelab_renew(space, remap->to + kept_size(remap), remap->to + remap->new_size,
			     remap->flags);
}

static void renew_source(struct pagelab_space *space, const struct remap *remap)
{
	if (pagelab_renew(space, remap->from, remap->from + remap->old_size,
			  remap->flags & ~PAGELAB_VM_LOCKS))
		pagelab_give_up(current, "mremap() cannot be finished");
}

static long grow_in_place(struct pagelab_space *space, struct remap *remap)
{
	unsigned long end = remap->from + remap->old_size, more = remap->new_size - remap->old_size;

	if (pagelab_reserve(end, more, MAP_FIXED_NOREPLACE) != end)
		return -ENOMEM;
	remap->to = remap->from;
	if (!renew_tail(space, remap))
		return remap->from;
	vm_munmap(end, more);
	return -ENOMEM;
}

/* Map the same pages at the new address, which is reserved. */
static int map_again(const struct remap *remap)
{
	struct pagelab_piece piece, new, old;
	int err;

	pagelab_for_each_captured(&piece, remap->from, remap->from + kept_size(remap)) {
		new = piece;
		new.start += remap->to - remap->from;
		new.end += remap->to - remap->from;
		if (!pagelab_piece_find(&old, new.start, new.end) ||
		    old.start != new.start || old.end != new.end)
			return -EFAULT;
		err = pagelab_bank_map_again(&piece, &new, &old);
		if (err == -ESTALE)
			piece.end = piece.start;
		else if (err)
			return err;
	}
	return 0;
}

static long move(struct pagelab_space *space, struct remap *remap)
{
	bool fixed = remap->how & MREMAP_FIXED;
	/* Addresses that Linux has unmapped may be another thread's by now. */
	bool cleared = fixed && PAGELAB_MREMAP_MOVES_ONE;

	remap->to = pagelab_reserve(remap->how & (MREMAP_FIXED | MREMAP_DONTUNMAP) ? remap->to : 0,
				    remap->new_size,
				    cleared ? MAP_FIXED_NOREPLACE : fixed ? MAP_FIXED : 0);
	if (remap->to == -EEXIST)
		pagelab_give_up(current, "another thread has mapped the target of its mremap()");
	if (IS_ERR_VALUE(remap->to))
		return -ENOMEM;
	pagelab_review(space, remap->to, remap->to + remap->new_size);
	if (map_again(remap) || renew_tail(space, remap)) {
		vm_munmap(remap->to, remap->new_size);
		return -ENOMEM;
	}

	if (remap->how & MREMAP_DONTUNMAP)
		renew_source(space, remap);
	else if (vm_munmap(remap->from, cleared ? kept_size(remap) : remap->old_size))
		pagelab_give_up(current, "mremap() cannot be finished");
	return remap->to;
}

/* Where Linux moves several mappings at once, and leaves the target alone across from a hole. */
static long move_each(struct pagelab_space *space, const struct remap *remap)
{
	unsigned long end = remap->from + remap->old_size;
	struct pagelab_piece piece;

	if (PAGELAB_MREMAP_MOVES_ONE || !(remap->how & MREMAP_FIXED) ||
	    remap->new_size != remap->old_size ||
	    !pagelab_piece_find(&piece, remap->from, remap->from + PAGE_SIZE))
		return -EFAULT;
	pagelab_for_each_piece(&piece, remap->from, end)
		if (piece.kind != PAGELAB_PIECE_CAPTURED)
			return -EFAULT;

	pagelab_for_each_captured(&piece, remap->from, end) {
		unsigned long size = piece.end - piece.start;
		struct remap one = { piece.start, size, size, remap->how,
				     remap->to + (piece.start - remap->from), piece.flags };

		if (IS_ERR_VALUE(move(space, &one)))
			return -ENOMEM;
	}
	return remap->to;
}

static long emulate(struct pagelab_space *space, struct remap *remap)
{
	long result = -ENOMEM;

	if (!is_one_mapping(remap))
		return move_each(space, remap);
	if (!(remap->how & (MREMAP_FIXED | MREMAP_DONTUNMAP)) && remap->new_size > remap->old_size)
		result = grow_in_place(space, remap);
	if (IS_ERR_VALUE(result) && remap->how & MREMAP_MAYMOVE)
		result = move(space, remap);
	return result;
}

/* Linux has done it, to @remap->to. */
static long complete_remap(struct pagelab_space *space, struct remap *remap)
{
	struct pagelab_piece piece;

	/* While the notes still tell what MREMAP_FIXED has unmapped. */
	pagelab_review(space, remap->to, remap->to + remap->new_size);
	if (!pagelab_piece_find_captured(&piece, remap->to, remap->to + PAGE_SIZE))
		return remap->to;
	remap->flags = piece.flags;

	/* It would be a second view of the same pages, which private memory cannot have. */
	if (!remap->old_size) {
		vm_munmap(remap->to, remap->new_size);
		return -EINVAL;
	}
	if (renew_tail(space, remap))
		pagelab_give_up(current, "mremap() cannot be finished");
	if (remap->how & MREMAP_DONTUNMAP)
		renew_source(space, remap);
	return remap->to;
}

/* What is new of static data is its file's. */
static void reload_new(struct pagelab_space *space, const struct remap *remap)
{
	if (pagelab_reload(space, remap->to + kept_size(remap), remap->to + remap->new_size) ||
	    (remap->how & MREMAP_DONTUNMAP &&
	     pagelab_reload(space, remap->from, remap->from + remap->old_size)))
		pagelab_give_up(current, "mremap() cannot be finished");
}

long pagelab_finish_mremap(struct pagelab_space *space, const struct pagelab_call *call)
{
	struct remap remap = {
		.from = untagged_addr(call->args[0]),
		.old_size = PAGE_ALIGN(call->args[1]),
		.new_size = PAGE_ALIGN(call->args[2]),
		.how = call->args[3],
		.to = IS_ERR_VALUE(call->result) ? call->args[4] : call->result,
	};
	long result = call->result;

	mutex_lock(&space->lock);
	if (!IS_ERR_VALUE(result))
		result = complete_remap(space, &remap);
	else if (result == -EFAULT)
		result = emulate(space, &remap);
	if (!IS_ERR_VALUE(result)) {
		pagelab_review(space, remap.from, remap.from + remap.old_size);
		pagelab_review(space, remap.to, remap.to + remap.new_size);
		pagelab_note_places(space, remap.to, remap.to + remap.new_size);
		reload_new(space, &remap);
	}
	mutex_unlock(&space->lock);
	if (!IS_ERR_VALUE(result) && (remap.flags & PAGELAB_VM_LOCKS) == VM_LOCKED)
		pagelab_populate(remap.to, remap.to + remap.new_size);
	return result;
}
