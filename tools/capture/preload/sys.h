/* SPDX-License-Identifier: GPL-2.0 */
/*
 * System calls that bypass this library's own wrappers. Unlike the C library's,
 * none is a cancellation point, so they are safe under a lock.
 */
#ifndef PAGELAB_PRELOAD_SYS_H
#define PAGELAB_PRELOAD_SYS_H

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/util.h"

#define EXPORT __attribute__((__visibility__("default")))

#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)

/* This and sys_mremap() return an address, or -1. */
static inline long sys_mmap(uintptr_t start, size_t length, int prot, int flags, int fd,
			    off_t offset)
{
	return syscall(SYS_mmap, start, length, (long)prot, (long)flags, (long)fd, offset);
}

static inline long sys_mremap(uintptr_t old, size_t old_length, size_t length, int flags,
			      uintptr_t target)
{
	return syscall(SYS_mremap, old, old_length, length, (long)flags, target);
}

static inline int sys_move(uintptr_t old, size_t length, uintptr_t target)
{
	return sys_mremap(old, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, target) < 0 ? -1 : 0;
}

static inline int sys_munmap(uintptr_t start, size_t length)
{
	return syscall(SYS_munmap, start, length);
}

static inline int sys_mprotect(uintptr_t start, size_t length, int prot)
{
	return syscall(SYS_mprotect, start, length, (long)prot);
}

static inline int sys_madvise(uintptr_t start, size_t length, int advice)
{
	return syscall(SYS_madvise, start, length, advice);
}

static inline void sys_close(int fd)
{
	syscall(SYS_close, fd);
}

static inline size_t page_round_up(size_t length)
{
	return (length + getpagesize() - 1) & -(size_t)getpagesize();
}

/* False for what the kernel would refuse or ignore, which is best left to it. */
static inline bool is_page_range(uintptr_t start, size_t length)
{
	return start % getpagesize() == 0 && start + page_round_up(length) > start;
}

/* All of it, without a hole. */
static inline bool is_mapped(uintptr_t start, size_t length)
{
	return !syscall(SYS_msync, start, length, MS_ASYNC);
}

#endif
