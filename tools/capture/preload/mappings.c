// SPDX-License-Identifier: GPL-2.0
/* The captured mappings: those that look anonymous, and belong to the region. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#include "capture/preload/mappings.h"
#include "capture/preload/offsets.h"
#include "capture/preload/region.h"
#include "capture/preload/runner.h"
#include "capture/preload/sys.h"

/* The kernel merges anonymous mappings but not ours, and allows 65530 by default. */
#define MAX_MAPPINGS 49152

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static sigset_t holders_signals;
static struct ranges mappings;

static void unlock_in_child(void)
{
	for (size_t i = mappings.count; i--;) {
		struct range *mapping = &mappings.items[i];

		if (mapping->at_fork & FORK_OMITS)
			ranges_remove(&mappings, mapping);
		else if (mapping->at_fork & FORK_WIPES)
			mappings_zero(mapping);
	}
	mappings_unlock();
}

/*
 * The allocator maps memory under its own locks, so fork() must take ours last.
 * It does, as the allocator's first mmap() comes before its pthread_atfork().
 */
static void watch_forks(void)
{
	pthread_atfork(mappings_lock, mappings_unlock, unlock_in_child);
}

void mappings_lock(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	sigset_t all, old;

	/* Signal handlers call mmap() and mprotect() too. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	pthread_once(&once, watch_forks);
	pthread_mutex_lock(&lock);
	holders_signals = old;
}

void mappings_unlock(void)
{
	sigset_t old = holders_signals;

	pthread_mutex_unlock(&lock);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
}

struct range *mappings_first(uintptr_t start, uintptr_t end)
{
	return ranges_first(&mappings, start, end);
}

struct range *mappings_isolate(uintptr_t start, uintptr_t end)
{
	if (!mappings_first(start, end))
		return NULL;
	ranges_reserve(&mappings);
	ranges_split(&mappings, start);
	ranges_split(&mappings, end);
	return mappings_first(start, end);
}

/* The kernel has just handed out this range: what we had there went behind our back. */
static void forget(uintptr_t start, uintptr_t end)
{
	struct range *mapping;

	while ((mapping = mappings_isolate(start, end)))
		ranges_remove(&mappings, mapping);
}

static long capture(uintptr_t hint, size_t length, int prot, int flags, const char **why_not)
{
	struct range mapping = { .prot = prot };
	int fd = region_fd();
	long start;

	if (fd < 0) {
		*why_not = "could not join the pool, so some of its memory is outside";
		return -1;
	}
	if (mappings.count >= MAX_MAPPINGS || !ranges_reserve(&mappings) ||
	    !offsets_take(length, &mapping.offset)) {
		*why_not = "maps more than a region can hold, so some of its memory is outside the pool";
		return -1;
	}
	start = sys_mmap(hint, length, prot, (flags & ~ANONYMOUS) | MAP_SHARED, fd, mapping.offset);
	if (start < 0) {
		*why_not = "could not map its region, so some of its memory is outside the pool";
		offsets_give_back(mapping.offset, length);
		return -1;
	}
	mapping.start = start;
	mapping.end = start + length;
	forget(mapping.start, mapping.end);
	ranges_insert(&mappings, mapping);
	return start;
}

long mappings_create(uintptr_t hint, size_t length, int prot, int flags)
{
	static bool warned;
	const char *why_not;
	int error = errno;
	long start = capture(hint, length, prot, flags, &why_not);

	errno = error;
	if (start >= 0)
		return start;
	start = sys_mmap(hint, length, prot, flags, -1, 0);
	if (start >= 0 && !warned) {
		runner_warn(program_invocation_short_name, why_not);
		warned = true;
	}
	return start;
}

void mappings_release(uintptr_t start, uintptr_t end)
{
	struct range *mapping;
	int error = errno;

	while ((mapping = mappings_isolate(start, end))) {
		/* Offsets that still hold data are never used again. */
		if (!region_advise(PAGELAB_ADVISE_DISCARD, mapping->start, mapping->end))
			offsets_give_back(mapping->offset, range_length(mapping));
		ranges_remove(&mappings, mapping);
	}
	errno = error;
}

int mappings_move(struct range *mapping, uintptr_t target)
{
	struct range moved = *mapping;

	if (sys_move(mapping->start, range_length(mapping), target))
		return -1;
	moved.start = target;
	moved.end = target + range_length(mapping);
	ranges_remove(&mappings, mapping);
	ranges_insert(&mappings, moved);
	return 0;
}

/* For a program that has closed our fd, and given up the right to open another. */
static int zero_by_hand(const struct range *mapping)
{
	size_t length = range_length(mapping);

	if (sys_mprotect(mapping->start, length, mapping->prot | PROT_READ | PROT_WRITE))
		return -1;
	memset((void *)mapping->start, 0, length);
	return sys_mprotect(mapping->start, length, mapping->prot);
}

int mappings_zero(const struct range *mapping)
{
	if (!region_advise(PAGELAB_ADVISE_DISCARD, mapping->start, mapping->end))
		return 0;
	if (errno == ENODEV)
		return zero_by_hand(mapping);
	/* A raw system call has put something else there. */
	return sys_madvise(mapping->start, range_length(mapping), MADV_DONTNEED);
}
