// SPDX-License-Identifier: GPL-2.0
/*
 * mremap() of captured memory.
 *
 * The region's next pages may be in use, so growth adds another mapping behind it.
 * What the program takes for one mapping may thus be many, which move one by one.
 * No data is copied, and nothing is read from the store.
 */
#include <errno.h>
#include <stdarg.h>

#include "capture/preload/mappings.h"
#include "capture/preload/sys.h"

struct remap {
	uintptr_t old;
	size_t old_length;
	size_t length;
	int flags;
	uintptr_t target;
	struct range model;	/* what new parts must be like */
};

static long fail(int error)
{
	errno = error;
	return -1;
}

static bool is_valid(const struct remap *remap)
{
	if (remap->flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP) || !remap->length)
		return false;
	if (remap->flags && !(remap->flags & MREMAP_MAYMOVE))
		return false;
	if (remap->flags & MREMAP_DONTUNMAP && remap->length != remap->old_length)
		return false;
	if (!(remap->flags & MREMAP_FIXED))
		return true;
	return is_page_range(remap->target, remap->length) &&
	       (remap->target >= remap->old + remap->old_length ||
		remap->target + remap->length <= remap->old);
}

/* Whether anonymous memory would have been a single mapping here. */
static bool is_uniform(struct remap *remap, size_t length)
{
	uintptr_t at = remap->old, end = at + length;

	for_each_mapping(mapping, remap->old, end) {
		if (at == remap->old)
			remap->model = *mapping;
		if (mapping->start != at || mapping->prot != remap->model.prot ||
		    mapping->at_fork != remap->model.at_fork)
			return false;
		at = mapping->end;
	}
	return at == end;
}

static int add_part(const struct remap *remap, uintptr_t start, size_t length, int placement)
{
	if (mappings_create(start, length, remap->model.prot, ANONYMOUS | placement) < 0)
		return -1;
	for_each_mapping(mapping, start, start + length)
		mapping->at_fork = remap->model.at_fork;
	if (remap->model.at_fork & FORK_OMITS)
		sys_madvise(start, length, MADV_DONTFORK);
	return 0;
}

static int unmap(uintptr_t start, size_t length)
{
	mappings_release(start, start + length);
	return sys_munmap(start, length);
}

static int move_parts(uintptr_t from, size_t length, uintptr_t to)
{
	struct range *mapping;

	while ((mapping = mappings_first(from, from + length)))
		if (mappings_move(mapping, to + (mapping->start - from)))
			return -1;
	return 0;
}

static long move(const struct remap *remap, size_t kept)
{
	int placement = remap->flags & MREMAP_FIXED ? MAP_FIXED : 0;
	long target;

	if (placement)
		mappings_release(remap->target, remap->target + remap->length);
	target = sys_mmap(remap->target, remap->length, PROT_NONE, ANONYMOUS | placement, -1, 0);
	if (target < 0)
		return -1;
	if ((kept < remap->length &&
	     add_part(remap, target + kept, remap->length - kept, MAP_FIXED)) ||
	    move_parts(remap->old, kept, target)) {
		move_parts(target, kept, remap->old);
		unmap(target, remap->length);
		return fail(ENOMEM);
	}
	if (remap->flags & MREMAP_DONTUNMAP)
		add_part(remap, remap->old, kept, MAP_FIXED_NOREPLACE);
	else if (kept < remap->old_length)
		unmap(remap->old + kept, remap->old_length - kept);
	return target;
}

static long remap_captured(struct remap *remap)
{
	size_t kept = remap->length < remap->old_length ? remap->length : remap->old_length;
	bool must_move = remap->flags & (MREMAP_FIXED | MREMAP_DONTUNMAP);

	if (!is_valid(remap) || !remap->old_length)
		return fail(EINVAL);
	if (!must_move && remap->length <= remap->old_length) {
		if (kept < remap->old_length && unmap(remap->old + kept, remap->old_length - kept))
			return -1;
		return remap->old;
	}
	if (!is_uniform(remap, kept))
		return fail(EFAULT);
	if (!must_move &&
	    !add_part(remap, remap->old + kept, remap->length - kept, MAP_FIXED_NOREPLACE))
		return remap->old;
	return remap->flags & MREMAP_MAYMOVE ? move(remap, kept) : fail(ENOMEM);
}

static long remap_other(const struct remap *remap)
{
	if (remap->flags & MREMAP_FIXED && is_valid(remap))
		mappings_release(remap->target, remap->target + remap->length);
	return sys_mremap(remap->old, remap->old_length, remap->length, remap->flags, remap->target);
}

/* From 6.17, Linux moves a range of several mappings, and the gaps between them. */
static bool kernel_moves_many(void)
{
	static enum { UNKNOWN, NO, YES } answer;
	size_t page = getpagesize();
	long probe;

	if (answer != UNKNOWN)
		return answer == YES;
	probe = sys_mmap(0, 4 * page, PROT_NONE, ANONYMOUS, -1, 0);
	if (probe < 0 || sys_mprotect(probe, page, PROT_READ))
		return false;
	answer = sys_move(probe, 2 * page, probe + 2 * page) ? NO : YES;
	/* The other half may be another thread's by now. */
	sys_munmap(probe + (answer == YES ? 2 * page : 0), 2 * page);
	return answer == YES;
}

static bool moves_many(const struct remap *remap)
{
	return remap->flags & MREMAP_FIXED && remap->length == remap->old_length &&
	       is_valid(remap) && is_page_range(remap->old, remap->length) &&
	       (mappings_first(remap->old, remap->old + remap->length) ||
		mappings_first(remap->target, remap->target + remap->length)) &&
	       kernel_moves_many();
}

/* How much is mapped from @start on without a gap, up to @limit. */
static size_t mapped_length(uintptr_t start, size_t limit)
{
	size_t page = getpagesize(), low = 1, high = limit / page;

	if (!is_mapped(start, page))
		return 0;
	while (low < high) {
		size_t middle = high - (high - low) / 2;

		if (is_mapped(start, middle * page))
			low = middle;
		else
			high = middle - 1;
	}
	return low * page;
}

/* Some parts may be captured and others not.  What lies at the target of a gap stays. */
static long move_many(const struct remap *whole)
{
	uintptr_t at = whole->old, end = at + whole->length;

	if (!is_mapped(at, getpagesize()))
		return fail(EFAULT);
	while (at < end) {
		struct range *next = mappings_isolate(at, end);
		bool captured = next && next->start == at;
		struct remap part = *whole;

		part.old = at;
		part.target += at - whole->old;
		part.length = captured ? next->end - at :
					 mapped_length(at, (next ? next->start : end) - at);
		part.old_length = part.length;
		if (part.length && (captured ? remap_captured(&part) : remap_other(&part)) < 0)
			return -1;
		at += part.length ?: (size_t)getpagesize();
	}
	return whole->target;
}

EXPORT void *mremap(void *address, size_t old_length, size_t length, int flags, ...)
{
	struct remap remap = {
		.old = (uintptr_t)address,
		.old_length = page_round_up(old_length),
		.length = page_round_up(length),
		.flags = flags,
	};
	va_list args;
	long result;

	va_start(args, flags);
	if (flags & MREMAP_FIXED)
		remap.target = (uintptr_t)va_arg(args, void *);
	va_end(args);

	mappings_lock();
	if (moves_many(&remap))
		result = move_many(&remap);
	else if (is_page_range(remap.old, 1) && mappings_first(remap.old, remap.old + 1))
		result = remap_captured(&remap);
	else
		result = remap_other(&remap);
	mappings_unlock();
	return (void *)result;
}
