// SPDX-License-Identifier: GPL-2.0
/*
 * mmap(), munmap() and mprotect(), which put private anonymous memory in a pool.
 *
 *	program --malloc()--> jemalloc --+
 *	   |                             v
 *	   +------mmap()------------> this library --> a private region
 *
 * The heap is captured as the program's own mappings are: jemalloc gets all its
 * memory from mmap() and returns it with madvise(). The C library's malloc()
 * would not do, as it makes those calls internally, out of a library's reach.
 */
#include <errno.h>
#include <stdlib.h>

#include "capture/preload/mappings.h"
#include "capture/preload/runner.h"
#include "capture/preload/sys.h"

/* Freed pages go back at once, or the policy would be paging garbage. */
EXPORT const char *malloc_conf = "dirty_decay_ms:0,muzzy_decay_ms:0";

/* Any other flag asks for a stack, huge pages or locked memory. */
#define PLAIN_FLAGS (MAP_FIXED | MAP_FIXED_NOREPLACE | MAP_NORESERVE | MAP_POPULATE | MAP_NONBLOCK)

static bool belongs_in_pool(int prot, int flags)
{
	return (flags & ~PLAIN_FLAGS) == ANONYMOUS && !(prot & ~(PROT_READ | PROT_WRITE)) &&
	       *runner_get()->pool;
}

/* A failed mmap() must leave the old contents, so map elsewhere first. */
static long replace_with_foreign(uintptr_t start, size_t length, int prot, int flags, int fd,
				 off_t offset)
{
	long trial = sys_mmap(0, length, prot, flags & ~(MAP_FIXED | MAP_POPULATE), fd, offset);

	if (trial < 0)
		return -1;
	sys_munmap(trial, length);
	mappings_release(start, start + length);
	return sys_mmap(start, length, prot, flags, fd, offset);
}

EXPORT void *mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
	bool replaces = (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) == MAP_FIXED;
	bool wanted = belongs_in_pool(prot, flags) && offset % getpagesize() == 0;
	uintptr_t start = (uintptr_t)address;
	long result;

	if (!(wanted || replaces) || !is_page_range(replaces ? start : 0, length))
		return (void *)sys_mmap(start, length, prot, flags, fd, offset);

	length = page_round_up(length);
	mappings_lock();
	if (wanted) {
		if (replaces)
			mappings_release(start, start + length);
		result = mappings_create(start, length, prot, flags);
	} else if (mappings_first(start, start + length)) {
		result = replace_with_foreign(start, length, prot, flags, fd, offset);
	} else {
		result = sys_mmap(start, length, prot, flags, fd, offset);
	}
	mappings_unlock();
	return (void *)result;
}

EXPORT __typeof__(mmap64) mmap64 __attribute__((__alias__("mmap")));

/* Where the last captured part of a range ends, or @start if it has none. */
static uintptr_t end_of_captured(uintptr_t start, uintptr_t end)
{
	struct range *mapping;

	while ((mapping = mappings_first(start, end)))
		start = mapping->end < end ? mapping->end : end;
	return start;
}

EXPORT int munmap(void *address, size_t length)
{
	uintptr_t start = (uintptr_t)address, end = start + page_round_up(length), tail;
	int result;

	if (!is_page_range(start, length))
		return sys_munmap(start, length);

	mappings_lock();
	/* The tail goes first: only the kernel knows if it runs past the end of the address space. */
	tail = end_of_captured(start, end);
	result = tail < end ? sys_munmap(tail, end - tail) : 0;
	if (!result && start < tail) {
		mappings_release(start, tail);
		result = sys_munmap(start, tail - start);
	}
	mappings_unlock();
	return result;
}

/* mremap() has to know the protection of what it extends. */
EXPORT int mprotect(void *address, size_t length, int prot)
{
	uintptr_t start = (uintptr_t)address, end = start + page_round_up(length);
	int result;

	mappings_lock();
	result = sys_mprotect(start, length, prot);
	if (!result || errno == ENOMEM) {
		/* The kernel stops at the first hole, and keeps what it has changed by then. */
		for_each_mapping(mapping, start, end)
			if (!result || is_mapped(start, mapping->end - start))
				mapping->prot = prot;
	}
	mappings_unlock();
	return result;
}

/* Join the pool before main() can drop privileges, even if nothing has allocated yet. */
static void __attribute__((__constructor__)) start_allocator(void)
{
	void *volatile first = malloc(1);

	free(first);
}
