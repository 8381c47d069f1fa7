// SPDX-License-Identifier: GPL-2.0
/*
 * Finishing madvise() and mincore().
 *
 * For a file's mapping, Linux takes MADV_DONTNEED to mean no more than unmapping the
 * pages, and it refuses MADV_FREE and MADV_WIPEONFORK.
 */
#include <linux/mman.h>
#include <linux/string.h>
#include <linux/uio.h>

#include "kernel/upper/capture/capture.h"

static bool refuses(const struct pagelab_piece *piece, int advice)
{
	switch (advice) {
	case MADV_FREE:
		return piece->kind == PAGELAB_PIECE_OTHER || piece->copied || piece->flags & VM_LOCKED;
	case MADV_WIPEONFORK:
		return piece->copied ||
		       (piece->kind != PAGELAB_PIECE_CAPTURED && !(piece->flags & VM_WIPEONFORK));
	case MADV_DONTNEED_LOCKED:
		return piece->flags & VM_PFNMAP;
	default:
		return piece->flags & (VM_LOCKED | VM_PFNMAP);
	}
}

static int apply(struct pagelab_space *space, const struct pagelab_piece *piece, int advice)
{
	if (refuses(piece, advice))
		return -EINVAL;
	if (piece->kind != PAGELAB_PIECE_CAPTURED)
		return 0;
	if (advice != MADV_PAGEOUT && piece->flags & VM_SEALED && !(piece->flags & VM_WRITE))
		return -EPERM;
	if (advice == MADV_WIPEONFORK)
		return pagelab_change_flags(piece->start, piece->end, 0, VM_WIPEONFORK) ? -EAGAIN : 0;
	/* Nothing can be written under a guard. */
	if (piece->copied && advice != MADV_PAGEOUT && advice != MADV_GUARD_INSTALL)
		return pagelab_reload(space, piece->start, piece->end) ? -EAGAIN : 0;
	if (advice == MADV_PAGEOUT)
		pagelab_piece_advise(piece, PAGELAB_ADVISE_PAGEOUT);
	else
		pagelab_piece_empty(piece);
	return 0;
}

/* As Linux does, stop at a VMA that refuses, and go on past a hole. */
static int apply_to_range(struct pagelab_space *space, unsigned long start, unsigned long length,
			  int advice)
{
	unsigned long next = untagged_addr(start), end = next + PAGE_ALIGN(length);
	struct pagelab_piece piece;
	bool hole = false;
	int err;

	if (!PAGE_ALIGNED(start) || end < next || end - next < length)
		return -EINVAL;
	pagelab_for_each_piece(&piece, next, end) {
		err = apply(space, &piece, advice);
		if (err)
			return err;
		hole |= piece.start != next;
		next = piece.end;
	}
	return hole || next != end ? -ENOMEM : 0;
}

static int advise(struct pagelab_space *space, unsigned long start, unsigned long length, int advice)
{
	int err;

	/* It waits for the store, and does no harm to indices that have changed hands. */
	if (advice == MADV_PAGEOUT)
		return apply_to_range(space, start, length, advice);
	mutex_lock(&space->lock);
	err = apply_to_range(space, start, length, advice);
	mutex_unlock(&space->lock);
	return err;
}

/* An error that Linux could not see coming. */
static bool is_news(int err)
{
	return err == -EPERM || err == -EAGAIN;
}

/* Linux takes a copy-on-write VMA for a file's, whose refusal has another number. */
static long refuse_removal(const struct pagelab_call *call)
{
	unsigned long start = untagged_addr(call->args[0]);
	struct pagelab_piece piece;

	if (call->result != -EACCES)
		return call->result;
	pagelab_for_each_piece(&piece, start, start + PAGE_ALIGN(call->args[1])) {
		if (piece.kind == PAGELAB_PIECE_CAPTURED)
			return piece.copied ? -EACCES : -EINVAL;
		if (!(piece.flags & VM_SHARED))
			break;
	}
	return -EACCES;
}

long pagelab_finish_madvise(struct pagelab_space *space, const struct pagelab_call *call)
{
	bool done = !call->result || call->result == -ENOMEM, stopped = call->result == -EINVAL;
	int advice = call->args[2], err;

	if (advice == MADV_REMOVE)
		return refuse_removal(call);
	if (advice == MADV_FREE || advice == MADV_WIPEONFORK)
		return stopped ? advise(space, call->args[0], call->args[1], advice) : call->result;
	/* Not every kernel has guard regions. */
	if (!done && (!stopped || advice == MADV_GUARD_INSTALL))
		return call->result;
	err = advise(space, call->args[0], call->args[1], advice);
	return is_news(err) ? err : call->result;
}

/* Advice that destroys data is taken only for the caller's own process. */
long pagelab_finish_process_madvise(struct pagelab_space *space, const struct pagelab_call *call)
{
	unsigned int i, nr = call->args[2];
	long left = call->result;
	struct iovec *ranges;
	int err = 0;

	if (left <= 0 || nr > UIO_MAXIOV)
		return call->result;
	ranges = memdup_user((const void __user *)call->args[1], nr * sizeof(*ranges));
	if (IS_ERR(ranges))
		return PTR_ERR(ranges);
	for (i = 0; i < nr && left > 0; left -= ranges[i++].iov_len) {
		err = advise(space, (unsigned long)ranges[i].iov_base,
			     min_t(size_t, ranges[i].iov_len, left), call->args[3]);
		if (is_news(err))
			break;
	}
	kfree(ranges);
	return is_news(err) ? call->result - left ?: err : call->result;
}

/* Linux has said which pages are mapped, and more may be resident. */
long pagelab_finish_mincore(struct pagelab_space *space, const struct pagelab_call *call)
{
	unsigned long start = untagged_addr(call->args[0]);
	struct pagelab_piece piece;

	if (call->result)
		return call->result;
	pagelab_for_each_captured(&piece, start, start + PAGE_ALIGN(call->args[1])) {
		const struct pagelab_advise_args args = {
			.advice = PAGELAB_ADVISE_RESIDENT,
			.address = piece.start,
			.length = piece.end - piece.start,
			.vector = call->args[2] + PFN_DOWN(piece.start - start),
		};

		pagelab_advise_range(&args);
	}
	return 0;
}
