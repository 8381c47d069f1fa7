// SPDX-License-Identifier: GPL-2.0
/* madvise() and mlock(), with the meaning that they have for private anonymous memory. */
#include <errno.h>

#include "capture/preload/mappings.h"
#include "capture/preload/region.h"
#include "capture/preload/sys.h"

static int advise_captured(struct range *mapping, int advice)
{
	switch (advice) {
	case MADV_DONTNEED:
	case MADV_DONTNEED_LOCKED:
	case MADV_FREE:
		return mappings_zero(mapping);
	case MADV_WILLNEED:
		region_advise(PAGELAB_ADVISE_PREFETCH, mapping->start, mapping->end);
		return 0;
	case MADV_PAGEOUT:
		region_advise(PAGELAB_ADVISE_PAGEOUT, mapping->start, mapping->end);
		return 0;
	case MADV_REMOVE:
		errno = EINVAL;
		return -1;
	case MADV_WIPEONFORK:
		mapping->at_fork |= FORK_WIPES;
		return 0;
	case MADV_KEEPONFORK:
		mapping->at_fork &= ~FORK_WIPES;
		return 0;
	}

	if (sys_madvise(mapping->start, range_length(mapping), advice))
		return -1;
	if (advice == MADV_DONTFORK)
		mapping->at_fork |= FORK_OMITS;
	else if (advice == MADV_DOFORK)
		mapping->at_fork &= ~FORK_OMITS;
	return 0;
}

/* Whether the advice leaves a mark on the mapping, which then has to be split. */
static bool is_lasting(int advice)
{
	switch (advice) {
	case MADV_DONTNEED:
	case MADV_DONTNEED_LOCKED:
	case MADV_FREE:
	case MADV_WILLNEED:
	case MADV_COLD:
	case MADV_PAGEOUT:
	case MADV_POPULATE_READ:
	case MADV_POPULATE_WRITE:
		return false;
	default:
		return true;
	}
}

static struct range clip(const struct range *mapping, uintptr_t start, uintptr_t end)
{
	struct range part = *mapping;

	part.start = part.start > start ? part.start : start;
	part.end = part.end < end ? part.end : end;
	return part;
}

/* Advises the first stretch from *@at that is all captured or all not, and steps over it. */
static int advise_next(uintptr_t *at, uintptr_t end, int advice)
{
	struct range *mapping = is_lasting(advice) ? mappings_isolate(*at, end) :
						     mappings_first(*at, end);
	uintptr_t start = *at;
	struct range part;

	if (!mapping || mapping->start > start) {
		*at = mapping ? mapping->start : end;
		return sys_madvise(start, *at - start, advice);
	}
	part = clip(mapping, start, end);
	*at = part.end;
	return advise_captured(is_lasting(advice) ? mapping : &part, advice);
}

EXPORT int madvise(void *address, size_t length, int advice)
{
	uintptr_t at = (uintptr_t)address, end = at + page_round_up(length);
	int old_errno = errno, error = 0;

	if (!is_page_range(at, length))
		return sys_madvise(at, length, advice);

	mappings_lock();
	/* As in the kernel, a hole is an error that does not stop the rest. */
	while (at < end && (!error || error == ENOMEM))
		if (advise_next(&at, end, advice))
			error = errno;
	mappings_unlock();
	errno = error ?: old_errno;
	return error ? -1 : 0;
}

static int lock_or_unlock(long call, enum pagelab_advice advice, uintptr_t address, size_t length)
{
	uintptr_t at = address & -(uintptr_t)getpagesize();
	uintptr_t end = page_round_up(address + length);
	int result = syscall(call, address, length);
	struct range *mapping;

	mappings_lock();
	while (!result && length && (mapping = mappings_first(at, end))) {
		struct range part = clip(mapping, at, end);

		result = region_advise(advice, part.start, part.end);
		at = part.end;
	}
	mappings_unlock();
	return result;
}

EXPORT int mlock(const void *address, size_t length)
{
	return lock_or_unlock(SYS_mlock, PAGELAB_ADVISE_LOCK, (uintptr_t)address, length);
}

EXPORT int munlock(const void *address, size_t length)
{
	return lock_or_unlock(SYS_munlock, PAGELAB_ADVISE_UNLOCK, (uintptr_t)address, length);
}
